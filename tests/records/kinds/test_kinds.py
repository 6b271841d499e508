"""Each kind of table under other headers, in other languages and in mixtures."""

import pytest

from maintlab import InputError
from maintlab.records import ReadOptions, read_costs, read_lifetimes


def shown(lives):
    """As "5 7s 0-3x2": a failure at 5, a suspension at 7, and two failures between 0 and 3."""
    return " ".join(
        f"{lower:g}-" * bool(lower != time)
        + f"{time:g}"
        + "s" * (not failed)
        + f"x{count:g}" * bool(count != 1)
        for lower, time, failed, count in zip(
            lives.lower, lives.time, lives.event, lives.count, strict=True
        )
    )


@pytest.fixture
def read(saved):
    """Read rows that are separated by " / "."""
    return lambda text, **options: read_lifetimes(
        saved(text.replace(" / ", "\n")), ReadOptions(**options)
    )


def summary(records):
    return "; ".join(f"{one.name}: {shown(one.lifetimes)}" for one in records.components)


def cases(text):
    """Blocks of lines: the rows of a file, and in the last line what it must give."""
    blocks = [block.strip().split("\n") for block in text.strip().split("\n\n")]
    return [pytest.param(" / ".join(rows), last, id=rows[0][:50]) for *rows, last in blocks]


