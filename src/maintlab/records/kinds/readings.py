"""Cumulative ages or meter readings: lifetimes are each machine's successive differences.

A cumulative column counts from 0. A meter's first reading only starts the clock.
"""

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.records.files.body import NO_VALUE
from maintlab.records.files.cells import Indices, Mask, groups, list_rows
from maintlab.records.files.roles import EVENTS, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.ages import read_ages
from maintlab.records.kinds.lives import Lives
from maintlab.records.names import Parts, read_sequence_parts
from maintlab.records.values.dates import read_dates
from maintlab.records.values.events import read_events, read_modes

# In the middle of a history such a row may be a mere reading, which renews nothing.
_NO_STOP = {"ok", "good", "running", "working", "operating", "inservice", "baik", "beroperasi"}


def read(sheet: Sheet, role: str) -> Lives:
    """The lives in the column of ``role``, which is "cumulative" or "meter"."""
    sheet.expect(role)
    recurrent = sheet.options.recurrent
    (ages, unit), parts = sheet.gather(
        lambda: read_ages(sheet, (role,)), lambda: read_sequence_parts(sheet)
    )
    # Leaving out a stop that has no reading would join the runs before and after it.
    sheet.require(role)
    empty = np.setdiff1d(sheet.left_out.get(NO_VALUE, []), list(sheet.options.skip_rows))
    top = sheet.rows[0] if role == "meter" else 0  # A meter may start its clock a row later.
    if (gaps := empty[(empty > top) & (empty < sheet.rows[-1])]).size:
        sheet.refuse(
            f"{sheet[role]} has no value in {list_rows(gaps)}; fill it in, or give "
            "--skip-rows if nothing happened there"
        )
    if "count" in sheet and sheet["count"].listed and "count" not in sheet.options.columns:
        sheet.ask(
            f"{sheet['count']} may count units, which has no meaning for readings",
            "--kind lifetimes if the rows are lives",
            "--column count= if it does not matter",
        )
    order = _in_order(sheet, role, parts, ages[role])
    reading, codes = ages[role][order], parts.codes[order]
    first = np.append(True, codes[1:] != codes[:-1])
    last = np.append(first[1:], True)
    runs = np.where(first, reading, reading - np.roll(reading, 1))
    starts = first & ((role == "meter") | (reading == 0))
    if starts.all():
        sheet.ask(
            f"no machine has a second reading in {sheet[role]}",
            "--kind lifetimes if each is a whole life",
            "--column machine=N if another names them",
        )
    failed = read_events(sheet, np.isin(np.arange(order.size), order[starts]))
    modes, failed, rows = read_modes(sheet, failed), failed[order], sheet.rows[order]
    _check_no_mere_readings(sheet, order[~last & ~starts])
    modes = None if modes is None else modes[order]
    sheet.leave_out(rows[starts], "a first reading only starts the clock")
    again = ~first & (runs == 0) & ~(failed & recurrent)
    if again.any():
        stops = np.flatnonzero(~again)
        failed[stops] = np.logical_or.reduceat(failed, stops)
        if modes is not None:  # A stop takes the first mode that its rows give.
            named = np.flatnonzero(modes != "")
            stop, first_named = np.unique(np.cumsum(~again)[named] - 1, return_index=True)
            modes[stops[stop]] = modes[named[first_named]]
        sheet.leave_out(rows[again], "one stop with the row of the same reading")
    sheet.notes.append(
        f"Lifetimes are each machine's successive differences of {sheet[role]}"
        + (", counted from 0." if role == "cumulative" else ".")
    )
    if dates := sheet.find(*STOP):
        sheet.notes.append(f"--kind log would take lifetimes from {dates} instead.")
    ages_now = np.where(failed, 0.0, runs)[last]
    details = [
        {"in_order": True, "current_age": float(age) if recurrent else None} for age in ages_now
    ]
    lives = Lives(Parts(codes, parts.pairs), rows, runs, failed, unit, modes, details=details)
    return lives.only(~starts & ~again)


def _in_order(sheet: Sheet, role: str, parts: Parts, reading: FloatArray) -> Indices:
    """The rows by machine and reading, if the file or its dates show that no reading falls."""
    members = groups(parts.codes, len(parts))
    as_filed = np.concatenate(members)

    def falls(order: Indices) -> Mask:
        return (np.diff(reading[order]) < 0) & (np.diff(parts.codes[order]) == 0)

    if not falls(as_filed).any():
        return as_filed
    if not falls(newest_first := np.concatenate([rows[::-1] for rows in members])).any():
        return newest_first
    if dated := sheet.first(*STOP):
        days = read_dates(sheet, [dated]).seconds[dated]
        as_filed = np.lexsort((reading, days, parts.codes))
    elif sheet.options.recurrent and sheet.first(*EVENTS):
        # Shuffled rows are cumulative if each machine's greatest age closes its observation.
        failed = read_events(sheet)
        by_reading = np.lexsort((~failed, reading, parts.codes))
        if not failed[by_reading[np.cumsum(list(map(len, members))) - 1]].any():
            return by_reading
    if (wrong := falls(as_filed)).any():
        sheet.refuse(
            f"{sheet[role]} falls in {list_rows(np.sort(sheet.rows[as_filed[1:][wrong]]))}, "
            "so it is no running total; give --kind lifetimes if each value is a life, name the "
            "machines with --column machine=HEADER, or mend the rows if a meter was changed"
        )
    return as_filed


def _check_no_mere_readings(sheet: Sheet, rows: Indices) -> None:
    if "event" in sheet and not sheet.options.suspension_words:
        sheet.check(
            "event",
            np.sort(rows[sheet.take("event").says(_NO_STOP.__contains__)[rows]]),
            "is followed by later readings; give it to --ignored-word if nothing was renewed "
            "then, or to --suspension-word if the part was",
        )
