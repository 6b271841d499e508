"""The tree of shutdown periods.

A node fixes the shutdowns up to some period. It holds, for each part, partials for the ways to have
used them. Its bound adds up each part's best partial and table entry. Many nodes advance together,
one period at a time, as arrays.

With one multiplier a partial needs only its age and ``objective + multiplier * load``, and few
survive. With several it keeps cost and failures apart: there are more partials, but the bounds are
stronger and the leaves hold whole Pareto fronts.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.grid import IMPOSSIBLE
from maintlab.scheduling._search.bounds.relaxation import Relaxation, Tables
from maintlab.scheduling._search.component_arrays import Indices, Mask
from maintlab.scheduling._search.dominance import leading, least, lower_hull, staircase
from maintlab.scheduling._search.partial_schedules import Dominance, Partials, needed_nodes
from maintlab.scheduling.problem import LEAVE

_BATCH = 20_000
_MAX_WAITING_PARTIALS = 2_000_000
_MAX_PARTIALS_OF_A_NODE = 300_000
_PARTIALS_IN_A_DIVE = 4


class Overrun(Exception):
    """The search's count of work has passed what was allowed for these leaves."""


class Nodes(NamedTuple):
    """Nodes at the start of ``period``, with their partials.

    ``values`` has a column for each partial, and one row or those of cost, failures and spending.
    """

    period: int
    shutdowns: Mask
    column: Indices
    bound: FloatArray
    group: Indices
    age: FloatArray
    values: FloatArray

    def partials(self) -> Partials:
        return Partials(self.group, self.age, *self.values)


