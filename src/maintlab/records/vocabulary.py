"""How spellings are compared, and the headers that name a role outright.

``words.headers`` recognises other headers by the words in them.
"""

import re
import unicodedata
from functools import lru_cache

from maintlab.core.errors import InputError

# Headers by role. Those after a "|" count only where none before it is present.
_HEADERS = {
    "component": """component, components, component name, komponen, nama komponen, part, part name,
        spare part, suku cadang, nama suku cadang, nama part | component id, kode komponen, item,
        name, nama, group, kelompok""",
    "machine": """machine, machine name, mesin, nama mesin, equipment, equipment name, asset,
        asset name, aset, alat, nama alat, peralatan | machine id, equipment id, asset id,
        kode mesin, no mesin""",
    "time": """time, times, lifetime, lifetimes, life, ttf, tbf, time to failure, times to failure,
        time between failures, time between failure, failure time, failure times, survival time,
        operating time, running time, run time, time to event, umur pakai, masa pakai, waktu hidup,
        waktu antar kerusakan, selang waktu kerusakan, interval kerusakan, waktu kegagalan,
        waktu operasi, lama operasi, state end time | age, umur, usia, t, operating hours,
        running hours, jam operasi, cycles, siklus, km, distance, mileage, miles, jarak | waktu,
        hours, jam, days, hari, weeks, months, bulan, years, duration, durasi, lama""",
    "event": """event, events, failed, failure, is failure, event observed, observed, kejadian,
        rusak, gagal, f/s, f or s, state f or s | type, event type, stop type, maintenance type,
        work type, work order type, jenis, tipe, jenis kejadian, jenis perawatan, jenis pemeliharaan
        | status, state, outcome, kondisi | kind, category, kategori""",
    "censored": """censored, is censored, right censored, suspended, suspension, tersensor,
        disensor, suspensi, preventive, planned, terencana""",
    "entry": """entry, entry age, entry time, age at entry, left truncation, truncation, umur masuk,
        umur awal, usia awal, waktu masuk, masuk""",
    "count": """count, counts, quantity, qty, frequency, freq, number in state, number of units,
        jumlah, jumlah unit, frekuensi, banyaknya, cacah | n, units, weight""",
    "stopped_at": """stopped at, stopped, stop time, failed at, down at, downtime start,
        failure start, mulai rusak, mulai kerusakan, waktu rusak, waktu kerusakan, jam rusak,
        jam kerusakan, waktu mulai rusak, jam mulai rusak, waktu mulai kerusakan, mulai berhenti,
        waktu berhenti, berhenti | stop, start, started, started at, start time, mulai, waktu mulai,
        jam mulai, mulai perbaikan | timestamp, date time, from, dari, down""",
    "stopped_on": """stopped on, stop date, date stopped, failure date, date of failure,
        tanggal rusak, tanggal kerusakan, tanggal berhenti, tgl rusak, tgl kerusakan | start date,
        tanggal mulai, tgl mulai | date, tanggal, tgl""",
    "restored_at": """restored at, restored, restore time, restart, restarted, restarted at,
        repaired at, up at, downtime end, repair end, back in service, selesai perbaikan,
        selesai diperbaiki, waktu selesai perbaikan, jam selesai perbaikan, selesai rusak | end,
        ended at, end time, finish, finished, finish time, completed, selesai, waktu selesai,
        jam selesai | to, sampai, up, fixed at, failure end""",
    "restored_on": """restored on, restore date, date restored, end date, finish date,
        tanggal selesai, tgl selesai, tanggal selesai perbaikan | repair date, tanggal perbaikan""",
    "downtime": """downtime, ttr, time to repair, repair time, repair duration, lama perbaikan,
        waktu perbaikan, durasi perbaikan""",
    "cumulative": "cumulative, kumulatif",
    "meter": "meter, meter reading, reading, hm, smu, smr, smh, counter",
    "lower": "lower, lower bound, lower limit, left, interval start, batas bawah",
    "upper": "upper, upper bound, upper limit, right, interval end, batas atas",
    "inspected": "inspected",
    "installed": "installed, date in, in date, date on, on date",
    "removed": "removed, date out, out date, date off, off date",
    "order": "order, work order, wo, wonum",
    "status": "system status, order status",
    "mode": """mode, failure mode, failure modes, mode of failure, mode kegagalan, modus kegagalan,
        mode kerusakan, modus kerusakan, moda kegagalan, ausfallart, modo de falla, modo de fallo,
        modo de falha, mode de défaillance, faalwijze""",
    "unit": "time unit, unit of measure, uom, satuan",
    "multiplier": "multiplier, factor, scale factor, pengali, faktor pengali, faktor",
    "coefficient": "coefficient, lambda, λ, lamda, koefisien",
    "shape": "shape, beta, β, weibull shape, shape parameter, bentuk, parameter bentuk",
    "scale": """scale, eta, η, theta, θ, weibull scale, scale parameter, characteristic life, skala,
        parameter skala""",
    "improvement": "improvement, alpha, α, alfa, improvement factor, faktor perbaikan",
    "starting_age": """starting age, start age, initial age, current age, umur awal, usia awal,
        umur sekarang | age, umur, usia""",
    "preventive_cost": """preventive cost, cost of preventive, preventive replacement cost, cp,
        pm cost, planned cost, biaya pencegahan, biaya preventif, biaya preventive,
        biaya penggantian pencegahan, ongkos pencegahan | preventive, pencegahan""",
    "failure_cost": """failure cost, cost of failure, corrective cost, breakdown cost, cf, cm cost,
        unplanned cost, biaya kerusakan, biaya kegagalan, biaya korektif, biaya failure,
        biaya penggantian kerusakan, ongkos kerusakan | failure, kerusakan""",
    "maintenance_cost": """maintenance cost, service cost, biaya perawatan, biaya pemeliharaan,
        ongkos perawatan""",
    "replacement_cost": "replacement cost, biaya penggantian, biaya ganti, ongkos penggantian",
    "holding_cost": "holding cost, biaya simpan, biaya penyimpanan, ongkos simpan",
    "downtime_cost": "downtime cost, outage cost, biaya downtime, biaya henti",
    "repair_time": """repair time, turnaround, lead time, waktu perbaikan, lama perbaikan,
        waktu tunggu""",
    "fixed_cost": "fixed cost, shutdown cost, biaya tetap, biaya shutdown",
    "min_reliability": """min reliability, minimum reliability, required reliability,
        target reliability, keandalan minimum, target keandalan""",
    "max_age": """max age, maximum age, age limit, max life, life limit, umur maksimum, umur maks,
        umur maksimal, usia maksimum, batas umur, batas usia""",
    "maintenance_hours": """maintenance hours, maintenance time, maintenance duration,
        jam perawatan, jam pemeliharaan, lama perawatan, waktu perawatan, durasi perawatan""",
    "replacement_hours": """replacement hours, replacement time, replacement duration,
        jam penggantian, lama penggantian, waktu penggantian, durasi penggantian""",
    "crew_hours": "crew hours, crew time, crew limit, jam kru, jam regu, jam kerja kru",
    "max_failures": """max failures, maximum failures, failure limit, kerusakan maksimum,
        batas kerusakan""",
    "budget": "budget, anggaran",
    "periods": "periods, periode, jumlah periode",
    "period_length": "period length, panjang periode, lama periode",
}
_NINES = str.maketrans("012345678", "9" * 9)


