"""Running times, which are in the unit of the lifetimes, in other units and as dates."""

from contextlib import suppress
from datetime import date, timedelta

from maintlab.core.errors import NoAnswerError
from maintlab.records import LifeRecords


def unit_length(records: LifeRecords, unit: str | None, what: str) -> float:
    """The length of one ``unit`` in the unit of the lifetimes. None means that same unit."""
    length = records.length_of(unit or records.time_unit)
    if length is None:
        raise NoAnswerError(
            f"{what} is in {unit}, which the lifetimes' {records.time_unit} cannot be compared "
            "with; use one unit for both (--time-unit names that of the lifetimes)"
        )
    return length


def day_after(records: LifeRecords, running_time: float) -> date | None:
    """The day by which this much more has been run since the end of a log."""
    day = records.length_of("days")
    with suppress(OverflowError):
        if records.end and day:
            return (records.end + timedelta(days=running_time / day)).date()
    return None
