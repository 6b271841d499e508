"""Read a workbook from standard input, and pickle its sheets to standard output.

This runs as a process of its own. Calamine lays a sheet out as a full rectangle, so two far-apart
cells in a tiny file can ask for any amount of memory, and it aborts when it gets none.
"""

import io
import pickle
import re
import sys
from contextlib import suppress
from itertools import zip_longest
from typing import Any

# The name, whether it is hidden, the rows, and the merged ranges.
_Sheet = tuple[str, bool, list[Any], list[Any]]
# In xls, the records of a cell and of a formula that hold an error other than #N/A.
_CODE = rb"[\x00\x07\x0f\x17\x1d\x24]"
_XLS_ERROR = re.compile(rb"(\x05\x02\x08\x00.{6})%b\x01" % _CODE, re.DOTALL)
_XLS_FORMULA_ERROR = re.compile(rb"(\x06\x00.{8})\x02.%b(...\xff\xff)" % _CODE, re.DOTALL)


def _cap_memory(most: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system can.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (most if soft < 0 else min(most, soft), hard))


def _sheets(data: bytes, most_columns: int) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        # Rows come from the first of the sheet, but cells only from the first filled column.
        margin = [""] * min(sheet.start[1], most_columns) if sheet.start else []
        rows = [
            (margin + row)[:most_columns] if row.count("") < len(row) else ()
            for row in (sheet.iter_rows() if sheet.start else ())
        ]
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append((about.name, hidden, rows, sheet.merged_cell_ranges or []))
    return sheets


def _with_xls_errors(data: bytes, most_columns: int) -> list[_Sheet]:
    """Calamine reads errors as blanks. They are the cells that change if errors are made TRUE."""
    sheets, changed = _sheets(data, most_columns), data
    if not data.startswith(b"PK"):
        changed = _XLS_ERROR.sub(b"\\1\x01\x00", data)
        changed = _XLS_FORMULA_ERROR.sub(b"\\1\x01\x00\x01\\2", changed)
    if changed == data:
        return sheets
    for (_, _, rows, _), (_, _, others, _) in zip(
        sheets, _sheets(changed, most_columns), strict=True
    ):
        for at, other in enumerate(others):
            pairs = zip_longest(rows[at], other, fillvalue="")
            rows[at] = ["#ERROR" if own == "" and new is True else own for own, new in pairs]
    return sheets


if __name__ == "__main__":
    memory, columns = map(int, sys.argv[1:])
    _cap_memory(memory)
    pickle.dump(_with_xls_errors(sys.stdin.buffer.read(), columns), sys.stdout.buffer)
