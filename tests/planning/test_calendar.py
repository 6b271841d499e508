"""The one calendar: its dates, the plant's limits, and the file."""

import io
import itertools
import math
import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from maintlab import InputError
from maintlab.planning import make_plan
from maintlab.planning.stand_ins import stand_in
from maintlab.records import ReadOptions, read_costs, read_lifetimes
from maintlab.report.plan import PlanReport, write_plan
from maintlab.report.plan.files import plan_document, plan_page
from maintlab.report.plan.icalendar import plan_calendar
from maintlab.report.plan.words import Wording
from maintlab.report.plan.workbook import plan_workbook
from maintlab.scheduling import least_cost

TODAY = date(2025, 6, 2)
# In days. At a failure cost of 10 the advised age is about 70.
WORN = [80, 90, 95, 100, 104, 110, 118, 125, 97, 108]


def log_of(name, lives, age, events=None, **columns):
    """Stops of one component, the last of them ``age`` days ago."""
    before = age + np.append(np.cumsum(lives[::-1])[::-1], 0)
    stopped = pd.Timestamp(TODAY) - pd.to_timedelta(before, unit="D").round("min")
    events = ["preventive", *(events or ["failure"] * len(lives))]
    return pd.DataFrame({"component": name, "stopped_at": stopped, "event": events, **columns})


def plan_of(logs, costs=None, pool=False, **settings):
    log = pd.concat(logs)
    records = read_lifetimes(log, ReadOptions(time_unit="days", end=str(TODAY), pool=pool))
    sheet = {"component": log["component"].unique(), "preventive_cost": 1, "failure_cost": 10}
    sheet = read_costs(pd.DataFrame(sheet | (costs or {})))
    return make_plan(records, sheet, resamples=200, **settings)


def days(plan, name):
    return [(job.date - TODAY).days for job in plan.calendar.jobs if job.component == name]


def test_the_example_has_one_next_date_for_each_component(example):
    document = plan_document(example)
    assert [job["overdue"] for job in document["calendar"][0]["jobs"]] == [True, True]
    assert document["calendar"][0]["date"] == "2025-12-30"
    assert (document["calendar"][0]["hours"], document["calendar"][0]["cost"]) == (5, 1_620_000)
    listed = [
        (job["date"], job["component"], job["action"])
        for stop in document["calendar"]
        for job in stop["jobs"]
        if job["scheduled"]
    ]
    actions = document["shutdowns"]["actions"]
    assert listed == [(each["date"], each["component"], each["action"]) for each in actions]
    for one in document["components"][:3]:
        first = min(
            day for day, name, action in listed if (name, action) == (one["name"], "replace")
        )
        assert one["due"] == first
        assert set(re.findall(r"\d{4}-\d\d-\d\d", one["action"])) <= {first}


def test_without_shared_shutdowns_the_dates_follow_the_ages():
    plan = plan_of([log_of("A", WORN, 200), log_of("B", WORN, 5)], periods=30)
    age, other = (one.age for one in sorted(plan.decisions, key=lambda one: one.name))
    assert plan.shutdowns is None
    assert days(plan, "A") == [int(k * age) for k in range(int(210 / age) + 1)]
    assert days(plan, "B")[0] == int(other - 5)
    assert [job.overdue for job in plan.calendar.jobs].count(True) == 1


def test_the_schedule_is_the_cheapest_of_all_that_keep_its_limits():
    plan = plan_of([log_of("A", WORN, 90), log_of("B", WORN, 50)], fixed_cost=1, periods=3)
    problem, costs = plan.shutdowns.problem, []
    for a, b in itertools.product(map("".join, itertools.product("-R", repeat=4)), repeat=2):
        try:
            costs.append(problem.evaluate({"A": a[1:], "B": b[1:]}, {"A": a[0], "B": b[0]}).cost)
        except InputError:
            continue
    assert plan.shutdowns.solution.cost == pytest.approx(min(costs))
    assert plan.shutdowns.dates == tuple(TODAY + timedelta(7 * k) for k in (1, 2, 3))
    assert days(plan, "A")[0] == 0


def test_a_job_that_falls_due_at_the_end_is_not_put_off():
    plan = plan_of([log_of("A", WORN, 0)], fixed_cost=0.01, periods=11)
    (one,) = plan.decisions
    assert days(plan, "A") == [pytest.approx(one.age, abs=7)]
    assert plan.calendar.jobs[0].scheduled
    plain = replace(
        plan.shutdowns.problem, components=[stand_in(one, one.units[0], 7)], required=[]
    )
    assert least_cost(plain).shutdowns in {(), (5,), (6,)}


