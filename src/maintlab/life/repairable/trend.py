"""Whether a repaired system fails ever more, or ever less, often."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.life.lifetimes import list_of_ages
from maintlab.life.significance import LEVEL, Significance, require_failures, significance_table

_SOME_SUPPORT = 0.2


@dataclass(frozen=True, repr=False)
class PowerLaw(Result):
    """(t / scale) ** shape failures are expected by time t. Above shape 1 they come ever faster.

    Parameters
    ----------
    shape, scale : float
        The maximum-likelihood estimates.
    unbiased_shape : float
        The shape without its small-sample bias.

    Examples
    --------
    >>> from maintlab.life import fit_power_law
    >>> found = fit_power_law([100, 175, 260, 310, 375, 410, 460, 485])
    >>> found.unbiased_shape < found.shape
    True
    """

    shape: float
    scale: float
    unbiased_shape: float

    def to_frame(self) -> pd.DataFrame:
        estimates = {"shape": self.shape, "scale": self.scale}
        return pd.DataFrame([estimates | {"unbiased shape": self.unbiased_shape}])

    def caption(self) -> str:
        return "Power-law process"


@dataclass(frozen=True, repr=False)
class Trend(Result):
    """Two tests for trend and the power-law fit. A positive statistic means deterioration.

    Parameters
    ----------
    laplace : Significance
        The test of a constant failure rate.
    lewis_robinson : Significance
        The test of a renewal process.
    power_law : PowerLaw
        The fitted power-law process.

    Examples
    --------
    >>> from maintlab.life import trend_test
    >>> "shorter lives" in trend_test([100, 175, 260, 310, 375, 410, 460, 485]).warning
    True
    """

    laplace: Significance
    lewis_robinson: Significance
    power_law: PowerLaw

    @property
    def warning(self) -> str | None:
        """What to tell the user, if the gaps do not look like those of one renewal process.

        Lewis-Robinson at the 5% level decides. It is weak on few failures, so a significant
        Laplace test that it half supports (p < 0.2) gives a warning too, with "may".
        """
        if self.lewis_robinson.p_value < LEVEL:
            test, verb = self.lewis_robinson, "are not"
        elif self.laplace.p_value < LEVEL and self.lewis_robinson.p_value < _SOME_SUPPORT:
            test, verb = self.laplace, "may not be"
        else:
            return None
        return (
            f"the times between failures {verb} from one renewal process, which the fits assume: "
            f"there is a trend to {'shorter' if test.statistic > 0 else 'longer'} lives "
            f"({test.test} p = {test.p_value:.2g})"
        )

    def to_frame(self) -> pd.DataFrame:
        return self.to_table().frame

    def to_table(self) -> Table:
        caption = f"Trend: power-law shape {self.power_law.shape:.6g}"
        return significance_table([self.laplace, self.lewis_robinson], caption)


def fit_power_law(times: ArrayLike, end: float | None = None) -> PowerLaw:
    """Fit the power-law (Crow-AMSAA) process to one system's failure times since its start.

    Observation stops at ``end``, or by default at the last failure. For n failures,
    shape = n / sum(ln(end / time)). Its unbiased form has n - 1, or n - 2 without an ``end``.

    Parameters
    ----------
    times : array_like
        The system's cumulative age at each failure.
    end : float, optional
        The age at which observation stopped. The default is the last failure.

    Returns
    -------
    PowerLaw
        The estimates.

    Examples
    --------
    >>> from maintlab.life import fit_power_law
    >>> round(fit_power_law([25, 50], end=100).shape, 3)
    0.962
    """
    failures, free, end = _history(times, end)
    if failures[0] == 0:
        raise NoAnswerError("no finite estimate: a failure is at time 0")
    total = float(np.sum(np.log(end) - np.log(free)))
    if total == 0:
        raise NoAnswerError("no finite estimate: every failure is at the end of observation")
    shape = failures.size / total
    return PowerLaw(shape, end * failures.size ** (-1 / shape), (free.size - 1) / total)


def trend_test(times: ArrayLike, end: float | None = None) -> Trend:
    """Test one system's failure times since its start for a trend.

    Laplace's U = sqrt(12 n) (mean time / end - 1/2) is standard normal under a constant failure
    rate. Lives more scattered than the exponential inflate it without any trend, and more regular
    ones mute it. Lewis and Robinson divide it by the gaps' coefficient of variation, so theirs is
    the test of a renewal process. Both p-values are two-sided.

    Parameters
    ----------
    times : array_like
        The system's cumulative age at each failure.
    end : float, optional
        The age at which observation stopped. The default is the last failure.

    Returns
    -------
    Trend
        Both tests and the power-law fit.

    Examples
    --------
    >>> from maintlab.life import trend_test
    >>> trend_test([100, 175, 260, 310, 375, 410, 460, 485]).lewis_robinson.p_value < 0.05
    True
    """
    failures, free, length = _history(times, end)
    require_failures(failures.size)
    power_law = fit_power_law(failures, end)
    laplace = float(np.sqrt(12 * free.size) * (np.mean(free / length) - 0.5))
    gaps = np.diff(failures / length, prepend=0)
    # The unfinished last gap counts only if it is already longer than the mean gap.
    if (still_open := 1 - failures[-1] / length) > gaps.mean():
        gaps = np.append(gaps, still_open)
    renewal = _renewal_statistic(gaps)
    return Trend(
        _normal_test("Laplace", "constant failure rate", laplace),
        _normal_test("Lewis-Robinson", "renewal process", renewal),
        power_law,
    )


def _renewal_statistic(gaps: FloatArray) -> float:
    """U over its exact standard deviation when the gaps are shuffled."""
    if gaps.std() < 1e-9 * gaps.mean():
        return 0.0
    return float(-np.sqrt(gaps.size - 1) * np.corrcoef(np.arange(gaps.size), gaps)[0, 1])


def _normal_test(test: str, hypothesis: str, statistic: float) -> Significance:
    return Significance(test, hypothesis, statistic, float(2 * special.ndtr(-abs(statistic))))


def _history(times: ArrayLike, end: float | None) -> tuple[FloatArray, FloatArray, float]:
    """The failure times in order, those that did not stop the observation, and its end."""
    failures = np.sort(list_of_ages("times", times))
    if not failures.size:
        raise NoAnswerError("no finite estimate: there are no failures")
    if end is None:
        return failures, failures[:-1], float(failures[-1])
    if checks.positive("end", end) < failures[-1]:
        raise InputError(f"end must not be before the last failure at {failures[-1]:g}, not {end}")
    return failures, failures, float(end)
