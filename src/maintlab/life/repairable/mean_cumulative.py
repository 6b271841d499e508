"""The mean cumulative function: failures per machine by age, assuming no model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.life.lifetimes import first_rows
from maintlab.life.repairable.recurrences import Recurrences, check_recurrences


@dataclass(frozen=True, eq=False, repr=False)
class MeanCumulative(Result):
    """The mean number of failures that a machine has had by each age at which one failed.

    Parameters
    ----------
    time : ndarray
        The ages at which failures occurred.
    at_risk : ndarray
        The number of machines under observation at each.
    value, standard_error : ndarray
        The estimate just after each age, and its standard error.
    lower, upper : ndarray
        Pointwise limits, symmetric on the logarithmic scale.
    confidence : float
        The confidence of the limits.
    variance : str
        "Lawless-Nadeau", or "Poisson" for a single machine.

    Examples
    --------
    >>> from maintlab.life import Recurrences, mean_cumulative_function
    >>> mean_cumulative_function(Recurrences([40, 90, 70], machine=[1, 1, 2])).time.tolist()
    [40.0, 70.0, 90.0]
    """

    time: FloatArray
    at_risk: FloatArray
    value: FloatArray
    standard_error: FloatArray
    lower: FloatArray
    upper: FloatArray
    confidence: float
    variance: str

    def to_frame(self) -> pd.DataFrame:
        counts = {"time": self.time, "at risk": self.at_risk.astype(np.int64), "value": self.value}
        limits = {"standard error": self.standard_error, "lower": self.lower, "upper": self.upper}
        return pd.DataFrame(counts | limits)

    def caption(self) -> str:
        return f"Mean failures per machine, with {100 * self.confidence:g}% {self.variance} limits"

    def to_table(self) -> Table:
        return first_rows(self.to_frame(), self.caption())


def mean_cumulative_function(recurrences: Recurrences, confidence: float = 0.95) -> MeanCumulative:
    """Estimate the mean number of failures per machine by each age.

    At each age the estimate rises by d / n, for d failures among the n machines under observation.
    Its variance is the sum over machines of the square of each one's accumulated (own failures -
    d / n) / n, which holds however the repairs act: Lawless and Nadeau, Technometrics 37, 1995.
    That needs several machines. One alone gets the variance of a Poisson process, the sum of
    d / n ** 2. Overhauls do not restart the age.

    Parameters
    ----------
    recurrences : Recurrences
        The machines' stops.
    confidence : float
        The confidence of the pointwise limits.

    Returns
    -------
    MeanCumulative
        The estimate at each age of failure. With late entries it counts from the earliest.

    Examples
    --------
    >>> from maintlab.life import Recurrences, mean_cumulative_function
    >>> data = Recurrences([40, 90, 100, 70, 80], [1, 1, 0, 1, 0], machine=list("AAABB"))
    >>> mean_cumulative_function(data).value.tolist()
    [0.5, 1.0, 2.0]
    """
    data = check_recurrences(recurrences)
    confidence = checks.open_probability("confidence", confidence)
    times, step = np.unique(data.time[data.event], return_inverse=True)
    entry, end = data.entry[data._first], data.time[np.append(data._first[1:], True)]
    # Each machine is at risk at the steps from `joins` up to, but without, `leaves`.
    joins = times.searchsorted(entry, "right") * (entry > 0)
    leaves = times.searchsorted(end, "right")

    def accumulated(steps: np.ndarray, amounts: FloatArray | None = None) -> FloatArray:
        return np.bincount(steps, amounts, times.size + 1)[:-1].cumsum(dtype=float)

    at_risk = accumulated(joins) - accumulated(leaves)
    rise = np.bincount(step) / at_risk
    value = variance = rise.cumsum()
    if entry.size > 1:
        # The variance is updated at each step, so that no array of machines by steps is needed.
        machine, share = data._first.cumsum()[data.event] - 1, 1 / at_risk[step]
        expected = np.append(0, (rise / at_risk).cumsum())
        own = np.bincount(machine, share, entry.size)
        earlier = share.cumsum() - share - (own.cumsum() - own)[machine]
        excess = earlier - expected[step] + expected[joins[machine]]
        # The excesses of all machines add up to 0, so those at risk mirror those that have left.
        departed = accumulated(leaves, own - expected[leaves] + expected[joins])
        variance = accumulated(step, (2 * excess + share) * share)
        variance += ((2 * departed - rise) * rise / at_risk).cumsum()
    error = np.sqrt(np.where(variance > 1e-12 * (rise / at_risk).cumsum(), variance, 0))
    factor = np.exp(special.ndtri((1 + confidence) / 2) * error / value)
    limits = value / factor, value * factor
    name = "Lawless-Nadeau" if entry.size > 1 else "Poisson"
    return MeanCumulative(times, at_risk, value, error, *limits, confidence, name)
