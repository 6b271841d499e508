"""The tree of shutdown periods, for a given number of shutdowns and one multiplier.

A node fixes the shutdowns up to some period. It holds, for each part, the ways to have used them,
as labels of an age and a value (``objective + multiplier * load``). Its bound adds each part's
best label and table entry. Many nodes advance together, one period at a time, as arrays.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.scheduling.bounds import Bounds
from maintlab.scheduling.dominance import leading, least
from maintlab.scheduling.plant import Indices, Mask

_MAX_WAITING_LABELS = 3_000_000
_BATCH = 20_000
_LABELS_IN_A_DIVE = 4


class Nodes(NamedTuple):
    """Nodes at the start of ``period``. A label's ``group`` is ``node * parts + part``."""

    period: int
    shutdowns: NDArray[np.bool_]
    left: Indices
    bound: FloatArray
    group: Indices
    age: FloatArray
    value: FloatArray


class Tree:
    """Every way to place exactly ``count`` shutdowns."""

    def __init__(self, bounds: Bounds, count: int, multiplier: float) -> None:
        self.bounds, self.search, self.plant = bounds, bounds.search, bounds.search.plant
        self.count = count
        self._tables = list(bounds.counted_tables(multiplier, count))[::-1]
        self._weights = self.search.goal.arrange(1.0, multiplier)
        self._offset = float(bounds.offset(np.array(multiplier)))

    def dive(self, width: int) -> Nodes:
        """Good leaves, found by following only the ``width`` best nodes of each period."""
        nodes = self._root()
        while nodes.period < self.plant.periods and len(nodes.left):
            nodes = self._children(nodes, self.search.cutoff, width)
        return nodes

    def leaves(self, ceiling: float) -> Iterator[Nodes]:
        """Every leaf with a bound below ``ceiling`` and the cutoff, depth first in batches."""
        batch = min(_BATCH, _MAX_WAITING_LABELS // self.plant.periods)
        stack = [self._root()]
        while stack:
            nodes = stack.pop()
            if nodes.period == self.plant.periods:
                yield nodes
            elif len(nodes.group) > batch and len(nodes.left) > 1:
                better = np.zeros(len(nodes.left), dtype=bool)
                better[least(nodes.bound, len(better) // 2)] = True
                stack += [self._select(nodes, ~better), self._select(nodes, better)]
            elif len(nodes.left):
                stack.append(self._children(nodes, min(ceiling, self.search.cutoff)))

    def _root(self) -> Nodes:
        plant = self.plant
        shutdowns = np.zeros((1, plant.periods), dtype=bool)
        labels = np.arange(plant.size), plant.starting_age, np.zeros(plant.size)
        return Nodes(0, shutdowns, np.array([self.count]), np.zeros(1), *labels)

    def _children(self, nodes: Nodes, ceiling: float, width: int | None = None) -> Nodes:
        """The nodes one period on, with and without a shutdown, that stay below ``ceiling``."""
        nodes, size = self._branched(nodes), self.plant.size
        self.search.spend(len(nodes.group))
        node, part = np.divmod(nodes.group, size)
        row, weight = self.bounds.locate(part, nodes.age)
        table = self._tables[nodes.period].ravel()
        cell = row * (self.count + 1) + nodes.left[node]
        low = table[cell]
        score = nodes.value + low + weight * (table[cell + self.count + 1] - low)
        best = np.full(len(nodes.left) * size, np.inf)
        np.minimum.at(best, nodes.group, score)
        bound = best.reshape(-1, size).sum(axis=1) + self._offset
        alive = bound < ceiling
        if width is not None:
            alive[least(bound, len(bound))[width:]] = False
        regret = score - best[nodes.group]
        kept = np.flatnonzero(regret < np.where(alive, ceiling - bound, 0)[node])
        kept = kept[_staircase(nodes.group[kept], nodes.age[kept], nodes.value[kept])]
        if width is not None:
            kept = kept[leading(nodes.group[kept], regret[kept], _LABELS_IN_A_DIVE)]
        return self._select(nodes._replace(bound=bound), alive, kept)

    def _branched(self, nodes: Nodes) -> Nodes:
        plant, period, (cost_weight, failure_weight) = self.plant, nodes.period, self._weights
        node, part = np.divmod(nodes.group, plant.size)
        rate = cost_weight * plant.failure_price[period] + failure_weight
        value = nodes.value + rate[part] * plant.failures(part, nodes.age)
        age = nodes.age + plant.length
        stopping = (nodes.left > 0) & plant.useful[period]
        shutdowns = nodes.shutdowns[stopping]
        shutdowns[:, period] = True
        number = len(stopping) + np.cumsum(stopping) - 1
        some = np.flatnonzero(stopping[node])
        part = part[some]
        prices = cost_weight * (plant.action_price[period] + plant.fixed_price[period] / plant.size)
        return Nodes(
            period + 1,
            np.concatenate([nodes.shutdowns, shutdowns]),
            np.concatenate([nodes.left, nodes.left[stopping] - 1]),
            nodes.bound,
            np.concatenate([nodes.group, np.tile(number[node[some]] * plant.size + part, 3)]),
            np.concatenate([age, plant.outcomes(part, age[some]).T.ravel()]),
            np.concatenate([value, (value[some] + prices[part].T).ravel()]),
        )

    def _select(self, nodes: Nodes, chosen: Mask, labels: Indices | None = None) -> Nodes:
        """The ``chosen`` nodes, numbered afresh, with all their labels or the given ones."""
        size = self.plant.size
        if labels is None:
            labels = np.flatnonzero(chosen[nodes.group // size])
        group = nodes.group[labels]
        group -= (np.cumsum(~chosen) * size)[group // size]
        of_nodes = nodes.shutdowns[chosen], nodes.left[chosen], nodes.bound[chosen]
        return Nodes(nodes.period, *of_nodes, group, nodes.age[labels], nodes.value[labels])


def _staircase(group: Indices, age: FloatArray, value: FloatArray) -> Indices:
    """The labels of less value than every younger one of their group, by group and age."""
    # Complex numbers are ordered by real part and then by imaginary part.
    order = np.argsort(group + 1j * age, kind="stable")
    keys = 1j * value[order] - group[order]
    lower = np.ones(len(order), dtype=bool)
    lower[1:] = keys[1:] < np.minimum.accumulate(keys)[:-1]
    order = order[lower]
    # Of labels with the same age, the last now has the least value.
    last = np.ones(len(order), dtype=bool)
    last[:-1] = (np.diff(age[order]) != 0) | (np.diff(group[order]) != 0)
    return order[last]
