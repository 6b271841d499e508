"""The search against exhaustive grids, closed forms and fresh simulations of its answer."""

import math
from dataclasses import replace

import numpy as np
import pytest

from maintlab import InputError, NoAnswerError
from maintlab.life import Exponential, Weibull
from maintlab.policies import AgeReplacement, SparesCosts, SparesSystem, optimise_spares

LIFE, COSTS = Weibull(2.5, 100), SparesCosts(1, 5, 2, 0.01)


def fresh(system):
    return system.simulate(99, max_runs=400_000, time_limit=None)


@pytest.mark.parametrize("preventive", [None, 20])
def test_no_point_of_a_fine_grid_beats_the_search(preventive):
    best = optimise_spares(
        LIFE, 80, COSTS, preventive_repair_time=preventive, method="approximation"
    )
    grid = [
        SparesSystem(LIFE, units, age, 80, preventive).approximate().cost_rate(COSTS)
        for units in range(1, 6)
        for age in range(22, 150, 4)
    ]
    assert 0.99 * min(grid) < best.cost_rate <= min(grid) * (1 + 1e-6)
    assert best.cost_rate == pytest.approx(best.system.approximate().cost_rate(COSTS))


def test_with_ample_spares_the_age_is_that_of_age_replacement():
    best = optimise_spares(LIFE, 10, COSTS, units=6)
    assert best.age == pytest.approx(AgeReplacement(LIFE, 1, 5).optimise().age, rel=2e-3)


def test_simulation_finds_the_fewest_units_that_the_approximation_misses():
    # Erlang's loss formula: 5 units are down 11.0% of the time and 6 units 5.2%.
    arguments = {"life": Exponential(1), "repair_time": 3, "min_availability": 0.94}
    best = optimise_spares(**arguments, ages=math.inf)
    assert (best.units, best.basis) == (6, "simulation")
    assert optimise_spares(**arguments, method="approximation").units == 7


@pytest.mark.parametrize("options", [{}, {"crews": 1}, {"no_spare": "continue"}])
def test_the_promised_availability_holds_in_a_fresh_simulation(options):
    best = optimise_spares(LIFE, 60, SparesCosts(1, 5), min_availability=0.98, **options)
    assert fresh(best.system).intervals["availability"].high >= 0.98
    assert fresh(replace(best.system, units=best.units - 1, age=math.inf)).availability < 0.98


@pytest.mark.slow
def test_one_crew_is_not_priced_as_many():
    best = optimise_spares(LIFE, 70, COSTS, crews=1, units=[3, 4])
    assert fresh(best.system).cost_rate(COSTS) == pytest.approx(best.cost_rate, rel=0.06)
    unaware = replace(optimise_spares(LIFE, 70, COSTS, units=[3, 4]).system, crews=1)
    assert fresh(unaware).cost_rate(COSTS) > 1.2 * best.cost_rate
    with pytest.raises(InputError, match="does not apply"):
        optimise_spares(LIFE, 70, COSTS, crews=1, method="approximation")


@pytest.mark.slow
def test_skipping_hopeless_numbers_of_units_changes_nothing():
    arguments = {"life": LIFE, "repair_time": 900, "costs": COSTS, "ages": [100, math.inf]}
    quick, full = optimise_spares(**arguments), optimise_spares(**arguments, units=range(1, 20))
    assert quick.by_units["units"].min() > 1
    assert (quick.system, quick.cost_rate) == (full.system, full.cost_rate)
    with pytest.raises(NoAnswerError, match="limit of 100"):
        optimise_spares(LIFE, 1e5, min_availability=0.9)


def test_free_downtime_is_not_used_to_save_money():
    best = optimise_spares(LIFE, 80, SparesCosts(1, 5, 0, 0.01), min_availability=0.01)
    assert best.age == pytest.approx(AgeReplacement(LIFE, 1, 5).optimise().age, rel=2e-3)


def test_without_wear_out_the_age_is_never():
    assert np.isinf(optimise_spares(Weibull(0.8, 100), 30, COSTS).age)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({}, InputError, "downtime_cost"),
        ({"costs": SparesCosts(1, 5, 2)}, InputError, "holding_cost"),
        ({"min_availability": 1}, InputError, "min_availability"),
        ({"costs": COSTS, "units": [0]}, InputError, "units"),
        ({"costs": COSTS, "ages": []}, InputError, "ages"),
        ({"costs": SparesCosts(1, 5, 0.001, 0.01)}, NoAnswerError, "standing still"),
        ({"min_availability": 0.9, "crews": 1}, NoAnswerError, "cannot keep up"),
        ({"min_availability": 0.9, "units": 1}, NoAnswerError, "no design"),
    ],
)
def test_questions_without_an_answer_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        optimise_spares(LIFE, 200, **arguments)
