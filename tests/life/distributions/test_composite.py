import numpy as np
import pytest
from scipy import integrate, stats

from maintlab import InputError
from maintlab.life import Exponential, Gamma, Lognormal, Normal, Weibull
from maintlab.life.distributions.composite import CompetingRisks, CompetingWeibulls, WeibullMixture


def weibull(shape, scale):
    return stats.weibull_min(shape, scale=scale).sf


CASES = [
    (WeibullMixture(0.4, 5, 3, 5, 15), lambda t: 0.4 * weibull(5, 3)(t) + 0.6 * weibull(5, 15)(t)),
    (CompetingWeibulls(0.7, 40, 6, 10), lambda t: weibull(0.7, 40)(t) * weibull(6, 10)(t)),
    (CompetingWeibulls(0.3, 90, 60, 9), lambda t: weibull(0.3, 90)(t) * weibull(60, 9)(t)),
    (
        CompetingRisks([Lognormal(2, 0.5), Gamma(2, 9), Exponential(50)]),
        lambda t: (
            stats.lognorm(0.5, scale=np.exp(2)).sf(t) * stats.gamma(2).sf(t / 9) * np.exp(-t / 50)
        ),
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(("life", "survival"), CASES)
def test_agrees_with_scipy(life, survival):
    ages = np.array([0.01, 2.5, 8, 9.1])
    assert life.survival(ages) == pytest.approx(survival(ages), rel=1e-11)
    slope = (survival(ages * (1 - 1e-5)) - survival(ages * (1 + 1e-5))) / (2e-5 * ages)
    assert life.pdf(ages) == pytest.approx(slope, rel=1e-5, abs=1e-9)
    served = [integrate.quad(survival, 0, t, points=[t / 2], epsabs=1e-13)[0] for t in ages]
    assert life.restricted_mean(ages) == pytest.approx(served, rel=1e-8)
    mean = integrate.quad(survival, 0, 200, points=[1, 8, 9, 10, 20], limit=200)[0]
    assert [life.mean(), life.restricted_mean(np.inf)] == pytest.approx([mean] * 2, rel=1e-8)
    fractions = np.array([0, 1e-12, 0.1, 0.4, 0.999, 1])
    assert life.cdf(life.quantile(fractions)) == pytest.approx(fractions, rel=1e-9, abs=0)
    assert life.restricted_mean(0) == 0
    assert stats.kstest(life.sample(2000, seed=1), life.cdf).pvalue > 0.01


def test_a_fleet_gives_what_each_member_gives():
    shapes, ages = np.array([0.5, 2, 9]), np.array([[1.0], [7.0]])
    for make in (
        lambda shape: WeibullMixture(0.3, shape, 4, 3, 10),
        lambda shape: CompetingWeibulls(shape, 4, 3, 10),
        lambda shape: CompetingRisks([Weibull(shape, 4), Normal(6, 2)]),
    ):
        for method, at in (("restricted_mean", ages), ("hazard", ages), ("quantile", ages / 8)):
            each = np.hstack([getattr(make(shape), method)(at) for shape in shapes])
            assert getattr(make(shapes), method)(at) == pytest.approx(each)


def test_far_in_the_tail_a_mixture_is_its_longer_lived_kind():
    life = WeibullMixture(0.5, 0.5, 1, 4, 2)
    assert life.hazard([1e100, np.inf]) == pytest.approx([0.5e-50, 0], abs=0)
    assert life.cumulative_hazard(1e8) == pytest.approx(1e4 + np.log(2))


@pytest.mark.parametrize(
    "make",
    [
        lambda: WeibullMixture(1, 1, 1, 1, 1),
        lambda: CompetingWeibulls(1, 0, 1, 1),
        lambda: CompetingRisks([]),
        lambda: CompetingRisks([Weibull([1, 2], 1), Weibull([1, 2, 3], 1)]),
    ],
)
def test_bad_parameters_are_refused(make):
    with pytest.raises(InputError):
        make()
