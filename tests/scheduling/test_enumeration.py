"""The searches against every schedule there is, over all the options of the model."""

import itertools
import math
from contextlib import ExitStack
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintlab import NoAnswerError
from maintlab.scheduling import (
    Component,
    Problem,
    least_cost,
    most_reliable,
    pareto_front,
    trade_off,
)
from maintlab.scheduling._search import driver
from maintlab.scheduling._search.bounds.grid import AgeGrid
from maintlab.scheduling._search.bounds.merging import MergedBound
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling._search.component_arrays import Plant
from maintlab.scheduling._search.race import joint_by_count, race
from maintlab.scheduling._search.state import Effort, Goal
from maintlab.scheduling.limits import with_limits

SIZES = (1, 1), (1, 8), (2, 2), (2, 6), (2, 7), (3, 4), (3, 5), (4, 4)
# Limits so tight that small problems take the paths of large ones.
CRAMPED = {
    "roomy": {},
    "small batches": {
        "tree._BATCH": 4,
        "partial_schedules._FEW": 0,
        "separable.NARROW": 1,
        "combination._PAIRS_AT_ONCE": 3,
        "bounds.grid._AFFORDABLE_ROWS": 0,
        "crew._WORK_WITHOUT_CREW": 0,
        "crew._WORK_BEFORE_TUNING_AGAIN": 0,
        "bounds.smoothing._STEPS": 2,
        "joint._FIRST_PASS": 0,
        "joint._MAX_HISTORY_BYTES": 0,
        "joint._NARROWEST": 1,
        "shutdowns.ShutdownSearch._dive": lambda *_: None,
        "shutdowns.ShutdownSearch._try_even_spacing": lambda *_: None,
    },
}
CRAMPED["exact trees"] = CRAMPED["small batches"] | {"shutdowns.ShutdownSearch._many_leaves": True}
TRANSFERS = {"shutdowns._WORK_BEFORE_TRANSFERS": 0}
CRAMPED["transfers"] = CRAMPED["small batches"] | TRANSFERS
CRAMPED["exact transfers"] = CRAMPED["exact trees"] | TRANSFERS | {"shutdowns._SMALL_ROUND": 50}
# Left alone in the race, each search over all ages must give the proof itself.
CRAMPED["joint"] = CRAMPED["transfers"] | {
    "shutdowns.race": lambda search, rivals, _: race(search, rivals[1:2]),
    "crew.race": lambda search, rivals: race(search, rivals[:1]),
    "shutdowns._FEW_COUNTS": -1,
}
CRAMPED["joint by count"] = CRAMPED["joint"] | {
    "shutdowns.joint": lambda transfers: joint_by_count(transfers, np.zeros(9)),
    "crew.race": lambda search, rivals: race(search, rivals[1:]),
    "race._MAX_COUNTS": 99,
}
TOO_LITTLE_MEMORY = {
    "separable.NARROW": 1,
    "separable._MAX_PARTIALS": 1,
    "combination.MAX_SUMS": 1,
    "joint._MAX_AGES": 8,
    "bounds.smoothing._STEPS": 2,
    "tree._MAX_PARTIALS_OF_A_NODE": 4,
    "tree_set.MAX_TABLE_CELLS": 9000,
}


def patched(changes):
    stack = ExitStack()
    for name, value in changes.items():
        stack.enter_context(mock.patch(f"maintlab.scheduling._search.{name}", value))
    return stack