def tidy(text: str) -> str:
    """Text without stray spaces, control characters or separately stored accents."""
    text = text.replace("_x000D_", " ")  # A line break, as some programs leave it from a workbook.
    if not text.isprintable():
        text = re.sub(r"\x1b\[[0-9;]*m|[\u200b\u200e\u200f\ufeff\xad\ud800-\udfff]", "", text)
        text = re.sub(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]", " ", text)
    return unicodedata.normalize("NFC", " ".join(text.split()))


def name_key(name: str) -> str:
    """What two spellings of one component's name have in common."""
    folded = unicodedata.normalize("NFKC", tidy(name)).casefold()
    return re.sub("[\u2010-\u2015]", "-", folded.rstrip(". ") or folded)


@lru_cache(maxsize=4096)
def word_key(text: str) -> str:
    """Only the letters and digits of a header or keyword, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name_key(text)))


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """The words of a header, in lower case without accents and with one space between them."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    apart = re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\d)(?=\D)", " ", plain)
    return " ".join(re.findall(r"[^\W_]+|[%#]", apart.casefold()))


def shape_of(text: str) -> str:
    """The text with each digit as a 9. Numbers or dates of one shape are parsed alike."""
    return text.translate(_NINES)


def keys_of(words: str) -> frozenset[str]:
    """The ``word_key`` of each entry of a list with commas."""
    return frozenset(map(word_key, words.split(",")))


HEADERS = {
    role: {key: rank for rank, tier in enumerate(tiers.split("|")) for key in keys_of(tier)}
    for role, tiers in _HEADERS.items()
}
YES_WORDS = keys_of(
    "1, yes, y, true, t, ya, iya, benar, x, ja, j, si, oui, sim, wahr, vrai, verdadero"
)
NO_WORDS = keys_of(
    "0, no, n, false, tidak, tdk, belum, salah, nein, non, não, nee, falsch, faux, falso"
)
# What stands in a cell that has no value. Dashes and stars have the key "".
MISSING_WORDS = keys_of(", na, nan, nat, null, none, nil, nd, ka, nvt, missing, tidak ada, kosong")
# Under these headers 1 marks a failure in some programs and a suspension in others.
AMBIGUOUS_FLAGS = keys_of(
    "censor, cens, censoring, censorship, sensor, penyensoran, censura, censure"
)
UNSAVED_FORMULA = "#UNSAVED"


def role_named(name: str) -> str:
    """The role that ``name`` stands for: its own name, or a header known for it."""
    key = word_key(name)
    roles = [role for role in HEADERS if word_key(role) == key]
    roles += [role for role, known in HEADERS.items() if key in known]
    if not roles:
        raise InputError(f"columns: {name!r:.60} is no role; the roles are {', '.join(HEADERS)}")
    return roles[0]
