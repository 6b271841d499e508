"""What all replacement policies share: one model for an asset or a fleet, and its optimum."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, format_value
from maintlab.life import Distribution
from maintlab.policies.replacement.fleet import (
    Indices,
    Values,
    checked_life,
    fleet_shape,
    map_life,
    rising_root,
    scalar_if_one,
)

NEAR_BEST = 0.01
# A smaller saving cannot be told from rounding.
NEGLIGIBLE_SAVING = 1e-9
_PROBES = 1.2 ** np.arange(-6, 20)


@dataclass(frozen=True)
class Replacement(ABC):
    """A policy with one decision, an age or interval. Any number may be an array, for a fleet."""

    life: Distribution
    preventive_cost: Values
    failure_cost: Values
    decision: ClassVar[str] = "interval"
    _tolerance: ClassVar[float] = 1e-12

    def __post_init__(self) -> None:
        checks.check_fields(self, life=checked_life)
        for name, value in self._numbers.items():
            check = checks.non_negative if name == "discount_rate" else checks.positive
            object.__setattr__(self, name, scalar_if_one(check.array(name, value)))
        fleet_shape(self.life, **self._numbers)

    def cost_rate(self, age: ArrayLike) -> Values:
        """The long-run cost per unit of time at this age or interval; infinity is never.

        Parameters
        ----------
        age : float or array
            The age or interval of replacement.

        Returns
        -------
        float or array
        """
        ages = checks.positive_or_infinite.array("age", age)
        shape = fleet_shape(self.life, age=ages, **self._numbers)
        with np.errstate(all="ignore"):
            rates = self._flat(shape)._cost_rate(np.broadcast_to(ages, shape).ravel())
        return scalar_if_one(rates.reshape(shape))

    def optimise(self) -> "ReplacementOptimum":
        """The age or interval with the least cost rate."""
        flat = self._flat(self._shape)
        with np.errstate(all="ignore"):
            ages = flat._best_age()
            rates, never = flat._cost_rate(ages), flat._cost_rate(np.full_like(ages, np.inf))
        # A local minimum can still be dearer than never replacing.
        dearer = rates > never * (1 + self._tolerance)
        ages, rates = np.where(dearer, np.inf, ages), np.minimum(rates, never)
        return ReplacementOptimum(self, *(self._shaped(each) for each in (ages, rates, never)))

    @property
    def _numbers(self) -> dict[str, Values]:
        return {each.name: getattr(self, each.name) for each in fields(self)[1:]}

    @property
    def _shape(self) -> tuple[int, ...]:
        return fleet_shape(self.life, **self._numbers)

    def _shaped(self, values: FloatArray) -> Values:
        return scalar_if_one(values.reshape(self._shape))

    def _map(self, change: Callable[[Values], Values]) -> Self:
        other = copy.copy(self)
        object.__setattr__(other, "life", map_life(self.life, change))
        for name, value in self._numbers.items():
            object.__setattr__(other, name, change(value))
        return other

    def _flat(self, shape: tuple[int, ...]) -> Self:
        """This model with every number as an array of one value an asset."""
        return self._map(lambda value: np.broadcast_to(value, shape).ravel())

    def _take(self, assets: Indices) -> Self:
        if np.array_equal(assets, np.arange(len(self.failure_cost))):
            return self
        return self._map(lambda value: value[assets])

    def _near_best(self, best: FloatArray, level: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The nearest ages on each side of ``best`` at which the cost rate rises to ``level``."""
        median = self.life.quantile(0.5)
        below, above = np.zeros_like(best), np.full_like(best, np.inf)
        rises = self._cost_rate(above) > level
        # Where never is near the best too, a hump in the cost rate may still lie in between.
        unsure = np.flatnonzero(~rises & (level > 0))
        part = self._take(unsure)
        for multiple in _PROBES if len(unsure) else ():
            assets = unsure[part._cost_rate(multiple * median[unsure]) > level[unsure]]
            ages = multiple * median[assets]
            earlier = ages < best[assets]
            below[assets[earlier]] = ages[earlier]
            above[assets] = np.minimum(above[assets], np.where(earlier, np.inf, ages))
        start = np.maximum(np.minimum(best / 1.1, median), below)
        first = self._crossing(level, level > 0, -1, start, below, best)
        start = np.minimum(best * 1.1, above)
        return first, self._crossing(level, rises | np.isfinite(above), 1, start, best, above)

    def _crossing(
        self, level: FloatArray, wanted: NDArray[np.bool_], sign: int, *bracket: FloatArray
    ) -> FloatArray:
        """Where the cost rate rises (1) or falls (-1) through ``level``; infinity if not wanted."""
        chosen, step = np.flatnonzero(wanted), 1e-5

        def excess(ages: FloatArray, assets: Indices) -> tuple[FloatArray, FloatArray]:
            model, target = self._take(chosen[assets]), level[chosen[assets]]
            here = np.log(model._cost_rate(ages) / target)
            there = np.log(model._cost_rate(ages * np.exp(step)) / target)
            return sign * here, sign * (there - here) / step

        start, low, high = (each[chosen] for each in bracket)
        ages = np.full_like(level, np.inf)
        ages[chosen] = rising_root(excess, start, low, high, 100 * self._tolerance)
        return ages

    @abstractmethod
    def _cost_rate(self, ages: FloatArray) -> FloatArray:
        """The cost rates of a flat model."""

    @abstractmethod
    def _best_age(self) -> FloatArray:
        """For a flat model, the best local minimum of each cost rate, or infinity."""


