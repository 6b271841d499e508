"""The five distributions in the coordinates in which they are fitted.

Ages become y = ln t, or t / unit. Each family has a location m and a log-spread s, chosen so that
its mean and every quantile are m + offset(s) on that axis. One search then serves all five.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.life.distributions import special_functions
from maintlab.life.distributions.standard import DISTRIBUTIONS, Distribution, Values
from maintlab.life.fitting.weighted_ages import log_age

# A term of the log-likelihood and its derivatives by m, s, mm, ms and ss.
Terms = tuple[Values, ...]
# The name of a parameter, "mttf", or the fraction failed of a quantile.
Wanted = str | float

# Past a spread of 50 times the range of the data, a likelihood is flat to within rounding.
_WIDEST = 50
_STIRLING_FROM = 100
_DIFFERENCE = 5e-5
_VANISHING = 1e-250


def value_of(life: Distribution, wanted: Wanted) -> Values:
    """A parameter, the mean or a quantile of any life."""
    if isinstance(wanted, float):
        return life.quantile(wanted)
    return life.mean() if wanted == "mttf" else life.parameters[wanted]


@dataclass(frozen=True)
class Quantity:
    """A parameter, mean or quantile as a function of (m, s).

    It is ``value(m + offset(s))``, or ``value(s)`` for one that depends on the spread alone.
    """

    value: Callable[[Values], Values]
    offset: Callable[[float], float] | None = None

    def coordinate(self, m: float, s: float) -> float:
        return s if self.offset is None else m + self.offset(s)

    def offset_derivatives(self, s: float) -> tuple[float, float, float]:
        """The offset and its first two derivatives by s."""
        assert self.offset is not None
        before, here, after = (self.offset(s + k * _DIFFERENCE) for k in (-1, 0, 1))
        return here, *_differences(before, here, after)

    def variance(self, s: float, covariance: FloatArray) -> float:
        """The variance of the coordinate, from the covariance of (m, s)."""
        gradient = np.array([0, 1] if self.offset is None else [1, self.offset_derivatives(s)[1]])
        return float(gradient @ covariance @ gradient)


def _differences(before: Values, here: Values, after: Values) -> tuple[Values, Values]:
    return (after - before) / (2 * _DIFFERENCE), (after - 2 * here + before) / _DIFFERENCE**2


def _no_offset(s: float) -> float:
    return 0.0


@dataclass(frozen=True)
class Family(ABC):
    """One distribution's likelihood terms. ``unit`` scales an axis that is not logarithmic."""

    unit: float = 1.0
    name = ""
    logarithmic = True

    def axis(self, age: FloatArray) -> FloatArray:
        return log_age(age) if self.logarithmic else age / self.unit

    def age(self, coordinate: Values) -> Values:
        """The age that a location stands for."""
        return np.exp(coordinate)

    def spread_bounds(self, width: float) -> tuple[float, float]:
        """The range of s to search, for data that span ``width`` on the axis."""
        return math.log(width) - 50, math.log(_WIDEST * width)

    def guess(self, centre: float, spread: float) -> tuple[float, float]:
        """Roughly the (m, s) of lives with this centre and spread on the axis."""
        return centre, np.log(spread)

    def distribution(self, m: float, s: float) -> Distribution:
        values = [each.value(each.coordinate(m, s)) for each in self.parameters().values()]
        return DISTRIBUTIONS[self.name](*values)

    def quantity(self, wanted: Wanted) -> Quantity:
        if isinstance(wanted, float):
            return self.quantile(wanted)
        return self.mean() if wanted == "mttf" else self.parameters()[wanted]

    def mean(self) -> Quantity:
        return Quantity(self.age, _no_offset)

    def quantile(self, fraction: float) -> Quantity:
        standard = float(self.standard_quantile(fraction))
        return Quantity(self.age, lambda s: math.exp(s) * standard)

    def standard_quantile(self, fraction: Values) -> Values:
        """A quantile on the axis at m = s = 0. The gamma has none, since s changes its form."""
        raise NotImplementedError

    def interval_terms(self, ends: FloatArray, m: float, s: float) -> FloatArray:
        """The terms of ln(R(lower) - R(upper)), for the lower and upper ``ends`` in two rows."""
        both = np.array(self.survivor_terms(ends, m, s))
        terms, drop = both[:, 0], both[:, 1] - both[:, 0]
        odds = 1 / np.expm1(-drop[0])
        scaled = np.where(odds > 0, odds * drop, 0.0)
        products = scaled[[1, 1, 2]] * (scaled + np.where(odds > 0, drop, 0.0))[[1, 2, 2]]
        terms[0] += np.log(-np.expm1(drop[0]))
        terms[1:] -= scaled[1:]
        terms[3:] -= products
        if (early := np.abs(drop[0]) < _VANISHING).any():
            # So far in the left tail the density rises exponentially, and is integrated as such.
            lower, upper = ends[:, early]
            tail = np.array(self.failure_terms(upper, m, s))
            tail[0] += np.log(np.expm1(tail[1] * (upper - lower)) / tail[1])
            terms[:, early] = tail
        return terms

    @abstractmethod
    def parameters(self) -> dict[str, Quantity]: ...
    @abstractmethod
    def failure_terms(self, y: FloatArray, m: Values, s: Values) -> Terms: ...
    @abstractmethod
    def survivor_terms(self, y: FloatArray, m: Values, s: Values) -> Terms: ...
    @abstractmethod
    def log_survival(self, y: FloatArray, m: Values, s: Values) -> FloatArray: ...


