"""The base class of all lives and the five standard families, accurate in both tails."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError
from maintlab.core.limits import MAX_DRAWS
from maintlab.life.distributions import special_functions

# A float or an array of floats. Which it is depends on the arguments, so it is typed as Any.
Values = Any

_age = checks.Range("an age of 0 or more", low=0, includes_low=True, includes_high=True)
_NOT_POSITIVE = {"mu": checks.finite, "location": checks.non_negative}


@dataclass(frozen=True, repr=False)
class Distribution(ABC):
    """The distribution of a lifetime T: the base class of every life.

    Parameters are numbers, or arrays that broadcast against each other and the ages, which makes a
    fleet. Every method returns a float where all its inputs are numbers, and an array otherwise.

    Examples
    --------
    >>> from maintlab.life import Distribution, Weibull
    >>> fleet = Weibull([1, 2], 100)
    >>> isinstance(fleet, Distribution), fleet.survival(50).round(3).tolist()
    (True, [0.607, 0.779])
    """

    name: ClassVar[str]

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            values = _NOT_POSITIVE.get(name, checks.positive).array(name, value)
            object.__setattr__(self, name, values if values.ndim else float(values))
        self._broadcast(" and ".join(self.parameters), ())

    def __repr__(self) -> str:
        shown = (
            f"{name}={value:.6g}" if np.ndim(value) == 0 else f"{name}=<{value.size} values>"
            for name, value in self.parameters.items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    @property
    def parameters(self) -> dict[str, Values]:
        """The parameters by name."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def survival(self, age: ArrayLike) -> Values:
        """R(t) = P(T > t).

        Parameters
        ----------
        age : float or array_like
            0 or more.

        Returns
        -------
        float or ndarray
            The chance of outliving each age.
        """
        return self._at(age, self._survival)

    def cdf(self, age: ArrayLike) -> Values:
        """F(t) = P(T <= t).

        Parameters
        ----------
        age : float or array_like
            0 or more.

        Returns
        -------
        float or ndarray
            The chance of failing by each age.
        """
        return self._at(age, lambda t: -np.expm1(-self._cumulative_hazard(t)))

    def pdf(self, age: ArrayLike) -> Values:
        """The density f(t).

        Parameters
        ----------
        age : float or array_like
            0 or more.

        Returns
        -------
        float or ndarray
            The density at each age.
        """

        def density(t: FloatArray) -> FloatArray:
            survival = self._survival(t)
            return np.where(survival > 0, self._hazard(t) * survival, 0.0)

        return self._at(age, density)

    def hazard(self, age: ArrayLike) -> Values:
        """h(t) = f(t) / R(t), and its limit at an infinite age.

        Parameters
        ----------
        age : float or array_like
            0 or more.

        Returns
        -------
        float or ndarray
            The failure rate at each age.
        """
        return self._at(age, self._hazard)

    def cumulative_hazard(self, age: ArrayLike) -> Values:
        """H(t) = -ln R(t), finite even where R(t) underflows.

        Parameters
        ----------
        age : float or array_like
            0 or more.

        Returns
        -------
        float or ndarray
            The integral of the hazard up to each age.
        """
        return self._at(age, self._cumulative_hazard)

    def restricted_mean(self, age: ArrayLike) -> Values:
        """The integral of R over [0, t]: the mean run of a unit that is replaced at age t.

        Parameters
        ----------
        age : float or array_like
            0 or more.

        Returns
        -------
        float or ndarray
            The mean of the smaller of T and each age.
        """
        return self._at(age, self._restricted_mean)

    def quantile(self, probability: ArrayLike) -> Values:
        """The age by which this fraction has failed.

        Parameters
        ----------
        probability : float or array_like
            From 0 to 1.

        Returns
        -------
        float or ndarray
            The age for each fraction.
        """
        fractions = checks.probability.array("probability", probability)
        self._broadcast("probability", fractions.shape)
        return _evaluate(self._quantile, fractions)

    def mean(self) -> Values:
        """E[T], the mean time to failure."""
        return _evaluate(self._mean)

    def sample(self, size: int | tuple[int, ...], seed: int | np.random.Generator) -> FloatArray:
        """Random lifetimes.

        Parameters
        ----------
        size : int or tuple of int
            The shape of the result.
        seed : int or numpy.random.Generator
            A seed, or a generator already in use.

        Returns
        -------
        ndarray
            The lifetimes.
        """
        sizes = tuple(
            checks.whole("size", n) for n in (size if isinstance(size, tuple) else [size])
        )
        sizes = self._broadcast("size", sizes)
        checks.whole("size", np.prod(sizes, dtype=object), high=MAX_DRAWS)
        random = seed if isinstance(seed, np.random.Generator) else checks.generator(seed)
        return _evaluate(self._sample, sizes, random)

    def _at(self, age: ArrayLike, function: Callable[[FloatArray], FloatArray]) -> Values:
        ages = _age.array("age", age)
        self._broadcast("age", ages.shape)
        return _evaluate(function, ages)

    def _broadcast(self, name: str, shape: tuple[int, ...]) -> tuple[int, ...]:
        shapes = [getattr(value, "shape", ()) for value in self.parameters.values()]
        try:
            return np.broadcast_shapes(shape, *shapes) if any(shapes) else shape
        except ValueError:
            listed = " and ".join(str(each) for each in (shape, *shapes) if each)
            raise InputError(f"{name} must match the fleet: array shapes {listed} differ") from None

    def _survival(self, t: FloatArray) -> FloatArray:
        return np.exp(-self._cumulative_hazard(t))

    @abstractmethod
    def _cumulative_hazard(self, t: FloatArray) -> FloatArray: ...
    @abstractmethod
    def _hazard(self, t: FloatArray) -> FloatArray: ...
    @abstractmethod
    def _restricted_mean(self, t: FloatArray) -> FloatArray: ...
    @abstractmethod
    def _quantile(self, p: FloatArray) -> FloatArray: ...
    @abstractmethod
    def _mean(self) -> Values: ...
    @abstractmethod
    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray: ...