@pytest.mark.parametrize(
    "lives",
    [
        [25, 28, 30, 31, 33, 27, 29, 140, 150, 155, 160, 145, 148] * 3,
        [1, 2, 0.5, 80, 90, 95, 100, 104, 110, 118, 125, 97, 108] * 3,
    ],
    ids=["two batches", "early failures"],
)
def test_the_schedule_keeps_to_the_advice_for_a_life_that_is_no_weibull(lives):
    plan = plan_of([log_of("A", lives, 0)], fixed_cost=0.01, periods=52, period_days=3)
    (one,) = plan.decisions
    assert one.lives.kind != "weibull"
    assert np.diff([0, *days(plan, "A")]) == pytest.approx(one.age, rel=0.2)
    assert plan.shutdowns.reliability == pytest.approx(
        plan.shutdowns.solution.reliability, abs=0.06
    )


def test_overdue_jobs_wait_for_the_crew_and_a_limit_goes_first():
    logs = [log_of(name, WORN, 90) for name in "ABC"]
    costs = {"replacement_hours": 5, "max_age": [None, None, 92], "crew_hours": 8}
    plan = plan_of(logs, costs, periods=4)
    assert {name: days(plan, name)[0] for name in "ABC"} == {"C": 0, "A": 7, "B": 14}
    assert all(stop.hours <= 8 for stop in plan.calendar.stops)
    assert "replace it on 2025-06-09" in plan_page(PlanReport(plan))


def test_limits_that_conflict_are_named():
    logs = [log_of(name, WORN, 90) for name in "AB"]
    plan = plan_of(logs, {"replacement_hours": 5, "max_age": 92}, crew_hours=8, periods=3)
    assert not plan.shutdowns.feasible
    said = plan_document(plan)
    assert re.search("cannot be met.*crew_hours 8", said["shutdowns"]["advice"])
    assert "may break those limits" in said["calendar_notes"][0]
    assert all(stop.hours <= 8 for stop in plan.calendar.stops)


@pytest.mark.parametrize("settings", [{}, {"fixed_cost": 3}])
def test_a_certified_age_holds_whatever_the_data_say(settings):
    random = [3, 200, 41, 12, 330, 95, 60, 150, 22, 7]
    logs = [log_of("Few", [50], 10), log_of("Random", random, 10), log_of("Worn", WORN, 10)]
    plan = plan_of(logs, {"max_age (weeks)": 5}, **settings)
    for one in plan.decisions:
        assert (one.verdict, one.age, one.at_limit) == ("replace", 35, True)
        assert 20 < np.diff([-10, *days(plan, one.name)]).max() <= 35
        assert days(plan, one.name)[-1] >= 91 - 35
    assert "its max_age" in plan_page(PlanReport(plan))


@pytest.mark.parametrize(
    ("price", "max_age", "settings", "expected"),
    [
        (None, 30, {"fixed_cost": 1}, [28, 56, 84]),
        (None, 50, {"budget": 30, "fixed_cost": 1}, [49]),
        (None, 200, {"crew_hours": 6}, []),
        (1, 45, {"budget": 30}, [42, 84]),
        (None, None, {"fixed_cost": 1, "required": [("Few", 2, "R")]}, [14]),
    ],
)
def test_a_unit_is_replaced_no_more_than_its_limit_needs(price, max_age, settings, expected):
    costs = {"preventive_cost": [1, price], "max_age": [15, max_age], "replacement_hours": 3}
    plan = plan_of([log_of("Worn", WORN, 90), log_of("Few", [50], 0)], costs, **settings)
    jobs = plan.shutdowns.to_frame().query("component == 'Few'")
    assert (7 * jobs["period"]).tolist() == expected
    solution = plan.shutdowns.solution
    assert solution.problem.evaluate(solution.schedule, solution.now).cost == solution.cost


def test_required_jobs_and_a_limit_on_failures():
    logs = [log_of("A", WORN, 10), log_of("Few", [50], 10)]
    plan = plan_of(logs, required=[("few", 2, "R")], max_failures=0.005)
    assert days(plan, "Few") == [14]
    assert plan.shutdowns.solution.expected_failures <= 0.005
    assert days(plan, "A")[0] < plan.decisions[0].age - 17


