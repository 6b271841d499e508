"""Settle which columns give the day and the time of day of a stop, a restore or a removal."""

import re

from maintlab.records.files.fields import Field
from maintlab.records.vocabulary import word_key, words_of
from maintlab.records.words.headers import GUESS, VAGUE, WEAK

_DAY_OR_CLOCK = re.compile(
    r"(date|tanggal|\btgl|datum|fecha|\bdata|time|\bjam|waktu|pukul|(uhr)?zeit|hora|heure|tijd"
    r"|\bt)\b"
)
_LENGTH = re.compile(r"dura|duree|\blama\b|dauer|duur|hours")
_HAS_CLOCK = re.compile(r"[\sT]\d\d?[:.]\d\d")
_MIDNIGHT = re.compile(r"[\sT]0?0[:.]00([:.]00)?$")
_SOURCES = {"planned", "reported", "actual"}
_CLOCK_OF = {
    **dict.fromkeys(("stopped_on", "stopped_at"), "stopped_at"),
    **dict.fromkeys(("restored_on", "restored_at"), "restored_at"),
    "installed": "installed time",
    "removed": "removed time",
}


def settle_moments(fields: list[Field]) -> None:
    """Keep one date for each side of a stop, and any time of day beside it."""
    dates = [field for field in fields if field.values == "date"]
    days = {_subject(field): _CLOCK_OF[field.role] for field in dates if field.role in _CLOCK_OF}
    for field in fields:
        if field.may_be_clock and not field.given:
            _settle_clock(field, days)
    stop, restore = (
        min(
            (field for field in dates if field.role.startswith(side)), key=_precedence, default=None
        )
        for side in ("stopped", "restored")
    )
    if restore and restore.rank == WEAK and not (stop and "planned" in stop.ideas):
        restore = None  # A planned end says nothing of a stop whose real start is known.
        for field in fields:
            if field.role.startswith("restored"):
                field.role = ""
    if stop and not restore and "start" not in stop.ideas and stop.ideas & {"failure", "stoppage"}:
        # A plain start beside a failure, with no end, is when the part went into service.
        for field in dates:
            if not field.given and field.ideas - {"date", "span"} == {"start"}:
                field.role, field.rank = "installed", VAGUE
    for side, best in (("stopped", stop), ("restored", restore)):
        if best:
            _keep_best_date([f for f in fields if f.role.startswith(side)], best, side)


def _subject(field: Field) -> str:
    """What a header is the date or the time of."""
    return word_key(_DAY_OR_CLOCK.sub("", words_of(field.header)))


def _settle_clock(field: Field, days: dict[str, str]) -> None:
    """Decide whether a column holds times of day or lengths of time."""
    words = words_of(field.header)
    if not _DAY_OR_CLOCK.search(words) or _LENGTH.search(words):
        field.role = "" if field.rank == GUESS else field.role
        return
    # Lives such as 12.45 look like times of day, but not many in a row, and none as 08.15.
    padded = any(re.match(r"0\d", cell) for cell in field.sample)
    if not (field.values == "clock" or padded or len(field.sample) > 9):
        return
    if (subject := _subject(field)) in days:  # As "Up time" beside "Up date".
        field.role, field.rank = days[subject], 0.5 if subject else VAGUE
    elif field.role == "time" and not field.ideas & {"life", "age", "running"}:
        field.role, field.rank = "stopped_at", VAGUE


def _precedence(field: Field) -> float:
    """Among listed headers, that of a moment goes before that of a day."""
    return min(field.rank, 1) - 1.1 if field.listed and field.role.endswith("_at") else field.rank


def _keep_best_date(fields: list[Field], best: Field, side: str) -> None:
    """Take the role from worse dates, and from times of day that do not belong to the best."""
    timed = any(_HAS_CLOCK.search(cell) and not _MIDNIGHT.search(cell) for cell in best.sample)
    to_beat = _precedence(best)
    for field in (field for field in fields if not field.given):
        if field.values == "date":
            field.role = "" if _precedence(field) > to_beat else side + ("_at" if timed else "_on")
        elif field.values == "clock" or not field.listed:
            field.role = "" if timed or field.ideas & _SOURCES - best.ideas else field.role
