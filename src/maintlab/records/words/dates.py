"""The forms in which dates and times of day are written."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.records.vocabulary import shape_of, word_key

DAY = 86_400.0
_CLOCK = re.compile(
    r"(?:^|(?<=[\s,])|(?<=9T))(?P<hour>99?)"
    r"(?:[:.](?P<minute>99)(?:(?::|(?<=.{9})\.)(?P<second>99)(?:[.,](?P<fraction>9{1,9}))?)?"
    r"|(?= ?[ap]\.?m))(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<zone>Z|UTC|GMT|WIB|WITA|WIT)?(?:(?P<sign>[+-])(?P<hours>99?):?(?P<minutes>99)?)?$",
    re.IGNORECASE,
)
_ZONES = {"WIB": 7, "WITA": 8, "WIT": 9}
_FILLERS = {"t", "at", "pukul", "pkl", "jam", "st", "nd", "rd", "th", "of", "de", "年", "月", "日"}
_LOCALES = (("en", "id"), ("ms", "nl", "de", "fr", "es", "pt", "it"))
# Older Indonesian spellings and short forms that the locale data lacks.
_MORE_MONTHS = {"peb": 2, "pebruari": 2, "agt": 8, "ags": 8, "agust": 8, "sept": 9}
_MORE_MONTHS |= {"nop": 11, "nopember": 11}
_WEEKDAY = 0
_LONGEST = 60

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class DateForm:
    """Cells of one shape, taken apart.

    ``fields`` are the date's three numbers as written (none for a time of day alone), and
    ``orders`` the ways to read them. ``clock`` is in seconds and NaN where it is no time of day.
    ``offset`` is the seconds ahead of UTC, where stated.
    """

    fields: list[Integers]
    orders: tuple[str, ...]
    clock: FloatArray
    offset: FloatArray | None
    short_year: bool = False

    def seconds(self, order: str) -> FloatArray:
        """Seconds since 1970 on the local clock; NaN where there is no such date."""
        if not self.fields:
            return self.clock
        order = order if order in self.orders else self.orders[0]
        year, month, day = (self.fields[order.index(part)] for part in "ymd")
        if self.short_year:
            year = year + np.where(year < 69, 2000, 1900)
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        first, following = (
            start.astype("datetime64[D]").astype(np.int64)
            for start in (months, months + np.timedelta64(1, "M"))
        )
        real = (year >= 1900) & (year <= 2200) & (month >= 1) & (month <= 12)
        real &= (day >= 1) & (day <= following - first)
        return np.where(real, (first + day - 1) * DAY + self.clock, np.nan)


def date_form(shape: str, texts: list[str]) -> DateForm | None:
    """The parts of ``texts``, which all have this ``shape``; None if it is not that of a date."""
    if len(shape) > _LONGEST or "9" not in shape:
        return None
    characters = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8)
    digits = characters.reshape(len(texts), -1) - np.uint8(ord("0"))

    def number(span: tuple[int, int]) -> Integers:
        start, end = span
        return digits[:, start:end] @ 10 ** np.arange(end - start - 1, -1, -1, dtype=np.int64)

    clock, offset = np.zeros(len(texts)), None
    if match := _CLOCK.search(shape):
        parts = ("hour", "minute", "second", "fraction", "hours", "minutes")
        hour, minute, second, fraction, hours, minutes = (number(match.span(p)) for p in parts)
        real = (minute < 60) & (second < 60)
        if match["half"]:
            real &= hour <= 12
            hour = hour % 12 + 12 * (match["half"].lower() == "p")
        clock = hour * 3600.0 + minute * 60 + second + fraction / 10 ** len(match["fraction"] or "")
        clock[~real | (clock > DAY)] = np.nan
        if match["zone"] or match["sign"]:
            stated = (hours * 3600.0 + minutes * 60) * (-1 if match["sign"] == "-" else 1)
            offset = stated + 3600 * _ZONES.get((match["zone"] or "").upper(), 0)
        shape = shape[: match.start()]
        if not shape:
            return DateForm([], (), clock, offset)

    spans = [token.span() for token in re.finditer("9+", shape)]
    if len(spans) < 2 and "9" * 8 not in shape:
        return None
    words = [word_key(word) for word in re.findall(r"[^\W\d_]+", shape)]
    months = [_calendar_word(word) for word in words if word not in _FILLERS]
    months = [month for month in months if month != _WEEKDAY]
    if [end - start for start, end in spans] == [8]:
        start = spans[0][0]
        spans = [(start, start + 4), (start + 4, start + 6), (start + 6, start + 8)]
    widths = [end - start for start, end in spans]
    year_first = widths[:1] == [4]
    day_and_month = widths[1:] if year_first else widths[:-1]
    if None in months or len(months) > 1 or len(months) + len(spans) != 3:
        return None
    if max(day_and_month) > 2 or not (year_first or widths[-1] in (2, 4)):
        return None
    fields = list(map(number, spans))
    short_year = 4 not in widths
    orders: tuple[str, ...] = ("dmy",) if months else ("dmy", "mdy")
    if months:
        fields.insert(1, np.full(len(texts), months[0]))
    if year_first:
        orders = ("ymd",)
    elif short_year and widths[0] == 2:
        orders += ("ymd",) if not months else ()
    return DateForm(fields, orders, clock, offset, short_year)


def is_date(text: str) -> bool:
    """Whether ``text`` is written as a date, real or not."""
    return not text.isdecimal() and _is_date_shape(shape_of(unicodedata.normalize("NFKC", text)))


@lru_cache(maxsize=4096)
def _is_date_shape(shape: str) -> bool:
    # Codes such as P1-02-03 and amounts such as 1.250,50 need no calendar to be told from dates.
    if shape.count("9") < 3 or re.fullmatch(r"9+([.,]9+)?|9+(\.999)+,9+|9+(,999)+\.9+", shape):
        return False
    form = date_form(shape, [shape])
    return form is not None and bool(form.fields)


def is_serial(text: str) -> bool:
    """Whether ``text`` is a number that could be a spreadsheet's date."""
    return bool(re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", text))


def _calendar_word(word: str) -> int | None:
    """The number of the month that ``word`` names, 0 for a weekday, or None."""
    found = (_calendar_words(locales).get(word) for locales in _LOCALES)
    return next((number for number in found if number is not None), None)


@cache
def _calendar_words(locales: tuple[str, ...]) -> dict[str, int]:
    from babel.dates import get_day_names, get_month_names

    days: dict[str, int] = {}
    months = dict(_MORE_MONTHS)
    for locale in locales:
        for width in ("wide", "abbreviated"):
            names = get_day_names(width, locale=locale).values()
            days |= dict.fromkeys(map(word_key, names), _WEEKDAY)
            for month, name in get_month_names(width, locale=locale).items():
                months[word_key(name)] = month
    return days | months
