"""Estimates of survival that assume no distribution: Kaplan and Meier's, and Turnbull's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import NoAnswerError
from maintlab.life.lifetimes import Lifetimes, first_rows, informative, require_exact

_LEAST_DROP = 1e-8
# Turnbull's search ends when the log-likelihood's slopes, per unit at risk, are below the first of
# these. Where rounding keeps them above it, the second is accepted after the last step.
_CONVERGED, _ACCEPTED = 1e-7, 1e-3
_MOST_STEPS, _MOST_HALVINGS = 2000, 20


@dataclass(frozen=True, eq=False, repr=False)
class KaplanMeier(Result):
    """The Kaplan-Meier estimate of survival.

    Parameters
    ----------
    time : ndarray
        The ages at which units failed.
    at_risk : ndarray
        The number of units under observation just before each.
    survival : ndarray
        The estimate just after each, given survival to ``start``.
    lower, upper : ndarray
        Pointwise limits, which are NaN where the estimate is 0.
    start : float
        The earliest entry age.
    confidence : float
        That of the limits.

    Examples
    --------
    >>> from maintlab.life import kaplan_meier
    >>> kaplan_meier([10, 20, 30]).at_risk.tolist()
    [3.0, 2.0, 1.0]
    """

    time: FloatArray
    at_risk: FloatArray
    survival: FloatArray
    lower: FloatArray
    upper: FloatArray
    start: float
    confidence: float

    def to_frame(self) -> pd.DataFrame:
        counts = {"time": self.time, "at risk": self.at_risk.astype(np.int64)}
        limits = {"lower": self.lower, "upper": self.upper}
        return pd.DataFrame(counts | {"survival": self.survival} | limits)

    def to_table(self) -> Table:
        return first_rows(self.to_frame(), f"Kaplan-Meier with {100 * self.confidence:g}% limits")


def kaplan_meier(lifetimes: Lifetimes | ArrayLike, confidence: float = 0.95) -> KaplanMeier:
    """The product of (1 - failures / units at risk), with Greenwood's limits on ln(-ln R).

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, or a plain list of failure times. For inspections, use ``turnbull``.
    confidence : float
        That of the pointwise limits.

    Returns
    -------
    KaplanMeier
        The estimate at each age of failure.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, kaplan_meier
    >>> kaplan_meier(Lifetimes([10, 20, 30, 40], [1, 0, 1, 0])).survival.round(3).tolist()
    [0.75, 0.375]
    """
    confidence = checks.open_probability("confidence", confidence)
    data = informative(lifetimes)
    require_exact(data, "the Kaplan-Meier estimate (unlike Turnbull's)")
    if not data.failures:
        raise NoAnswerError("no estimate: there are no failures")

    from statsmodels.duration.survfunc import SurvfuncRight

    # statsmodels wants each entry strictly before its time, which a failure at age 0 would break.
    entry = np.where(data.entry > 0, data.entry, -1.0) if data.truncated else None
    with np.errstate(all="ignore"):
        curve = SurvfuncRight(data.time, data.event, entry=entry, freq_weights=data.count)
        at_risk, failed = np.asarray(curve.n_risk, float), curve.n_events
        survival = np.where(np.cumsum(failed >= at_risk), 0.0, curve.surv_prob)
        # Given counts, statsmodels' own standard error is Tsiatis', not Greenwood's.
        error = np.sqrt(np.cumsum(failed / (at_risk * (at_risk - failed)))) / np.log(survival)
        factor = np.exp(special.ndtri((1 - confidence) / 2) * np.where(survival > 0, error, np.nan))
        limits = survival**factor, survival ** (1 / factor)
    start = float(data.entry.min())
    return KaplanMeier(curve.surv_times, at_risk, survival, *limits, start, confidence)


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
    With late entries several curves can be equally likely, and it is then one of those.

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
    with np.errstate(all="ignore"):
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
    """The rise of the cumulative hazard in each cell. The log-likelihood is concave in these.

    Two kinds of step alternate. Turnbull's own, an EM step, shares each failure among its cells. It
    is slow to empty a cell, which a Newton step in the cumulative hazard does at once, when an
    isotonic regression keeps that from falling (the iterative convex minorant).
    """
    from scipy.optimize import isotonic_regression

    cells = survivors.size
    # Where units may have failed and none is known to have survived, survival falls to 0.
    fatal = (survivors == 0) & (_totals(first, last, weight, cells) > 0)
    passed = np.append(0, fatal.cumsum())
    rows = passed[last] == passed[first]
    first, last, weight = first[rows], last[rows], weight[rows]
    at_risk = np.maximum(survivors + _totals(first, last, weight, cells), 1)

    def terms(hazard: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        """The log-likelihood, its slope in each cell, and each failure's odds of lasting longer."""
        total = np.append(0, hazard.cumsum())
        odds = 1 / np.expm1(total[last] - total[first])
        value = -weight @ np.log1p(odds) - survivors @ hazard
        return value, _totals(first, last, weight * odds, cells) - survivors, odds

    failed = np.maximum(_totals(first, last, weight / (last - first), cells), 0)
    hazard = -np.log1p(-failed / at_risk)
    _, slope, _ = terms(hazard)
    for _ in range(_MOST_STEPS):
        if (error := (np.maximum(slope, -slope * hazard) / at_risk).max()) < _CONVERGED:
            break
        hazard *= np.maximum(1 + slope / at_risk, 0)
        value, slope, odds = terms(hazard)
        bend = weight * odds * (1 + odds)
        curvature = np.bincount(first, bend, cells + 1) + np.bincount(last, bend, cells + 1)
        curvature = curvature[1:] + 1e-9 * at_risk
        target = hazard.cumsum() + (slope - np.append(slope[1:], 0)) / curvature
        total = np.maximum(isotonic_regression(target, weights=curvature).x, 0)
        trial = np.diff(total, prepend=0)
        for _ in range(_MOST_HALVINGS):
            new_value, new_slope, _ = terms(trial)
            if new_value >= value - 1e-14 * abs(value):
                hazard, slope = trial, new_slope
                break
            trial = (trial + hazard) / 2
    if not error < _ACCEPTED:
        raise NoAnswerError("the search for Turnbull's estimate did not converge")
    return np.where(fatal, np.inf, hazard)
