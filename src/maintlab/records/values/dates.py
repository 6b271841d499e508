"""Columns of dates, in the one order of day, month and year that fits all of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError
from maintlab.records.files.cells import Column, Indices, Mask
from maintlab.records.files.sheet import MEND_OR_SKIP, Sheet
from maintlab.records.options import DATE_ORDERS
from maintlab.records.words.dates import DAY, DateForm, date_form
from maintlab.records.words.units import conversion

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SERIAL = re.compile(r"99999([.,]9+)?")
# Spreadsheets count days from the end of 1899. These are 1970, and the years 1954 to 2119.
_SERIAL_1970, _SERIALS = 25_569, (20_000, 80_000)
_NO_DATES = np.array(["00.00.0000", "0000-00-00", "00/00/0000", "0000-00-00 00:00:00"], object)
_DAYS_TO_1904 = 1_462
_TWO_DECADES = 20 * 365 * DAY

_Placed = tuple[str, Indices, DateForm]


@dataclass(frozen=True)
class Dates:
    """Columns in seconds since 1970, NaN where blank, and which cells are a time of day alone.

    ``order`` is how the numeric dates were read, and ``offset`` the seconds by which the clock of
    these values is ahead of UTC, where the file shows them.
    """

    seconds: dict[str, FloatArray]
    clock_only: dict[str, Mask]
    order: str | None
    offset: float | None


def as_datetime(seconds: float) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=float(seconds))


def read_dates(sheet: Sheet, roles: Sequence[str]) -> Dates:
    """Read date columns together, so that 31/01 in one settles 03/04 in another."""
    seconds, forms = {}, []
    for role in roles:
        seconds[role], found = _take_apart(sheet, role)
        forms += found
    if any(not np.isnan(values).all() for values in seconds.values()):
        system = ", counted from 1904" * sheet.grid.from_1904
        sheet.notes.append(f"Numbers in date columns are spreadsheet serial dates{system}.")
    order = _order(sheet, forms)
    _check_half_converted(sheet, forms)
    offset = _common_offset(sheet, forms)
    clock_only = {role: np.zeros(sheet.rows.size, dtype=bool) for role in roles}
    for role, positions, form in forms:
        values = form.seconds(order or "")
        how = f" when read {_ORDER_NAMES[order]}" if order and len(form.orders) > 1 else ""
        sheet.check(role, positions[np.isnan(values)], f"is no real date or time{how}")
        shift = 0 if form.offset is None else form.offset - (offset or 0)
        seconds[role][positions] = values - shift
        clock_only[role][positions] = not form.fields
    return Dates(seconds, clock_only, order, offset)


def end_of_observation(sheet: Sheet, dates: Dates, latest: FloatArray) -> float:
    """The end that the options give, or else the last of the rows' ``latest`` moments."""
    end = float(np.nanmax(latest))
    if sheet.options.end is not None:
        stated = _read_end(str(sheet.options.end), dates)
        # A date alone is the start of that day, unless the log runs on into it.
        if stated % DAY or not stated <= end < stated + DAY:
            end = stated
    if (after := latest > end).any():
        shown = f"{as_datetime(end):%Y-%m-%d %H:%M}"
        sheet.refuse(f"later than --end {shown}; move the end, or use --skip-rows", after)
    return end


def note_end(sheet: Sheet, end: float) -> None:
    source = "as given" if sheet.options.end else "the latest time in the log (--end sets another)"
    sheet.notes.append(f"Observation ends at {as_datetime(end):%Y-%m-%d %H:%M}, {source}.")


def result_unit(sheet: Sheet) -> tuple[str, float, float]:
    """The unit of lifetimes taken from dates, and a day in that unit: of running, and of repair."""
    unit = sheet.options.time_unit or "hours"
    running, clock = conversion("days", unit, sheet.options.hours_per_day), conversion("days", unit)
    if running is None or clock is None:
        sheet.refuse(f"dates give times, which cannot be put in {unit} (--time-unit)")
    return unit, running, clock


def _read_end(text: str, dates: Dates) -> float:
    """The end of observation, read as the log's dates were."""
    forms = (date_form(shape, texts) for shape, _, texts in Column.of([text]).by_shape())
    if (form := next(forms, None)) and form.fields:
        orders = [dates.order] if dates.order in form.orders else form.orders
        readings = np.unique([form.seconds(order or "")[0] for order in orders])
        readings = readings[~np.isnan(readings)]
        if readings.size == 1:
            if form.offset is not None and dates.offset is not None:
                readings -= form.offset - dates.offset
            return float(readings[0])
    raise InputError(f"--end {text[:60]!r} is no date, or is ambiguous; write it as 2025-12-31")


