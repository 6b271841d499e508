"""Delimited text."""

import csv
import io
import itertools
import re
import warnings
from collections.abc import Collection, Iterator
from functools import partial

import numpy as np
import pandas as pd

from maintlab.core.errors import InputError
from maintlab.records.files.cells import Column
from maintlab.records.files.grid import Grid, Rows, check_size
from maintlab.records.options import ReadOptions

_DELIMITERS = {"\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars", " ": "spaces"}
# Files longer than this are parsed by pandas, which is told each column's type by these rows.
SAMPLE_ROWS = 1_000
_PLAIN_NUMBER = re.compile(r"([0-9]+(?:([.,])([0-9]+))?(?:[eE][+-]?[0-9]+)?)?")


def text_grids(
    data: bytes, encoding: str, named: str, label: str, options: ReadOptions
) -> list[Grid]:
    """The text split at the delimiter that is given or declared, or else at each usual one."""
    if encoding != "utf-8":
        data = data.decode(encoding).encode("utf-8", "replace")
    ending = b"\n" if b"\n" in data[: 2**16] or b"\r" not in data else b"\r"
    lines = int(np.count_nonzero(np.frombuffer(data, np.uint8) == ending[0]))
    lines += not data.endswith(ending)
    check_size(label, lines)
    declared = re.match(rb'"?sep=([\t -!#-~])"?[\r\n]', data, re.IGNORECASE)
    given = options.delimiter or (declared[1].decode() if declared else "")
    marks = given or "\t,;|"
    # All delimiters that do not occur give the same single column, so only the first is tried.
    absent = [mark for mark in marks if mark.encode() not in data]
    grids = []
    for mark in (mark for mark in marks if mark not in absent[1:]):
        split = f"{named} with {_DELIMITERS.get(mark, repr(mark))}"
        description = named.rstrip(",") if mark in absent else split
        columns = partial(_columns, data, mark, label, lines, options.decimal)
        grids.append(
            Grid(label, description, partial(_rows, data, mark, label), mark, columns=columns)
        )
    return grids


def _rows(data: bytes, delimiter: str, label: str) -> Rows:
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    # Strictly, or a quote that is never closed would swallow the rows below it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    try:
        for done, row in enumerate(reader, 1):  # noqa: B007
            yield row
    except csv.Error as error:
        raise InputError(
            f"{label}, row {done + 1}: a quotation mark is out of place, or a cell is far "
            f"too long ({error})"
        ) from None


class _Utf8Bytes:
    """Bytes that go to pandas' parser as they are. A BytesIO would be decoded and encoded again."""

    def __init__(self, data: bytes) -> None:
        self.read = io.BytesIO(data).read

    def __iter__(self) -> Iterator[bytes]:
        return iter(partial(self.read, io.DEFAULT_BUFFER_SIZE), b"")


def _columns(
    data: bytes,
    delimiter: str,
    label: str,
    lines: int,
    decimal: str | None,
    skipped: int,
    width: int,
    names: Collection[int],
) -> list[Column] | None:
    """The columns through pandas, or None unless that gives just what ``_rows`` would."""
    sample = list(itertools.islice(_rows(data, delimiter, label), skipped, skipped + SAMPLE_ROWS))
    if len(sample) < SAMPLE_ROWS or b"\0" in data or max(map(len, sample)) != width:
        return None
    check_size(label, lines, lines * width)
    top = dict(enumerate(itertools.zip_longest(*sample, fillvalue="")))
    marks = {at: _shown_mark(cells, delimiter) for at, cells in top.items() if at not in names}
    mark = decimal or next(filter(None, marks.values()), ".")
    numeric = {at for at, shown in marks.items() if shown in ("", mark)}
    # The first pass lets pandas find numbers. The second keeps as text any that it may misread.
    for _ in range(2):
        types = {at: _text_type(cells) for at, cells in top.items() if at not in numeric}
        try:
            with warnings.catch_warnings(action="ignore"):
                frame = pd.read_csv(
                    _Utf8Bytes(data),
                    sep=delimiter,
                    names=range(width),
                    skiprows=skipped,
                    dtype=types,
                    decimal=mark,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    keep_default_na=False,
                    na_values=[""],
                )
        except (TypeError, ValueError):
            return None
        categories = (frame[at].cat.categories for at in types if types[at] == "category")
        if len(frame) != lines - skipped or any(
            one.inferred_type != "string" for one in categories
        ):
            return None
        sure = {
            at
            for at in numeric
            if frame[at].dtype.kind == "i"
            or (frame[at].dtype.kind == "f" and marks[at] and not np.isinf(frame[at]).any())
        }
        if sure == numeric:
            return [Column.of(frame[at], marks.get(at) or "") for at in range(width)]
        numeric = sure
    return None


def _text_type(cells: Collection[str]) -> str:
    """Categories are quickest for few words, but pandas may turn them into numbers or truths."""
    words = {cell.casefold() for cell in cells}
    wordy = any(word[:1].isalpha() for word in words - {"true", "false"})
    return "category" if wordy and 2 * len(words) < len(cells) else "object"


def _shown_mark(cells: Collection[str], delimiter: str) -> str | None:
    """The decimal mark that plain numbers show: "" if all are whole, None if it is in doubt."""
    matches = [match for cell in cells if (match := _PLAIN_NUMBER.fullmatch(cell))]
    marks = {match[2] for match in matches} - {None}
    settled = any(match[2] and len(match[3]) != 3 for match in matches)
    # Programs that put commas between cells write decimal points.
    fixed = marks and all(match[2] for match in matches) and any(c[-1:] != "0" for c in cells)
    settled |= delimiter == "," and bool(fixed)
    if len(matches) < len(cells) or len(marks) > 1 or (marks and not settled):
        return None
    return "".join(marks)
