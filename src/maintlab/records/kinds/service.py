"""Install and removal: each row is one part's time in service, by dates or by a meter."""

from dataclasses import replace
from typing import Any

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.records.files.cells import Mask, groups, list_rows
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.ages import blank_running, read_ages
from maintlab.records.kinds.lives import Lives
from maintlab.records.names import read_lives_parts
from maintlab.records.values.dates import end_of_observation, note_end, read_dates, result_unit
from maintlab.records.values.events import read_events, read_modes, says_what_failed
from maintlab.records.words.dates import DAY
from maintlab.records.words.events import meaning_of

_ENDS = ("installed", "removed")
# The columns by role, the unit of the lifetimes, and with dates the end of observation.
_Columns = tuple[dict[str, FloatArray], str, float | None]


def read(sheet: Sheet) -> Lives:
    sheet.expect(*_ENDS)
    blank_running(sheet, "removed")
    by_dates = any(sheet[role].values == "date" for role in _ENDS)
    (columns, unit, end), _, parts = sheet.gather(
        lambda: _by_dates(sheet) if by_dates else _by_meter(sheet),
        lambda: sheet.require("installed"),
        lambda: read_lives_parts(sheet),
    )
    start, running, count = columns["installed"], np.isnan(columns["removed"]), columns.get("count")
    stop = np.where(running, np.nan if end is None else end, columns["removed"])
    problem = f"is before {sheet['installed']}; mend it, or give --kind log if rows are stops"
    sheet.check("removed", stop < start, problem)
    failed = _events(sheet, running)
    time = (stop - start) * (result_unit(sheet)[1] / DAY if by_dates else 1)
    pace = f", in {unit} at {sheet.options.hours_per_day:g} operating hours a day" * by_dates
    sheet.notes.append(f"A lifetime runs from {sheet['installed']} to {sheet['removed']}{pace}.")
    if running.any():
        sheet.notes.append(f"Still in service at the end: {list_rows(sheet.rows[running])}.")
    aged = failed | (time > 0)
    sheet.leave_out(sheet.rows[~aged], "no time in service")
    lives = Lives(parts, sheet.rows, time, failed, unit, read_modes(sheet, failed), count=count)
    if not by_dates:
        return lives.only(aged)
    order, details = np.argsort(start, kind="stable"), []
    for members in groups(parts.codes[order], len(parts)):
        rows = order[members]
        one_after_another = bool((start[rows[1:]] >= stop[rows[:-1]]).all()) and count is None
        one: dict[str, Any] = {"in_order": one_after_another}
        if running[rows].sum() == 1:
            one["current_age"] = float(time[rows[running[rows]][0]])
        details.append(one)
    lives = replace(lives, periods=np.column_stack([start, stop]), end=end, details=details)
    return lives.only(order[aged[order]])


def _by_dates(sheet: Sheet) -> _Columns:
    roles = [role for end in _ENDS for role in (end, f"{end} time") if role in sheet]
    dates, columns = read_dates(sheet, roles), {}
    for role in _ENDS:
        sheet.check(role, dates.clock_only[role], "is a time of day, and no date")
        clock = np.nan_to_num(dates.seconds.get(f"{role} time", 0.0)) % DAY
        columns[role] = dates.seconds[role] + clock
    end = end_of_observation(sheet, dates, np.fmax(*columns.values()))
    note_end(sheet, end)
    counts = read_ages(sheet, ("count",))[0] if "count" in sheet else {}
    return columns | counts, result_unit(sheet)[0], end


def _by_meter(sheet: Sheet) -> _Columns:
    columns, unit = read_ages(sheet, (*_ENDS, "count"))
    if (running := np.isnan(columns["removed"])).any():
        sheet.refuse(
            f"{sheet['removed']} is empty; for a part still in service, put the current reading "
            "there and mark the row as a suspension",
            running,
        )
    return columns, unit, None


def _events(sheet: Sheet, running: Mask) -> Mask:
    if not (says_what_failed(sheet) or "mode" in sheet or "failure" in sheet["removed"].ideas):
        sheet.ask(
            "nothing says that these removals are failures, and many are preventive",
            "--column event=HEADER if a column tells them apart",
            "--column event= if all are",
        )
    if "event" in sheet:
        failed = sheet.take("event").where(lambda word: meaning_of(word) is True or word == "1")
        sheet.check("event", running & failed, f"is a failure, but {sheet['removed']} is empty")
    return read_events(sheet, running)
