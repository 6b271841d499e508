"""Give each column at most one role, from its header and the values near the top."""

import re
from collections.abc import Sequence

from maintlab.records.files.fields import Field, header_keys, is_numeric
from maintlab.records.files.moments import settle_moments
from maintlab.records.options import ReadOptions
from maintlab.records.vocabulary import (
    AMBIGUOUS_FLAGS,
    HEADERS,
    MISSING_WORDS,
    NO_WORDS,
    YES_WORDS,
    name_key,
    word_key,
    words_of,
)
from maintlab.records.words.dates import is_serial
from maintlab.records.words.events import event_key, is_order_status, meaning_of
from maintlab.records.words.headers import GIVEN, UNKNOWN, VAGUE, WEAK, guess_role
from maintlab.records.words.units import unit_named

NAMES, EVENTS = ("machine", "component"), ("event", "censored")
STOP, RESTORE = ("stopped_on", "stopped_at"), ("restored_on", "restored_at")
READINGS, INSPECTIONS = ("cumulative", "meter"), ("lower", "upper", "inspected")
# A table of lifetimes has at least one of these.
ANCHORS = ("time", *STOP, *READINGS, *INSPECTIONS, "removed")
_NOT_TEXT = {"cumulative", "meter", "lower", "inspected", "installed", "multiplier"}
_AGE_OR_MOMENT = {"waktukerusakan", "wakturusak", "jamkerusakan", "failedat"}
_NOT_DATES = {"time", "event", "censored", "entry", "count", "meter"}
# A column of reasons gives the event if one of them is "failure". One such as "leak" is not enough.
_FAILED = re.compile("fail|breakdown|corre|korektif|rusak|gagal|ausfall|fall|falh|panne", re.I)
_LABELS = ("event", *NAMES)
_NOT_PLAIN = re.compile(r"\b(no|not|non|un|tidak|repeat|code|mode)\b|unc|unp")


def columns_named(headers: Sequence[str], name: str) -> list[int]:
    """The columns that a header or a number from 1 stands for."""
    if not name:
        return []
    if name.isdecimal() and len(name) < 5 and 1 <= int(name) <= len(headers):
        return [int(name) - 1]
    exact = [at for at, header in enumerate(headers) if name_key(header) == name_key(name)]
    key = word_key(name)
    return exact or [at for at, header in enumerate(headers) if key and key in header_keys(header)]


def assign_roles(
    fields: list[Field], roles: Sequence[str], options: ReadOptions, by_words: bool
) -> list[Field]:
    """Give these fields their roles. Without ``by_words``, only listed headers are known."""
    for field in fields:
        _look_up(field, roles)
        if by_words and field.header and not is_numeric(field.header):
            _weigh_words(field)
    given = options.columns
    for role, name in given.items():
        for at in columns_named([field.header for field in fields], str(name)):
            fields[at].role, fields[at].rank = role, GIVEN
    if by_words:
        dated = any(field.values == "date" for field in fields)
        for field in fields:
            _weigh_events(field, dated, options)
        if dated:
            settle_moments(fields)
        _find_anchor(fields)
    # Declined machines are still needed, to keep their histories apart before they are pooled.
    closed = {role for role, name in given.items() if name or role != "machine"}
    if "" in map(given.get, RESTORE):
        closed.update(RESTORE)
    for field in fields:
        if field.role in closed and not field.given:
            field.role = ""
    return fields


def _look_up(field: Field, roles: Sequence[str]) -> None:
    for key in header_keys(field.header):
        for role in roles:
            if key in HEADERS[role]:
                field.role, field.rank, field.listed = role, HEADERS[role][key], True
                return


