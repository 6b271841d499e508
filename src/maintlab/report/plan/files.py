"""The plan as a page, a workbook, a calendar file and a JSON document."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import jinja2

from maintlab import __version__
from maintlab.core.files import write_files
from maintlab.core.strict_json import json_ready
from maintlab.planning import Decision, Plan
from maintlab.report.plan.icalendar import plan_calendar
from maintlab.report.plan.sections import PlanReport
from maintlab.report.plan.words import Wording
from maintlab.report.plan.workbook import plan_workbook

PAGE, WORKBOOK, DOCUMENT, CALENDAR = "plan.html", "plan.xlsx", "plan.json", "plan.ics"


def write_plan(
    report: PlanReport, directory: str | os.PathLike[str], *, force: bool = False
) -> None:
    """Write plan.html, plan.xlsx, plan.json and, if any job has a date, plan.ics.

    All are written or none, and a file that was edited is overwritten only by force.

    Parameters
    ----------
    report : PlanReport
        The plan's sections.
    directory : path
        The folder, which is made if need be.
    force : bool
        Whether to overwrite edited files.

    Returns
    -------
    None
        The files are the result.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import pandas as pd
    >>> from maintlab.planning import make_plan
    >>> from maintlab.records import read_costs, read_lifetimes
    >>> from maintlab.report.plan import PlanReport, write_plan
    >>> lives = read_lifetimes(pd.DataFrame({"time": [80, 95, 100, 104, 125]}))
    >>> costs = read_costs(pd.DataFrame({"preventive_cost": [1], "failure_cost": [10]}))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_plan(PlanReport(make_plan(lives, costs)), folder)
    ...     sorted(path.name for path in pathlib.Path(folder).glob("plan.*"))
    ['plan.html', 'plan.json', 'plan.xlsx']
    """
    document = plan_document(report.plan, report.synthetic)
    files = {
        PAGE: plan_page(report).encode("utf-8"),
        WORKBOOK: plan_workbook(report.plan, report.synthetic),
        DOCUMENT: json.dumps(document, indent=2).encode("utf-8"),
    }
    if calendar := plan_calendar(report.words):
        files[CALENDAR] = calendar
    write_files(directory, files, force=force, obsolete=[CALENDAR])


def plan_page(report: PlanReport) -> str:
    """One HTML file that needs no other, and no script."""
    template = jinja2.Template(
        (Path(__file__).with_name("templates") / PAGE).read_text(encoding="utf-8"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    end = report.plan.records.end
    return template.render(sections=report.sections, end=end, version=__version__)


def plan_document(plan: Plan, synthetic: bool = False) -> dict[str, Any]:
    """The plan for programs, unrounded. An age of None is "never"."""
    words, shutdowns = Wording(plan), plan.shutdowns
    schedule = None
    if shutdowns:
        keys = ("status", "cost", "reliability", "gap", "schedule", "now")
        schedule = {key: getattr(shutdowns.solution, key) for key in keys} | {
            "conflict": shutdowns.conflict,
            "advice": next(words.shutdowns(shutdowns)),
            "period_length": shutdowns.period_length,
            "actions": shutdowns.to_frame().to_dict("records"),
            "looked_ahead": shutdowns.looked_ahead,
            "follows_advice": shutdowns.follows_advice,
            "reliability_under_lives": shutdowns.reliability,
            "left_out": dict(shutdowns.left_out),
        }
    document = {
        "summary": words.summary(),
        "time_unit": plan.records.time_unit,
        "currency": plan.costs.currency or None,
        "end": plan.records.end,
        "confidence": plan.confidence,
        "components": [_component_document(words, one) for one in plan.decisions],
        "calendar": [
            {key: getattr(stop, key) for key in ("date", "time", "hours", "cost")}
            | {"work": words.work(stop), "jobs": list(map(asdict, stop.jobs))}
            for stop in plan.calendar.stops
        ],
        "calendar_notes": list(words.calendar_notes()),
        "shutdowns": schedule,
        "no_shutdowns": plan.no_shutdowns or None,
        "unused_costs": plan.unused_costs,
        "notes": [*plan.records.notes, *plan.costs.notes],
        "reading": plan.records.reading.to_dict(),
        "synthetic": synthetic,
    }
    return json_ready(document)


def _component_document(words: Wording, one: Decision) -> dict[str, Any]:
    advice, doubt, spares = one.advice, one.uncertainty, words.plan.spares.get(one.name)
    stock = ("units", "availability", "cost_rate")
    return {
        "name": one.name,
        "verdict": one.verdict,
        "action": words.action(one),
        "reasons": list(words.reasons(one)),
        "cautions": list(words.cautions(one)),
        "failures": one.history.lifetimes.failures,
        "suspensions": one.history.lifetimes.suspensions,
        "weibull": one.analysis and one.analysis.ranking.best.parameters,
        "age": one.age,
        "age_interval": doubt and doubt.age,
        "chance_pays": doubt and doubt.chance_pays,
        "chance_age_pays": doubt and doubt.chance_age_pays,
        "cost_rate": advice and advice.cost_rate,
        "run_to_failure": advice and advice.baseline,
        "saving": advice and advice.saving,
        "saving_interval": doubt and doubt.saving,
        "life": one.lives and one.lives.kind,
        "life_chances": one.lives and dict(one.lives.chances),
        "overhaul": one.overhaul,
        "at_limit": one.at_limit,
        "current_age": one.history.current_age,
        "due": one.due,
        "overdue": one.overdue,
        "units": list(map(asdict, one.units)),
        "spares": spares and {key: getattr(spares, key) for key in stock},
        "no_spares": words.plan.no_spares.get(one.name),
    }
