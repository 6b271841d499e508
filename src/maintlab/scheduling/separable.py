"""The exact search when the components are tied by the requirement alone.

That is so for one component, for no fixed cost, and once the shutdowns are chosen. Each
component's Pareto front is built, and the fronts are added up one by one. Throughout, whatever a
Lagrangian bound puts above the best schedule is dropped. A pass keeps at most ``width`` labels of
a component: a narrow pass finds a good schedule, and a pass that never overflows is a proof.
"""

from collections import deque

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling.bounds import MAX_TABLE_CELLS, Bounds
from maintlab.scheduling.dominance import front_of_two, leading, least
from maintlab.scheduling.labels import Fronts, Labels, component_fronts, undominated
from maintlab.scheduling.plant import Indices, Mask
from maintlab.scheduling.search import FEASIBILITY_TOLERANCE

# Multiples of the best multiplier, most useful first. A label that has used more of the limit
# than the rest is bounded best by a larger one, and the very large one tests feasibility.
SPREAD = np.array([1, 1e6, 0.8, 1.25, 0.5, 2, 0.92, 1.09, 0.1, 5])
_FINE_SPREAD = np.array([0, *2.0 ** (np.linspace(-1.5, 1.5, 21) ** 3), 1e6])
NARROW = 24
_MAX_LABELS = 300_000
_MAX_HISTORY = 40_000_000
_BLOCK = 200_000


