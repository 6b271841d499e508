"""The tables that the page, the notebook and the workbook share."""

import math

import pandas as pd

from maintlab.core.display import rounded
from maintlab.planning.decisions import REPLACE
from maintlab.report.plan.numbers import LIMIT_DIGITS
from maintlab.report.plan.words import Wording


def decision_table(words: Wording) -> pd.DataFrame:
    """The numbers behind each decision."""
    period, length = words.costing_period
    rows = []
    for one in words.plan.decisions:
        advised, doubt = one.advice if one.verdict == REPLACE else None, one.uncertainty
        oldest = max((unit.age for unit in one.units if unit.age is not None), default=None)
        age = rounded(one.age, LIMIT_DIGITS) if one.at_limit else rounded(one.age)
        rows.append(
            {
                "Component": one.name,
                "Decision": one.verdict,
                f"Replace at ({words.unit})": age if one.verdict == REPLACE else None,
                "Next due": "overdue" if one.overdue else one.due,
                f"Age now ({words.unit})": _time_cell(oldest),
                f"Best age, {words.level} from": doubt and _time_cell(doubt.age[0]),
                f"Best age, {words.level} to": doubt and _time_cell(doubt.age[1]),
                "Chance it pays (%)": doubt and round(100 * doubt.chance_pays, 1),
                "Saving (%)": advised and round(100 * advised.saving, 1),
                f"Saving {period}": advised and rounded(one.saving_rate * length),
            }
        )
    return without_blank_columns(rows)


def pareto_table(words: Wording) -> pd.DataFrame:
    """The failures of each component, and the time and money that they cost."""
    rows = []
    for one in sorted(words.plan.decisions, key=lambda one: -one.history.lifetimes.failures):
        history, cost = one.history, one.costs and one.costs.failure_cost
        mttr = float(history.repair_times.mean()) if history.repair_times.size else None
        rows.append(
            {
                "Component": one.name,
                "Failures": history.lifetimes.failures,
                "Suspensions": history.lifetimes.suspensions,
                f"Downtime ({words.unit})": _time_cell(history.downtime),
                f"MTTR ({words.unit})": _time_cell(mttr),
                words.priced("Cost of failures"): cost and cost * history.lifetimes.failures,
            }
        )
    return without_blank_columns(rows)


def calendar_table(words: Wording) -> pd.DataFrame:
    """One row a stop, with its work, hours and cost."""
    rows = [
        {
            "Date": stop.date,
            f"After ({words.unit})": None if stop.date else rounded(stop.time),
            "Work": words.work(stop),
            "Hours": stop.hours,
            words.priced("Cost"): stop.cost,
        }
        for stop in words.plan.calendar.stops
    ]
    return without_blank_columns(rows)


def spares_table(words: Wording) -> pd.DataFrame:
    """The chosen number of spares between its neighbours."""
    period, length = words.costing_period
    rows = [
        {
            "Component": name,
            "Spares": int(design.units) - 1,
            "Advice": "hold" if design.units == best.units else "",
            "Availability (%)": min(math.floor(1e6 * design.availability), 999_999) / 1e4,
            f"Cost {period}": rounded(design.cost_rate * length),
        }
        for name, best in words.plan.spares.items()
        for design in best.by_units.itertuples()
        if abs(design.units - best.units) <= 1
    ]
    return pd.DataFrame(rows)


def _time_cell(value: float | None) -> float | str | None:
    return None if value is None else "never" if math.isinf(value) else rounded(value)


def without_blank_columns(rows: list[dict]) -> pd.DataFrame:
    return pd.DataFrame(rows).dropna(axis="columns", how="all")
