"""The plan's numbers, against integration, simulation and enumeration in the log's own hours."""

import math
from datetime import timedelta
from pathlib import Path

import pytest
from scipy import integrate, optimize

from maintlab import InputError
from maintlab.planning import example_files, make_plan
from maintlab.policies import SparesCosts, SparesSystem
from maintlab.records import ReadOptions, read_costs, read_lifetimes

SAMPLES = Path(__file__).parents[1] / "records" / "samples"
WORN = [80, 90, 95, 100, 104, 110, 118, 125]
ROW = {"component": "A", "preventive_cost": 1, "failure_cost": 10}


def by_name(plan):
    return {one.name: one for one in plan.decisions}


def best_age(shape, scale, preventive, failure):
    def survival(age):
        return math.exp(-((age / scale) ** shape))

    def rate(age):
        cost = failure - (failure - preventive) * survival(age)
        return cost / integrate.quad(survival, 0, age)[0]

    return optimize.minimize_scalar(rate, bounds=(1, 2 * scale), options={"xatol": 1e-4}).x


def test_the_reference_log():
    plan = make_plan(read_lifetimes(SAMPLES / "plant_id.csv"), read_costs(SAMPLES / "costs_id.csv"))
    bearing, belt, sensor = (by_name(plan)[name] for name in ("Bearing", "V-belt", "Sensor"))
    assert (sensor.verdict, sensor.age, sensor.due) == ("wear-out not established", math.inf, None)
    assert sensor.uncertainty.chance_pays < 0.75
    assert sensor.uncertainty.age[1] == math.inf
    for one, weibull in ((bearing, (4.889612, 2059.8382)), (belt, (1.944316, 924.6959))):
        single = best_age(*weibull, one.costs.preventive_cost, one.costs.failure_cost)
        assert one.optimum.age == pytest.approx(single, rel=1e-5)
        assert one.age == pytest.approx(single, rel=0.2)
    assert belt.uncertainty.age[0] < belt.age < belt.uncertainty.age[1]
    left = timedelta(hours=belt.age - belt.history.current_age)
    assert belt.due == (plan.records.end + left).date()
    assert (plan.spares, plan.shutdowns) == ({}, None)


def test_no_component_stops_another(planned):
    lives = {"A": WORN, "Few": [5, 9], "Tied": [7] * 4, "Zero": [0, 4, 5, 6], "Unpriced": WORN}
    lives |= {"Dear": WORN, "Blank": WORN}
    costs = [ROW | {"component": name} for name in ("a ", "Few", "Tied", "Zero", "Other")]
    costs += [ROW | {"component": "Dear", "preventive_cost": 10}, {"component": "Blank"}]
    plan = planned(lives, costs)
    assert {name: one.verdict for name, one in by_name(plan).items()} == {
        "A": "replace",
        "Dear": "run to failure",
        **dict.fromkeys(["Blank", "Unpriced"], "no costs"),
        **dict.fromkeys(["Few", "Tied", "Zero"], "too little data"),
    }
    assert plan.unused_costs == ("Other",)


@pytest.mark.slow
def test_spares_are_the_cheapest_in_hours(example):
    sensor = by_name(example)["Sensor"]
    costs = SparesCosts(400_000, 1_200_000, 300_000, 80_000 / (365.25 * 24))
    life = sensor.lives.life
    rates = {
        units: SparesSystem(life, units, math.inf, 21 * 24).approximate().cost_rate(costs)
        for units in range(1, 8)
    }
    assert example.spares["Sensor"].units == min(rates, key=rates.get)
    assert example.spares["Sensor"].cost_rate == pytest.approx(min(rates.values()), rel=0.01)
    assert example.spares["Bearing"].age == by_name(example)["Bearing"].age


@pytest.mark.slow
def test_the_time_unit_changes_no_advice(example):
    log, costs = example_files()
    days = make_plan(read_lifetimes(log, ReadOptions(time_unit="days")), read_costs(costs))
    for found, expected in zip(days.decisions, example.decisions, strict=True):
        assert (24 * found.age, found.due) == (pytest.approx(expected.age, rel=1e-4), expected.due)
    for name, best in example.spares.items():
        assert days.spares[name].cost_rate == pytest.approx(24 * best.cost_rate, rel=1e-3)
    assert days.shutdowns.solution.schedule == example.shutdowns.solution.schedule
    assert days.shutdowns.dates == example.shutdowns.dates


def test_a_budget_overrides_the_sheets_target(example):
    plan = make_plan(example.records, example.costs, budget=4.5e6, periods=6, resamples=100)
    assert plan.shutdowns.min_reliability is None
    assert plan.shutdowns.solution.cost <= 4.5e6


def test_what_is_lacking_is_said(planned):
    spares = {"holding_cost per year": 1, "downtime_cost": 9, "repair_time": 5}
    plan = planned({"A": WORN}, [ROW | spares], min_reliability=0.5)
    assert "--time-unit" in plan.no_spares["A"]
    assert "--time-unit" in plan.no_shutdowns
    plan = planned({"A": WORN}, [ROW | {"holding_cost": 1}], "days")
    assert plan.no_spares == {"A": "its row has no downtime_cost or repair_time"}
    assert "needs a target" in plan.no_shutdowns


@pytest.mark.parametrize(
    "settings",
    [
        {"min_reliability": 1},
        {"budget": math.nan},
        {"budget": 5, "min_reliability": 0.5},
        {"fixed_cost": -1},
        {"periods": 10**6},
        {"period_days": 0},
        {"time_limit": math.inf},
        {"confidence": 95},
        {"resamples": 5},
        {"seed": -1},
        {"max_failures": 0},
        {"crew_hours": -1},
        {"required": "Bearing:1:R"},
        {"required": [("Axle", 1, "R")]},
        {"required": [("Bearing", 14, "R")]},
        {"required": [("Bearing", 1, "X")]},
        {"required": [("Bearing", 1, "R"), ("bearing", 1, "M")]},
    ],
)
def test_bad_settings_are_named(example, settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        make_plan(example.records, example.costs, **settings)
