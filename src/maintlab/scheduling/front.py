"""The trade-off between cost and reliability: the whole Pareto front, or points along it."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maintlab.core.checks import FloatArray, whole
from maintlab.core.display import Result
from maintlab.core.errors import NoAnswerError
from maintlab.scheduling._search.component_arrays import Indices, Plant, checked_plant
from maintlab.scheduling._search.dominance import front_of_two
from maintlab.scheduling._search.driver import Outcome, optimise
from maintlab.scheduling._search.partial_schedules import Dominance, Partials, component_fronts
from maintlab.scheduling._search.state import (
    FEASIBILITY_TOLERANCE,
    OPTIMALITY_TOLERANCE,
    Effort,
    Goal,
    Reporter,
)
from maintlab.scheduling.problem import Evaluation, Problem
from maintlab.scheduling.solve import (
    Solution,
    checked_effort,
    explained,
    failure_limits,
    solution,
)

MAX_POINTS = 1_000
_MAX_FRONT_WORK = 200_000_000
_MAX_FRONT_PARTIALS = 2_000_000
_TOO_LARGE = "the whole Pareto front is too large to list; trade_off() gives points along it"


class NoSchedule(NoAnswerError):
    """No schedule keeps the limits, so there is no curve. ``solution`` is the infeasible one."""

    solution: Solution


@dataclass(frozen=True, repr=False)
class Front(Result):
    """Schedules by rising cost and reliability.

    Parameters
    ----------
    points : tuple of Evaluation
        The schedules. ``costs`` and ``reliabilities`` give their values as arrays.
    gaps : tuple of float
        For each, the share of its cost that an equally reliable schedule might still save.

    Examples
    --------
    >>> from maintlab.scheduling import Component, Problem, pareto_front
    >>> front = pareto_front(Problem([Component("pump", 0.01, 2, 0.5, 100, 30, 100)], 2))
    >>> front.costs.round(2).tolist(), front.gaps
    ([4.0, 33.0, 102.0], (0.0, 0.0, 0.0))
    """

    points: tuple[Evaluation, ...]
    gaps: tuple[float, ...]

    @property
    def costs(self) -> FloatArray:
        return np.array([point.cost for point in self.points])

    @property
    def reliabilities(self) -> FloatArray:
        return np.array([point.reliability for point in self.points])

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "reliability": self.reliabilities,
                "cost": self.costs,
                "shutdowns": [len(point.shutdowns) for point in self.points],
                "status": ["feasible" if gap else "optimal" for gap in self.gaps],
                "gap": self.gaps,
            }
        )


def pareto_front(problem: Problem) -> Front:
    """Every schedule that no other beats in both cost and reliability; one of any that tie.

    For one component this is one pass. For several it is one search a point, and fronts have very
    many points, so prefer ``trade_off``.

    Parameters
    ----------
    problem : Problem
        The plant and its limits, which every point keeps.

    Returns
    -------
    Front

    Raises
    ------
    NoAnswerError
        If the front is too large to list, or no schedule keeps the limits.

    Examples
    --------
    >>> from maintlab.scheduling import Component, Problem, pareto_front
    >>> front = pareto_front(Problem([Component("pump", 0.01, 2, 0.5, 100, 30, 100)], 3))
    >>> [point.schedule["pump"] for point in front.points]
    ['---', '-M-', 'MM-', '-R-', 'MR-', 'RR-']
    """
    plant = checked_plant(problem)
    is_simple = plant.size == 1 and plant.obeys(plant.replacing(plant.useful))
    return _front_of_one(plant) if is_simple else _walked_front(plant)


def trade_off(
    problem: Problem,
    points: int = 12,
    *,
    max_failures: float | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    max_gap: float = 0.0,
    progress: Reporter | None = None,
) -> Front:
    """The least cost at evenly spaced reliabilities, from the cheapest schedule to the safest.

    Ctrl-C returns the points found so far.

    Parameters
    ----------
    problem : Problem
        The plant and its limits, which every point keeps.
    points : int, default 12
        The number of reliabilities. Some may share a schedule, which is then given once.
    max_failures : float, optional
        The curve begins at the cheapest schedule with no more expected failures than this.
    time_limit, work_limit, max_gap, progress
        As for ``least_cost``. Time and work are shared among the points.

    Returns
    -------
    Front

    Raises
    ------
    NoAnswerError
        If no schedule keeps the limits, or the search is stopped before it finds one.

    Examples
    --------
    >>> from maintlab.scheduling import Component, Problem, trade_off
    >>> pump = Component.from_weibull("pump", 2.5, 20, 0.6, 1000, 60, 300)
    >>> trade_off(Problem([pump], 12, fixed_cost=150), points=3).reliabilities.round(2).tolist()
    [0.76, 0.91, 0.99]
    """
    plant, points = checked_plant(problem), whole("points", points, low=2, high=MAX_POINTS)
    targets = failure_limits(max_failures)
    effort = checked_effort(time_limit, work_limit, max_gap, progress)
    done: list[Outcome] = []

    def solve(goal: Goal, searches_left: int) -> Outcome:
        now, used = time.monotonic(), sum(each.search.effort.work for each in done)
        share = replace(
            effort,
            deadline=now + (effort.deadline - now) / searches_left,
            work_limit=(effort.work_limit - used) / searches_left,
        )
        known = [each.search.best.actions for each in done if plant.restricted or plant.crew_binds]
        done.append(optimise(plant, goal, share, known=known))
        return done[-1]

    first = Goal(True, min(targets.values(), default=math.inf))
    try:
        outcome = solve(first, points)
    except NoAnswerError as error:
        if "interrupt" in str(error):
            raise
        # Without one schedule there is no curve, so this search may use all that is left.
        outcome = solve(first, 1)
    found = [_existing(outcome, targets)]
    with suppress(KeyboardInterrupt):
        if outcome.stopped_by != "interrupt":
            fewest = solve(Goal(False, math.inf), points).search.best.objective
            # As shares of the best reliability, which may itself be too small for floating point.
            levels = np.linspace(math.exp(fewest - found[0].expected_failures), 1, points)[1:]
            for limit in (fewest - np.log(levels)).tolist():
                if done[-1].stopped_by != "interrupt" and found[-1].expected_failures > limit:
                    goal = Goal(True, limit * (1 + FEASIBILITY_TOLERANCE))
                    found.append(solution(solve(goal, points - len(found))))
    return _undominated(found)


def _existing(outcome: Outcome, targets: dict[str, float]) -> Solution:
    found = explained(outcome, {}, targets)
    if not outcome.feasible:
        error = NoSchedule(f"no schedule keeps all of: {'; '.join(found.conflict)}")
        error.solution = found
        raise error
    return found


def _front_of_one(plant: Plant) -> Front:
    work, undominated = 0, Dominance(plant)

    def keep(period: int, partials: Partials) -> Indices:
        nonlocal work
        work += len(partials.age)
        if work > _MAX_FRONT_WORK or len(partials.age) > _MAX_FRONT_PARTIALS:
            raise NoAnswerError(_TOO_LARGE)
        return undominated(period, partials)

    fronts = component_fronts(plant, plant.useful, plant.fixed_price, keep)
    assert fronts, "replacing in every period keeps the limits"
    rows = fronts.actions(front_of_two(fronts.partials.cost, fronts.partials.failures))
    points = tuple(plant.evaluated(row[np.newaxis]) for row in rows)
    return Front(points, (0.0,) * len(points))


def _walked_front(plant: Plant) -> Front:
    """From the cheapest schedule, ask again and again for one that is a little more reliable."""
    effort, limit = Effort(work_limit=_MAX_FRONT_WORK), math.inf
    found: list[Solution] = []
    while (outcome := optimise(plant, Goal(True, limit), effort)).feasible or not found:
        point = _existing(outcome, {})
        if point.stopped_by == "interrupt":
            raise KeyboardInterrupt
        if point.gap or len(found) == MAX_POINTS:
            raise NoAnswerError(_TOO_LARGE)
        found.append(point)
        limit = np.nextafter(point.expected_failures * (1 - OPTIMALITY_TOLERANCE), -np.inf)
    return _undominated(found)


def _undominated(found: list[Solution]) -> Front:
    costs, failures = np.array([(point.cost, point.expected_failures) for point in found]).T
    points = tuple(found[index] for index in front_of_two(costs, failures))
    return Front(points, tuple(point.gap for point in points))
