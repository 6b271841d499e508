"""The policies on scipy's distributions, and on hazards with several peaks."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from maintlab import InputError, policies
from maintlab.life import Lognormal, Weibull
from maintlab.life.distributions.composite import CompetingRisks, WeibullMixture
from maintlab.policies import AgeReplacement, BlockReplacement, MinimalRepair, SparesSystem

FOREIGN = [
    stats.uniform(2, 3),
    stats.fisk(4, scale=1e6),
    stats.weibull_min(0.7, loc=50, scale=100),
    stats.truncnorm(-2, np.inf, loc=2e-3, scale=1e-3),
    stats.triang(0.3, 0, 10),
    stats.invgauss(0.1),
    stats.gompertz(0.05),
    stats.beta(2.3, 0.6),
    stats.norm(100, 20),
    stats.lognorm(s=0.4, scale=30),
    stats.rv_histogram(([1, 0, 0, 1, 9], [1, 2, 3, 4, 5, 6]), density=False)(),
]


def test_a_uniform_life_has_its_closed_forms():
    life = stats.uniform(0, 1)
    best = AgeReplacement(life, 1, 5).optimise()
    assert (best.age, best.cost_rate, best.run_to_failure) == pytest.approx((0.5, 8, 10), rel=1e-9)
    assert policies.AvailabilityReplacement(life, 1, 5).optimise().age == pytest.approx(0.5)
    assert policies.renewal_function(life, 0.8) == pytest.approx(np.expm1(0.8), rel=1e-6)
    assert policies.renewed_reliability(life, 0.5, 1.25) == pytest.approx(0.1875)
    age = BlockReplacement(life, 1, 5).optimise().age
    assert (age - 1) * np.exp(age) + 1 == pytest.approx(0.2, rel=1e-5)
    age = MinimalRepair(life, 1, 5).optimise().age
    assert age / (1 - age) + np.log1p(-age) == pytest.approx(0.2)
    assert SparesSystem(life, 3, np.inf, 0.5).approximate().uptime == pytest.approx(4, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("life", FOREIGN, ids=lambda life: life.dist.name)
def test_the_best_age_agrees_with_a_fine_grid(life):
    ages = np.union1d(np.linspace(0, life.ppf(0.999), 200_001), max(life.ppf(0), 0))
    served = integrate.cumulative_trapezoid(life.sf(ages), ages)
    rates = (1 + 9 * life.cdf(ages[1:])) / served
    best = AgeReplacement(life, 1, 10).optimise()
    assert best.cost_rate == pytest.approx(rates.min(), rel=3e-5)
    assert best.age == pytest.approx(ages[1 + rates.argmin()], rel=1e-3)
    assert best.run_to_failure == pytest.approx(10 / life.mean(), rel=1e-5)
    repaired = (1 - 3 * life.logsf(ages[1:])) / ages[1:]
    assert MinimalRepair(life, 1, 3).optimise().cost_rate <= repaired.min() * (1 + 1e-9)
    assert best.near_best[0] < best.age < best.near_best[1]


@pytest.mark.parametrize(
    ("life", "limit"),
    [(stats.gamma(3, 1, 2), 0.5), (stats.fisk(4), 0), (stats.rayleigh(), np.inf)],
)
def test_repairing_for_ever_costs_the_limit_of_the_hazard(life, limit):
    assert MinimalRepair(life, 1, 1).cost_rate(np.inf) == pytest.approx(limit, rel=0.01)


def test_array_arguments_make_a_fleet():
    ages = AgeReplacement(stats.uniform(0, [1, 2, 10]), 1, 5).optimise().age
    assert ages == pytest.approx([0.5, 1, 5])


def test_a_life_with_no_mean_is_never_replaced():
    best = AgeReplacement(stats.lomax(0.8), 1, 5).optimise()
    assert (best.age, best.cost_rate) == (np.inf, 0)


def test_spares_take_a_scipy_life():
    costs = policies.SparesCosts(1000, 5000, 2000, 10)
    ours, theirs = (
        policies.optimise_spares(life, 60, costs, method="approximation")
        for life in (Weibull(2, 100 * 2**0.5), stats.rayleigh(scale=100))
    )
    assert (theirs.units, theirs.cost_rate) == (ours.units, pytest.approx(ours.cost_rate))
    uptime = SparesSystem(stats.uniform(0, 1), 1, np.inf, 1).simulate(1).uptime
    assert uptime == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize(
    ("life", "message"),
    [
        (stats.poisson(3), "discrete"),
        (stats.norm(1, 1), "below zero"),
        (stats.uniform(-1, 10), "below zero"),
        (stats.weibull_min(-1), "does not allow"),
        (stats.expon, "frozen"),
    ],
)
def test_what_is_no_life_is_refused(life, message):
    with pytest.raises(InputError, match=message):
        AgeReplacement(life, 1, 5)
    with pytest.raises(InputError, match=message):
        SparesSystem(life, 2, 1, 1)


@settings(max_examples=25)
@given(
    st.floats(0.01, 0.9),
    st.floats(0.6, 30),
    st.floats(1.5, 30),
    st.floats(1.5, 40),
    st.floats(2, 50),
)
def test_no_age_beats_the_optimum_of_a_mixture(share, early_shape, late_shape, apart, ratio):
    life = WeibullMixture(share, early_shape, 1, late_shape, apart)
    for policy in (AgeReplacement(life, 1, ratio), MinimalRepair(life, 1, ratio)):
        rates = policy.cost_rate(np.geomspace(1e-3, 3 * apart, 4000))
        assert policy.optimise().cost_rate <= rates.min() * (1 + 1e-9)


def test_competing_modes_of_any_family():
    policy = AgeReplacement(CompetingRisks([Weibull(0.7, 4000), Lognormal(7, 0.2)]), 1, 10)
    rates = policy.cost_rate(np.arange(600, 900))
    assert policy.optimise().age == pytest.approx(600 + rates.argmin(), abs=1)