@dataclass(frozen=True, repr=False)
class ReplacementOptimum(Result):
    """The result of a replacement policy's ``optimise``: the global optimum of each asset.

    Parameters
    ----------
    policy : AgeReplacement, BlockReplacement or MinimalRepair
        The model that was optimised.
    age : float or array
        The best age or interval; infinity for never.
    cost_rate : float or array
        The long-run cost per unit of time there.
    run_to_failure : float or array
        The cost rate with no planned replacement.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import AgeReplacement
    >>> best = AgeReplacement(Weibull([2.5, 0.8], 1000), 1, 5).optimise()
    >>> best.age.round(2).tolist(), best.pays.tolist()
    ([493.05, inf], [True, False])
    """

    policy: Replacement = field(compare=False)
    age: Values
    cost_rate: Values
    run_to_failure: Values

    @property
    def saving(self) -> Values:
        """The fraction of the cost of running to failure that is saved."""
        with np.errstate(all="ignore"):
            saved = 1 - np.divide(self.cost_rate, self.run_to_failure)
        return scalar_if_one(np.where(np.isfinite(self.age), saved, 0.0))

    @property
    def pays(self) -> Values:
        """Whether replacing preventively saves anything measurable."""
        return self.saving > NEGLIGIBLE_SAVING

    @cached_property
    def near_best(self) -> tuple[Values, Values]:
        """The ages around the best between which the cost rate is within 1% of the least.

        The upper one is infinite where every later age, and never, is within 1% too.
        """
        policy, level = self.policy, (1 + NEAR_BEST) * np.ravel(self.cost_rate)
        with np.errstate(all="ignore"):
            first, last = policy._flat(policy._shape)._near_best(np.ravel(self.age), level)
        return policy._shaped(first), policy._shaped(last)

    def to_frame(self) -> pd.DataFrame:
        return near_best_frame(self, "cost_rate")

    def caption(self) -> str:
        decision = self.policy.decision
        if np.ndim(self.age):
            return f"Replacing pays for {np.sum(self.pays):,} of {self.age.size:,} assets."
        if self.cost_rate == 0:
            return (
                "Never replace preventively: this hazard falls towards 0 in old age, and so does "
                "the cost of repairing for ever. Check that your data support such a tail."
            )
        if np.isinf(self.age):
            return "Never replace preventively: run to failure."
        if not self.pays:
            return f"Run to failure: even the best {decision} saves nothing measurable."
        when = "at age" if decision == "age" else "at intervals of"
        slight = ", though that saves under 1%" if self.saving < NEAR_BEST else ""
        return f"Replace {when} {format_value(self.age)}{slight}."


def near_best_frame(optimum: Any, measure: str) -> pd.DataFrame:
    """An optimum with one row an asset."""
    columns = {
        name: getattr(optimum, name) for name in ("age", measure, "run_to_failure", "saving")
    }
    columns["near_best_from"], columns["near_best_to"] = optimum.near_best
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})
