"""The plan's one calendar: from the shutdown schedule if there is one, else from the ages."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain, count, groupby

import pandas as pd

from maintlab.core.display import Result
from maintlab.planning.decisions import MAINTAIN, OVERHAUL, REPLACE, Decision, Unit
from maintlab.planning.settings import Settings
from maintlab.planning.shutdowns import Shutdowns
from maintlab.planning.stand_ins import replacement_price
from maintlab.planning.times import day_after
from maintlab.records import Costs, LifeRecords

# A unit that is due more often than this within the horizon is listed once.
_MOST_REPEATS = 100


@dataclass(frozen=True)
class Job:
    """One piece of planned work.

    Parameters
    ----------
    component : str
        The unit's name, with its machine's if it is one of a pool.
    action : {"replace", "overhaul", "maintain"}
        What to do.
    time : float
        The running time from the end of the records, in the unit of the lifetimes.
    date : date or None
        The day; None where the records have no dates.
    hours, cost : float or None
        From the cost sheet; None where it does not say.
    overdue : bool
        Whether the unit has already reached its advised age.
    scheduled : bool
        True for a job of the shutdown schedule, and False for one that follows from an age.

    Examples
    --------
    >>> from maintlab.planning import Job
    >>> Job("Seal", "replace", 168.0, None, hours=4.0, cost=450.0).overdue
    False
    """

    component: str
    action: str
    time: float
    date: datetime.date | None
    hours: float | None = None
    cost: float | None = None
    overdue: bool = False
    scheduled: bool = False


@dataclass(frozen=True)
class Stop:
    """The jobs of one day, or of one moment where the records have no dates.

    Parameters
    ----------
    jobs : tuple of Job
        The overdue ones first.
    fixed_cost : float
        What the stop costs besides its jobs.

    Examples
    --------
    >>> from maintlab.planning import Job, Stop
    >>> stop = Stop((Job("Seal", "replace", 0, None, 4, 450), Job("Belt", "replace", 0, None)), 500)
    >>> stop.hours, stop.cost
    (4, 950)
    """

    jobs: tuple[Job, ...]
    fixed_cost: float = 0.0

    @property
    def date(self) -> datetime.date | None:
        """The day; None where the records have no dates."""
        return self.jobs[0].date

    @property
    def time(self) -> float:
        """The running time from the end of the records."""
        return min(job.time for job in self.jobs)

    @property
    def hours(self) -> float | None:
        """The hours of the jobs that state any; None if none does."""
        stated = [job.hours for job in self.jobs if job.hours is not None]
        return sum(stated) if stated else None

    @property
    def cost(self) -> float:
        """The cost of the stop and of its jobs."""
        return self.fixed_cost + sum(job.cost or 0 for job in self.jobs)


@dataclass(frozen=True, repr=False)
class Calendar(Result):
    """All planned work in time order, which puts what is overdue at the top.

    It runs over the plan's periods, and on to each unit's next replacement if that comes later.

    Parameters
    ----------
    stops : tuple of Stop
        The days with work.
    crew_hours : float, optional
        The most work that a stop should hold.

    Examples
    --------
    >>> from maintlab.planning import example_files, make_plan
    >>> from maintlab.records import read_costs, read_lifetimes
    >>> log, costs = example_files()
    >>> first = make_plan(read_lifetimes(log), read_costs(costs), periods=2).calendar.stops[0]
    >>> str(first.date), [job.component for job in first.jobs if job.overdue]
    ('2025-12-30', ['Bearing', 'Pump seal'])
    """

    stops: tuple[Stop, ...] = ()
    crew_hours: float | None = None

    @property
    def jobs(self) -> list[Job]:
        """Every job, in time order."""
        return [job for stop in self.stops for job in stop.jobs]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.jobs, columns=[each.name for each in fields(Job)])


def make_calendar(
    records: LifeRecords,
    decisions: Sequence[Decision],
    shutdowns: Shutdowns | None,
    settings: Settings,
) -> Calendar:
    """Every unit's jobs, gathered by day."""
    period = settings.period
    steps = {}
    if shutdowns and shutdowns.feasible:
        steps = dict(list(shutdowns.solution.by_period().groupby("component")))
    jobs, fixed = [], set[Job]()
    for one, unit in ((each, unit) for each in decisions for unit in each.units):
        required = {
            at * period: action == "R"
            for name, at, action in settings.required
            if name == unit.name and action != "-" and period
        }
        if unit.name in steps:
            work = _scheduled(one, steps[unit.name], period)
        else:
            work = _by_age(one, unit, settings.periods * period, required)
        own = [_job(records, one, unit, *each) for each in work]
        own[:1] = [replace(job, overdue=unit.overdue) for job in own[:1]]
        fixed |= {job for job in own if job.scheduled or job.time in required}
        jobs += own
    if settings.crew_hours:
        limited = {unit.name for one in decisions if one.max_age for unit in one.units}
        jobs.sort(key=lambda job: (job not in fixed, job.component not in limited, job.time))
        jobs = list(_within_crew_hours(records, jobs, fixed, settings.crew_hours))

    def when(job: Job) -> tuple[float, float]:
        return (job.date.toordinal(), 0) if job.date else (math.inf, job.time)

    jobs.sort(key=lambda job: (when(job), not job.overdue))
    stops = (Stop(tuple(together), settings.fixed_cost) for _, together in groupby(jobs, when))
    return Calendar(tuple(stops), settings.crew_hours)


