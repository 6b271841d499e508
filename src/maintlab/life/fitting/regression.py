"""Rank regression: a straight line through the points of a probability plot."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_ROWS
from maintlab.life.distributions.standard import (
    Distribution,
    Exponential,
    Lognormal,
    Normal,
    Weibull,
)
from maintlab.life.lifetimes import Lifetimes, informative, require_exact


@dataclass(frozen=True)
class _Paper:
    """Axes on which a distribution is the line across = intercept + slope * up."""

    logarithmic: bool
    up: Callable[[FloatArray], FloatArray]
    distribution: Callable[..., Distribution]


PAPERS = {
    "weibull": _Paper(
        True, lambda p: np.log(-np.log1p(-p)), lambda a, b: Weibull(1 / b, np.exp(a))
    ),
    "exponential": _Paper(False, lambda p: -np.log1p(-p), lambda a, b: Exponential(b)),
    "lognormal": _Paper(True, special.ndtri, Lognormal),
    "normal": _Paper(False, special.ndtri, Normal),
}


def adjusted_ranks(lifetimes: Lifetimes) -> tuple[FloatArray, FloatArray]:
    """Each failure's age and Johnson's adjusted rank. At a tie, failures precede suspensions."""
    require_exact(lifetimes, "ranking the failures")
    if lifetimes.truncated:
        raise NoAnswerError("ranks are not defined where units enter late (left truncation)")
    if lifetimes.failures > MAX_ROWS:
        raise NoAnswerError(f"ranks are limited to {MAX_ROWS:,} failures")
    order = np.lexsort((~lifetimes.event, lifetimes.time))
    count, failed = lifetimes.count[order], lifetimes.event[order]
    repeats = count[failed].astype(np.int64)
    suspended_before = np.repeat(np.cumsum(count * ~failed)[failed], repeats)
    at_risk = lifetimes.units - suspended_before - np.arange(lifetimes.failures)
    ranks = -(lifetimes.units + 1) * np.expm1(-np.cumsum(np.log1p(1 / at_risk)))
    return np.repeat(lifetimes.time[order][failed], repeats), ranks


def plotting_positions(lifetimes: Lifetimes | ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Each failure's age and Benard's median rank, (adjusted rank - 0.3) / (units + 0.4).

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, with no late entries or inspections, or a plain list of failure times.

    Returns
    -------
    ages, fractions : ndarray
        In order of age. Suspensions enter through Johnson's adjusted ranks.

    Examples
    --------
    >>> from maintlab.life import plotting_positions
    >>> plotting_positions([30, 10, 20])[1].round(3).tolist()
    [0.206, 0.5, 0.794]
    """
    data = informative(lifetimes)
    ages, ranks = adjusted_ranks(data)
    return ages, (ranks - 0.3) / (data.units + 0.4)


def regress(
    ages: FloatArray, fractions: FloatArray, name: str, method: str
) -> tuple[Distribution, float]:
    """The least-squares line and its index of fit, the correlation of the plotted points.

    ``rrx`` minimises the errors in age and ``rry`` those in probability. The exponential's line
    goes through the origin.
    """
    paper = PAPERS[name]
    unit = 1.0 if paper.logarithmic else ages.max()
    across, up = np.log(ages) if paper.logarithmic else ages / unit, paper.up(fractions)
    if np.ptp(across) == 0:
        raise NoAnswerError("no finite estimate: a line needs failures at two different ages")
    centre = (0.0, 0.0) if name == "exponential" else (across.mean(), up.mean())
    x, y = across - centre[0], up - centre[1]
    slope = x @ y / (y @ y) if method == "rrx" else x @ x / (x @ y)
    line = paper.distribution(unit * (centre[0] - slope * centre[1]), unit * slope)
    return line, float(np.corrcoef(across, up)[0, 1])


def weibull_from_survival(ages: ArrayLike, survival: ArrayLike) -> Weibull:
    """The Weibull through a table of R(t), by least squares of ln(-ln R) on ln t.

    The point R(0) = 1, which every Weibull has, may be among them.

    Parameters
    ----------
    ages : array_like
        Two or more different ages.
    survival : array_like
        The survival at each, which must fall with age.

    Returns
    -------
    Weibull
        The least-squares line.

    Examples
    --------
    >>> from maintlab.life import weibull_from_survival
    >>> round(weibull_from_survival([50, 100], [0.7788, 0.3679]).shape, 2)
    2.0
    """
    times = checks.non_negative.array("ages", ages)
    chances = checks.probability.array("survival", survival)
    if times.ndim != 1 or times.shape != chances.shape:
        raise InputError("ages and survival must be two lists of the same length")
    informs = (times > 0) | (chances < 1)
    times = checks.positive.array("ages", times[informs])
    chances = checks.open_probability.array("survival", chances[informs])
    rises = np.diff(chances[np.lexsort((-chances, times))]) > 0
    if rises.any() or np.unique(times).size < 2 or np.ptp(chances) == 0:
        raise InputError("survival must fall with age, over two or more different ages")
    slope, intercept = np.polyfit(np.log(times), np.log(-np.log(chances)), 1)
    return Weibull(slope, np.exp(-intercept / slope))
