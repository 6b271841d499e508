"""The rows of data below a header, without empty rows, repeated headers and totals."""

import itertools
import re
from typing import Any

import numpy as np

from maintlab.core import limits
from maintlab.core.errors import InputError
from maintlab.records.files.cells import Cell, Column, Mask, clean, list_rows, text_of
from maintlab.records.files.fields import Field, is_numeric
from maintlab.records.files.grid import check_size
from maintlab.records.files.header import Layout, Schema, filled_texts, find_layout
from maintlab.records.files.roles import EVENTS, NAMES, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.files.sources import Source, open_grids
from maintlab.records.options import ReadOptions
from maintlab.records.vocabulary import MISSING_WORDS, word_key
from maintlab.records.words.headers import GUESS
from maintlab.records.words.units import normalised, parse_unit

NO_VALUE = "no value in any column that is read"
_BATCH = 2_000
_FOOTER_ROWS = 20
# The label of a row that sums up the others, as a pattern for its key.
_SUMMARY = re.compile(
    r"(grand|sub|overall|sample|nilai)?"
    r"(totals?|totaal|sum|summe|suma|soma|som|jumlah|average|avg|mean|median|mediana"
    r"|min|max|maks|minimum|maximum|maksimum|count|n|sd|std|std?dev\w*|standarddeviation"
    r"|variance|varians?i?|meantime\w*|mtbf|mttf|mttr|ratarata|rerata|standardeviasi|deviasistandar"
    r"|simpanganbaku|mittelwert|durchschnitt|standardabweichung|gesamt|promedio|media|moyenne"
    r"|ecarttype|desviacionestandar|desviopadrao|gemiddelde?|standaarddeviatie|σ|μ|xbar"
    r"|(std|standard)err(or)?|coeff?(icient)?(of)?variation|koefisienvariasi)"
    r"(total|ttf|tbf|mtbf|mttf|life|lifetime|time|umur|waktu|value|cycles|km|h|hrs?|hours|jam|days|hari)*"
)
# These may be names of components, so they are labels only in the last rows.
_ALSO_NAMES = {"n", "sd", "std", "min", "max", "maks", "media", "count", "som", "soma", "sum"}
_TOTAL = re.compile(r"^(sub ?)?total\b|\b(sub ?)?total$", re.IGNORECASE)


def read_sheet(source: Source, schema: Schema, options: ReadOptions | None) -> Sheet:
    """The table in ``source`` that fits the schema."""
    options = ReadOptions() if options is None else options
    if not isinstance(options, ReadOptions):
        raise InputError(f"options must be a ReadOptions, not {options!r:.60}")
    for role in options.columns.keys() - set(schema.roles):
        raise InputError(f"--column {role}: {schema.name} has only {', '.join(schema.roles)}")
    layout = find_layout(open_grids(source, options), schema, options)
    fields = layout.fields
    names = [at for at, field in enumerate(fields) if field.role in NAMES and field.rank < GUESS]
    columns = layout.grid.columns(layout.header_row, len(fields), names) or _load(layout, options)
    for field, column in zip(fields, columns, strict=True):
        field.cells = column
    rows = layout.header_row + 1 + np.arange(len(columns[0]))
    titles = {
        n: " ".join(filled_texts(row)) for n, row in layout.head.items() if n < layout.top_row
    }
    sheet = Sheet(layout.grid, options, fields, rows, layout.roles, titles)
    chosen = [field for field in fields if field in sheet.roles.get(field.role, ())]
    footnotes = _footnotes(sheet)
    _drop_empty(sheet, chosen)
    if sheet.rows.size > limits.MAX_ROWS:
        raise InputError(f"{sheet.grid.label} has more rows than the limit of {limits.MAX_ROWS:,}")
    _check_titles(sheet, layout, chosen)
    sheet.titles |= {row: text for row, text in footnotes.items() if row not in options.skip_rows}
    if options.skip_rows:
        sheet.drop(np.isin(sheet.rows, list(options.skip_rows)), "as --skip-rows asks")
    _drop_repeated_headers(sheet, layout, chosen)
    _take_units_row(sheet, chosen)
    _drop_summaries(sheet, chosen)
    return sheet


