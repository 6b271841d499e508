"""The bearing's intervals and searches, against simulation, enumeration and planted slips."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from maintlab import papers
from maintlab.life import Weibull
from maintlab.papers.blower_bearing import slips
from maintlab.papers.blower_bearing.model import NAME, likely_rates, likely_successes
from maintlab.papers.slip_search import CLEARLY
from maintlab.policies import AgeReplacement

GIVEN = papers.printed_inputs("blower_bearing")


@pytest.mark.parametrize("chance", [0.03, 0.48, 0.9527])
def test_likely_successes_is_the_narrowest_95_percent_interval(chance):
    low, high = likely_successes(500, chance)
    held = stats.binom.cdf([[high, low], [high - 1e-6, low + 1e-6]], 500, chance) @ [1, -1]
    assert held[0] >= 0.95 > held[1]


def test_likely_rates_hold_95_percent_of_simulated_runs():
    model = AgeReplacement(Weibull(4.7, 85), 1, 4)
    runs = [model.simulate(70, 500, seed) for seed in range(600)]
    spans = [likely_rates(model, 70, 500, run.successes) for run in runs]
    inside = [low <= run.cost_rate <= high for run, (low, high) in zip(runs, spans, strict=True)]
    assert np.mean(inside) == pytest.approx(0.95, abs=0.03)


def test_the_search_finds_a_planted_slip_and_beats_chance_with_it():
    days = np.array(GIVEN.intervals)
    model = GIVEN.renewal(GIVEN.replacement_cost)
    counts = 500 * model.life.survival(days)
    run = pd.DataFrame({"days": days, "successes": counts, "rate": model.cost_rate(days)})
    found = slips.search_rates(GIVEN, run)
    assert found.calculation.startswith("a success costs Cr and a failure Cf")
    assert found.worst_miss < 1e-3
    assert found.by_chance < CLEARLY
    assert slips.search_rates(GIVEN, run.assign(rate=1e-9)).by_chance == 1


def test_the_chance_of_a_witness_against_enumeration():
    given = replace(GIVEN, required_reliability=0.95)
    problem, spans = given.problem(7), {}
    for actions in map("".join, itertools.product("-MR", repeat=7)):
        priced = problem.evaluate({NAME: actions})
        if priced.reliability >= 0.95:
            spent = priced.cost - given.failure_cost * priced.expected_failures
            spans[actions] = priced.cost, spent - given.failure_cost * np.log(0.95)
    total = spans["-MMRMM-"][0]
    found = slips.schedule_costing(given, 7, total, 1)
    assert spans[found.schedule][0] == pytest.approx(total, abs=0.5)
    lows, highs = np.array(list(spans.values())).T
    totals = total + given.maintenance_cost * np.linspace(-0.5, 0.5, 400)[:, None]
    share = ((lows <= totals) & (totals <= highs)).any(axis=1).mean()
    assert found.by_chance == pytest.approx(share, abs=0.01)
