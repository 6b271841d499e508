"""Write rows of text, numbers and dates in each format that the reader opens."""

import csv
import io
import struct
import zipfile
from datetime import datetime, timedelta
from html import escape

import openpyxl

XLS_ERRORS = {"#REF!": 0x17, "#N/A": 0x2A}


def _text(cell):
    return "" if cell is None else str(cell)


def delimited(rows, delimiter=",", encoding="utf-8"):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(map(_text, row) for row in rows)
    return buffer.getvalue().encode(encoding)


def _table(rows, row_tag, cell):
    return "".join(f"<{row_tag}>{''.join(map(cell, row))}</{row_tag}>" for row in rows)


def html(rows):
    body = _table(rows, "tr", lambda cell: f"<td>{escape(_text(cell))}</td>")
    return f"<html><body><table>{body}</table></body></html>".encode()


def excel_xml(rows):
    def cell(value):
        kind = "Number" if isinstance(value, int | float) else "String"
        return f'<Cell><Data ss:Type="{kind}">{escape(_text(value))}</Data></Cell>'

    sheet = f'<Worksheet ss:Name="A"><Table>{_table(rows, "Row", cell)}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook>{sheet}</Workbook>'.encode()


def xlsx(rows, change=lambda sheet: None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(buffer)
    return buffer.getvalue()


def ods(rows, more="", settings=""):
    def cell(value):
        if isinstance(value, datetime):
            typed = f'office:value-type="date" office:date-value="{value.isoformat()}"/>'
        elif isinstance(value, int | float):
            typed = f'office:value-type="float" office:value="{value}"/>'
        else:
            text = f"<text:p>{escape(_text(value))}</text:p></table:table-cell>"
            typed = f'office:value-type="string">{text}'
        return f"<table:table-cell {typed}"

    table = (
        f'<table:table table:name="A">{_table(rows, "table:table-row", cell)}{more}</table:table>'
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document>{settings}{table}</office:document>")
    return buffer.getvalue()


def xls(rows, from_1904=False, far_cell=None):
    """A least Excel 97 workbook, after [MS-XLS] and [MS-CFB]. Dates are plain serial numbers."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, datetime):
            value = (value - datetime(1899, 12, 30)) / timedelta(days=1) - 1462 * from_1904
        if value in XLS_ERRORS:
            return record(0x205, place + bytes([XLS_ERRORS[value], 1]))
        if value == "=1/0":  # A formula whose saved value is #DIV/0!.
            saved = struct.pack("<BxB3xH6x", 2, 7, 0xFFFF)
            return record(0x6, place + saved + struct.pack("<HBHBHB", 7, 0x1E, 1, 0x1E, 0, 6))
        if isinstance(value, str):
            return record(
                0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")
            )
        return b"" if value is None else record(0x203, place + struct.pack("<d", value))

    cells = [cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row)]
    cells += [cell(*far_cell, 1.0)] if far_cell else []
    stream = begin(5) + record(0x22, struct.pack("<H", from_1904)) + record(0xE, b"\1\0")
    stream += record(0x85, struct.pack("<IH", len(stream) + 17, 0) + b"\1\0A") + record(0xA)
    stream += begin(0x10) + b"".join(cells) + record(0xA)
    sectors = max(len(stream) // 512 + 1, 8)
    end, free = 0xFFFFFFFE, 0xFFFFFFFF

    def entry(name, kind, child, start, size):
        spelt = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBB3I36xIQ", spelt, len(spelt), kind, 1, free, free, child, start, size
        )

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9I", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, end, 0, end, 0, 0
    )
    chain = [0xFFFFFFFD, end, *range(3, sectors + 2), end]
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, sectors * 512)
    return (
        header.ljust(512, b"\xff")
        + struct.pack(f"<{len(chain)}I", *chain).ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream.ljust(sectors * 512, b"\0")
    )


FORMATS = {
    "csv": delimited,
    "tabs in UTF-16": lambda rows: delimited(rows, "\t", "utf-16"),
    "html": html,
    "Excel XML": excel_xml,
    "xlsx": xlsx,
    "ods": ods,
    "xls": xls,
}