def draw_problem(rng, size, periods, limited):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def component(name):
        u = rng.uniform
        return Component(
            name,
            coefficient=u(0.001, 0.02),
            shape=pick(u(0.3, 1), 1, 2, u(1, 2), u(1.5, 3), u(1.5, 3), u(2, 5)),
            improvement=pick(0, 1, u(), u(), u(), "cost", "age", "cost_and_age"),
            failure_cost=pick(0, u(0, 300), u(0, 300), u(0, 3000)),
            maintenance_cost=pick(0, 40, u(10, 100), u(10, 100), u(10, 100), u(100, 400)),
            replacement_cost=pick(0, 200, *u(100, 250, 5)),
            starting_age=pick(0, 0, u(0, 3), u(0, 30)),
        )

    rates = pick(np.zeros(5), np.zeros(5), rng.uniform(-0.2, 0.3, 5), rng.uniform(0, 0.05, 5))
    closed = [period for period in range(1, periods + 1) if rng.random() < 0.12]
    fixed_cost = pick(0, rng.uniform(0, 30), rng.uniform(0, 200), 800)
    length = pick(1, 1, 0.25, rng.uniform(0.1, 3))
    parts = [component(f"C{i}") for i in range(size)]
    problem = Problem(parts, periods, fixed_cost, length, *rates, closed)
    if rng.random() >= limited:
        return problem

    def with_limits(part):
        hours = (pick(None, 0, rng.uniform(0, 6), *rng.integers(1, 7, 5).tolist()) for _ in "MR")
        span = pick(2, 3, rng.uniform(0.9, periods), rng.uniform(2, periods + 2)) * length
        start = pick(0, 1, part.starting_age, rng.uniform(0, 2)) * length
        max_age = pick(None, None, span, span + start, span + start)
        return Component(*list(vars(part).values())[:7], start, max_age, *hours)

    act_now, jobs = pick(False, True), {}
    for _ in range(pick(0, 0, 1, 2, 3)):
        if (period := int(rng.integers(1 - act_now, periods + 1))) not in closed:
            jobs[pick(*parts).name, period] = pick(*"MMRR-")
    return replace(
        problem,
        components=[with_limits(part) for part in parts],
        act_now=act_now,
        crew_hours=pick(None, None, 0, rng.uniform(3, 9), *rng.integers(4, 9, 4).tolist()),
        required=[(*place, action) for place, action in jobs.items()],
    )


@st.composite
def cases(draw, sizes=SIZES, limited=0.6):
    """A problem, the cost and expected failures of all its schedules, and a random generator."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    size, periods = sizes[rng.integers(len(sizes))]
    problem = draw_problem(rng, size, periods, limited)
    if problem.act_now and size * periods > 12:
        jobs = [job for job in problem.required if job.period < periods]
        closed = [period for period in problem.closed_periods if period < periods]
        problem = replace(problem, periods=periods - 1, required=jobs, closed_periods=closed)
    return problem, *enumerated(problem), rng


def enumerated(problem):
    """Written from the model's equations, and sharing no code with the package."""
    periods = np.arange(problem.periods + 1)
    barred = [*problem.closed_periods, periods[-1], -1 if problem.act_now else 0]
    crew = math.inf if problem.crew_hours is None else problem.crew_hours

    def worth(inflation):
        return (1 + inflation) ** periods / (1 + problem.interest) ** periods

    costs, failures, stops = np.zeros(1), np.zeros(1), np.zeros(1, dtype=int)
    hours = np.zeros((1, len(periods)))
    for part in problem.components:
        choices = [[0] if j in barred else [0, 1, 2] for j in periods]
        for name, j, action in problem.required:
            if name == part.name:
                choices[j] = ["-MR".index(action)]
        actions = np.array(list(itertools.product(*choices)))
        age, expected = np.full(len(actions), part.starting_age), np.zeros(actions.shape)
        young = np.ones(len(actions), dtype=bool)
        m, r = part.maintenance_cost, part.replacement_cost
        by_cost = max(0, (r - m) / r) if r else 0
        for j, action in enumerate(actions.T):
            end = age + problem.period_length * (j > 0)
            young &= (end <= (part.max_age or math.inf) * (1 + 1e-9)) | (j == 0)
            expected[:, j] = part.coefficient * (end**part.shape - age**part.shape)
            by_age = end / (end + 1)
            factors = {"cost": by_cost, "age": by_age, "cost_and_age": by_cost * by_age}
            age = np.choose(action, [end, end * factors.get(part.improvement, part.improvement), 0])
        actions, expected = actions[young], expected[young]
        own = part.failure_cost * expected @ worth(problem.failure_inflation)
        own += m * (actions == 1) @ worth(problem.maintenance_inflation)
        own += r * (actions == 2) @ worth(problem.replacement_inflation)
        costs = np.add.outer(costs, own).ravel()
        failures = np.add.outer(failures, expected.sum(axis=1)).ravel()
        stops = np.bitwise_or.outer(stops, (actions > 0) @ 2**periods).ravel()
        if crew < math.inf:
            used = np.choose(actions, [0, part.maintenance_hours or 0, part.replacement_hours or 0])
            hours = (hours[:, np.newaxis] + used).reshape(-1, len(periods))
            fits = (hours <= crew).all(axis=1)
            costs, failures, stops, hours = costs[fits], failures[fits], stops[fits], hours[fits]
    patterns = np.arange(2 ** len(periods))[:, np.newaxis] >> periods & 1
    return costs + problem.fixed_cost * (patterns @ worth(problem.fixed_inflation))[stops], failures


