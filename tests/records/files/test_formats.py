"""One known history in every kind and format, and what is peculiar to each format."""

from datetime import datetime, timedelta
from itertools import zip_longest

import numpy as np
import pytest
from file_writers import FORMATS, html, ods, xls, xlsx
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from maintlab import InputError
from maintlab.cli import reading
from maintlab.core import limits
from maintlab.records import ReadOptions, options, read_lifetimes
from maintlab.records.files.text import SAMPLE_ROWS

START = datetime(2021, 3, 1, 7)
REPAIR = timedelta(hours=3)


def tables(history):
    """The lives of each component, as (hours, failed), written as each kind of table."""
    rows = {
        "lifetimes": [["Component", "TTF (hours)", "Event"]],
        "log": [["Component", "Stop date", "Restore date", "Event"]],
        "orders": [["Order", "Asset", "Work type", "Status", "Start date", "Finish date"]],
        "cumulative": [["Machine", "Cumulative hours", "Event"]],
        "meter": [["Machine", "Hour meter", "Event"]],
        "service": [["Part", "Install date", "Removal date", "Reason"]],
        "inspections": [["Part", "Last seen good (h)", "Found failed (h)"]],
    }
    for name, lives in history.items():
        now, total = START, 0
        for at, (hours, failed) in enumerate([(0, True), *lives]):
            event, stop = "failure" if failed else "preventive", now + timedelta(hours=hours)
            total += hours
            rows["log"].append([name, stop, stop + REPAIR, event])
            rows["orders"].append([at, name, "CM" if failed else "PM", "COMP", stop, stop + REPAIR])
            rows["orders"].append([at + 100, name, "CM", "CAN", now + REPAIR, now + 2 * REPAIR])
            rows["meter"].append([name, 5000 + total, event])
            if at:
                rows["lifetimes"].append([name, hours, event])
                rows["cumulative"].append([name, total, event])
                rows["service"].append([name, now, stop, event])
                rows["inspections"].append([name, hours, hours if failed else None])
            now = stop + REPAIR
    columns = ([hours for hours, failed in lives if failed] for lives in history.values())
    rows["wide"] = [[f"TTF {name} (h)" for name in history], *zip_longest(*columns)]
    return rows


@pytest.mark.slow
@pytest.mark.parametrize("kind", options.KINDS)
@pytest.mark.parametrize("form", FORMATS)
def test_one_history_in_every_kind_and_format(saved, form, kind):
    random = np.random.default_rng([options.KINDS.index(kind), list(FORMATS).index(form)])
    history = {}
    for name in ("Belt", "Seal"):
        # Both histories end together, so that a log has no last run.
        cuts = np.sort(random.choice(np.arange(10, 9000, 10), 7, replace=False))
        hours = np.diff([0, *cuts, 9000]).tolist()
        history[name] = list(zip(hours, [True, *(random.random(7) < 0.7).tolist()], strict=True))
    records = read_lifetimes(saved(FORMATS[form](tables(history)[kind])))
    assert (records.reading.kind, records.time_unit) == (kind, "hours")
    for name, lives in history.items():
        found = records.component(name).lifetimes
        expected = [life for life in lives if life[1] or kind != "wide"]
        assert list(zip(found.time.round(6), found.event, strict=True)) == expected


def test_the_command_line_offers_every_kind():
    assert reading.KINDS == options.KINDS


def test_serial_dates_of_1904(saved):
    def in_1904(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904

    dates = [["Failure date"], [datetime(2024, 1, 1)], [datetime(2024, 1, 3)]]
    serials = [["Failure date"], [43830], [43832]]
    null_date = '<table:null-date table:date-value="1904-01-01"/>'
    books = (
        xlsx(dates, in_1904),
        xlsx(serials, in_1904),
        xls(dates, True),
        ods(serials, "", null_date),
    )
    assert {read_lifetimes(saved(book)).end for book in books} == {datetime(2024, 1, 3)}


@pytest.mark.parametrize(
    ("cell", "message"), [("#REF!", "not a number"), ("=A2*2", "no saved value")]
)
def test_errors_and_unsaved_formulas_are_not_blanks(saved, cell, message):
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        read_lifetimes(saved(xlsx([["lower", "upper"], [1, 2], [3, cell]])))


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (
            'office:value-type="string" office:string-value="" calcext:value-type="error">'
            "<text:p>#DIV/0!</text:p></table:table-cell>",
            "not a number",
        ),
        ("/>", "no saved value"),
    ],
)
def test_errors_and_unsaved_formulas_are_not_blanks_in_ods(saved, cell, message):
    formula = '<table:table-cell table:formula="of:=1/[.C1]" '
    row = f'<table:table-row>{formula}office:value-type="float" office:value="3"/>{formula}{cell}'
    with pytest.raises(InputError, match=f"row 3: .*'upper'.*{message}"):
        read_lifetimes(saved(ods([["lower", "upper"], [1, 2]], more=row + "</table:table-row>")))


