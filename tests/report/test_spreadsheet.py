import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd

from maintlab.report.spreadsheet import to_csv, to_xlsx

FRAME = pd.DataFrame(
    {
        "=name": ["=1+1", "@pump", "-", "-1.5", "#N/A", "bell\x07 é"],
        "cost": [1234567.891, -2.5, np.nan, np.inf, 0.1, 0],
        "count": np.arange(6),
        "date": pd.to_datetime(["2024-03-04"] * 5 + [None]),
    }
)


def test_csv_disarms_formulas_and_keeps_numbers():
    content = to_csv(FRAME)
    assert content.startswith(b"\xef\xbb\xbf")
    assert content.decode("utf-8-sig").splitlines() == [
        "'=name,cost,count,date",
        "'=1+1,1234567.891,0,2024-03-04",
        "'@pump,-2.5,1,2024-03-04",
        "-,,2,2024-03-04",
        "-1.5,inf,3,2024-03-04",
        "#N/A,0.1,4,2024-03-04",
        "bell\ufffd é,0.0,5,",
    ]
    assert to_csv(pd.DataFrame({"a": ["x\ry"]})) == b'a\r\n"x\ry"\r\n'


def test_workbook_keeps_text_as_text_and_types_the_rest():
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx({"Plan": FRAME})))["Plan"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    first = ["=1+1", 1234567.891, 0, datetime.datetime(2024, 3, 4)]
    assert [cell.value for cell in sheet[2]] == first
    assert sheet["B4"].value is None
    assert sheet.column_dimensions["B"].width > len("1,234,567.89")


def test_any_sheet_name_is_made_acceptable():
    names = ["a/b", "A:B", "x" * 40, "x" * 41]
    workbook = openpyxl.load_workbook(io.BytesIO(to_xlsx(dict.fromkeys(names, FRAME))))
    assert workbook.sheetnames == ["a_b", "A_B 2", "x" * 31, "x" * 29 + " 2"]


def test_workbook_holds_no_time_of_writing():
    archive = zipfile.ZipFile(io.BytesIO(to_xlsx({"Plan": FRAME})))
    assert {member.date_time[0] for member in archive.infolist()} == {1980}
    assert archive.read("docProps/core.xml").count(b"1980-01-01") == 2
