"""Event logs and their dates."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

import pandas as pd
import pytest
from babel.dates import format_datetime
from hypothesis import given, settings
from hypothesis import strategies as st

from maintlab import InputError
from maintlab.life import fit
from maintlab.records import ReadOptions, read_lifetimes

SAMPLES = Path(__file__).parents[1] / "samples"
PLANT = pd.read_csv(SAMPLES / "plant.csv", parse_dates=["stopped_at", "restored_at"])
HEADER = "component,stopped_at,restored_at,type\n"
SMALL = HEADER + (
    "A,2024-01-01 00:00,2024-01-01 02:00,failure\n"
    "A,2024-01-02 02:00,2024-01-02 06:00,failure\n"
    "A,2024-01-04 06:00,2024-01-04 07:00,preventive\n"
    "B,2024-01-04 10:00,2024-01-04 13:00,failure\n"
)


def runs(source, **options):
    records = read_lifetimes(source, ReadOptions(**options))
    return {
        one.name: (one.lifetimes.time.round(6).tolist(), one.lifetimes.event.tolist())
        for one in records.components
    }


def rewritten(write):
    return PLANT.assign(**{name: PLANT[name].map(write) for name in ("stopped_at", "restored_at")})


@pytest.mark.parametrize("name", ["plant.csv", "plant_id.csv"])
def test_reference_estimates(name):
    expected = {
        "Bearing": (11, 2, 4.889612, 2059.8382),
        "Sensor": (9, 1, 1.202724, 2398.8932),
        "V-belt": (30, 1, 1.944316, 924.6959),
    }
    records = read_lifetimes(SAMPLES / name)
    for component, values in expected.items():
        lives = records.component(component).lifetimes
        found = (lives.failures, lives.suspensions, *fit(lives).parameters.values())
        assert found == pytest.approx(values, rel=1e-6)


def test_a_log_by_hand(saved):
    records = read_lifetimes(saved(SMALL))
    a, b = records.components
    assert runs(saved(SMALL)) == {"A": ([24, 48, 6], [True, False, False]), "B": ([], [])}
    assert (a.repair_times.tolist(), a.downtime, a.current_age, a.in_order) == ([2, 4], 7, 6, True)
    assert (b.current_age, records.end) == (0, datetime(2024, 1, 4, 13))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"time_unit": "days"}, [1, 2, 0.25]),
        ({"hours_per_day": 8}, [8, 16, 2]),
        ({"hours_per_day": 8, "time_unit": "days"}, [1, 2, 0.25]),
        ({"end": "2024-01-05"}, [24, 48, 17]),
        ({"end": date(2024, 1, 4)}, [24, 48, 6]),
        ({"end": "14 Januari 2024 07.00"}, [24, 48, 240]),
        ({"end": "05/01/2024", "date_order": "dmy"}, [24, 48, 17]),
        ({"ignored_words": ["Preventive"]}, [24, 55]),
    ],
)
def test_options(saved, options, expected):
    assert runs(saved(SMALL), **options)["A"][0] == expected


@pytest.mark.parametrize(
    "form",
    [
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%Y %H.%M.%S",
        "%d-%m-%y %H:%M",
        "%y/%m/%d %H:%M",
        "%d-%b-%y %H:%M",
        "%Y/%m/%d, %H:%M:%S",
        "%Y%m%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%A, %B %d, %Y at %I:%M%p",
        "%d %b %Y pukul %H.%M WIB",
    ],
)
def test_date_forms(saved, form):
    text = rewritten(lambda moment: moment.strftime(form)).to_csv(index=False)
    assert runs(saved(text)) == runs(PLANT)


@pytest.mark.parametrize("locale", ["id", "en", "nl", "de", "fr", "es"])
@pytest.mark.parametrize("pattern", ["EEEE, d MMMM y HH.mm", "d MMM y H:mm"])
def test_month_names(locale, pattern):
    frame = rewritten(
        lambda moment: format_datetime(moment.to_pydatetime(), pattern, locale=locale)
    )
    assert runs(frame) == runs(PLANT)


def test_excel_dates(saved):
    serials = rewritten(lambda moment: (moment - datetime(1899, 12, 30)) / timedelta(days=1))
    book = {"Log": [list(PLANT), *PLANT.to_numpy().tolist()]}
    text = serials.to_csv(index=False, sep=";", decimal=",", float_format="%.6f")
    assert runs(saved(book)) == runs(serials) == runs(saved(text)) == runs(SAMPLES / "plant.csv")


def test_time_zones_give_elapsed_time():
    frame = rewritten(lambda moment: moment.tz_localize("UTC").tz_convert("Europe/Berlin"))
    assert runs(frame) == runs(PLANT)


@settings(max_examples=15)
@given(st.permutations(range(len(PLANT))))
def test_any_row_order(order):
    assert runs(PLANT.iloc[order]) == runs(PLANT)


def test_dates_and_times_of_day_in_separate_columns(saved):
    rows = [
        ["Tanggal", "Jam Mulai", "Jam Selesai"],
        [date(2024, 1, 1), time(22, 0), time(1, 0)],
        [date(2024, 1, 3), "08.00", "09.30"],
    ]
    assert runs(saved({"Log": rows})) == {"all": ([31], [True])}
    assert "next day in row 2" in " ".join(read_lifetimes(saved({"Log": rows})).notes)
    assert runs(saved("date,time\n2024-01-01,08:00\n2024-01-02,09:00\n"))["all"][0] == [25]
    assert runs(saved("failure time\n2024-01-01 08:00\n2024-01-02 09:00\n"))["all"][0] == [25]
    text = "date,downtime (min)\n2024-01-01,30\n2024-01-02,60\n"
    assert runs(saved(text))["all"][0] == [23.5]


def test_one_name_in_two_machines_is_two_components(saved):
    text = "machine,part,date\nM1,Seal,2024-01-01\nM2,Seal,2024-01-02\nM1,Seal,2024-01-04\n"
    assert runs(saved(text)) == {"M1 / Seal": ([72], [True]), "M2 / Seal": ([48], [False])}
    pooled = {"Seal": ([72, 48], [True, False])}
    assert runs(saved(text), pool=True) == runs(saved(text), columns={"machine": ""}) == pooled


def test_a_component_still_down_has_no_running_life(saved):
    text = SMALL.replace("2024-01-04 07:00", "")
    assert runs(saved(text))["A"] == ([24, 48], [True, False])


def test_day_or_month_first(saved):
    path = saved("component,date\nA,03/04/2024\nA,05/04/2024\n")
    with pytest.raises(InputError, match=r"row 2: '03/04/2024'.*dmy to read 2024-04-03.*mdy to"):
        runs(path)
    assert runs(path, date_order="dmy")["A"][0] == [48]
    assert runs(path, date_order="mdy")["A"][0] == [61 * 24]
    assert runs(saved("stopped_at,restored_at\n03/04/2024,03/04/2024\n05/04/2024,13/04/2024\n"))[
        "all"
    ][0] == [48]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SMALL + "a ,2024-01-02 02:00,2024-01-02 06:00,failure\n", {}, "duplicate .* rows 3 and 6"),
        (
            SMALL + "A,2024-01-02 03:00,2024-01-02 04:00,failure\n",
            {},
            "overlapping .* rows 3 and 6",
        ),
        (SMALL + "B,2024-02-02 03:00,2024-02-01 04:00,failure\n", {}, "before the stop in row 6"),
        (SMALL.replace("2024-01-02 06:00", ""), {}, "restore is empty in row 3"),
        (SMALL.replace("2024-01-02 02:00", ""), {}, "row 3: 'stopped_at' is empty"),
        (SMALL.replace("2024-01-02 02:00", "2023-02-29"), {}, "row 3: .*no real date"),
        (SMALL.replace("01-02 02:00", "01-02 25:00"), {}, "row 3: .*no real date"),
        (SMALL.replace("2024-01-02 02:00", "soon"), {}, "row 3: 'soon' .*not a date"),
        (SMALL.replace("2024-01-02 02:00", "02:00"), {}, "row 3: .*time of day"),
        (SMALL.replace("02:00,2024", "02:00+07:00,2024"), {}, "no time zone"),
        (SMALL.replace("preventive", "inspection"), {}, "row 4: .*--ignored-word"),
        (SMALL.replace("component", "what"), {}, "--column component=1"),
        (SMALL.replace("restored_at", "then"), {}, "--column restored_at=3"),
        (SMALL, {"end": "2024-01-03"}, "rows 4 and 5: later than --end"),
        (SMALL, {"end": "05/06/2024"}, "--end '05/06/2024'"),
        (SMALL, {"time_unit": "km"}, "cannot be put in km"),
        ("date\n13/01/2024\n01/14/2024\n", {}, "row 3: .*when read day first"),
        ("date\n13/01/2024\n2024-03-02\n", {}, "swapped their day and month"),
        ("date,downtime\n2024-01-01,5\n", {}, "states no unit"),
    ],
)
def test_impossible_logs_are_refused_with_their_rows(saved, text, options, message):
    with pytest.raises(InputError, match=message):
        runs(saved(text), **options)


@pytest.mark.parametrize("options", [{}, {"time_unit": "hours"}])
@pytest.mark.parametrize("second", ["2,hours", "120,"])
def test_each_downtime_has_the_unit_beside_it(saved, second, options):
    text = f"date,downtime,unit\n2024-01-01,30,min\n2024-01-02,{second}\n2024-01-03,0,min\n"
    assert runs(saved(text), **options)["all"][0] == [23.5, 22]
