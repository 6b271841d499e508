import numpy as np
import pytest

from maintlab import InputError, NoAnswerError
from maintlab.life import (
    Normal,
    analyse,
    fit_power_law,
    trend_test,
)

# NIST/SEMATECH e-Handbook, section 8.4.5.2, observed to 1500.
NIST = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478]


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
