"""Find the table in a source: its grid, its header and the role of each column."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from maintlab.core.errors import InputError
from maintlab.records.files.cells import Cell, clean, text_of
from maintlab.records.files.fields import Field, is_numeric
from maintlab.records.files.grid import HEAD_ROWS, MOST_COLUMNS, Grid
from maintlab.records.files.roles import assign_roles, columns_named
from maintlab.records.options import ReadOptions
from maintlab.records.vocabulary import MISSING_WORDS, word_key
from maintlab.records.words.dates import is_date
from maintlab.records.words.headers import UNKNOWN, WEAK
from maintlab.records.words.units import parse_unit

Head = dict[int, list[Cell]]
# Headers that are in no list are looked for in so many rows of words, the widest first.
_ROWS_TRIED = 8


class ColumnsNotFoundError(InputError):
    """The source lacks the columns that the options name for these ``roles``."""

    roles: set[str]


@dataclass(frozen=True)
class Schema:
    """What is looked for: the roles that it can have, and those of which it needs at least one."""

    name: str
    roles: tuple[str, ...]
    anchors: tuple[str, ...]
    example: str


@dataclass(frozen=True)
class Layout:
    """Where a grid's table is. ``head`` holds the filled rows near the top, by number.

    The header runs from ``top_row`` to ``header_row``, which are 0 if there is none.
    """

    grid: Grid
    head: Head
    top_row: int
    header_row: int
    fields: list[Field]

    @cached_property
    def roles(self) -> dict[str, list[Field]]:
        """For each role, the columns that fit it best."""
        ranked: dict[str, dict[float, list[Field]]] = {}
        for field in self.fields:
            ranked.setdefault(field.role, {}).setdefault(field.rank, []).append(field)
        return {role: ranks[min(ranks)] for role, ranks in ranked.items() if role}

    @property
    def score(self) -> int:
        """How many roles are more than a guess."""
        return sum(best.rank < UNKNOWN and not _is_title(best) for best, *_ in self.roles.values())


def find_layout(grids: list[Grid], schema: Schema, options: ReadOptions) -> Layout:
    """The one grid that holds such a table, and where."""
    heads, failures = [], []
    for grid in grids:
        try:
            heads.append((grid, _head(grid, options)))
        except InputError as error:
            if not grid.delimiter:
                raise
            failures.append(error)  # Quotes that are wrong for one delimiter suit another.
    found = [layout for pair in heads if (layout := _by_header(*pair, schema, options))]
    tables = list(filter(_has_columns, found))
    if tables and grids[0].delimiter:
        found = tables
    if "time" in schema.roles and not tables and not any(_is_sure(one, schema) for one in found):
        found = [layout for pair in heads if (layout := _bare_column(*pair))] or found
    if not found:
        split = any(len(row) > 1 for _, head in heads for row in head.values())
        raise failures[-1] if failures and not split else _no_table(heads, schema, options)
    if found[0].grid.sheet:  # A cover sheet may say "Date" too.
        found = list(filter(_has_data, found)) or found
        found = [layout for layout in found if _is_sure(layout, schema)] or found
        if len(found) > 1:
            titles = ", ".join(repr(layout.grid.sheet) for layout in found)
            raise InputError(
                f"{grids[0].file}: sheets {titles:.300} could each be {schema.name}; give --sheet"
            )
    return max(found, key=lambda layout: (layout.score, len(layout.fields)))


def _is_title(field: Field) -> bool:
    """Whether a supposed header of times has the real header below it."""
    below = field.sample[0] if field.sample and field.role == "time" else ""
    if word_key(below) in MISSING_WORDS or is_numeric(below):
        return False
    return bool(re.search("[,;|\t]", below)) if field.listed else parse_unit(below).unknown_words


def _is_sure(layout: Layout, schema: Schema) -> bool:
    """Whether a header clearly names a column that such a table needs."""
    return any(
        f.role in schema.anchors and f.rank < WEAK and not _is_title(f) for f in layout.fields
    )


def _has_columns(layout: Layout) -> bool:
    """Whether the delimiter gives a table. A comma may only have cut decimals in two."""
    filled = [field for field in layout.fields if field.header and field.sample]
    return len([field for field in filled if field.role or layout.grid.delimiter != ","]) > 1


def _has_data(layout: Layout) -> bool:
    return any(re.search(r"\d", " ".join(field.sample)) for field in layout.fields if field.role)


def _head(grid: Grid, options: ReadOptions) -> Head:
    rows = enumerate(itertools.islice(grid.rows(), HEAD_ROWS), 1)
    cleaned = ((number, clean(row[:MOST_COLUMNS])) for number, row in rows)
    skipped = set(options.skip_rows)
    return {n: row for n, row in cleaned if n not in skipped and any(cell != "" for cell in row)}


def _fields(headers: list[str], head: Head, header_row: int) -> list[Field]:
    body = [row for number, row in head.items() if number > header_row]
    columns = itertools.chain(itertools.zip_longest(*body, fillvalue=""), itertools.repeat(()))
    return [
        Field(number, header, [text_of(cell) for cell in cells if cell not in ("", header)])
        for number, (header, cells) in enumerate(zip(headers, columns, strict=False), 1)
    ]


def filled_texts(row: list[Cell]) -> list[str]:
    """The cells of a row that are not blank."""
    return [text_of(cell) for cell in row if cell != ""]


def _is_wordy(row: list[Cell]) -> bool:
    return not any(map(is_numeric, row)) and not any(map(is_date, map(text_of, row)))


def _headers(head: Head) -> Iterator[tuple[int, int, list[str], bool]]:
    """Each possible header: its first and last row, its texts and whether it is all words."""
    wordy = {number for number, row in head.items() if _is_wordy(row)}
    for number, row in head.items():
        lower, below = list(map(text_of, row)), head.get(number + 1, [])
        # A lone cell above a wider row of words is a title, whatever it says.
        above_wider = len(row) - row.count("") == 1 < len(below) - below.count("")
        if not (above_wider and number + 1 in wordy):
            yield number, number, lower, number in wordy
        if not wordy >= {number - 1, number}:
            continue
        pairs = list(itertools.zip_longest(map(text_of, head[number - 1]), lower, fillvalue=""))
        # One cell above a full header is a title, unless it starts over a later column.
        lone = sum(bool(upper) for upper, _ in pairs) == 1 and all(low for up, low in pairs if up)
        if lone and next(upper for upper, low in pairs if upper or low):
            continue
        joined, spanning = [], ""
        for upper, low in pairs:
            spanning = upper or (spanning if low else "")
            joined.append(low if spanning == low else f"{spanning} {low}".strip())
            spanning = spanning if low and upper != low else ""
        yield number - 1, number, joined, True


def _by_header(grid: Grid, head: Head, schema: Schema, options: ReadOptions) -> Layout | None:
    """The layout under the header that names the most roles."""
    given = {role: str(name) for role, name in options.columns.items() if name}
    possible = list(_headers(head))
    widths = {(top, last): sum(map(bool, row)) for top, last, row, wordy in possible if wordy}
    tried = sorted(widths, key=lambda rows: -widths[rows])[:_ROWS_TRIED]
    best, best_merit, data_since = None, (-1, False, 0, 0), False
    for top, number, headers, wordy in possible:
        data_since |= not wordy
        # Below the header, a row with numbers in it is data.
        if best_merit[0] > 1 and best_merit[1] and not wordy:
            continue
        if not all(columns_named(headers, name) for name in given.values()):
            continue
        fields = assign_roles(_fields(headers, {}, 0), schema.roles, options, False)
        anchored = any(field.role in schema.anchors for field in fields)
        if any(is_numeric(field.header) for field in fields if field.role):
            # Columns given by number reach the data without passing a header.
            if best is None and anchored and all(map(str.isdecimal, given.values())):
                fields = _fields([""] * len(headers), head, 0)
                return Layout(grid, head, 0, 0, assign_roles(fields, schema.roles, options, False))
            continue
        # A header may hold a year, as in "Cost 2024", but then something in it must be listed.
        has_year = not wordy and any(field.listed for field in fields)
        if not (anchored or has_year or (top, number) in tried):
            continue
        by_words = "time" in schema.roles
        fields = assign_roles(_fields(headers, head, number), schema.roles, options, by_words)
        if not any(field.role in schema.anchors for field in fields):
            continue
        layout = Layout(grid, head, top, number, fields)
        merit = layout.score, wordy, sum(f.listed for f in fields), sum(map(bool, headers))
        if best is not None and top < number:
            better = _joins_better(layout, best)
        else:  # Of two rows that fit alike, the upper is a title, unless data lie between them.
            better = merit[:2] > best_merit[:2] or (merit >= best_merit and not data_since)
        if better:
            best, best_merit, data_since = layout, merit, False
    return best


def _joins_better(joined: Layout, single: Layout) -> bool:
    """Whether a header of two rows says more than the best row alone."""
    if joined.score != single.score:
        return joined.score > single.score
    if single.header_row == joined.header_row:
        return True
    # Below the header, a row of units has its own reader. But it may name the columns of a group.
    alone, together = (sum(bool(f.header) for f in one.fields) for one in (single, joined))
    return single.header_row == joined.top_row and together > alone


def _bare_column(grid: Grid, head: Head) -> Layout | None:
    """One column of numbers, under any heading or none."""
    first = next((n for n, row in head.items() if any(map(is_numeric, row))), 0)
    body = [row for number, row in head.items() if number >= first]
    filled = {at for row in body for at, cell in enumerate(row) if cell != ""}
    if not first or len(filled) != 1:
        return None
    (column,) = filled
    above = max((number for number in head if number < first), default=0)
    headers = list(map(text_of, head.get(above, []))) + [""] * len(body[0])
    headers = headers[: max(len(body[0]), column + 1)]
    values = [text_of(row[column]) for row in body]
    if grid.delimiter and _has_two_columns(headers[column], values):
        return None
    fields = _fields(headers, head, above)
    field = fields[column]
    if field.values == "text" and re.search("[,;|\t ]", values[0]):
        return None
    field.role, field.rank = "stopped_on" if field.values == "date" else "time", 1
    return Layout(grid, head, above, above, fields)


def _has_two_columns(header: str, values: list[str]) -> bool:
    """Whether a delimiter was missed. 12,5 is a number, but 12,1 above 15,0 may be two cells."""
    in_two = [match for value in values if (match := re.fullmatch(r"[^,;|]+[,;|](.*)", value))]
    if in_two and re.search("[,;|]", re.sub(r"\([^()]*\)", "", header)):
        return True
    return len(in_two) == len(values) and (
        any(re.search(r"[;|]|,.*[^\d\s]", value) for value in values)
        or {match[1].strip() for match in in_two} <= {"0", "1"}
    )


def _no_table(heads: list[tuple[Grid, Head]], schema: Schema, options: ReadOptions) -> InputError:
    rows = [(grid, filled_texts(row)) for grid, head in heads for row in head.values()]
    if not rows:
        return InputError(f"{heads[0][0].label} is empty")
    grid, widest = max(rows, key=lambda pair: len(pair[1]))
    seen = f"its columns seem to be {', '.join(map(repr, widest)):.300}"
    absent = {
        role: f"{name!r} (--column {role})"
        for role, name in options.columns.items()
        if name and not any(columns_named(row, str(name)) for _, row in rows)
    }
    if absent:
        error = ColumnsNotFoundError(
            f"{grid.label} has no column {' or '.join(absent.values())}; {seen}"
        )
        error.roles = set(absent)
        return error
    return InputError(
        f"{grid.label} has no header row that marks {schema.name}, such as {schema.example}; "
        f"{seen}. Name them by header or number, as in --column {schema.anchors[0]}=2"
    )
