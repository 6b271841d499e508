"""The plant's limits and targets, from the cost sheet and from the options that override it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from maintlab.core import checks
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_PERIODS
from maintlab.planning.times import unit_length
from maintlab.records import CostSheet, LifeRecords
from maintlab.records.vocabulary import name_key

_CHECKS: dict[str, Callable[[str, object], float]] = {
    "fixed_cost": checks.non_negative,
    "min_reliability": checks.open_probability,
    "budget": checks.positive,
    "max_failures": checks.positive,
    "crew_hours": checks.positive,
    "periods": partial(checks.whole, high=MAX_PERIODS),
    "period_days": checks.positive,
}
_RIVALS = {"min_reliability": "budget", "budget": "min_reliability"}

# A unit's name, a period, and M, R or -.
FixedJob = tuple[str, int, str]


@dataclass(frozen=True)
class Settings:
    """What ``make_plan`` was told about shutdowns, with the cost sheet's values filled in.

    ``period`` is in the unit of the lifetimes. If it cannot be, it is 0 and ``no_period`` says why.
    """

    fixed_cost: float = 0.0
    min_reliability: float | None = None
    budget: float | None = None
    max_failures: float | None = None
    crew_hours: float | None = None
    periods: int = 13
    period: float = 0.0
    no_period: str = ""
    required: tuple[FixedJob, ...] = ()


def read_settings(
    records: LifeRecords,
    sheet: CostSheet,
    options: Mapping[str, float | None],
    required: Iterable[Sequence[Any]],
) -> Settings:
    """Check the options and lay them over the sheet. An option's target replaces a rival one."""
    given = {key: _CHECKS[key](key, value) for key, value in options.items() if value is not None}
    if given.keys() >= _RIVALS.keys():
        raise InputError("give min_reliability or budget, not both")
    kept = {key: value for key, value in sheet.shutdowns.items() if _RIVALS.get(key) not in given}
    values: dict[str, Any] = kept | given
    periods = values["periods"] = int(values.get("periods", Settings.periods))
    if isinstance(required, str) or not isinstance(required, Iterable):
        raise InputError(f"required must be a list of (name, period, action), not {required!r:.60}")
    jobs = dict.fromkeys(each for job in required for each in _fixed_jobs(records, job, periods))
    if len({job[:2] for job in jobs}) < len(jobs):
        raise InputError("required gives one component two different actions in the same period")
    days, length = values.pop("period_days", None), values.pop("period_length", None)
    try:
        values["period"] = _period(records, days, length, sheet.units.get("period_length"))
    except NoAnswerError as error:
        values["no_period"] = str(error)
    return Settings(**values, required=tuple(jobs))


def _period(
    records: LifeRecords, days: float | None, length: float | None, unit: str | None
) -> float:
    """The length of a period: the option's days, else the cost sheet's length, else a week."""
    if days:
        return days * unit_length(records, "days", "--period-days")
    if length:
        return length * unit_length(records, unit, "period_length")
    if week := records.length_of("weeks"):
        return week
    raise NoAnswerError(
        f"the default period of a week cannot be told in {records.time_unit}; give the cost "
        "sheet a period_length in that unit, or name a unit of time with --time-unit"
    )


def _fixed_jobs(records: LifeRecords, job: Sequence[Any], periods: int) -> list[FixedJob]:
    """The job for the unit of this name, or for every machine of the pool of this name."""
    if not isinstance(job, list | tuple) or len(job) != 3:
        raise InputError(f"each required job must be (name, period, action), not {job!r:.60}")
    period = checks.whole("the period of a required job", job[1], 0, periods)
    action = checks.one_of("the action of a required job", job[2], ("M", "R", "-"))
    names = [
        unit.name
        for history in records.components
        for unit in history.members or [history]
        if name_key(str(job[0])) in (name_key(unit.name), name_key(history.name))
    ]
    if not names:
        known = ", ".join(each.name for one in records.components for each in (one, *one.members))
        raise InputError(f"a required job names {job[0]!r:.60}; the records have {known:.300}")
    return [(name, period, action) for name in names]
