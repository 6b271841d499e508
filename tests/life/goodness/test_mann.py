import numpy as np
import pytest
from scipy import stats

from maintlab import NoAnswerError
from maintlab.life import (
    Lifetimes,
    Lognormal,
    Weibull,
    mann_critical_value,
    mann_test,
)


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
