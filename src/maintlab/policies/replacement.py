"""What all replacement policies share: one model for an asset or a fleet, and its optimum."""

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, format_value
from maintlab.life import Distribution
from maintlab.policies.fleet import (
    Indices,
    Values,
    any_life,
    fleet_shape,
    map_life,
    plain,
    rising_root,
)

NEAR_BEST = 0.01
# A smaller saving cannot be told from rounding.
NEGLIGIBLE_SAVING = 1e-9


@dataclass(frozen=True)
class Replacement(ABC):
    """A policy with one decision, an age or interval. Any number may be an array, for a fleet."""

    life: Distribution
    preventive_cost: Values
    failure_cost: Values
    decision: ClassVar[str] = "interval"
    _tolerance: ClassVar[float] = 1e-12

    def __post_init__(self) -> None:
        any_life("life", self.life)
        for name, value in self._numbers.items():
            check = checks.non_negative if name == "discount_rate" else checks.positive
            object.__setattr__(self, name, plain(check.array(name, value)))
        fleet_shape(self.life, **self._numbers)

    def cost_rate(self, age: ArrayLike) -> Values:
        """The long-run cost per unit of time at this age or interval; infinity is never."""
        ages = checks.positive_or_infinite.array("age", age)
        shape = fleet_shape(self.life, age=ages, **self._numbers)
        with np.errstate(all="ignore"):
            rates = self._flat(shape)._cost_rate(np.broadcast_to(ages, shape).ravel())
        return plain(rates.reshape(shape))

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
        return plain(values.reshape(self._shape))

    def _map(self, change: Any) -> Self:
        other = copy.copy(self)
        object.__setattr__(other, "life", map_life(self.life, change))
        for name, value in self._numbers.items():
            object.__setattr__(other, name, change(value))
        return other

    def _flat(self, shape: tuple[int, ...]) -> Self:
        """This model with every number as an array of one value an asset."""
        return self._map(lambda value: np.broadcast_to(value, shape).ravel())

    def _take(self, assets: Indices) -> Self:
        if len(assets) == len(self.failure_cost):
            return self
        return self._map(lambda value: value[assets])

    def _crossing(self, best: FloatArray, level: FloatArray, side: int) -> FloatArray:
        """The age on one side of ``best`` at which the cost rate has risen to ``level``."""

        def excess(ages: FloatArray, assets: Indices) -> tuple[FloatArray, FloatArray]:
            model, step = self._take(assets), 1e-5
            here = np.log(model._cost_rate(ages) / level[assets])
            there = np.log(model._cost_rate(ages * np.exp(step)) / level[assets])
            return side * here, side * (there - here) / step

        start = np.where(np.isfinite(best), best * 1.1**side, self.life.quantile(0.5))
        start = np.minimum(start, self.life.quantile(1 - 1e-6)) if side < 0 else start
        low, high = (0.0, best) if side < 0 else (best, np.inf)
        return rising_root(excess, start, low, high, max(self._tolerance, 1e-10))

    @abstractmethod
    def _cost_rate(self, ages: FloatArray) -> FloatArray:
        """The cost rates of a flat model."""

    @abstractmethod
    def _best_age(self) -> FloatArray:
        """For a flat model, the best local minimum of each cost rate, or infinity."""


@dataclass(frozen=True, repr=False)
class ReplacementOptimum(Result):
    """The best ``age`` or interval (infinity for never), its cost rate, and that of never."""

    policy: Replacement = field(compare=False)
    age: Values
    cost_rate: Values
    run_to_failure: Values

    @property
    def saving(self) -> Values:
        """The fraction of the cost of running to failure that is saved."""
        with np.errstate(all="ignore"):
            saved = 1 - np.divide(self.cost_rate, self.run_to_failure)
        return plain(np.where(np.isfinite(self.age), saved, 0.0))

    @property
    def pays(self) -> Values:
        """Whether replacing preventively saves anything measurable."""
        return self.saving > NEGLIGIBLE_SAVING

    @cached_property
    def near_best(self) -> tuple[Values, Values]:
        """The ages around the best between which the cost rate is within 1% of the least.

        The upper one is infinite where running to failure is within 1% too.
        """
        flat = self.policy._flat(self.policy._shape)
        best, level = np.ravel(self.age), (1 + NEAR_BEST) * np.ravel(self.cost_rate)
        ends = np.full((2, len(best)), np.inf)
        bounded = np.ravel(self.run_to_failure) > level
        for end, side, chosen in zip(ends, (-1, 1), (level > 0, bounded), strict=True):
            assets = np.flatnonzero(chosen)
            end[assets] = flat._take(assets)._crossing(best[assets], level[assets], side)
        return self.policy._shaped(ends[0]), self.policy._shaped(ends[1])

    def to_frame(self) -> pd.DataFrame:
        names = ("age", "cost_rate", "run_to_failure", "saving")
        return near_best_frame({name: getattr(self, name) for name in names}, self.near_best)

    def caption(self) -> str:
        return advice(self.policy.decision, self)


def near_best_frame(columns: dict[str, Values], near_best: tuple[Values, Values]) -> pd.DataFrame:
    """One row an asset."""
    columns = columns | {"near_best_from": near_best[0], "near_best_to": near_best[1]}
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})


def advice(decision: str, optimum: ReplacementOptimum) -> str:
    """The decision in words."""
    if np.ndim(optimum.age):
        return f"Replacing pays for {np.sum(optimum.pays):,} of {optimum.age.size:,} assets."
    if np.isinf(optimum.age):
        return "Never replace preventively: run to failure."
    if not optimum.pays:
        return f"Run to failure: even the best {decision} saves nothing measurable."
    when = "at age" if decision == "age" else "at intervals of"
    return f"Replace {when} {format_value(optimum.age)}."