READ = """
Komponente;Lebensdauer (Std.);Zustand / Lager;1200,5;ausgefallen / Lager;900;läuft noch
lifetimes, hours, Lager: 1200.5 900s

Onderdeel;Levensduur (uren);Status / Lager;100;defect / Lager;200;in bedrijf
lifetimes, hours, Lager: 100 200s

Tempo até a falha (h);Falhou / 10;S / 20;N
lifetimes, hours, all: 10 20s

Unit,Days to failure,Failed? / 1,10,Y / 2,48,Y / 3,4,N / 4,5,N
lifetimes, days, all: 10 48 4s 5s

Damage,time / partial,10 / total,20 / total,30
lifetimes, time units, all: 10 20 30

Kerusakan ke;Waktu kumulatif (jam);TBF (jam) / 1;100;100 / 2;250;150
lifetimes, hours, all: 100 150

Vehicle,Odometer at failure (km) / V1,100 / V2,50 / V3,70 / V4,90
lifetimes, km, all: 100 50 70 90

time / 1 / 2 / 3 / 4 / 5 / 6 / 7
lifetimes, time units, all: 1 2 3 4 5 6 7

Machine,TTF / A,1 / A,2 / A,3 / A,4 / A,5 / A,6
lifetimes, time units, A: 1 2 3 4 5 6

No;Tgl;Mulai;Selesai;Selang Waktu Antar Kerusakan (hari)
1;13/01/2024;08.00;10.00;0 / 2;14/01/2024;10.00;11.30;1,5 / ;Rata-rata;;;1,5
lifetimes, days, all: 1.5

No,TTF / 1,10 / 2,20 / 3,60 / MTBF (hours),30 / Std. Dev.,2 / Shape,2 / Source: plant records,
lifetimes, time units, all: 10 20 60

Component,TTF / A,10 / A,20 / A Total,30 / B,5 / B Total,5 / Grand Total,35
lifetimes, time units, A: 10 20; B: 5

time,unit / 10,days / 48,hours
lifetimes, hours, all: 240 48

Equipo;Fecha de falla;Fecha de reparación;Tipo
B;13/01/2024 08:00;13/01/2024 10:00;correctivo / B;15/01/2024 10:00;15/01/2024 12:00;preventivo
log, hours, B: 48s

Équipement;Date de début;Heure de début;Date de fin;Heure de fin;Type d'intervention
P;13/01/2024;08:00;13/01/2024;10:00;Correctif / P;15/01/2024;10:00;15/01/2024;11:00;Correctif
log, hours, P: 48

Equipment,Down date,Down time,Up date,Up time,Type
A,2024-01-01,08:00,2024-01-01,10:00,CM / A,2024-01-02,10:00,2024-01-02,11:00,CM
log, hours, A: 24

Tanggal Kerusakan;Jam Mulai Perbaikan;Jam Selesai Perbaikan
13/01/2024;08.00;10.00 / 14/01/2024;10.00;11.30
log, hours, all: 24

No;Kerusakan;;Selesai; / ;Tanggal;Jam;Tanggal;Jam
1;13/01/2024;08:00;13/01/2024;09:00 / 2;14/01/2024;09:00;14/01/2024;10:00
log, hours, all: 24

datetime,machineID,failure / 2015-01-05 06:00,1,comp4 / 2015-01-06 06:00,1,comp4
log, hours, comp4: 24

Date,Machine,Type,Cancelled / 2024-01-01,A,CM,no / 2024-01-02,A,CM,yes / 2024-01-04,A,CM,no
log, hours, A: 72

No WO;Tanggal;Nama Mesin;Jenis Pekerjaan;Status / W1;13/01/2024;M;Korektif;Selesai
W2;14/01/2024;M;Korektif;Dibatalkan / W3;15/01/2024;M;Perbaikan;Selesai
orders, hours, M: 48

Work Order,Asset,Work Type,Status,Reported Date,Actual Start,Actual Finish
1,A,CM,COMP,2024-01-01 01:00,2024-01-01 08:00,2024-01-01 10:00
2,A,PM,COMP,2024-01-02 01:00,2024-01-03 10:00,2024-01-03 12:00
3,A,CM,CLOSE,2024-01-03 01:00,2024-01-03 11:00,2024-01-03 13:00 / 4,A,PM,WAPPR,2024-01-05 01:00,,
orders, hours, A: 48

Order,Equipment,Bas. start date,Malfunct. start,Breakdown
1,A,13.01.2024,13.01.2024,X / 2,A,15.01.2024,, / 3,A,20.01.2024,18.01.2024,X
orders, hours, A: 48s 72

Failure #,Total running hours / 1,10 / 2,30 / 3,45 / 4,90 / 5,100
cumulative, hours, all: 10 20 15 45 10

TTF (h),Date / 10,2024-01-01 / 20,2024-01-02 / 5,2024-01-05 / 15,MTBF / 3,Spread
lifetimes, hours, all: 10 20 5

No\tBearing (hours)\tSeal (hours) / 1\t10\t20 / 2\t5\t6
wide, hours, Bearing: 10 5; Seal: 20 6

Lower time,Upper time,Count / 0,500,2 / 500,900,3
inspections, time units, all: 0-500x2 500-900x3

No;Jam operasi kumulatif / 1;100 / 2;250 / 3;700
cumulative, hours, all: 100 150 450

Maschine;Betriebsstundenzähler;Ereignis / A;1900;Wartung / A;1500;Ausfall / A;1000;Ausfall
meter, hours, A: 500 400s

Truck,Date,Odometer (km),Work type / T,2024-02-01,1500,CM / T,2024-01-01,1000,PM
T,2024-03-01,1900,PM / T,2024-03-01,1900,CM
meter, km, T: 500 400

Peça;Data de instalação;Data de remoção;Motivo / F;13/01/2024;23/01/2024;falha
F;23/01/2024;25/01/2024;preventiva / F;24/01/2024;;
service, hours, F: 240 48s 24s

Component,Start date,Failure date / F,2024-01-01,2024-01-11 / F,2024-01-12,2024-01-14
service, hours, F: 240 48

Part,Install date,Install time,Removal date,Removal time,Failed
F,2024-01-01,08:00,2024-01-02,09:00,yes / F,2024-02-02,08:00,2024-02-03,10:00,no
service, hours, F: 25 26s

Komponen;HM pasang;HM lepas;Status / A;1000;1500;rusak / A;1500;2500;preventif
service, hours, A: 500 1000s

Number in State,Last Inspected,State F or S,State End Time / 5,0,F,6 / 2,30,F,30 / 73,63,S,63
inspections, time units, all: 0-6x5 30x2 63sx73

Start,End,Frequency / *,100,3 / 100,200,5 / 200,*,9
inspections, time units, all: 0-100x3 100-200x5 200sx9

No;Terakhir baik (jam);Ditemukan rusak (jam) / 1;0;500 / 2;500;1000 / 3;1000;-
inspections, hours, all: 0-500 500-1000 1000s

Serial,Installed,Last good inspection,Found failed
a,2024-01-01,2024-01-11,2024-01-21 / b,2024-01-01,2024-01-21,
inspections, hours, all: 240-480 480s

Unit,Inspection hours,Result / U1,100,OK / U1,200,failed / U2,100,OK / U2,200,OK
inspections, hours, all: 100-200 200s

Mesin A (jam);Mesin D (jam);Mesin K (jam) / 100;200;300 / 50;60;
wide, hours, Mesin A: 100 50; Mesin D: 200 60; Mesin K: 300

No;TTF Bearing (jam);TTF Seal (hari) / 1;100;2 / 2;50;-
wide, hours, Bearing: 100 50; Seal: 48

Times to failure in days / Check valve,Drive end bearing / 10,20 / 5,6
wide, days, Check valve: 10 5; Drive end bearing: 20 6
"""


