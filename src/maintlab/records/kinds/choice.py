"""Name the kind of a table from its headers and values, or ask."""

import re
from dataclasses import replace

import numpy as np

from maintlab.records.files.fields import Field
from maintlab.records.files.roles import EVENTS, INSPECTIONS, NAMES, READINGS, RESTORE, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.totals import is_bounded, is_running_sum, only_rise
from maintlab.records.kinds.wide import columns_by_name
from maintlab.records.names import holds_tags
from maintlab.records.words.dates import is_serial
from maintlab.records.words.events import meaning_of
from maintlab.records.words.headers import GUESS, UNKNOWN, VAGUE, ideas

_KIND_OF_ROLE = {
    **dict.fromkeys(INSPECTIONS, "inspections"),
    **{role: role for role in READINGS},
    **dict.fromkeys(("installed", "removed"), "service"),
}
# For each kind, the roles that it needs and those that may stand in for them.
_STAND_INS: dict[str, dict[str, tuple[str, ...]]] = {
    "lifetimes": {"time": (*READINGS, "upper", "inspected", "removed")},
    "cumulative": {"cumulative": ("meter", "time")},
    "meter": {"meter": ("cumulative", "time")},
    "log": {"stopped_on": ("removed", "upper", "inspected"), "restored_on": ("installed",)},
    "service": {"removed": (*RESTORE, *STOP), "installed": STOP},
    "inspections": {"upper": (*RESTORE, "removed", *READINGS), "lower": STOP},
}
# Headers that are used for a machine's running total as much as for one life.
_USAGE = re.compile(
    r"operat|operasi|run|betrieb|fonctionn|draai|total|elapsed|engine|machine|mesin|\bke\b"
    r"|global|arriv",
    re.IGNORECASE,
)
# "Lifetime hours (meter)" may count the life of the machine, and not that of one part.
_LIFE_METER = re.compile(r"^(?=.*life).*((hour|odo|\b)met(er|re)\b|counter|reading)", re.IGNORECASE)
_WORK_TYPE = re.compile("order|work|pm ?type|auftrag", re.IGNORECASE)


def choose_kind(sheet: Sheet, paired: bool = False) -> str:
    """The kind of the table. Its columns are then in the roles that this kind reads."""
    _find_failed_components(sheet, paired)
    kind = sheet.options.kind or (_log_or_orders(sheet) if paired else _by_columns(sheet))
    totals = sheet.roles.get(sheet.first(*READINGS, "time"), ())
    if kind in READINGS and len(totals) > 1 and "machine" not in sheet and columns_by_name(sheet):
        return "wide"
    for role, others in _stand_ins(sheet, kind).items():
        if role not in sheet and (other := sheet.first(*others)):
            sheet.reassign(other, role)
            if other.endswith("_on") and other[:-2] + "at" in sheet:
                sheet.reassign(other[:-2] + "at", f"{role} time")
    return kind


def _stand_ins(sheet: Sheet, kind: str) -> dict[str, tuple[str, ...]]:
    if kind in ("log", "orders"):
        return {} if sheet.first(*STOP) else _STAND_INS["log"]
    if kind == "inspections" and sheet.first("time", "inspected"):
        return {} if "lower" in sheet else {"inspected": ("time",)}
    if kind == "inspections" and "lower" in sheet:
        return {"upper": (*STOP, *_STAND_INS[kind]["upper"])}
    return _STAND_INS.get(kind, {})


def _find_failed_components(sheet: Sheet, paired: bool) -> None:
    """In a list of failures, the column "failure" may name the part that failed."""
    field = sheet.find("event")
    # Its rank is below 0 if the user chose it, or if its words are known as events.
    if not field or field.rank < 0 or field.ideas != {"failure"} or field.values != "text":
        return
    unknown = all(meaning_of(cell) is None and len(cell) > 3 for cell in field.sample)
    if not unknown or not sheet.first(*STOP) or sheet.options.ignored_words:
        return
    parts = all("part" in ideas(cell) and len(cell.split()) < 3 for cell in field.sample)
    if "component" in sheet or not (paired or parts):
        sheet.ask(
            f"{field} holds words such as {field.sample[0][:40]!r}",
            f"{field.option('component')} if they name what failed",
            f"{field.option('mode')} if they say how",
            "--column event= if they do not matter and every row is a failure",
        )
    sheet.reassign("event", "component")


def _by_columns(sheet: Sheet) -> str:
    """The first kind that the columns speak for.

    Columns that the user chose come first. Lives that were worked out win over dates or readings.
    """
    if given := [kind for role, kind in _KIND_OF_ROLE.items() if sheet.is_given(role)]:
        return given[0]
    time, stop = sheet.find("time"), sheet.find(*STOP)
    if stop and sheet.is_given(*STOP, *RESTORE) and not sheet.is_given("time"):
        return _log_or_orders(sheet)
    if kind := _by_start_and_end(sheet, stop) or _by_inspection(sheet, time, stop):
        return kind
    if time and time.given:
        return "cumulative" if sheet.options.recurrent and "life" not in time.ideas else "lifetimes"
    if time and "life" in time.ideas:
        metered = _LIFE_METER.search(time.header)
        return _wide(sheet) or (_lives_or_totals(sheet, "lifetimes") if metered else "lifetimes")
    if kind := _by_installation(sheet, time, stop) or _by_reading(sheet, time, stop):
        return kind
    if not time:
        return _log_or_orders(sheet)
    kind = _by_time_and_date(sheet, time, stop) if stop else ""
    return kind or _wide(sheet) or _lives_or_totals(sheet, "lifetimes")


