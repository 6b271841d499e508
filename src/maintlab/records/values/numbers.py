"""Numbers as people write them: either decimal mark, thousands separators, units and currencies."""

import re
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from maintlab.core.checks import FloatArray, Range
from maintlab.core.errors import InputError
from maintlab.records.files.cells import Indices
from maintlab.records.files.sheet import MEND_OR_SKIP, Sheet
from maintlab.records.values.stated_units import check_no_stray_multiple, unit_of_column
from maintlab.records.words.units import Unit, conversion, hours_in, parse_unit

_NUMBER = re.compile(
    r"(?P<before>[^9]*?)"
    r"(?P<body>(?P<digits>9+(?:[.,'’ ]9+)*|(?<![^\W\d])[.,]9+)(?P<exponent>[eE][+-]?9+)?)"
    r"(?:[.,]-+)?(?P<after>[^9]*)"
)
_FITS = {
    ".": re.compile(r"(9*|9{1,3}([,'’ ])999(\2[9]{3})*|99?(,99)+,999)(\.9+)?"),
    ",": re.compile(r"(9*|9{1,3}([.'’ ])999(\2[9]{3})*)(,9+)?"),
}
_DURATION = re.compile(r"-?9+:99(:99(\.9+)?)?")
_MARKS = {".": "point", ",": "comma"}
_LONGEST = 60


@dataclass(frozen=True)
class Numbers:
    """A column's values, NaN where blank, and its unit of time or usage if it states one."""

    values: FloatArray
    unit: str = ""


@dataclass(frozen=True)
class _Form:
    """Cells written alike. ``marks`` are the decimal marks with which they make sense."""

    positions: Indices
    bodies: list[str]
    marks: str
    unit: Unit
    sign: int = 1

    @property
    def separator(self) -> str:
        return next((mark for mark in _MARKS if mark in self.bodies[0]), "")

    def values(self, mark: str) -> FloatArray:
        plain = str.maketrans(dict.fromkeys(".,'’ ") | {mark: "."})
        return self.sign * np.array("\n".join(self.bodies).translate(plain).split("\n"), float)


def read_numbers(sheet: Sheet, allowed: Mapping[str, Range]) -> tuple[dict[str, Numbers], str]:
    """Those of the columns that the sheet has, each checked, and their one currency if stated.

    A cell such as 1.234 is settled by the option, else by its own column, else by the other
    columns, else by commas between the cells.
    """
    roles = [role for role in allowed if role in sheet]
    found = sheet.gather(*(partial(_forms, sheet, role) for role in roles))
    forms = dict(zip(roles, found, strict=True))
    shown = {role: _shown_mark(sheet, role, column) for role, column in forms.items()}
    numbers = {}
    marks: set[str] = set()
    currencies: set[str] = set()

    def read(role: str) -> None:
        column = forms[role]
        mark = shown[role] or _settle(sheet, role, column, set(shown.values()) - {""})
        marks.update({mark for form in column if form.separator}, sheet[role].cells.mark)
        stated = unit_of_column(sheet, role)
        currencies.update({stated.currency, *(form.unit.currency for form in column)} - {""})
        numbers[role] = _convert(sheet, role, column, mark, stated)
        _check_range(sheet, role, numbers[role].values, allowed[role])

    sheet.gather(*(partial(read, role) for role in roles))
    if all(unit_of_column(sheet, role).multiple == 1 for role in roles):
        check_no_stray_multiple(sheet)
    if len(currencies) > 1:
        sheet.refuse(f"amounts are in {' and '.join(sorted(currencies))}; use one currency")
    if marks:
        listed = " in some columns, and a ".join(_MARKS[mark] for mark in sorted(marks))
        sheet.notes.append(f"The decimal mark is a {listed}.")
    return numbers, "".join(currencies)


def peek_numbers(sheet: Sheet, role: str, allowed: Range, most: int | None = None) -> Numbers:
    """The first ``most`` rows of a column, without using it. All are NaN if it cannot be read."""
    fields, rows = list(map(copy, sheet.roles[role])), sheet.rows[:most]
    for field in fields:
        field.cells = field.cells[:most]
    try:
        trial = replace(sheet, roles={role: fields}, rows=rows, notes=[])
        return read_numbers(trial, {role: allowed})[0][role]
    except InputError:
        return Numbers(np.full(rows.size, np.nan))


def in_unit(sheet: Sheet, role: str, numbers: Numbers, unit: str) -> FloatArray:
    """The values in ``unit``, which they are taken to have if they state none."""
    if numbers.unit in ("", unit):
        return numbers.values
    factor = conversion(numbers.unit, unit, sheet.options.hours_per_day)
    if factor is None:
        sheet.refuse(f"{sheet[role]} is in {numbers.unit}, which cannot be put in {unit}")
    sheet.notes.append(f"Converted {sheet[role]} from {numbers.unit} to {unit}.")
    with np.errstate(over="ignore"):
        values = numbers.values * factor
    sheet.check(role, np.isinf(values), "is too large")
    return values


