"""Problems too large to enumerate: known optima, an integer programme, and the limits."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from maintlab import NoAnswerError
from maintlab.scheduling import (
    Component,
    Problem,
    front,
    least_cost,
    most_reliable,
    pareto_front,
    trade_off,
)
from maintlab.scheduling._search import driver
from maintlab.scheduling._search import state as search
from maintlab.scheduling._search.bounds.grid import AgeGrid
from maintlab.scheduling._search.bounds.merging import MergedBound
from maintlab.scheduling._search.bounds.smoothing import tuned
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling._search.component_arrays import Plant

INFLATION = {"failure_inflation": 0.04, "replacement_inflation": 0.02, "interest": 0.03}


# From a separate branch and bound, which agreed with enumeration on small cases.
@pytest.mark.parametrize(
    ("name", "periods", "required", "cost", "stops"),
    [
        ("three", 8, 0.97, 1292.4401, (4,)),
        ("five", 24, 0.85, 5226.9210, (6, 12, 18)),
        ("ten_a", 36, 0.5, 10539.5619, (8, 16, 22, 28)),
        ("ten_b", 36, 0.6, 20965.0329, (4, 8, 12, 16, 20, 24, 28, 32)),
    ],
)
def test_known_optima_in_both_forms(instance, name, periods, required, cost, stops):
    problem = instance(name, periods)
    found = least_cost(problem, required)
    assert (found.status, found.shutdowns) == ("optimal", stops)
    assert found.cost == found.bound == pytest.approx(cost, abs=1e-4)
    assert most_reliable(problem, found.cost).reliability == pytest.approx(found.reliability)
    assert most_reliable(problem, found.cost - 0.001).reliability < required


@pytest.mark.parametrize(("months", "cost"), [(24, 7_309_339), (30, 9_395_367), (36, 11_777_830)])
def test_the_blower_bearing(blower, months, cost):
    assert least_cost(blower(months), 0.9).cost == pytest.approx(cost, abs=1)


def test_the_freeze_dryer(dryer):
    schedules = [least_cost(dryer, level).schedule["dryer"] for level in (0.65, 0.8, 0.9)]
    assert schedules == ["-------M-------", "-----R----R----", "-M-R-R-R-R-R-M-"]
    beyond = least_cost(dryer, 0.95)
    assert (beyond.status, beyond.reliability) == ("infeasible", pytest.approx(0.94601, abs=1e-5))
    assert repr(beyond).startswith("Infeasible")


def integer_programme(problem, most_failures):
    """The least cost by HiGHS, choosing among every schedule of each component."""
    open_periods = [j for j in range(1, problem.periods) if j not in problem.closed_periods]
    owners, costs, failures, stops = [], [], [], []
    for owner, part in enumerate(problem.components):
        alone = replace(problem, components=[part], fixed_cost=0)
        for actions in itertools.product("-MR", repeat=len(open_periods)):
            chosen = dict(zip(open_periods, actions, strict=True))
            text = "".join(chosen.get(j, "-") for j in range(1, problem.periods + 1))
            priced = alone.evaluate({part.name: text})
            owners.append(owner)
            costs.append(priced.cost)
            failures.append(priced.expected_failures / most_failures)
            stops.append([action != "-" for action in actions])
    owns, stops = np.equal.outer(range(len(problem.components)), owners), np.transpose(stops)
    count = len(open_periods)
    rows = [LinearConstraint(np.hstack([owns, np.zeros((len(owns), count))]), 1, 1)]
    rows += [LinearConstraint(np.append(failures, np.zeros(count)), ub=1)]
    rows += [LinearConstraint(np.hstack([stops * own, -np.eye(count)]), ub=0) for own in owns]
    fixed = [problem.fixed_cost / (1 + problem.interest) ** j for j in open_periods]
    options = {"mip_rel_gap": 0, "presolve": False}
    result = milp(
        costs + fixed, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options
    )
    return result.fun


@pytest.mark.parametrize(
    ("fixed_cost", "rates", "improvement", "required"),
    [(800, {}, 0.6, 0.72), (40, INFLATION, "cost_and_age", 0.7), (0, INFLATION, 0.5, 0.68)],
)
def test_ten_components_against_an_integer_programme(
    instance, fixed_cost, rates, improvement, required
):
    closed = [j for j in range(1, 21) if j not in (3, 6, 10, 13, 17)]
    problem = instance("ten_a", 20, fixed_cost=fixed_cost, closed_periods=closed, **rates)
    parts = [
        replace(part, improvement=improvement, starting_age=index % 4)
        for index, part in enumerate(problem.components)
    ]
    problem = replace(problem, components=parts)
    optimum = integer_programme(problem, -math.log(required))
    assert least_cost(problem, required).cost == pytest.approx(optimum, rel=1e-7)


def test_transfers_and_merging_raise_the_bound_but_not_past_the_optimum(instance):
    problem = instance("five", 24, fixed_cost=100)
    best = least_cost(problem, 0.8)
    plant = Plant(problem)
    state = driver.started(plant, search.Goal(True, -math.log(0.8)), search.Effort())
    state.offer(np.int8([["-MR".index(each) for each in row] for row in best.schedule.values()]))
    grid = AgeGrid(state)
    multiplier, alone = driver.best_multiplier(grid), state.bound
    transfers = TransferBound.untuned(grid, multiplier, state.best.actions)
    # Merging makes the components agree even where no transfers have been chosen yet.
    assert transfers.value() + 1 < MergedBound(transfers)._pass(30) < best.cost
    tuned(transfers)
    assert alone + 1 < state.bound < best.cost


@pytest.mark.parametrize("improvement", [0.6, "cost", "age", "cost_and_age"])
@pytest.mark.parametrize("rates", [{}, INFLATION])
def test_one_component_agrees_with_its_unpruned_front(improvement, rates):
    problem = Problem([Component("a", 0.00025, 2.2, improvement, 250, 35, 200)], 22, **rates)
    points = pareto_front(problem).points
    for point in points[1 :: len(points) // 4]:
        assert least_cost(problem, point.reliability).cost == pytest.approx(point.cost, rel=1e-9)
        found = most_reliable(problem, point.cost)
        assert found.expected_failures == pytest.approx(point.expected_failures, rel=1e-9)


def test_ties_go_to_the_more_reliable_and_then_to_the_later_action():
    problem = Problem([Component("a", 0.01, 2, 1, 0, 50, 100)], 7)
    assert least_cost(problem, 0.65).schedule == {"a": "---R---"}


def test_without_wear_out_nothing_is_done():
    parts = [Component(name, 0.01, shape, 0, 1e6, 0, 0) for name, shape in (("a", 1), ("b", 0.7))]
    found = most_reliable(Problem(parts, 40), 1e9)
    assert (found.status, found.shutdowns) == ("optimal", ())


def test_a_work_limit_is_repeatable_and_its_gap_holds(instance):
    problem = instance("ten_a", 36)
    first, second = (least_cost(problem, 0.5, work_limit=350_000) for _ in range(2))
    assert first == second
    assert (first.status, first.stopped_by) == ("feasible", "work limit")
    assert first.bound == pytest.approx(first.cost * (1 - first.gap))
    assert first.bound < 10539.5619 < first.cost + 1e-4


def test_the_time_limit_gives_a_feasible_schedule(instance):
    found = least_cost(instance("fifty", 60), 0.001, time_limit=0.05)
    assert (found.status, found.stopped_by) == ("feasible", "time limit")
    assert found.reliability >= 0.001


def test_fifty_components_within_one_percent(instance):
    found = least_cost(instance("fifty", 60), 0.001, max_gap=0.01, work_limit=20_000_000)
    assert found.stopped_by == "gap limit"
    assert 0 < found.gap <= 0.01


def interrupt_at(call, seen):
    def progress(best):
        seen.append(best)
        if len(seen) == call:
            raise KeyboardInterrupt

    return progress


def test_ctrl_c_gives_the_best_so_far(instance, monkeypatch):
    monkeypatch.setattr(search, "_SECONDS_BETWEEN_REPORTS", 0)
    seen = []
    found = least_cost(instance("ten_a", 36), 0.5, progress=interrupt_at(900, seen))
    assert (found.status, found.stopped_by) == ("feasible", "interrupt")
    assert (found.cost, found.gap) == pytest.approx((seen[-1].cost, seen[-1].gap))
    assert seen[-1].gap < seen[0].gap


def test_ctrl_c_ends_a_trade_off_with_the_points_so_far(instance, monkeypatch):
    monkeypatch.setattr(search, "_SECONDS_BETWEEN_REPORTS", 0)
    seen = []
    curve = trade_off(instance("ten_a", 36), progress=interrupt_at(3000, seen))
    assert 2 <= len(curve.points) < 12
    assert len(seen) == 3000


def test_an_undecided_budget_is_not_called_infeasible():
    problem = Problem([Component("a", 0.01, 3, 0.5, 1000, 30, 100)], 20)
    with pytest.raises(NoAnswerError, match="least budget is between"):
        most_reliable(problem, 2000, work_limit=1)


def test_a_front_too_large_to_list_is_refused(blower, monkeypatch):
    monkeypatch.setattr(front, "_MAX_FRONT_PARTIALS", 100)
    with pytest.raises(NoAnswerError, match="trade_off"):
        pareto_front(blower(36))
