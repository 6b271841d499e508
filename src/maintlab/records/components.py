"""Read a component sheet: the inputs of a maintain/replace schedule."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from maintlab.core import checks
from maintlab.core.display import Result
from maintlab.core.errors import InputError
from maintlab.records.files.body import read_sheet
from maintlab.records.files.header import Schema
from maintlab.records.files.sheet import Sheet
from maintlab.records.files.sources import Source
from maintlab.records.names import read_distinct_names
from maintlab.records.options import ReadOptions
from maintlab.records.values.numbers import Numbers, in_unit, read_numbers
from maintlab.records.vocabulary import MISSING_WORDS, keys_of, word_key

if TYPE_CHECKING:
    from maintlab.scheduling import Component

IMPROVEMENT = checks.Range("from 0 to 1, or one of cost, age and cost_and_age", 0, 1, True, True)
_COSTS = ("failure_cost", "maintenance_cost", "replacement_cost")
_HOURS = ("maintenance_hours", "replacement_hours")
_NAMED_IMPROVEMENTS = {
    **dict.fromkeys(keys_of("cost, biaya"), "cost"),
    **dict.fromkeys(keys_of("age, umur, usia"), "age"),
    **dict.fromkeys(keys_of("cost and age, cost age, age and cost"), "cost_and_age"),
    **dict.fromkeys(keys_of("biaya dan umur, biaya dan usia"), "cost_and_age"),
}
_RANGES = {
    **dict.fromkeys(("coefficient", "shape", "scale"), checks.positive),
    "improvement": IMPROVEMENT,
    **dict.fromkeys((*_COSTS, "starting_age", *_HOURS), checks.non_negative),
    "max_age": checks.positive,
}
_SCHEMA = Schema(
    "a component sheet",
    ("component", "machine", *_RANGES),
    ("shape", "coefficient", "scale"),
    "component,lambda,beta,alpha,failure_cost,maintenance_cost,replacement_cost",
)
# Lambda and scale are both rounded where both are written.
_AGREEMENT = 0.01


@dataclass(frozen=True, repr=False)
class ComponentSheet(Result):
    """The components of a sheet, as ``read_components`` returns them.

    Parameters
    ----------
    components : tuple of scheduling.Component
        In the order of their rows, ready for ``scheduling.Problem``.
    time_unit : str or None
        The unit that the scale, the starting age or the greatest age states, if any does.
    notes : tuple of str
        How the sheet was read.

    Examples
    --------
    >>> from maintlab.records import ComponentSheet
    >>> from maintlab.scheduling import Component
    >>> sheet = ComponentSheet((Component("Pump", 0.01, 2, 0.5, 900, 50, 200),), "weeks", ())
    >>> sheet.to_frame()["name"].tolist()
    ['Pump']
    """

    components: tuple["Component", ...]
    time_unit: str | None
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(map(asdict, self.components)).dropna(axis="columns", how="all")


def read_components(source: Source, options: ReadOptions | None = None) -> ComponentSheet:
    """Read the inputs of a maintain/replace schedule, one row a component.

    Each row has lambda and beta, or a Weibull shape and scale; an improvement factor; and the costs
    of a failure, a maintenance and a replacement. It may have a ``starting_age``, a ``max_age``,
    ``maintenance_hours`` and ``replacement_hours``.

    Parameters
    ----------
    source : path or DataFrame
        Delimited text, a workbook or an HTML table.
    options : ReadOptions, optional
        What the file does not say itself.

    Returns
    -------
    ComponentSheet
        Bad or ambiguous input raises ``InputError`` instead.

    Examples
    --------
    >>> import pandas as pd
    >>> from maintlab.records import read_components
    >>> costs = {"failure_cost": 900, "maintenance_cost": 50, "replacement_cost": 200}
    >>> row = {"component": "Pump", "shape": 2, "scale (weeks)": 10, "alpha": 0.5, **costs}
    >>> sheet = read_components(pd.DataFrame([row]))
    >>> sheet.components[0].coefficient, sheet.time_unit
    (0.01, 'weeks')
    """
    sheet = read_sheet(source, _SCHEMA, options)
    needed = ["shape", "improvement", *_COSTS, *([] if "scale" in sheet else ["coefficient"])]
    table, units, _ = read_rows(sheet, _RANGES, lambda: sheet.require(*needed))
    timed = [role for role in ("scale", "starting_age", "max_age") if role in units]
    unit = sheet.options.time_unit or next(filter(None, map(units.get, timed)), "")
    for role in timed:
        table[role] = in_unit(sheet, role, Numbers(table[role].to_numpy(), units[role]), unit)
    components = []
    for at, row in enumerate(table.to_dict("records")):
        try:
            components.append(
                _component({k: v for k, v in row.items() if k in needed or pd.notna(v)})
            )
        except InputError as error:
            sheet.refuse(str(error), np.array([at]))
    if "scale" in sheet:
        sheet.notes.append(
            "Lambda is scale ** -shape. Scale, starting age and the period length share one unit"
            + (f": {unit}." if unit else ".")
        )
    return ComponentSheet(tuple(components), unit or None, sheet.account(_SCHEMA.name))


def read_rows(
    sheet: Sheet, ranges: Mapping[str, checks.Range], check_columns: Callable[[], None]
) -> tuple[pd.DataFrame, dict[str, str], str]:
    """A sheet with one row a component, by role and with a ``name``; its units; its currency."""
    names, _ = sheet.gather(lambda: read_distinct_names(sheet), check_columns)
    named = _take_named_improvements(sheet) if "improvement" in sheet else None
    numbers, currency = read_numbers(sheet, ranges)
    columns: dict[str, Any] = {role: column.values for role, column in numbers.items()}
    if named:
        factors = zip(named, columns["improvement"].tolist(), strict=True)
        columns["improvement"] = [name or number for name, number in factors]
    for role in (role for role in numbers if role.endswith("_hours")):
        if (unit := numbers[role].unit) not in ("", "seconds", "minutes", "hours"):
            # A day of work has no agreed length.
            sheet.refuse(f"{sheet[role]} is in {unit}; give it in hours or minutes")
        columns[role] = in_unit(sheet, role, numbers[role], "hours")
    units = {role: column.unit for role, column in numbers.items()}
    return pd.DataFrame({"name": names} | columns), units, currency


def _take_named_improvements(sheet: Sheet) -> list[str | None]:
    """The variable factor that each row names, if any. Such cells are then blank in the sheet."""
    column = sheet.take("improvement")
    named = column.says(_NAMED_IMPROVEMENTS.__contains__)
    words = column.says(lambda key: key[:1].isalpha() and key not in MISSING_WORDS)
    sheet.check("improvement", words & ~named, f"must be {IMPROVEMENT.wording}")
    sheet["improvement"].cells = column.without(named)
    return [_NAMED_IMPROVEMENTS.get(word_key(column.text(row))) for row in range(len(column))]


def _component(row: dict[Any, Any]) -> "Component":
    from maintlab.scheduling import Component

    coefficient = row.pop("coefficient", np.nan)
    if "scale" not in row:
        if np.isnan(coefficient):
            raise InputError("both lambda and scale are empty; fill in one")
        return Component(coefficient=coefficient, **row)
    component = Component.from_weibull(**row)
    if abs(coefficient / component.coefficient - 1) > _AGREEMENT:
        raise InputError(
            f"lambda is {coefficient:g}, but the scale gives {component.coefficient:g}; give "
            "--column scale= to go by lambda, or --column lambda= to go by the scale"
        )
    return component
