"""CSV files and workbooks for spreadsheet programs: the same bytes each time, and no formulas."""

import csv
import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from maintlab.core.display import TEXT_COLUMN_WIDTH, format_value
from maintlab.core.errors import InputError

_FORMULA = re.compile(r"\s*[=+\-@].", re.DOTALL)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-inf")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLE = re.compile(r"[\\/*?:\[\]]|^'|'$")
_TITLE_LENGTH, _SHEET_ROWS, _SHEET_COLUMNS = 31, 2**20, 2**14
_EPOCH = datetime.datetime(1980, 1, 1)


def to_csv(frame: pd.DataFrame) -> bytes:
    """The frame as UTF-8 CSV. Text that would be run as a formula gets a leading apostrophe.

    A file with non-ASCII text starts with a byte order mark, without which Excel misreads it.
    """
    buffer = io.StringIO()
    # With both characters as the line end, the writer quotes a cell that holds either.
    csv.writer(buffer, lineterminator="\r\n").writerows(map(_inert, row) for row in _rows(frame))
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_xlsx(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook with a sheet for each frame: a frozen header, fitted columns, typed cells."""
    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    if not sheets:
        raise InputError("sheets must hold at least one table")
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, frame in sheets.items():
        if len(frame) >= _SHEET_ROWS or len(frame.columns) > _SHEET_COLUMNS:
            raise InputError(f"the table {name!r} is too large for a worksheet; export it as CSV")
        _fill(workbook.create_sheet(_title(name, workbook.sheetnames)), frame)
    workbook.properties.creator = "maintlab"
    workbook.properties.created = workbook.properties.modified = _EPOCH
    stamped, plain = io.BytesIO(), io.BytesIO()
    # Workbook.save would stamp the document with the time, as the archive stamps its members.
    ExcelWriter(workbook, zipfile.ZipFile(stamped, "w")).save()
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(plain, "w") as target:
        for member in source.namelist():
            target.writestr(zipfile.ZipInfo(member), source.read(member), zipfile.ZIP_DEFLATED)
    return plain.getvalue()


def _rows(frame: pd.DataFrame) -> Iterator[list[Any]]:
    yield [_plain(str(column)) for column in frame.columns]
    for row in frame.itertuples(index=False, name=None):
        yield [_plain(value) for value in row]


def _plain(value: Any) -> Any:
    """A value that both formats can hold: None, a finite number, a date or text."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, datetime.datetime):
        moment = pd.Timestamp(value).tz_localize(None).round("s").to_pydatetime()
        return moment.date() if moment.time() == datetime.time() else moment
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, int | datetime.date):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    return _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", str(value))


def _inert(value: Any) -> Any:
    is_formula = isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value)
    return f"'{value}" if is_formula else value


def _title(name: str, taken: list[str]) -> str:
    """The nearest name that Excel accepts for a further sheet."""
    base = title = _NOT_IN_TITLE.sub("_", _plain(name)[:_TITLE_LENGTH]) or "Sheet"
    copy = 1
    while title.casefold() in map(str.casefold, taken):
        copy += 1
        title = f"{base[: _TITLE_LENGTH - len(str(copy)) - 1]} {copy}"
    return title


def _fill(sheet: Any, frame: pd.DataFrame) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    top, wrapped = Alignment(vertical="top"), Alignment(vertical="top", wrap_text=True)
    widths = [0] * len(frame.columns)
    for row, values in enumerate(_rows(frame), start=1):
        for column, value in enumerate(values):
            cell = sheet.cell(row, column + 1, value)
            length = len(format_value(value))
            widths[column] = max(widths[column], length)
            cell.alignment = wrapped if length > TEXT_COLUMN_WIDTH else top
            if isinstance(value, str):
                cell.data_type = "s"
                # Keeps it text after the user edits the cell, too.
                cell.quotePrefix = bool(_FORMULA.match(value))
            elif isinstance(value, float) and 1000 <= abs(value) < 1e15:
                cell.number_format, widths[column] = "#,##0.00", max(widths[column], length + 3)
            if row == 1:
                cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="E8EEF4")
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = min(width, TEXT_COLUMN_WIDTH) + 3
    sheet.freeze_panes = "A2"
    sheet.page_setup.orientation = "landscape"
