"""Read lifetimes from any kind of maintenance record."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from maintlab.records.files.body import read_sheet
from maintlab.records.files.header import ColumnsNotFoundError, Schema
from maintlab.records.files.roles import ANCHORS, EVENTS, INSPECTIONS, READINGS, RESTORE, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.files.sources import Source
from maintlab.records.history import LifeRecords, Reading
from maintlab.records.kinds import (
    inspections,
    lifetimes,
    log,
    orders,
    pair,
    readings,
    service,
    wide,
)
from maintlab.records.kinds.choice import choose_kind
from maintlab.records.kinds.lives import Lives, histories
from maintlab.records.options import ReadOptions
from maintlab.records.values.dates import as_datetime
from maintlab.records.values.events import drop_non_events

_KINDS: dict[str, tuple[str, Callable[[Sheet], Lives]]] = {
    "lifetimes": ("a lifetime table", lifetimes.read),
    "log": ("an event log", log.read),
    "orders": ("a list of work orders", orders.read),
    "cumulative": ("a table of cumulative ages", partial(readings.read, role="cumulative")),
    "meter": ("a table of meter readings", partial(readings.read, role="meter")),
    "service": ("an install and removal table", service.read),
    "inspections": ("a table of inspections", inspections.read),
    "wide": ("a table with one column a component", wide.read),
}
_SCHEMA = Schema(
    "a table of lifetimes or an event log",
    (
        *("component", "machine", *STOP, *RESTORE, "downtime", "time", *EVENTS, "entry", "count"),
        *("mode", *READINGS, *INSPECTIONS, "installed", "removed", "order", "status", "unit"),
        "multiplier",
    ),
    (*ANCHORS, "installed"),
    "time,event or component,stopped_at,restored_at,type",
)


def read_lifetimes(source: Source, options: ReadOptions | None = None) -> LifeRecords:
    """Read the lifetimes of each component from maintenance records.

    The kind of table is told from its headers and values: lifetimes, a log of stops, work orders,
    cumulative or meter readings, install and removal, inspections, or one column a component.

    Parameters
    ----------
    source : path or DataFrame
        Delimited text, a workbook (xlsx, xls or ods) or an HTML table.
    options : ReadOptions, optional
        What the file does not say itself.

    Returns
    -------
    LifeRecords
        Bad input raises ``InputError`` instead. So does a file with two plausible readings; the
        message gives the option that picks each, as the command line spells it.

    Examples
    --------
    >>> import pandas as pd
    >>> from maintlab.records import ReadOptions, read_lifetimes
    >>> frame = pd.DataFrame({"Umur (jam)": ["1.250", "980"], "Status": ["rusak", "masih baik"]})
    >>> records = read_lifetimes(frame, ReadOptions(decimal="comma"))
    >>> lives = records.components[0].lifetimes
    >>> lives.time.tolist(), lives.failures, records.time_unit
    ([1250.0, 980.0], 1, 'hours')
    >>> records = read_lifetimes(pd.DataFrame({"Hour meter": [8200, 8950, 9400]}))
    >>> records.reading.kind, records.components[0].lifetimes.time.tolist()
    ('meter', [750.0, 450.0])
    """
    if isinstance(options, ReadOptions) and options.failures is not None:
        sheets = _read_pair(source, options.failures, options)
    else:
        sheets = [read_sheet(source, _SCHEMA, options)]
    for sheet in sheets:
        drop_non_events(sheet)
    kind, *_ = (choose_kind(sheet, paired=len(sheets) > 1) for sheet in sheets)
    sheet, options = sheets[0], sheets[0].options
    title, read = _KINDS[kind]
    if len(sheets) > 1 and kind not in ("log", "orders"):
        sheet.refuse(f"--failures is for a pair of logs, not for --kind {kind}")
    lives = pair.read(*sheets) if len(sheets) > 1 else read(sheet)
    if options.end is not None and lives.end is None:
        hint = " (--kind log takes lifetimes from its dates)" * bool(sheet.first(*STOP, *RESTORE))
        sheet.refuse(f"--end is for lifetimes that run between dates, and this is {title}{hint}")
    # Without its machines, a log would have their calendars interleaved.
    declined = options.columns.get("machine") == "" and "machine" in sheet
    tabled = options.recurrent and kind in ("lifetimes", *READINGS)
    components = histories(sheet, lives, options.pool or declined or tabled)
    notes, left_out = sheet.account(title), sheet.left_out
    for failures in sheets[1:]:
        notes += failures.account("a failure log")
        left_out |= {f"in {failures.grid.name}: {why}": r for why, r in failures.left_out.items()}
    columns = tuple((f.header, f.use) for one in sheets for f in one.fields if f.header or f.sample)
    reading = Reading(kind, columns, lives.unit, left_out, notes)
    end = None if lives.end is None else as_datetime(lives.end)
    return LifeRecords(components, lives.unit, end, options.hours_per_day, notes, reading)


def _read_pair(source: Source, failures: str, options: ReadOptions) -> list[Sheet]:
    """The two sheets. A column that the options name need be in only one of them."""
    sheets, lacking = [], set[str]()
    for one, own in ((source, options), (failures, replace(options, sheet=None, skip_rows=()))):
        try:
            sheets.append(read_sheet(one, _SCHEMA, own))
        except ColumnsNotFoundError as error:
            if lacking & error.roles:
                raise
            columns = {role: name for role, name in own.columns.items() if role not in error.roles}
            sheets.append(read_sheet(one, _SCHEMA, replace(own, columns=columns)))
            lacking = error.roles
    return list(pair.in_order(*sheets))
