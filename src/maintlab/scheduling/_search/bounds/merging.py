"""A bound for large plants, in which the parts must agree on many shutdowns in a row.

It works backwards from the horizon. A node is one choice of the remaining shutdowns, and holds
each part's table for it. When there are more than ``width`` nodes, some are merged into a better
node that begins with the same shutdowns: each part may then follow either, so the merged table is
the lesser of the two. Before that, one of the tables is shifted by amounts that add up to 0 over
the parts. This changes no real schedule's cost, and makes it less tempting for parts to split up.

The transfer bound only guides which nodes are merged and by what shifts. Any choice is valid.
Tables are by node, part and age, in single precision, which halves the time and the memory.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.grid import MAX_TABLE_CELLS, Table
from maintlab.scheduling._search.bounds.smoothing import Smoothed
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling._search.component_arrays import Indices

_FIRST_WIDTH = 100
_MAX_CELLS = 50_000_000
_CELLS_AT_ONCE = 80_000
_CELLS_PER_WORK = 25
_WORK_PER_NODE = 30
_REMEMBERED_PERIODS = 60
# The share of a table's value that one period's rounding in single precision can change.
_ROUNDING = 5e-7
_LARGE = 1e6


class MergedBound:
    """Passes of rising width, for a plant whose parts may take any action in any shutdown."""

    def __init__(self, transfers: TransferBound) -> None:
        grid = transfers.grid
        if 2 * transfers.transfers.size * len(grid.ages) <= MAX_TABLE_CELLS:
            grid = grid.refined()
        self.transfers, self.grid = replace(transfers, grid=grid), grid
        self.search, self.plant, multiplier = grid.search, grid.plant, transfers.multiplier
        # Tables are in units of the whole objective, so that single precision cannot overflow.
        self._unit = self.search.best.objective + multiplier * self.search.goal.limit
        self._weights = np.array(self.search.goal.arrange(1.0, multiplier)) / self._unit
        self._room = (self.search.best.objective - self.search.bound) / self._unit
        relaxation, multipliers = self.transfers.relaxation(), np.array([multiplier])
        self._offset = relaxation.offset(multipliers)[0]
        # By period, column, part and age: about the least that it costs to get there.
        futures = [_single(table[0] / self._unit) for table in relaxation.tables(multipliers)]
        regrets = Smoothed(self.transfers).regrets(self.transfers)
        self._past = [_single(regret / self._unit) - futures.pop() for regret in regrets]

    def passes(self) -> Iterator[float]:
        """The bound after each pass."""
        widest = max(_MAX_CELLS // self.grid.rows, 1)
        return self.search.effort.widening(self._pass, _FIRST_WIDTH, widest)

    def _pass(self, width: int) -> float:
        plant, grid = self.plant, self.grid
        pool = np.zeros((2 * (width + self.transfers.columns), *grid.shape), dtype=np.float32)
        # For each node: its place in the pool, its next shutdown, and a bit for each period.
        slot, following, bits = np.array([[0], [plant.periods], [0]], dtype=np.int64)
        for period in reversed(range(plant.periods)):
            spare = np.setdiff1d(np.arange(len(pool)), slot)[: len(slot) * plant.useful[period]]
            self._step_back(period, pool, slot, spare)
            slot = np.append(slot, spare)
            following = np.append(following, np.full(len(spare), period))
            bits = np.append(bits >> 1, bits[: len(spare)] >> 1 | 1 << _REMEMBERED_PERIODS - 1)
            if period and len(slot) > width:
                kept = self._merge(period, pool, slot, following, bits, width)
                slot, following, bits = slot[kept], following[kept], bits[kept]
        values = grid.at_start(pool)[slot].astype(float)
        values -= _ROUNDING * (plant.periods + 1) * np.abs(values)
        bound = values.sum(axis=1).min() * self._unit + self._offset
        self.search.prove(bound)
        return float(bound)

    def _step_back(self, period: int, pool: Table, slot: Indices, spare: Indices) -> None:
        """Add ``period`` to each node: in its own slot without a shutdown, in a spare with one."""
        plant, grid, (cost_weight, failure_weight) = self.plant, self.grid, self._weights
        rate = cost_weight * plant.failure_price[period, :, np.newaxis] + failure_weight
        failures = _single(rate * grid.steps[period].failures)
        with_share = failures + _single(cost_weight * plant.fixed_share[period])
        prices = _single(cost_weight * plant.action_price[period])
        for chunk in self._chunks(len(slot)):
            tables = pool[slot[chunk]]
            left = grid.leaving(tables, period)
            if len(spare):
                stopped = grid.acting(tables, period, prices)
                np.minimum(left, stopped, out=stopped)
                pool[spare[chunk]] = np.add(stopped, with_share, out=stopped)
            pool[slot[chunk]] = np.add(left, failures, out=left)

    def _chunks(self, count: int) -> Iterator[slice]:
        """Slices of the nodes, each small enough for the processor's cache."""
        size = max(_CELLS_AT_ONCE // self.grid.rows, 1)
        for first in range(0, count, size):
            work = self.grid.rows // _CELLS_PER_WORK + _WORK_PER_NODE
            self.search.spend(min(size, count - first) * work)
            yield slice(first, first + size)

    def _merge(
        self,
        period: int,
        pool: Table,
        slot: Indices,
        following: Indices,
        bits: Indices,
        width: int,
    ) -> Indices:
        """Merge the nodes that matter least into others, and return those that are left."""
        transfers, columns = self.transfers, np.arange(self.transfers.columns)
        wait = np.minimum(following - period, columns[-1])
        scores, pasts = np.empty((len(slot), self.plant.size), dtype=np.float32), {}
        for each in np.unique(wait).tolist():
            due = transfers.transfers[min(period + each, self.plant.periods - 1)]
            due = _single(self._weights[0] * due[np.minimum(columns + each, columns[-1])])
            pasts[each] = (self._past[period] + due[..., np.newaxis]).min(axis=0)
            nodes = np.flatnonzero(wait == each)
            for chunk in self._chunks(len(nodes)):
                scores[nodes[chunk]] = _least_over_ages(pool[slot[nodes[chunk]]] + pasts[each])
        promise = scores.sum(axis=1, dtype=float)
        target, shared = _nearest_better(bits, promise)
        # A node matters little if it is far from the best, or much like its target.
        excess = (promise - promise.min()) / self._room
        dispensable = np.log(excess + 0.02) + shared / (3 * transfers.usual_gap)
        dispensable[(wait[target] != wait) | (shared == 0)] = -np.inf
        order = np.argsort(dispensable, kind="stable")
        count = max(width, np.isinf(dispensable).sum())
        kept, merged = order[:count], order[count:]
        target[kept] = kept
        while (target[target] != target).any():
            target = target[target]
        for chunk in self._chunks(len(merged)):
            for node, into in zip(merged[chunk], target[merged[chunk]], strict=True):
                tables = pool[slot[into]], pool[slot[node]]
                _absorb(*tables, scores[into], scores[node], pasts[wait[node]])
        return kept


def _single(values: FloatArray) -> Table:
    return np.minimum(values, _LARGE).astype(np.float32)


def _least_over_ages(tables: Table) -> Table:
    """``tables.min(axis=-1)``, at more than twice the speed."""
    starts = np.arange(0, tables.size, tables.shape[-1])
    return np.minimum.reduceat(tables.ravel(), starts).reshape(tables.shape[:-1])


def _absorb(into: Table, table: Table, into_score: Table, score: Table, past: Table) -> None:
    """Shift ``table`` by amounts that add up to 0, and lower ``into`` to it.

    Adding ``level`` would make each part indifferent between the two. What the node is worse by
    overall is then spread over the parts, mostly on those that would gain at some likely age.
    Any shift that adds up to 0 keeps the bound valid, so the weights only affect how tight it is.
    """
    level, unlikely = into_score - score, 0.6 * (table + past)
    gain = np.maximum(0.6 * score - level - _least_over_ages(table - into + unlikely), 1e-20)
    shift = level - level.sum() * (0.7 * gain / gain.sum() + 0.3 / len(gain))
    np.minimum(into, table + shift[:, np.newaxis], out=into)


def _nearest_better(bits: Indices, values: FloatArray) -> tuple[Indices, Indices]:
    """For each node, the best of the better ones that share most leading bits, and how many."""
    order, by_value = np.argsort(bits), np.argsort(values, kind="stable")
    rank = np.argsort(by_value)[order]
    target, shared = np.arange(len(bits)), np.zeros(len(bits), dtype=np.intp)
    for length in range(1, _REMEMBERED_PERIODS + 1):
        new = np.diff(bits[order] >> _REMEMBERED_PERIODS - length, prepend=-1) != 0
        best = by_value[np.minimum.reduceat(rank, np.flatnonzero(new))][np.cumsum(new) - 1]
        beaten = best != order
        if not beaten.any():
            break
        target[order[beaten]], shared[order[beaten]] = best[beaten], length
    return target, shared
