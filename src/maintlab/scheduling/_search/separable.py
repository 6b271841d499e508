"""The exact search when the components are tied by the requirement alone.

That is so for one component, for no fixed cost, and once the shutdowns are chosen. Each
component's Pareto front is built, and the fronts are added up one by one. Throughout, whatever a
Lagrangian bound puts above the best schedule is dropped. A pass keeps at most ``width`` partials of
a component: a narrow pass finds a good schedule, and a pass that never overflows is a proof.
"""

import numpy as np

from maintlab.scheduling._search.bounds.grid import MAX_TABLE_CELLS
from maintlab.scheduling._search.bounds.multipliers import SPREAD
from maintlab.scheduling._search.bounds.relaxation import Relaxation, Tables
from maintlab.scheduling._search.combination import Combination
from maintlab.scheduling._search.component_arrays import Indices
from maintlab.scheduling._search.dominance import leading
from maintlab.scheduling._search.partial_schedules import Dominance, Partials, component_fronts
from maintlab.scheduling._search.state import FEASIBILITY_TOLERANCE

NARROW = 24
_MAX_PARTIALS = 300_000
_MAX_HISTORY = 80_000_000


class SeparableSearch:
    """The schedules of a ``relaxation`` whose parts remember nothing of their shutdowns.

    ``bound`` holds for every such schedule below the search's cutoff.
    """

    def __init__(self, relaxation: Relaxation, multiplier: float) -> None:
        grid, allowed = relaxation.grid, relaxation.allowed
        self.relaxation, self.search, self.plant = relaxation, grid.search, grid.plant
        room = MAX_TABLE_CELLS // 2 // (grid.rows * (allowed.sum() + 1))
        self._tables = tables = Tables(relaxation, multiplier * SPREAD[: max(room, 1)], allowed)
        futures = tables.future(0, np.arange(self.plant.size), self.plant.starting_age)
        bounds = futures.sum(axis=1, keepdims=True) + tables.offset
        self.bound, self._centre = float(bounds.max()), tables.multipliers[bounds.argmax()]
        self._width, self._ceiling, self._dropped = 0, np.inf, np.inf

    def solve(self, *, is_whole_problem: bool = False) -> None:
        """Widen until the best schedule is proven, or memory forbids a wider pass."""
        choices = self.plant.size * max(1, self.relaxation.allowed.sum())
        widest = max(NARROW, min(_MAX_PARTIALS // self.plant.size, _MAX_HISTORY // choices))
        # The whole problem is searched to the end even for a tie, so that a rule settles it.
        settle_ties = is_whole_problem and not self.search.effort.max_gap
        width = NARROW
        while self.bound < self._limit(settle_ties):
            self.run(width, settle_ties=settle_ties)
            if is_whole_problem:
                self.search.prove(self.bound)
            if self._dropped == np.inf or width == widest:
                return
            width = min(8 * width, widest)

    def _limit(self, settle_ties: bool) -> float:
        if settle_ties:
            return np.nextafter(self.search.best.objective * (1 + FEASIBILITY_TOLERANCE), np.inf)
        return self.search.cutoff

    def run(self, width: int, *, settle_ties: bool = False) -> None:
        """One pass, which offers its best schedule and raises ``bound``."""
        self._width, self._dropped, self._ceiling = width, np.inf, self._limit(settle_ties)
        self._undominated = Dominance(self.plant)
        allowed, shares = self.relaxation.allowed, self.relaxation.shares
        fronts = component_fronts(self.plant, allowed, shares, self._promising)
        if fronts:
            sums = Combination(self.search, fronts.partials, self._centre, self._ceiling, 8 * width)
            if (chosen := sums.best(self.relaxation.paid)) is not None:
                self.search.offer(fronts.actions(chosen), wins_ties=settle_ties)
            self._dropped = min(self._dropped, sums.dropped)
        self.bound = max(self.bound, min(self._dropped, self._limit(settle_ties)))

    def _promising(self, period: int, partials: Partials) -> Indices:
        self.search.spend(3 * len(partials.group))
        scores = self._tables.future(period + 1, partials.group, partials.age)
        scores += self._tables.weighed(partials.cost, partials.failures)
        starts = np.searchsorted(partials.group, np.arange(self.plant.size))
        best = np.minimum.reduceat(scores, starts, axis=1)
        others = best.sum(axis=1, keepdims=True) - best + self._tables.offset
        bound = (scores + others.take(partials.group, axis=1)).max(axis=0)
        kept = np.flatnonzero(bound < self._ceiling)
        kept = kept[self._undominated(period, partials.at(kept))]
        if np.bincount(partials.group[kept]).max(initial=0) > self._width:
            fits = leading(partials.group[kept], bound[kept], self._width)
            self._dropped = bound[kept[~fits]].min(initial=self._dropped)
            kept = kept[fits]
        return kept