def _log_or_orders(sheet: Sheet) -> str:
    typed = "event" in sheet and _WORK_TYPE.search(sheet["event"].header)
    return "orders" if typed or sheet.first("order", "status") else "log"


def _by_start_and_end(sheet: Sheet, start: Field | None) -> str:
    """A start and an end that are ages or readings, not dates."""
    end = sheet.find(*RESTORE)
    if not start or not end or start.values != "number" or sheet.is_given("time"):
        return ""
    if all(map(is_serial, start.sample)) and not start.unit:
        return ""
    if "count" not in sheet or "event" in sheet:
        as_ages = f"{start.option('entry')} {end.option('time')}"
        sheet.ask(
            f"{start} and {end} hold numbers",
            "--kind service if a life is the difference between them",
            "--kind inspections if each failure lies between them",
            f"{as_ages} if they are the first and last age under observation",
        )
    return "inspections"


def _by_inspection(sheet: Sheet, time: Field | None, stop: Field | None) -> str:
    lower, upper, inspected = map(sheet.find, INSPECTIONS)
    if lower:
        # The date of the last inspection bounds no failure if it stands beside ages or stops.
        gives_age = not time and ("installed" in sheet or "good" in lower.ideas)
        if lower.values != "date" or gives_age:
            return "inspections"
    if upper and not time:
        sheet.ask(
            f"{upper} says when failures were found, but no column says when the units were last "
            "seen working",
            "--column lower=HEADER if one does",
            f"{upper.option('time')} if times are exact",
        )
    if not inspected or sheet.is_given("time"):
        return ""
    by_date = inspected.values == "date"
    if time and not (by_date and (stop or "life" in time.ideas)):
        sheet.ask(
            f"{inspected} suggests that failures were only found at inspections",
            f"{time.option('inspected')} if each row is one inspection"
            if by_date
            else f"{inspected.option('lower')} if it is the age at the last good one",
            "--kind lifetimes if the times are exact",
        )
    return "" if by_date and (stop or time or sheet.first(*READINGS)) else "inspections"


def _by_installation(sheet: Sheet, time: Field | None, stop: Field | None) -> str:
    installed, removed = sheet.find("installed"), sheet.find("removed")
    if not installed or (time and time.rank < VAGUE):
        return ""
    if not stop:
        return "service" if removed or sheet.first(*RESTORE) else ""
    if removed and "failure" in stop.ideas:
        sheet.ask(
            f"a life may end at {stop} or at {removed}",
            f"{stop.option('removed')} if at the first",
            f"{removed.option('removed')} if at the second",
        )
    if removed:
        return "service"
    if installed.values != "date" or sheet.first(*READINGS):
        return ""
    # A machine that is installed once and stops many times has a log.
    fields = filter(None, (installed, sheet.find("machine")))
    rows = np.column_stack([field.cells.distinct()[0] for field in fields])
    repeated = 2 * len(np.unique(rows, axis=0)) <= len(rows)
    like_log = sheet.first(*RESTORE, "downtime", "order")
    if repeated and (like_log or "machine" in sheet):
        return _log_or_orders(sheet)
    mere_start = "start" in installed.ideas and "failure" not in stop.ideas
    if like_log or mere_start or (repeated and not stop.cells.blank.any()):
        sheet.ask(
            "this may list parts or stops",
            f"{stop.option('removed')} if lives run from {installed} to {stop}",
            "--kind log if they run from stop to stop",
        )
    return "service"


def _by_reading(sheet: Sheet, time: Field | None, stop: Field | None) -> str:
    if not (role := sheet.first(*READINGS)):
        return ""
    differences = f"--kind {role} if they are the differences of {sheet[role]}"
    if time and time.rank < GUESS:
        if "age" in time.ideas or is_running_sum(sheet, role):
            return "lifetimes"
        if time.rank == 0 and not stop and "machine" not in sheet:  # A plain table of lives.
            sheet.notes.append(f"The lifetimes are those in {time}; give {differences}.")
            return ""
        if time.rank < VAGUE or not stop:
            as_lives = f"--kind lifetimes if they are in {time}"
            sheet.ask("two columns may give the lifetimes", as_lives, differences)
    if stop and (sheet.first(*RESTORE) or sheet[role].cells.blank.any()):
        by_dates = f"--kind {_log_or_orders(sheet)} if they are the calendar time between stops"
        sheet.ask("lifetimes may be taken from the readings or the dates", differences, by_dates)
    once_each = "machine" in sheet and len(sheet["machine"].cells.distinct()[1]) == sheet.rows.size
    return "lifetimes" if once_each and "failure" in sheet[role].ideas else role