@pytest.mark.parametrize(("text", "expected"), cases(READ))
def test_files_that_leave_no_doubt(read, text, expected):
    records = read(text)
    assert f"{records.reading.kind}, {records.time_unit}, {summary(records)}" == expected


RISING = "Machine,Hours / A,100 / A,300 / A,450 / A,900 / B,50 / B,700 / B,800"
PERIODS = "Part,Start,End / F,2024-01-01,2024-01-11 / F,2024-01-12,2024-01-22"
BOTH = "Stopped,Restored,Hour meter / 2024-01-01,2024-01-02,10 / 2024-01-09,2024-01-10,70"
TWO = "Where,Part,Failure date / N,S,2024-01-01 / E,S,2024-01-02 / N,S,2024-01-03"


@pytest.mark.parametrize(
    ("text", "option", "expected"),
    [
        (RISING, "--kind cumulative", "A: 100 200 150 450; B: 50 650 100"),
        (RISING, "--kind meter", "A: 200 150 450; B: 650 100"),
        (RISING, "--kind lifetimes", "A: 100 300 450 900; B: 50 700 800"),
        (PERIODS, "--kind log", "F: 24"),
        ("Lifetime hours (meter) / 5 / 8 / 12 / 20 / 21", "--kind meter", "all: 3 4 8 1"),
        ("Life counter (h) / 5 / 8 / 12 / 20 / 21", "--kind cumulative", "all: 5 3 4 8 1"),
        (BOTH, "--kind meter", "all: 60"),
        ("Machine,time,Meter / A,5,100 / A,3,150 / A,9,220", "--kind meter", "A: 50 70"),
        (BOTH, "--kind log", "all: 168"),
        (TWO, "--column machine=1", "E / S: 24s; N / S: 48"),
        ("Hour meter / 500 / 200 / 300", "--kind lifetimes", "all: 500 200 300"),
        ("Life,Multiplier / 10,1000 / 48,100", "--column multiplier=2", "all: 10000 4800"),
        ("Start (h),End (h) / 0,5 / 5,9", "--kind inspections", "all: 0-5 5-9"),
        ("Age,Checked (h) / 10,5 / 48,40", "--column lower=2", "all: 5-10 40-48"),
        ("Part,Replacement date / F,2024-01-01 / F,2024-01-04", "--column event=", "F: 72"),
        ("Installed,Removed / 2024-01-01,2024-01-04", "--column event=", "all: 72"),
        ("North,South / 1,2 / 4,3", "--kind wide", "North: 1 4; South: 2 3"),
        ("Hours,Number of failures / 900,3", "--column count=2", "all: 900x3"),
    ],
)
def test_two_plausible_readings_are_put_to_the_user(read, text, option, expected):
    with pytest.raises(InputError, match=option):
        read(text)
    flag, value = option.split()
    options = {"kind": value} if flag == "--kind" else {"columns": dict([value.split("=")])}
    assert summary(read(text, **options)) == expected


