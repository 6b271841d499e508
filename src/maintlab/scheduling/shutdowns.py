"""Branch and bound over the shutdown periods of components that share a fixed cost.

Each number of shutdowns has its own multiplier, bound and tree. The search works in rounds. It
dives for better schedules, and then exhausts every tree up to a ceiling, which thereby becomes a
proven bound. The ceiling rises until it meets the best schedule.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling.bounds import MAX_TABLE_CELLS, Bounds
from maintlab.scheduling.combination import MAX_SUMS, Combination
from maintlab.scheduling.dominance import least
from maintlab.scheduling.multipliers import Multipliers
from maintlab.scheduling.plant import Indices, Mask
from maintlab.scheduling.separable import NARROW, SPREAD, Separable
from maintlab.scheduling.tree import Nodes, Tree

_FEW_LEAVES = 12
_EXACT_MULTIPLIERS = 6
_SMALL_ROUND = 100_000
_MAX_DIVE_GROUPS = 50_000


class ShutdownSearch:
    """Improves the search's schedule and bound until they meet, or memory forbids going on."""

    # Whether leaves have proved so many that exact trees, which settle them in batches, are faster.
    _crowded = False

    def __init__(self, bounds: Bounds, multiplier: float) -> None:
        self.bounds, self.search, self.plant = bounds, bounds.search, bounds.search.plant
        self._try_even_spacing(multiplier)
        worthwhile = self._most_shutdowns(multiplier)
        self._most = min(worthwhile, MAX_TABLE_CELLS // 8 // bounds.rows)
        self._multipliers = Multipliers(self._root_bounds, multiplier)
        # The proven bound for each number of shutdowns, and for all that memory puts out of reach.
        self._floor = self._multipliers.bounds
        self._unreached = np.inf if self._most == worthwhile else self.search.bound
        self._trees: dict[tuple[int, int], Tree] = {}
        self._tried: set[bytes] = set()
        self._solved: set[bytes] = set()
        self._leaf_work = 0

    def run(self) -> None:
        search, effort, width = self.search, self.search.effort, 8
        self._dive(width)
        step, earlier = (search.cutoff - self._floor.min()) / 4, 0
        while self._floor.min() < search.cutoff:
            start = effort.work
            self._exhaust(self._floor.min() + step)
            work = effort.work - start
            # Aim for each round to take about three times the work of the one before.
            growth = max(work / max(earlier, 1), 1.01)
            step *= 2 if work < _SMALL_ROUND else np.clip(np.log(3) / np.log(growth), 0.5, 2)
            earlier = work
            groups = min(work // (300 * self.plant.periods), _MAX_DIVE_GROUPS)
            if groups // self.plant.size >= 2 * width:
                width = groups // self.plant.size
                self._dive(width)
        self._prove()

    def _given(self, shutdowns: Mask, multiplier: float) -> Separable:
        paid = float(self.plant.fixed_price[shutdowns].sum())
        return Separable(self.bounds, shutdowns, np.zeros(self.plant.periods), paid, multiplier)

    def _try_even_spacing(self, multiplier: float) -> None:
        """Find a fair schedule at once, since every bound prunes against it."""
        patterns = self.plant.even_patterns()
        promise = np.array([self._given(each, multiplier).bound for each in patterns])
        for index in least(promise, 2):
            if promise[index] < self.search.cutoff:
                self._given(patterns[index], multiplier).run(NARROW)

    def _most_shutdowns(self, multiplier: float) -> int:
        """More than this many would reach the cutoff even if parts could act at any time."""
        plant = self.plant
        free = self.bounds.relaxed(multiplier, np.zeros(plant.periods))
        cost_weight = self.search.goal.arrange(1.0, multiplier)[0]
        cheapest = np.cumsum(np.sort(plant.fixed_price[plant.useful]))
        return int((free + cost_weight * cheapest < self.search.cutoff).sum())

    def _root_bounds(self, multiplier: float) -> FloatArray:
        (table,) = deque(self.bounds.counted_tables(multiplier, self._most), maxlen=1)
        return self.bounds.at_start(table, np.array([multiplier]))

    def _prove(self) -> None:
        self._floor = np.maximum(self._floor, self._multipliers.bounds)
        self.search.prove(min(self._floor.min(), self._unreached))

    def _below(self, ceiling: float) -> Iterator[tuple[int, float]]:
        """Each count whose bound is below ``ceiling``, lowest first, with its best multiplier."""
        waiting = np.arange(self._most + 1)
        while len(waiting):
            self._prove()
            count = int(waiting[least(self._floor[waiting], 1)[0]])
            before, limit = self._floor[count], min(ceiling, self.search.cutoff)
            if before >= limit:
                waiting = waiting[self._floor[waiting] < limit]
                continue
            multiplier = self._multipliers.best(count, limit)
            if self._multipliers.bounds[count] > before:
                continue
            waiting = waiting[waiting != count]
            if self._cells(count) <= MAX_TABLE_CELLS:
                yield count, multiplier
            else:
                self._unreached, self._floor[count] = min(self._unreached, before), np.inf
                self._given(self.plant.evenly(count), multiplier).run(NARROW)

    def _cells(self, count: int) -> int:
        return (count + 1) * self.bounds.rows * (self.plant.periods + 1)

    def _tree(self, count: int, multiplier: float, *, exact: bool) -> Tree:
        rows = min(_EXACT_MULTIPLIERS, MAX_TABLE_CELLS // self._cells(count)) if exact else 1
        if (count, rows) not in self._trees:
            held = [*self._trees, (count, rows)]
            if sum(self._cells(each) * depth for each, depth in held) > MAX_TABLE_CELLS:
                self._trees.clear()
            self._trees[count, rows] = Tree(self.bounds, count, multiplier * SPREAD[:rows])
        return self._trees[count, rows]

    def _dive(self, width: int) -> None:
        """Dive in the trees by rising bound, until three in a row have brought nothing."""
        misses = 0
        for count, multiplier in self._below(np.inf):
            before = self.search.cutoff
            leaves = self._tree(count, multiplier, exact=False).dive(width)
            for leaf in least(leaves.bound, 2):
                shutdowns = leaves.shutdowns[leaf]
                if leaves.bound[leaf] < self.search.cutoff and _is_new(shutdowns, self._tried):
                    self._given(shutdowns, multiplier).run(NARROW)
            misses = 0 if self.search.cutoff < before else misses + 1
            if misses == 3:
                return

    def _exhaust(self, ceiling: float) -> None:
        for count, multiplier in self._below(ceiling):
            while not self._settled(count, multiplier, ceiling):
                self._crowded = True
            self._floor[count] = ceiling
        self._prove()

    def _settled(self, count: int, multiplier: float, ceiling: float) -> bool:
        """Solve every leaf below ``ceiling``, or give up where an exact tree will be faster."""
        search, tree = self.search, self._tree(count, multiplier, exact=self._crowded)
        for leaves in tree.leaves(ceiling):
            for leaf in self._candidates(tree, leaves, multiplier, min(ceiling, search.cutoff)):
                shutdowns, start = leaves.shutdowns[leaf], search.effort.work
                if leaves.bound[leaf] < search.cutoff and _is_new(shutdowns, self._solved):
                    separable = self._given(shutdowns, multiplier)
                    separable.solve()
                    self._unreached = min(self._unreached, separable.bound)
                    self._leaf_work += search.effort.work - start
                    many = len(self._solved) > _FEW_LEAVES
                    if many and not self._crowded and 4 * self._leaf_work > search.effort.work:
                        return False
        self._unreached = min(self._unreached, tree.dropped)
        return True

    def _candidates(self, tree: Tree, leaves: Nodes, multiplier: float, ceiling: float) -> Indices:
        """The leaves to solve one by one. Of an exact tree's, only the best can matter."""
        if tree.is_exact:
            sums = Combination(self.search, leaves.labels(), multiplier, ceiling, MAX_SUMS)
            chosen = sums.best(0.0)
            if sums.dropped == np.inf:
                return leaves.group[[] if chosen is None else chosen[:1]] // self.plant.size
        return least(leaves.bound, len(leaves.bound))


def _is_new(shutdowns: Mask, seen: set[bytes]) -> bool:
    key = np.packbits(shutdowns).tobytes()
    known = key in seen
    seen.add(key)
    return not known