def _evaluate(function: Callable[..., Any], *arguments: Any) -> Values:
    # Overflow and underflow give the right limits here, infinity and zero.
    with np.errstate(all="ignore"):
        values = function(*arguments)
    return values if np.ndim(values) else float(values)


@dataclass(frozen=True, repr=False)
class Weibull(Distribution):
    """The Weibull life, R(t) = exp(-(t / scale) ** shape).

    See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    shape : float or array_like
        Above 0. The hazard falls with age below 1, and rises above 1.
    scale : float or array_like
        The age by which 63.2% have failed.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> round(Weibull(shape=2, scale=100).survival(100), 3)
    0.368
    """

    shape: Values
    scale: Values
    name = "weibull"

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return np.power(t / self.scale, self.shape)

    def _hazard(self, t: FloatArray) -> FloatArray:
        return self.shape / self.scale * np.power(t / self.scale, self.shape - 1)

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        order, hazard = np.broadcast_arrays(1 / self.shape, self._cumulative_hazard(t))
        fraction, mean = special.gammainc(order, hazard), self._mean()
        lost = (np.minimum(fraction, hazard) < special_functions.UNDERFLOW) | (
            np.isinf(mean) & (t < np.inf)
        )
        if not lost.any():
            return mean * fraction
        series = t * np.exp(-hazard) * special.hyp1f1(1, 1 + order, np.where(lost, hazard, 0))
        return np.where(lost, series, mean * fraction)

    def _quantile(self, p: FloatArray) -> FloatArray:
        return self.scale * np.power(-np.log1p(-p), 1 / self.shape)

    def _mean(self) -> Values:
        return self.scale * special.gamma(1 + 1 / self.shape)

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        return self.scale * random.standard_exponential(size) ** (1 / self.shape)


@dataclass(frozen=True, repr=False)
class Exponential(Distribution):
    """The life with a constant hazard of 1 / scale: R(t) = exp(-t / scale).

    See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    scale : float or array_like
        The mean life.

    Examples
    --------
    >>> from maintlab.life import Exponential
    >>> Exponential(scale=200).hazard(50)
    0.005
    """

    scale: Values
    name = "exponential"

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return t / self.scale

    def _hazard(self, t: FloatArray) -> FloatArray:
        return np.ones_like(t) / self.scale

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        return -self.scale * np.expm1(-t / self.scale)

    def _quantile(self, p: FloatArray) -> FloatArray:
        return -self.scale * np.log1p(-p)

    def _mean(self) -> Values:
        return self.scale

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        return self.scale * random.standard_exponential(size)