REFUSED = """
Machine,Hour meter / A,100 / A,- / A,900
row 3: 'Hour meter' is empty

Failure time (h),Current age (h) / 10, / ,20
row 3: .* is empty

Failure no,Cumulative hours / 1,10 / 2,- / 3,50
no value in row 3

TTF (h) / 10 / 20 / 5 / Mean / 15
row 5: 'Mean'

L,R / 0,500 / 500,
--column lower=1 --column upper=2

No,TTF / 1,10 / 2,20 / 3,60 / ,30
--skip-rows 5

Costs and times in thousands / part,time / A,5
row 1 says 'thousands'

Machine,Hour meter,Event / A,100,F / A,200,OK / A,900,F
row 3: 'OK' .* --ignored-word

Unit,Inspection hours,Result / U1,100,OK / U1,-,failed / U2,100,OK
row 3: 'Inspection hours' is empty

Installed,Removed,Reason / 2024-01-01,2024-01-02,failure / n/a,2024-01-09,preventive
row 3: 'Installed' is empty

time,Flag / 5,x / 3,
--column event=2

Failure no,Cumulative hours / 1,n/a / 2,30 / 3,50
no value in row 2

lower,upper / 5,3
row 2: '5' in 'lower' is later

Asset,Date,PMType / A,01/02/2024,PM01 / ,02/03/2024,PM02 / A,03/04/2024,PM05
'Asset' is empty.*--date-order.*'PM01'.*'PM02', 'PM05'
"""


@pytest.mark.parametrize(("text", "message"), cases(REFUSED))
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_pooling_keeps_each_machine(read):
    text = (
        "machine,part,stopped,restored,type,mode / "
        "M1,Seal,2024-01-01 00:00,2024-01-01 02:00,CM,leak / "
        "M2,Seal,2024-01-02 00:00,2024-01-02 01:00,PM, / "
        "M1,Seal,2024-01-04 02:00,2024-01-04 05:00,CM,tear"
    )
    (seal,) = read(text, pool=True, end="2024-01-05").components
    assert (shown(seal.lifetimes), seal.modes, seal.in_order) == (
        "72 19s 71s",
        ("tear", "", ""),
        False,
    )
    assert (seal.repair_times.tolist(), seal.preventive_times.tolist(), seal.downtime) == (
        [2, 3],
        [1],
        6,
    )
    found = [(one.name, one.machine, one.current_age) for one in seal.members]
    assert found == [("M1 / Seal", "M1", 19), ("M2 / Seal", "M2", 71)]
    assert seal.periods[0].astype(str).tolist() == ["2024-01-01T02:00:00", "2024-01-04T02:00:00"]


@pytest.mark.parametrize(
    "rows",
    [
        "1,5,1 / 1,5,1 / 1,9,0 / 2,4,0",
        "1,9,0 / 2,4,0 / 1,5,1 / 1,5,1",
        "1,5,1 / 1,9,0 / 2,4,0 / 1,5,1",
    ],
)
def test_recurrent_events_are_cumulative_ages(read, rows):
    (fleet,) = read(f"machine,time,event / {rows}", recurrent=True).components
    assert [shown(one.lifetimes) for one in fleet.members] == ["5 0 4s", "4s"]


def test_a_mode_may_give_the_event(read):
    (history,) = read("distance,failure_mode / 67,wear / 69,censored / 70,Wear").components
    assert (shown(history.lifetimes), history.modes) == ("67 69s 70", ("Wear", "", "Wear"))


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("clock", [" 06:00", ""])
def test_replacements_and_failures_in_two_files(saved, swapped, clock):
    days = {1: (1, 5, 9), 2: (2, 4)}
    rows = (f"2015-01-0{day} 06:00,{machine},comp1\n" for machine in days for day in days[machine])
    replaced = saved("datetime,machineID,comp\n" + "".join(rows))
    failed = saved(
        f"datetime,machineID,failure\n2015-01-05{clock},1,comp1\n2015-01-04{clock},2,comp1\n"
    )
    with pytest.raises(InputError, match="--failures FILE"):
        read_lifetimes(replaced)
    first, second = (failed, replaced) if swapped else (replaced, failed)
    records = read_lifetimes(first, ReadOptions(failures=second, pool=True))
    assert summary(records) == "comp1: 96 96s 48 120s"


