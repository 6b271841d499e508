import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from maintlab import InputError, NoAnswerError
from maintlab.life import (
    Lifetimes,
    Recurrences,
    compare_repairs,
    fit,
    fit_power_law,
    fit_repair,
    mean_cumulative_function,
)


def after_repair(model, q, age, run):
    return q * (age + run) if model == "kijima2" else age + q * run


def simulate(model, q, machines=6, stops=15, seed=1):
    """Synthetic runs from Weibull(3, 100), with an overhaul now and then and one late entry."""
    random, fleet = np.random.default_rng(seed), []
    for machine in range(machines):
        age, rows, entry = 0, [], 30.0 * (machine == 0)
        for stop in range(stops):
            run = 100 * (((age + entry) / 100) ** 3 + random.exponential()) ** (1 / 3) - age
            failed = stop % 7 < 6 or run < 10
            rows.append((run if failed else 10, failed, entry))
            age, entry = failed * after_repair(model, q, age, run), 0
        fleet.append(Lifetimes(*zip(*rows, strict=True)))
    return fleet


def plain_likelihood(fleet, model, shape, scale, q):
    total = 0
    for runs in fleet:
        age = 0
        for run, failed, entry in zip(runs.time, runs.event, runs.entry, strict=True):
            total += ((age + entry) / scale) ** shape - ((age + run) / scale) ** shape
            total += failed * np.log(shape / scale * ((age + run) / scale) ** (shape - 1))
            age = failed * after_repair(model, q, age, run)
    return total


def search(function, start):
    options = {"xatol": 1e-7, "fatol": 1e-10}
    return optimize.minimize(lambda x: -function(*x), start, method="Nelder-Mead", options=options)


@pytest.mark.parametrize(("model", "q"), [("kijima1", 0.3), ("kijima2", 0.6)])
def test_kijima_is_the_peak_of_the_plain_likelihood(model, q):
    fleet = simulate(model, q)
    fitted = fit_repair(Recurrences.from_runs(fleet), model)
    best = search(lambda *x: plain_likelihood(fleet, model, *x), [3, 100, q])
    assert list(fitted.parameters.values()) == pytest.approx(best.x, rel=1e-5)
    assert fitted.log_likelihood == pytest.approx(-best.fun)
    found = fitted.intervals()["q"]
    assert found.lower < q < found.upper
    edge = search(lambda *x: plain_likelihood(fleet, model, *x, found.lower), [3, 100])
    assert edge.fun - best.fun == pytest.approx(1.92073, abs=1e-3)


def test_renewal_and_minimal_repair_are_the_known_fits():
    times = [100, 175, 260, 310, 375, 410]
    data = Recurrences([*times, 450], [1] * 6 + [0])
    lives = fit(Lifetimes(np.diff([0, *times, 450]), data.event))
    assert fit_repair(data, "renewal").parameters == pytest.approx(lives.parameters | {"q": 0})
    assert fit_repair(data, "renewal").aicc == pytest.approx(lives.aicc)
    minimal, law = fit_repair(data, "minimal"), fit_power_law(times, 450)
    assert (minimal.shape, minimal.scale) == pytest.approx((law.shape, law.scale))
    ages, values = minimal.mean_cumulative()
    assert values == pytest.approx((ages / law.scale) ** law.shape)


@pytest.mark.parametrize(
    ("q", "kept", "dropped"), [(0, "renewal", "minimal"), (1, "minimal", "renewal")]
)
def test_plenty_of_data_tell_the_extremes_apart(q, kept, dropped):
    found = compare_repairs(Recurrences.from_runs(simulate("kijima1", q)))
    assert kept in found.plausible
    assert dropped in found.ruled_out
    assert "rule out" in found.verdict
    assert any("overhauls" in warning for warning in found.warnings)


def test_a_constant_hazard_tells_nothing_of_the_repairs():
    found = compare_repairs(Recurrences(np.random.default_rng(2).exponential(size=30).cumsum()))
    assert found.verdict.startswith("The data cannot tell renewal, minimal repair, Kijima I and")


