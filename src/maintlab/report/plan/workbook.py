"""The plan as a workbook."""

from collections.abc import Iterator

import pandas as pd

from maintlab.planning import Decision, Plan
from maintlab.report.plan import tables
from maintlab.report.plan.calendar_words import SYNTHETIC
from maintlab.report.plan.words import Wording
from maintlab.report.spreadsheet import to_xlsx

_EVIDENCE = ("Lives", "Weibull", "Fits", "Tests", "Cost curves")
_CURVE_STEP = 4


def plan_workbook(plan: Plan, synthetic: bool = False) -> bytes:
    """The decision in words on the first sheet, and every number on the others."""
    words = Wording(plan)
    advice = [
        (one.name, words.action(one), " ".join(words.reasons(one)), " ".join(words.cautions(one)))
        for one in plan.decisions
    ]
    evidence: dict[str, list[dict]] = {sheet: [] for sheet in _EVIDENCE}
    for one in plan.decisions:
        for sheet, frame in _evidence(words, one):
            rows = frame.rename(columns=lambda name: name[0].upper() + name[1:]).to_dict("records")
            evidence[sheet] += [{"Component": one.name} | row for row in rows]
    topics = [
        ("Records", [SYNTHETIC] if synthetic else []),
        ("Summary", [words.summary()]),
        ("Calendar", words.calendar_notes()),
        ("Shutdowns", words.shutdowns(plan.shutdowns)),
        ("Spares", words.missing_spares()),
        ("Method", words.method()),
        ("Records", plan.records.notes),
        ("Costs", plan.costs.notes),
    ]
    notes = [(topic, text) for topic, texts in topics for text in texts]
    sheets = {
        "What to do": pd.DataFrame(advice, columns=["Component", "What to do", "Why", "Take care"]),
        "Decisions": tables.decision_table(words),
        "Shutdowns": _shutdown_table(plan),
        "Spares": tables.spares_table(words),
        "Calendar": tables.calendar_table(words),
        "Pareto": tables.pareto_table(words),
        **{sheet: pd.DataFrame(rows) for sheet, rows in evidence.items()},
        "Costs": plan.costs.to_frame(),
        "Notes": pd.DataFrame(notes, columns=["Topic", "Note"]),
    }
    return to_xlsx({name: frame for name, frame in sheets.items() if not frame.empty})


def _evidence(words: Wording, one: Decision) -> Iterator[tuple[str, pd.DataFrame]]:
    """One component's rows of the sheets that hold the fits and the cost curves."""
    if one.lives and one.analysis and one.ranking:
        yield "Lives", one.lives.to_frame()
        yield "Fits", one.ranking.to_frame()
        yield "Tests", one.analysis.tests_table().frame
        if intervals := one.analysis.intervals.get("weibull"):
            yield "Weibull", intervals.to_frame()
    if advice := one.advice:
        period, length = words.costing_period
        against = "Overhauls as in the record" if one.overhaul else "Run to failure"
        curve = {
            f"Replace at ({words.unit})": advice.ages,
            f"Cost {period}": advice.cost_rates * length,
            f"{against}, {period}": advice.baseline * length,
        }
        yield "Cost curves", pd.DataFrame(curve)[::_CURVE_STEP]


def _shutdown_table(plan: Plan) -> pd.DataFrame:
    """One row a shutdown, with the work to be done; none if the limits cannot be met."""
    if not (plan.shutdowns and plan.shutdowns.feasible):
        return pd.DataFrame()
    rows = [
        {"Date": work["date"].iloc[0], "After period": period}
        | {
            action.capitalize(): ", ".join(work["component"][work["action"] == action]) or None
            for action in ("replace", "overhaul", "maintain")
        }
        for period, work in plan.shutdowns.to_frame().groupby("period")
    ]
    return tables.without_blank_columns(rows)