def _load(layout: Layout, options: ReadOptions) -> list[Column]:
    """The columns, row by row. Rows of text whose cells have slipped right are refused."""
    grid, width = layout.grid, len(layout.fields)
    named = max((at + 1 for at, one in enumerate(layout.fields) if one.header), default=width)
    wanted = [at for at, one in enumerate(layout.fields) if one.header or one.sample or one.role]
    cells: dict[int, list[Any]] = {at: [] for at in wanted}
    rows, done, overlong = itertools.islice(grid.rows(), layout.header_row, None), 0, []
    while batch := list(itertools.islice(rows, _BATCH)):
        if grid.delimiter and max(map(len, batch)) > named:
            overlong += [
                number
                for number, row in enumerate(batch, layout.header_row + done + 1)
                if any(clean(row[width:])) or any(map(is_numeric, row[named:]))
            ]
        done += len(batch)
        check_size(grid.label, done, done * len(wanted))
        for at, column in cells.items():
            column += [row[at] if at < len(row) else "" for row in batch]
    if overlong := sorted(set(overlong) - set(options.skip_rows)):
        raise InputError(
            f"{grid.label}, {list_rows(overlong)}: more cells than the header has; put quotes "
            f"round a value that holds {grid.delimiter!r}, or give --delimiter"
        )
    empty = Column.of([""] * done) if len(wanted) < width else None
    return [
        Column.of(cells.pop(at)) if at in cells or empty is None else empty for at in range(width)
    ]


def _footnotes(sheet: Sheet) -> dict[int, str]:
    """The last rows that hold a note and nothing else, by their numbers."""
    notes = {}
    for row in range(max(sheet.rows.size - _FOOTER_ROWS, 0), sheet.rows.size):
        cells = list(filter(None, (field.cells.text(row) for field in sheet.fields)))
        lone = len(cells) == 1 and len(sheet.fields) > 1 and not is_numeric(cells[0])
        if "```" in cells or (lone and (":" in cells[0] or cells[0].count(" ") > 2)):
            notes[int(sheet.rows[row])] = cells[0]
    return notes


def _drop_empty(sheet: Sheet, chosen: list[Field]) -> None:
    unread = np.ones(sheet.rows.size, dtype=bool)
    for field in sheet.fields:
        if (field in chosen or field.role == "time") and unread.any():
            unread &= field.cells.blank | field.cells.missing
    if unread.all():
        raise InputError(f"{sheet.grid.label} has a header but no rows of data")
    if unread.any():
        empty = unread.copy()
        for field in sheet.fields:
            empty &= field.cells.blank
        if within := np.count_nonzero(empty[: np.flatnonzero(~unread)[-1]]):
            sheet.notes.append(f"Empty rows within the table: {within:,}.")
        sheet.leave_out(sheet.rows[unread & ~empty], NO_VALUE)
        sheet.keep(~unread)


def _cells_above(layout: Layout, row: int, chosen: list[Field]) -> dict[Field, Cell]:
    """What a row above the data holds in the chosen columns that it reaches."""
    cells = layout.head[row]
    return {field: cells[field.number - 1] for field in chosen if field.number <= len(cells)}


def _check_titles(sheet: Sheet, layout: Layout, chosen: list[Field]) -> None:
    pattern = [is_numeric(field.cells.text(0)) for field in chosen]
    for number in sheet.titles:
        cells = _cells_above(layout, number, chosen).values()
        if any(pattern) and "" not in cells and list(map(is_numeric, cells)) == pattern:
            sheet.refuse(
                f"row {number} looks like data but is above the header in row "
                f"{layout.header_row}; move it, or leave it out with --skip-rows"
            )
    sheet.leave_out(list(sheet.titles), "above the header")


