"""The best choice of one whole schedule for each part: a multiple-choice knapsack.

The parts' Pareto fronts are added up one by one. A partial sum is dropped if another dominates it,
or if its Lagrangian bound reaches the ceiling. Several sets of shutdowns can be treated at once.
"""

from typing import NamedTuple

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.component_arrays import Indices
from maintlab.scheduling._search.dominance import front_of_two, least
from maintlab.scheduling._search.partial_schedules import Partials
from maintlab.scheduling._search.state import Search

# Multiples of the best multiplier, close together near it.
_SPREAD = np.array([1, 0, 1e6, *2.0 ** (np.linspace(-1.5, 1.5, 16) ** 3)])
_PAIRS_AT_ONCE = 100_000
MAX_SUMS = 300_000
_MAX_HISTORY = 16_000_000


class _Sums(NamedTuple):
    """Partial sums, each made of an earlier sum and a partial."""

    node: Indices
    objective: FloatArray
    load: FloatArray
    parent: Indices
    partial: Indices

    def at(self, chosen: Indices) -> "_Sums":
        return _Sums._make(column[chosen] for column in self)


class Combination:
    """Adds up ``partials``, which hold every part of every node, below ``ceiling``.

    At most ``width`` sums are kept; ``dropped`` is the least bound of those that did not fit.
    """

    def __init__(
        self, search: Search, partials: Partials, multiplier: float, ceiling: float, width: int
    ) -> None:
        self.search, self.size, self.ceiling = search, search.plant.size, ceiling
        self.width = min(width, MAX_SUMS, _MAX_HISTORY // self.size)
        self.dropped = np.inf
        self.multipliers = multiplier * _SPREAD[:, np.newaxis]
        self.objective, self.load = search.goal.arrange(partials.cost, partials.failures)
        options = front_of_two(self.objective, self.load, partials.group)
        scores = self.objective[options] + self.multipliers * self.load[options]
        group = partials.group[options]
        self._starts = np.searchsorted(group, np.arange(group[-1] + 1))
        cheapest = np.minimum.reduceat(scores, self._starts, axis=1)
        # By multiplier, node and part: the least that this part and those after it can add.
        cheapest = cheapest.reshape(len(_SPREAD), -1, self.size)
        self._rest = np.zeros((*cheapest.shape[:2], self.size + 1))
        self._rest[..., :-1] = cheapest[..., ::-1].cumsum(axis=2)[..., ::-1]
        self._rest -= self.multipliers[..., np.newaxis] * search.goal.limit
        # In order of score, the options that fit a sum are the first few of their group.
        keys = group + 1j * scores[0]
        order = np.argsort(keys, kind="stable")
        self._options, self._keys = options[order], keys[order]

    def best(self, paid: float) -> Indices | None:
        """One node's partials, least in objective and then in load, or None if none will do."""
        plant, goal = self.search.plant, self.search.goal
        node = np.arange(self._rest.shape[1])
        start = goal.arrange(plant.idle_cost + paid, plant.idle_failures)
        sums = _Sums(node, np.full(len(node), start[0]), np.full(len(node), start[1]), node, node)
        history = []
        for part in range(self.size):
            sums = self._added(sums, part)
            history.append(np.array([sums.parent, sums.partial], dtype=np.int32))
        feasible = np.flatnonzero(sums.load <= goal.limit)
        if not len(feasible):
            return None
        last = feasible[front_of_two(sums.objective[feasible], sums.load[feasible])[0]]
        chosen = np.zeros(self.size, dtype=np.intp)
        for part in reversed(range(self.size)):
            last, chosen[part] = history[part][:, last]
        return chosen

    def _added(self, sums: _Sums, part: int) -> _Sums:
        group, rest = sums.node * self.size + part, self._rest[..., part + 1]
        room = self.ceiling - sums.objective - self.multipliers[0] * sums.load - rest[0, sums.node]
        stops = np.searchsorted(self._keys, group + 1j * room, side="right")
        ends = np.cumsum(stops - self._starts[group])
        kept = sums.at(group[:0])
        for first in range(0, ends.max(initial=0), _PAIRS_AT_ONCE):
            pair = np.arange(first, min(first + _PAIRS_AT_ONCE, ends[-1]))
            self.search.spend(len(pair))
            parent = np.searchsorted(ends, pair, side="right")
            partial = self._options[pair - ends[parent] + stops[parent]]
            objective = sums.objective[parent] + self.objective[partial]
            load = sums.load[parent] + self.load[partial]
            new = _Sums(sums.node[parent], objective, load, parent, partial)
            both = _Sums._make(map(np.concatenate, zip(kept, new, strict=True)))
            kept = self._promising(both, rest)
        return kept

    def _promising(self, sums: _Sums, rest: FloatArray) -> _Sums:
        sums = sums.at(front_of_two(sums.objective, sums.load, sums.node))
        bound = sums.objective + (self.multipliers * sums.load + rest[:, sums.node]).max(axis=0)
        kept = np.flatnonzero(bound < self.ceiling)
        if len(kept) > self.width:
            kept = kept[least(bound[kept], len(kept))]
            self.dropped = min(self.dropped, bound[kept[self.width :]].min())
        return sums.at(kept[: self.width])
