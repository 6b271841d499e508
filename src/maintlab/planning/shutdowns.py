"""The joint shutdown schedule of the units worth replacing, from their current ages."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from maintlab.core.display import Result, format_value
from maintlab.core.errors import NoAnswerError
from maintlab.core.limits import MAX_PERIODS
from maintlab.planning.decisions import MAINTAIN, OVERHAUL, REPLACE, Decision, Unit
from maintlab.planning.looking_ahead import best_allowed, jobs_of
from maintlab.planning.settings import Settings
from maintlab.planning.stand_ins import expected_failures, latest_sensible_age, stand_in
from maintlab.planning.times import day_after
from maintlab.records import LifeRecords
from maintlab.scheduling import Problem, Solution

# The look past the end covers this many of the longest advised ages, in at most so many periods.
_LIVES_AHEAD, _PERIODS_AHEAD = 2, 52
_TOO_OFTEN = "due more than once a period"
_TOO_LONG = "its replacement takes more than the crew hours"


@dataclass(frozen=True, repr=False)
class Shutdowns(Result):
    """A solved schedule of shared shutdowns.

    Parameters
    ----------
    problem : Problem
        What was solved, with time in periods. Besides the plant's limits it holds the plan's own:
        the overdue jobs, each unit's latest sensible age, and the last jobs of a longer schedule.
    solution : Solution
        The schedule, its cost and its proof.
    period_length : float
        In the unit of the lifetimes.
    dates : tuple of date or None
        The last day of each period; None where the records have no dates.
    min_reliability, budget : float or None
        The target.
    left_out : mapping of str to str
        Why each other component is not in the schedule.
    max_failures : float, optional
        A further target.
    today : date, optional
        The day of a shutdown before the first period.
    looked_ahead : int
        How many periods past the end were planned, to fix the last jobs; 0 if that failed.
    follows_advice : bool
        False if the limits could be met only by leaving overdue units, or passing sensible ages.
    reliability : float, optional
        The chance of no failure under the plausible lives, where ``solution`` uses power laws.
    overhauled : tuple of str
        The units for which an R of the schedule is an overhaul, not a replacement.

    Examples
    --------
    >>> from maintlab.planning import example_files, make_plan
    >>> from maintlab.records import read_costs, read_lifetimes
    >>> log, costs = example_files()
    >>> shutdowns = make_plan(read_lifetimes(log), read_costs(costs), periods=2).shutdowns
    >>> shutdowns.solution.status, shutdowns.solution.now["Bearing"], str(shutdowns.today)
    ('optimal', 'R', '2025-12-30')
    """

    problem: Problem
    solution: Solution
    period_length: float
    dates: tuple[date | None, ...]
    min_reliability: float | None
    budget: float | None
    left_out: Mapping[str, str]
    max_failures: float | None = None
    today: date | None = None
    looked_ahead: int = 0
    follows_advice: bool = True
    reliability: float | None = None
    overhauled: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        """Whether the schedule meets the limits, and so is the plan's calendar."""
        return self.solution.status != "infeasible"

    @property
    def conflict(self) -> tuple[str, ...]:
        """The limits that cannot all be met, with ages in the unit of the lifetimes."""

        def in_time(found: re.Match[str]) -> str:
            return f"max_age {format_value(float(found[1]) * self.period_length)}"

        return tuple(re.sub(r"^max_age (\S+)", in_time, each) for each in self.solution.conflict)

    def to_frame(self) -> pd.DataFrame:
        """One row for each job, in time order. Period 0 is now."""
        days = self.today, *self.dates
        rows = []
        for name, at, action in jobs_of(self.solution):
            renewal = OVERHAUL if name in self.overhauled else REPLACE
            rows.append((days[at], at, name, renewal if action == "R" else MAINTAIN))
        return pd.DataFrame(rows, columns=["date", "period", "component", "action"])

    def caption(self) -> str:
        return self.solution.caption()


