"""Cells and columns. A cell is a float or tidy text, and "" if blank."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.records.vocabulary import MISSING_WORDS, shape_of, tidy, word_key

Cell = str | float
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_DIGIT, _MANY = re.compile(r"\d"), 20_000
_DASHES = "-–—−_=*?./+|: "


@dataclass(frozen=True)
class Column:
    """Cells kept so that a text is looked at once, however many rows hold it.

    A row holds ``numbers[row]``, or where that is NaN, ``texts[codes[row]]``; text 0 is "".
    ``words`` gives the ``word_key`` of each text that does not start with a digit, by its code.
    That of a dash or a star is "".
    ``mark`` is the decimal mark that the numbers were written with, if they were parsed from text.
    """

    numbers: FloatArray
    codes: Indices
    texts: NDArray[np.object_]
    words: dict[int, str]
    mark: str = ""

    @classmethod
    def of(cls, values: Any, mark: str = "") -> "Column":
        """The column of raw values, given as a list or a Series."""
        if not isinstance(values, pd.Series):
            values = pd.Series(values, dtype=object)
        if values.dtype.kind in "iuf":
            numbers = values.to_numpy(float, na_value=np.nan)
            return cls(numbers, np.zeros(numbers.size, np.intp), np.array([""], object), {}, mark)
        if isinstance(values.dtype, pd.CategoricalDtype):
            codes, raw = values.cat.codes.to_numpy(np.intp), values.cat.categories
        else:
            codes, raw = pd.factorize(values)
        texts = np.array(["", *clean(raw.tolist())], dtype=object)
        numbers = np.full(texts.size, np.nan)
        if pd.api.types.infer_dtype(texts) != "string":
            stored = np.array([type(cell) is not str for cell in texts])
            numbers[stored], texts[stored] = texts[stored], ""
        filled = np.where(texts == "", 0, np.arange(texts.size))
        # Among very many texts, those with a digit are serial numbers or dates.
        skipped = _DIGIT.search if texts.size > _MANY else _DIGIT.match
        words = {
            at: word_key(text) or text.strip(_DASHES)
            for at, text in enumerate(texts.tolist())
            if text and not skipped(text)
        }
        return cls(numbers[codes + 1], filled[codes + 1], texts, words)

    def __len__(self) -> int:
        return self.codes.size

    def __getitem__(self, rows: Mask | Indices | slice) -> "Column":
        return replace(self, numbers=self.numbers[rows], codes=self.codes[rows])

    def cell(self, row: int) -> Cell:
        number = float(self.numbers[row])
        return self.texts[self.codes[row]] if math.isnan(number) else number

    def text(self, row: int) -> str:
        """One cell as the user sees it."""
        return text_of(self.cell(row))

    @property
    def blank(self) -> Mask:
        return (self.codes == 0) & np.isnan(self.numbers)

    def says(self, test: Callable[[str], Any]) -> Mask:
        """Which rows hold a word whose ``word_key`` passes the test."""
        found = np.zeros(self.texts.size, dtype=bool)
        found[[code for code, key in self.words.items() if test(key)]] = True
        return found[self.codes] if found.any() else np.zeros(len(self), dtype=bool)

    @property
    def missing(self) -> Mask:
        """Which rows say that they have no value, with a dash or a word such as "n/a"."""
        return self.says(MISSING_WORDS.__contains__)

    def where(self, test: Callable[[str], bool]) -> Mask:
        """Which rows pass the test, as text. Unlike ``says``, it sees numbers and blanks too."""
        codes, texts = self.distinct()
        return np.array(list(map(test, texts)))[codes]

    def without(self, rows: Mask) -> "Column":
        """The column with the text of these rows blanked."""
        return replace(self, codes=np.where(rows, 0, self.codes)) if rows.any() else self

    def filled_from(self, rows: Mask, cell: Callable[[int], Cell]) -> "Column":
        """The column with ``cell(row)`` in these rows."""
        return Column.of([cell(row) if new else self.cell(row) for row, new in enumerate(rows)])

    def distinct(self) -> tuple[Indices, list[str]]:
        """Each row's index among the distinct cells, and those as text."""
        codes, texts = self.codes, self.texts
        if texts.size == 1 and len(self):
            # A column of two numbers, such as 0 and 1, needs no hashing.
            others = self.numbers != self.numbers[0]
            pair = self.numbers[[0, others.argmax()]]
            if np.array_equal(others, self.numbers == pair[1]):
                return others.astype(np.intp), list(map(text_of, pair))
        if not np.isnan(self.numbers).all():
            stored, numbers = pd.factorize(self.numbers)
            codes = np.where(stored < 0, codes, stored + texts.size)
            texts = np.append(texts, np.array(list(map(text_of, numbers)), dtype=object))
        present = np.bincount(codes, minlength=texts.size) > 0
        places = np.zeros(texts.size, np.intp)
        places[present], spellings = pd.factorize(texts[present])
        return places[codes], spellings.tolist()

    def by_shape(self) -> Iterator[tuple[str, Indices, list[str]]]:
        """The text cells by shape (each digit a 9), with their rows and texts.

        A column has few shapes however long it is, so each is parsed once and converted in bulk.
        """
        rows = np.flatnonzero(self.codes)
        if not rows.size:
            return
        texts = self.texts[self.codes[rows]]
        joined = "\n".join(texts)
        if not joined.isascii():
            joined = normalize("NFKC", joined)
            texts = np.array(joined.split("\n"), dtype=object)
        codes, shapes = pd.factorize(np.array(shape_of(joined).split("\n"), dtype=object))
        for shape, members in zip(shapes, groups(codes, len(shapes)), strict=True):
            yield shape, rows[members], texts[members].tolist()


def clean(values: Sequence[Any]) -> list[Cell]:
    """Raw values as cells. Dates become ISO text and numbers stay numbers: neither is ambiguous."""
    try:
        joined = "|".join(values)
    except TypeError:
        return list(map(_cell, values))
    plain = joined.isascii() and joined.isprintable() and "  " not in joined and "_x" not in joined
    return list(map(str.strip if plain else tidy, values))


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return "" if math.isnan(value) else value
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, timedelta):
        hours, seconds = divmod(abs(value.total_seconds()), 3600)
        sign = "-" * (value < timedelta(0))
        return f"{sign}{hours:.0f}:{seconds // 60:02.0f}:{seconds % 60:09.6f}"
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            return _cell(float(value))
        except OverflowError:
            return math.inf
    return tidy(str(value))


def text_of(cell: Cell) -> str:
    """A cell as the user sees it."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def groups(codes: NDArray[np.integer], size: int) -> list[Indices]:
    """The positions of each of the codes 0 to ``size`` - 1, in order."""
    if size == 1:
        return [np.arange(codes.size)]
    ends = np.cumsum(np.bincount(codes, minlength=size))
    # NumPy sorts small integers in linear time.
    order = np.argsort(codes.astype(np.min_scalar_type(size)), kind="stable")
    return np.split(order, ends[:-1])[:size]


def list_rows(numbers: Sequence[int] | NDArray[np.integer], most: int = 8) -> str:
    """Row numbers for a message: "row 4", or "rows 4, 9 and 12"."""
    *first, last = (str(number) for number in numbers[:most])
    if len(numbers) > most:
        first, last = [*first, last], f"{len(numbers) - most:,} more"
    return f"rows {', '.join(first)} and {last}" if first else f"row {last}"