def _weigh_words(field: Field) -> None:
    """Keep a listed role, unless the values or the other words of the header speak against it."""
    role, values, keys = field.role, field.values, header_keys(field.header)
    all_units = values == "text" and all(map(unit_named, field.sample))
    in_turn = field.counts_rows and len(set(field.sample)) > min(len(field.sample) - 1, 3)
    guess = guess_role(field.header, values, field.unit)
    misfit = (
        (values == "date" and role in _NOT_DATES)
        or (values == "text" and role in _NOT_TEXT)
        or (role == "count" and field.rank > 0 and field.counts_rows)
    )
    # The list knows a header without its brackets and its unit, which may change its meaning.
    if role and keys[0] not in HEADERS[role]:
        misfit |= (
            (role == "time" and guess[0] not in ("", "time", *NAMES))
            or (role in _LABELS and values == "number" and bool(field.unit))
            or (role == "count" and field.rank > 0)
            or guess[0] == "installed"
        )
    if all_units and re.search("unit|satuan|einheit|eenheid|uom", field.header, re.IGNORECASE):
        field.role, field.rank = "unit", 0
    elif role == "stopped_at" and values == "number" and _AGE_OR_MOMENT.intersection(keys):
        if not all(map(is_serial, field.sample)):
            field.role, field.rank = "time", VAGUE - 0.5
    elif role == "event" and values == "number" and ("index" in field.ideas or in_turn):
        field.role = ""  # As "Failure #".
    elif misfit or not role:
        (field.role, field.rank), field.listed = guess, False


def _weigh_events(field: Field, dated: bool, options: ReadOptions) -> None:
    """Find the columns of events and statuses, and put first those whose words are known."""
    settled = field.role not in ("", "event", "order", "count") or field.given
    if settled or not field.sample or field.values in ("date", "clock"):
        return
    keys, meanings = set(map(event_key, field.sample)), list(map(meaning_of, field.sample))
    told = keys & set(map(event_key, [*options.failure_words, *options.suspension_words]))
    flags = keys - MISSING_WORDS <= YES_WORDS | NO_WORDS or keys == {"s", "n"}
    failed_or_not = flags and "0" in keys and word_key(field.header) == "failures"
    if field.role == "count" and not failed_or_not:
        return
    if dated and not told and True not in meanings:
        statuses = sum(map(is_order_status, field.sample))
        if statuses and ("status" in field.ideas or 2 * statuses > len(meanings)):
            field.role = "status"
            return
    reasons = "reason" in field.ideas and (all(meanings) or any(map(_FAILED.match, field.sample)))
    worded = (told and field.values == "text") or set(meanings) == {True, False} or reasons
    if field.role != "event" and flags:
        _weigh_flags(field)
    elif field.role != "event" and worded:
        field.role, field.rank = "event", WEAK
    if field.role == "event":
        known = flags or (True in meanings and 2 * meanings.count(None) <= len(meanings))
        field.rank -= 20 if told else 10 if known else 0


def _weigh_flags(field: Field) -> None:
    """A column of yes and no gives the event if its header says plainly which is which."""
    about = field.ideas & {"failure", "suspension"}
    unclear = word_key(field.header) in AMBIGUOUS_FLAGS or _NOT_PLAIN.search(words_of(field.header))
    if len(about) == 1 and not unclear:
        field.role = "event" if "failure" in about else "censored"
        # SAP's mark of a breakdown says more than the type of the order.
        field.rank = 0.5 if re.search("breakdown|ausfall", field.header, re.IGNORECASE) else WEAK


def _find_anchor(fields: list[Field]) -> None:
    """Where nothing gives lifetimes or stops, let the next best columns stand in."""
    roles = {field.role for field in fields}
    dates = {field.role for field in fields if field.values == "date" and not field.given}
    end = next((role for role in ("removed", *RESTORE) if role in dates), "")
    if "installed" in roles:
        end = "installed" if "installed" in dates and not end and roles.isdisjoint(ANCHORS) else ""
    numeric = [f for f in fields if f.values == "number" and f.header and not is_numeric(f.header)]
    if end and not any(field.role in STOP and field.values != "clock" for field in fields):
        clock = "restored_at" if end == "restored_on" else f"{end} time"
        for field in fields:
            field.role = {end: "stopped_on", clock: "stopped_at"}.get(field.role, field.role)
    elif roles.isdisjoint(ANCHORS) and len(numeric) > 1:
        for field in numeric:
            if field.role in ("", *_LABELS) and not field.listed and not field.counts_rows:
                field.role, field.rank = "time", UNKNOWN