class Separable:
    """Actions in ``allowed`` periods, each costing ``surcharge`` more, after ``paid`` is paid.

    ``bound`` holds for every such schedule below the search's cutoff.
    """

    def __init__(
        self, bounds: Bounds, allowed: Mask, surcharge: FloatArray, paid: float, multiplier: float
    ) -> None:
        self.bounds, self.search, self.plant = bounds, bounds.search, bounds.search.plant
        self.allowed, self.surcharge, self.paid = allowed, surcharge, paid
        columns = max(1, MAX_TABLE_CELLS // 2 // (bounds.rows * (allowed.sum() + 1)))
        self.multipliers = multiplier * SPREAD[:columns]
        self._tables = {}
        tables = bounds.free_tables(self.multipliers, allowed, surcharge)
        for period, table in zip(range(self.plant.periods - 1, -2, -1), tables, strict=True):
            if period >= 0 and allowed[period]:
                self._tables[period] = table
        at_start = bounds.at_start(table, self.multipliers, paid)
        self.bound = float(at_start.max())
        self._centre = self.multipliers[at_start.argmax()]
        self._width, self._ceiling, self._dropped = 0, np.inf, np.inf

    def solve(self, *, is_whole_problem: bool = False) -> None:
        """Widen until the best schedule is proven, or memory forbids a wider pass."""
        choices = self.plant.size * max(1, self.allowed.sum())
        widest = max(NARROW, min(_MAX_LABELS // self.plant.size, _MAX_HISTORY // choices))
        # The whole problem is searched to the end even for a tie, so that a rule settles it.
        settle_ties = is_whole_problem and not self.search.effort.max_gap
        width = NARROW
        while self.bound < self._limit(settle_ties):
            overflowed = self.run(width, settle_ties=settle_ties)
            if is_whole_problem:
                self.search.prove(self.bound)
            if not overflowed or width == widest:
                return
            width = min(width * 8, widest)

    def _limit(self, settle_ties: bool) -> float:
        if settle_ties:
            return np.nextafter(self.search.best.objective * (1 + FEASIBILITY_TOLERANCE), np.inf)
        return self.search.cutoff

    def run(self, width: int, *, settle_ties: bool = False) -> bool:
        """One pass. It offers its best schedule, raises ``bound``, and tells if it overflowed."""
        self._width, self._ceiling, self._dropped = width, self._limit(settle_ties), np.inf
        fronts = component_fronts(self.plant, self.allowed, self.surcharge, self._promising)
        chosen = self._best_combination(fronts) if len(fronts.labels.part) else None
        if chosen is not None:
            self.search.offer(fronts.actions(chosen), wins_ties=settle_ties)
        self.bound = max(self.bound, min(self._dropped, self._limit(settle_ties)))
        return self._dropped < np.inf

    def _promising(self, period: int, labels: Labels) -> Indices:
        self.search.spend(len(labels.part))
        cost_weight, failure_weight = self.search.goal.weights(self.multipliers)
        scores = self.bounds.read(self._tables[period], *self.bounds.locate(*labels[:2]))
        scores = np.ascontiguousarray(scores.T)
        scores += cost_weight[:, np.newaxis] * labels.cost
        scores += failure_weight[:, np.newaxis] * labels.failures
        starts = np.searchsorted(labels.part, np.arange(self.plant.size))
        best = np.minimum.reduceat(scores, starts, axis=1)
        others = best.sum(axis=1, keepdims=True) - best
        others += self.bounds.offset(self.multipliers, self.paid)[:, np.newaxis]
        bound = (scores + others.take(labels.part, axis=1)).max(axis=0)
        kept = np.flatnonzero(bound < self._ceiling)
        kept = kept[undominated(labels.at(kept))]
        counts = np.bincount(labels.part[kept], minlength=self.plant.size)
        if not counts.all():
            return kept[:0]
        if counts.max() > self._width:
            fits = leading(labels.part[kept], bound[kept], self._width)
            self._dropped = min(self._dropped, bound[kept[~fits]].min())
            kept = kept[fits]
        return kept

    def _best_combination(self, fronts: Fronts) -> Indices | None:
        """One label of each part, least in objective and then in load, or None if none will do."""
        goal, plant, labels = self.search.goal, self.plant, fronts.labels
        objective, load = goal.arrange(labels.cost, labels.failures)
        multipliers = self._centre * _FINE_SPREAD[:, np.newaxis]
        edges = np.searchsorted(labels.part, np.arange(plant.size + 1))
        options = [
            start + front_of_two(objective[start:end], load[start:end])
            for start, end in zip(edges[:-1], edges[1:], strict=True)
        ]
        cheapest = [(objective[each] + multipliers * load[each]).min(axis=1) for each in options]
        rests = np.cumsum([-goal.limit * multipliers[:, 0], *cheapest[:0:-1]], axis=0)[::-1]
        total, used = map(
            np.atleast_1d, goal.arrange(plant.idle_cost + self.paid, plant.idle_failures)
        )
        history = []
        for option, rest in zip(options, rests, strict=True):
            state, choice = self._pairs(total, used, objective[option], load[option], rest)
            total, used = (
                total[state] + objective[option[choice]],
                used[state] + load[option[choice]],
            )
            history.append((state.astype(np.int32), option[choice].astype(np.int32)))
        feasible = np.flatnonzero(used <= goal.limit)
        if not len(feasible):
            return None
        last = feasible[front_of_two(total[feasible], used[feasible])[0]]
        chosen: deque[int] = deque()
        for state, label in reversed(history):
            chosen.appendleft(label[last])
            last = state[last]
        return np.array(chosen)

    def _pairs(
        self,
        total: FloatArray,
        used: FloatArray,
        objective: FloatArray,
        load: FloatArray,
        rest: FloatArray,
    ) -> tuple[Indices, Indices]:
        """The (sum so far, option) pairs worth keeping, when later parts add at least ``rest``."""
        multipliers = self._centre * _FINE_SPREAD
        width = min(8 * self._width, _MAX_LABELS, _MAX_HISTORY // 2 // self.plant.size)
        # By rising score at the central multiplier, the options that fit a sum are a prefix.
        scores = objective + self._centre * load
        order = least(scores, len(scores))
        room = self._ceiling - total - self._centre * used - rest[len(rest) // 2]
        counts = np.searchsorted(np.maximum.accumulate(scores[order]), room, side="right")
        ends = np.cumsum(counts)
        state = choice = np.zeros(0, dtype=np.intp)
        for first in range(0, int(counts.sum()), _BLOCK):
            pair = np.arange(first, min(first + _BLOCK, ends[-1]))
            self.search.spend(len(pair))
            owner = np.searchsorted(ends, pair, side="right")
            state = np.concatenate([state, owner])
            choice = np.concatenate([choice, order[pair - ends[owner] + counts[owner]]])
            totals, loads = total[state] + objective[choice], used[state] + load[choice]
            kept = front_of_two(totals, loads)
            bound = totals[kept] + (np.outer(multipliers, loads[kept]) + rest[:, np.newaxis]).max(0)
            kept, bound = kept[bound < self._ceiling], bound[bound < self._ceiling]
            if len(kept) > width:
                fits = least(bound, len(bound))
                self._dropped = min(self._dropped, bound[fits[width:]].min())
                kept = kept[fits[:width]]
            state, choice = state[kept], choice[kept]
        return state, choice
