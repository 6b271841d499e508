"""Dynamic programming over the ages of all parts together.

A state holds every part's age at the start of a period. A shutdown is decided part by part, and
whatever the transfer bound puts above the best schedule is dropped. Of the ways to reach the same
ages, only the undominated ones go on. A pass keeps at most ``width`` states: a narrow pass finds a
good schedule, and a pass that never overflows is a proof.

This is the one search that can keep crew hours. It is also the best for a few parts over a long
horizon, where many different shutdowns lead to the same ages.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.grid import IMPOSSIBLE, MAX_TABLE_CELLS
from maintlab.scheduling._search.bounds.relaxation import Tables
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling._search.component_arrays import Actions, Indices
from maintlab.scheduling._search.dominance import front_of_three, ranks, staircase
from maintlab.scheduling._search.state import OPTIMALITY_TOLERANCE
from maintlab.scheduling.problem import LEAVE

_FIRST_PASS = 50_000
_NARROWEST = 8
_RESERVES = 0.005, 0.015, 0.045
_WIDEST_WITH_RESERVE = 500
_MAX_AGES = 3_000_000
_MAX_HISTORY_BYTES = 100_000_000
# Multiples of the best multiplier, most useful first. The very large one tests feasibility.
_SPREAD = np.array([1, 1e6, 0.94, 1.06, 0.82, 1.22])


class _Ages(NamedTuple):
    """The different ages that the states hold, sorted by part and age."""

    part: Indices
    age: FloatArray


class _States(NamedTuple):
    """The last axis is states. ``ages`` has a row for each part, of positions in an ``_Ages``.

    ``parent`` is the state one period earlier, and ``actions`` led from there to here.
    """

    ages: NDArray[np.int32]
    column: Indices
    shutdowns: Indices
    cost: FloatArray
    failures: FloatArray
    parent: Indices
    actions: Actions

    def at(self, chosen: Indices) -> "_States":
        return _States._make(each.take(chosen, axis=-1) for each in self)


class JointSearch:
    """Passes over the schedules that keep the crew and the count of ``transfers``, if any."""

    def __init__(self, transfers: TransferBound) -> None:
        self.transfers, self.crew, relaxation = transfers, transfers.crew, transfers.relaxation()
        self.search, self.plant = transfers.grid.search, transfers.grid.plant
        room = MAX_TABLE_CELLS // 3 // relaxation.cells if self.search.is_limited else 1
        self._tables = Tables(relaxation, transfers.multiplier * _SPREAD[: max(room, 1)])
        self._running, self._offset = relaxation.running, self._tables.offset
        if self.crew:
            self._refunds = transfers.cost_weight * self.crew.tables(transfers.job_prices)
        self._width, self._dropped, self._ceiling = 0, np.inf, np.inf

    def passes(self) -> Iterator[float]:
        """What each pass proves of those schedules, until memory forbids a wider one."""
        size, periods = self.plant.size, self.plant.periods
        first, widest = max(_FIRST_PASS // (size * periods), _NARROWEST), max(_MAX_AGES // size, 1)
        return self.search.effort.widening(self._round, first, widest)

    def _round(self, width: int) -> float:
        search, before = self.search, self.search.best
        bound = self._pass(width)
        if self.crew and search.is_limited and bound < search.cutoff and search.best is before:
            # The bound underrates what the crew adds to the load, so narrow passes tend to end
            # beyond the limit. These aim below it.
            for reserve in _RESERVES:
                self._pass(min(width, _WIDEST_WITH_RESERVE), reserve)
        return bound

    def _pass(self, width: int, reserve: float = 0.0) -> float:
        """A pass that holds back a ``reserve``, as a share of the limit, proves nothing."""
        plant, search = self.plant, self.search
        self._width, self._dropped = width, np.inf
        # Under ``max_gap`` too, any better schedule is wanted: it may be what closes the gap.
        self._ceiling = search.best.objective * (1 - OPTIMALITY_TOLERANCE / 2)
        ages, first = _Ages(np.arange(plant.size), plant.starting_age), np.zeros(1, dtype=np.intp)
        positions = ages.part.astype(np.int32)[:, np.newaxis]
        states = _States(
            positions, first, first, np.zeros(1), np.zeros(1), first, plant.idle[:, :1]
        )
        history: list[tuple[Indices, Actions]] = []
        for period in range(plant.periods):
            held = reserve * search.goal.limit * (1 - (period + 1) / plant.periods)
            self._offset = self._tables.offset + held * self._tables.multipliers[:, np.newaxis]
            ages, states = self._next(period, ages, states)
            if not len(states.parent):
                break
            history.append((states.parent, states.actions))
            if sum(8 * len(parent) + jobs.size for parent, jobs in history) > _MAX_HISTORY_BYTES:
                _keep_ancestors(history, np.arange(len(states.parent)))
        totals = states.cost + plant.idle_cost, states.failures + plant.idle_failures
        objective, load = search.goal.arrange(*totals)
        if len(feasible := np.flatnonzero(load <= search.goal.limit)):
            _keep_ancestors(history, feasible[[ranks(objective[feasible]).argmin()]])
            search.offer(np.hstack([actions for _, actions in history]))
        return self._dropped

    def _next(self, period: int, ages: _Ages, states: _States) -> tuple[_Ages, _States]:
        """The ages and states one period on."""
        plant, count = self.plant, len(states.cost)
        failures, end = plant.run(period, *ages)
        losses = failures * plant.failure_price[period, ages.part]
        states = states._replace(
            actions=np.zeros((0, count), dtype=np.int8),
            cost=states.cost + losses.take(states.ages).sum(axis=0),
            failures=states.failures + failures.take(states.ages).sum(axis=0),
            parent=np.arange(count),
        )
        # Each age has three outcomes, one for each action.
        after = plant.outcomes(ages.part, end)
        viable = plant.viable(period, ages.part, after, int(period < plant.periods - 1)).ravel()
        outcomes = _Ages(ages.part.repeat(3), after.ravel())

        def future(column: Indices | int, outcome: Indices) -> FloatArray:
            """By multiplier, the least that a part must still add."""
            part, age = outcomes.part[outcome], outcomes.age[outcome]
            values = self._tables.future(period + 1, part, age, column)
            values[:, ~viable[outcome]] = IMPOSSIBLE
            return values

        running = 0 if plant.forced[period] else count
        parent, actions = np.arange(running), np.zeros((plant.size, running), dtype=np.int8)
        if plant.useful[period]:
            after_stop = future(0, np.arange(after.size))[0].reshape(-1, 3)
            stopping, jobs = self._shutdowns(period, ages, states, after_stop)
            parent, actions = np.append(parent, stopping), np.hstack([actions, jobs])
        states = states.at(parent)._replace(actions=actions)
        states.ages[:] = 3 * states.ages + actions
        states.cost[:] += plant.action_price[period, ages.part].take(states.ages).sum(axis=0)
        states.cost[running:] += plant.fixed_price[period]
        states.column[:running] = self._running[states.column[:running]]
        states.column[running:] = 0
        states.shutdowns[running:] += 1

        bound = self._so_far(states)
        ends = 3 * np.searchsorted(ages.part, np.arange(plant.size + 1))
        for positions, first, last in zip(states.ages, ends, ends[1:], strict=False):
            self.search.spend(len(positions))
            places, numbers = _numbered(states.column * (last - first) + (positions - first))
            column, outcome = np.divmod(places, last - first)
            bound += future(column, first + outcome).take(numbers, axis=1)
        return self._survivors(period, outcomes, states, bound.max(axis=0))

    def _so_far(self, states: _States) -> FloatArray:
        """By multiplier, the bound of each state but for the future of its parts."""
        discounted = states.cost - self.transfers.discount * states.shutdowns
        return self._tables.weighed(discounted, states.failures) + self._offset

    def _shutdowns(
        self, period: int, ages: _Ages, states: _States, future: FloatArray
    ) -> tuple[Indices, Actions]:
        """The sets of jobs that fit the crew and may pay, and the state of each.

        A part that is still undecided counts with its best action at the prices of jobs, and the
        hours that are still free refund the most that they could.
        """
        plant, cost_weight = self.plant, self.transfers.cost_weight
        future = future + cost_weight * plant.action_price[period, ages.part]
        prices = cost_weight * self.transfers.job_prices[period, ages.part]
        undecided = (future + prices).min(axis=1)
        change = np.ascontiguousarray((future - undecided[:, np.newaxis]).T)
        total = self._so_far(states)[0] + undecided.take(states.ages).sum(axis=0)
        total += cost_weight * (plant.fixed_price[period] - self.transfers.discount)
        # A sum that holds an impossible term has lost its digits, so such a state ends here.
        parent = np.flatnonzero(total < IMPOSSIBLE / 2)
        total, free, steps = total[parent], np.full(len(parent), plant.crew[period]), []
        for part in range(plant.size):
            self.search.spend(len(parent))
            bound = total = (total + change.take(states.ages[part].take(parent), axis=1)).ravel()
            if self.crew:
                free = (free - plant.hours[period, part, :, np.newaxis]).ravel()
                refund = self._refunds[part + 1, period].take(self.crew.units(free), mode="clip")
                bound = np.where(free < 0, np.inf, total - refund)
            kept = np.flatnonzero(bound < self._ceiling)
            kept = kept[self._fitting(bound[kept], 2 * self._width)]
            action, before = np.divmod(kept.astype(np.int32), np.int32(max(len(parent), 1)))
            steps.append((action.astype(np.int8), before))
            parent, total, free = parent[before], total[kept], free[kept] if self.crew else free
        jobs, chosen = np.empty((plant.size, len(parent)), dtype=np.int8), np.arange(len(parent))
        for part, (action, before) in reversed(list(enumerate(steps))):
            jobs[part], chosen = action[chosen], before[chosen]
        # A shutdown in which no part acts is wasted.
        acts = (jobs != LEAVE).any(axis=0) | plant.forced[period]
        return parent[acts], jobs[:, acts]

    def _survivors(
        self, period: int, outcomes: _Ages, states: _States, bound: FloatArray
    ) -> tuple[_Ages, _States]:
        """The states that are below the ceiling, undominated and within the width."""
        search, count = self.search, self.transfers.count
        most = self.plant.periods if count is None else count
        kept = np.flatnonzero((bound < self._ceiling) & (states.shutdowns <= most))
        kept = kept[self._fitting(bound[kept], 2 * self._width)]
        used, positions = _numbered(states.ages.take(kept, axis=1))
        part, age = outcomes.part[used], outcomes.age[used]
        keys = part * len(age) + ranks(age)
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        ages, positions = _Ages(part[first], age[first]), same.astype(np.int32).take(positions)
        objective, load = search.goal.arrange(states.cost[kept], states.failures[kept])
        # One part may differ in age between the states compared. The most varied ones take turns.
        counts = np.bincount(ages.part, minlength=self.plant.size)
        varied = counts * ~self.plant.improving
        turns = np.flatnonzero(2 * varied >= varied.max())
        free = turns[period % len(turns)]
        key = _keys(positions, np.where((np.arange(len(counts)) == free) & (varied > 0), 0, counts))
        if count is not None:
            key = ranks(key * (period + 2.0) + states.shutdowns[kept])
        search.spend(4 * len(kept))
        if search.is_limited:
            best = front_of_three(key, objective, load, positions[free].astype(float))
        else:
            best = staircase(key, positions[free], objective)
        best = best[self._fitting(bound[kept[best]], self._width)]
        survivors = states._replace(ages=states.ages[:0]).at(kept[best])
        return ages, survivors._replace(ages=positions.take(best, axis=1))

    def _fitting(self, bound: FloatArray, width: int) -> Indices | slice:
        """Where the ``width`` least bounds are. The least of the others goes to ``_dropped``."""
        if len(bound) <= width:
            return slice(None)
        last = np.partition(bound, width)[width]
        self._dropped = min(self._dropped, last)
        # Bounds that differ by rounding alone go by their order, which is the same on any machine.
        tied = np.abs(bound - last) <= 1e-12 * abs(last)
        kept = (bound < last) & ~tied
        kept[np.flatnonzero(tied)[: width - kept.sum()]] = True
        return np.flatnonzero(kept)


def _numbered(values: NDArray[np.integer]) -> tuple[Indices, NDArray[np.int32]]:
    """``np.unique`` with its inverse, for small whole numbers, without sorting."""
    numbers = np.zeros(values.max(initial=0) + 1, dtype=np.int32)
    numbers[values] = 1
    used = np.flatnonzero(numbers)
    numbers[used] = np.arange(len(used))
    return used, numbers.take(values)


def _keys(positions: NDArray[np.int32], counts: Indices) -> Indices:
    """The same small number for states that agree in the age of each part with a count."""
    key, span = np.zeros(positions.shape[1], dtype=np.int64), 1
    for row, count in zip(positions, counts.tolist(), strict=True):
        if span * count > 2**62:
            key, span = np.unique(key, return_inverse=True)[1], len(key)
        if count:
            key, span = key * count + (row - row.min()), span * count
    return np.unique(key, return_inverse=True)[1]


def _keep_ancestors(history: list[tuple[Indices, Actions]], chosen: Indices) -> None:
    """Cut ``history`` down to the ``chosen`` states of its last period and their ancestors."""
    for period in reversed(range(len(history))):
        parent, actions = history[period]
        actions, (chosen, numbers) = actions[:, chosen], _numbered(parent[chosen])
        history[period] = numbers.astype(np.intp), actions
