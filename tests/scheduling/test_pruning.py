import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab.scheduling import (
    Component,
    Problem,
    least_cost,
    most_reliable,
    pareto_front,
)
from maintlab.scheduling._search import separable
from maintlab.scheduling._search.bounds.grid import AgeGrid, interpolated
from maintlab.scheduling._search.component_arrays import Plant
from maintlab.scheduling._search.dominance import front_of_three
from maintlab.scheduling._search.state import Effort, Goal, Search


@given(st.integers(0, 999), st.integers(0, 150), st.integers(2, 60))
def test_the_filter_agrees_with_comparing_every_pair(seed, size, levels):
    rng = np.random.default_rng(seed)
    group, points = rng.integers(3, size=size), rng.integers(levels, size=(size, 3)).astype(float)
    kept = front_of_three(group, *points.T)
    covers = (points[:, np.newaxis] <= points).all(axis=2) & np.equal.outer(group, group)
    assert covers[kept].any(axis=0).all()
    # What is left over can only tie with another in the first two coordinates.
    winner, loser = kept[np.array(np.nonzero(covers[np.ix_(kept, kept)]))]
    assert (points[winner, :2] == points[loser, :2]).all()


@given(
    st.floats(1.01, 6),
    st.sampled_from([0.3, 0.9, "age", "cost_and_age"]),
    st.sampled_from([0.05, 0.5, 1, 1.5, 30]),
    st.integers(0, 999),
)
def test_interpolation_never_overestimates_the_future_of_a_schedule(shape, factor, length, seed):
    rng = np.random.default_rng(seed)
    plant = Plant(Problem([Component("a", 1, shape, factor, 0, 1, 20)], 30, period_length=length))
    actions = rng.choice(2, size=(1, 1, 30), p=[0.3, 0.7]).astype(np.int8)
    grid = AgeGrid(Search(plant, Goal(True, 1), Effort()))

    def failures(ages):
        part, ages, total = np.zeros(len(ages), dtype=int), ages.copy(), 0
        for action in actions.ravel():
            total += plant.run(0, part, ages)[0]
            ages = plant.outcomes(part, ages + length)[:, action]
        return total

    ages = 30 * length * rng.random(500) ** 3
    read = interpolated(failures(grid.ages), *grid.locate(np.zeros(500, dtype=int), ages))
    assert (read <= failures(ages) * (1 + 1e-12)).all()


@pytest.mark.slow
@pytest.mark.parametrize("factor", [0.6, "age", "cost_and_age"])
def test_widening_passes_find_the_points_of_the_unpruned_front(factor, monkeypatch):
    widths, run = [], separable.SeparableSearch.run

    def watched(self, width, **options):
        widths.append(width)
        return run(self, width, **options)

    monkeypatch.setattr(separable, "NARROW", 1)
    monkeypatch.setattr(separable.SeparableSearch, "run", watched)
    problem = Problem([Component("a", 0.002, 2.2, factor, 250, 35, 200)], 16, interest=0.03)
    points = pareto_front(problem).points
    for point in points[:: len(points) // 12]:
        assert least_cost(problem, point.reliability).cost == pytest.approx(point.cost, rel=1e-9)
        bought = most_reliable(problem, point.cost)
        assert (bought.status, bought.reliability) == ("optimal", pytest.approx(point.reliability))
    assert max(widths) > 1
