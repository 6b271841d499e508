"""The plan's calendar as an iCalendar file (RFC 5545), with an all-day event for each stop."""

import re
import uuid
from collections.abc import Iterator

from maintlab.report.plan.words import Wording

_LONGEST_LINE = 75
_ESCAPES = str.maketrans({"\\": r"\\", ";": r"\;", ",": r"\,", "\n": r"\n"})


def plan_calendar(words: Wording) -> bytes | None:
    """The file, or None if no job has a date. The same plan gives the same bytes."""
    plan = words.plan
    stops = {stop.date: stop for stop in plan.calendar.stops if stop.date}
    if not stops or plan.records.end is None:
        return None
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//maintlab//plan//EN"]
    plant = sorted(one.name for one in plan.decisions)
    for day, stop in stops.items():
        lines += [
            "BEGIN:VEVENT",
            # A later plan of the same plant updates a day's event instead of doubling it.
            f"UID:{uuid.uuid5(uuid.NAMESPACE_OID, ascii((plant, day.isoformat())))}",
            f"DTSTAMP:{plan.records.end:%Y%m%dT%H%M%S}Z",
            f"DTSTART;VALUE=DATE:{day:%Y%m%d}",
            f"SUMMARY:{_text(words.work(stop))}",
            f"DESCRIPTION:{_text(chr(10).join(words.stop_details(stop)))}",
            "TRANSP:TRANSPARENT",
            "END:VEVENT",
        ]
    return b"".join(part for line in [*lines, "END:VCALENDAR"] for part in _folded(line))


def _text(text: str) -> str:
    """A TEXT value, which may hold no control character but an escaped line break."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", "\n".join(text.splitlines()))
    return text.translate(_ESCAPES)


def _folded(line: str) -> Iterator[bytes]:
    """Lines of at most 75 bytes, broken between characters. A leading space continues a line."""
    part = b""
    for character in line:
        encoded = character.encode("utf-8", "replace")
        if len(part) + len(encoded) > _LONGEST_LINE:
            yield part + b"\r\n"
            part = b" "
        part += encoded
    yield part + b"\r\n"
