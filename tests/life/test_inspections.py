import numpy as np
import pytest
from scipy import optimize, stats

from maintlab import NoAnswerError, life
from maintlab.life import Lifetimes, analyse, confidence_intervals, fit, kaplan_meier

SCIPY = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "exponential": lambda scale: stats.expon(scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "normal": stats.norm,
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
}


@pytest.mark.parametrize("name", SCIPY)
def test_the_fit_is_scipys_peak_with_its_curvature(name, inspected, scipy_likelihood):
    fitted = fit(inspected, name)
    peak = np.array(list(fitted.parameters.values()))

    def height(step):
        return scipy_likelihood(SCIPY[name](*peak * (1 + step)), inspected)

    steps = 1e-4 * np.eye(peak.size)
    assert fitted.log_likelihood == pytest.approx(height(0), abs=1e-8)
    information = [
        [(height(a - b) + height(b - a) - height(a + b) - height(-a - b)) / 4e-8 for a in steps]
        for b in steps
    ]
    slope = [(height(step) - height(-step)) / 2e-4 for step in steps]
    assert np.linalg.solve(information, slope) == pytest.approx(0, abs=1e-6)
    errors = peak * np.sqrt(np.diag(np.linalg.inv(information)))
    assert list(fitted.standard_errors.values()) == pytest.approx(errors, rel=1e-3)


def test_limits_lie_where_the_profile_has_fallen(inspected, scipy_likelihood):
    fitted = fit(inspected)
    shape = confidence_intervals(fitted, small_sample=False)["shape"]
    for limit in (shape.lower, shape.upper):
        best = optimize.minimize_scalar(
            lambda scale, k=limit: -scipy_likelihood(SCIPY["weibull"](k, scale), inspected),
            bounds=(100, 200),
        )
        assert fitted.log_likelihood + best.fun == pytest.approx(1.92073, abs=1e-3)


@pytest.mark.parametrize("name", [*SCIPY, "weibull3"])
@pytest.mark.parametrize("width", [1e-4, 1e-12])
def test_narrow_intervals_give_the_fit_of_exact_times(name, width):
    lives = life.Weibull(2, 100).sample(20, seed=1)
    narrow = fit(Lifetimes.from_intervals(lives * (1 - width), lives * (1 + width)), name)
    exact = fit(lives, name)
    assert narrow.parameters == pytest.approx(exact.parameters, rel=1e-5)
    widths = np.log(2 * width * lives).sum()
    assert narrow.log_likelihood - widths == pytest.approx(exact.log_likelihood, abs=0.01)


@pytest.mark.parametrize("name", ["exponential", "normal"])
def test_an_upper_end_out_of_all_reach_is_as_good_as_none(name):
    far, running = (
        fit(Lifetimes.from_intervals([0, 1, 2, 3], [1, 2, 3, last], count=[2, 9, 4, 3]), name)
        for last in (1e7, None)
    )
    assert far.parameters == pytest.approx(running.parameters)


def test_a_known_shape_refuses_a_failure_at_age_0_among_inspections():
    with pytest.raises(NoAnswerError, match="age 0"):
        fit(Lifetimes.from_intervals([0, 0, 3, 5], [0, 4, 6, 9]), shape=0.3)


def test_one_very_early_failure_among_many_does_not_underflow():
    ends = np.array([10, 1000, 1001, 1002, 1003])
    data = Lifetimes.from_intervals(ends - 1, ends, count=[1, 2000, 3000, 3000, 2000])
    middles = fit(Lifetimes(ends - 0.5, count=data.count), "normal")
    assert fit(data, "normal").parameters == pytest.approx(middles.parameters, rel=2e-3)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_does_not_matter(inspected, factor):
    ages = (factor * each for each in (inspected.lower, inspected.upper, inspected.entry))
    scaled = fit(Lifetimes.from_intervals(*ages, inspected.count))
    assert scaled.parameters["shape"] == pytest.approx(fit(inspected).parameters["shape"])


@pytest.mark.parametrize(
    ("lower", "upper", "reason"),
    [
        ([0, 0], [5, 9], "first inspection"),
        ([0, 5], [5, None], "spread"),
        ([0, 5, 5], [5, 9, 9], "spread"),
        ([0, 0, 5, 0, 9, 9], [5, 5, None, 9, None, None], "keeps rising"),
    ],
)
def test_inspections_with_no_estimate(lower, upper, reason):
    with pytest.raises(NoAnswerError, match=reason):
        fit(Lifetimes.from_intervals(lower, upper))


def test_one_inspection_gives_the_exponential_in_closed_form():
    data = Lifetimes.from_intervals([0, 50], [50, None], count=[3, 7])
    assert fit(data, "exponential").mttf == pytest.approx(-50 / np.log(0.7))


@pytest.mark.parametrize(
    "method",
    [
        kaplan_meier,
        life.mann_test,
        life.plotting_positions,
        lambda data: fit(data, method="rrx"),
        lambda data: life.goodness_of_fit(fit(data)),
        lambda data: life.fit_modes(data, ["a"] * len(data)),
        lambda data: life.Recurrences.from_runs([data]),
    ],
)
def test_what_needs_exact_times_says_so(inspected, method):
    with pytest.raises(NoAnswerError, match="needs exact failure times"):
        method(inspected)


def test_the_analysis_names_what_it_leaves_out(inspected):
    found = analyse(inspected, in_order=True)
    assert len(found.intervals) == 5
    assert found.wear_out.established
    assert set(found.not_computed) == {"tests of fit", "trend tests"}
    assert life.bootstrap_weibull(inspected, seed=1).method == "normal approximation"


def test_cracks(public_table):
    data = Lifetimes.from_intervals(**public_table("cracks"))
    for name, values in {
        "weibull": [1.484768, 2182.004, -309.6312],
        "lognormal": [7.442418, 0.999000, -311.8823],
    }.items():
        fitted = fit(data, name)
        assert [*fitted.parameters.values(), fitted.log_likelihood] == pytest.approx(values, 1e-6)