def _by_time_and_date(sheet: Sheet, time: Field, stop: Field) -> str:
    kind = _log_or_orders(sheet)
    if time.rank < VAGUE:
        if not sheet.first(*RESTORE):
            return ""
        kind = _lives_or_totals(sheet, kind)
        if "running" in time.ideas and len(set(time.sample)) > len(time.sample) / 2:
            sheet.ask(
                "lifetimes may be taken from the operating times or the dates",
                f"--kind lifetimes if they are in {time}",
                f"--kind {kind} if they are the calendar time between stops",
            )
    elif not sheet.first(*RESTORE, "downtime") and (time.rank < GUESS or kind != "orders"):
        sheet.ask(
            "this may be a table or a log",
            f"{time.option('time')} if {time} holds lifetimes",
            f"{time.option('downtime')} if it holds the lengths of stops",
            "--kind meter if it holds meter readings",
            f"--kind {kind} if only the dates in {stop} matter",
        )
    return kind


def _wide(sheet: Sheet) -> str:
    """Several columns of times, and nothing else, are components."""
    time, rivals = sheet["time"], sheet.roles["time"]
    columns = columns_by_name(sheet) if len(rivals) > 1 else {}
    others = sheet.first(*EVENTS, *NAMES, "count", *STOP, *RESTORE)
    # "Operating hours" and "Idle hours" are two measures of one thing.
    measures = any(
        said & {"life", "age", "span", "running", "failure"} and "part" not in said
        for said in map(ideas, columns)
    )
    ragged = len({np.count_nonzero(field.cells.blank) for field in columns.values()}) > 1
    parts = all(field.ideas & {"part", "machine", "component"} for field in rivals)
    alone = columns and not (others or measures or any(field.listed for field in rivals))
    if alone and (time.rank < UNKNOWN or ragged or parts):
        fields = [field for field in sheet.fields if field in columns.values()]
        each = [replace(sheet, roles={"time": [field]}) for field in fields]
        if "life" not in time.ideas and only_rise(*each):
            sheet.ask(
                "the times in every column only ever rise",
                "--kind wide if they are sorted lives",
                "--kind cumulative if they are totals",
            )
        if len(each) == 2 and not parts and is_bounded(*each):
            bounds = f"{fields[0].option('lower')} {fields[1].option('upper')}"
            sheet.ask(
                "the first column is never above the second",
                f"{bounds} if each failure lies between them",
                "--kind wide if they are components",
            )
        return "wide"
    if time.rank == UNKNOWN:
        headers = ", ".join(repr(field.header) for field in sheet.fields)
        sheet.ask(
            f"no header says which column holds the lifetimes ({headers:.300})",
            f"{time.option('time')} if {time} does",
            *["--kind wide if each column is a component"] * (len(rivals) > 1),
        )
    return ""


def _lives_or_totals(sheet: Sheet, kind: str) -> str:
    """Times that only ever rise may be running totals, unless they are a plain sorted table."""
    time, table = sheet["time"], kind == "lifetimes"
    if sheet.first("count", "entry"):
        return kind
    if sheet.options.recurrent and table and ("machine" in sheet or only_rise(sheet)):
        return "cumulative"
    if table and not sheet.first(*NAMES) and "machine" not in sheet.options.columns:
        _check_unknown_machines(sheet)
    numbered = any(one.counts_rows and one.ideas & {"failure", "event"} for one in sheet.fields)
    usage = _USAGE.search(time.header) or _LIFE_METER.search(time.header)
    suspect = sheet.first("machine", *STOP) or usage or (numbered and time.rank > 0)
    if suspect and only_rise(sheet):
        if numbered and "total" in time.ideas and table and "machine" not in sheet:
            return "cumulative"
        _ask_about_rising(sheet, kind, " within each machine" * ("machine" in sheet))
    return kind


def _check_unknown_machines(sheet: Sheet) -> None:
    """Tags such as "D1" under an unknown header may be machines, if the times rise within each."""
    for field in sheet.fields:
        if not field.role and holds_tags(field) and "people" not in field.ideas:
            by_tag = replace(sheet, roles=sheet.roles | {"machine": [field]})
            if only_rise(by_tag) and not only_rise(sheet):
                option = f"{field.option('machine')} "
                _ask_about_rising(sheet, "lifetimes", f" within each {field}", option)


def _ask_about_rising(sheet: Sheet, kind: str, within: str, option: str = "") -> None:
    as_it_is = "the rows are sorted lives" if kind == "lifetimes" else "only the dates matter"
    sheet.ask(
        f"{sheet['time']} only ever rises{within}",
        f"{option}--kind cumulative if it is a running total from 0",
        f"{option}--kind meter if it is read off a meter",
        f"--kind {kind} if {as_it_is}",
    )