def _location_scale_terms(
    z: FloatArray, s: Values, value: Values, slope: Values, curvature: Values, density: bool
) -> Terms:
    """The chain rule for a function of z = (y - m) / e^s. A density has the factor e^-s too."""
    rate, mixed = np.exp(-s), slope + z * curvature
    value, by_s = (value - s, -z * slope - 1) if density else (value, -z * slope)
    return value, -slope * rate, by_s, curvature * rate**2, mixed * rate, z * mixed


class WeibullFamily(Family):
    """m = ln scale, s = -ln shape."""

    name = "weibull"

    def parameters(self) -> dict[str, Quantity]:
        return {"shape": Quantity(lambda s: np.exp(-s)), "scale": Quantity(self.age, _no_offset)}

    def mean(self) -> Quantity:
        return Quantity(self.age, lambda s: math.lgamma(1 + math.exp(s)))

    def standard_quantile(self, fraction: Values) -> Values:
        return np.log(-np.log1p(-fraction))

    def failure_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        z = (y - m) * np.exp(-s)
        hazard = np.exp(z)
        return _location_scale_terms(z, s, z - hazard, 1 - hazard, -hazard, density=True)

    def survivor_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        z = (y - m) * np.exp(-s)
        value = -np.exp(z)
        return _location_scale_terms(z, s, value, value, value, density=False)

    def log_survival(self, y: FloatArray, m: Values, s: Values) -> FloatArray:
        return -np.exp((y - m) * np.exp(-s))


class ExponentialFamily(Family):
    """m = ln(scale / unit). There is no spread: a term -s^2 / 2 holds s at 0."""

    name = "exponential"
    logarithmic = False

    def age(self, coordinate: Values) -> Values:
        return self.unit * np.exp(coordinate)

    def parameters(self) -> dict[str, Quantity]:
        return {"scale": self.mean()}

    def spread_bounds(self, width: float) -> tuple[float, float]:
        return -1.0, 1.0

    def guess(self, centre: float, spread: float) -> tuple[float, float]:
        return np.log(centre), 0.0

    def quantile(self, fraction: float) -> Quantity:
        return Quantity(self.age, lambda s: math.log(self.standard_quantile(fraction)))

    def standard_quantile(self, fraction: Values) -> Values:
        return -np.log1p(-fraction)

    def failure_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        value, zero = self.log_survival(y, m, s), np.zeros_like(y)
        return value - m - s**2 / 2, -value - 1, zero - s, value, zero, zero - 1

    def survivor_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        value, zero = self.log_survival(y, m, s), np.zeros_like(y)
        return value, -value, zero, value, zero, zero

    def interval_terms(self, ends: FloatArray, m: float, s: float) -> FloatArray:
        held = np.array([[-(s**2) / 2], [0], [-s], [0], [0], [-1]])
        return super().interval_terms(ends, m, s) + held

    def log_survival(self, y: FloatArray, m: Values, s: Values) -> FloatArray:
        return -y * np.exp(-m)


class _GaussianFamily(Family):
    def standard_quantile(self, fraction: Values) -> Values:
        return special.ndtri(fraction)

    def failure_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        z = (y - m) * np.exp(-s)
        value = -(z * z + math.log(2 * math.pi)) / 2
        return _location_scale_terms(z, s, value, -z, np.full_like(z, -1), density=True)

    def survivor_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        z = (y - m) * np.exp(-s)
        value, hazard = special.log_ndtr(-z), special_functions.normal_hazard(z)
        return _location_scale_terms(z, s, value, -hazard, hazard * (z - hazard), density=False)

    def log_survival(self, y: FloatArray, m: Values, s: Values) -> FloatArray:
        return special.log_ndtr((m - y) * np.exp(-s))


