"""Inspections: a failure that is found at one happened since the last good one.

A row gives the last good age beside the age at which the unit was found failed, or beside an age
and an event. Or else each row is one inspection of one unit, with its result.
"""

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.records.files.cells import Indices, list_rows
from maintlab.records.files.roles import EVENTS
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.ages import blank_running, read_ages
from maintlab.records.kinds.lives import Lives
from maintlab.records.names import read_lives_parts, read_parts
from maintlab.records.values.dates import read_dates, result_unit
from maintlab.records.values.events import read_events, read_modes
from maintlab.records.words.dates import DAY


def read(sheet: Sheet) -> Lives:
    sheet.notes.append("A failure found at an inspection happened since the last good one.")
    if "lower" not in sheet and "inspected" in sheet:
        return _one_row_an_inspection(sheet)
    role = sheet.first("upper", "time", "inspected") or "upper"
    sheet.expect("lower", role)
    blank_running(sheet, role)
    told = bool(sheet.first(*EVENTS))
    (ages, unit), parts, failed = sheet.gather(
        lambda: _ages(sheet, (role, "lower")),
        lambda: read_lives_parts(sheet),
        lambda: read_events(sheet) if told else None,
    )
    lower, upper = ages["lower"], ages[role]
    if not told:
        failed = ~np.isnan(upper)
        if role != "upper":
            failed &= read_events(sheet)
        elif not failed.all():
            sheet.notes.append(f"A blank in {sheet[role]} is a unit still running.")
    sheet.check_filled(role, np.isnan(upper) & (failed | np.isnan(lower)), "or use --skip-rows")
    if (unseen := failed & np.isnan(lower)).any():
        sheet.notes.append(f"Failed before its first inspection: {list_rows(sheet.rows[unseen])}.")
    sheet.check("lower", lower > upper, f"is later than {sheet[role]}")
    time, modes = np.fmax(lower, upper), read_modes(sheet, failed)
    entry, count = ages.get("entry"), ages.get("count")
    return Lives(parts, sheet.rows, time, failed, unit, modes, entry, count, np.nan_to_num(lower))


def _ages(sheet: Sheet, roles: tuple[str, ...]) -> tuple[dict[str, FloatArray], str]:
    """These columns as ages. Dates and readings count from those at installation."""
    if not any(sheet[role].values == "date" for role in roles):
        metered = "installed" in sheet and sheet["installed"].values == "number"
        ages, unit = read_ages(sheet, (*roles, "entry", "count", *["installed"] * metered))
        start, scale = ages.get("installed", 0.0), 1.0
    elif "installed" not in sheet:
        sheet.refuse(
            "inspections by date need the date when each unit was new; name it as in --column "
            "installed=HEADER, or give --kind log if each row is a stop"
        )
    else:
        unit, running, _ = result_unit(sheet)
        ages = read_dates(sheet, ("installed", *roles)).seconds
        start, scale = ages["installed"], running / DAY
        if "count" in sheet:
            ages |= read_ages(sheet, ("count",))[0]
        sheet.notes.append(f"Ages count from {sheet['installed']}, in {unit}.")
    if "installed" in ages:
        sheet.require("installed")
        for role in roles:
            sheet.check(role, ages[role] < start, f"is before {sheet['installed']}")
            ages[role] = (ages[role] - start) * scale
    return ages, unit


def _one_row_an_inspection(sheet: Sheet) -> Lives:
    sheet.expect(sheet.first(*EVENTS) or "event")
    (ages, unit), _, failed = sheet.gather(
        lambda: _ages(sheet, ("inspected",)),
        lambda: sheet.require("inspected"),
        lambda: read_events(sheet),
    )
    age, units = ages["inspected"], _units(sheet)
    order = np.lexsort((failed, age, units))
    last = np.append(np.diff(units[order]) != 0, True)
    if (goes_on := order[failed[order] & ~last]).size:
        sheet.refuse(
            "a unit is inspected again after it was found failed; give each new part its own "
            "name, or leave the later rows out with --skip-rows",
            np.sort(goes_on),
        )
    lower = np.zeros(age.size)
    lower[order] = np.where(np.roll(last, 1), 0, np.roll(age[order], 1))
    if "machine" in sheet and not sheet.options.pool:
        del sheet.roles["machine"]  # Each has one life, so the name is only its label.
    parts, modes, count = read_parts(sheet), read_modes(sheet, failed), ages.get("count")
    lives = Lives(parts, sheet.rows, age, failed, unit, modes, count=count, lower=lower)
    return lives.only(np.sort(order[last]))


def _units(sheet: Sheet) -> Indices:
    """Which unit each inspection is of."""
    if "machine" not in sheet and "machine" not in sheet.options.columns:
        for field in sheet.unused():
            if not field.role and 1 < len(set(field.sample)) < len(field.sample):
                sheet.ask(
                    f"{field} may say which inspections are of one unit",
                    f"{field.option('machine')} if it does",
                    "--column machine= if each is seen once",
                )
        if names := sheet.find("component"):
            sheet.ask(
                f"{names} may name single units or types of them",
                f"{names.option('machine')} if units",
                "--column machine= if types",
            )
    if "machine" not in sheet:
        sheet.notes.append("No column names the units, so each was inspected once.")
        return np.arange(sheet.rows.size)
    return read_parts(sheet).codes
