"""The stops of a log or of work orders: when, of what and why."""

import os
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.records.files.cells import Indices, Mask, list_rows
from maintlab.records.files.roles import EVENTS, RESTORE, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.names import Parts, read_sequence_parts
from maintlab.records.values.dates import Dates, end_of_observation, read_dates
from maintlab.records.values.events import ALL_FAILED, read_events, read_modes
from maintlab.records.values.numbers import read_numbers
from maintlab.records.values.stated_units import unit_of_each_row
from maintlab.records.words.dates import DAY
from maintlab.records.words.headers import ideas
from maintlab.records.words.units import hours_in

_NO_RESTORES = {"planned", "reported", "other_date", "installed", "start", "actual"}
_PAIRS_LISTED = 5
_DURATION = checks.Range("a duration of 0 or more", 0, 1e9, includes_low=True)


@dataclass(frozen=True)
class Stops:
    """Stops in seconds since 1970, with their row numbers. ``restore`` is NaN while still down.

    ``timed`` says that the file gives their lengths. ``end`` is the end of observation.
    """

    parts: Parts
    stop: FloatArray
    restore: FloatArray
    failed: Mask
    modes: np.ndarray | None
    rows: Indices
    timed: bool
    end: float = np.nan

    def merged(self, overlapping: bool) -> tuple["Stops", Indices]:
        """Join a component's stops that start together or touch, and if asked those that overlap.

        A joined stop is a failure if any of its rows is. Also returns the rows that joined another.
        """
        order = np.lexsort((~self.failed, self.stop, self.parts.codes))
        codes, stop, restore = self.parts.codes[order], self.stop[order], self.restore[order]
        until = pd.Series(np.fmax(stop, restore)).groupby(codes).cummax().to_numpy()
        before = np.roll(until, 1)
        joins = stop <= before if overlapping else (stop == before) | (stop == np.roll(stop, 1))
        joins &= np.append(False, codes[1:] == codes[:-1])
        firsts = np.flatnonzero(~joins)
        modes = None if self.modes is None else np.maximum.reduceat(self.modes[order], firsts)
        stops = replace(
            self,
            parts=Parts(codes[firsts], self.parts.pairs),
            stop=stop[firsts],
            restore=np.fmax.reduceat(restore, firsts),
            failed=np.logical_or.reduceat(self.failed[order], firsts),
            modes=modes,
            rows=self.rows[order[firsts]],
        )
        return stops, self.rows[order[joins]]


def read_stops(sheet: Sheet, orders: bool = False, failures: bool | None = None) -> Stops:
    """The stops of a sheet, checked. Several ``orders`` may belong to one stop.

    ``failures`` says what the rows are if no column does.
    """
    told = bool(sheet.first(*EVENTS))
    parts, (dates, stop, known), failed = sheet.gather(
        lambda: read_sequence_parts(sheet),
        lambda: _moments(sheet, orders),
        lambda: read_events(sheet) if told else None,
    )
    restore = stop if known is None else known
    if not orders and known is not None:
        _check_not_periods_of_service(sheet, parts, stop, restore)
    if not told and failures is None:
        _check_not_replacements(sheet, orders)
        failed = read_events(sheet)
    elif not told:
        failed = np.full(stop.size, failures)
    modes = read_modes(sheet, failed)
    stops = Stops(parts, stop, restore, failed, modes, sheet.rows, timed=known is not None)
    if orders or not (stop % DAY).any():
        stops, joined = stops.merged(overlapping=orders)
        sheet.leave_out(joined, "one stop with another row, and a failure if either is")
    stops = _checked(sheet, stops, sheet.rows[restore < stop], orders)
    return replace(stops, end=end_of_observation(sheet, dates, np.fmax(stop, restore)))


def subjects(sheet: Sheet) -> tuple[frozenset[str], frozenset[str]]:
    """What the headers that matter are about, and what the names and titles of the file are."""
    headers = (sheet[role].header for role in sheet.roles if role not in ("machine", "order"))
    names = [os.path.basename(sheet.grid.file), sheet.grid.sheet, *sheet.titles.values()]
    return frozenset().union(*map(ideas, headers)), frozenset().union(*map(ideas, names))


