"""Turnbull's estimate of survival from inspections, which assumes no distribution."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import NoAnswerError
from maintlab.life.lifetimes import Lifetimes, first_rows, informative

_LEAST_DROP = 1e-8


@dataclass(frozen=True, eq=False, repr=False)
class Turnbull(Result):
    """The intervals of age in which survival falls. The data do not say where within each.

    Parameters
    ----------
    lower, upper : ndarray
        The ends of each interval, which are equal at an exact failure time.
    survival : ndarray
        The survival at ``upper``, given survival to ``start``.
    start : float
        The earliest entry age.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, turnbull
    >>> curve = turnbull(Lifetimes.from_intervals([0, 5, 20], [10, 15, 30]))
    >>> curve.lower.tolist(), curve.upper.tolist()
    ([5.0, 20.0], [10.0, 30.0])
    """

    lower: FloatArray
    upper: FloatArray
    survival: FloatArray
    start: float

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"lower": self.lower, "upper": self.upper, "survival": self.survival})

    def to_table(self) -> Table:
        return first_rows(self.to_frame(), "Turnbull's estimate")


def turnbull(lifetimes: Lifetimes | ArrayLike) -> Turnbull:
    """The survival curve of greatest likelihood, for failures that were found at inspections.

    See Turnbull, Journal of the Royal Statistical Society B 38, 1976. With exact times it is the
    Kaplan-Meier estimate. It has no confidence limits, because the usual ones do not hold for it.

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, in which intervals, exact times, suspensions and late entries may be mixed.

    Returns
    -------
    Turnbull
        Where survival falls, and to what.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, turnbull
    >>> data = Lifetimes.from_intervals([0, 100, 200], [100, 200, None], count=[2, 5, 3])
    >>> turnbull(data).survival.round(3).tolist()
    [0.8, 0.3]
    """
    data = informative(lifetimes)
    if not data.failures:
        raise NoAnswerError("no estimate: there are no failures")
    failed, exact = data.event, data.event & (data.lower == data.time)
    good = np.where(exact, np.nextafter(data.time, -np.inf), data.lower)
    entry = np.where(data.entry > 0, data.entry, -np.inf)
    # Survival can fall only between an age seen good and a next age that is a failure or an entry.
    ends = np.unique(np.concatenate([good, data.time[failed], entry]))
    cells = np.isin(ends[:-1], good) & np.isin(ends[1:], np.append(data.time[failed], entry))
    lower, upper = ends[:-1][cells], ends[1:][cells]
    joins = lower.searchsorted(entry)
    first, last = upper.searchsorted(good, "right"), upper.searchsorted(data.time, "right")
    survivors = _totals(joins, first, data.count, lower.size)
    hazard = _hazards(first[failed], last[failed], data.count[failed], survivors)
    survival = np.exp(-hazard.cumsum())
    falls = (hazard > _LEAST_DROP) & (np.append(1, survival[:-1]) > 0)
    lower = np.where(np.nextafter(lower, np.inf) == upper, upper, lower)
    return Turnbull(lower[falls], upper[falls], survival[falls], float(data.entry.min()))


def _totals(first: np.ndarray, last: np.ndarray, weight: FloatArray, cells: int) -> FloatArray:
    """For each cell, the weight of the ranges from ``first`` up to ``last`` that hold it."""
    changes = np.bincount(first, weight, cells + 1) - np.bincount(last, weight, cells + 1)
    return changes[:-1].cumsum(dtype=float)


def _hazards(
    first: np.ndarray, last: np.ndarray, weight: FloatArray, survivors: FloatArray
) -> FloatArray:
    """The rise of the cumulative hazard in each cell. The log-likelihood is concave in these."""
    from scipy.optimize import minimize

    cells = survivors.size
    # Where units may have failed and none is known to have survived, survival falls to 0.
    fatal = (survivors == 0) & (_totals(first, last, weight, cells) > 0)
    passed = np.append(0, fatal.cumsum())
    rows = passed[last] == passed[first]
    first, last, weight = first[rows], last[rows], weight[rows]
    at_risk = np.maximum(survivors + _totals(first, last, weight, cells), 1)

    def terms(hazard: FloatArray) -> tuple[float, FloatArray]:
        """The log-likelihood, and the part of its slope that the failures give."""
        total = np.append(0, hazard.cumsum())
        within = np.clip(total[last] - total[first], 1e-100, 700)
        value = weight @ np.log(-np.expm1(-within)) - survivors @ hazard
        return value, _totals(first, last, weight / np.expm1(within), cells)

    def objective(root: FloatArray) -> tuple[float, FloatArray]:
        # With hazard = root^2 / at_risk there are no bounds, and all curvatures are alike.
        value, pull = terms(root**2 / at_risk)
        return -value, 2 * root * (survivors - pull) / at_risk

    hazard = np.maximum(_totals(first, last, weight / (last - first), cells), 0) / at_risk
    if (last - first > 1).any():
        # With many cells, stopping at five decimals of survival saves most of the time.
        options = {"ftol": 1e-12 if cells > 1000 else 0, "gtol": 1e-8, "maxiter": 5000}
        start = np.sqrt(hazard * at_risk)
        hazard = minimize(objective, start, jac=True, method="L-BFGS-B", options=options).x
        hazard = hazard**2 / at_risk
        if ((terms(hazard)[1] - survivors) / at_risk).max() > 1e-3:
            raise NoAnswerError("the search for Turnbull's estimate did not converge")
    else:
        hazard = -np.log1p(-hazard)
    return np.where(fatal, np.inf, hazard)
