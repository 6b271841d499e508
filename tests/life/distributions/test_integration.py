import numpy as np
import pytest
from scipy import stats

from maintlab.life import CompetingRisks, Normal
from maintlab.life.distributions.from_scipy import as_distribution
from maintlab.life.distributions.integration import integrate


@pytest.mark.parametrize("panels", [3, 5000])
def test_stacked_integrands_have_their_closed_forms(panels):
    edges = np.append(0, np.geomspace(0.5, 8, panels))
    found = integrate(lambda t: np.array([np.exp(-t), t**2]), edges[:-1], edges[1:])
    assert found == pytest.approx(np.diff([-np.exp(-edges), edges**3 / 3]), rel=1e-9)


def test_a_life_that_may_end_before_age_0_is_integrated_from_0():
    ages, normal = np.array([1e-9, 0.5, 7]), Normal(3, 2)
    served = normal.restricted_mean(ages)
    assert CompetingRisks([normal]).restricted_mean(ages) == pytest.approx(served, 1e-12, 0)
    logistic = stats.logistic(8, 1)
    young = as_distribution("life", logistic).restricted_mean(1e-310)
    assert young / 1e-310 == pytest.approx(logistic.sf(0))
