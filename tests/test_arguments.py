"""Across the public functions, a number that is not finite or is negative is refused by name."""

import math

import pytest

from maintlab import InputError, life, planning, policies, records, scheduling

WEIBULL = life.Weibull(2, 100)
TIMES = [20, 45, 60, 85, 130]
AGE = policies.AgeReplacement(WEIBULL, 1, 5)
SPARES = policies.SparesSystem(WEIBULL, 2, 80, 30)
COSTS = {"failure_cost": 5, "maintenance_cost": 1, "replacement_cost": 2}
PART = scheduling.Component("a", 0.01, 2, 0.5, **COSTS)
PROBLEM = scheduling.Problem([PART], 4)
PRICES = {"preventive_cost": 1, "failure_cost": 5}
LOG, COST_SHEET = planning.example_files()

# A function, its other arguments, and good values for its numeric ones.
CALLS = [
    (life.Weibull, [], {"shape": 2, "scale": 9}),
    (life.Gamma, [], {"shape": 2, "scale": 9}),
    (life.Exponential, [], {"scale": 9}),
    (life.Lognormal, [0], {"sigma": 1}),
    (life.Normal, [0], {"sigma": 1}),
    (WEIBULL.sample, [], {"size": 3, "seed": 1}),
    (life.confidence_intervals, [life.fit(TIMES)], {"confidence": 0.9}),
    (life.quantile_interval, [life.fit(TIMES)], {"probability": 0.1, "confidence": 0.9}),
    (life.wear_out_test, [TIMES], {"confidence": 0.9}),
    (life.kaplan_meier, [TIMES], {"confidence": 0.9}),
    (life.bootstrap_weibull, [TIMES], {"resamples": 100, "seed": 1}),
    (life.goodness_of_fit, [life.fit(TIMES)], {"resamples": 99, "seed": 1}),
    (life.analyse, [TIMES], {"confidence": 0.9, "resamples": 0, "seed": 1}),
    (life.mann_critical_value, [], {"failures": 9, "level": 0.05}),
    (life.trend_test, [TIMES], {"end": 200}),
    (life.fit_power_law, [TIMES], {"end": 200}),
    (policies.AgeReplacement, [WEIBULL], PRICES | {"discount_rate": 0.01}),
    (policies.BlockReplacement, [WEIBULL], PRICES),
    (policies.MinimalRepair, [WEIBULL], PRICES),
    (
        policies.AvailabilityReplacement,
        [WEIBULL],
        {"preventive_downtime": 1, "failure_downtime": 5},
    ),
    (AGE.simulate, [50], {"cycles": 9, "seed": 1, "confidence": 0.9}),
    (policies.renewal_function, [WEIBULL], {"time": 9}),
    (policies.renewed_reliability, [WEIBULL, 5], {"time": 9}),
    (policies.SparesSystem, [WEIBULL, 2, 80], {"repair_time": 9, "crews": 1}),
    (policies.SparesCosts, [], PRICES | {"holding_cost": 1, "downtime_cost": 1}),
    (SPARES.simulate, [], {"seed": 1, "precision": 0.2, "max_runs": 1000, "confidence": 0.9}),
    (policies.optimise_spares, [WEIBULL], {"repair_time": 9, "min_availability": 0.5, "units": 1}),
    (scheduling.Component, ["a"], {"coefficient": 1, "shape": 2, "improvement": 0.5} | COSTS),
    (scheduling.Component.from_weibull, ["a"], {"shape": 2, "scale": 9, "improvement": 1} | COSTS),
    (scheduling.Problem, [[PART]], {"periods": 3, "fixed_cost": 1, "interest": 0.1}),
    (scheduling.least_cost, [PROBLEM], {"min_reliability": 0.5, "max_gap": 0, "work_limit": 10**6}),
    (scheduling.most_reliable, [PROBLEM], {"budget": 9}),
    (scheduling.trade_off, [PROBLEM], {"points": 2}),
    (scheduling.genetic_search, [PROBLEM], {"required_reliability": 0.5, "seed": 1, "cycles": 1}),
    (records.ReadOptions, [], {"hours_per_day": 8}),
]


@pytest.mark.parametrize(
    ("function", "others", "good"), CALLS, ids=[call[0].__qualname__ for call in CALLS]
)
def test_a_bad_number_is_named(function, others, good):
    function(*others, **good)
    for name in good:
        for bad in (math.nan, math.inf, -2):
            with pytest.raises(InputError, match=name.replace("_", "[_-]")):
                function(*others, **good | {name: bad})


@pytest.mark.parametrize("name", ["fixed_cost", "budget", "periods", "confidence", "time_limit"])
def test_a_plan_names_a_bad_number(name):
    read = records.read_lifetimes(LOG), records.read_costs(COST_SHEET)
    with pytest.raises(InputError, match=name):
        planning.make_plan(*read, **{name: math.nan})