@dataclass(frozen=True, repr=False)
class Lognormal(Distribution):
    """The life whose logarithm is normal: R(t) = 1 - Phi((ln t - mu) / sigma).

    See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    mu : float or array_like
        The mean of ln T, so that the median life is exp(mu).
    sigma : float or array_like
        The standard deviation of ln T.

    Examples
    --------
    >>> from maintlab.life import Lognormal
    >>> round(Lognormal(mu=5, sigma=0.5).quantile(0.5), 1)
    148.4
    """

    mu: Values
    sigma: Values
    name = "lognormal"

    def _score(self, t: FloatArray) -> FloatArray:
        return (np.log(t) - self.mu) / self.sigma

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return -special.log_ndtr(-self._score(t))

    def _hazard(self, t: FloatArray) -> FloatArray:
        hazard = special_functions.normal_hazard(self._score(t)) / (self.sigma * t)
        return np.where((t > 0) & (t < np.inf), hazard, 0.0)

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        z = self._score(t)
        failed = np.exp(self.mu + np.square(self.sigma) / 2 + special.log_ndtr(z - self.sigma))
        return failed + np.where(t < np.inf, t * special.ndtr(-z), 0.0)

    def _quantile(self, p: FloatArray) -> FloatArray:
        return np.exp(self.mu + self.sigma * special.ndtri(p))

    def _mean(self) -> Values:
        return np.exp(self.mu + np.square(self.sigma) / 2)

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        return np.exp(self.mu + self.sigma * random.standard_normal(size))


@dataclass(frozen=True, repr=False)
class Normal(Distribution):
    """The normal life, R(t) = 1 - Phi((t - mu) / sigma).

    It is not cut off at zero: ``cdf(0)`` is above 0, and quantiles and samples can be negative.
    See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    mu : float or array_like
        The mean life.
    sigma : float or array_like
        Its standard deviation.

    Examples
    --------
    >>> from maintlab.life import Normal
    >>> round(Normal(mu=100, sigma=10).cdf(90), 3)
    0.159
    """

    mu: Values
    sigma: Values
    name = "normal"

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return -special.log_ndtr((self.mu - t) / self.sigma)

    def _hazard(self, t: FloatArray) -> FloatArray:
        return special_functions.normal_hazard((t - self.mu) / self.sigma) / self.sigma

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        return self.sigma * special_functions.normal_survival_integral(
            -self.mu / self.sigma, t / self.sigma
        )

    def _quantile(self, p: FloatArray) -> FloatArray:
        return self.mu + self.sigma * special.ndtri(p)

    def _mean(self) -> Values:
        return self.mu + np.zeros_like(self.sigma)

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        return self.mu + self.sigma * random.standard_normal(size)


@dataclass(frozen=True, repr=False)
class Gamma(Distribution):
    """The gamma life, whose density is proportional to t ** (shape - 1) * exp(-t / scale).

    See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    shape : float or array_like
        Above 0. The hazard rises with age above 1.
    scale : float or array_like
        The mean life divided by the shape.

    Examples
    --------
    >>> from maintlab.life import Gamma
    >>> Gamma(shape=3, scale=50).mean()
    150.0
    """

    shape: Values
    scale: Values
    name = "gamma"

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return -special_functions.gamma_log_survival(self.shape, t / self.scale)

    def _hazard(self, t: FloatArray) -> FloatArray:
        return special_functions.gamma_hazard(self.shape, t / self.scale) / self.scale

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        x = t / self.scale
        running = np.where(t < np.inf, t * special.gammaincc(self.shape, x), 0.0)
        return self._mean() * special.gammainc(self.shape + 1, x) + running

    def _quantile(self, p: FloatArray) -> FloatArray:
        return self.scale * special.gammaincinv(self.shape, p)

    def _mean(self) -> Values:
        return self.shape * self.scale

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        return self.scale * random.standard_gamma(self.shape, size)


DISTRIBUTIONS: dict[str, Any] = {
    family.name: family for family in (Weibull, Exponential, Lognormal, Normal, Gamma)
}