def _check_not_replacements(sheet: Sheet, orders: bool) -> None:
    """Before rows with no event are taken for failures, ask if they may be replacements."""
    in_headers, in_names = subjects(sheet)
    said = in_headers | in_names
    if "event" in sheet.options.columns or "failure" in in_headers:
        return
    if "failure" in in_names and "replacement" not in in_headers:
        return
    bare = "stoppage" not in said and not sheet.first(*RESTORE, "downtime")
    unlisted = any(one.use and not one.listed for one in sheet.fields) and not sheet.options.columns
    cells = [cell for field in sheet.unused() for cell in field.sample[:30]]
    cells += [field.header for field in sheet.unused() if "materials" in field.ideas]
    in_cells = frozenset().union(*map(ideas, cells))
    upkeep = in_cells & {"replacement", "maintenance"} and "failure" not in in_cells
    doubtful = bare and ("maintenance" in said or upkeep or unlisted)
    if orders or doubtful or said & {"replacement", "installed"}:
        sheet.ask(
            "nothing says that these rows are failures, and replacements are often preventive",
            "--failures FILE if another file lists the failures",
            "--column event=HEADER if a column tells them apart",
            ALL_FAILED,
        )
    if bare:
        sheet.notes.append("If the rows are all replacements, give the failures with --failures.")


def _check_not_periods_of_service(
    sheet: Sheet, parts: Parts, stop: FloatArray, restore: FloatArray
) -> None:
    start, end = sheet[sheet.first(*STOP)], sheet.find(*RESTORE)
    if sheet.options.kind or not end or start.ideas & {"failure", "stoppage", "repair"}:
        return
    order = np.lexsort((stop, parts.codes))
    gaps = (stop[order[1:]] - restore[order[:-1]])[np.diff(parts.codes[order]) == 0]
    lengths, gaps = (one[~np.isnan(one)] for one in (restore - stop, gaps))
    if lengths.size > 1 and np.median(lengths) > (np.median(gaps) if gaps.size else 7 * DAY):
        sheet.ask(
            f"the time from {start} to {end} is mostly longer than the gaps between the rows",
            "--kind service if it is a period in service",
            "--kind log if it is a stop",
        )


def _moments(sheet: Sheet, orders: bool) -> tuple[Dates, FloatArray, FloatArray | None]:
    role = sheet.first("stopped_at", "stopped_on") or "stopped_at"
    sheet.expect(role)
    dates = read_dates(sheet, [role for role in (*STOP, *RESTORE) if role in sheet])
    sheet.require("stopped_on" if orders and "stopped_on" in sheet else role)
    stop = _on_day(sheet, dates, "stopped", None, orders)
    return dates, stop, _restores(sheet, dates, stop, orders)


def _on_day(
    sheet: Sheet, dates: Dates, side: str, days: FloatArray | None, orders: bool
) -> FloatArray:
    """The moments of the stops or the restores, with each time of day alone put on its day."""
    role = sheet.first(f"{side}_at", f"{side}_on")
    seconds, clock_only = dates.seconds[role], dates.clock_only[role]
    if role.endswith("_at") and f"{side}_on" in sheet:
        days = dates.seconds[f"{side}_on"]
        if orders:  # SAP writes 00:00:00 beside no date, and a date may have no time beside it.
            seconds = np.where(np.isnan(seconds) | np.isnan(days), days, seconds)
            clock_only = clock_only & ~np.isnan(days)
    days = np.full(seconds.size, np.nan) if days is None else days
    undated = np.isnan(days) | ((days >= 0) & (days <= DAY))
    sheet.check(role, clock_only & undated, "is a time of day, and its row has no date")
    return np.where(clock_only, np.floor(days / DAY) * DAY + seconds, seconds)