@pytest.mark.parametrize(
    ("text", "lives"),
    [
        ("Vida (miles de horas) / 5 / 3", "all: 5000 3000"),
        ("Load cycles to failure / 5 / 3", "all: 5 3"),
        ("Life (Mrev) / 5 / 3", "all: 5e+06 3e+06"),
        ("No,CTBF (h) / 1,5 / 2,8", "all: 5 3"),
        ("No,Accum. hours / 1,5 / 2,8", "all: 5 3"),
        ("No,TTF / 1,5 / 2,3 / 3,9 / n =,3 / B10 life,2", "all: 5 3 9"),
        ("No,TTF / 1,5 / 2,3 / 3,9 / Σ,17", "all: 5 3 9"),
        ("Specimen,TTF / A,5 / B,3 / Overall mean,4 / Std. error,1", "all: 5 3"),
        ("time,event,Exclude / 5,1, / 3,1,x / 9,0,", "all: 5 9s"),
        ("Lifetime hours (meter) / 5 / 3 / 9 / 4 / 7", "all: 5 3 9 4 7"),
        ("Stopped,Restored,Life (hour meter) / 2024-01-01,2024-01-02,7", "all: 7"),
        ("Life (kilometer) / 1 / 2 / 3 / 4 / 5", "all: 1 2 3 4 5"),
        ("time,Remarks / 5,x / 3, / 9,x", "all: 5 3 9"),
        ("time,Spare parts / 5,seal / 3, / 9,bolt", "all: 5 3 9"),
        ("Spare parts,time / seal,5 / bolt,3 / seal,9", "bolt: 3; seal: 5 9"),
        ("time,Machine operator / 5,Ann / 3,Bob / 9,Ann", "all: 5 3 9"),
        ("time,Part supplier / 5,SKF / 3,NSK / 9,SKF", "all: 5 3 9"),
        ("time,Machine speed (rpm) / 5,900 / 3,1400 / 9,900", "all: 5 3 9"),
        (
            "WO,Date,Type,Status / 1,2024-01-13,CM,Closed / 2,2024-01-14,CM,Not executed"
            " / 3,2024-01-15,CM,Closed",
            "all: 48",
        ),
    ],
)
def test_what_changes_the_meaning_counts_and_nothing_else_does(read, text, lives):
    assert summary(read(text)) == lives


@pytest.mark.parametrize(
    ("text", "question", "answer", "lives"),
    [
        ("No,Life / 1,5 / 2,3 / Note: in thousands", "rows 4", {"skip_rows": [4]}, "all: 5 3"),
        (
            "Failure date,Parts replaced / 2024-01-01,seal / 2024-01-02,bolt / 2024-01-04,seal",
            "--column component=2",
            {"columns": {"component": "2"}},
            "bolt: 48s; seal: 72",
        ),
        (
            "Date,Machine,Parts replaced / 2024-01-01,A,seal / 2024-01-04,A,bolt",
            "--failures FILE",
            {"columns": {"event": ""}},
            "A: 72",
        ),
        (
            "Dozer,Hours / D1,5 / D1,7 / D1,11 / D1,12 / D2,1 / D2,4 / D2,9",
            "--column machine=1 --kind cumulative",
            {"columns": {"machine": "1"}, "kind": "cumulative"},
            "D1: 5 2 4 1; D2: 1 3 5",
        ),
        (
            "Life,Notes / 5, / 3,not failed",
            "--column event=2 --failure-word ''",
            {"columns": {"event": "2"}, "failure_words": [""]},
            "all: 5 3s",
        ),
        (
            "Tanggal,Komponen,Uraian / 2024-01-13,A,Ganti seal / 2024-01-15,A,Ganti seal",
            "--failures FILE",
            {"columns": {"event": ""}},
            "A: 48",
        ),
    ],
)
def test_a_question_can_be_answered_as_it_says(read, text, question, answer, lives):
    with pytest.raises(InputError, match=question):
        read(text)
    assert summary(read(text, **answer)) == lives


@pytest.mark.parametrize(("header", "cell"), [("Unit", "1000 cycles"), ("Satuan", "ribu km")])
def test_a_multiplier_in_a_column_of_units_is_not_dropped(read, header, cell):
    with pytest.raises(InputError, match=f"'{header}' says '{cell}'"):
        read(f"Life,{header} / 5,{cell} / 3,{cell}")


def test_times_of_suspensions_in_their_own_column_are_not_dropped(read):
    with pytest.raises(InputError, match="ages of units that did not fail"):
        read("Failure times (h),Suspension times (h) / 5,70 / 3,")


