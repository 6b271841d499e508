"""Columns of ages and counts, which several kinds of table have."""

from collections.abc import Sequence

import numpy as np

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.records.files.sheet import Sheet
from maintlab.records.values.numbers import Numbers, in_unit, read_numbers
from maintlab.records.values.stated_units import unit_in_titles, unit_of_each_row
from maintlab.records.words.events import meaning_of
from maintlab.records.words.units import UNSTATED

_COUNT = checks.Range("a whole number of 0 or more", 0, 1e12, includes_low=True)
_NO_AGES: tuple[str, ...] = ("count", "multiplier")
_NO_END = ("inf", "infinity", "current", "present", "sekarang")


def blank_running(sheet: Sheet, role: str) -> None:
    """Blank the cells that say "still running" or the like where an end would stand."""
    column = sheet.take(role)
    running = column.says(lambda key: key in _NO_END or meaning_of(key) is False)
    sheet[role].cells = column.without(running)


def read_ages(sheet: Sheet, roles: Sequence[str]) -> tuple[dict[str, FloatArray], str]:
    """These columns in one unit, and that unit. With them comes the count, if it is a role.

    A column that states no unit has that of the first which does.
    """
    if "multiplier" in sheet and not sheet.is_given("multiplier"):
        sheet.ask(
            f"{sheet['multiplier']} may scale the times",
            f"{sheet['multiplier'].option('multiplier')} if it does",
            "--column multiplier= if it does not",
        )
    ranges = {role: _COUNT if role == "count" else checks.non_negative for role in roles}
    numbers, _ = read_numbers(sheet, ranges | {"multiplier": checks.positive})
    plain = {role: numbers.pop(role).values for role in _NO_AGES if role in numbers}
    sheet.require(*plain)
    if "count" in plain:
        sheet.check("count", plain["count"] % 1 > 0, f"must be {_COUNT.wording}")
    if not numbers:
        return plain, ""
    stated = next((one.unit for one in numbers.values() if one.unit), "")
    hours_per_day = sheet.options.hours_per_day
    factors, stated = (1.0, stated) if stated else unit_of_each_row(sheet, hours_per_day)
    stated, scale = stated or unit_in_titles(sheet), plain.pop("multiplier", 1.0)
    unit = sheet.options.time_unit or stated or UNSTATED
    ages = {
        role: in_unit(
            sheet, role, Numbers(one.values * (scale * factors), one.unit or stated), unit
        )
        for role, one in numbers.items()
    }
    if "entry" in ages and np.isnan(ages["entry"]).any():
        sheet.notes.append(f"A blank in {sheet['entry']} is age 0.")
        ages["entry"] = np.nan_to_num(ages["entry"])
    unstated = "The unit of the times is not stated (--time-unit names it)."
    sheet.notes.append(unstated if unit == UNSTATED else f"Times are in {unit}.")
    return ages | plain, unit
