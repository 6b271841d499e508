"""Trees that between them hold every set of shutdowns, each with its multiplier and its bound."""

from collections.abc import Iterator, Sequence

import numpy as np

from maintlab.scheduling._search.bounds.grid import MAX_TABLE_CELLS
from maintlab.scheduling._search.bounds.multipliers import SPREAD, Multipliers
from maintlab.scheduling._search.bounds.relaxation import Relaxation
from maintlab.scheduling._search.dominance import least
from maintlab.scheduling._search.tree import Tree

_EXACT_MULTIPLIERS = 6


class TreeSet:
    """A tree for each of ``relaxations``, the last of which has the columns of all.

    ``floor`` is the proven bound of each tree, and ``unreached`` is the least bound of the trees
    and leaves that were too large for memory.
    """

    def __init__(
        self, relaxations: Sequence[Relaxation], multiplier: float, unreached: float = np.inf
    ) -> None:
        self.search, self.relaxations = relaxations[0].grid.search, relaxations
        widest, starts = relaxations[-1], [each.start for each in relaxations]
        self._multipliers = Multipliers(lambda each: widest.bounds(each)[starts], multiplier)
        self.floor, self.unreached = self._multipliers.bounds, unreached
        self._trees: dict[tuple[int, int], Tree] = {}

    def prove(self) -> None:
        self.floor = np.maximum(self.floor, self._multipliers.bounds)
        self.search.prove(min(self.floor.min(), self.unreached))

    def below(self, ceiling: float) -> Iterator[tuple[int, float]]:
        """Each tree whose bound is below ``ceiling``, lowest first, with its best multiplier."""
        waiting = np.arange(len(self.floor))
        while True:
            self.prove()
            limit = min(ceiling, self.search.cutoff)
            waiting = waiting[self.floor[waiting] < limit]
            if not len(waiting):
                return
            index = int(waiting[least(self.floor[waiting], 1)[0]])
            multiplier = self._multipliers.best(index, limit)
            if self._multipliers.bounds[index] <= self.floor[index]:
                waiting = waiting[waiting != index]
                yield index, multiplier

    def tree(self, index: int, multiplier: float, *, exact: bool) -> Tree | None:
        """The tree, or None if its tables are too large. Its bound then goes to ``unreached``."""
        cells = [each.cells for each in self.relaxations]
        rows = min(_EXACT_MULTIPLIERS if exact else 1, MAX_TABLE_CELLS // cells[index])
        if not rows:
            self.unreached, self.floor[index] = min(self.unreached, self.floor[index]), np.inf
            return None
        if (index, rows) not in self._trees:
            held = [*self._trees, (index, rows)]
            if sum(cells[each] * depth for each, depth in held) > MAX_TABLE_CELLS:
                self.release()
            self._trees[index, rows] = Tree(self.relaxations[index], multiplier * SPREAD[:rows])
        return self._trees[index, rows]

    def release(self) -> None:
        """Free the trees' tables."""
        self._trees.clear()
