"""Lifetime tables, and what all files share: encodings, delimiters, headers and numbers."""

from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from maintlab import InputError
from maintlab.records import ReadOptions, read_lifetimes

CLEAN = "component,time,event\nPump,1250.5,1\nPump,980,0\nValve,12000,1\n"
EXPECTED = {"Pump": ([1250.5, 980], [True, False]), "Valve": ([12000], [True])}
LIFEDATA = Path(__file__).parents[3] / "shared" / "lifedata"


def lives(source, **options):
    records = read_lifetimes(source, ReadOptions(**options))
    return {
        h.name: (h.lifetimes.time.tolist(), h.lifetimes.event.tolist()) for h in records.components
    }


def times(source, **options):
    return lives(source, **options)["all"][0]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("Pump,980", "Pump_x000D_,980"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        f"```csv\n{CLEAN}```\n",
        "Report,,\nExported,2024-01-31,\n,,\n" + CLEAN + ",,\n\n",
        CLEAN + "Total,14230.5,2\n",
        CLEAN.replace("Valve", "component,time,event\nValve"),
        CLEAN.replace("event\n", "event\n,-,-\n"),
        ' EVENT , Time ,Component,\nF,"1,250.5",Pump,\n\ns.,980, pump  ,\nf,"12,000",Valve,\n',
        "No;Nama Komponen;Umur;Status\n1;Pump;1.250,5;Rusak\n"
        "2;Pump;980;tidak rusak\n3;Valve;12.000;RUSAK\n4;;;\n",
        "part;TTF;failed\nPump;1\xa0250,5;yes\nPump;9,8E2;no\nValve;\uff112000;Y\n",
        "component,time,censored\nPump,1250.5,0\nPump,980,1\nValve,12000,0\n",
        "component,time,event,censored\nPump,1250.5,1.0,no\nPump,980,0.0,yes\nValve,12000,1.0,no\n",
        "component,time,status\nPump,1250.5,F\nPump,980,C\nValve,12000,F\n",
        "component,time,event\nPump,1250.5,T\nPump,980,F\nValve,12000,T\n",
        "komponen,umur,rusak\nPump,1250.5,Y\nPump,980,T\nValve,12000,Y\n",
    ],
)
def test_messy_forms_read_as_the_clean_one(saved, text):
    assert lives(saved(text)) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(saved, encoding):
    assert list(lives(saved(CLEAN.replace("Valve", "Vanne à bille"), encoding))) == [
        "Pump",
        "Vanne à bille",
    ]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Łożysko czujnika ciśnienia"),
        ("cp932", "ベアリング ベルト"),
        ("cp1251", "Подшипник Ремень Датчик"),
        ("gbk", "轴承"),
        ("gbk", "轴承 密封"),
    ],
)
def test_other_code_pages_are_read_rightly_or_asked_for(saved, encoding, name):
    path = saved(CLEAN.replace("Valve", name), encoding)
    assert name in lives(path, encoding=encoding)
    try:
        found = lives(path)
    except InputError as error:
        assert "--encoding" in str(error)
    else:
        assert name in found


def test_workbook_and_frame(saved):
    rows = [
        ["component", "time", "event"],
        ["Pump", 1250.5, True],
        ["Pump", "980", False],
        ["Valve", 12000, 1],
    ]
    book = saved(
        {
            "Cover": [["Plant report"], ["Date", "2024-01-31"]],
            "Data": [["Title"], [], *([None, *row] for row in rows)],
        }
    )
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    assert lives(book) == lives(frame) == lives(frame.set_index("component")) == EXPECTED
    assert "sheet 'Data'" in read_lifetimes(book).notes[0]


def test_stored_numbers_are_never_ambiguous(saved):
    assert times(saved({"A": [["time"], [1.234], [2.345]]})) == [1.234, 2.345]
    assert times(pd.DataFrame({"time": [1.234, None, 2]}, dtype="Float64")) == [1.234, 2]
    assert times(pd.Series([1.234, Decimal("2.345")])) == [1.234, 2.345]
    assert times(pd.DataFrame({"time": pd.to_timedelta(["90min", "2D"])})) == [1.5, 48]


