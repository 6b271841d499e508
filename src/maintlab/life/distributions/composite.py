"""Lives made of other lives: a mixed population, and failure modes that compete."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError
from maintlab.life.distributions.from_scipy import as_distribution
from maintlab.life.distributions.integration import RunningIntegral
from maintlab.life.distributions.standard import Distribution, Values, Weibull

_BISECTIONS = 64
# Survival is integrated between the ages at which some mode's cumulative hazard has these values.
_PANEL_HAZARDS = np.exp(
    [-30, -24, -19, -15, -12, -9, -7, -5, -3.5, -2, -1, 0, 0.8, 1.5, 2.2, 3, 3.58]
)


def _age_at(
    cumulative_hazard: Callable[[FloatArray], FloatArray], p: FloatArray, low: Values, high: Values
) -> FloatArray:
    """The age between ``low`` and ``high`` by which the fraction ``p`` has failed."""
    wanted, limits = -np.log1p(-p), np.finfo(float)
    below, above = (np.log(np.clip(end, limits.tiny, limits.max)) for end in (low, high))
    for _ in range(_BISECTIONS):
        middle = (below + above) / 2
        early = cumulative_hazard(np.exp(middle)) < wanted
        below, above = np.where(early, middle, below), np.where(early, above, middle)
    return np.where(p == 0, np.maximum(low, 0), np.where(p == 1, high, np.exp(above)))


class _Population(Distribution):
    """The life of a unit that is drawn at random from several kinds, each with its share."""

    @property
    @abstractmethod
    def _population(self) -> list[tuple[Values, Weibull]]: ...

    def _mixed(self, of: Callable[[Weibull], Values]) -> Values:
        return sum(share * of(kind) for share, kind in self._population)

    def _log_survivors(self, t: FloatArray) -> list[FloatArray]:
        return [np.log(share) - kind._cumulative_hazard(t) for share, kind in self._population]

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        failed = self._mixed(lambda kind: -np.expm1(-kind._cumulative_hazard(t)))
        late = -reduce(np.logaddexp, self._log_survivors(t))
        return np.where(failed < 0.5, -np.log1p(-failed), late)

    def _hazard(self, t: FloatArray) -> FloatArray:
        hazards, logs = [kind._hazard(t) for _, kind in self._population], self._log_survivors(t)
        left = np.exp(np.broadcast_arrays(*logs) - reduce(np.maximum, logs))
        parts = (np.where(n > 0, n * h, 0) for n, h in zip(left, hazards, strict=True))
        hazard = sum(parts) / left.sum(axis=0)
        # Where every kind's survival is 0, the kind with the lowest hazard is the last to go.
        return np.where(np.isnan(hazard), reduce(np.minimum, hazards), hazard)

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        return self._mixed(lambda kind: kind._restricted_mean(t))

    def _quantile(self, p: FloatArray) -> FloatArray:
        ends = [kind._quantile(p) for _, kind in self._population]
        return _age_at(
            self._cumulative_hazard, p, reduce(np.minimum, ends), reduce(np.maximum, ends)
        )

    def _mean(self) -> Values:
        return self._mixed(lambda kind: kind._mean())

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        lives, place = np.empty(size), random.random(size)
        for share, kind in self._population:
            lives = np.where(place >= 0, kind._sample(size, random), lives)
            place = place - share
        return lives


@dataclass(frozen=True, repr=False)
class WeibullMixture(_Population):
    """A population of two kinds of unit, each with its own Weibull life.

    R(t) = share R1(t) + (1 - share) R2(t). The hazard can rise, fall and rise again, as the weaker
    kind dies out. See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    share : float or array
        The chance that a new unit is of the first kind, above 0 and below 1.
    shape1, scale1 : float or array
        The Weibull of the first kind.
    shape2, scale2 : float or array
        The Weibull of the second kind.

    Examples
    --------
    >>> from maintlab.life.distributions.composite import WeibullMixture
    >>> life = WeibullMixture(0.4, 5, 300, 5, 1500)
    >>> round(life.survival(600), 3), round(life.mean())
    (0.594, 937)
    """

    share: Values
    shape1: Values
    scale1: Values
    shape2: Values
    scale2: Values
    name = "mixture"

    def __post_init__(self) -> None:
        checks.open_probability.array("share", self.share)
        super().__post_init__()

    @cached_property
    def kinds(self) -> tuple[Weibull, Weibull]:
        """The lives of the first and of the second kind of unit."""
        return Weibull(self.shape1, self.scale1), Weibull(self.shape2, self.scale2)

    @property
    def _population(self) -> list[tuple[Values, Weibull]]:
        return list(zip((self.share, 1 - self.share), self.kinds, strict=True))


@dataclass(frozen=True, repr=False)
class ThreeWeibullMixture(_Population):
    """A population of three kinds of unit: R(t) = share1 R1(t) + share2 R2(t) + the rest R3(t).

    Parameters
    ----------
    share1, share2 : float or array
        The chances that a new unit is of the first and of the second kind; together below 1.
    shape1, scale1, shape2, scale2, shape3, scale3 : float or array
        The Weibull of each kind.

    Examples
    --------
    >>> from maintlab.life.distributions.composite import ThreeWeibullMixture
    >>> round(ThreeWeibullMixture(0.5, 0.3, 1, 10, 1, 100, 1, 1000).mean(), 6)
    235.0
    """

    share1: Values
    share2: Values
    shape1: Values
    scale1: Values
    shape2: Values
    scale2: Values
    shape3: Values
    scale3: Values
    name = "mixture of three"

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.open_probability.array("share1 + share2", self.share1 + self.share2)

    @cached_property
    def _population(self) -> list[tuple[Values, Weibull]]:
        return [
            (self.share1, Weibull(self.shape1, self.scale1)),
            (self.share2, Weibull(self.shape2, self.scale2)),
            (1 - (self.share1 + self.share2), Weibull(self.shape3, self.scale3)),
        ]


class _EarliestMode(Distribution):
    """The life of a unit that fails by whichever of its independent ``modes`` comes first."""

    # A tuple of lives, which a subclass gives as a field or as a property.
    modes: Any

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return reduce(np.add, (mode._cumulative_hazard(t) for mode in self.modes))

    def _hazard(self, t: FloatArray) -> FloatArray:
        return reduce(np.add, (mode._hazard(t) for mode in self.modes))

    def _earliest(self, p: FloatArray) -> FloatArray:
        return reduce(np.minimum, (mode._quantile(p) for mode in self.modes))

    def _quantile(self, p: FloatArray) -> FloatArray:
        shared = -np.expm1(np.log1p(-p) / len(self.modes))
        return _age_at(self._cumulative_hazard, p, self._earliest(shared), self._earliest(p))

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        return reduce(np.minimum, (mode._sample(size, random) for mode in self.modes))

    def _mean(self) -> Values:
        return self._served.totals[-1, self._assets]

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        last = self._served.edges[-1, self._assets]
        return self._served.up_to(np.minimum(t, last), self._survival, self._assets)

    @cached_property
    def _assets(self) -> np.ndarray:
        """The number of each asset, in the shape of the fleet."""
        fleet = self._broadcast("parameters", ())
        return np.arange(math.prod(fleet)).reshape(fleet)

    @cached_property
    def _served(self) -> RunningIntegral:
        """The integrals of survival."""
        fractions = np.multiply.outer(-np.expm1(-_PANEL_HAZARDS), np.ones(self._assets.shape))
        ages = np.concatenate([mode._quantile(fractions) for mode in self.modes])
        return RunningIntegral.of(self._survival, np.minimum(ages, self._earliest(fractions[-1])))


@dataclass(frozen=True, repr=False)
class CompetingWeibulls(_EarliestMode):
    """A unit with two independent Weibull failure modes, which fails by the earlier.

    R(t) = R1(t) R2(t), so the hazards add. One shape below 1 and one above make a bathtub curve.
    See Meeker and Escobar, Statistical Methods for Reliability Data, 1998.

    Parameters
    ----------
    shape1, scale1 : float or array
        The Weibull of the first mode.
    shape2, scale2 : float or array
        The Weibull of the second mode.

    Examples
    --------
    >>> from maintlab.life.distributions.composite import CompetingWeibulls
    >>> life = CompetingWeibulls(0.7, 4000, 6, 1000)
    >>> round(life.survival(500), 3), round(life.mean())
    (0.78, 751)
    """

    shape1: Values
    scale1: Values
    shape2: Values
    scale2: Values
    name = "competing"

    @cached_property
    def modes(self) -> tuple[Weibull, Weibull]:
        """The life that each mode would give if it were the only one."""
        return Weibull(self.shape1, self.scale1), Weibull(self.shape2, self.scale2)


@dataclass(frozen=True, repr=False)
class CompetingRisks(_EarliestMode):
    """A unit with any number of independent failure modes, which fails by the earliest.

    R(t) is the product of the modes' survivals. ``parameters`` numbers those of the modes, as in
    ``shape1`` and ``scale2``.

    Parameters
    ----------
    modes : sequence of Distribution or frozen scipy.stats distribution
        The life that each mode would give if it were the only one.

    Examples
    --------
    >>> from maintlab.life import Exponential
    >>> from maintlab.life.distributions.composite import CompetingRisks
    >>> round(CompetingRisks([Exponential(200), Exponential(300), Exponential(600)]).mean(), 6)
    100.0
    """

    modes: tuple[Distribution, ...]
    name = "modes"

    def __post_init__(self) -> None:
        modes = tuple(self.modes) if isinstance(self.modes, list | tuple) else ()
        if not modes:
            raise InputError(f"modes must be a list of distributions, not {self.modes!r:.60}")
        object.__setattr__(self, "modes", tuple(as_distribution("modes", mode) for mode in modes))
        self._broadcast("modes", ())

    def __repr__(self) -> str:
        return f"CompetingRisks({list(self.modes)})"

    @property
    def parameters(self) -> dict[str, Values]:
        """The parameters of every mode, each name followed by the mode's number."""
        return {
            f"{name}{number}": value
            for number, mode in enumerate(self.modes, 1)
            for name, value in mode.parameters.items()
        }
