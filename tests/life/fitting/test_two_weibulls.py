import numpy as np
import pytest
from scipy import optimize, stats

from maintlab import NoAnswerError
from maintlab.life import Lifetimes, fit
from maintlab.life.distributions.composite import CompetingWeibulls, WeibullMixture

TRUTHS = [WeibullMixture(0.3, 3, 200, 5, 1200), CompetingWeibulls(0.7, 3000, 6, 1000)]


def awkward(truth, size, inspected):
    """Suspensions, late entries and counts; a share of the failures is found at inspections."""
    random = np.random.default_rng(4)
    lives, entry = truth.sample(size, random), 100.0 * (random.random(size) < 0.2)
    lives, entry = lives[lives > entry], entry[lives > entry]
    end = random.uniform(600, 2500, lives.size)
    lower = np.where(random.random(lives.size) < inspected, lives // 100 * 100, lives)
    upper = np.where(lower < lives, lower + 100, lives)
    lower, upper = np.where(lives > end, end, lower), np.where(lives > end, np.inf, upper)
    return Lifetimes.from_intervals(lower, upper, entry, random.integers(1, 3, lives.size))


def log_likelihood(data, values):
    first, second = (stats.weibull_min(k, scale=a) for k, a in np.reshape(values[-4:], (2, 2)))

    def survival(t):
        if len(values) == 4:
            return first.sf(t) * second.sf(t)
        return values[0] * first.sf(t) + (1 - values[0]) * second.sf(t)

    t = data.time
    if len(values) == 4:
        density = first.pdf(t) * second.sf(t) + first.sf(t) * second.pdf(t)
    else:
        density = values[0] * first.pdf(t) + (1 - values[0]) * second.pdf(t)
    exact = data.lower == data.upper
    chance = np.where(exact, density, survival(data.lower) - survival(data.upper))
    return data.count @ np.log(chance / survival(data.entry))


@pytest.mark.slow
@pytest.mark.parametrize("truth", TRUTHS)
@pytest.mark.parametrize(("size", "inspected"), [(300, 0), (200, 0.5), (200, 1)])
def test_finds_the_maximum_and_the_curvature_that_scipy_finds(truth, size, inspected):
    data = awkward(truth, size, inspected)
    start = np.log(list(truth.parameters.values()))
    with np.errstate(all="ignore"):
        peer = optimize.minimize(lambda x: -log_likelihood(data, np.exp(x)), start, method="SLSQP")
    fitted = fit(data, truth.name)
    values = np.array(list(fitted.distribution.parameters.values()))
    assert values == pytest.approx(np.exp(peer.x), rel=5e-3)
    assert fitted.log_likelihood == pytest.approx(log_likelihood(data, values), abs=1e-8)
    assert fitted.log_likelihood >= -peer.fun - 1e-8
    steps = np.diag(1e-3 * values)
    information = [
        [
            -sum(
                a * b * log_likelihood(data, values + a * u + b * v)
                for a in (1, -1)
                for b in (1, -1)
            )
            for u in steps
        ]
        for v in steps
    ]
    errors = 2e-3 * values * np.sqrt(np.diag(np.linalg.inv(information)))
    assert list(fitted.standard_errors.values()) == pytest.approx(errors, rel=1e-2)


@pytest.mark.parametrize("truth", TRUTHS)
@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_unit_of_time_changes_no_shape(truth, factor):
    lives = truth.sample(80, seed=2)
    plain, scaled = (fit(lives * f, truth.name).distribution for f in (1, factor))
    assert (scaled.shape1, scaled.scale2) == pytest.approx((plain.shape1, plain.scale2 * factor))


@pytest.mark.slow
@pytest.mark.parametrize("truth", TRUTHS)
def test_a_large_sample_gives_back_the_truth(truth):
    fitted = fit(truth.sample(50_000, seed=3), truth.name)
    assert fitted.distribution.parameters == pytest.approx(truth.parameters, rel=0.06)


@pytest.mark.parametrize("name", ["mixture", "competing"])
@pytest.mark.parametrize(
    ("lives", "reason"),
    [([1, 2, 3], "6 or more"), ([5] * 9, "no second Weibull"), (range(9), "age 0")],
)
def test_says_where_there_is_no_estimate(name, lives, reason):
    with pytest.raises(NoAnswerError, match=reason):
        fit(list(lives), name)
