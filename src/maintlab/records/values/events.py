"""Which rows are failures, which are suspensions, and which are no events at all."""

import numpy as np

from maintlab.core.wording import first_few
from maintlab.records.files.cells import Mask
from maintlab.records.files.fields import Field
from maintlab.records.files.roles import EVENTS
from maintlab.records.files.sheet import Sheet
from maintlab.records.vocabulary import (
    AMBIGUOUS_FLAGS,
    MISSING_WORDS,
    NO_WORDS,
    YES_WORDS,
    word_key,
)
from maintlab.records.words.events import event_key, is_cancelled, meaning_of
from maintlab.records.words.headers import WEAK

_EVENT_ROLES = (*EVENTS, "status", "mode")
_WORDS_LISTED = 12
_EXCLUDED = {"exclude", "excluded", "ignore", "omit", "abaikan", "dikecualikan"}
ALL_FAILED = "--column event= if every row is a failure"


def drop_non_events(sheet: Sheet) -> None:
    """Leave out the cancelled rows, and those whose event or status is an ignored word."""
    ignored = set(map(event_key, sheet.options.ignored_words))
    if ignored and not sheet.first(*_EVENT_ROLES):
        sheet.expect("event")
    for field in sheet.fields:
        chosen, size = field in sheet.roles.get(field.role, ()), sheet.rows.size
        if sheet.options.columns.get("status") != "":
            sheet.drop(_cancelled(sheet, field), f"cancelled, by {field}")
        if ignored and field.role in _EVENT_ROLES:
            unwanted = field.cells.where(lambda word: event_key(word) in ignored)
            sheet.drop(unwanted & (chosen | ~field.cells.blank), "as --ignored-word asks")
        if sheet.rows.size < size:
            field.use = field.role if chosen else "status"


def _cancelled(sheet: Sheet, field: Field) -> Mask:
    """The rows that a column marks as cancelled."""
    told, of_order = _told(sheet), field.role == "status"
    if not field.role and (is_cancelled(field.header) or word_key(field.header) in _EXCLUDED):
        return field.cells.where(lambda word: word_key(word) not in NO_WORDS | MISSING_WORDS)
    if not field.role:  # A column of remarks counts only where a cell says nothing else.
        return field.cells.says(lambda key: len(key) < 12 and key not in told and is_cancelled(key))
    if field.role in _EVENT_ROLES and field.cells.words:
        return field.cells.where(lambda w: is_cancelled(w, of_order) and event_key(w) not in told)
    return np.zeros(sheet.rows.size, dtype=bool)


def says_what_failed(sheet: Sheet) -> bool:
    """Whether a column or an option tells failures from suspensions."""
    return bool(sheet.first(*EVENTS)) or "event" in sheet.options.columns


def read_events(sheet: Sheet, unasked: Mask | None = None) -> Mask:
    """Whether each row is a failure. The ``unasked`` rows are none, and may hold any word."""
    asked = np.ones(sheet.rows.size, dtype=bool) if unasked is None else ~unasked
    if "mode" in sheet and not says_what_failed(sheet):
        return _by_mode(sheet) & asked
    readings = [_read_column(sheet, role, asked) for role in EVENTS if role in sheet]
    if not readings:
        _check_no_events_overlooked(sheet)
        sheet.notes.append("No column gives the event, so every row is a failure.")
        return asked
    if (clash := readings[0] != readings[-1]).any():
        sheet.refuse(
            f"{sheet['event']} and {sheet['censored']} disagree on whether the unit failed; "
            "give --column censored= to go by the first, or --column event= for the second",
            clash,
        )
    return readings[0]


def read_modes(sheet: Sheet, failed: Mask) -> np.ndarray | None:
    """The mode of each failure that has one and else "", or None if no column gives them."""
    if "mode" not in sheet:
        return None
    codes, words = sheet.take("mode").distinct()
    spelt: dict[str, str] = {}
    for word in sorted(words):
        spelt.setdefault(event_key(word), word if word_key(word) else "")
    labels = np.array([spelt[event_key(word)] for word in words], dtype=object)
    return np.where(failed, labels[codes], "")


def _told(sheet: Sheet) -> dict[str, bool]:
    told = dict.fromkeys(map(event_key, sheet.options.failure_words), True)
    return told | dict.fromkeys(map(event_key, sheet.options.suspension_words), False)


def _by_mode(sheet: Sheet) -> Mask:
    codes, words = sheet.take("mode").distinct()
    told = _told(sheet)
    for word in words:
        if event_key(word) not in told and (word_key(word) in MISSING_WORDS or word == "0"):
            sheet.ask(
                f"no column gives the event, and {sheet['mode']} is {word!r} in some rows",
                f"--suspension-word {word!r} if those units had not failed",
                ALL_FAILED,
            )
    # A single letter, such as S, is the name of a mode here.
    failed = [told.get(event_key(w), len(w) < 2 or meaning_of(w) is not False) for w in words]
    if all(failed):
        _check_no_events_overlooked(sheet)
    _note_meanings(sheet, "mode", dict(zip(words, failed, strict=True)))
    return np.array(failed)[codes]


