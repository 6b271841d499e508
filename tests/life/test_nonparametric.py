import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from maintlab.life import (
    Lifetimes,
    Weibull,
    kaplan_meier,
    turnbull,
)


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


def test_turnbull_is_kaplan_meier_for_exact_times(mixed):
    ours, theirs = turnbull(mixed), kaplan_meier(mixed)
    assert ours.lower.tolist() == ours.upper.tolist() == theirs.time.tolist()
    assert ours.survival == pytest.approx(theirs.survival)


def test_turnbull_of_single_inspections_is_the_isotonic_share_found_failed():
    ages = np.sort(Weibull(2, 1500).sample(20_000, seed=2))
    failed = Weibull(2, 1000).sample(ages.size, seed=1) < ages
    curve = turnbull(Lifetimes.from_intervals(ages * ~failed, np.where(failed, ages, np.inf)))
    survival = np.r_[1, curve.survival][curve.upper.searchsorted(ages, "right")]
    assert 1 - survival == pytest.approx(optimize.isotonic_regression(failed).x, abs=1e-6)


@given(st.integers(0, 1000), st.booleans())
def test_turnbull_is_as_likely_as_the_self_consistent_estimate(seed, late):
    random = np.random.default_rng(seed)
    lower = random.integers(0, 8, 25)
    upper = np.where(random.random(25) < 0.2, np.inf, lower + random.integers(1, 5, 25))
    entry = random.integers(0, lower + 1) * late
    ages = np.arange(13) + 0.5
    inside, seen = (ages > lower[:, None]) & (ages < upper[:, None]), ages > entry[:, None]
    mass = np.full(13, 1 / 13)
    for _ in range(300):
        mass *= (1 / (inside @ mass)) @ inside + (1 / (seen @ mass)) @ ~seen
        mass /= mass.sum()
    curve = turnbull(Lifetimes.from_intervals(lower, upper, entry))
    survival = np.r_[1, curve.survival][curve.upper.searchsorted(np.arange(13), "right")]
    ours = -np.diff(survival, append=0)
    if (seen @ ours).all():
        heights = [np.log((inside @ each) / (seen @ each)).sum() for each in (ours, mass)]
        assert heights[0] >= heights[1] - 1e-6
    else:
        assert late
