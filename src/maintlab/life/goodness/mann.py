"""Mann's test of the two-parameter Weibull."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.errors import NoAnswerError
from maintlab.life.fitting.regression import adjusted_ranks
from maintlab.life.lifetimes import (
    MAX_LIFETIMES,
    Lifetimes,
    informative,
    require_exact,
)
from maintlab.life.significance import FEWEST_FAILURES, Significance, require_failures


def mann_test(lifetimes: Lifetimes | ArrayLike) -> Significance:
    """Test whether the lives are Weibull, from the gaps between their logarithms.

    With r failures among n units, gap i is divided by Z(i + 1) - Z(i), where
    Z(i) = ln(-ln(1 - (i - 0.5) / (n + 0.25))). M is the mean of the last k2 = floor((r - 1) / 2)
    gaps over the mean of the first k1 = floor(r / 2), and is close to F(2 k2, 2 k1) whatever the
    shape and scale. Where suspensions lie between failures, i is Johnson's adjusted rank. Raises
    ``NoAnswerError`` where the test does not apply.

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, or a plain list of failure times.

    Returns
    -------
    Significance
        M and its one-sided p-value.

    Examples
    --------
    >>> from maintlab.life import mann_test
    >>> mann_test([16, 34, 53, 75, 93, 120]).p_value > 0.05
    True
    """
    data = informative(lifetimes)
    require_exact(data, "the test")
    require_failures(data.failures)
    ages, ranks = adjusted_ranks(data)
    if ages[0] == 0:
        raise NoAnswerError("a failure at age 0 has no logarithm")
    expected = np.log(-np.log1p(-(ranks - 0.5) / (data.units + 0.25)))
    gaps = np.diff(np.log(ages)) / np.diff(expected)
    early, late = np.split(gaps, [data.failures // 2])
    if not early.any() or np.count_nonzero(gaps) < gaps.size / 2:
        raise NoAnswerError("too many failure times are tied to judge the gaps between them")
    statistic = float(late.mean() / early.mean())
    p_value = float(special.fdtrc(2 * late.size, 2 * early.size, statistic))
    return Significance("Mann", "weibull", statistic, p_value)


def mann_critical_value(failures: int, level: float = 0.05) -> float:
    """The value of Mann's M above which the Weibull is rejected at this significance level.

    Parameters
    ----------
    failures : int
        The number of failures, 3 or more.
    level : float
        The significance level.

    Returns
    -------
    float
        The upper quantile of F(2 k2, 2 k1); see ``mann_test``.

    Examples
    --------
    >>> from maintlab.life import mann_critical_value
    >>> round(mann_critical_value(11), 2)
    2.98
    """
    failures = checks.whole("failures", failures, FEWEST_FAILURES, MAX_LIFETIMES)
    level = checks.open_probability("level", level)
    return float(1 / special.fdtri(2 * (failures // 2), 2 * ((failures - 1) // 2), level))