def _read_column(sheet: Sheet, role: str, asked: Mask) -> Mask:
    codes, words = sheet.take(role).distinct()
    keys = list(map(event_key, words))
    meanings = dict.fromkeys(YES_WORDS, role == "event") | dict.fromkeys(NO_WORDS, role != "event")
    meanings |= {k: m for k, w in zip(keys, words, strict=True) if (m := meaning_of(w)) is not None}
    # Some letters have a meaning only beside another: T and F (true, false), Y and T (ya, tidak),
    # S and N (sim, não), X and a blank, and C (censored, complete or corrective).
    if "t" in keys and "f" in keys:
        meanings["f"] = meanings["false"]
    elif "t" in keys and "y" in keys:
        meanings["t"] = meanings["no"]
    elif "t" in keys:
        del meanings["t"]
    if set(keys) == {"s", "n"}:
        meanings["s"] = meanings["yes"]
    if not sheet[role].ideas & {"failure", "suspension"} and not sheet.is_given(role):
        del meanings["x"]
    elif set(keys) == {"x", ""}:
        meanings[""] = meanings["no"]
    if sheet.options.recurrent:  # Elsewhere it may be the end of a repair, or of a shaft.
        meanings["end"] = False
    if len(others := {meanings[key] for key in keys if key in meanings}) == 1:
        meanings["c"] = not others.pop()
    meanings |= _told(sheet)
    unknown = np.array([key not in meanings for key in keys])[codes] & asked
    if unknown.any():
        _refuse_unknown(sheet, role, [words[code] for code in np.unique(codes[unknown])], unknown)
    spelt = dict(sorted(zip(keys, words, strict=True), reverse=True))
    _note_meanings(sheet, role, {w: meanings[key] for key, w in spelt.items() if key in meanings})
    return np.array([meanings.get(key, False) for key in keys])[codes] & asked


def _refuse_unknown(sheet: Sheet, role: str, words: list[str], rows: Mask) -> None:
    blank = rows & sheet[role].cells.blank
    first = sheet[role].cells.text(int((rows & ~blank).argmax()))
    others = [repr(word[:40]) for word in words if word not in ("", first)]
    also = f", nor is {first_few(others, _WORDS_LISTED)}" * bool(others)
    problem = (
        f"is not a known event{also}; say what each means with --failure-word, --suspension-word "
        f"or --ignored-word, or choose another column with --column {role}=HEADER"
    )
    advice = (
        "say what a blank means as in --suspension-word '', or leave the row out with --skip-rows"
    )
    sheet.gather(
        lambda: sheet.check(role, rows & ~blank, problem),
        lambda: sheet.check_filled(role, blank, advice),
    )


def _note_meanings(sheet: Sheet, role: str, meanings: dict[str, bool]) -> None:
    said = [
        f"{', '.join(sorted(map(repr, found))[:10])} is {meaning}"
        for meaning, value in (("a failure", True), ("a suspension", False))
        if (found := [word for word, failed in meanings.items() if failed == value])
    ]
    if said:
        sheet.notes.append(f"In {sheet[role]}, {' and '.join(said)}.")


def _check_no_events_overlooked(sheet: Sheet) -> None:
    """Before every row is taken for a failure, ask about a column that may say otherwise."""
    if sheet.options.columns.keys() & EVENTS:
        return
    for field in sheet.unused():
        if field in sheet.roles.get(field.role, ()) and (field.listed or field.rank < WEAK):
            continue
        keys, meanings = set(map(event_key, field.sample)), set(map(meaning_of, field.sample))
        ticked = keys == {"x"} and field.ideas & {"remark", "people"}  # As an x under "Remarks".
        flags = keys <= YES_WORDS | NO_WORDS | {"f", "c"} and not ticked
        doubtful = "suspension" in field.ideas and field.values != "date"
        if doubtful and field.values == "number" and field.unit and not flags:
            sheet.refuse(
                f"{field} may hold the ages of units that did not fail; give each a row of its "
                "own, with a column 'event' of 1 for a failure and 0 for these, or give "
                "--column event= to leave them out"
            )
        if meanings == {False} and field.cells.blank.any():
            sheet.ask(
                f"{field} says {field.sample[0]!r} in some rows",
                f"{field.option('event')} --failure-word '' if only the others are failures",
                ALL_FAILED,
            )
        if flags or False in meanings or doubtful or word_key(field.header) in AMBIGUOUS_FLAGS:
            sheet.ask(
                f"{field} may tell failures from suspensions, but its header does not say which "
                "is which",
                f"{field.option('event')} if 1 or yes is a failure",
                f"{field.option('censored')} if it is a suspension",
                ALL_FAILED,
            )
