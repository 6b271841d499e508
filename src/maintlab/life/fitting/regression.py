"""Rank regression: a straight line through the points of a probability plot."""

import numpy as np
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_ROWS
from maintlab.life.distributions.standard import Distribution, Weibull
from maintlab.life.fitting.families import Family
from maintlab.life.lifetimes import Lifetimes, informative, require_exact

# The distributions that are a straight line on some probability paper.
STRAIGHT = ("weibull", "exponential", "lognormal", "normal")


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


def regress(data: Lifetimes, family: Family, method: str) -> tuple[Distribution, float]:
    """The least-squares line and its index of fit, the correlation of the plotted points.

    ``rrx`` minimises the errors in age and ``rry`` those in probability. The exponential's line
    goes through the origin.
    """
    ages, fractions = plotting_positions(data)
    across, up = family.axis(ages), family.standard_quantile(fractions)
    if np.ptp(across) == 0:
        raise NoAnswerError("no finite estimate: a line needs failures at two different ages")
    through_origin = family.name == "exponential"
    x, y = (across, up) if through_origin else (across - across.mean(), up - up.mean())
    slope = x @ y / (y @ y) if method == "rrx" else x @ x / (x @ y)
    m, s = (np.log(slope), 0) if through_origin else (np.mean(across - slope * up), np.log(slope))
    return family.distribution(m, s), float(np.corrcoef(across, up)[0, 1])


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