def test_each_machine_of_a_pool_has_its_own_date():
    logs = [log_of("Seal", WORN[k::2], age, machine=f"P{k}") for k, age in enumerate([100, 20])]
    plan = plan_of(logs, pool=True)
    (one,) = plan.decisions
    assert one.history.lifetimes.failures == 10
    later = TODAY + timedelta(math.floor(one.age - 20))
    assert [(unit.name, unit.overdue, unit.due) for unit in one.units] == [
        ("P0 / Seal", True, TODAY),
        ("P1 / Seal", False, later),
    ]
    assert f"P0 / Seal now; P1 / Seal on {later}" in Wording(plan).action(one)
    shared = plan_of(logs, pool=True, required=[("Seal", 1, "R")])
    assert all(7 in days(shared, unit.name) for unit in one.units)


def test_an_overhaul_is_called_one_and_counts_from_the_last():
    cycle, events = [60, 20, 12, 8, 6, 2], ["failure"] * 5 + ["preventive"]
    plan = plan_of([log_of("Kiln", [*cycle * 6, 55], 3, [*events * 6, "failure"])])
    (one,) = plan.decisions
    assert (one.overhaul, one.overdue, one.units[0].age) == (True, True, pytest.approx(58))
    assert plan.calendar.jobs[0].action == "overhaul"
    assert "Overhaul every" in plan_page(PlanReport(plan))


def test_the_schedule_calls_an_overhaul_one():
    cycle, events = [60, 20, 12, 8, 6, 2], ["failure"] * 5 + ["preventive"]
    kiln = log_of("Kiln", [*cycle * 6, 55], 3, [*events * 6, "failure"])
    plan = plan_of([kiln, log_of("Seal", WORN, 90)], fixed_cost=1, periods=2)
    actions = plan_document(plan)["shutdowns"]["actions"]
    assert {each["component"]: each["action"] for each in actions} == {
        "Kiln": "overhaul",
        "Seal": "replace",
    }
    sheet = pd.read_excel(io.BytesIO(plan_workbook(plan)), "Shutdowns", engine="openpyxl")
    assert sheet.loc[0, ["Replace", "Overhaul"]].tolist() == ["Seal", "Kiln"]


def test_the_file_is_escaped_folded_and_the_same_each_time():
    name = "Pompa; seal, a\\n END:VEVENT " + "轴承" * 30
    plan = plan_of([log_of(name, WORN, 200)], {"replacement_hours": 2})
    content = plan_calendar(Wording(plan))
    assert content == plan_calendar(Wording(plan))
    lines = content.split(b"\r\n")
    assert max(len(line.decode().encode()) for line in lines) == 75
    assert not any(b"\n" in line for line in lines)
    unfolded = content.replace(b"\r\n ", b"").decode().split("\r\n")
    assert (
        "SUMMARY:Replace Pompa\\; seal\\, a\\\\n END:VEVENT " + "轴承" * 30 + " (overdue)"
        in unfolded
    )
    starts = [line[-8:] for line in unfolded if line.startswith("DTSTART;VALUE=DATE:")]
    assert starts == [f"{stop.date:%Y%m%d}" for stop in plan.calendar.stops]
    assert len({line for line in unfolded if line.startswith("UID:")}) == len(starts) == 2


def test_a_plan_without_dates_takes_an_earlier_calendar_file_away(tmp_path, planned):
    write_plan(PlanReport(plan_of([log_of("A", WORN, 0)]), synthetic=True), tmp_path)
    for name in ("plan.html", "plan.ics"):
        assert "This example is synthetic" in (tmp_path / name).read_text("utf-8").replace(
            "\n ", ""
        )
    costs = [{"component": "A", "preventive_cost": 1, "failure_cost": 10}]
    write_plan(PlanReport(planned({"A": WORN}, costs)), tmp_path)
    assert not (tmp_path / "plan.ics").exists()
    assert "synthetic" not in (tmp_path / "plan.html").read_text("utf-8")


