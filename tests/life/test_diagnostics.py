import numpy as np
import pytest
from scipy import integrate, stats
from statsmodels.stats.diagnostic import lilliefors, normal_ad

from maintlab import InputError, NoAnswerError
from maintlab.life import (
    Lifetimes,
    Lognormal,
    Normal,
    Weibull,
    analyse,
    fit,
    fit_power_law,
    goodness_of_fit,
    kaplan_meier,
    mann_critical_value,
    mann_test,
    trend_test,
)

# NIST/SEMATECH e-Handbook, section 8.4.5.2, observed to 1500.
NIST = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]


def test_manns_statistic_by_hand():
    z = np.log(-np.log(1 - (np.arange(1, 5) - 0.5) / 6.25))
    gaps = np.log([2, 2.5, 1.6]) / np.diff(z)
    found = mann_test(Lifetimes([10, 20, 50, 80, 90], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 2]))
    assert found.statistic == pytest.approx(2 * gaps[2] / gaps[:2].sum())
    assert found.p_value == pytest.approx(stats.f.sf(found.statistic, 2, 4))
    assert mann_critical_value(30) == pytest.approx(stats.f.isf(0.05, 28, 30))


def test_mann_holds_its_level_and_finds_a_lognormal():
    def rejected(life):
        return np.mean([mann_test(row).p_value < 0.05 for row in life.sample((500, 40), seed=0)])

    assert rejected(Weibull(2, 100)) == pytest.approx(0.05, abs=0.03)
    assert rejected(Lognormal(0, 1)) > 0.5


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([1, 2], "at least 3"),
        ([0, 1, 2], "age 0"),
        ([1, 1, 1, 2], "tied"),
        (Lifetimes([2, 3, 4], entry=[1, 0, 0]), "enter late"),
    ],
)
def test_mann_says_when_it_does_not_apply(data, cause):
    with pytest.raises(NoAnswerError, match=cause):
        mann_test(data)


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


def test_a_bathtub_is_rejected(public_data):
    assert goodness_of_fit(fit(public_data("aarset"))).anderson_darling.p_value < 0.01


def test_large_data_are_tested_on_a_sample_and_say_so():
    found = goodness_of_fit(fit(Lognormal(0, 1).sample(20_000, seed=0)), 19).anderson_darling
    assert found.p_value == 0.05
    assert "a random 5,000 of the 20,000 units" in found.note
    rare = Lifetimes([1, 2, 3, 6], [1, 1, 1, 0], count=[1, 1, 1, 10**12])
    with pytest.raises(NoAnswerError, match="too few of those failed"):
        goodness_of_fit(fit(rare))


def test_nist_power_law_and_laplace():
    found = trend_test(NIST, 1500)
    assert found.power_law.shape == pytest.approx(0.537229, abs=5e-7)
    assert found.power_law.unbiased_shape == pytest.approx(0.483506, abs=5e-7)
    assert (1500 / found.power_law.scale) ** found.power_law.shape == pytest.approx(10)
    assert found.laplace.statistic == pytest.approx((568.3 - 750) / (1500 / 120**0.5))


def test_without_an_end_the_last_failure_is_the_end():
    stopped, shorter = trend_test(NIST), trend_test(NIST[:-1], 1478)
    assert stopped.laplace == shorter.laplace
    assert stopped.power_law.unbiased_shape == pytest.approx(shorter.power_law.unbiased_shape)
    with pytest.raises(InputError, match=r"^end"):
        fit_power_law(NIST, 1000)
    with pytest.raises(NoAnswerError, match="no finite estimate"):
        fit_power_law([7])


def test_trend_warnings():
    lives = np.sort(Normal(100, 10).sample(20, seed=0))
    assert "longer lives" in analyse(lives, "weibull", in_order=True, resamples=0).warnings[0]
    assert "shorter lives" in trend_test(np.cumsum(lives[::-1])).warning
    assert "may not be" in trend_test(np.arange(1, 11), end=100).warning
    assert trend_test(np.arange(1, 11) / 10).warning is None
    assert "time order" in analyse(lives, "weibull", resamples=0).not_computed["trend tests"]


def test_kaplan_meier_matches_scipy(mixed):
    time, event = (
        np.repeat(column, mixed.count.astype(int)) for column in (mixed.time, mixed.event)
    )
    peer = stats.ecdf(stats.CensoredData.right_censored(np.r_[time, 999], np.r_[~event, True])).sf
    curve = kaplan_meier(Lifetimes([*mixed.time, 999], [*mixed.event, 0], count=[*mixed.count, 1]))
    band = peer.confidence_interval(method="log-log")
    assert curve.survival == pytest.approx(peer.evaluate(curve.time))
    assert curve.lower == pytest.approx(band.low.evaluate(curve.time))
    assert curve.upper == pytest.approx(band.high.evaluate(curve.time))


def test_kaplan_meier_with_late_entries_by_hand():
    curve = kaplan_meier(Lifetimes([3, 5, 6, 8], [1, 1, 0, 1], [1, 3, 2, 4], [1, 2, 3, 1]))
    assert (curve.start, curve.at_risk.tolist()) == (1, [4, 6, 1])
    assert curve.survival == pytest.approx([3 / 4, 3 / 4 * 4 / 6, 0])


@pytest.mark.parametrize(
    "lives", [[], [0], [5], [5, 5, 5], [0, 0, 1], [1e-300, 1, 1e300], [1e308] * 2]
)
def test_analysis_accounts_for_every_candidate_on_degenerate_data(lives):
    found = analyse(lives, in_order=True, resamples=19)
    assert len(found.ranking.fits) + len(found.ranking.failed) == 5
    assert (found.wear_out is None) == ("wear-out test" in found.not_computed)
    assert (found.trend is None) == ("trend tests" in found.not_computed)


def test_mttr_is_the_mean_repair_time():
    repairs = Normal(10, 1).sample(30, seed=0)
    mttr = analyse([], repair_times=repairs).mttr
    limits = stats.ttest_1samp(repairs, 0).confidence_interval()
    assert [mttr.estimate, mttr.lower, mttr.upper] == pytest.approx(
        [repairs.mean(), *limits], rel=2e-3
    )
    assert np.isnan(analyse([], repair_times=[2, 2]).mttr.lower)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (Lifetimes([0, 3, 8], [0, 1, 1]), "left out of the fits: 1"),
        (Lifetimes([1, 2, 3], [0, 0, 1]), "Weibull could not be fitted, so the exponential"),
        (Lifetimes([1, 2, 3], [1, 1, 0], count=[1, 1, 50]), "beyond the longest life"),
        (Lifetimes([*range(1, 16), *range(500, 515)]), "fits poorly"),
    ],
)
def test_an_analysis_shows_its_warnings(data, words):
    assert words in repr(analyse(data, resamples=99))