def a_level(values, rng):
    """A limit that is out of reach, met exactly by some schedule, or anywhere in between."""
    values = values if len(values) else np.ones(1)
    low, high = values.min(), values.max()
    between = low + (high - low) * rng.random(5) ** 3
    return rng.choice([low * 0.99, low, rng.choice(values), high * 2, *between])


def check_least_cost(problem, costs, failures, rng, **limits):
    level = min(a_level(failures, rng), 600)
    required = math.exp(-level)
    targets, most = [
        ({}, math.inf),
        ({"max_failures": level}, level),
        *[({"min_reliability": required}, -math.log(required) + 2e-16)] * 2,
    ][rng.integers(4)]
    meets = failures <= most * (1 + 1e-12)
    found = least_cost(problem, **targets, **limits)
    if meets.any():
        assert found.expected_failures <= most * (1 + 1e-9)
        assert found.bound <= costs[meets].min() * (1 + 1e-8)
        assert found.bound == pytest.approx(found.cost * (1 - found.gap))
        assert found.status == ("feasible" if found.gap else "optimal")
    else:
        assert found.status == "infeasible"
        if len(costs) and not found.gap:
            assert found.expected_failures == pytest.approx(failures.min(), rel=1e-8)
    return check_the_schedule(found, costs)


def check_most_reliable(problem, costs, failures, rng, **limits):
    budget = a_level(costs, rng)
    most = a_level(failures, rng) if rng.random() < 0.25 else None
    reliable = failures <= (math.inf if most is None else most * (1 + 1e-12))
    meets = reliable & (costs <= budget * (1 + 1e-12))
    found = most_reliable(problem, budget, max_failures=most, **limits)
    if meets.any():
        assert found.cost <= budget * (1 + 1e-11)
        assert most is None or found.expected_failures <= most * (1 + 1e-9)
        assert found.status == ("feasible" if found.gap else "optimal")
        assert found.failures_bound <= failures[meets].min() * (1 + 1e-8)
        assert found.bound == math.exp(-found.failures_bound)
        assert bool(found.gap) == (found.failures_bound < found.expected_failures)
    else:
        assert found.status == "infeasible"
        if reliable.any():
            assert found.bound <= costs[reliable].min() * (1 + 1e-8)
    return check_the_schedule(found, costs)


def check_the_schedule(found, costs):
    assert bool(found.conflict) == (found.status == "infeasible")
    if len(costs):
        assert found.cost == found.problem.evaluate(found.schedule, found.now).cost
        assert np.isclose(costs, found.cost, rtol=1e-9).any()
    else:
        assert found.broken_limits
    return found


@settings(max_examples=60)
@given(cases(sizes=((1, 5), (2, 4), (3, 3)), limited=1))
def test_the_named_limits_conflict_and_each_is_needed(case):
    problem, costs, failures, rng = case
    budget, most = a_level(costs, rng), a_level(failures, rng)
    conflict = most_reliable(problem, budget, max_failures=most).conflict

    def can_keep(names):
        costs, failures = enumerated(with_limits(problem, names))
        kinds = [name.split()[0] for name in names]
        affordable = (costs <= budget * (1 + 1e-12)) | ("budget" not in kinds)
        return (
            affordable & ((failures <= most * (1 + 1e-12)) | ("max_failures" not in kinds))
        ).any()

    assert can_keep(conflict) == (not conflict)
    assert all(can_keep(set(conflict) - {name}) for name in conflict)