MULTIPLES = {
    1e3: "(Rp x1000)|(× 1.000)|(Rp '000)|(Rp.000)|(kEUR)|(TEUR)|($000s)|x1000|(1,000 USD)|(10³)"
    "|(dalam ribuan rupiah)|(Rp ribu/kejadian)|in thousands|(thous.)|(Rp thou)",
    1e6: "(Rp 10^6)|(Rp 10⁶)|(Rp 000.000)|(x 1e6)|(USD mn)|(Mio. €)",
    1: "(USD, 2024)|(Rp/unit)|(per failure)",
    None: "($M)|(x500)|(E+3)|(x10E3)|(mil R$)|(per 1000)",
}


@pytest.mark.parametrize(
    ("multiple", "text"),
    [(size, one) for size, texts in MULTIPLES.items() for one in texts.split("|")],
)
def test_a_multiplier_is_applied_or_asked_about(saved, read, multiple, text):
    costs = saved(f"component;preventive_cost;failure_cost {text}\nA;1;9\n")
    if multiple is None:
        for call in (lambda: read_costs(costs), lambda: read(f"no;life {text} / 7;9")):
            with pytest.raises(InputError, match="may be a multiplier"):
                call()
    else:
        assert read_costs(costs).components[0].failure_cost == 9 * multiple
        assert read(f"no;life {text} / 7;9").components[0].lifetimes.time[0] == 9 * multiple


STOPS = "2024-01-01,CM,{} / 2024-01-02,CM,{} / 2024-01-04,CM,{}"


@pytest.mark.parametrize(
    ("text", "lives", "option", "otherwise"),
    [
        (
            "time,Parts replaced / 5,seal / 3,bolt / 9,seal",
            "all: 5 3 9",
            "--column component=2",
            "bolt: 3; seal: 5 9",
        ),
        (
            "date,type,machine,Spare parts / " + STOPS.format("A,seal", "A,bolt", "A,seal"),
            "A: 24 48",
            "--column component=4",
            "bolt: 48s; seal: 72",
        ),
        ("time,Meter / 5,100 / 3,150 / 9,220", "all: 5 3 9", "--kind meter", "all: 50 70"),
    ],
)
def test_a_column_that_is_passed_over_is_named_with_its_option(
    read, text, lives, option, otherwise
):
    records = read(text)
    assert summary(records) == lives
    assert option in " ".join(records.notes)
    flag, value = option.split()
    options = {"kind": value} if flag == "--kind" else {"columns": dict([value.split("=")])}
    assert summary(read(text, **options)) == otherwise


def test_end_closes_an_observation(read):
    text = "machine,time,event / A,5,failure / A,9,end / B,4,End"
    assert summary(read(text, recurrent=True)) == "all: 5 4s 4s"


@pytest.mark.parametrize("header", ["Failure mode", "Damage", "Position"])
def test_end_is_no_suspension_in_other_columns(read, header):
    assert summary(read(f"time,{header} / 5,middle / 3,end / 9,end")) == "all: 5 3 9"


def test_rows_at_one_reading_keep_the_mode_of_their_failure(read):
    (history,) = read(
        "Hour meter,Type,Mode / 10,PM, / 30,PM, / 30,CM,leak / 30,CM,wear / 70,CM,"
    ).components
    assert (shown(history.lifetimes), history.modes) == ("20 40", ("leak", "unknown"))


def test_a_named_column_need_be_in_only_one_file_of_a_pair(saved):
    replaced = saved("date,piece\n2024-01-01,A\n2024-01-03,A\n2024-01-04,A\n")
    failed = saved("date,part\n2024-01-03,A\n")
    options = ReadOptions(failures=failed, columns={"component": "piece"})
    assert summary(read_lifetimes(replaced, options)) == "A: 48 24s"
    with pytest.raises(InputError, match="has no column 'what'"):
        read_lifetimes(replaced, ReadOptions(failures=failed, columns={"component": "what"}))


@pytest.mark.parametrize(
    ("headers", "row"), [("Line,component", "{},Belt"), ("component,Line", "Belt,{}")]
)
def test_two_lines_are_never_one_history_wherever_their_column_stands(read, headers, row):
    text = f"date,type,{headers} / " + STOPS.format(*map(row.format, (1, 2, 1)))
    assert summary(read(text)) == "1 / Belt: 72; 2 / Belt: 48s"
    assert summary(read(text, pool=True)) == "Belt: 72 48s"
