"""The undominated schedules of single components, built period by period.

For a component that wears out, a partial schedule can be dropped if another is at least as young,
as cheap and as reliable.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.component_arrays import Actions, Indices, Mask, Plant
from maintlab.scheduling._search.dominance import front_of_three, front_of_two, lower_hull, ranks

_FEW = 600
_MAX_CHOICES = 100


class Partials(NamedTuple):
    """Partial schedules. ``group`` is ``node * parts + part``; ``spent`` is the cost of actions."""

    group: Indices
    age: FloatArray
    cost: FloatArray
    failures: FloatArray
    spent: FloatArray

    def at(self, chosen: Indices) -> "Partials":
        return Partials._make(column[chosen] for column in self)


@dataclass(frozen=True)
class Fronts:
    """Whole schedules as ``partials``, and for each period of choice, ``3 * parent + action``."""

    partials: Partials
    history: dict[int, NDArray[np.int32]]
    periods: int

    def actions(self, chosen: Indices) -> Actions:
        """The actions of the ``chosen`` partials, one row each."""
        actions = np.zeros((len(chosen), self.periods), dtype=np.int8)
        for period in reversed(self.history):
            chosen, actions[:, period] = np.divmod(self.history[period][chosen], 3)
        return actions


# From the period just ended and its partials, the ascending positions of those to go on with.
Filter = Callable[[int, Partials], Indices]


class Dominance:
    """A filter that drops partials which no continuation can make the best."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._steady_prices = bool((plant.failure_price == plant.failure_price[0]).all())
        self._survivors = self._skipped = 0

    def __call__(self, period: int, partials: Partials) -> Indices:
        plant, group, age = self.plant, partials.group, partials.age
        part = group % plant.size
        # The next period is run whatever is decided, and counting it tells more partials apart.
        expected = plant.run(period + 1, part, age)[0]
        group = plant.comparable(group, age)
        cost = partials.cost + expected * plant.failure_price[period + 1, part]
        failures = partials.failures + expected
        kept = np.arange(len(part))
        if self._steady_prices and len(kept) > _FEW:
            # Partials that have spent the same on actions then differ in their failures alone.
            alike = group * len(group) + ranks(partials.spent)
            kept = front_of_two(age, failures, alike)
            power = plant.hull_power[part[kept]]
            kept = np.sort(kept[lower_hull(alike[kept], age[kept], failures[kept], power)])
        # The full comparison of many partials takes most of the time, and can wait a few periods.
        if _FEW < len(kept) < 2 * self._survivors and self._skipped < 3:
            self._skipped += 1
            return kept
        kept = kept[front_of_three(group[kept], cost[kept], failures[kept], age[kept])]
        self._survivors, self._skipped = len(kept), 0
        return kept


def component_fronts(
    plant: Plant, allowed: Mask, surcharge: FloatArray, keep: Filter
) -> Fronts | None:
    """Extend every part's partials to the horizon. An action costs ``surcharge`` on top.

    Partials stay in the dictionary order of ``-``, ``M``, ``R``, so that ties go to the first.
    There are no fronts if some part is left without a partial.
    """
    part, age = np.arange(plant.size, dtype=np.intp), plant.starting_age
    cost, failures, spent = np.zeros((3, plant.size))
    history: dict[int, NDArray[np.int32]] = {}
    stops = np.append(np.flatnonzero(allowed), plant.periods - 1)
    gaps, first_run = iter(np.diff(stops)), plant.lengths[: stops[0] + 1].sum()
    if first_run and (age + first_run > plant.max_age).any():
        return None
    for period in range(plant.periods):
        expected, age = plant.run(period, part, age)
        cost, failures = cost + expected * plant.failure_price[period, part], failures + expected
        if not allowed[period]:
            continue
        prices = plant.action_price[period] + surcharge[period] * np.array([0, 1, 1])
        ages, paid = plant.outcomes(part, age), prices[part].ravel()
        totals = cost.repeat(3) + paid, failures.repeat(3), spent.repeat(3) + paid
        children = Partials(part.repeat(3), ages.ravel(), *totals)
        if plant.restricted:
            viable = np.flatnonzero(plant.viable(period, part, ages, next(gaps)))
            if not _has_all(plant, children.group[viable]):
                return None
            kept = viable[keep(period, children.at(viable))]
        else:
            kept = keep(period, children)
        history[period] = kept.astype(np.int32)
        part, age, cost, failures, spent = children.at(kept)
        if not _has_all(plant, part):
            return None
    return Fronts(Partials(part, age, cost, failures, spent), history, plant.periods)


def _has_all(plant: Plant, part: Indices) -> bool:
    return bool(np.bincount(part, minlength=plant.size).all())


def needed_nodes(
    partials: Partials, size: int, state: Indices, regret: FloatArray, room: FloatArray
) -> Mask:
    """Which nodes offer something that no other node of the same ``state`` does.

    A node offers each choice of one partial per part whose ``regret`` adds up to less than its
    ``room`` (both by multiplier). A choice is matched by one that leaves every part at the same age
    for no more cost and failures. This removes the many orders of the same intervals between
    replacements. Nodes of state -1, or with too many choices to list, are kept. ``partials`` are
    sorted by group.
    """
    counts = np.bincount(partials.group, minlength=len(state) * size).reshape(-1, size)
    starts = np.cumsum(counts).reshape(-1, size) - counts
    needed = (np.log(np.maximum(counts, 1)).sum(axis=1) > np.log(_MAX_CHOICES + 0.5)) | (state < 0)
    node = np.flatnonzero(~needed)
    ages, key, room = ranks(partials.age), state[node], room[:, node]
    cost, failures = np.zeros((2, len(node)))
    for part in range(size):
        options = counts[node, part]
        parent = np.repeat(np.arange(len(node)), options)
        partial = np.arange(len(parent)) + (starts[node, part] + options - options.cumsum())[parent]
        room = room.take(parent, axis=1) - regret.take(partial, axis=1)
        fits = (room > 0).all(axis=0)
        parent, partial, room = parent[fits], partial[fits], room[:, fits]
        node, cost = node[parent], cost[parent] + partials.cost[partial]
        failures = failures[parent] + partials.failures[partial]
        key = np.unique(key[parent] * len(ages) + ages[partial], return_inverse=True)[1]
    needed[node[front_of_two(cost, failures, key)]] = True
    return needed
