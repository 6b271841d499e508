import numpy as np
import pytest
from scipy import integrate, stats
from statsmodels.stats.diagnostic import lilliefors, normal_ad

from maintlab import NoAnswerError
from maintlab.life import (
    CompetingWeibulls,
    Lifetimes,
    Lognormal,
    Weibull,
    fit,
    goodness_of_fit,
    kaplan_meier,
)


def test_complete_data_get_the_classical_statistics_and_tabulated_p_values():
    lives = Weibull(2, 100).sample(60, seed=5)
    fitted = fit(lives, "normal")
    found, u = goodness_of_fit(fitted, 3000), fitted.distribution.cdf(np.sort(lives))
    classical = -60 - np.mean((2 * np.arange(1, 61) - 1) * np.log(u * (1 - u[::-1])))
    assert found.anderson_darling.statistic == pytest.approx(classical)
    assert found.kolmogorov_smirnov.statistic == pytest.approx(stats.kstest(u, "uniform").statistic)
    assert found.anderson_darling.p_value == pytest.approx(normal_ad(lives)[1], abs=0.03)
    lives = Weibull(1, 100).sample(60, seed=5)
    test = goodness_of_fit(fit(lives, "exponential"), 3000).kolmogorov_smirnov
    assert [test.statistic, test.p_value] == pytest.approx(lilliefors(lives, "exp"), abs=0.03)


def test_censored_anderson_darling_is_its_integral():
    data = Lifetimes([10, 25, 30, 45, 70, 90], [1, 1, 0, 1, 1, 0])
    fitted, curve = fit(data), kaplan_meier(data)
    steps, failed = fitted.distribution.cdf(curve.time), np.r_[0, 1 - curve.survival]

    def integrand(u):
        return (failed[np.searchsorted(steps, u)] - u) ** 2 / (u * (1 - u))

    area, _ = integrate.quad(integrand, 0, fitted.distribution.cdf(90), points=steps)
    assert goodness_of_fit(fitted, 20).anderson_darling.statistic == pytest.approx(6 * area)


@pytest.mark.parametrize("observed", ["suspended", "late entry", "rounded"])
def test_p_values_are_uniform_under_the_hypothesis(observed):
    life, random, p_values = Weibull(2, 100), np.random.default_rng(0), []
    for seed in range(100):
        entry = random.uniform(0, 80, 40) * (observed == "late entry")
        lives = life.quantile(random.uniform(life.cdf(entry), 1))
        ends = life.sample(40, random) if observed == "suspended" else np.inf
        time = (
            np.maximum(np.round(lives, -1), 10)
            if observed == "rounded"
            else np.minimum(lives, ends)
        )
        found = goodness_of_fit(fit(Lifetimes(time, lives < ends, entry)), 19, seed=seed)
        p_values.append([found.anderson_darling.p_value, found.kolmogorov_smirnov.p_value])
    assert np.mean(p_values, axis=0) == pytest.approx([0.525, 0.525], abs=0.09)


def test_a_synthetic_bathtub_is_rejected():
    lives = CompetingWeibulls(0.6, 150, 12, 80).sample(50, seed=1)
    assert goodness_of_fit(fit(lives)).anderson_darling.p_value < 0.01


def test_a_bathtub_is_rejected(public_data):
    assert goodness_of_fit(fit(public_data("aarset"))).anderson_darling.p_value < 0.01


def test_large_data_are_tested_on_a_sample_and_say_so():
    found = goodness_of_fit(fit(Lognormal(0, 1).sample(20_000, seed=0)), 19).anderson_darling
    assert found.p_value == 0.05
    assert "a random 5,000 of the 20,000 units" in found.note
    rare = Lifetimes([1, 2, 3, 6], [1, 1, 1, 0], count=[1, 1, 1, 10**12])
    with pytest.raises(NoAnswerError, match="too few of those failed"):
        goodness_of_fit(fit(rare))
