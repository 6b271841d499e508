"""What a running search knows: its goal, the best schedule and bound so far, and its limits."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.component_arrays import Actions, Plant

# A schedule is optimal when no other can be better by more than this share.
OPTIMALITY_TOLERANCE = 1e-9
# A requirement may be missed by this share, so that a result can be fed back as a requirement.
FEASIBILITY_TOLERANCE = 1e-12
# What an array operation costs however small it is, in partial schedules.
_WORK_PER_STEP = 300
_SECONDS_BETWEEN_REPORTS = 0.2

_Value = TypeVar("_Value")


class Progress(NamedTuple):
    """What a running search reports a few times a second.

    Parameters
    ----------
    cost, reliability : float
        Of the best schedule so far. Until there is one, the cost and the gap are infinite.
    gap : float
        Its proven gap, as in ``Solution``.

    Examples
    --------
    >>> from maintlab.scheduling import Component, Problem, least_cost
    >>> reports = []
    >>> problem = Problem([Component("pump", 0.01, 2, 0.5, 1000, 30, 100)], 12)
    >>> best = least_cost(problem, progress=reports.append)
    >>> reports[0].cost >= best.cost
    True
    """

    cost: float
    reliability: float
    gap: float


Reporter = Callable[[Progress], object]
NO_SCHEDULE_YET = Progress(math.inf, 0.0, math.inf)


class Stopped(Exception):
    """A limit is reached. The argument names it."""


@dataclass
class Effort:
    """The limits of a search and what it has used. Work counts partial schedules examined."""

    deadline: float = math.inf
    work_limit: float = math.inf
    max_gap: float = 0.0
    progress: Reporter | None = None
    work: int = 0
    reported: float = -math.inf

    def widening(self, run: Callable[[int], float], width: int, widest: int) -> Iterator[float]:
        """The results of ever wider passes, whose effort is in proportion to their width.

        A pass that is cut short proves nothing, so the last is as wide as the limits allow.
        """
        while True:
            width, seconds, work = min(width, widest), -time.monotonic(), -self.work
            result = run(width)
            seconds, work = seconds + time.monotonic(), work + self.work
            yield result
            if width == widest:
                return
            affordable = (self.deadline - time.monotonic()) / max(seconds, 1e-9)
            if self.work_limit < math.inf:
                affordable = (self.work_limit - self.work) / max(work, 1)
            width = math.ceil(width * (max(0.75 * affordable, 1.2) if affordable < 12 else 4))


@dataclass(frozen=True)
class Goal:
    """Minimise the *objective* with the *load* at most ``limit``.

    One of the two is cost and the other is expected failures, so both forms are one problem.
    """

    minimise_cost: bool
    limit: float

    def arrange(self, cost: _Value, failures: _Value) -> tuple[_Value, _Value]:
        """(objective, load) from (cost, failures), and the other way round."""
        return (cost, failures) if self.minimise_cost else (failures, cost)

    def weights(self, multipliers: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The weights of cost and of failures in ``objective + multiplier * load``."""
        return self.arrange(np.ones_like(multipliers), multipliers)

    def gap(self, objective: float, bound: float) -> float:
        """By what share of its cost, or of its reliability, a schedule might still be bettered."""
        if objective - bound <= OPTIMALITY_TOLERANCE * objective:
            return 0.0
        if self.minimise_cost:
            return (objective - bound) / objective
        return math.expm1(min(objective - bound, 700))


class Incumbent(NamedTuple):
    objective: float
    load: float
    actions: Actions


class Search:
    """The state that the stages of a search share.

    Until a schedule is ``found``, ``best`` is a placeholder whose objective is ``ceiling``, or more
    than any schedule has. A gap of 0 then proves that there is none.
    """

    def __init__(self, plant: Plant, goal: Goal, effort: Effort, ceiling: float = math.inf) -> None:
        objective, load = goal.arrange(*plant.worst())
        self.is_limited, self.is_free = goal.limit < load, goal.limit == math.inf
        # The bounds multiply the limit, so it must be finite.
        self.goal = Goal(goal.minimise_cost, min(goal.limit, 2 * load))
        self.plant, self.effort, self.found, self.bound = plant, effort, False, 0.0
        self.best = Incumbent(min(ceiling, 2 * objective + 1), self.goal.limit, plant.idle)
        # The search ends as soon as it finds an objective this low.
        self.enough = -math.inf

    @property
    def cutoff(self) -> float:
        """Only an objective below this one is worth finding."""
        objective, gap = self.best.objective, self.effort.max_gap * self.found
        margin = objective * gap if self.goal.minimise_cost else math.log1p(gap)
        return objective - max(margin * (1 - 1e-9), objective * OPTIMALITY_TOLERANCE / 2)

    @property
    def is_open(self) -> bool:
        """Whether a schedule below the cutoff may still exist."""
        return self.bound < self.cutoff

    @property
    def gap(self) -> float:
        return self.goal.gap(self.best.objective, self.bound)

    def offer(self, actions: Actions, *, wins_ties: bool = False) -> None:
        """Keep ``actions`` if they are feasible and the best so far."""
        offered = Incumbent(*self.goal.arrange(*self.plant.priced(actions)), actions)
        best, low, high = self.best, 1 - FEASIBILITY_TOLERANCE, 1 + FEASIBILITY_TOLERANCE
        better = offered.objective < best.objective * low
        tied = offered.objective <= best.objective * high
        preferred = tied and (wins_ties or not self.found or offered.load < best.load * low)
        if (better or preferred) and offered.load <= self.goal.limit * high and self.obeys(actions):
            self.best, self.found = offered, True
            if offered.objective <= self.enough:
                raise Stopped("enough")

    def obeys(self, actions: Actions) -> bool:
        return self.plant.obeys(actions)

    def prove(self, bound: float) -> None:
        """Record that no schedule has an objective below both ``bound`` and the cutoff."""
        self.bound = max(self.bound, min(float(bound), self.cutoff))

    def spend(self, work: int) -> None:
        """Count ``work``, report progress now and then, and stop at a limit."""
        effort, now = self.effort, time.monotonic()
        effort.work += work + _WORK_PER_STEP
        if effort.progress and now - effort.reported >= _SECONDS_BETWEEN_REPORTS:
            effort.reported = now
            cost, failures = self.goal.arrange(self.best.objective, self.best.load)
            best = Progress(cost, math.exp(-failures), self.gap)
            # A search that ends at ``enough`` is still looking for a first schedule.
            effort.progress(best if self.found and self.enough < 0 else NO_SCHEDULE_YET)
        if effort.work > effort.work_limit:
            raise Stopped("work limit")
        if now > effort.deadline:
            raise Stopped("time limit")
