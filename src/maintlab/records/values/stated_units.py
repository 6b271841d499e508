"""Where a table states units: in a header, a row of units, a column of units, or a title."""

import re

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.records.files.fields import unit_texts
from maintlab.records.files.sheet import Sheet
from maintlab.records.words.units import (
    Unit,
    conversion,
    normalised,
    parse_unit,
    unit_named,
    unit_within,
)

_MULTIPLE_IN_HEADER = re.compile(
    r"\b(thousands?|millions?|ribu(an)?|juta(an)?|k(?=(ilo)?cycles))"
    r"|\b10\^\d\b|(?<=[x×]) ?1[.,]?000\b",
    re.IGNORECASE,
)
_UNITS_HEADER = re.compile(r"^(units?|scale|skala|uom|einheit|eenheid|unidade?)$|^satuan", re.I)
_MULTIPLE_IN_TITLE = re.compile(
    r"\b(thousands|millions|(in|en) (thousand|million|tausend|miles|milliers)|ribuan|jutaan"
    r"|(dalam|rp\.?) (ribu|juta))\b|[x×] ?1[.,]?000\b|'000|\b10\^\d",
    re.IGNORECASE,
)
_UNIT_IN_TITLE = re.compile(r"(?:\b(?:in|dalam|en|em|unit|satuan):? |\()(\w\w+)(?:[).,;]|$)", re.I)


def unit_of_column(sheet: Sheet, role: str) -> Unit:
    """What a column's header and the row of units say together."""
    field = sheet[role]
    last_words, *brackets = unit_texts(field.header)
    time, currency, multiple = "", "", 1.0
    earlier: dict[str, Unit] = {}
    for text in (*brackets, field.unit_below, last_words):
        unit = parse_unit(text)
        # A lambda "x 10^4" may have been scaled up by that much, or may still have to be.
        either_way = role == "coefficient" and unit.multiple > 1
        if unit.doubtful or (unit.multiple != 1 and unit.unknown_words) or either_way:
            sheet.refuse(
                f"{text!r:.60} may be a multiplier of {field}, but it is unclear; "
                "write it as in (x1000), (x 10^-3) or (million), or remove it"
            )
        if unit.unknown_words:
            # "Man hours" are hours, but the S of "Type S" is no second.
            unit = Unit(unit_within(text), unit.currency)
        if text == last_words and time and not role.endswith("cost"):
            unit = Unit("", unit.currency, unit.multiple)  # As in "operating hours (min)".
        for other, said in earlier.items():
            if unit.contradicts(said):
                sheet.refuse(f"{field} has two units, {other!r:.60} and {text!r:.60}; remove one")
        earlier[text] = unit
        time, currency = time or unit.time, currency or unit.currency
        multiple = unit.multiple if multiple == 1 else multiple
    if multiple == 1 and (within := _MULTIPLE_IN_HEADER.search(normalised(field.header))):
        multiple = parse_unit(within[0]).multiple
    return Unit(time or unit_within(field.header), currency, multiple)


def unit_of_each_row(sheet: Sheet, hours_per_day: float) -> tuple[FloatArray | float, str]:
    """The factors that put all rows in one unit, and that unit, if a column gives the units."""
    if "unit" not in sheet:
        return 1.0, ""
    codes, words = sheet["unit"].cells.distinct()
    units = [unit_named(word) or "" for word in words]
    if not any(units) and not sheet.is_given("unit"):
        return 1.0, ""
    sheet.take("unit")
    named = set(filter(None, units))
    only = named.pop() if len(named) == 1 else ""  # A blank cell has the column's only unit.
    common = only or "hours"
    units = [unit if word else only for word, unit in zip(words, units, strict=True)]
    factors = [unit and conversion(unit, common, hours_per_day) for unit in units]
    sizes = np.array([factor or np.nan for factor in factors])[codes]
    sheet.check("unit", np.isnan(sizes), "is no unit of time like those of the other rows")
    return sizes, common


def unit_in_titles(sheet: Sheet) -> str:
    """The unit in a title such as "Times to failure in days"."""
    units = set(map(unit_named, _UNIT_IN_TITLE.findall(" ".join(sheet.titles.values())))) - {None}
    return "" if len(units) != 1 else units.pop() or ""


def check_no_stray_multiple(sheet: Sheet) -> None:
    """A multiple in a title, a footnote or a column of units does not say what it multiplies."""
    advice = "but not of which columns; put it in their headers, as in 'cost (x1000)'"
    for row, title in sheet.titles.items():
        if said := _MULTIPLE_IN_TITLE.search(normalised(title)):
            sheet.refuse(
                f"row {row} says {said[0]!r}, {advice}, or give --skip-rows {row} if the numbers "
                "stand as they are"
            )
    for field in sheet.unused():
        if _UNITS_HEADER.search(field.header) and field.role in ("", "unit", "machine"):
            for cell in field.sample:
                unit = parse_unit(normalised(cell))
                if unit.understood and unit.multiple >= 1000 and re.search(r"[^\W\d].|'", cell):
                    sheet.refuse(f"{field} says {cell!r}, {advice}")
