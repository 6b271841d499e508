"""The freeze dryer's mathematics: the cost, reliability and fitness of every schedule."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Annotated, Any

import numpy as np

from maintlab.core.checks import FloatArray, non_negative, positive, probability, rate, whole
from maintlab.life import Weibull
from maintlab.papers.inputs import CheckedInputs, listed
from maintlab.papers.wear import ACTIONS, month
from maintlab.scheduling import Component, Problem

NAME = "freeze dryer"
MONTHS = 15
TARGETS = range(60, 100, 5)  # the required reliabilities (RR) of Table 2, in per cent
LONG_RUN_TARGET = 90
HALF_DIGIT = 0.00005  # of a printed reliability
# An action at the end of the last month buys nothing, so it is not enumerated.
SCHEDULES = len(ACTIONS) ** (MONTHS - 1)
_FIRST_HALF = 7
_BLOCK = 27
_RUNS = partial(whole, high=1000)


@dataclass(frozen=True)
class DryerInputs(CheckedInputs):
    """The machine, its prices and the settings of the genetic algorithm."""

    coefficient: Annotated[float, "lambda, printed as the repair rate", positive]
    shape: Annotated[float, "beta, the Weibull shape", positive]
    scale: Annotated[float, "theta, the Weibull scale (taken as hours)", positive]
    failure_cost: Annotated[float, "F, the price of a failure (Rp)", positive]
    maintenance_cost: Annotated[float, "M, the price of maintaining (Rp)", positive]
    replacement_cost: Annotated[float, "R, the price of replacing (Rp)", positive]
    fixed_cost: Annotated[float, "Z, the price of a shutdown (Rp)", non_negative]
    inflation: Annotated[float, "inflation of every price (taken as monthly)", rate]
    interest: Annotated[float, "interest (taken as monthly)", rate]
    population: Annotated[int, "schedules in the genetic algorithm's pool", whole]
    cycles: Annotated[int, "cycles (rounds) of the genetic algorithm", whole]
    mutation: Annotated[float, "chance of a mutation", probability]
    iterations: Annotated[int, "schedules bred in each cycle of a long run", whole]
    cost_max_multiples: Annotated[
        list[float],
        "Cost_max in the package's runs, in multiples of the cost of replacing every month (an "
        "assumption)",
        listed(positive),
    ]
    seeds: Annotated[int, "the package's short runs of the algorithm (not in the paper)", _RUNS]
    long_seeds: Annotated[int, "its long runs (not in the paper)", _RUNS]
    hours_per_month: Annotated[float, "running hours in a month (not in the paper)", positive]

    def component(self, improvement: str = "cost") -> Component:
        costs = self.failure_cost, self.maintenance_cost, self.replacement_cost
        return Component(NAME, self.coefficient, self.shape, improvement, *costs)

    def problem(self, improvement: str = "cost") -> Problem:
        return Problem(
            [self.component(improvement)],
            MONTHS,
            self.fixed_cost,
            interest=self.interest,
            failure_inflation=self.inflation,
            maintenance_inflation=self.inflation,
            replacement_inflation=self.inflation,
            fixed_inflation=self.inflation,
        )

    def converted(self) -> "DryerInputs":
        """These inputs with lambda taken from the fitted Weibull."""
        coefficient = Weibull(self.shape, self.scale).cumulative_hazard(self.hours_per_month)
        return replace(self, coefficient=coefficient)


def month_weights(
    inflation: float, interest: float, running_total: bool, months: Any = range(1, MONTHS + 1)
) -> FloatArray:
    """What one rupiah spent in each month adds to the total.

    Month j is discounted once, by j months of interest. With ``running_total`` the total so far is
    discounted again in every month, C_j = (C_(j-1) + c_j (1 + inflation)^j) / (1 + interest)^j.
    """
    elapsed = np.array(months, dtype=float)
    discounted = elapsed[::-1].cumsum()[::-1] if running_total else elapsed
    return (1 + inflation) ** elapsed * (1 + interest) ** -discounted


def spelled(number: int) -> str:
    """The schedule with this place in the enumeration."""
    digits = np.base_repr(number, len(ACTIONS)).zfill(MONTHS - 1)
    return "".join(ACTIONS[int(digit)] for digit in digits) + "-"


@dataclass(frozen=True)
class Pricing:
    """Equations (5) to (7), with the discounting of ``month_weights``. Costs are in rupiah."""

    given: DryerInputs
    running_total: bool = False

    @cached_property
    def weights(self) -> FloatArray:
        return month_weights(self.given.inflation, self.given.interest, self.running_total)

    @cached_property
    def cost_max(self) -> float:
        """The cost of replacing every month. The paper does not print its Cost_max."""
        return self.price("R" * MONTHS)[0]

    def price(self, schedule: str) -> tuple[float, float]:
        """The cost and the reliability of one schedule."""
        _, cost, reliability = self._branch(np.zeros(1), 0, schedule)
        return cost.item(), reliability.item()

    def fitness(self, cost: Any, reliability: Any, required: float) -> Any:
        return cost / self.cost_max + abs(reliability - required)

    def standing(self, schedule: str, required: float) -> tuple[int, str]:
        """The rank of ``schedule`` by fitness among all schedules, and the fittest of them."""
        # The margin keeps a rounding error from ranking the schedule behind itself.
        own = self.fitness(*self.price(schedule), required) - 1e-12
        fitter, leaders = 0, []
        for first, cost, reliability in self._blocks():
            fitness = self.fitness(cost, reliability, required)
            fitter += int(np.count_nonzero(fitness < own))
            leaders.append((fitness.min(), first + int(fitness.argmin())))
        return fitter + 1, spelled(min(leaders)[1])

    def select(self, wanted: Callable[[FloatArray, FloatArray], Any]) -> tuple[Any, Any]:
        """The place and the cost of every schedule whose cost and reliability are ``wanted``."""
        places, costs = [], []
        for first, cost, reliability in self._blocks():
            chosen = np.flatnonzero(wanted(cost, reliability))
            places.append(first + chosen)
            costs.append(cost[chosen])
        return np.concatenate(places), np.concatenate(costs)

    def showing(self, reliability: float) -> tuple[Any, Any]:
        """The place and the cost of every schedule that rounds to a printed ``reliability``."""
        return self.select(lambda _, found: abs(found - reliability) <= HALF_DIGIT)

    def _blocks(self) -> Iterator[tuple[int, FloatArray, FloatArray]]:
        """Every schedule's cost and reliability, a block at a time to keep memory small."""
        cost, reliability, age_index, later_cost, later_reliability = self._halves
        for start in range(0, len(cost), _BLOCK):
            rows = slice(start, start + _BLOCK)
            yield (
                start * later_cost.shape[1],
                (cost[rows, None] + later_cost[age_index[rows]]).ravel(),
                (reliability[rows, None] * later_reliability[age_index[rows]]).ravel(),
            )

    @cached_property
    def _halves(self) -> tuple[Any, ...]:
        """The second half of a schedule depends on the first through the age alone."""
        age, cost, reliability = self._branch(np.zeros(1), 0, [ACTIONS] * _FIRST_HALF)
        ages, age_index = np.unique(age[0], return_inverse=True)
        later = [ACTIONS] * (MONTHS - _FIRST_HALF - 1) + ["-"]
        return cost[0], reliability[0], age_index, *self._branch(ages, _FIRST_HALF, later)[1:]

    def _branch(
        self, ages: FloatArray, months_gone: int, choices: Sequence[str]
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """End age, cost and reliability: a row for each age, a column for each run of choices."""
        part, stop = self.given.component(), self.given.fixed_cost
        fees = np.array([0, part.maintenance_cost + stop, part.replacement_cost + stop])
        age = ages[:, None]
        cost, failures = np.zeros_like(age), np.zeros_like(age)
        for weight, allowed in zip(self.weights[months_gone:], choices, strict=False):
            actions = list(map(ACTIONS.index, allowed))
            expected, next_ages = month(part, age)
            age = np.stack([next_ages[action] for action in actions], -1).reshape(len(ages), -1)
            del next_ages  # In the last month these are the largest arrays of the search.
            cost = cost + weight * part.failure_cost * expected
            cost = (cost[..., None] + weight * fees[actions]).reshape(len(ages), -1)
            failures = (failures + expected).repeat(len(actions), axis=1)
        return age, cost, np.exp(-failures)