def _take_apart(sheet: Sheet, role: str) -> tuple[FloatArray, list[_Placed]]:
    """The serial dates of a column, and the forms of its other cells."""
    column = sheet.take(role)
    no_date = np.isin(column.texts, _NO_DATES)[column.codes]
    column = column.without(no_date | column.missing)
    if (packed := (column.numbers > 1900e4) & (column.numbers < 2200e4)).any():  # As 20240331.
        column = column.filled_from(packed, column.text)
    sheet[role].cells, serials, forms = column, column.numbers.copy(), []
    problem = f"is not a date such as 2024-03-31 14:05; {MEND_OR_SKIP}"
    for shape, positions, texts in column.by_shape():
        if _SERIAL.fullmatch(shape):
            serials[positions] = [float(text.replace(",", ".")) for text in texts]
        elif form := date_form(shape, texts):
            forms.append((role, positions, form))
        else:
            sheet.check(role, positions, problem)
    sheet.check(role, (serials < _SERIALS[0]) | (serials > _SERIALS[1]), problem)
    serials += _DAYS_TO_1904 * sheet.grid.from_1904
    return np.round((serials - _SERIAL_1970) * DAY), forms


def _order(sheet: Sheet, forms: list[_Placed]) -> str | None:
    doubtful = [placed for placed in forms if len(placed[2].orders) > 1]
    order = sheet.options.date_order
    if not doubtful:
        return order
    offered = [one for one in DATE_ORDERS if all(one in form.orders for *_, form in doubtful)]
    if order and order not in offered:
        role, positions, _ = next(one for one in doubtful if order not in one[2].orders)
        sheet.check(role, positions, f"does not fit --date-order {order}")
    order = order or _only_order(sheet, doubtful, offered)
    sheet.notes.append(f"Dates are {_ORDER_NAMES[order]}.")
    return order


def _only_order(sheet: Sheet, forms: list[_Placed], offered: list[str]) -> str:
    readings = {one: np.concatenate([form.seconds(one) for *_, form in forms]) for one in offered}
    fitting = [one for one in offered if not np.isnan(readings[one]).any()]
    if not fitting:
        return min(offered, key=lambda one: np.isnan(readings[one]).sum())
    # If days are mistaken for two-digit years, the dates scatter over decades.
    fitting = [one for one in fitting if np.ptp(readings[one]) < _TWO_DECADES] or fitting
    differs = np.any([readings[one] != readings[fitting[0]] for one in fitting], axis=0)
    if differs.any():
        at = int(np.argmax(differs))
        choices = " or ".join(
            f"--date-order {one} to read {as_datetime(readings[one][at]):%Y-%m-%d}"
            for one in fitting
        )
        for role, positions, _ in forms:
            problem = f"is ambiguous, and no other date settles it; give {choices}"
            sheet.check(role, positions[at : at + 1], problem)
            at -= positions.size
    return fitting[0]


def _check_half_converted(sheet: Sheet, forms: list[_Placed]) -> None:
    """A spreadsheet set to the other order swaps the dates it can, and leaves the rest as text."""
    typed = [placed for placed in forms if len(placed[2].orders) > 1]
    converted = [form.fields[2] for *_, form in forms if form.orders == ("ymd",)]
    if sheet.options.date_order or not typed or not converted:
        return
    late = all((np.maximum(form.fields[0], form.fields[1]) > 12).all() for *_, form in typed)
    if late and all((days <= 12).all() for days in converted):
        role, positions, _ = typed[0]
        sheet.check(
            role,
            positions,
            "is text, while every date up to the 12th was converted: a spreadsheet has probably "
            "swapped their day and month. Mend them, or give --date-order if they are right",
        )


def _common_offset(sheet: Sheet, forms: list[_Placed]) -> float | None:
    offsets = [form.offset.min() for *_, form in forms if form.offset is not None]
    if not offsets:
        return None
    for role, positions, form in forms:
        if form.offset is None and form.clock.any():
            sheet.check(role, positions, "has no time zone, but other times have one")
    sheet.notes.append(f"Times are on the clock of UTC{min(offsets) / 3600:+g}.")
    return float(min(offsets))
