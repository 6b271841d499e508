"""Fitting one distribution to life data."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.display import Result
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.life.distributions.standard import DISTRIBUTIONS, Distribution, Weibull
from maintlab.life.fitting.flexible import FLEXIBLE, find_flexible_peak
from maintlab.life.fitting.known_shape import best_scale, known_shape
from maintlab.life.fitting.likelihood import Likelihood, Maximum, family_for, maximise
from maintlab.life.fitting.regression import STRAIGHT, regress
from maintlab.life.fitting.weibull_likelihood import maximise_weibull
from maintlab.life.fitting.weighted_ages import WeightedAges
from maintlab.life.lifetimes import Lifetimes, as_lifetimes, informative

METHODS = {
    "mle": "maximum likelihood",
    "rrx": "rank regression on X",
    "rry": "rank regression on Y",
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A fitted distribution.

    Parameters
    ----------
    distribution : Distribution
        The fitted life, which the replacement policies and the spares models take as it is.
    method : str
        "mle", "rrx" or "rry".
    lifetimes : Lifetimes
        The data.
    log_likelihood : float
        At the estimate.
    standard_errors : dict, optional
        Of each fitted parameter, from the observed information. Maximum likelihood only.
    index_of_fit : float, optional
        The correlation of the points on the probability plot. Rank regression only.
    known_shape : float, optional
        The Weibull shape, where it was given instead of fitted.
    warnings : tuple of str
        What to keep in mind about this estimate, such as a parameter that ends on its limit.

    Examples
    --------
    >>> from maintlab.life import fit
    >>> fitted = fit([16, 34, 53, 75, 93, 120])
    >>> round(fitted.mttf, 1), round(fitted.b10, 1)
    (65.2, 22.9)
    """

    distribution: Distribution
    method: str
    lifetimes: Lifetimes
    log_likelihood: float
    standard_errors: dict[str, float] | None = None
    index_of_fit: float | None = None
    known_shape: float | None = None
    warnings: tuple[str, ...] = ()

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates by name."""
        return self.distribution.parameters

    @property
    def mttf(self) -> float:
        """The mean time to failure."""
        return self.distribution.mean()

    @property
    def b10(self) -> float:
        """The age by which 10% have failed."""
        return self.distribution.quantile(0.1)

    @property
    def aicc(self) -> float:
        """2kn / (n - k - 1) - 2 ln L for k parameters and n units; infinite if n <= k + 1."""
        fitted = len(self.parameters) - (self.known_shape is not None)
        return aicc(self.log_likelihood, fitted, informative(self.lifetimes).units)

    def to_frame(self) -> pd.DataFrame:
        estimates = self.parameters | {"MTTF": self.mttf, "B10": self.b10}
        frame = pd.DataFrame({"quantity": list(estimates), "estimate": list(estimates.values())})
        if self.standard_errors:
            frame["standard error"] = frame["quantity"].map(self.standard_errors)
        return frame

    def caption(self) -> str:
        index = "" if self.index_of_fit is None else f", index of fit {self.index_of_fit:.4f}"
        known = f" of known shape {self.known_shape:g}" if self.known_shape else ""
        name = self.distribution.name
        return f"{FLEXIBLE.get(name, name.capitalize())}{known} by {METHODS[self.method]}{index}"


def aicc(log_likelihood: float, k: int, n: int) -> float:
    """Akaike's criterion, corrected for small samples, for k parameters and n units."""
    return 2 * k * n / (n - k - 1) - 2 * log_likelihood if n > k + 1 else math.inf


def fit(
    lifetimes: Lifetimes | ArrayLike,
    distribution: str = "weibull",
    method: str = "mle",
    *,
    shape: float | None = None,
) -> Fit:
    """Fit a distribution to life data.

    Maximum likelihood takes the product of f(time) over failures, R(time) over suspensions and
    R(lower) - R(upper) over failures found at inspections, each divided by R(entry) for a unit that
    entered late. See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, or a plain list of failure times.
    distribution : str
        "weibull", "exponential", "lognormal", "normal" or "gamma"; "weibull3" for a Weibull with a
        location; "mixture" or "competing" for two Weibulls. The likelihood of the last three has no
        upper bound, so their estimate is its highest proper local maximum.
    method : {"mle", "rrx", "rry"}
        Maximum likelihood, or rank regression on X or on Y. Rank regression is for the first four
        distributions, without late entries or inspections.
    shape : float, optional
        A known Weibull shape, with which one failure is enough. See also ``weibayes``.

    Returns
    -------
    Fit
        The estimate. ``NoAnswerError`` is raised, with the reason, where there is none.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, fit
    >>> data = Lifetimes([1, 2, 3, 4, 5, 6], event=[1, 1, 1, 1, 1, 0], count=[1, 1, 1, 1, 1, 100])
    >>> fit(data).distribution
    Weibull(shape=1.21554, scale=71.8322)
    >>> fit(data, shape=2).distribution
    Weibull(shape=2, scale=27.037)
    """
    given = as_lifetimes(lifetimes)
    check_choice(distribution, method, shape)
    try:
        with np.errstate(all="ignore"):
            return _fit(given, distribution, method, shape)
    except InputError as error:
        raise NoAnswerError(f"no finite estimate: the fitted {error}") from None


def _fit(given: Lifetimes, name: str, method: str, shape: float | None) -> Fit:
    data = informative(given)
    if name in FLEXIBLE:
        found = find_flexible_peak(data, name)
        height, errors = found.surface.height, found.standard_errors()
        return Fit(found.life, method, given, height, errors, warnings=found.warnings)
    if shape is not None:
        scale, error = best_scale(data, float(shape))
        weibull = Weibull(shape, scale)
        height = float(WeightedAges.of(data).log_likelihood(weibull))
        return Fit(weibull, method, given, height, {"scale": error}, known_shape=weibull.shape)
    if method == "mle":
        peak = find_maximum(data, name)
        return Fit(peak.life, method, given, peak.log_likelihood, peak.standard_errors())
    life, index = regress(data, family_for(data, name), method)
    height = float(WeightedAges.of(data).log_likelihood(life))
    return Fit(life, method, given, height, index_of_fit=index)


def check_choice(distribution: str, method: str, shape: float | None = None) -> None:
    """Refuse an unknown distribution or method, or choices that do not go together."""
    checks.one_of("distribution", distribution, [*DISTRIBUTIONS, *FLEXIBLE])
    if checks.one_of("method", method, METHODS) != "mle" and distribution not in STRAIGHT:
        raise InputError(f"method must be mle for the {distribution}, which plots as no line")
    if shape is not None:
        known_shape("shape", shape)
        if (distribution, method) != ("weibull", "mle"):
            raise InputError("a known shape goes only with the distribution weibull and method mle")


def check_fit(fitted: Fit) -> Fit:
    """``fitted``, if it is a ``Fit``."""
    if not isinstance(fitted, Fit):
        raise InputError(f"fitted must be the result of fit(), not a {type(fitted).__name__}")
    return fitted


def find_maximum(data: Lifetimes, distribution: str) -> Maximum:
    """The peak of the named distribution's likelihood."""
    family = family_for(data, distribution)
    if distribution == "weibull" and not data.interval_censored:
        return maximise_weibull(data, family)
    return maximise(Likelihood(WeightedAges.of(data), family))
