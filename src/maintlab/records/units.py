"""Units written beside numbers or in headers: time, usage, currencies and multiples."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

_SPELLINGS = {
    "seconds": "s sec secs second detik dtk",
    "minutes": "min mins minute menit mnt",
    "hours": "h hr hrs hour jam",
    "days": "d day hari",
    "weeks": "wk wks week minggu pekan",
    "months": "mo month bulan bln",
    "years": "y yr yrs year tahun thn",
    "cycles": "cycle siklus",
    "km": "kilometre kilometres kilometer kilometers",
    "miles": "mi mile",
    "revolutions": "rev revs putaran",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in [unit, *words.split()]}
_HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0}
_DAYS = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_MULTIPLES = {"%": 0.01} | {
    word: size
    for size, words in {
        1e3: "k rb ribu ribuan thousand thousands 000",
        1e6: "jt juta jutaan million millions",
        1e9: "miliar milyar billion billions",
    }.items()
    for word in words.split()
}
_CURRENCIES = {"rp": "Rp", "idr": "Rp", "rupiah": "Rp", "rm": "RM", "rs": "Rs", "kr": "kr"}
_SYMBOLS = {"USD": "$", "US": "$", "EUR": "€", "GBP": "£"}
_FILLERS = {"in", "of", "dalam", "per", "operating", "operasi", "/"}
UNSTATED = "time units"


@dataclass(frozen=True)
class Unit:
    """What the words beside a number say. ``understood`` is false if one of them is unknown."""

    time: str = ""
    currency: str = ""
    multiple: float = 1.0
    understood: bool = True

    def contradicts(self, other: "Unit") -> bool:
        """Whether both state a time, a currency or a multiple, and not the same one."""
        pairs = (
            {self.time, other.time},
            {self.currency, other.currency},
            {self.multiple, other.multiple},
        )
        return any(len(pair - {"", 1.0}) > 1 for pair in pairs)


def unit_named(word: str) -> str | None:
    """The name of the unit of time or usage that ``word`` spells."""
    return _UNITS.get(word.strip(" .").casefold())


def hours_in(unit: str, hours_per_day: float = 24.0) -> float | None:
    """The operating hours in one ``unit``, or None if it does not measure time.

    A day, week, month or year is that much of the calendar, at ``hours_per_day`` hours a day.
    """
    return _DAYS[unit] * hours_per_day if unit in _DAYS else _HOURS.get(unit)


def conversion(unit: str, target: str, hours_per_day: float = 24.0) -> float | None:
    """How many of ``target`` make one ``unit``, or None if the two cannot be compared."""
    if unit == target:
        return 1.0
    own, wanted = hours_in(unit, hours_per_day), hours_in(target, hours_per_day)
    return None if own is None or wanted is None else own / wanted


def parse_unit(text: str) -> Unit:
    """The meaning of text such as ``Rp``, ``jam`` or ``juta rupiah``."""
    time, currency, multiple, understood = "", "", 1.0, True
    for word in re.findall(r"[^\W_]+|[^\s.,()\[\]'_]", text):
        folded = word.casefold()
        if folded in _UNITS and not time:
            time = _UNITS[folded]
        elif folded in _MULTIPLES and multiple == 1:
            multiple = _MULTIPLES[folded]
        elif money := _currency(word):
            currency = currency or money
        elif folded not in _FILLERS:
            understood = False
    return Unit(time, currency, multiple, understood)


def _currency(word: str) -> str:
    if len(word) == 1:
        return word if unicodedata.category(word) == "Sc" else ""
    known = _CURRENCIES.get(word.casefold()) or _SYMBOLS.get(word.upper())
    return known or (word if len(word) == 3 and word.isupper() and word in _codes() else "")


@cache
def _codes() -> set[str]:
    from babel.numbers import list_currencies

    return list_currencies()
