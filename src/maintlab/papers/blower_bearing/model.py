"""The blower bearing's mathematics: its schedule, and what a Monte Carlo run can print."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray, finite, positive, probability, whole
from maintlab.life import Weibull
from maintlab.papers.inputs import CheckedInputs, listed
from maintlab.policies import AgeReplacement
from maintlab.scheduling import Component, Problem, Solution, least_cost

NAME = "bearing"
HOURS_PER_DAY = 24
LEVEL = 0.95
_THREE_HORIZONS = listed(partial(whole, high=120), 3)


@dataclass(frozen=True)
class BearingInputs(CheckedInputs):
    """The bearing, its prices, the three plans and the Monte Carlo run."""

    shape: Annotated[float, "beta, the Weibull shape (Table 1)", positive]
    scale: Annotated[float, "theta, the Weibull scale (hours, Table 1)", positive]
    repair_mu: Annotated[float, "mu of the repair time (Table 1)", finite]
    repair_sigma: Annotated[float, "sigma of the repair time (Table 1)", positive]
    coefficient: Annotated[float, "lambda, the schedule's failure rate (Table 3)", positive]
    schedule_shape: Annotated[float, "beta, as rounded for the schedule (Table 3)", positive]
    failure_cost: Annotated[float, "Cf, the price of a failure (Rp)", positive]
    maintenance_cost: Annotated[
        float, "Cm, the price of maintaining; also Cp, of a planned change (Rp)", positive
    ]
    replacement_cost: Annotated[float, "Cr, the price of replacing (Rp)", positive]
    required_reliability: Annotated[
        float, "required chance of no failure in a whole plan", probability
    ]
    horizons: Annotated[list[int], "months of the three plans", _THREE_HORIZONS]
    intervals: Annotated[list[float], "replacement intervals Tp (days)", listed(positive)]
    runs: Annotated[int, "lives simulated for each interval", partial(whole, low=2, high=1_000_000)]
    days_per_month: Annotated[float, "days in a month, as in Table 7", positive]

    def component(self, improvement: str = "cost_and_age") -> Component:
        costs = self.failure_cost, self.maintenance_cost, self.replacement_cost
        return Component(NAME, self.coefficient, self.schedule_shape, improvement, *costs)

    def problem(self, months: int, improvement: str = "cost_and_age") -> Problem:
        return Problem([self.component(improvement)], months)

    def optima(self) -> list[Solution]:
        """The proven optimum of each plan."""
        return [
            least_cost(self.problem(months), self.required_reliability) for months in self.horizons
        ]

    def converted(self) -> "BearingInputs":
        """These inputs with lambda and beta taken from the fitted Weibull."""
        hours = HOURS_PER_DAY * self.days_per_month
        coefficient = Weibull(self.shape, self.scale).cumulative_hazard(hours)
        return replace(self, coefficient=coefficient, schedule_shape=self.shape)

    def renewal(self, preventive_cost: float) -> AgeReplacement:
        """Age replacement, in days."""
        life = Weibull(self.shape, self.scale / HOURS_PER_DAY)
        return AgeReplacement(life, preventive_cost, self.failure_cost)


def failure_ages(model: AgeReplacement, age: Any) -> FloatArray:
    """Equally likely ages of a bearing that fails before ``age``, along the first axis."""
    midpoints = (np.arange(10_000) + 0.5) / 10_000
    return np.asarray(model.life.quantile(np.multiply.outer(midpoints, model.life.cdf(age))))


def likely_successes(runs: int, chance: float) -> tuple[float, float]:
    """The narrowest interval centred on the mean that holds 95% of Binomial(runs, chance)."""
    counts = np.arange(runs + 1)
    masses = np.diff(special.bdtr(counts, runs, chance), prepend=0)
    distances = np.abs(counts - runs * chance)
    nearest_first = np.argsort(distances, kind="stable")
    reach = float(distances[nearest_first][np.searchsorted(masses[nearest_first].cumsum(), LEVEL)])
    # The last count taken in lies on the edge, and must not fall out by rounding.
    return runs * chance - reach - 1e-9, runs * chance + reach + 1e-9


def likely_rates(
    model: AgeReplacement, age: float, runs: int, successes: float
) -> tuple[float, float]:
    """The 95% interval of a run's cost rate, given its count of successes.

    The count fixes the total cost. What is left to chance is the sum of the ages at failure, which
    is taken as normal.
    """
    failed_at, failures = failure_ages(model, age), runs - successes
    length = successes * age + failures * failed_at.mean()
    margin = special.ndtri((1 + LEVEL) / 2) * failed_at.std() * failures**0.5
    cost = successes * model.preventive_cost + failures * model.failure_cost
    return float(cost / (length + margin)), float(cost / (length - margin))