class LognormalFamily(_GaussianFamily):
    """m = mu, s = ln sigma."""

    name = "lognormal"

    def parameters(self) -> dict[str, Quantity]:
        return {"mu": Quantity(lambda m: m, _no_offset), "sigma": Quantity(np.exp)}

    def mean(self) -> Quantity:
        return Quantity(self.age, lambda s: math.exp(2 * s) / 2)


class NormalFamily(_GaussianFamily):
    """m = mu / unit, s = ln(sigma / unit)."""

    name = "normal"
    logarithmic = False

    def age(self, coordinate: Values) -> Values:
        return self.unit * coordinate

    def parameters(self) -> dict[str, Quantity]:
        return {"mu": self.mean(), "sigma": Quantity(lambda s: self.unit * np.exp(s))}


class GammaFamily(Family):
    """m = ln mean, s = ln(coefficient of variation) = -ln(shape) / 2."""

    name = "gamma"

    def parameters(self) -> dict[str, Quantity]:
        return {
            "shape": Quantity(lambda s: np.exp(-2 * s)),
            "scale": Quantity(self.age, lambda s: 2 * s),
        }

    def spread_bounds(self, width: float) -> tuple[float, float]:
        # Shapes from 1e8 down to 1e-4, between which the incomplete gamma function is accurate.
        return math.log(1e-4), math.log(1e2)

    def quantile(self, fraction: float) -> Quantity:
        def offset(s: float) -> float:
            shape = math.exp(-2 * s)
            x = special.gammaincinv(shape, fraction)
            if x > special_functions.UNDERFLOW:
                return math.log(x) + 2 * s
            return (math.log(fraction) + math.lgamma(shape + 1)) / shape + 2 * s

        return Quantity(self.age, offset)

    def failure_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        shape, excess = np.exp(-2 * s), np.expm1(y - m)
        kernel, by_m = shape * (y - m - excess), shape * excess
        constant, slope, curvature = _gamma_constant(s)
        by_s, by_ss = slope - 2 * kernel, curvature + 4 * kernel
        return kernel + constant, by_m, by_s, -by_m - shape, -2 * by_m, by_ss

    def survivor_terms(self, y: FloatArray, m: Values, s: Values) -> Terms:
        # scipy has no derivative of the incomplete gamma function by its shape. We take finite
        # differences of ln H, which is nearly linear in s even where H is tiny.
        values = [self.log_survival(y, m, s + k * _DIFFERENCE) for k in (-1, 0, 1)]
        value, safe = values[1], np.minimum(values, -special_functions.UNDERFLOW)
        slope, curvature = _differences(*np.log(safe / safe[1]))
        by_s, by_ss = value * slope, value * (curvature + slope**2)
        density, density_by_m, density_by_s, *_ = self.failure_terms(y, m, s)
        by_m = np.exp(density - value)
        return value, by_m, by_s, by_m * (density_by_m - by_m), by_m * (density_by_s - by_s), by_ss

    def log_survival(self, y: FloatArray, m: Values, s: Values) -> FloatArray:
        shape, log_x = np.exp(-2 * s), y - m - 2 * s
        value = special_functions.gamma_log_survival(shape, shape * np.exp(y - m))
        tiny = log_x < math.log(special_functions.UNDERFLOW)
        if tiny.any():
            return np.where(
                tiny, np.log1p(-np.exp(shape * log_x - special.gammaln(shape + 1))), value
            )
        return value


def _gamma_constant(s: Values) -> Terms:
    """a ln a - a - ln Gamma(a) at a = e^(-2s), and its two derivatives by s."""
    # In a batch, s repeats in long runs, so the slow special functions are called once a run.
    if np.ndim(s) and s.size:
        starts = np.flatnonzero(np.diff(s, prepend=np.nan))
        runs = np.diff(starts, append=s.size)
        return tuple(np.repeat(term, runs) for term in _stirling_or_exact(s[starts]))
    return _stirling_or_exact(s)


def _stirling_or_exact(s: Values) -> Terms:
    a = np.exp(-2 * s)
    slope = -2 * a * (-2 * s - special.digamma(a))
    exact = (
        a * (-2 * s - 1) - special.gammaln(a),
        slope,
        -2 * slope + 4 * a * (1 - a * special.zeta(2, a)),
    )
    series = (
        -s - math.log(2 * math.pi) / 2 - 1 / (12 * a) + 1 / (360 * a**3),
        -1 - 1 / (6 * a) + 1 / (60 * a**3),
        -1 / (3 * a) + 1 / (10 * a**3),
    )
    return tuple(np.where(a < _STIRLING_FROM, exact, series))


FAMILIES: dict[str, Callable[[float], Family]] = {
    family.name: family
    for family in (WeibullFamily, ExponentialFamily, LognormalFamily, NormalFamily, GammaFamily)
}
