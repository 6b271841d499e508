"""The Weibull whose shape is known from experience (Weibayes)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result
from maintlab.core.errors import NoAnswerError
from maintlab.life.distributions.standard import Weibull
from maintlab.life.fitting.families import WeibullFamily
from maintlab.life.fitting.likelihood import Likelihood, require_survival
from maintlab.life.fitting.surface import REACH, Surface
from maintlab.life.fitting.weighted_ages import WeightedAges
from maintlab.life.lifetimes import Lifetimes, informative

known_shape = checks.Range("from 0.01 to 1,000", 0.01, 1000, includes_low=True, includes_high=True)


@dataclass(frozen=True, repr=False)
class Weibayes(Result):
    """The scale of a Weibull of known shape, and the least that it can plausibly be.

    Parameters
    ----------
    scale : float
        The maximum-likelihood estimate; infinite if no unit failed.
    lower_bound : Weibull
        The life at the one-sided lower bound of the scale. Its mean, quantiles and survival are
        lower bounds at the same confidence.
    confidence : float
        The confidence of that bound.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, weibayes
    >>> found = weibayes(Lifetimes([1000], event=[0], count=[20]), shape=2)
    >>> found.scale, round(found.lower_bound.quantile(0.1))
    (inf, 839)
    """

    scale: float
    lower_bound: Weibull
    confidence: float

    @property
    def bounds(self) -> dict[str, float]:
        """The lower bounds of the ``"scale"``, the ``"mttf"`` and ``"b10"``."""
        life = self.lower_bound
        return {"scale": life.scale, "mttf": life.mean(), "b10": life.quantile(0.1)}

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"quantity": ["scale", "MTTF", "B10"], "at least": self.bounds.values()}
        )

    def caption(self) -> str:
        shape, percent = self.lower_bound.shape, 100 * self.confidence
        return f"One-sided {percent:g}% lower bounds, if the shape is {shape:g}"


def weibayes(lifetimes: Lifetimes | ArrayLike, shape: float, confidence: float = 0.95) -> Weibayes:
    """Bound the life of a Weibull whose shape is known, even if no unit has failed.

    With r failures and S the sum of time ** shape - entry ** shape over all units, the scale is
    (S / r) ** (1 / shape), and its bound is (2 S / chi2(confidence; 2 r + 2)) ** (1 / shape). See
    Abernethy, The New Weibull Handbook. Failures found at inspections get a likelihood-ratio bound.
    ``fit(lifetimes, shape=shape)`` gives the same estimate as a ``Fit``.

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, or a plain list of failure times.
    shape : float
        The known shape.
    confidence : float
        The confidence of the one-sided bound.

    Returns
    -------
    Weibayes
        The estimate and the bound.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, weibayes
    >>> found = weibayes(Lifetimes([300, 400], event=[1, 0]), shape=2)
    >>> round(found.scale), round(found.lower_bound.scale)
    (500, 230)
    """
    shape = known_shape("shape", shape)
    confidence = checks.open_probability("confidence", confidence)
    data = informative(lifetimes)
    with np.errstate(all="ignore"):
        bound = scale_limit(data, shape, 1 - confidence)
        if not 0 < bound < math.inf:
            raise NoAnswerError("no bound: it lies outside the range of a float")
        scale = best_scale(data, shape)[0] if data.failures else math.inf
    return Weibayes(scale, Weibull(shape, bound), confidence)


def best_scale(data: Lifetimes, shape: float) -> tuple[float, float]:
    """The most likely scale and its standard error."""
    if not data.failures:
        raise NoAnswerError("no finite estimate: there are no failures")
    if not data.interval_censored:
        scale = _scale_at(data, shape, data.failures)
        return scale, scale / shape / math.sqrt(data.failures)
    surface = _surface(data, shape)
    scale = float(np.exp(surface.peak[0] / shape))
    return scale, scale / shape * math.sqrt(surface.covariance[0, 0])


def scale_limit(data: Lifetimes, shape: float, probability: float) -> float:
    """The scale below which the true one lies with this confidence."""
    if data.interval_censored:
        limit = _surface(data, shape).limit(lambda points: points[:, 0], special.ndtri(probability))
        return float(np.exp(limit / shape))
    # The lower limit allows for a failure that was about to happen when observation stopped.
    failures = data.failures + (probability <= 0.5 or not data.failures)
    return _scale_at(data, shape, special.gammainccinv(failures, probability))


def _scale_at(data: Lifetimes, shape: float, expected: float) -> float:
    """The scale at which this many failures are expected."""
    if not (data.time > data.entry).any():
        raise NoAnswerError("no finite estimate: no unit was observed for any length of time")
    top = data.time.max()
    exposure = data.count @ ((data.time / top) ** shape - (data.entry / top) ** shape)
    return float(top * (exposure / expected) ** (1 / shape))


def _surface(data: Lifetimes, shape: float) -> Surface:
    """The likelihood of inspections, in the coordinate shape * ln(scale)."""
    require_survival(data)
    likelihood = Likelihood(WeightedAges.of(data).compacted(), WeibullFamily())
    s = -math.log(shape)

    def heights(points: FloatArray) -> FloatArray:
        return np.array([likelihood(x / shape, s)[0] for x in points[:, 0]])

    peak = np.array([shape * likelihood.best_location(s, likelihood.safe_start()[0])])
    return Surface(heights, peak, peak - REACH, peak + REACH, likelihood.ages.rows)
