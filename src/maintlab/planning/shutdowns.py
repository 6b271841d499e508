"""The joint shutdown schedule of the components worth replacing, from their current ages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from maintlab.core.display import Result
from maintlab.core.errors import NoAnswerError
from maintlab.planning.decisions import REPLACE, Decision, day_after
from maintlab.planning.spares import unit_length
from maintlab.records import CostSheet, LifeRecords
from maintlab.scheduling import Component, Problem, Solution, least_cost, most_reliable

DEFAULT_PERIODS = 13
_ACTIONS = {"R": "replace", "M": "maintain"}


@dataclass(frozen=True, repr=False)
class Shutdowns(Result):
    """A solved schedule. ``problem`` measures time in periods, each ``period_length`` long.

    ``dates`` holds the last day of each period, or None where the records have no calendar. The
    target is ``min_reliability`` or ``budget``. ``left_out`` gives the verdict of each component
    that is not in the schedule.
    """

    problem: Problem
    solution: Solution
    period_length: float
    dates: tuple[date | None, ...]
    min_reliability: float | None
    budget: float | None
    left_out: Mapping[str, str]

    def to_frame(self) -> pd.DataFrame:
        """One row for each action, in time order."""
        rows = [
            (self.dates[period - 1], period, name, _ACTIONS[actions[period - 1]])
            for period in self.solution.shutdowns
            for name, actions in self.solution.schedule.items()
            if actions[period - 1] in _ACTIONS
        ]
        return pd.DataFrame(rows, columns=["date", "period", "component", "action"])

    def caption(self) -> str:
        return self.solution.caption()


def plan_shutdowns(
    records: LifeRecords,
    sheet: CostSheet,
    decisions: Sequence[Decision],
    given: Mapping[str, float],
    time_limit: float,
) -> Shutdowns:
    """``given`` overrides the sheet's settings. Raises ``NoAnswerError`` with what is lacking."""
    settings = dict(sheet.shutdowns)
    if "min_reliability" in given or "budget" in given:
        settings.pop("min_reliability", None)
        settings.pop("budget", None)
    settings |= given
    required, budget = settings.get("min_reliability"), settings.get("budget")
    if required is None and budget is None:
        raise NoAnswerError(
            "it needs a target, min_reliability or budget, and the fixed_cost of a shutdown, "
            "as columns of the cost sheet or as options"
        )
    if "period_days" in given:
        period = given["period_days"] * unit_length(records, "days", "--period-days")
    elif "period_length" in settings:
        unit = sheet.units.get("period_length")
        period = settings["period_length"] * unit_length(records, unit, "period_length")
    else:
        period = unit_length(records, "weeks", "the default period_length")
    chosen = [decision for decision in decisions if decision.verdict == REPLACE]
    if not chosen:
        raise NoAnswerError("no component is to be replaced preventively")
    periods = int(settings.get("periods", DEFAULT_PERIODS))
    components = [_component(decision, period) for decision in chosen]
    problem = Problem(components, periods, settings.get("fixed_cost", 0.0))
    if required is not None:
        solution = least_cost(problem, required, time_limit=time_limit)
    else:
        solution = most_reliable(problem, settings["budget"], time_limit=time_limit)
    dates = tuple(day_after(records, period * count) for count in range(1, periods + 1))
    left_out = {one.name: one.verdict for one in decisions if one not in chosen}
    return Shutdowns(problem, solution, period, dates, required, budget, left_out)


def _component(decision: Decision, period: float) -> Component:
    """With ages in periods the Weibull's scale is scale / period, and lambda its -shape power."""
    costs, best = decision.costs, decision.optimum
    assert costs
    assert best
    life = best.policy.life.parameters
    replacement = best.policy.preventive_cost
    if costs.replacement_cost is not None:
        replacement = costs.replacement_cost
    # Maintenance that changes nothing, at the price of a replacement, is never chosen.
    improvement: float | str = 1.0
    maintenance = replacement
    if costs.improvement is not None and costs.maintenance_cost is not None:
        improvement, maintenance = costs.improvement, costs.maintenance_cost
    return Component.from_weibull(
        decision.name,
        life["shape"],
        life["scale"] / period,
        improvement,
        best.policy.failure_cost,
        maintenance,
        replacement,
        (decision.history.current_age or 0) / period,
    )