@pytest.mark.parametrize("room", CRAMPED)
@pytest.mark.parametrize("check", [check_least_cost, check_most_reliable])
@settings(max_examples=35)
@given(cases())
def test_the_optimum_is_proven(check, room, case):
    with patched(CRAMPED[room]):
        assert check(*case).gap == 0


@pytest.mark.parametrize("check", [check_least_cost, check_most_reliable])
@given(cases(), st.integers(1, 100_000), st.sampled_from([0, 0.02, 0.3]))
def test_the_gap_holds_wherever_the_search_stops(check, case, work_limit, max_gap):
    try:
        found = check(*case, work_limit=work_limit, max_gap=max_gap)
    except NoAnswerError as error:
        assert "work limit before finding a schedule" in str(error)
    else:
        assert found.gap <= max_gap or found.stopped_by == "work limit"


@settings(max_examples=25)
@given(cases())
def test_the_gap_holds_when_memory_runs_short(case):
    try:
        with patched(TOO_LITTLE_MEMORY):
            found = check_least_cost(*case)
    except NoAnswerError as error:
        assert "memory limit" in str(error)
    else:
        assert found.stopped_by == ("memory limit" if found.gap else None)


@given(cases(sizes=((2, 7), (3, 5), (4, 4)), limited=0), st.booleans(), st.booleans())
def test_merging_never_lifts_the_bound_above_the_optimum(case, minimise_cost, act_now):
    problem, costs, failures, rng = case
    if act_now:
        problem = replace(problem, periods=problem.periods - 1, closed_periods=(), act_now=True)
        costs, failures = enumerated(problem)
    objectives, loads = (costs, failures) if minimise_cost else (failures, costs)
    plant, goal = Plant(problem), Goal(minimise_cost, 1.5 * loads.max() + 1)
    search = driver.started(plant, goal, Effort())
    if not plant.size or not search.best.objective:
        return
    multiplier = rng.exponential() * search.best.objective / (loads.max() + 1)
    optimum = (objectives + multiplier * (loads - search.goal.limit)).min()
    scale = search.best.objective + multiplier * search.goal.limit
    merged = MergedBound(TransferBound.untuned(AgeGrid(search), multiplier, plant.idle))
    for width in (1, 3, 200):
        assert merged._pass(width) <= optimum + 1e-12 * scale
    # With nothing merged, only the grid of ages keeps it below.
    if not plant.concave.all():
        # Ages are then rounded down, which on the usual grid can itself lose more than 2%.
        ages = np.linspace(0, AgeGrid(search).ages[-1], 4000)
        merged = MergedBound(TransferBound.untuned(AgeGrid(search, ages), multiplier, plant.idle))
    assert merged._pass(200) >= optimum - 0.02 * scale


@settings(max_examples=30)
@given(cases(sizes=((1, 3), (1, 9), (1, 10), (2, 3))))
def test_the_pareto_front_is_complete_and_undominated(case):
    problem, costs, failures, _ = case
    if not len(costs):
        with pytest.raises(NoAnswerError, match="no schedule keeps"):
            pareto_front(problem)
        return
    with patched({"partial_schedules._FEW": 0}):
        front = pareto_front(problem)
    found = np.array([point.expected_failures for point in front.points])
    assert (np.diff(front.costs) > 0).all()
    assert (np.diff(found) < 0).all()
    affordable = np.searchsorted(front.costs, costs * (1 + 1e-8), side="right") - 1
    assert (affordable >= 0).all()
    assert (found[affordable] <= failures * (1 + 1e-8)).all()


@settings(max_examples=15)
@given(cases())
def test_the_trade_off_runs_along_the_front_from_end_to_end(case):
    problem, costs, failures, _ = case
    if not len(costs):
        with pytest.raises(NoAnswerError, match="no schedule keeps"):
            trade_off(problem, 4)
        return
    curve = trade_off(problem, 4)
    assert curve.costs[0] == pytest.approx(costs.min())
    assert curve.points[-1].expected_failures == pytest.approx(failures.min())
    for point in curve.points:
        meets = failures <= point.expected_failures * (1 + 1e-12)
        assert point.cost == pytest.approx(costs[meets].min())