class Tree:
    """Every set of shutdowns that ``relaxation`` allows.

    ``dropped`` is the least bound of any node that was too large to follow.
    """

    def __init__(self, relaxation: Relaxation, multipliers: FloatArray) -> None:
        self.search, self.plant = relaxation.grid.search, relaxation.grid.plant
        self.relaxation, self.multiplier = relaxation, float(multipliers[0])
        self.is_exact, self.dropped = len(multipliers) > 1, np.inf
        self._tables = Tables(relaxation, multipliers)
        # What a unit of failure cost, a failure and a unit of action cost add to each row.
        self._units = np.array([[1.0, 0, 0], [0, 1, 0], [1, 0, 1]])[..., np.newaxis]
        if not self.is_exact:
            self._units = self._tables.weighed(self._units[:, :1], self._units[:, 1:2])
        self._undominated = Dominance(self.plant)

    def dive(self, width: int) -> Nodes:
        """Good leaves, found by following only the ``width`` best nodes of each period."""
        nodes = self._root()
        while nodes.period < self.plant.periods and len(nodes.column):
            nodes = self._children(nodes, self.search.cutoff, width)
        return nodes

    def leaves(self, ceiling: float, last_work: int) -> Iterator[Nodes]:
        """Every leaf with a bound below ``ceiling`` and the cutoff, depth first in batches."""
        batch = min(_BATCH, _MAX_WAITING_PARTIALS // self.plant.periods)
        stack = [self._root()]
        while stack:
            if self.search.effort.work > last_work:
                raise Overrun
            nodes = stack.pop()
            if not len(nodes.column):
                continue
            if nodes.period == self.plant.periods:
                yield nodes
            elif len(nodes.group) > batch and len(nodes.column) > 1:
                better = np.zeros(len(nodes.column), dtype=bool)
                better[least(nodes.bound, len(better) // 2)] = True
                stack += [self._select(nodes, ~better), self._select(nodes, better)]
            elif len(nodes.group) > _MAX_PARTIALS_OF_A_NODE:
                self.dropped = min(self.dropped, nodes.bound[0])
            else:
                stack.append(self._children(nodes, min(ceiling, self.search.cutoff)))

    def _root(self) -> Nodes:
        plant = self.plant
        shutdowns = np.zeros((1, plant.periods), dtype=bool)
        values = np.zeros((self._units.shape[1], plant.size))
        partials = np.arange(plant.size, dtype=np.intp), plant.starting_age, values
        return Nodes(0, shutdowns, np.array([self.relaxation.start]), np.zeros(1), *partials)

    def _children(self, parents: Nodes, ceiling: float, width: int | None = None) -> Nodes:
        """The nodes one period on, with and without a shutdown, that stay below ``ceiling``."""
        (nodes, barred), size = self._branched(parents), self.plant.size
        self.search.spend(len(nodes.group) * (3 if self.is_exact else 1))
        node, part = np.divmod(nodes.group, size)
        # By multiplier, a partial's value so far and the least that it must still add.
        scores = self._tables.future(nodes.period, part, nodes.age, nodes.column[node])
        scores += self._tables.weighed(*nodes.values[:2]) if self.is_exact else nodes.values
        scores[:, barred] = IMPOSSIBLE
        best = np.full((len(scores), len(nodes.column) * size), np.inf)
        for row, score in zip(best, scores, strict=True):
            np.minimum.at(row, nodes.group, score)
        totals = best.reshape(len(best), -1, size).sum(axis=2) + self._tables.offset
        regret = scores - best.take(nodes.group, axis=1)
        bound, own_bound = totals.max(axis=0), (regret + totals.take(node, axis=1)).max(axis=0)
        kept = np.flatnonzero(own_bound < ceiling)

        # A node needs a partial for every part, and a shutdown in which no part acts is wasted.
        stopped = np.arange(len(bound)) >= len(parents.column)
        first_action = len(parents.group) + (len(node) - len(parents.group)) // 3
        alive = stopped.copy() if self.plant.forced[parents.period] else ~stopped
        alive[node[kept[kept >= first_action]]] = True
        counts = np.bincount(nodes.group[kept], minlength=best.shape[1])
        alive &= counts.reshape(-1, size).all(axis=1)
        if width is not None:
            alive[np.flatnonzero(alive)[least(bound[alive], len(bound))[width:]]] = False
        kept = self._useful(nodes, kept[alive[node[kept]]])
        if width is not None:
            kept = kept[leading(nodes.group[kept], own_bound[kept], _PARTIALS_IN_A_DIVE)]
        if self.is_exact:
            kept = kept[np.argsort(nodes.group[kept], kind="stable")]
            # Nodes that run on were compared when they last stopped.
            partials, state = nodes.partials().at(kept), np.where(stopped, nodes.column, -1)
            alive &= needed_nodes(partials, size, state, regret[:, kept], ceiling - totals)
            kept = kept[alive[node[kept]]]
        return self._select(nodes._replace(bound=bound), alive, kept)

    def _branched(self, nodes: Nodes) -> tuple[Nodes, Indices]:
        """The nodes that run on, then those that stop, and which partials break a limit.

        The partials of those that stop are in order of action.
        """
        plant, period = self.plant, nodes.period
        node, part = np.divmod(nodes.group, plant.size)
        rates = self._units[0] * plant.failure_price[period] + self._units[1]
        failures, age = plant.run(period, part, nodes.age)
        values = nodes.values + rates.take(part, axis=1) * failures
        after_stop = self.relaxation.stopping[nodes.column]
        stopping = (after_stop >= 0) & plant.useful[period]
        shutdowns = nodes.shutdowns[stopping]
        shutdowns[:, period] = True
        number = len(stopping) + np.cumsum(stopping) - 1
        some = np.flatnonzero(stopping[node])
        barred = some[:0]
        if plant.restricted and period < plant.periods - 1:
            viable = plant.viable(period, part, plant.outcomes(part, age))
            barred = np.flatnonzero(~np.append(viable[:, LEAVE], viable[some].T))
        part, before = part[some], values.take(some, axis=1)
        prices = (plant.action_price[period] + plant.fixed_share[period]).T
        children = Nodes(
            period + 1,
            np.concatenate([nodes.shutdowns, shutdowns]),
            np.concatenate([self.relaxation.running[nodes.column], after_stop[stopping]]),
            nodes.bound,
            np.concatenate([nodes.group, *[number[node[some]] * plant.size + part] * 3]),
            np.concatenate([age, *plant.outcomes(part, age[some]).T]),
            np.hstack([values, *(before + self._units[2] * price[part] for price in prices)]),
        )
        return children, barred

    def _useful(self, nodes: Nodes, kept: Indices) -> Indices:
        """Those of the ``kept`` partials that are not dominated."""
        if self.is_exact:
            if nodes.period == self.plant.periods:
                return kept
            return kept[self._undominated(nodes.period - 1, nodes.partials().at(kept))]
        age = nodes.age[kept]
        alike = self.plant.comparable(nodes.group[kept], age)
        kept = kept[staircase(alike, age, nodes.values[0, kept])]
        group = nodes.group[kept]
        power = self.plant.hull_power[group % self.plant.size]
        return kept[lower_hull(group, nodes.age[kept], nodes.values[0, kept], power)]

    def _select(self, nodes: Nodes, chosen: Mask, partials: Indices | None = None) -> Nodes:
        """The ``chosen`` nodes, numbered afresh, with all their partials or the given ones."""
        size = self.plant.size
        if partials is None:
            partials = np.flatnonzero(chosen[nodes.group // size])
        group = nodes.group[partials]
        group -= (np.cumsum(~chosen) * size)[group // size]
        of_nodes = nodes.shutdowns[chosen], nodes.column[chosen], nodes.bound[chosen]
        of_partials = group, nodes.age[partials], nodes.values.take(partials, axis=1)
        return Nodes(nodes.period, *of_nodes, *of_partials)