def test_two_failures_at_one_age_count_and_leave_renewal_without_an_estimate():
    found = compare_repairs(Recurrences([50, 80, 95, 95, 105, 110, 118]))
    assert "run of 0" in found.failed["renewal"]
    assert found.mcf.value.tolist() == [1, 2, 4, 5, 6, 7]
    assert found.mcf.standard_error == pytest.approx(np.sqrt(found.mcf.value))
    assert list(found.failed) == ["renewal"]


def test_too_little_data_is_said():
    assert len(compare_repairs(Recurrences([50])).failed) == 4
    with pytest.raises(NoAnswerError, match="no failures"):
        compare_repairs(Recurrences([50], [0]))
    with pytest.raises(NoAnswerError, match="after a repair"):
        fit_repair(Recurrences([5, 6, 7, 8], machine=list("abcd")), "kijima1")


@pytest.mark.parametrize("options", [{"machine": [1]}, {"machine": [1, None]}, {"entry": [7, 7]}])
def test_impossible_stops_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        Recurrences([5, 9], **options)


def test_sums_of_runs_keep_equal_ages_equal():
    data = Recurrences.from_runs([Lifetimes([0.1, 0.2]), Lifetimes([0.3], [0])])
    assert mean_cumulative_function(data).at_risk.tolist() == [2, 2]


@given(st.integers(0, 1000))
def test_the_mean_cumulative_function_is_lawless_and_nadeaus(seed):
    random = np.random.default_rng(seed)
    entry, end, ages = random.integers(0, 4, 5), random.integers(4, 12, 5), np.arange(12)
    watched = (ages > entry[:, None]) & (ages <= end[:, None])
    counts = random.poisson(0.8, watched.shape) * watched
    machine, time = np.repeat(np.indices(counts.shape).reshape(2, -1), counts.ravel(), axis=1)
    machine, event = np.r_[machine, 0:5], np.arange(time.size + 5) < time.size
    order = random.permutation(event.size)
    columns = np.r_[time, end], event, machine, entry[machine]
    found = mean_cumulative_function(Recurrences(*(column[order] for column in columns)))
    at_risk = np.maximum(watched.sum(axis=0), 1)
    rise = counts.sum(axis=0) / at_risk
    variance = np.sum((watched * (counts - rise) / at_risk).cumsum(axis=1) ** 2, axis=0)
    assert found.value == pytest.approx(rise.cumsum()[rise > 0])
    assert found.standard_error**2 == pytest.approx(variance[rise > 0], abs=1e-10)


def test_the_mean_cumulative_table_has_limits_on_the_logarithmic_scale():
    # One machine with k failures has the value k and the Poisson variance k.
    table = mean_cumulative_function(Recurrences([3, 5, 11]), confidence=0.9).to_frame()
    k = np.arange(1, 4)
    factor = np.exp(stats.norm.ppf(0.95) / np.sqrt(k))
    expected = {"time": [3, 5, 11], "at risk": [1, 1, 1], "value": k, "standard error": np.sqrt(k)}
    expected |= {"lower": k / factor, "upper": k * factor}
    assert table.to_dict("list") == {name: pytest.approx(each) for name, each in expected.items()}


def test_mettas_zhao(public_table):
    found = compare_repairs(Recurrences(**public_table("mettas_zhao")))
    assert {
        each.model: [*each.parameters.values(), each.log_likelihood] for each in found.fits
    } == {
        "renewal": pytest.approx([1.140923, 921.6588, 0, -210.4366], 5e-6),
        "minimal": pytest.approx([1.113254, 1085.572, 1, -210.5779], 5e-6),
        "kijima1": pytest.approx([1.238298, 1030.035, 0.105812, -210.3065], 5e-6),
        "kijima2": pytest.approx([1.357981, 1165.977, 0.551651, -209.9571], 5e-6),
    }
    assert not found.ruled_out


def test_valve_seats(public_table):
    curve = mean_cumulative_function(Recurrences(**public_table("valve_seats"))).to_frame()
    row = curve[curve.time <= 600].iloc[-1, 2:].tolist()
    assert row == pytest.approx([1.014264, 0.173844, 0.724862, 1.419210], 5e-6)


def test_runs_that_are_equal_but_for_rounding_have_no_renewal_fit():
    assert "renewal" in compare_repairs(Recurrences([0.1, 0.2, 0.3, 0.4])).failed
