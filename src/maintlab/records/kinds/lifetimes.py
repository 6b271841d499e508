"""A table of lifetimes: each row is one life, or several alike."""

from typing import Any

import numpy as np

from maintlab.core import checks
from maintlab.records.files.cells import Mask, groups
from maintlab.records.files.roles import STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.ages import read_ages
from maintlab.records.kinds.lives import Lives, stop_lengths
from maintlab.records.names import Parts, read_lives_parts
from maintlab.records.values.events import read_events, read_modes, says_what_failed
from maintlab.records.values.numbers import peek_numbers
from maintlab.records.vocabulary import MISSING_WORDS
from maintlab.records.words.units import conversion

_NOT_KNOWN = MISSING_WORDS | {"unknown", "tidakdiketahui"}


def read(sheet: Sheet) -> Lives:
    sheet.drop(sheet.take("time").says(_NOT_KNOWN.__contains__), f"no value in {sheet['time']}")
    _check_other_columns(sheet)
    if dates := sheet.find(*STOP):
        _drop_first_events(sheet)
        sheet.notes.append(
            f"The lifetimes are those in {sheet['time']}, not the gaps in {dates} "
            "(--kind log reads those)."
        )
    _, (ages, unit), parts, failed = sheet.gather(
        lambda: sheet.require("time"),
        lambda: read_ages(sheet, ("time", "entry", "count")),
        lambda: read_lives_parts(sheet),
        lambda: read_events(sheet),
    )
    time, entry, count = ages["time"], ages.get("entry"), ages.get("count")
    if entry is not None:
        late = (entry > time) | (failed & (entry == time) & (entry > 0))
        sheet.check("entry", late, f"must be below {sheet['time']}")
    _check_last_row(sheet, time)
    in_order = {"in_order": sheet.options.recurrent}
    details = [one | in_order for one in _repair_times(sheet, parts, failed, unit)]
    modes = read_modes(sheet, failed)
    return Lives(parts, sheet.rows, time, failed, unit, modes, entry, count, details=details)


def _check_other_columns(sheet: Sheet) -> None:
    """Ask about a column that may give the times another meaning."""
    count, removed = sheet.find("count"), sheet.find("removed")
    if count and not count.listed and not count.given and "failure" in count.ideas:
        sheet.ask(
            f"{count} may count units, or all failures within the time beside it, "
            "which gives no lifetimes",
            f"{count.option('count')} if so many units failed at that age",
            "--column count= if it does not matter",
        )
    if removed and not says_what_failed(sheet) and removed.cells.blank.any():
        sheet.ask(
            f"{removed} is empty in some rows, and no column gives the event",
            "--kind service if those parts are still running",
            "--column event= if all failed",
        )


def _drop_first_events(sheet: Sheet) -> None:
    """Beside dates, the time since the last event is blank or 0 for each component's first."""
    column = sheet["time"].cells
    zeros = np.array([not text.strip("0.,:") for text in column.texts])
    none = zeros[column.codes] & ~(np.abs(column.numbers) > 0)
    if none.any():
        parts = read_lives_parts(sheet)
        ends = [rows[at] for rows in groups(parts.codes, len(parts)) for at in (0, -1)]
        sheet.drop(none & np.isin(np.arange(none.size), ends), "no event to count its time from")


def _check_last_row(sheet: Sheet, time: checks.FloatArray) -> None:
    """A total or a mean may stand below the lives without a label."""
    with np.errstate(over="ignore"):
        if time.size < 4 or not time[-1] > 0:
            return
        total = time[:-1].sum()
    is_sum = np.isclose(total, time[-1], 1e-9, 0)
    is_mean = np.isclose(total / (time.size - 1), time[-1], 2e-3)
    numbers = next((field for field in sheet.fields if field.counts_rows), None)
    if numbers and numbers.cells.text(-1) == "" and (is_sum or is_mean):
        sheet.refuse(
            f"the last row has no number, and is the {'sum' if is_sum else 'mean'} of those above; "
            f"give --skip-rows {sheet.rows[-1]} to leave it out, or number it if it is a life"
        )
    if is_sum:
        sheet.notes.append(
            f"Row {sheet.rows[-1]} is the sum of those above; if a total, use --skip-rows."
        )


def _repair_times(sheet: Sheet, parts: Parts, failed: Mask, unit: str) -> list[dict[str, Any]]:
    """Each part's repair times. The lives do not need them, so a bad column is left unused."""
    if "downtime" in sheet and "count" not in sheet:
        stops = peek_numbers(sheet, "downtime", checks.non_negative)
        if stops.unit and (factor := conversion(stops.unit, unit)):
            sheet.take("downtime")
            members = groups(parts.codes, len(parts))
            return [stop_lengths(stops.values[rows] * factor, failed[rows]) for rows in members]
    return [{}] * len(parts)
