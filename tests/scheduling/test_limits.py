"""The plant limits: their edges, and plants that are too large to enumerate."""

from dataclasses import replace

import numpy as np
import pytest

from maintlab import InputError, NoAnswerError
from maintlab.core.bundled import RAW_DATA
from maintlab.records import read_components
from maintlab.scheduling import (
    Component,
    Problem,
    genetic_search,
    least_cost,
    most_reliable,
    trade_off,
)

PUMP = Component("pump", 0.01, 2, 0.5, 1000, 30, 100, 4, None, 2, 6)
FAN = Component("fan", 0.02, 2, 0, 10, 10, 50, replacement_hours=5)
PROBLEM = Problem([PUMP, FAN], 3, 200, interest=0.25)


def crew_plant(name, periods, hours):
    parts = read_components(RAW_DATA / "schedules" / f"{name}.csv").components
    return Problem(parts, periods, 300, crew_hours=hours)


def test_a_shutdown_now_is_not_discounted_and_takes_no_time():
    priced = replace(PROBLEM, act_now=True).evaluate({"pump": "---", "fan": "R--"}, {"pump": "M"})
    # The pump runs from age 2 to 5; the fan from 0 to 1 and then from 0 to 2.
    losses = (50 + 0.2) * 0.8 + (70 + 0.2) * 0.64 + (90 + 0.6) * 0.512
    assert priced.cost == pytest.approx(losses + 200 + 30 + (200 + 50) * 0.8)
    assert (priced.now, priced.hours) == ({"pump": "M", "fan": "-"}, {0: 2, 1: 5})
    assert priced.by_period()["start_age"].tolist() == [4, 2, 3, 4, 0, 0, 0, 1]
    assert priced.to_frame()["now"].tolist() == ["M", "-"]


def test_a_job_required_in_the_last_period_is_paid_for_once():
    problem = replace(PROBLEM, required=[("fan", 3, "R"), ["fan", 3.0, "R"]])
    found = least_cost(problem)
    assert (found.schedule["fan"], len(problem.required)) == ("--R", 1)
    assert found.cost == pytest.approx(least_cost(PROBLEM).cost + 250 * 0.512)


def test_limits_that_are_met_exactly_are_met_in_spite_of_rounding():
    parts = [
        Component(name, 1, 2, 1, 0, 1, 1, 0, 0.3, None, h) for name, h in [("a", 0.1), ("b", 0.2)]
    ]
    found = least_cost(Problem(parts, 6, 5, period_length=0.1, crew_hours=0.3))
    assert (found.status, found.schedule) == ("optimal", {"a": "--R---", "b": "--R---"})


def test_both_targets_hold():
    strict = least_cost(PROBLEM, max_failures=0.3)
    assert strict.cost > least_cost(PROBLEM, 0.5).cost
    assert least_cost(PROBLEM, 0.5, max_failures=0.3).schedule == strict.schedule
    assert least_cost(PROBLEM, np.exp(-0.3), max_failures=9).schedule == strict.schedule
    assert trade_off(PROBLEM, 3, max_failures=0.3).costs[0] == strict.cost


def test_failures_can_be_limited_where_reliability_underflows():
    problem = Problem([Component("a", 100, 2, 1, 0, 1, 1)], 9)
    assert least_cost(problem, max_failures=2700).schedule == {"a": "--R--R---"}
    assert most_reliable(problem, 2).failures_bound == pytest.approx(2700)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"required": [("fan", 0, "R")]}, "fan:0:R is before period 1, which needs act_now"),
        ({"required": [("fan", 4, "R")]}, "after the last period, 3"),
        ({"required": [("fan", 2, "R")], "closed_periods": [2]}, "fan:2:R is in one of the closed"),
        ({"required": [("fan", 2, "R"), ("fan", 2, "M")]}, "fan:2:M contradicts required fan:2:R"),
        ({"required": [("Fan", 2, "R")]}, "the names are pump, fan"),
        ({"required": [("fan", 2, "X")]}, "action of required fan:2:X"),
        ({"required": [("fan", 1.5, "R")]}, "period of required"),
        ({"required": ("fan", 2, "R")}, "list of"),
    ],
)
def test_a_required_job_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(PROBLEM, **changes)


