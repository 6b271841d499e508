import numpy as np
import pytest

from maintlab.papers.wear import ACTIONS, monthly_failures
from maintlab.scheduling import Component, Problem


@pytest.mark.parametrize("improvement", [0.3, "cost", "age", "cost_and_age"])
def test_monthly_failures_agree_with_the_general_scheduler(improvement):
    part = Component("pump", 0.01, 2.4, improvement, 100, 20, 50, starting_age=1.5)
    actions = np.random.default_rng(0).integers(3, size=(5, 9))
    for row, failures in zip(actions, monthly_failures(part, actions), strict=True):
        priced = Problem([part], 9).evaluate({"pump": "".join(ACTIONS[place] for place in row)})
        assert failures == pytest.approx(priced.by_period()["expected_failures"])
