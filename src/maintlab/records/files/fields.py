"""One column of a table: its header, its unit, the type of its values and its role."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from maintlab.records.files.cells import Column
from maintlab.records.vocabulary import HEADERS, MISSING_WORDS, shape_of, word_key
from maintlab.records.words.dates import is_date, is_serial
from maintlab.records.words.events import meaning_of
from maintlab.records.words.headers import GIVEN, ideas
from maintlab.records.words.units import normalised, parse_unit, unit_within

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CLOCK = re.compile(r"([01]?\d|2[0-4]):[0-5]\d(:[0-5]\d(\.\d+)?)?( ?[a-z.]{1,4})?", re.IGNORECASE)
_DOTTED_CLOCK = re.compile(r"([01]?\d|2[0-4])\.[0-5]\d(\.[0-5]\d)?( ?wi\w+)?", re.IGNORECASE)
_LONGEST_HEADER = 100


@dataclass(eq=False)
class Field:
    """A column with its ``number`` from 1. As text, it is the name that messages give it.

    ``sample`` holds its filled cells near the top, which suggest its ``role``. Among columns of one
    role the lowest ``rank`` wins, and ``listed`` says that the vocabulary has the header. Once the
    table is found, ``cells`` holds all rows and ``unit_below`` its entry in a row of units. ``use``
    is what it was read as in the end, or "".
    """

    number: int
    header: str
    sample: Sequence[str] = ()
    role: str = ""
    rank: float = 0
    listed: bool = False
    cells: Column = field(init=False)
    unit_below: str = ""
    use: str = ""

    def __str__(self) -> str:
        return repr(self.header[:60]) if self.header else f"column {self.number}"

    def option(self, role: str) -> str:
        """The option that gives this column a role."""
        return f"--column {role}={self.number}"

    @property
    def given(self) -> bool:
        """Whether the user chose its role."""
        return self.rank == GIVEN

    @cached_property
    def values(self) -> str:
        """What most cells are: "date", "clock", "number" or "text"; "" if there are none."""
        cells = [cell for cell in self.sample[:30] if word_key(cell) not in MISSING_WORDS]
        if not cells:
            return ""
        scheduled = self.ideas & {"start", "end"} and self.ideas & {"actual", "planned", "failure"}
        if ("date" in self.ideas or (scheduled and not self.unit)) and all(
            re.fullmatch(r"(19|20)\d{6}", c) or is_serial(c) for c in cells
        ):
            return "date"
        if all(map(_CLOCK.fullmatch, cells)):
            return "clock"
        edge = self.ideas & {"start", "end"} and not _BRACKETS.search(self.header)
        if edge and all(map(_DOTTED_CLOCK.fullmatch, cells)):
            return "clock"
        counts = Counter(map(_type_of, cells))
        # Words such as "still running" may outnumber the values that they stand in for.
        counts["text"] -= sum(meaning_of(cell) is False for cell in cells)
        return counts.most_common(1)[0][0]

    @property
    def ideas(self) -> frozenset[str]:
        return ideas(self.header)

    @property
    def unit(self) -> str:
        units = (parse_unit(text).time for text in unit_texts(self.header))
        return next(filter(None, units), "") or unit_within(self.header)

    @property
    def may_be_clock(self) -> bool:
        """Whether its cells could be times of day, as 08:15 or 08.15."""
        dotted = self.values == "number" and all(map(_DOTTED_CLOCK.fullmatch, self.sample))
        return self.values == "clock" or (dotted and not _BRACKETS.search(self.header))

    @property
    def counts_rows(self) -> bool:
        """Whether it numbers the rows 1, 2, 3."""
        return len(self.sample) > 2 and list(self.sample[:3]) == ["1", "2", "3"]


def is_numeric(cell: str | float) -> bool:
    """Whether a cell is a number or starts like one, as most dates do."""
    return not isinstance(cell, str) or bool(re.match(r"[-+−.,]?\d", cell))


def _type_of(cell: str) -> str:
    return "date" if is_date(cell) else "number" if _is_number(shape_of(cell)) else "text"


@lru_cache(maxsize=4096)
def _is_number(shape: str) -> bool:
    match = re.fullmatch(r"[-+−(<>~]?[.,]?9[9.,:'’ ]*(?:[eE][+-]?9+)?([^9]*)", shape)
    return match is not None and parse_unit(match[1].strip("+")).understood


def unit_texts(header: str) -> list[str]:
    """The parts of a header that may give its unit: its last words, and each pair of brackets."""
    return [split_unit(header)[1], *_BRACKETS.findall(normalised(header))]


def split_unit(header: str) -> tuple[str, str]:
    """A header without its brackets, cut before the last words that are all about a unit."""
    header = normalised(header)
    words = re.split(r"[\s_/]+|,(?!\d)", _BRACKETS.sub(" ", header[:_LONGEST_HEADER]).strip())

    def about_unit(text: str) -> bool:
        unit = parse_unit(text)
        return unit.understood or (unit.doubtful and not unit.unknown_words)

    cut = next((at for at in range(len(words)) if about_unit(" ".join(words[at:]))), len(words))
    # In "Pump K" and "Line 100" the word after the subject is a label, not a multiple.
    quantities = HEADERS.keys() - {"component", "machine"}
    known = any(word_key(" ".join(words[:cut])) in HEADERS[role] for role in quantities)
    if 0 < cut < len(words) and not known and re.fullmatch("[A-Z]|100?", words[cut]):
        cut += 1
    return " ".join(words[:cut]), " ".join(words[cut:])


@lru_cache(maxsize=4096)
def header_keys(header: str) -> tuple[str, ...]:
    """The spellings under which a header is looked up, the most literal first."""
    if len(header) > _LONGEST_HEADER or is_numeric(header):
        return ()
    subject, unit = split_unit(header)
    # A word of the unit may belong to the subject, as in "maintenance hours x10" or "life in".
    words = unit.split()
    longer = (" ".join([subject, *words[:size]]) for size in range(len(words), -1, -1))
    return word_key(header), *map(word_key, longer)