def test_two_fitting_sheets_need_the_option(saved):
    book = saved({"A": [["time"], [1]], "B": [["time"], [2]]})
    with pytest.raises(InputError, match=r"'A', 'B'.*--sheet"):
        lives(book)
    assert times(book, sheet="b") == times(book, sheet=2) == [2]
    with pytest.raises(InputError, match="no sheet 'C'"):
        lives(book, sheet="C")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12\n15.5\n", [12, 15.5]),
        ("12,5\n15,25\n7\n", [12.5, 15.25, 7]),
        ("time\n12,1\n15,0\n", [12.1, 15]),
        ("Bearing lives\n\nSerial A\n12\n15\n", [12, 15]),
        ("time;\n12,5;\n15;\n", [12.5, 15]),
        ("time\n1.234\n0.567\n", [1.234, 0.567]),
        ("time\n1.234\n1.234.567\n", [1234, 1234567]),
        ("time;entry\n1.234;0,5\n", [1234]),
        ("time,event\n1.234,1\n12.345,1\n", [1.234, 12.345]),
        ("time\n1'234.5\n1,23,456\n.5\n", [1234.5, 123456, 0.5]),
        ("time\n90 min\n2 days\n1:30\n", [1.5, 48, 1.5]),
        ("no,time\n1,12\n2,15\nTotal,27\n", [12, 15]),
        ("time,remark\n12,slight\n15,total\n", [12, 15]),
        ("Failure time\nDate,2024-01-31\ntime\n12\n", [12]),
        ("No;Waktu Kerusakan (jam)\n1;120,5\n2;30000\n", [120.5, 30000]),
        ("life (thousand km)\n1.5\n", [1500]),
    ],
)
def test_numbers(saved, text, expected):
    assert times(saved(text)) == pytest.approx(expected, rel=1e-15)


@given(
    st.lists(st.decimals(0, 10**9, places=2), min_size=1, max_size=20),
    st.sampled_from(["en_US", "id_ID", "de_DE", "fr_FR", "de_CH", "en_IN"]),
)
def test_numbers_of_any_locale(values, locale):
    cells = [format_decimal(value, "#,##0.00", locale=locale) for value in values]
    assert times(pd.DataFrame({"time": cells})) == list(map(float, values))


@pytest.mark.parametrize(
    ("text", "message", "options", "expected"),
    [
        ("time\n1.234\n2.345\n", r"row 2: '1.234'.*--decimal", {"decimal": "comma"}, [1234, 2345]),
        ("time;event\n1,234;1\n", r"row 2: '1,234'.*--decimal", {"decimal": ","}, [1.234]),
        ("time,event\n950,1\n1.234,1\n", r"row 3: .*--decimal", {"decimal": "."}, [950, 1.234]),
        ("time,event\n1.500,1\n2.000,1\n", "--decimal", {"decimal": ","}, [1500, 2000]),
        (
            "time,event,censored\n5,1,0\n6,1,1\n",
            "row 3: .*--column censored=",
            {"columns": {"censored": ""}},
            [5, 6],
        ),
        ("time,cens\n5,1\n6,0\n", "--column censored=2", {"columns": {"censored": 2}}, [5, 6]),
        ("time,flag\n5,1\n6,0\n", "--column event=2", {"columns": {"event": "FLAG"}}, [5, 6]),
        (
            "time,status\n5,1\n6,2\n",
            "row 3: '2'.*--suspension-word",
            {"suspension_words": "2"},
            [5, 6],
        ),
        ("time,TTF\n5,7\n", "--column time=1", {"columns": {"time": "ttf"}}, [7]),
        ("12,1\n15,0\n", "--column time=", {"columns": {"time": 1, "event": 2}}, [12, 15]),
        ("a,b\n12,3\n", "'a', 'b'.*--column time=", {"columns": {"time": "b"}}, [3]),
        ("date,duration\n2024-01-01,5\n", "table or a log", {"columns": {"time": 2}}, [5]),
        ("time\n5\nlong\n7\n", "row 3: 'long'.*--skip-rows", {"skip_rows": [3]}, [5, 7]),
        ("5,1\ntime,event\n6,1\n", "row 1 looks like data", {"skip_rows": [1]}, [6]),
    ],
)
def test_ambiguity_stops_and_names_the_option_that_settles_it(
    saved, text, message, options, expected
):
    with pytest.raises(InputError, match=message):
        lives(saved(text))
    assert times(saved(text), **options) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("time,event\n", "no rows of data"),
        ("Title\n\ntime\n5\n-1\n6\n-2\n", "rows 5 and 7: '-1' in 'time' must be"),
        ("time\n5\n(7)\n", r"row 3: '\(7\)'"),
        ("time\n(7)\n5\n", r"row 2: '\(7\)'"),
        ("time,event\n,S\n5,F\n", "row 2: 'time' is empty"),
        ("time\n5\n1e999\n", "row 3: .*finite"),
        ("time,event\n5,1\n,1\n", "row 3: 'time' is empty"),
        ("time,event\n5,1\n6\n", "row 3: 'event' is empty"),
        ("time,event\n5,1\n6,5,1\n", "row 3: more cells"),
        ("time,event,\n5,1,\n6,1,1\n", "row 3: more cells"),
        ('component,time\n"A,5\nB,6\n', "row 2: a quotation mark"),
        ("time;event\n1.5;1\n2,5;1\n", "row 3: '2,5'.*decimal point of row 2"),
        ("time,entry\n5,1\n5,6\n", "row 3: '6' in 'entry' must be below"),
        ("time,count\n5,1.5\n", "row 2: .*whole number"),
        ("time\n5 km\n6 hours\n", "mixes hours and km"),
        ("component,time\nA,5\n,6\n", "row 3: .*--fill-down"),
        (b"component,time\n\xc3\xa9,5\n\xe9,6\n", "row 3: not valid utf-8"),
        (b"\xd0\xcf\x11\xe0old", "password-protected"),
        (b"PK\x03\x04cut short", "damaged"),
    ],
)
def test_bad_files_are_refused_with_file_and_row(saved, text, message):
    path = saved(text)
    with pytest.raises(InputError, match=message) as refusal:
        read_lifetimes(path)
    assert str(path) in str(refusal.value)


