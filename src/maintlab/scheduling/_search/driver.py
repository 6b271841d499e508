"""A whole search: find a schedule within the limits and improve it, or prove that there is none."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.scheduling._search.bounds.grid import AgeGrid
from maintlab.scheduling._search.bounds.multipliers import Multipliers
from maintlab.scheduling._search.bounds.relaxation import Relaxation
from maintlab.scheduling._search.component_arrays import Actions, Plant
from maintlab.scheduling._search.crew import TooManyHours, WithoutCrew, search_with_crew
from maintlab.scheduling._search.separable import SeparableSearch
from maintlab.scheduling._search.shutdowns import ShutdownSearch
from maintlab.scheduling._search.state import Effort, Goal, Search, Stopped


class Outcome(NamedTuple):
    """A finished search. If not ``feasible``, it is the one for the closest schedule."""

    search: Search
    stopped_by: str | None
    feasible: bool


def optimise(
    plant: Plant,
    goal: Goal,
    effort: Effort,
    most: float = math.inf,
    known: Sequence[Actions] = (),
    enough: float = -math.inf,
) -> Outcome:
    """Reach ``goal`` with an objective of ``most`` or less, starting from ``known`` schedules.

    The search ends as soon as its objective is as low as ``enough``.
    """
    search = started(plant, goal, effort, most)
    for actions in known:
        search.offer(actions)
    if not search.found and (search.is_limited or most < math.inf):
        first = _first_within(plant, goal, effort, most)
        if not first.feasible:
            return first
        search.offer(first.search.best.actions)
    search.enough = enough
    stopped_by = None if search.found and search.best.objective <= enough else run(search)
    if search.gap and not search.found:
        raise NoAnswerError(_undecided(stopped_by, "that keeps the plant limits"))
    return Outcome(search, stopped_by, search.found)


def started(plant: Plant, goal: Goal, effort: Effort, most: float = math.inf) -> Search:
    """A search begun at doing nothing if that will do, else at doing everything if that will."""
    search = Search(plant, goal, effort, most)
    search.offer(plant.idle)
    if not search.found:
        search.offer(plant.replacing(plant.useful))
    return search


def _first_within(plant: Plant, goal: Goal, effort: Effort, most: float) -> Outcome:
    """Minimise the load, to find a schedule within its limit or else the closest one."""
    max_gap, effort.max_gap = effort.max_gap, 0.0
    try:
        outcome = optimise(plant, Goal(not goal.minimise_cost, most), effort, enough=goal.limit)
    finally:
        effort.max_gap = max_gap
    search, stopped_by, feasible = outcome
    if not feasible or search.best.objective <= goal.limit:
        return outcome
    if search.gap and search.bound <= goal.limit:
        low, high = search.bound, search.best.objective
        if goal.minimise_cost:
            span = f"the fewest expected failures are between {low:.6g} and {high:.6g}"
            raise NoAnswerError(f"{_undecided(stopped_by, 'that is reliable enough')}; {span}")
        span = f"the least budget is between {low:,.2f} and {high:,.2f}"
        raise NoAnswerError(f"{_undecided(stopped_by, 'within the budget')}; {span}")
    return Outcome(search, stopped_by, False)


def _undecided(stopped_by: str | None, wanted: str) -> str:
    return (
        f"stopped by the {stopped_by} before finding a schedule {wanted} or proving that there is "
        "none"
    )


def run(search: Search) -> str | None:
    """Search as far as the effort allows, and name what cut the proof short."""
    try:
        _improve(search)
    except Stopped as stop:
        return str(stop)
    except KeyboardInterrupt:
        return "interrupt"
    if not search.gap:
        return None
    return "memory limit" if search.is_open else "gap limit"


def _improve(search: Search) -> None:
    plant = search.plant
    if not plant.crew_binds:
        _improve_without_crew(search)
        return
    relaxed = WithoutCrew(search)
    with suppress(TooManyHours):
        relaxed.offer(plant.idle)
        relaxed.offer(plant.replacing(plant.useful))
        _improve_without_crew(relaxed)
    relaxed.prove(relaxed.bound)
    if search.is_open:
        grid = AgeGrid(search)
        search_with_crew(grid, best_multiplier(grid), relaxed.best.actions)


def _improve_without_crew(search: Search) -> None:
    plant, youngest = search.plant, search.plant.replacing(search.plant.useful)
    cost_is_free = not search.goal.minimise_cost and search.is_free
    if not (plant.size and plant.useful.any() and plant.obeys(youngest, crew=False)) or (
        cost_is_free and not plant.improving.any()
    ):
        # There is no choice, or no schedule, or the youngest parts are the most reliable.
        search.offer(youngest)
        search.bound = search.best.objective
        return
    for shutdowns in plant.even_patterns():
        search.spend(0)
        search.offer(plant.replacing(shutdowns))
    grid = AgeGrid(search)
    multiplier = best_multiplier(grid)
    if plant.size == 1 or not plant.problem.fixed_cost or cost_is_free:
        separable = SeparableSearch(Relaxation(grid, plant.useful, plant.fixed_share), multiplier)
        separable.solve(is_whole_problem=True)
        search.prove(separable.bound)
    elif search.is_open:
        ShutdownSearch(grid).run(multiplier)


def best_multiplier(grid: AgeGrid) -> float:
    """The best multiplier if each part stops when it likes, and pays an even share when it does."""
    search, relaxation = grid.search, Relaxation(grid, grid.plant.useful, grid.plant.fixed_share)

    def proven(multiplier: float) -> FloatArray:
        bounds = relaxation.bounds(multiplier)
        search.prove(bounds[0])
        return bounds

    return Multipliers(proven, (search.best.objective or 1) / (search.goal.limit or 1)).best(0)
