"""The whole plan. Whatever cannot be done for one component is reported, and stops no other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from maintlab.core import checks
from maintlab.core.display import Result
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.life.fitting.resampling import MAX_RESAMPLES
from maintlab.planning.calendar import Calendar, make_calendar, with_due_dates
from maintlab.planning.decisions import VERDICTS, Decision, decide
from maintlab.planning.lives import MOST_DRAWS
from maintlab.planning.settings import read_settings
from maintlab.planning.shutdowns import Shutdowns, plan_shutdowns
from maintlab.planning.spares import plan_spares, wants_spares
from maintlab.planning.times import unit_length
from maintlab.policies import SparesOptimum
from maintlab.records import Costs, CostSheet, LifeRecords
from maintlab.records.names import IN_MACHINE, UNNAMED
from maintlab.records.vocabulary import name_key

FEWEST_RESAMPLES = 100


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Result):
    """What to do with each component, and when.

    Parameters
    ----------
    records : LifeRecords
        What was planned from.
    costs : CostSheet
        The costs and limits.
    confidence : float
        The level of the intervals.
    resamples : int
        The number of plausible lives of each component.
    decisions : tuple of Decision
        Those to be replaced first, by their saving.
    spares : mapping of str to SparesOptimum
        The cheapest number of units of each component that has spares columns.
    no_spares : mapping of str to str
        Why such a component has no result.
    shutdowns : Shutdowns or None
        The schedule of shared shutdowns.
    no_shutdowns : str
        Why there is no schedule.
    unused_costs : tuple of str
        The cost rows that match no component.
    calendar : Calendar
        The dates and the jobs on each. Every due date of the plan comes from it.

    Examples
    --------
    >>> from maintlab.planning import example_files, make_plan
    >>> from maintlab.records import read_costs, read_lifetimes
    >>> log, costs = example_files()
    >>> plan = make_plan(read_lifetimes(log), read_costs(costs), periods=2)
    >>> plan.to_frame()["verdict"].tolist()[2:]
    ['replace', 'run to failure', 'wear-out not established', 'too little data']
    """

    records: LifeRecords
    costs: CostSheet
    confidence: float
    resamples: int
    decisions: tuple[Decision, ...]
    spares: Mapping[str, SparesOptimum]
    no_spares: Mapping[str, str]
    shutdowns: Shutdowns | None
    no_shutdowns: str
    unused_costs: tuple[str, ...]
    calendar: Calendar = field(default_factory=Calendar)

    def to_frame(self) -> pd.DataFrame:
        rows = [(one.name, one.verdict, one.age, one.due) for one in self.decisions]
        frame = pd.DataFrame(rows, columns=["component", "verdict", "age", "due"])
        chances = [one.uncertainty and one.uncertainty.chance_pays for one in self.decisions]
        return frame.assign(age=frame["age"].mask(np.isinf), chance_pays=chances)

    def caption(self) -> str:
        return f"Ages in {self.records.time_unit}"


def make_plan(
    records: LifeRecords,
    costs: CostSheet,
    *,
    fixed_cost: float | None = None,
    min_reliability: float | None = None,
    budget: float | None = None,
    max_failures: float | None = None,
    crew_hours: float | None = None,
    required: Iterable[Sequence[Any]] = (),
    periods: int | None = None,
    period_days: float | None = None,
    time_limit: float = 20.0,
    confidence: float = 0.95,
    resamples: int = 2000,
    seed: int = 0,
) -> Plan:
    """Decide on each component, and put all the work in one calendar.

    Each age is that of ``advise`` over the lives of ``weigh_lives``. The work is gathered into
    shared shutdowns if a fixed cost, a target, crew hours or a required job is given. The keywords
    from ``fixed_cost`` to ``period_days`` override the cost sheet.

    Parameters
    ----------
    records : LifeRecords
        The result of ``read_lifetimes``.
    costs : CostSheet
        The result of ``read_costs``.
    fixed_cost : float, optional
        The cost of a shutdown, besides its jobs.
    min_reliability : float, optional
        The least chance that no scheduled unit fails within the periods.
    budget : float, optional
        The most to spend within the periods, failures included, for the greatest reliability.
    max_failures : float, optional
        The most failures to expect of the scheduled units within the periods.
    crew_hours : float, optional
        The most that the hours of the jobs in one shutdown may add up to.
    required : list of (str, int, str)
        Fixed jobs as (component, period, action), with "R", "M" or "-" for none. Period 0 is now.
    periods : int, optional
        The length of the calendar; 13 by default.
    period_days : float, optional
        The length of a period; 7 by default.
    time_limit : float
        The seconds after which the search gives its best schedule, with the proven gap.
    confidence : float
        The level of the intervals.
    resamples : int
        The number of plausible lives to draw for each component. At most 10,000 are drawn.
    seed : int
        The seed of the draws.

    Returns
    -------
    Plan
        What cannot be done for one component is reported in it, and stops no other.

    Examples
    --------
    >>> from maintlab.planning import example_files, make_plan
    >>> from maintlab.records import read_costs, read_lifetimes
    >>> log, costs = example_files()
    >>> plan = make_plan(read_lifetimes(log), read_costs(costs), periods=2)
    >>> first = plan.decisions[0]
    >>> first.name, first.verdict, str(first.due), plan.spares[first.name].units
    ('Bearing', 'replace', '2025-12-30', 2)
    """
    for name, value, kind in (("records", records, LifeRecords), ("costs", costs, CostSheet)):
        if not isinstance(value, kind):
            raise InputError(f"{name} must be a {kind.__name__}, not a {type(value).__name__}")
    options = {
        "fixed_cost": fixed_cost,
        "min_reliability": min_reliability,
        "budget": budget,
        "max_failures": max_failures,
        "crew_hours": crew_hours,
        "periods": periods,
        "period_days": period_days,
    }
    settings = read_settings(records, costs, options, required)
    checks.positive("time_limit", time_limit)
    confidence = checks.open_probability("confidence", confidence)
    resamples = checks.whole("resamples", resamples, FEWEST_RESAMPLES, MAX_RESAMPLES)
    resamples = min(resamples, MOST_DRAWS)
    seed = checks.whole("seed", seed, low=0)

    rows = _cost_rows(records, costs)
    decisions = [
        decide(history, row, _max_age(records, costs, row), confidence, resamples, seed)
        for history, row in zip(records.components, rows, strict=True)
    ]
    decisions.sort(key=lambda one: (VERDICTS.index(one.verdict), -one.saving_rate * len(one.units)))
    spares, no_spares = {}, {}
    for decision in filter(wants_spares, decisions):
        try:
            spares[decision.name] = plan_spares(records, costs, decision, seed)
        except (InputError, NoAnswerError) as error:
            no_spares[decision.name] = str(error)
    try:
        shutdowns, no_shutdowns = plan_shutdowns(records, decisions, settings, time_limit), ""
    except (InputError, NoAnswerError) as error:
        shutdowns, no_shutdowns = None, str(error)
    calendar = make_calendar(records, decisions, shutdowns, settings)
    dated = with_due_dates(decisions, calendar)
    used = {row.name for row in rows if row}
    unused = tuple(row.name for row in costs.components if row.name not in used)
    results = dated, spares, no_spares, shutdowns, no_shutdowns, unused, calendar
    return Plan(records, costs, confidence, resamples, *results)


def _max_age(records: LifeRecords, costs: CostSheet, row: Costs | None) -> float | None:
    if row is None or row.max_age is None:
        return None
    try:
        return row.max_age * unit_length(records, costs.units.get("max_age"), "max_age")
    except NoAnswerError as error:
        # A plan that went on without the limit could keep a unit past it.
        raise InputError(str(error)) from None


def _cost_rows(records: LifeRecords, costs: CostSheet) -> list[Costs | None]:
    """Each component's row: by its name, else by its name without the machine's."""
    names = [history.name for history in records.components]
    if len(costs.components) == 1 and (names == [UNNAMED] or costs.components[0].name == UNNAMED):
        return [costs.components[0]] * len(names)
    rows = {name_key(row.name): row for row in costs.components}
    return [
        rows.get(name_key(name)) or rows.get(name_key(name.partition(IN_MACHINE)[2]))
        for name in names
    ]
