"""Read a cost sheet: what replacements, spares and shutdowns cost."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

import numpy as np
import pandas as pd

from maintlab.core import checks, limits
from maintlab.core.display import Result
from maintlab.records.components import IMPROVEMENT, read_rows
from maintlab.records.files.body import read_sheet
from maintlab.records.files.cells import list_rows
from maintlab.records.files.header import Schema
from maintlab.records.files.sheet import Sheet
from maintlab.records.files.sources import Source
from maintlab.records.options import ReadOptions

_PER_COMPONENT = {
    "preventive_cost": checks.positive,
    "failure_cost": checks.positive,
    "holding_cost": checks.positive,
    "downtime_cost": checks.positive,
    "repair_time": checks.positive,
    "maintenance_cost": checks.non_negative,
    "improvement": IMPROVEMENT,
    "replacement_cost": checks.non_negative,
    "max_age": checks.positive,
    "maintenance_hours": checks.non_negative,
    "replacement_hours": checks.non_negative,
}
_PERIODS = checks.Range(
    f"a whole number from 1 to {limits.MAX_PERIODS:,}", 1, limits.MAX_PERIODS, True, True
)
_PLANT_WIDE = {
    "fixed_cost": checks.non_negative,
    "min_reliability": checks.open_probability,
    "budget": checks.positive,
    "periods": _PERIODS,
    "period_length": checks.positive,
    "crew_hours": checks.positive,
    "max_failures": checks.positive,
}
_TIMED = ("holding_cost", "downtime_cost", "repair_time", "period_length", "max_age")
_SCHEMA = Schema(
    "a cost sheet",
    ("component", "machine", *_PER_COMPONENT, *_PLANT_WIDE),
    ("preventive_cost", "failure_cost"),
    "component,preventive_cost,failure_cost",
)


@dataclass(frozen=True)
class Costs:
    """One row of a cost sheet; None where a cell is blank or its column absent.

    Parameters
    ----------
    name : str
        The component.
    preventive_cost, failure_cost : float, optional
        A planned replacement, and the whole cost of a replacement after a failure.
    holding_cost, downtime_cost : float, optional
        For spares: owning a unit, and having none ready, both per unit of time.
    repair_time : float, optional
        For spares: the time until a removed unit is repaired or resupplied.
    maintenance_cost, improvement, replacement_cost, max_age : optional
        For shutdowns, as in ``scheduling.Component``.
    maintenance_hours, replacement_hours : float, optional
        For shutdowns: the crew's hours that each action takes.

    Examples
    --------
    >>> from maintlab.records import Costs
    >>> Costs("Seal", preventive_cost=120, failure_cost=900).holding_cost is None
    True
    """

    name: str
    preventive_cost: float | None = None
    failure_cost: float | None = None
    holding_cost: float | None = None
    downtime_cost: float | None = None
    repair_time: float | None = None
    maintenance_cost: float | None = None
    improvement: float | str | None = None
    replacement_cost: float | None = None
    max_age: float | None = None
    maintenance_hours: float | None = None
    replacement_hours: float | None = None


@dataclass(frozen=True, repr=False)
class CostSheet(Result):
    """The costs of a plant, as ``read_costs`` returns them.

    Parameters
    ----------
    components : tuple of Costs
        In the order of their rows.
    shutdowns : mapping
        The plant-wide columns that are filled in: fixed_cost, min_reliability, budget, periods,
        period_length, crew_hours and max_failures.
    units : mapping
        The unit of time of each column that states one. The others are in the unit of the
        lifetimes, except the three columns of hours, which are always in hours.
    currency : str
        As the sheet states it, or "".
    notes : tuple of str
        How the sheet was read.

    Examples
    --------
    >>> from maintlab.records import Costs, CostSheet
    >>> CostSheet((Costs("Seal", 120, 900),), currency="EUR").caption()
    'Costs in EUR'
    """

    components: tuple[Costs, ...]
    shutdowns: Mapping[str, float] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    currency: str = ""
    notes: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(map(asdict, self.components)).dropna(axis="columns", how="all")
        labels = {
            role: f"{role} ({'per ' + unit.removesuffix('s') if role.endswith('cost') else unit})"
            for role, unit in self.units.items()
        }
        return frame.rename(columns=labels | {"name": "component"})

    def caption(self) -> str:
        return f"Costs in {self.currency}" if self.currency else "Costs"


def read_costs(source: Source, options: ReadOptions | None = None) -> CostSheet:
    """Read what replacements, spares and shutdowns cost, one row a component.

    Parameters
    ----------
    source : path or DataFrame
        Delimited text, a workbook or an HTML table.
    options : ReadOptions, optional
        What the file does not say itself.

    Returns
    -------
    CostSheet
        Bad or ambiguous input raises ``InputError`` instead.

    Examples
    --------
    >>> import pandas as pd
    >>> from maintlab.records import read_costs
    >>> row = {"component": "Seal", "preventive_cost": 120_000, "failure_cost (Rp x1000)": 900}
    >>> sheet = read_costs(pd.DataFrame([row]))
    >>> sheet.components[0].failure_cost, sheet.currency
    (900000.0, 'Rp')
    """
    sheet = read_sheet(source, _SCHEMA, options)
    ranges = _PER_COMPONENT | _PLANT_WIDE
    table, units, currency = read_rows(sheet, ranges, lambda: sheet.expect(*_SCHEMA.anchors))
    sheet.require(*(role for role in _SCHEMA.anchors if sheet[role].cells.blank.all()))
    for role in _SCHEMA.anchors:
        if (blank := sheet[role].cells.blank).any():
            sheet.notes.append(f"{sheet[role]} is empty in {list_rows(sheet.rows[blank])}.")
    rows = [Costs(**row.dropna()) for _, row in table.filter(["name", *_PER_COMPONENT]).iterrows()]
    half = np.array([(row.maintenance_cost is None) != (row.improvement is None) for row in rows])
    if half.any():
        sheet.notes.append(
            "Maintenance needs both maintenance_cost and improvement, so none is scheduled for "
            f"{list_rows(sheet.rows[half])}."
        )
    shutdowns = _plant_wide(sheet, table)
    for role in _TIMED:
        if units.get(role) == "":
            sheet.notes.append(f"{sheet[role]} states no unit: it has that of the lifetimes.")
    units = {role: units[role] for role in _TIMED if units.get(role)}
    return CostSheet(tuple(rows), shutdowns, units, currency, sheet.account(_SCHEMA.name))


def _plant_wide(sheet: Sheet, table: pd.DataFrame) -> dict[str, float]:
    settings = {}
    for role in table.filter(_PLANT_WIDE).dropna(axis="columns", how="all"):
        filled, (value, *others) = table[role].notna().to_numpy(), table[role].dropna().unique()
        if others:
            sheet.refuse(f"{sheet[role]} holds for the whole plant; give it one value", filled)
        if role == "periods" and not value.is_integer():
            sheet.check(role, filled, f"must be {_PERIODS.wording}")
        settings[role] = float(value)
    targets = [role for role in ("min_reliability", "max_failures", "budget") if role in settings]
    if len(targets) > 1:
        both = f"{sheet[targets[0]]} and {sheet[targets[1]]}"
        sheet.refuse(f"{both} are two targets for one schedule; fill in one")
    return settings