@pytest.mark.parametrize(
    ("changes", "now", "message"),
    [
        ({"crew_hours": 10}, None, "breaks crew_hours 10"),
        ({"required": [("fan", 2, "M")]}, None, "breaks required fan:2:M"),
        ({"components": [replace(PUMP, max_age=4.5), FAN]}, None, "breaks max_age 4.5 of pump"),
        ({}, {"fan": "R"}, "needs act_now"),
        ({"act_now": True}, {"belt": "R"}, "not a component"),
    ],
)
def test_the_evaluator_refuses_a_schedule_that_breaks_a_limit(changes, now, message):
    with pytest.raises(InputError, match=message):
        replace(PROBLEM, **changes).evaluate({"pump": "R--", "fan": "R--"}, now)


@pytest.mark.parametrize(
    "changes",
    [
        {"act_now": True},
        {"crew_hours": 99},
        {"required": [("fan", 1, "R")]},
        {"components": [replace(PUMP, max_age=99)]},
    ],
)
def test_the_genetic_algorithm_refuses_limits_that_it_would_ignore(changes):
    with pytest.raises(InputError, match="use least_cost"):
        genetic_search(replace(PROBLEM, **changes), 0.5, seed=0)


def test_the_conflict_leaves_out_limits_that_play_no_part():
    parts = [replace(PUMP, name=name, improvement=1, max_age=4) for name in "ab"]
    others = {"closed_periods": [7], "required": [("fan", 5, "M")], "act_now": True}
    found = least_cost(Problem([*parts, replace(FAN, max_age=6)], 12, crew_hours=11, **others), 0.1)
    assert found.conflict == ("crew_hours 11", "max_age 4 of a", "max_age 4 of b")
    assert (found.status, found.gap) == ("infeasible", 0)


def test_a_crew_that_cannot_keep_up_is_proven_too_small(instance):
    hours = {"max_age": 3, "maintenance_hours": 2, "replacement_hours": 5}
    plant = instance("ten_a", 8, crew_hours=8)
    plant = replace(plant, components=[replace(part, **hours) for part in plant.components])
    found = least_cost(plant, work_limit=10_000_000)
    assert found.status == "infeasible"
    assert "crew_hours 8" in found.conflict


def test_a_search_stopped_before_any_schedule_claims_nothing():
    plant = crew_plant("crew_10x24", 24, 24)
    plant = replace(plant, components=[replace(part, max_age=9) for part in plant.components])
    with pytest.raises(NoAnswerError, match="work limit before finding a schedule that keeps"):
        least_cost(plant, work_limit=1000)


def test_ten_components_under_crew_hours_reach_the_optimum_of_an_integer_programme():
    found = least_cost(crew_plant("crew_10x24", 24, 24), work_limit=50_000_000)
    assert (found.status, found.cost) == ("optimal", pytest.approx(11833.105830, abs=1e-6))


def test_twenty_components_under_crew_hours_within_one_percent():
    found = least_cost(crew_plant("crew_20x36", 36, 40), max_gap=0.01, work_limit=100_000_000)
    assert found.stopped_by == "gap limit"
    assert max(found.hours.values()) <= 40


def test_a_limit_on_failures_that_the_first_bound_does_not_feel_is_met_cheaply():
    plant = crew_plant("crew_10x24", 24, 24)
    parts = [
        replace(part, improvement=0.4 + 0.03 * (index % 9))
        for index, part in enumerate(plant.components)
    ]
    plant = replace(plant, components=parts)
    found = least_cost(plant, max_failures=9.39, max_gap=0.05, work_limit=20_000_000)
    assert found.stopped_by == "gap limit"
