import itertools
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from maintlab import InputError
from maintlab.policies import StandbyReplacement


@st.composite
def models(draw, most_days=6):
    days = draw(st.integers(1, most_days))
    survival = draw(arrays(float, (2, days), elements=st.floats(0, 1), fill=st.nothing()))
    return StandbyReplacement(survival, draw(st.floats(0, 5)), draw(st.floats(0, 20)), days)


def recursion(model):
    """The optimality equation, written out state by state."""

    @cache
    def run(day, machine, age):
        lasts, standby = model.survival[machine, age], model.survival[1 - machine, 0]
        after_failure = standby * best(day + 1, 1 - machine, 1)
        after_failure += (1 - standby) * best(day + 1, machine, 1) + model.failure_cost
        return lasts * best(day + 1, machine, age + 1) + (1 - lasts) * after_failure

    def best(day, machine, age):
        if day == model.days:
            return 0.0
        return min(run(day, machine, age), model.preventive_cost + run(day, 1 - machine, 0))

    return best


@given(models())
def test_values_follow_the_optimality_equation(model):
    best = recursion(model)
    for row in model.optimise().to_frame().itertuples():
        expected = best(row.day - 1, "AB".index(row.machine), row.age)
        assert row.expected_cost == pytest.approx(expected, abs=1e-9)


@pytest.mark.slow
@given(models(most_days=2))
def test_optimum_is_the_least_over_all_policies(model):
    shape = (model.days, 2, model.days)
    policies = itertools.product([False, True], repeat=int(np.prod(shape)))
    least = min(model.evaluate(np.reshape(policy, shape)).cost("B") for policy in policies)
    assert model.optimise().cost("B") == pytest.approx(least, abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("machine", "AB")
def test_simulation_agrees_with_any_policy(seed, machine):
    random = np.random.default_rng(seed)
    model = StandbyReplacement(random.uniform(0.4, 1, (2, 7)), 1, 6, 7)
    for policy in (model.optimise(), model.evaluate(random.random((7, 2, 7)) < 0.3)):
        estimate = model.simulate(policy.replace, machine, runs=40_000, seed=seed)
        assert abs(estimate.value - policy.cost(machine)) < 4 * estimate.standard_error


def test_a_part_that_does_not_age_is_kept_even_if_replacing_is_free():
    policy = StandbyReplacement(np.full((2, 30), 0.9), 0, 7, 30).optimise()
    assert not policy.replace.any()
    assert policy.cost() == pytest.approx(30 * 0.1 * 7)


def test_path_follows_the_switch_to_the_other_machine():
    model = StandbyReplacement([[1, 1, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0]], 1, 100, 6)
    assert model.optimise().path("A") == (False, False, True, True, False, True)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("survival", [[1, 1.2], [1, 1]]),
        ("survival", [[1], [1]]),
        ("preventive_cost", -1),
        ("failure_cost", np.nan),
        ("days", 0),
        ("days", 10**6),
    ],
)
def test_bad_input_is_named(name, value):
    good = {"survival": np.ones((2, 2)), "preventive_cost": 1, "failure_cost": 2, "days": 2}
    with pytest.raises(InputError, match=name):
        StandbyReplacement(**good | {name: value})


@pytest.mark.parametrize("policy", [[True] * 3, [0.5, 1], "LG"])
def test_bad_policy_is_refused(policy):
    with pytest.raises(InputError, match="replace"):
        StandbyReplacement(np.ones((2, 2)), 1, 2, 2).evaluate(policy)
