"""The plan's page, workbook and JSON."""

import io
import json
import re

import openpyxl
import pandas as pd
import pytest

from maintlab.planning import example_files, make_plan
from maintlab.records import ReadOptions, read_costs, read_lifetimes
from maintlab.report.plan import PlanReport
from maintlab.report.plan.files import plan_document, plan_page
from maintlab.report.plan.workbook import plan_workbook

pytestmark = pytest.mark.slow


def test_the_example_shows_everything():
    log, costs = example_files()
    example = make_plan(read_lifetimes(log), read_costs(costs))
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(example)))
    assert book.sheetnames[:4] == ["What to do", "Decisions", "Shutdowns", "Spares"]
    rows = {row[0]: row for row in book["Decisions"].iter_rows(values_only=True)}
    for one in example.decisions:
        age = pytest.approx(one.age, rel=1e-3) if one.verdict == "replace" else None
        assert rows[one.name][1:3] == (one.verdict, age)
    assert len({one.verdict for one in example.decisions}) == 4
    assert book["Shutdowns"]["A2"].value.date() == example.calendar.stops[0].date
    assert example.shutdowns.solution.status == "optimal"


@pytest.mark.parametrize(
    ("lives", "settings", "said"),
    [
        ([80, 95, 100, 104, 125], {}, "too few to tell kinds of life apart"),
        ([5], {}, "preventive replacement for no component"),
        ([80, 95, 100, 104, 125], {"min_reliability": 1 - 1e-12}, "cannot be met"),
        ([80, 95, 100, 104, 125], {"budget": 50}, "most reliable schedule for a budget of 50"),
        ([1, 2, 5, 40, 300, 2500, 9000, 80000], {}, "Preventive replacement will not cure them"),
    ],
)
def test_plans_without_a_calendar(lives, settings, said):
    table = pd.DataFrame({"component": "A", "time": lives})
    records = read_lifetimes(table, ReadOptions(time_unit="days"))
    costs = read_costs(pd.DataFrame([{"component": "A", "preventive_cost": 1, "failure_cost": 10}]))
    plan = make_plan(records, costs, resamples=200, **settings)
    assert said in re.sub("<[^>]*>", "", plan_page(PlanReport(plan)))
    assert json.loads(json.dumps(plan_document(plan), allow_nan=False))["end"] is None
    assert openpyxl.load_workbook(io.BytesIO(plan_workbook(plan))).active["A2"].value == "A"


def test_a_plan_from_inspections():
    found = {"lower": [0, 100, 200, 300, 400], "upper": [100, 200, 300, 400, None]}
    records = read_lifetimes(pd.DataFrame(found | {"count": [1, 8, 20, 18, 6]}))
    costs = read_costs(pd.DataFrame({"preventive_cost": [1], "failure_cost": [10]}))
    plan = make_plan(records, costs, resamples=200)
    assert plan.decisions[0].age == pytest.approx(plan.decisions[0].optimum.age, rel=0.15)
    assert "the plausible lives against the record" in plan_page(PlanReport(plan))