def test_a_target_out_of_reach_gives_no_second_date_and_keeps_the_required_jobs():
    logs = [log_of("Seal", WORN, 10), log_of("Fan", [50, 400], 5)]
    plan = plan_of(logs, min_reliability=0.9999999, required=[("Seal", 2, "R"), ("Fan", 3, "R")])
    document = plan_document(plan)
    closest = document["shutdowns"]
    assert closest["status"] == "infeasible"
    # As in the release, ``actions`` lists the jobs of ``schedule``. The calendar has none.
    seal = [each["period"] for each in closest["actions"] if each["component"] == "Seal"]
    assert (closest["now"]["Seal"] + closest["schedule"]["Seal"]).count("R") == len(seal) > 10
    assert not any(job.scheduled for job in plan.calendar.jobs)
    assert "Shutdowns" not in openpyxl.load_workbook(io.BytesIO(plan_workbook(plan))).sheetnames
    assert days(plan, "Seal") == [14, 14 + int(plan.decisions[0].age)]
    assert days(plan, "Fan") == [21]
    assert document["components"][1]["action"].endswith("As required: replace Fan on 2025-06-23.")


def test_a_job_too_long_for_the_crew_is_not_put_off_in_silence():
    logs = [log_of("Seal", WORN, 90), log_of("Belt", WORN, 10)]
    plan = plan_of(logs, {"replacement_hours": [5, None]}, crew_hours=4)
    assert days(plan, "Seal")[0] == 0
    assert "crew hours" in plan.shutdowns.left_out["Seal"]
    notes = " ".join(Wording(plan).calendar_notes())
    assert "The crew's 4 hours are not enough at 2 stops, first now" in notes
    assert "count as 0 hours: Belt" in notes


def test_certified_ages_are_quoted_as_given_and_go_first_when_the_limits_conflict():
    logs = [log_of(name, WORN, 90) for name in ("Free", "Hose", "Rope")]
    plan = plan_of(logs, {"replacement_hours": 5, "max_age": [None, 19.99, 20]}, crew_hours=6)
    document = plan_document(plan)
    assert {"max_age 19.99 of Hose", "max_age 20 of Rope"} < set(document["shutdowns"]["conflict"])
    assert any("age of 19.99 days, its max_age" in one["action"] for one in document["components"])
    assert days(plan, "Free")[0] == 2
    assert max(np.diff(days(plan, "Hose")).max(), np.diff(days(plan, "Rope")).max()) <= 20
    assert all(stop.hours <= 6 for stop in plan.calendar.stops)


def test_a_shutdown_now_is_planned_where_only_that_meets_the_limits():
    logs = [log_of(name, WORN, 20) for name in ("Hose", "Rope")]
    plan = plan_of(logs, {"replacement_hours": 5, "max_age": 30}, crew_hours=6, periods=3)
    assert plan.shutdowns.feasible
    assert sorted(days(plan, name)[0] for name in ("Hose", "Rope")) == [0, 7]


def test_a_required_job_of_a_short_lived_unit_is_no_conflict():
    logs = [log_of("Wick", WORN, 1), log_of("Belt", WORN, 10)]
    plan = plan_of(logs, {"max_age": [4, None]}, required=[("Wick", 2, "R")], periods=3)
    assert plan.shutdowns.feasible
    assert days(plan, "Wick") == [3, 7, 11, 14, 18]


def test_a_schedule_says_when_it_takes_units_as_new(planned):
    costs = {"component": ["Seal"], "preventive_cost": 1, "failure_cost": 10}
    plan = planned({"Seal": WORN}, costs, time_unit="days", fixed_cost=1)
    assert "Taken as new, since the records give no age: Seal." in Wording(plan).calendar_notes()


def test_an_unknown_required_name_lists_the_machines_of_a_pool():
    logs = [log_of("Seal", WORN, 10, machine=name) for name in ("P1", "P2")]
    with pytest.raises(InputError, match="have Seal, P1 / Seal, P2 / Seal"):
        plan_of(logs, pool=True, required=[("P1/Seal", 2, "R")])


def test_an_overhaul_is_not_ruled_out_for_costing_more_than_a_repair(monkeypatch):
    monkeypatch.setattr("maintlab.planning.advice.sure_enough", lambda lives: 1.1)
    runs = np.diff(100 * np.random.default_rng(1).exponential(size=80).cumsum() ** (1 / 3))
    plan = plan_of([log_of("Press", runs, 1)], {"preventive_cost": 20})
    (press,) = plan.decisions
    assert (press.overhaul, press.verdict) == (True, "wear-out not established")
    assert next(Wording(plan).reasons(press)).startswith("No age is sure enough")