def _drop_repeated_headers(sheet: Sheet, layout: Layout, chosen: list[Field]) -> None:
    for number in {layout.top_row, layout.header_row} - {0}:
        same = [
            field.cells.says(word_key(text_of(cell)).__eq__)
            for field, cell in _cells_above(layout, number, chosen).items()
            if cell != ""
        ]
        if same:
            sheet.drop(np.all(same, axis=0), "the header again")


def _take_units_row(sheet: Sheet, chosen: list[Field]) -> None:
    first = {field: normalised(field.cells.text(0)).strip("-") for field in chosen}
    # A header that is merged over two rows stands in both.
    units = {field: text for field, text in first.items() if text not in ("", field.header)}
    if all(_is_unit(field.role, text) for field, text in units.items()):
        for field, text in units.items():
            field.unit_below = text
        sheet.drop(sheet.rows == sheet.rows[0], "it gives the units")


def _is_unit(role: str, text: str) -> bool:
    if role in NAMES or (is_numeric(text) and not re.match(r"10(00|\^\d) ?[^\W\d]", text)):
        return False
    remark = text[0] + text[-1] in ("()", "[]") and any(map(str.isalpha, text))
    # In an event column, S and Y are no seconds and years.
    return remark or (not parse_unit(text).unknown_words and role not in EVENTS)


def _drop_summaries(sheet: Sheet, chosen: list[Field]) -> None:
    """Leave out the rows that are labelled as a total or a statistic, and notes below the table."""
    if all(field.cells.texts.size == 1 for field in sheet.fields):
        return  # There is no text at all.
    labelled, closing, unnumbered = np.zeros((3, sheet.rows.size), dtype=bool)
    for field in (field for field in sheet.fields if field.cells.words):
        # Labels stand before the values, or after them in a column of numbers or blanks.
        if not (
            field.number <= chosen[-1].number
            or field.values in ("number", "date")
            or field.cells.blank.mean() > 0.75
        ):
            continue
        sure, doubtful = _labels(field)
        labelled |= sure
        closing |= doubtful
        if field.counts_rows:  # Below a statistic, any label is another.
            closing |= np.logical_or.accumulate(sure) & field.cells.says(lambda k: k[:1].isalpha())
        if field.counts_rows and not field.role:
            unnumbered |= field.cells.says(str.isalpha)
    notes = np.isin(sheet.rows, list(_footnotes(sheet)))
    closing = _at_end(labelled | closing | unnumbered | notes)
    if not (closing & labelled).any():
        if (worded := closing & unnumbered & ~notes).any():
            sheet.refuse(
                "the rows are numbered, but these have a word for a number; if they sum up the "
                "others, leave them out with --skip-rows, and if not, number them",
                worded,
            )
        closing &= notes
    if not (closing | labelled).all():
        sheet.drop(closing | labelled, "a total, a statistic or a closing line")


def _at_end(rows: Mask) -> Mask:
    """Those of the rows that run without a gap to the end of the table."""
    return np.logical_and.accumulate(rows[::-1])[::-1]


def _labels(field: Field) -> tuple[Mask, Mask]:
    """The rows that a column surely labels as a summary, and those that it may."""
    column = field.cells
    labels = column.says(_SUMMARY.fullmatch)
    if (field.values in ("number", "date") or field.counts_rows) and field.role not in EVENTS:
        totals = [code for code in column.words if _TOTAL.search(column.texts[code])]
        labels |= np.isin(column.codes, totals)
        if field.role == "time":  # A label among the times may head a value in the row below.
            return _at_end(labels), labels
        words = column.says(lambda key: key.isalpha() and key not in MISSING_WORDS)
        return labels, words & (field.role in ("", *STOP))
    plain = labels & ~column.says(_ALSO_NAMES.__contains__)
    if field.role in NAMES:
        names = set(column.words.values())
        own = column.says(lambda key: "total" in key and re.sub("(sub)?total", "", key) in names)
        return plain | own, labels
    # Among other words, "total" may grade the damage: it is a label only once, and near the end.
    once = np.bincount(column.codes)[column.codes] == 1
    return plain & once & _at_end(labels | column.blank), labels & once
