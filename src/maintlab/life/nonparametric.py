"""The Kaplan-Meier estimate of survival, which assumes no distribution."""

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