@pytest.mark.parametrize("row", [[3, "#REF!"], [3, "=1/0"], [None, "#REF!"]])
def test_errors_are_not_blanks_in_xls(saved, row):
    with pytest.raises(InputError, match="row 3: '#ERROR' in 'upper' is not a number"):
        read_lifetimes(saved(xls([["lower", "upper"], [1, 2], row, [2, 4]])))


@pytest.mark.parametrize("write", [xls, xlsx])
def test_not_available_is_a_missing_value(saved, write):
    records = read_lifetimes(saved(write([["lower", "upper"], [1, 2], [3, "#N/A"]])))
    assert records.components[0].lifetimes.event.tolist() == [True, False]


def test_names_merged_down_are_repeated(saved):
    rows = [[None, "part", "time"], [None, "A", 1], [None, None, 2], [None, "B", 3]]
    page = html(rows).replace(b"<td>A", b'<td rowspan="2">A').replace(b"<td></td><td>2", b"<td>2")
    for content in (xlsx(rows, lambda sheet: sheet.merge_cells("B2:B3")), page):
        assert read_lifetimes(saved(content)).component("A").lifetimes.time.tolist() == [1, 2]


def test_a_page_that_is_cut_short_is_refused(saved):
    with pytest.raises(InputError, match="cut short"):
        read_lifetimes(saved(html([["time"], [100], [250]])[:-36]))


@pytest.mark.slow
def test_tiny_files_that_span_vast_sheets_are_refused(saved):
    rows = [["time"], [1]]
    value = 'office:value-type="float" office:value="1"'
    cell = f'<table:table-cell {value} table:number-columns-repeated="90"/>'
    repeated = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    far_row = b'<?xml version="1.0"?><Table><Row ss:Index="9999999"></Row></Table>'
    for content in (
        xlsx(rows, lambda sheet: sheet.cell(2**20, 2**14, 1)),
        xls(rows, far_cell=(65535, 255)),
        ods(rows, repeated),
        far_row,
    ):
        with pytest.raises(InputError, match="than the limit"):
            read_lifetimes(saved(content))


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(("limit", "value"), [("MAX_ROWS", 2), ("MAX_FILE_BYTES", 9)])
def test_limits_hold_in_every_format(saved, monkeypatch, form, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="than the limit"):
        read_lifetimes(saved(FORMATS[form]([["time"], [1], [2], [3]])))


def test_the_limit_on_unpacking_holds_for_ods(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_lifetimes(saved(ods([["time"], [1]], " " * 5000)))


@pytest.mark.parametrize("usual", ["7;12;1", "7;12.5;1", "7;12,5;1", "7;1.234;1", '"A";12;F'])
@pytest.mark.parametrize(
    "odd",
    [
        *("007;3;1", "7;1.234;1", "7;1,5;0", "7;1.000;1", "7;n/a;1", "7;;1", "7;-4;1", "7;inf;1"),
        *("7;3", "7;3;1;9", "", '"a\nb";3;1', '"a;3;1', "7;3;True", "Total;99;", "part;time;event"),
    ],
)
def test_long_files_read_as_short_ones_do(saved, monkeypatch, usual, odd):
    def outcome(path):
        try:
            records = read_lifetimes(path, ReadOptions())
        except InputError as error:
            return str(error)
        return records.lifetimes_frame().to_dict("list"), records.reading

    assert SAMPLE_ROWS > 8
    path = saved("Title\n\npart;time;event\n" + f"{usual}\n" * 6 + f"{odd}\n{usual}\n")
    row_by_row = outcome(path)
    monkeypatch.setattr("maintlab.records.files.text.SAMPLE_ROWS", 4)
    assert outcome(path) == row_by_row