def with_due_dates(decisions: Sequence[Decision], calendar: Calendar) -> tuple[Decision, ...]:
    """The decisions, with the day of each unit's first replacement or overhaul in the calendar."""
    due = {job.component: job.date for job in reversed(calendar.jobs) if job.action != MAINTAIN}
    dated = []
    for one in decisions:
        units = tuple(replace(unit, due=due.get(unit.name)) for unit in one.units)
        first = min((unit.due for unit in units if unit.due), default=None)
        dated.append(replace(one, units=units, due=first))
    return tuple(dated)


def _within_crew_hours(
    records: LifeRecords, jobs: list[Job], fixed: set[Job], crew: float
) -> Iterator[Job]:
    """The jobs, booked in this order. On a full day, one moves up to a week back, or else on.

    The unit's later jobs move with it, so that it does not run longer between them.
    """
    day, booked = records.length_of("days") or 0, defaultdict[object, float](float)
    moved: dict[str, float] = {}
    last: dict[str, float] = {}
    for job in jobs:
        if job.date and job.hours and job.hours <= crew and job not in fixed:
            name, room = job.component, crew - job.hours
            due = job.time + moved.get(name, 0)
            times = (due + days * day for days in chain(range(0, -8, -1), count(1)))
            later = (t for t in times if t >= 0 and t > last.get(name, -1))
            time = next(t for t in later if booked[day_after(records, t)] <= room)
            moved[name], last[name] = time - job.time, time
            job = replace(job, time=time, date=day_after(records, time))
        booked[job.date] += job.hours or 0
        yield job


# The running time until a job, whether it renews the unit, and whether the schedule holds it.
_Work = Iterator[tuple[float, bool, bool]]


def _by_age(decision: Decision, unit: Unit, horizon: float, required: dict[float, bool]) -> _Work:
    """The required jobs, and a replacement whenever the unit reaches its advised age."""
    age = decision.age
    due = math.inf if unit.age is None else max(age - unit.age, 0)
    repeats, listed = horizon - due <= _MOST_REPEATS * age, False
    for time, renews in [*sorted(required.items()), (math.inf, False)]:
        while due < time and (not listed or (repeats and due <= horizon)):
            yield due, True, False
            due, listed = due + age, True
        if math.isfinite(time):
            yield time, renews, False
        if renews:
            due, listed = time + age, True


def _scheduled(decision: Decision, steps: pd.DataFrame, period: float) -> _Work:
    for at, action in zip(steps["period"], steps["action"], strict=True):
        if action != "-":
            yield at * period, action == "R", True
    if decision.verdict == REPLACE and "R" not in set(steps["action"]):
        end, age = period * steps["period"].iloc[-1], period * steps["end_age"].iloc[-1]
        # The schedule chose to wait, so the job comes after it, though never past a limit.
        wait = min(max(decision.age - age, period), (decision.max_age or math.inf) - age)
        yield end + max(wait, 0), True, False


def _job(
    records: LifeRecords, one: Decision, unit: Unit, time: float, renews: bool, scheduled: bool
) -> Job:
    costs = one.costs or Costs(one.name)
    action, hours, cost = MAINTAIN, costs.maintenance_hours, costs.maintenance_cost
    if renews:
        action = OVERHAUL if one.overhaul else REPLACE
        hours, cost = costs.replacement_hours, replacement_price(costs)
    day = day_after(records, time)
    return Job(unit.name, action, float(time), day, hours, cost, scheduled=scheduled)