def plan_shutdowns(
    records: LifeRecords, decisions: Sequence[Decision], settings: Settings, time_limit: float
) -> Shutdowns:
    """The best schedule that keeps to the advice, or else the best that the limits allow.

    Raises ``NoAnswerError`` with the reason if there is nothing to schedule.
    """
    targets = settings.min_reliability, settings.budget, settings.max_failures
    if not any([*targets, settings.fixed_cost, settings.crew_hours, settings.required]):
        raise NoAnswerError(
            "it needs a target (min_reliability, max_failures or budget), crew_hours or the "
            "fixed_cost of a shutdown, as a column of the cost sheet or as an option"
        )
    if not (period := settings.period):
        raise NoAnswerError(settings.no_period)
    units, left_out = _chosen_units(decisions, settings)
    parts = [stand_in(one, unit, period) for one, unit in units]
    required = [job for job in settings.required if job[0] in {part.name for part in parts}]
    urgent = (
        any(unit.overdue for _, unit in units)
        or any(part.starting_age + 1 > (part.max_age or math.inf) for part in parts)
        or any(at == 0 for _, at, _ in required)
    )
    plant = Problem(
        parts,
        settings.periods,
        settings.fixed_cost,
        act_now=urgent,
        crew_hours=settings.crew_hours,
        required=required,
    )
    advised = _with_advice(plant, units, period)
    longest = max((one.age for one, _ in units if one.verdict == REPLACE), default=0) / period
    ahead = min(math.ceil(_LIVES_AHEAD * longest), _PERIODS_AHEAD, MAX_PERIODS - plant.periods)
    solution, ahead, follows = best_allowed(plant, advised, ahead, settings, time_limit)
    today, *dates = (day_after(records, period * count) for count in range(plant.periods + 1))
    steps = solution.by_period()
    return Shutdowns(
        solution.problem,
        solution,
        period,
        tuple(dates),
        settings.min_reliability,
        settings.budget,
        left_out,
        settings.max_failures,
        today,
        looked_ahead=ahead,
        follows_advice=follows,
        reliability=math.exp(-sum(_failures(one, steps, period) for one in decisions)),
        overhauled=tuple(unit.name for one, unit in units if one.overhaul),
    )


def _chosen_units(
    decisions: Sequence[Decision], settings: Settings
) -> tuple[list[tuple[Decision, Unit]], dict[str, str]]:
    """The units that the schedule holds, and why it leaves out each other unit or whole pool."""
    units, left_out = [], {}
    for one in decisions:
        reasons = {unit: _why_left_out(one, unit, settings) for unit in one.units}
        for unit, reason in reasons.items():
            if reason:
                left_out[one.name if all(reasons.values()) else unit.name] = reason
            else:
                units.append((one, unit))
    if units:
        return units, left_out
    if _TOO_LONG in left_out.values():
        raise NoAnswerError("the replacements take more than the crew hours")
    if _TOO_OFTEN in left_out.values():
        raise NoAnswerError("every advised age is shorter than a period; choose shorter periods")
    raise NoAnswerError("no component is to be replaced preventively")


def _why_left_out(one: Decision, unit: Unit, settings: Settings) -> str:
    """Why the calendar takes this unit's dates from its age; empty if the schedule holds it."""
    period = settings.period
    required = {action for name, _, action in settings.required if name == unit.name}
    if one.verdict != REPLACE:
        return "" if required & {"R", "M"} else one.verdict
    if one.age < period:
        return _TOO_OFTEN
    # The schedule would never replace it. Where a limit demands that, it names the conflict.
    hours = one.costs and one.costs.replacement_hours
    too_long = (hours or 0) > (settings.crew_hours or math.inf)
    reaches_limit = (unit.age or 0) + settings.periods * period > (one.max_age or math.inf)
    return _TOO_LONG if too_long and not (reaches_limit or "R" in required) else ""


def _failures(one: Decision, steps: pd.DataFrame, period: float) -> float:
    """The failures that its plausible lives expect over its units' steps of a schedule."""
    own = steps[steps["component"].isin([unit.name for unit in one.units])]
    ages = period * own[["start_age", "end_age"]].to_numpy()
    start, end = expected_failures(one, ages.ravel()).reshape(-1, 2).T
    return float((end - start).sum())


def _with_advice(plant: Problem, units: Sequence[tuple[Decision, Unit]], period: float) -> Problem:
    """The plant with overdue units replaced as soon as the crew can, and none kept too long."""
    latest = {one: latest_sensible_age(one, plant.fixed_cost) / period for one in dict(units)}
    parts = {part.name: part for part in plant.components}
    fixed = {(name, at): action for name, at, action in plant.required}
    crew, booked = plant.crew_hours or math.inf, dict.fromkeys(range(plant.periods + 1), 0.0)
    for (name, at), action in fixed.items():
        hours = {"M": parts[name].maintenance_hours, "R": parts[name].replacement_hours}
        booked[at] += hours.get(action) or 0

    def time_to_limit(pair: tuple[Decision, Unit]) -> float:
        part = parts[pair[1].name]
        return (part.max_age or math.inf) - part.starting_age

    for one, unit in sorted(units, key=time_to_limit):
        part, first = parts[unit.name], 1
        needed = part.replacement_hours or 0
        if needed > crew:
            continue
        for at in booked if unit.overdue else ():
            if (unit.name, at) not in fixed and booked[at] + needed <= crew:
                fixed[unit.name, at] = "R"
                booked[at] += needed
            if fixed.get((unit.name, at)) == "R":
                first = at
                break
        if math.isfinite(latest[one]):
            # The bound must not forbid the wait until the first chance to replace it.
            oldest = max(math.ceil(latest[one]), part.starting_age + first if first else 0)
            parts[unit.name] = replace(part, max_age=min(oldest, part.max_age or math.inf))
    required = [(name, at, action) for (name, at), action in fixed.items()]
    return replace(plant, components=list(parts.values()), required=required)
