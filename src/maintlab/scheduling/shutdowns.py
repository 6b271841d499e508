"""Branch and bound over the shutdown periods of components that share a fixed cost.

Each number of shutdowns has its own multiplier, bound and tree. The search works in rounds. It
dives for better schedules, and then exhausts every tree up to a ceiling, which thereby becomes a
proven bound. The ceiling rises until it meets the best schedule.
"""

from collections import deque

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling.bounds import MAX_TABLE_CELLS, Bounds
from maintlab.scheduling.dominance import least
from maintlab.scheduling.multipliers import Multipliers
from maintlab.scheduling.plant import Mask
from maintlab.scheduling.separable import NARROW, Separable
from maintlab.scheduling.tree import Tree

_SMALL_ROUND = 100_000
_MAX_DIVE_GROUPS = 50_000


def search_shutdowns(bounds: Bounds, multiplier: float) -> None:
    """Improve the search's schedule and bound until they meet, or memory forbids going on."""
    _try_even_spacing(bounds, multiplier)
    if bounds.search.bound < bounds.search.cutoff:
        _Rounds(bounds, multiplier).run()


def _given(bounds: Bounds, shutdowns: Mask, multiplier: float) -> Separable:
    plant = bounds.search.plant
    paid = float(plant.fixed_price[shutdowns].sum())
    return Separable(bounds, shutdowns, np.zeros(plant.periods), paid, multiplier)


def _try_even_spacing(bounds: Bounds, multiplier: float) -> None:
    """Find a fair schedule at once, since every bound prunes against it."""
    search, plant = bounds.search, bounds.search.plant
    useful = np.flatnonzero(plant.useful)
    patterns = []
    for count in np.unique(np.geomspace(1, len(useful), 12).round()):
        targets = np.arange(1, count + 1) * plant.periods / (count + 1) - 1
        shutdowns = np.zeros(plant.periods, dtype=bool)
        shutdowns[useful[np.abs(useful - targets[:, np.newaxis]).argmin(axis=1)]] = True
        patterns.append(shutdowns)
    promise = np.array([_given(bounds, each, multiplier).bound for each in patterns])
    for index in least(promise, 2):
        if promise[index] < search.cutoff:
            _given(bounds, patterns[index], multiplier).run(NARROW)


class _Rounds:
    def __init__(self, bounds: Bounds, multiplier: float) -> None:
        self.bounds, self.search, plant = bounds, bounds.search, bounds.search.plant
        # More shutdowns than this cost more than the best schedule, or than the budget.
        money = self.search.goal.arrange(self.search.cutoff, self.search.goal.limit)[0]
        affordable = int((np.cumsum(np.sort(plant.fixed_price[plant.useful])) <= money).sum())
        self.most = min(affordable, MAX_TABLE_CELLS // (bounds.rows * plant.periods))
        # The bound on all that memory puts out of reach.
        self.unreached = np.inf if self.most == affordable else self.search.bound
        self.multipliers = Multipliers(self._root_bounds, multiplier)
        self.floor = self.multipliers.bounds
        self.dived = np.full(self.most + 1, -np.inf)
        self.tried: set[bytes] = set()
        self.solved: set[bytes] = set()
        self._trees: dict[int, Tree] = {}

    def _root_bounds(self, multiplier: float) -> FloatArray:
        (table,) = deque(self.bounds.counted_tables(multiplier, self.most), maxlen=1)
        return self.bounds.at_start(table, np.array([multiplier]))

    def _prove(self) -> None:
        self.floor = np.maximum(self.floor, self.multipliers.bounds)
        self.search.prove(min(self.floor.min(), self.unreached))

    def _below(self, ceiling: float):
        """The counts whose bound, at its best multiplier, is below ``ceiling``; lowest first."""
        waiting = np.ones(self.most + 1, dtype=bool)
        while waiting.any():
            self._prove()
            count = int(least(np.where(waiting, self.floor, 1e300), 1)[0])
            before = self.floor[count]
            if before >= min(ceiling, self.search.cutoff):
                return
            multiplier = self.multipliers.best(count, min(ceiling, self.search.cutoff))
            if self.multipliers.bounds[count] <= before:
                waiting[count] = False
                yield count, multiplier

    def _tree(self, count: int, multiplier: float) -> Tree:
        if count not in self._trees:
            cells = sum(each + 1 for each in [count, *self._trees])
            if cells * self.bounds.rows * self.search.plant.periods > MAX_TABLE_CELLS:
                self._trees.clear()
            self._trees[count] = Tree(self.bounds, count, multiplier)
        return self._trees[count]

    def run(self) -> None:
        search, effort = self.search, self.search.effort
        self._dive(8)
        width, step, earlier = 8, (search.cutoff - self.floor.min()) / 4, 0
        while self.floor.min() < search.cutoff:
            start = effort.work
            self._exhaust(self.floor.min() + step)
            work = effort.work - start
            # Aim for each round to take about three times the work of the one before.
            growth = max(work / max(earlier, 1), 1.01)
            step *= 2 if work < _SMALL_ROUND else np.clip(np.log(3) / np.log(growth), 0.5, 2)
            earlier = work
            wider = min(work // (300 * search.plant.periods), _MAX_DIVE_GROUPS) // search.plant.size
            if wider >= 2 * width:
                width = wider
                self._dive(width)
        self._prove()

    def _dive(self, width: int) -> None:
        """Dive in the trees by rising bound, until three in a row have brought nothing."""
        misses = 0
        for count, multiplier in self._below(np.inf):
            before = self.search.cutoff
            leaves = self._tree(count, multiplier).dive(width)
            for leaf in least(leaves.bound, 2):
                shutdowns = leaves.shutdowns[leaf]
                if leaves.bound[leaf] < self.search.cutoff and _is_new(shutdowns, self.tried):
                    _given(self.bounds, shutdowns, multiplier).run(NARROW)
            misses = 0 if self.search.cutoff < before else misses + 1
            if misses == 3:
                return

    def _exhaust(self, ceiling: float) -> None:
        for count, multiplier in self._below(ceiling):
            for leaves in self._tree(count, multiplier).leaves(ceiling):
                for leaf in least(leaves.bound, len(leaves.bound)):
                    shutdowns = leaves.shutdowns[leaf]
                    if leaves.bound[leaf] < self.search.cutoff and _is_new(shutdowns, self.solved):
                        separable = _given(self.bounds, shutdowns, multiplier)
                        separable.solve()
                        self.unreached = min(self.unreached, separable.bound)
            self.floor[count] = ceiling
        self._prove()


def _is_new(shutdowns: Mask, seen: set[bytes]) -> bool:
    key = np.packbits(shutdowns).tobytes()
    known = key in seen
    seen.add(key)
    return not known