def test_every_row_left_out_is_in_the_notes(saved):
    text = "Title\nno,time,count\n1,5,2\n\n2,,\n3,6,0\n4,7,1\n5,8,1\n,Total,4\n"
    records = read_lifetimes(saved(text), ReadOptions(skip_rows=[7]))
    notes = " ".join(records.notes)
    assert records.components[0].lifetimes.time.tolist() == [5, 8]
    assert all(f"Left out row {row}:" in notes for row in (1, 5, 6, 7, 9))
    assert "Empty rows within the table: 1." in notes
    assert "Not used: 'no'" in notes


def test_units_are_converted_and_named(saved):
    path = saved("Umur (hari);entry\n2;1\n")
    assert read_lifetimes(path).time_unit == "days"
    (history,) = read_lifetimes(path, ReadOptions(time_unit="jam", hours_per_day=8)).components
    assert (history.lifetimes.time[0], history.lifetimes.entry[0]) == (16, 8)
    with pytest.raises(InputError, match="cannot be put in km"):
        times(path, time_unit="km")


def test_names(saved):
    text = "component,time\npump 10,1\nPump  2,2\npump 2,3\nPump 2.,4\nPump 2,5\n,6\n"
    found = lives(saved(text), fill_down=True)
    assert [(name, value[0]) for name, value in found.items()] == [
        ("Pump 2", [2, 3, 4, 5, 6]),
        ("pump 10", [1]),
    ]
    assert list(lives(saved("component,time\nNA,1\n007,2\n7,3\n=1+1,4\n"))) == [
        "007",
        "7",
        "=1+1",
        "NA",
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"time_unit": "furlongs"},
        {"hours_per_day": 25},
        {"hours_per_day": float("nan")},
        {"decimal": ";"},
        {"date_order": "ydm"},
        {"encoding": "rot13"},
        {"delimiter": "ab"},
        {"columns": {"colour": "x"}},
        {"skip_rows": [0]},
        {"end": 5},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        ReadOptions(**options)


@pytest.mark.skipif(
    not LIFEDATA.is_dir(), reason="the public life data are not beside the checkout"
)
def test_public_data_read_as_pandas_reads_them():
    for path in sorted(LIFEDATA.glob("*.csv")):
        table = pd.read_csv(path)
        if "machine" in table:
            (fleet,) = read_lifetimes(path, ReadOptions(recurrent=True)).components
            assert fleet.lifetimes.failures == table["event"].sum()
            ages = {one.name: one.lifetimes.time.sum() for one in fleet.members}
            assert ages == pytest.approx(
                table.groupby("machine")["time"].max().rename(str).to_dict()
            )
            continue
        (history,) = read_lifetimes(path).components
        if "mode" in table:
            assert history.modes == tuple(table.pop("mode").fillna(""))
        found = history.lifetimes
        for column, values in table.fillna(np.inf).items():
            np.testing.assert_allclose(getattr(found, column), values, rtol=1e-14)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Pump K", "time units"),
        ("Pump K (hours)", "hours"),
        ("Mesin D (jam)", "hours"),
        ("TIME_H", "hours"),
        ("usage_d", "days"),
    ],
)
def test_a_capital_that_labels_a_machine_is_no_unit(saved, header, unit):
    records = read_lifetimes(saved(f"{header}\n12\n30\n"))
    assert records.time_unit == unit
    assert records.components[0].lifetimes.time.tolist() == [12, 30]


@pytest.mark.parametrize(
    ("text", "description"),
    [
        ("time\n5\n7\n", "(UTF-8 text)"),
        ("time\n5,25\n7,5\n", "(UTF-8 text)"),
        ("time\tevent\n5\t1\n", "(UTF-8 text with tabs)"),
    ],
)
def test_only_a_delimiter_that_occurs_is_named(saved, text, description):
    assert description in read_lifetimes(saved(text)).notes[0]