def _restores(sheet: Sheet, dates: Dates, stop: FloatArray, orders: bool) -> FloatArray | None:
    """When each stop ended: NaN where that is blank, and None if the log does not say."""
    if "restored_on" in sheet:
        restore = _on_day(sheet, dates, "restored", None, orders)
        # An end that is a date alone lies no earlier than a start on that day.
        return np.where(restore == stop - stop % DAY, stop, restore) if orders else restore
    if "restored_at" in sheet:
        restore = _on_day(sheet, dates, "restored", stop, orders)
        if "stopped_at" not in sheet:
            problem = "is a time of day, but the stop has none; give --column stopped_at=HEADER"
            sheet.check("restored_at", dates.clock_only["restored_at"] & (stop % DAY == 0), problem)
        overnight = dates.clock_only["restored_at"] & (restore < stop)
        if overnight.any():
            sheet.notes.append(f"The stop ends the next day in {list_rows(sheet.rows[overnight])}.")
        return restore + DAY * overnight
    if "downtime" in sheet:
        return stop + _hours_down(sheet) * 3600
    for field in sheet.unused() if "restored_at" not in sheet.options.columns else ():
        if field.values == "date" and not field.ideas & _NO_RESTORES:
            sheet.ask(
                "no header is known to give the restore",
                f"{field.option('restored_at')} if {field} does",
                "--column restored_at= if none does",
            )
    sheet.notes.append("No column says when a stop ended, so repairs are taken to be instant.")
    return None


def _hours_down(sheet: Sheet) -> FloatArray:
    downtime = read_numbers(sheet, {"downtime": _DURATION})[0]["downtime"]
    factors, unit = (1.0, downtime.unit) if downtime.unit else unit_of_each_row(sheet, 24.0)
    lengths, hours = downtime.values * factors, hours_in(unit or sheet.options.time_unit or "")
    if hours is None:
        sheet.refuse(
            f"{sheet['downtime']} states no unit of time; put one in the header, as in "
            "'downtime (hours)', or give --time-unit, or --column downtime= to leave it unused"
        )
    sheet.check("downtime", lengths * hours > 1e6, "is longer than a century")
    return lengths * hours


def _checked(sheet: Sheet, stops: Stops, backward: Indices, orders: bool) -> Stops:
    """Refuse all impossible sequences in one message, and note the odd ones."""
    codes, stop, restore, rows = stops.parts.codes, stops.stop, stops.restore.copy(), stops.rows
    problems = [f"the restore is before the stop in {list_rows(backward)}"] if backward.size else []
    order = np.lexsort((restore, stop, codes))
    same = codes[order[1:]] == codes[order[:-1]]
    earlier, later = order[:-1][same], order[1:][same]
    duplicate = stop[later] == stop[earlier]
    clashes = {
        "duplicate stops of one component": duplicate,
        "overlapping stops of one component": (stop[later] < restore[earlier]) & ~duplicate,
    }
    for problem, wrong in clashes.items():
        pairs = np.sort(rows[np.column_stack([earlier[wrong], later[wrong]])])
        if pairs.size:
            listed = ", ".join(map(list_rows, pairs[:_PAIRS_LISTED]))
            more = f" ({len(pairs):,} pairs in all)" * (len(pairs) > _PAIRS_LISTED)
            problems.append(f"{problem} in {listed}{more}")
    if (open_ended := earlier[np.isnan(restore[earlier]) & ~duplicate]).size:
        listed = list_rows(np.sort(rows[open_ended]))
        if orders:
            restore[open_ended] = stop[open_ended]
            sheet.notes.append(f"An order with no end is taken to be instant: {listed}.")
        else:
            problems.append(
                f"the restore is empty in {listed}, though the component stops again later"
            )
    if problems:
        joining = ", or give --kind orders to join them" * any(map(np.any, clashes.values()))
        sheet.refuse(
            f"{'; '.join(problems)}. Mend these rows, leave some out with --skip-rows{joining}"
        )
    if (down := np.isnan(restore)).any():
        sheet.notes.append(
            f"Still down at the end, with no restore: {list_rows(np.sort(rows[down]))}."
        )
    return replace(stops, restore=restore)
