"""Branch and bound over the shutdown periods of components that share a fixed cost.

The search works in rounds. It dives for better schedules, and then exhausts every tree up to a
ceiling, which thereby becomes a proven bound. The ceiling rises until it meets the best schedule.
It begins with a tree for each number of shutdowns. If that is slow, it pays for the stronger bound
in ``transfers``. If that is slow too, ``joint`` and ``merging`` compete with the trees.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from maintlab.scheduling._search.bounds.grid import MAX_TABLE_CELLS, AgeGrid
from maintlab.scheduling._search.bounds.merging import MergedBound
from maintlab.scheduling._search.bounds.relaxation import Relaxation, with_count
from maintlab.scheduling._search.bounds.smoothing import tuned
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling._search.combination import MAX_SUMS, Combination
from maintlab.scheduling._search.component_arrays import Indices, Mask
from maintlab.scheduling._search.dominance import least
from maintlab.scheduling._search.race import joint, joint_by_count, race
from maintlab.scheduling._search.separable import NARROW, SeparableSearch
from maintlab.scheduling._search.tree import Nodes, Overrun, Tree
from maintlab.scheduling._search.tree_set import TreeSet

_FEW_LEAVES = 12
_SMALL_ROUND = 200_000
# A round is begun again with a lower ceiling when it takes this many times the last one's work.
_OVERRUN = 20
_FIRST_DIVE = 8
_MAX_DIVE_GROUPS = 50_000
_WORK_BEFORE_TRANSFERS = 6_000_000
_PATIENCE_WITH_MANY_LEAVES = 8
_MAX_JOINT_PARTS = 16
_FEW_COUNTS = 4
# From this gap on, only a proof is worth the time, and merging cannot give one.
_NARROW_ENOUGH = 0.0005


class ShutdownSearch:
    """Improves the search's schedule and bound until they meet, or memory forbids going on."""

    # Set once solving leaves one by one takes most of the work. Exact trees solve them in batches.
    _many_leaves = False

    def __init__(self, grid: AgeGrid) -> None:
        self.grid, self.search, self.plant = grid, grid.search, grid.plant
        self._tried: set[bytes] = set()
        self._solved: set[bytes] = set()
        self._leaf_work = self._tree_work = 0

    def run(self, multiplier: float) -> None:
        self._try_even_spacing(multiplier)
        counted = self._by_count(multiplier)
        deque(self._rounds(counted, _WORK_BEFORE_TRANSFERS), maxlen=0)
        if self.search.is_open:
            counted.release()
            self._race(counted, next(counted.below(np.inf), (0, multiplier))[1])

    def _race(self, counted: TreeSet, multiplier: float) -> None:
        """Tune the transfers, and let the searches that suit the plant take turns."""
        search, plant, reached = self.search, self.plant, self.search.bound
        transfers = TransferBound.untuned(self.grid, multiplier, search.best.actions)
        if transfers.columns < transfers.usual_gap + 1:
            # There is no memory for enough transfers to be of use.
            race(search, [self._rounds(counted, np.inf)])
            return
        transfers = tuned(transfers)
        trees = TreeSet([transfers.relaxation()], transfers.multiplier)
        # A leaf that was too large to prove must be visited again, to count in the new bound.
        self._solved.clear()
        trees.prove()
        # The bound of the transfers' tree rises faster than that of the counted trees. So it may
        # start lower and still be the better choice, unless the work is in the leaves.
        lag = 1.0 if self._many_leaves else 1.5
        is_better = search.cutoff - trees.floor[0] < lag * (search.cutoff - reached)

        def merged() -> Iterator[float]:
            # Merging finds no schedules, so a dive goes before each pass.
            self._dive(trees, width := 3 * _FIRST_DIVE)
            for bound in MergedBound(transfers).passes():
                yield bound
                if bound > search.best.objective * (1 - _NARROW_ENOUGH):
                    return
                self._dive(trees, width := 2 * width)

        rivals = [self._rounds(trees if is_better else counted, np.inf)]
        if plant.size <= _MAX_JOINT_PARTS:
            # Transfers alone do badly where a mixture of two counts would meet the limit best.
            floor = np.full(plant.useful.sum() + 1, counted.unreached)
            floor[: len(counted.floor)] = np.minimum(counted.floor, counted.unreached)
            if (floor < search.cutoff).sum() <= _FEW_COUNTS and trees.floor[0] < reached:
                rivals.append(joint_by_count(transfers, floor))
            else:
                rivals.append(joint(transfers))
        race(search, rivals, None if plant.restricted or plant.forced.any() else merged())

    def _by_count(self, multiplier: float) -> TreeSet:
        """A tree for each number of shutdowns that may be worthwhile."""
        plant, grid, search = self.plant, self.grid, self.search
        # More shutdowns than these would reach the cutoff even if parts could act at any time.
        free = Relaxation(grid, plant.useful, np.zeros(plant.periods)).bounds(multiplier)
        fixed = np.cumsum(np.sort(plant.fixed_price[plant.useful]))
        worthwhile = (free + search.goal.arrange(1.0, multiplier)[0] * fixed < search.cutoff).sum()
        most = min(worthwhile, MAX_TABLE_CELLS // 8 // grid.rows)
        relaxations = [with_count(grid, count) for count in range(most + 1)]
        unreached = search.bound if most < worthwhile else np.inf
        return TreeSet(relaxations, multiplier, unreached)

    def _rounds(self, trees: TreeSet, work_limit: float) -> Iterator[float]:
        """Raise the ceiling in steps until ``work_limit``, and give the bound after each."""
        search, effort, width = self.search, self.search.effort, _FIRST_DIVE
        self._dive(trees, width)
        step, earlier, begun = (search.cutoff - trees.floor.min()) / 4, 0, effort.work
        while (floor := trees.floor.min()) < search.cutoff:
            start = effort.work
            patience = work_limit * (_PATIENCE_WITH_MANY_LEAVES if self._many_leaves else 1)
            if start - begun + 2 * earlier >= patience and floor + step < search.cutoff:
                break
            allowance = _OVERRUN * max(earlier, _SMALL_ROUND)
            try:
                self._exhaust(trees, floor + step, start + allowance)
            except Overrun:
                step, earlier = min(step, search.cutoff - floor) / 2, allowance // 4
                yield min(floor, trees.unreached)
                continue
            work = effort.work - start
            # Aim for each round to take about three times the work of the one before.
            growth = max(work / max(earlier, 1), 1.01)
            step *= 2 if work < _SMALL_ROUND else np.clip(np.log(3) / np.log(growth), 0.5, 2)
            earlier = work
            groups = min(work // (100 * self.plant.periods), _MAX_DIVE_GROUPS)
            if groups // self.plant.size >= 2 * width:
                width = groups // self.plant.size
                self._dive(trees, width)
            trees.prove()
            yield trees.floor.min(initial=trees.unreached)
        trees.prove()

    def _given(self, shutdowns: Mask, multiplier: float) -> SeparableSearch:
        """The search for the best use of these shutdowns, which are paid for beforehand."""
        paid = float(self.plant.fixed_price[shutdowns].sum())
        relaxation = Relaxation(self.grid, shutdowns, np.zeros(self.plant.periods), paid)
        return SeparableSearch(relaxation, multiplier)

    def _try(self, shutdowns: Mask, multiplier: float) -> None:
        """Look quickly for a good use of these shutdowns."""
        if _is_new(shutdowns, self._tried):
            separable = self._given(shutdowns, multiplier)
            if separable.bound < self.search.cutoff:
                separable.run(NARROW)

    def _try_even_spacing(self, multiplier: float) -> None:
        """Find a fair schedule at once, since every bound prunes against it."""
        patterns = self.plant.even_patterns()
        promise = np.array([self._given(each, multiplier).bound for each in patterns])
        for index in least(promise, 2):
            self._try(patterns[index], multiplier)

    def _dive(self, trees: TreeSet, width: int) -> None:
        """Dive in the trees by rising bound, until three in a row have brought nothing."""
        misses = 0
        for index, multiplier in trees.below(np.inf):
            before = self.search.cutoff
            if tree := trees.tree(index, multiplier, exact=False):
                leaves = tree.dive(width)
                for leaf in least(leaves.bound, 2):
                    if leaves.bound[leaf] < self.search.cutoff:
                        self._try(leaves.shutdowns[leaf], multiplier)
            else:
                self._try(self.plant.evenly(index), multiplier)
            misses = 0 if self.search.cutoff < before else misses + 1
            if misses == 3:
                return

    def _exhaust(self, trees: TreeSet, ceiling: float, last_work: int) -> None:
        """Solve every leaf below ``ceiling``, which then bounds its tree."""
        for index, multiplier in trees.below(ceiling):
            while tree := trees.tree(index, multiplier, exact=self._many_leaves):
                if self._settled(trees, tree, ceiling, last_work):
                    trees.floor[index] = ceiling
                    break
                self._many_leaves = True

    def _settled(self, trees: TreeSet, tree: Tree, ceiling: float, last_work: int) -> bool:
        """Solve every leaf below ``ceiling``, or give up where an exact tree will be faster."""
        search, effort = self.search, self.search.effort
        begun = effort.work
        for leaves in tree.leaves(ceiling, last_work):
            for leaf in self._candidates(tree, leaves, min(ceiling, search.cutoff)):
                shutdowns, start = leaves.shutdowns[leaf], effort.work
                if leaves.bound[leaf] < search.cutoff and _is_new(shutdowns, self._solved):
                    separable = self._given(shutdowns, tree.multiplier)
                    separable.solve()
                    trees.unreached = min(trees.unreached, separable.bound)
                    self._leaf_work += effort.work - start
                    costly = 3 * self._leaf_work > self._tree_work + effort.work - begun
                    if costly and len(self._solved) > _FEW_LEAVES and not self._many_leaves:
                        return False
        trees.unreached = min(trees.unreached, tree.dropped)
        self._tree_work += effort.work - begun
        return True

    def _candidates(self, tree: Tree, leaves: Nodes, ceiling: float) -> Indices:
        """The leaves to solve one by one. Of an exact tree's, only the best can matter."""
        if tree.is_exact:
            sums = Combination(self.search, leaves.partials(), tree.multiplier, ceiling, MAX_SUMS)
            chosen = sums.best(0.0)
            if sums.dropped == np.inf:
                return leaves.group[[] if chosen is None else chosen[:1]] // self.plant.size
        return least(leaves.bound, len(leaves.bound))


def _is_new(shutdowns: Mask, seen: set[bytes]) -> bool:
    key = np.packbits(shutdowns).tobytes()
    known = key in seen
    seen.add(key)
    return not known
