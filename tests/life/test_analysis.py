import numpy as np
import pytest
from scipy import stats

from maintlab.life import (
    Lifetimes,
    Normal,
    analyse,
)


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