def _forms(sheet: Sheet, role: str) -> list[_Form]:
    forms, wrong = [], [np.empty(0, np.intp)]
    column = sheet.take(role)
    sheet[role].cells = column = column.without(column.missing)
    for shape, positions, texts in column.by_shape():
        if len(shape) <= _LONGEST and (form := _form(shape, positions, texts)):
            forms.append(form)
        else:
            wrong.append(positions)
    sheet.check(role, np.sort(np.concatenate(wrong)), f"is not a number; {MEND_OR_SKIP}")
    return forms


def _form(shape: str, positions: Indices, texts: list[str]) -> _Form | None:
    if _DURATION.fullmatch(shape):
        fields = (text.lstrip("-").split(":") for text in texts)
        hours = (sum(float(field) / 60**at for at, field in enumerate(one)) for one in fields)
        # In exponent form with no mark, which reads the same with either decimal mark.
        bodies = [f"{value * 1e15:.0f}e-15" for value in hours]
        return _Form(positions, bodies, ".,", Unit("hours"), -1 if "-" in shape else 1)
    match = _NUMBER.fullmatch(shape)
    if match is None:
        return None
    before, minuses = re.subn("[-−–]", " ", match["before"].removeprefix("+"))
    unit = parse_unit(f"{before} {match['after']}")
    marks = "".join(mark for mark, fits in _FITS.items() if fits.fullmatch(match["digits"]))
    if not marks or not unit.understood or minuses > 1:
        return None
    start, end = match.span("body")
    bodies = texts if end - start == len(shape) else [text[start:end] for text in texts]
    if len(marks) == 2 and (separator := match["digits"].strip("9")) in _MARKS:
        if match["exponent"] or any(body[0] == "0" for body in bodies):
            marks = separator
        elif unit.currency == "Rp" and unit.multiple == 1:  # The rupiah has no thousandths.
            marks = marks.replace(separator, "")
    in_brackets = "(" in before and ")" in match["after"]  # An accountant's minus.
    return _Form(positions, bodies, marks, unit, -1 if minuses or in_brackets else 1)


def _shown_mark(sheet: Sheet, role: str, forms: list[_Form]) -> str:
    """The decimal mark that the option gives or the column itself shows, if any."""
    telling = [form for form in forms if len(form.marks) == 1]
    given = sheet.options.decimal
    mark = given or (telling[0].marks if telling else sheet[role].cells.mark)
    for form in telling:
        if form.marks != mark:
            first = telling[0].positions[0]
            shown = f"row {sheet.rows[first]} ({sheet[role].cells.text(first)!r})"
            source = f"the decimal {_MARKS[mark]} of {'--decimal' if given else shown}"
            sheet.check(role, form.positions, f"does not fit {source}; write the column in one way")
    return mark


def _settle(sheet: Sheet, role: str, forms: list[_Form], elsewhere: set[str]) -> str:
    doubtful = [form for form in forms if form.separator]
    if not doubtful:
        return "."
    if len(elsewhere) == 1:
        return min(elsewhere)
    # Programs that put commas between cells write decimal points. But 950 beside 1.200, or
    # 150.000 and 900.000, are thousands as a person types them.
    if (
        sheet.grid.delimiter == ","
        and len(doubtful) == len(forms)
        and all(form.separator == "." for form in forms)
        and not all(body.endswith("0") for form in forms for body in form.bodies)
    ):
        return "."
    form = doubtful[0]
    as_point, as_comma = (form.values(mark)[0] for mark in _MARKS)
    return sheet.refuse(
        f"{form.bodies[0]!r} in {sheet[role]} is ambiguous, and nothing in the file settles "
        f"it; give --decimal point to read {as_point:.12g}, or --decimal comma to read "
        f"{as_comma:.12g}",
        form.positions[:1],
    )


def _convert(sheet: Sheet, role: str, forms: list[_Form], mark: str, stated: Unit) -> Numbers:
    stored = sheet[role].cells.numbers
    units = sorted({stated.time, *(form.unit.time for form in forms)} - {""})
    sizes = {unit: hours_in(unit, sheet.options.hours_per_day) for unit in units}
    plain = not np.isnan(stored).all() or any(not form.unit.time for form in forms)
    mixed = len(units) > 1
    if mixed and (None in sizes.values() or role.endswith("cost") or (plain and not stated.time)):
        sheet.refuse(f"{sheet[role]} mixes {' and '.join(units)}; use one unit")

    def factor(unit: Unit) -> float:
        multiple = stated.multiple if unit.multiple == 1 else unit.multiple
        return multiple * (sizes[unit.time or stated.time] or 1.0) if mixed else multiple

    with np.errstate(over="ignore"):
        values = stored * (factor(Unit()) if plain else 1.0)
        for form in forms:
            values[form.positions] = form.values(mark) * factor(form.unit)
    if stated.multiple != 1:
        sheet.notes.append(f"Multiplied {sheet[role]} by {stated.multiple:,.10g}.")
    return Numbers(values, "hours" if mixed else "".join(units))


def _check_range(sheet: Sheet, role: str, values: FloatArray, allowed: Range) -> None:
    low = values < allowed.low if allowed.includes_low else values <= allowed.low
    high = values > allowed.high if allowed.includes_high else values >= allowed.high
    sheet.check(role, low | high, f"must be {allowed.wording}")
