"""Units written beside numbers or in headers: time, usage, currencies and multiples."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from maintlab.records.vocabulary import words_of

_SPELLINGS = {
    "seconds": "s sec secs second detik dtk sekunden segundos secondes seconden",
    "minutes": "min mins minute menit mnt minuten minutos",
    "hours": "h hr hrs hour jam hm std stunden betriebsstunden horas heures uur uren draaiuren",
    "days": "d day hari tage tagen betriebstage dias días jours dagen",
    "weeks": "wk wks week minggu pekan wochen semanas semaines weken",
    "months": "mo month bulan bln monate monaten meses mois maanden",
    "years": "y yr yrs year tahun thn jahre jahren años anos ans années annees jaar jaren",
    "cycles": "cycle cyc siklus zyklen lastwechsel ciclos cycli",
    "km": "kms kilometre kilometres kilometer kilometers kilómetros kilometros kilomètres",
    "miles": "mi mile meilen millas",
    "revolutions": "rev revs putaran umdrehungen",
    **dict.fromkeys(("starts", "shifts", "operations", "strokes", "landings"), ""),
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in [unit, *words.split()]}
_HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0}
_DAYS = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_MULTIPLES = {"%": 0.01} | {
    word: size
    for size, words in {
        1e3: "k rb ribu ribuan thou thous thsd thousand thousands tsd tausend millier milliers "
        "millares milhar milhares duizend duizenden",
        1e5: "lakh lakhs",
        1e6: "jt juta jutaan million millions mn mln mio millionen millones milhões miljoen",
        1e7: "crore crores",
        1e9: "miliar milyar billion billions bn mrd",
        1e2: "hundred hundreds ratus ratusan",
    }.items()
    for word in words.split()
}
_CURRENCIES = {"rp": "Rp", "idr": "Rp", "rupiah": "Rp", "rm": "RM", "rs": "Rs", "kr": "kr"}
_SYMBOLS = {"USD": "$", "US": "$", "EUR": "€", "GBP": "£"}
_FILLERS = {"in", "of", "dalam", "per", "/", "x", "×", "*", "en", "de", "em"}
_FILLERS |= {"operating", "operasi", "operation", "running", "working", "kerja", "calendar"}
# Each is a thousand to some writers, and a million or a billion to others.
_DOUBTFUL = {"m", "mm", "mil", "mill", "b"}
_TAKE_MEGA = {"cycles", "cycle", "cyc", "rev", "revs"}  # "Mhrs" are man-hours.
_TAKE_KILO = {"h", "hr", "hrs", "hours", "km", "miles", *_TAKE_MEGA}
# A power of ten as 10^3, 1e3, 1,000, x1000 or '000s.
_POWER = re.compile(
    r"(?<![\d.,])(?:(?:10 ?(?:\^|\*\*) ?|10?e)\(?(?P<exponent>[+-]?\d\d?)\)?"
    r"|(?P<zeros>10{0,2}(?:[.,' ]?000)+|100?|000(?:[.,' ]?000)*)(?:'?s\b|-?an\b)?)(?![.,]?\d)"
    r"|(?<=[a-z][.,])(?P<bare>000(?:[.,]000)*)",
    re.IGNORECASE,
)
# What looks like a factor and is no plain power of ten. "Per 1000 hours" divides.
_OTHER_FACTOR = re.compile(r"(\bper|/) ?\d|\b[x×] ?\d|\d ?[x×]\b|\b[eE][+-]?\d|(?<!\b2)000|\d\^")
_PER_THING = re.compile(r"(?:\bper\b|/) ?([^\W\d_]+)\s*$")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−’", "0123456789-+-'")
UNSTATED = "time units"


@dataclass(frozen=True)
class Unit:
    """What the words beside a number say.

    ``multiple`` is NaN if they seem to give one, but not clearly.
    """

    time: str = ""
    currency: str = ""
    multiple: float = 1.0
    unknown_words: bool = False

    @property
    def doubtful(self) -> bool:
        return math.isnan(self.multiple)

    @property
    def understood(self) -> bool:
        return not self.unknown_words and not self.doubtful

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


def unit_within(header: str) -> str:
    """The one unit that a header spells out anywhere, as "Days to failure" does."""
    words = (word for word in words_of(header).split() if len(word) > 2 or word in ("km", "hm"))
    spelt = (
        "hours" if re.search("stunden|hourmet|^(draai|bedrijfs)?uren", word) else word
        for word in words
    )
    units = {unit_named(word) for word in spelt if word not in ("second", "std")} - {None}
    return "" if len(units) != 1 else units.pop() or ""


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


def normalised(text: str) -> str:
    """Text in plain characters, with 10³ as 10^3 and not as 103."""
    raised = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text)
    return unicodedata.normalize("NFKC", raised.translate(_RAISED))


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """The meaning of text such as ``Rp``, ``jam``, ``juta rupiah`` or ``cycles x1000``."""
    time, currency, unknown = "", "", False
    text = re.sub(r"(?i)\[?\b[hj]+\]?:mm(:ss)?", "hours", text)
    text = re.sub(r"(?i)\bmiles de\b", "thousands", text)  # Spanish, and no distance.
    multiples, rest = list(map(_power_of_ten, _POWER.finditer(text))), _POWER.sub(" ", text)
    if _OTHER_FACTOR.search(rest) or (multiples and re.search(r"(\bper|/|÷) ?\d", text)):
        multiples.append(math.nan)
    for word in re.findall(r"[^\W_]+|[^\s.,()\[\]'_]", _PER_THING.sub(_only_units, rest)):
        folded = word.casefold()
        if word == "T" and "€" in text:  # German for a thousand, as in TEUR.
            folded = "k"
        if (
            (word[0] in "kKMT" and _currency(word[1:]))
            or (word[0] in "kK" and folded[1:] in _TAKE_KILO)
            or (word[0] == "M" and folded[1:] in _TAKE_MEGA)
            or folded == "mcycles"
        ):
            multiples.append(1e6 if word[0] == "M" else 1e3)
            word, folded = word[1:], folded[1:]
        if folded in _UNITS and time in ("", _UNITS[folded]):
            time = _UNITS[folded]
        elif folded in _MULTIPLES:
            multiples.append(_MULTIPLES[folded])
        elif money := _currency(word):
            currency = currency or money
        elif folded in _DOUBTFUL and (folded != "b" or currency):
            multiples.append(math.nan)
        elif folded not in _FILLERS:
            unknown = True
    multiple = math.nan if len(multiples) > 1 else math.prod(multiples, start=1.0)
    return Unit(time, currency, multiple, unknown)


def _only_units(match: re.Match[str]) -> str:
    """In "Rp per failure", unlike "Rp per hour", the last words say nothing of the unit."""
    return match[0] if unit_named(match[1]) or not match.start() else ""


def _power_of_ten(match: re.Match[str]) -> float:
    if match["exponent"]:
        # 10e3 is written for a thousand as often as for ten thousand.
        return math.nan if match[0].lower().startswith("10e") else 10.0 ** int(match["exponent"])
    return 10.0 ** min((match["zeros"] or match["bare"]).count("0"), 99)


def _currency(word: str) -> str:
    if len(word) == 1:
        return word if unicodedata.category(word) == "Sc" else ""
    known = _CURRENCIES.get(word.casefold()) or _SYMBOLS.get(word.upper())
    return known or (word if len(word) == 3 and word.isupper() and word in _codes() else "")


@cache
def _codes() -> set[str]:
    from babel.numbers import list_currencies

    return list_currencies()
