import dataclasses
import itertools
import math
from fnmatch import fnmatchcase

import numpy as np
import pytest

from maintlab import papers
from maintlab.life import Weibull
from maintlab.papers.inkaba import as_printed
from maintlab.papers.inkaba.cost_ratios import optimal_ratios
from maintlab.policies import SparesCosts, SparesSystem

SOURCES = ("table4.n3", "table5.n2", "table6.n1", "table7.n4", "table8.n1")
# The first pattern that fits a name gives its row.
LEDGER = {
    "table1.*.critical": ("reconstructed", "fitted"),
    "table[1-3].*": ("uncheckable", "test"),
    **{f"{row}.downtime": ("reconstructed", "fitted") for row in SOURCES},
    "table?.n1.uptime": ("reproduced", "test"),
    "table[4-8].*": ("reconstructed", "test"),
    "text.hazard": ("reproduced", "repeat"),
    "text.*time_with_units": ("reconstructed", "repeat"),
    "text.*time_with_age": ("reconstructed", "test"),
    "text.cost_with_age": ("uncheckable", "test"),
    "text.formula_sets": ("uncheckable", "test"),
}


@pytest.fixture(scope="module")
def study():
    return papers.recompute("inkaba")


def test_every_verdict_evidence_and_cause(study):
    for claim in study.claims:
        expected = next(row for key, row in LEDGER.items() if fnmatchcase(claim.printed.name, key))
        assert (claim.verdict, claim.evidence, claim.cause) == (*expected, ""), claim.printed.name


def test_the_advice_cannot_be_checked(study):
    assert study.answer.holds == "uncheckable"
    assert "8 of its 28" in study.answer.numbers
    assert "2.4 to 29.0 times" in study.answer.text


def test_repair_times_and_true_convolution(study):
    assert list(study.repair_times.values()) == [246, 250, 477, 850, 868]
    for component, units, uptime, downtime in (
        ("Saluran Air", 3, 22_089, 100.25),
        ("Bearing", 3, 34_178, 182.04),
        ("Karet Copling", 5, 1.595e6, 28.49),
    ):
        true = study.system(component, units).approximate()
        assert (true.uptime, true.downtime) == pytest.approx((uptime, downtime), rel=5e-4)


def test_a_rounding_range_holds_the_lives_that_round_to_table_2(study):
    ranges = {claim.printed.name: claim.check.rounding for claim in study.claims}
    assert sum(limits is not None for limits in ranges.values()) == 26
    low, high = ranges["table4.n5.uptime"]
    system = study.system("Karet Copling")
    uptimes = [
        as_printed(dataclasses.replace(system, life=Weibull(1.9926 + a, 278.8422 + b))).uptime
        for a, b in np.random.default_rng(0).uniform(-5e-5, 5e-5, (40, 2))
    ]
    assert low < min(uptimes) < max(uptimes) < high
    assert np.ptp(uptimes) > 0.5 * (high - low)


def test_cost_ratio_ranges_agree_with_a_grid_search():
    designs = list(itertools.product((1, 2, 3, 4), (40, 60, 80, 120, math.inf)))
    rivals = [SparesSystem(Weibull(2, 100), n, age, 50).approximate() for n, age in designs]
    chosen = rivals[designs.index((3, 60))]
    wins = [
        (down, holding)
        for down, holding in itertools.product(
            np.geomspace(0.01, 100, 81), np.geomspace(1e-5, 1, 81)
        )
        if min(rivals, key=lambda rival: rival.cost_rate(SparesCosts(1, 5, down, holding)))
        is chosen
    ]
    low = float(optimal_ratios(chosen, rivals, 5)["downtime_cost"].split()[0])
    assert low <= min(down for down, _ in wins) < 1.25 * low
    assert set(optimal_ratios(chosen, rivals, 1).values()) == {"none"}


@pytest.mark.filterwarnings("error")
def test_cost_ratios_at_an_age_that_no_unit_reaches():
    rivals = [SparesSystem(Weibull(2, 100), n, 1e5, 50).approximate() for n in (1, 2, 3)]
    assert optimal_ratios(rivals[1], rivals)["failure_cost"] == "1 or more"
