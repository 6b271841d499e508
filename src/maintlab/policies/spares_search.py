"""The search over the number of units and the replacement age of a 1-out-of-n system.

A design is judged by the pessimistic end of what is known about its downtime: the approximation
where it applies, which is an upper bound, or else the upper confidence limit of a simulation. So
an error in either can make the search miss a design, but never makes a bad one look good.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.display import Result
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_UNITS
from maintlab.life import Distribution
from maintlab.policies.age import AgeReplacement
from maintlab.policies.spares import SparesSystem
from maintlab.policies.spares_results import (
    SparesCosts,
    SparesPerformance,
    SparesSimulation,
    checked_costs,
)
from maintlab.policies.spares_simulation import FEWEST_OUTAGES

METHODS = ("auto", "approximation")
_FAILED_BY_GRID_AGES = (1e-4, 1e-3, 0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99)
_SIMULATED_RUNS = (20_000, 200_000, 2_000_000)
_CLOSE_ENOUGH = 0.005
_PATIENCE = 3
_GOLDEN = (3 - math.sqrt(5)) / 2


class _Design(NamedTuple):
    """Designs rank by how far they miss the required availability, and then by score."""

    shortfall: float
    score: float
    system: SparesSystem
    running_cost: float
    unavailability: float
    basis: str

    @property
    def rank(self) -> tuple[float, float]:
        # Differences in the last digits are noise, and must not beat "never replace".
        return float(f"{self.shortfall:.6e}"), float(f"{self.score:.9e}")


@dataclass(frozen=True, repr=False)
class SparesOptimum(Result):
    """The best ``system``; its ``age`` is infinite for never. ``by_units`` has the best age for
    each number of units tried. ``basis`` says whether the approximation or a simulation gave the
    cost rate and the availability, which err on the safe side."""

    system: SparesSystem
    cost_rate: float
    availability: float
    basis: str
    by_units: pd.DataFrame = field(compare=False)

    @property
    def units(self) -> int:
        return self.system.units

    @property
    def age(self) -> float:
        return self.system.age

    def to_frame(self) -> pd.DataFrame:
        frame = self.by_units.copy()
        frame["age"] = frame["age"].astype(object).where(np.isfinite(frame["age"]), "never")
        return frame if frame["cost_rate"].any() else frame.drop(columns="cost_rate")

    def caption(self) -> str:
        when = f"at age {self.age:,.6g}" if math.isfinite(self.age) else "only on failure"
        return f"Best: {self.units} unit{'s' * (self.units > 1)} in all, replaced {when}."


def optimise_spares(
    life: Distribution,
    repair_time: float,
    costs: SparesCosts | None = None,
    *,
    min_availability: float | None = None,
    units: int | Iterable[int] | None = None,
    ages: ArrayLike | None = None,
    preventive_repair_time: float | None = None,
    crews: int | None = None,
    no_spare: str = "stop",
    method: str = "auto",
    seed: int = 0,
    progress: Callable[[int], object] | None = None,
) -> SparesOptimum:
    """The number of units and the age with the least cost rate, at ``min_availability`` or more.

    With a required availability and no holding cost it is the fewest units that will do, at their
    cheapest age or, with no costs at all, their most available one. ``units`` and ``ages`` confine
    the search to those values. ``method="approximation"`` never simulates. ``progress`` is told of
    each design judged.
    """
    template = SparesSystem(life, 1, math.inf, repair_time, preventive_repair_time, crews, no_spare)
    costs = SparesCosts() if costs is None else checked_costs(costs)
    allowed = 1.0
    if min_availability is not None:
        allowed -= checks.open_probability("min_availability", min_availability)
    elif not costs.downtime_cost:
        raise InputError("give a downtime_cost or a min_availability: else outages cost nothing")
    elif not costs.holding_cost and units is None:
        raise InputError("give a holding_cost, a min_availability or units: nothing limits units")
    simulates = checks.one_of("method", method, METHODS) == "auto"
    search = _Search(costs, allowed, simulates, checks.whole("seed", seed, low=0), progress)
    grid = None if ages is None else checks.positive_or_infinite.array("ages", ages).ravel()
    counts = range(1, MAX_UNITS + 1) if units is None else _counts(units)
    if grid is not None and not grid.size:
        raise InputError("ages must hold at least one age")

    _refuse_if_crews_are_too_few(template, 1 - allowed)
    fewest_will_do = min_availability is not None and not costs.holding_cost
    floor = _least_running_cost(life, costs)
    designs: list[_Design] = []
    for count in counts:
        designs.append(search.best_age(replace(template, units=count), grid))
        best = min(designs, key=lambda design: design.rank)
        if fewest_will_do and not best.shortfall:
            break
        beyond = count - best.system.units
        spent = beyond and best.rank <= (0, floor + costs.holding_cost * (count + 1))
        if units is None and (spent or beyond >= max(_PATIENCE, count // 4)):
            break
    search.refuse_if_unsound(best, min_availability)
    by_units = pd.DataFrame(map(search.describe, designs))
    if min_availability is None:
        del by_units["sufficient"]
    chosen = search.describe(best)
    return SparesOptimum(
        best.system, chosen["cost_rate"], chosen["availability"], best.basis, by_units
    )


def _refuse_if_crews_are_too_few(system: SparesSystem, min_availability: float) -> None:
    """Each unit of time up brings some repair work, and the crews cannot do more than full time."""
    if system.crews is None:
        return
    preventive = system.preventive_repair_time or system.repair_time
    work = AgeReplacement(system.life, preventive, system.repair_time).optimise().cost_rate
    if system.crews / work < min_availability:
        raise NoAnswerError(
            f"the crews cannot keep up: with {system.crews}, no number of units gives an "
            f"availability above {system.crews / work:.6g}"
        )


def _least_running_cost(life: Distribution, costs: SparesCosts) -> float:
    """No number of spares makes running cheaper than the best age replacement."""
    if not (costs.preventive_cost and costs.failure_cost):
        return costs.running_cost
    best = AgeReplacement(life, costs.preventive_cost, costs.failure_cost).optimise()
    return best.cost_rate + costs.running_cost


def _counts(units: int | Iterable[int]) -> list[int]:
    given = units if isinstance(units, Iterable) else [units]
    counts = sorted({checks.whole("units", count, high=MAX_UNITS) for count in given})
    if not counts:
        raise InputError("units must hold at least one number")
    return counts


@dataclass
class _Search:
    costs: SparesCosts
    allowed: float
    simulates: bool
    seed: int
    progress: Callable[[int], object] | None
    to_beat: tuple[float, float] = (math.inf, math.inf)

    def best_age(self, system: SparesSystem, given: checks.FloatArray | None) -> _Design:
        """The best age on a grid, refined by golden section unless the ages were given."""
        self.to_beat = (math.inf, math.inf)
        ages = sorted({*(_grid(system) if given is None else given)}, reverse=True)
        designs = [self.judge(replace(system, age=age)) for age in ages]
        place = min(range(len(ages)), key=lambda index: designs[index].rank)
        best = designs[place]
        if given is not None or place == 0:
            return best
        high = math.log(ages[place - 1] if place > 1 else 4 * ages[place])
        low = math.log(ages[place + 1] if place + 1 < len(ages) else ages[place] / 1000)
        while high - low > (0.02 if best.basis == "simulation" else 0.001):
            middle = math.log(best.system.age)
            probe = middle + _GOLDEN * max(high - middle, low - middle, key=abs)
            design = self.judge(replace(system, age=math.exp(probe)))
            if design.rank < best.rank:
                best, middle, probe = design, probe, middle
            low, high = (low, probe) if probe > middle else (probe, high)
        return best

    def judge(self, system: SparesSystem) -> _Design:
        """Narrow the bounds on a design's downtime until it is beaten or known well enough."""
        bound, chance, least = None, 1.0, _least_unavailability(system)
        try:
            if not system.obstacles:
                approximation = system.approximate()
                chance = approximation.outage_chance
                bound = self._design(system, approximation, approximation.unavailability)
        except NoAnswerError:
            if not self.simulates:
                raise
        if bound is None and not self.simulates:
            raise InputError(
                f"the approximation does not apply, since {system.obstacles[0]}; use method auto"
            )
        design = bound
        for runs in _SIMULATED_RUNS if self.simulates else ():
            if design and (system.units == 1 or self._is_settled(design, least)):
                break
            if chance * runs < 2 * FEWEST_OUTAGES:
                continue
            result = system.simulate(self.seed, precision=1e-3, max_runs=runs, time_limit=None)
            lost = result.intervals["unavailability"]
            least, most = max(least, lost.low), lost.high
            if bound is None or most < bound.unavailability:
                design = self._design(system, result, most)
            if runs > _SIMULATED_RUNS[0] and result.outages > 10 * FEWEST_OUTAGES:
                break
        assert design is not None
        self.to_beat = min(self.to_beat, design.rank)
        if self.progress:
            self.progress(1)
        return design

    def _is_settled(self, design: _Design, least: float) -> bool:
        hope = self._rank(design.system, design.running_cost, least)
        if hope > self.to_beat or least > self.allowed:
            return True
        return not design.shortfall and design.score - hope[1] <= _CLOSE_ENOUGH * design.score

    def _design(self, system: SparesSystem, result: SparesPerformance, lost: float) -> _Design:
        run = result.failure_chance, result.mean_run
        if system.no_spare == "stop":
            run = system.life.cdf(system.age), system.life.restricted_mean(system.age)
        running = self.costs.while_running(*run)
        basis = "simulation" if isinstance(result, SparesSimulation) else "approximation"
        return _Design(*self._rank(system, running, lost), system, running, lost, basis)

    def _rank(self, system: SparesSystem, running: float, lost: float) -> tuple[float, float]:
        # Time down is priced at no less than time up, so that overstating it never pays.
        extra = max(self.costs.downtime_cost - running, 0) * lost
        holding = self.costs.holding_cost * system.units
        score = running + extra + holding
        if not running + self.costs.downtime_cost:
            score = holding * (1 + lost / MAX_UNITS) or lost
        return max(lost - self.allowed, 0.0), score

    def describe(self, design: _Design) -> dict[str, Any]:
        lost, units = design.unavailability, design.system.units
        varying = design.running_cost * (1 - lost) + self.costs.downtime_cost * lost
        return {
            "units": units,
            "age": design.system.age,
            "cost_rate": varying + self.costs.holding_cost * units,
            "availability": 1 - lost,
            "unavailability": lost,
            "sufficient": not design.shortfall,
            "basis": design.basis,
        }

    def refuse_if_unsound(self, best: _Design, min_availability: float | None) -> None:
        if best.shortfall:
            raise NoAnswerError(
                f"no design was shown to reach an availability of {min_availability}: the most "
                f"is {1 - best.unavailability:.9g}, with {best.system.units} units, "
                f"by {best.basis}"
            )
        if min_availability is None and self.costs.downtime_cost <= best.running_cost:
            raise NoAnswerError(
                f"downtime_cost is below the cost of running, {best.running_cost:.6g} per unit of "
                "time, so standing still would be cheapest; raise it or give a min_availability"
            )


def _least_unavailability(system: SparesSystem) -> float:
    """What is lost even if no unit ever stands by."""
    if system.no_spare == "continue":
        return 0.0
    run, failed = system.life.restricted_mean(system.age), system.life.cdf(system.age)
    corrective, preventive = system.repair_times
    cycle = run + failed * corrective + (1 - failed) * preventive
    return max(1 - system.units * run / cycle, 0.0)


def _grid(system: SparesSystem) -> list[float]:
    """Ages across the life, and just above the one at which the spares outlast a repair."""
    ages = list(system.life.quantile(np.array(_FAILED_BY_GRID_AGES)))
    if system.units > 1:
        repairs = {system.repair_time, system.preventive_repair_time or system.repair_time}
        kinks = [repair / (system.units - 1) * (1 + 1e-6) for repair in repairs]
        ages += [age for age in kinks if age < ages[-1]]
    return [*(age for age in ages if age > 0), math.inf]
