"""The uncertainty of a Weibull fit, as a fleet of plausible Weibulls."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result
from maintlab.core.errors import NoAnswerError
from maintlab.life.distributions.standard import Weibull
from maintlab.life.fitting.estimate import find_maximum, fit
from maintlab.life.fitting.likelihood import Maximum
from maintlab.life.fitting.resampling import MAX_RESAMPLES, MAX_SIMULATED_UNITS, Samples
from maintlab.life.lifetimes import Lifetimes, informative


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(Result):
    """The Weibulls that the data leave plausible.

    Parameters
    ----------
    distribution : Weibull
        A fleet, with one Weibull for each resample.
    dropped : int
        The number of resamples that had no estimate.
    method : str
        "parametric bootstrap" or "normal approximation".

    Examples
    --------
    >>> from maintlab.life import bootstrap_weibull
    >>> bootstrap_weibull([16, 34, 53, 75, 93, 120], 200, seed=1).distribution
    Weibull(shape=<200 values>, scale=<200 values>)
    """

    distribution: Weibull
    dropped: int
    method: str

    def to_frame(self) -> pd.DataFrame:
        drawn = self.distribution.parameters.items()
        rows = [(name, *np.quantile(values, [0.025, 0.5, 0.975])) for name, values in drawn]
        return pd.DataFrame(rows, columns=["parameter", "2.5%", "median", "97.5%"])

    def caption(self) -> str:
        return f"{self.distribution.shape.size:,} Weibulls by {self.method}"


def bootstrap_weibull(
    lifetimes: Lifetimes | ArrayLike, resamples: int = 1000, *, seed: int
) -> Bootstrap:
    """Weibulls whose percentiles are confidence limits for whatever is computed from them.

    Data sets are simulated from the fit, suspended as the real one was, and refitted. Refits
    overstate the shape just as the fit does, so each one's error is undone instead of added: with
    (k, a) the fit and (k', a') a refit, the draw has shape k^2 / k' and scale a (a / a')^(k' / k).
    These errors are pivotal, which makes the limits exact for complete data. Past 5,000 units, and
    for inspections, they are drawn from their normal approximation.

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, or a plain list of failure times.
    resamples : int
        How many Weibulls to draw.
    seed : int
        The seed of the simulation.

    Returns
    -------
    Bootstrap
        The fleet of Weibulls.

    Examples
    --------
    >>> import numpy as np
    >>> from maintlab.life import bootstrap_weibull
    >>> fleet = bootstrap_weibull([16, 34, 53, 75, 93, 120], seed=1).distribution
    >>> low, high = np.quantile(fleet.mean(), [0.025, 0.975])
    >>> bool(low < 65 < high)
    True
    """
    resamples = checks.whole("resamples", resamples, high=MAX_RESAMPLES)
    random = checks.generator(seed)
    fitted = fit(lifetimes)
    data = informative(fitted.lifetimes)
    with np.errstate(all="ignore"):
        peak = find_maximum(data, "weibull")
        if data.units > MAX_SIMULATED_UNITS or data.interval_censored:
            method, (m, s) = "normal approximation", _normal_refits(peak, resamples, random)
        else:
            batches = Samples.of(data).simulate(fitted.distribution, resamples, random)
            method = "parametric bootstrap"
            m, s = np.hstack([batch.refit(peak) for batch in batches])
        shape = np.exp(s - 2 * peak.s)
        scale = np.exp(peak.m + (peak.m - m) * np.exp(peak.s - s))
    usable = (scale > 0) & (scale < np.inf)
    if usable.sum() < resamples / 2:
        raise NoAnswerError("too little data to bootstrap: most resamples have no finite estimate")
    return Bootstrap(Weibull(shape[usable], scale[usable]), int((~usable).sum()), method)


def _normal_refits(
    peak: Maximum, resamples: int, random: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Normal errors in s and in the quantile whose error is independent of it.

    Unlike normal errors in (m, s), these follow the curved ridge of a heavily censored likelihood.
    """
    (m_variance, shared), (_, s_variance) = peak.covariance
    ridge = shared / s_variance
    ds = random.normal(0, np.sqrt(s_variance), resamples)
    across = random.normal(0, np.sqrt(max(m_variance - ridge * shared, 0)), resamples)
    return peak.m + across + ridge * np.expm1(ds), peak.s + ds
