"""The grid of ages on which the bounds are tabled, and what one period does to a table.

The last two axes of a table are the part and the age, and a *row* is a place in those two. Between
two ages a table is read by linear interpolation in ``age ** power``. That never overestimates,
because the future of any fixed schedule is concave in ``age ** power``, and so is their least:

- with a constant factor, a later age is ``a * x + b`` and its failure rate is a multiple of
  ``(a * x + b) ** (shape - 1)``, concave in ``x ** max(1, shape - 1)``;
- with the factor x / (x + 1) and a period length of 1 or more, maintenance keeps an increasing
  function concave in ``x ** max(2, shape - 1)``.

With that factor and shorter periods, or under a ``max_age``, the age is rounded down, which needs
only ``shape >= 1``. With a smaller shape, a row stands for all ages up to the next row's. It takes
the failures of the oldest of them, and the best future that any of them can reach.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.component_arrays import Indices, Mask, Plant
from maintlab.scheduling._search.state import Search
from maintlab.scheduling.problem import LEAVE, MAINTAIN, REPLACE

# Stands for infinity, which interpolation would turn into NaN.
IMPOSSIBLE = 1e290
MAX_TABLE_CELLS = 24_000_000
_AFFORDABLE_ROWS = 900
_FINE_ENOUGH = 64

# In double or in single precision.
Table = np.ndarray
Minimum = Callable[[Table, Table], Table]


class Move(NamedTuple):
    """Where each row of a table leads: to ``row``, with a ``weight`` for the row after it.

    A row of a part that improves with age leads to any row of its ``span``.
    """

    row: Indices
    weight: FloatArray
    span: Indices


class Step(NamedTuple):
    """For each row of a table, what a period does to it."""

    failures: FloatArray
    too_old: Mask
    left: Move
    maintained: Move


class AgeGrid:
    """The ``ages`` of a search's tables, and the ``steps`` that the periods make among them."""

    def __init__(self, search: Search, ages: FloatArray | None = None) -> None:
        self.search, self.plant = search, (plant := search.plant)
        self.ages = _grid_ages(plant) if ages is None else ages
        self.shape, self.rows = (plant.size, len(self.ages)), plant.size * len(self.ages)
        part, age = np.arange(plant.size)[:, np.newaxis], np.broadcast_to(self.ages, self.shape)
        self._upper = np.append(self.ages[1:], 2 * self.ages[-1])
        self._lower = (age / self._upper) ** plant.power[part]
        self._slope = plant.concave[part] / (1 - self._lower)
        self.start = self.locate(np.arange(plant.size), plant.starting_age)
        oldest = np.clip(plant.max_age[part] - plant.length, age, self._upper * (1 - 1e-12))
        self.steps = [self._step(-1, age, oldest)] * plant.periods
        if plant.problem.act_now:
            # The age is known, so every row of the first table stands for the starting age.
            known = np.broadcast_to(plant.starting_age[part], self.shape)
            self.steps[0] = self._step(0, known, known)

    def refined(self) -> "AgeGrid":
        """A coarse grid with its cells halved, up to the ages that the best schedule reaches."""
        if len(self.ages) > _FINE_ENOUGH:
            return self
        reached = np.quantile(self.plant.ages(self.search.best.actions.T), 0.99)
        middles = (self.ages[1:] + self.ages[:-1]) / 2
        return AgeGrid(self.search, np.union1d(self.ages, middles[middles < reached]))

    def _step(self, period: int, age: FloatArray, oldest: FloatArray) -> Step:
        plant, wide = self.plant, self.plant.improving
        part = np.arange(plant.size)[:, np.newaxis]
        failures, end = plant.run(period, part, age)
        failures[wide], last = plant.run(period, part[wide], oldest[wide])

        def move(low: FloatArray, high: FloatArray) -> Move:
            row, weight = self.locate(part, low)
            first, final = row[wide], self.locate(part[wide], high)[0]
            offsets = np.arange((final - first).max(initial=0) + 1).reshape(-1, 1, 1)
            return Move(row, weight, np.minimum(first + offsets, final))

        too_old = (end > plant.max_age[part] * (1 + 1e-12)) & (plant.lengths[period] > 0)
        maintained = move(plant.maintained(part, end), plant.maintained(part[wide], last))
        return Step(failures, too_old, move(end, last), maintained)

    def locate(self, part: Indices, age: FloatArray) -> tuple[Indices, FloatArray]:
        """The row at or below ``age``, and the weight of the next row."""
        # The nudge keeps an age that is on the grid but for rounding from falling a whole cell.
        cell = np.searchsorted(self.ages[1:-1], age * (1 + 1e-13), side="right")
        row = part * len(self.ages) + cell
        position = np.minimum(age / self._upper[cell], 1) ** self.plant.power[part]
        return row, np.maximum(position - self._lower.take(row), 0) * self._slope.take(row)

    def at_start(self, table: Table) -> Table:
        """Each part's entry at its starting age."""
        return interpolated(table.reshape(*table.shape[:-2], -1), *self.start)

    def leaving(self, table: Table, period: int) -> Table:
        """By age at the start of ``period``, the next ``table``'s entry if a part is left alone."""
        values = self._moved(table, self.steps[period].left)
        if self.plant.restricted:
            values[..., ~self.plant.permitted[period, :, LEAVE], :] = IMPOSSIBLE
        return values

    def acting(
        self, table: Table, period: int, prices: Table, minimum: Minimum = np.minimum
    ) -> Table:
        """Like ``leaving``, for the better job. The last axes of ``prices`` are part and action."""
        if self.plant.restricted:
            prices = np.where(self.plant.permitted[period], prices, IMPOSSIBLE)
        maintained = self._moved(table, self.steps[period].maintained)
        maintained += prices[..., MAINTAIN, np.newaxis]
        return minimum(maintained, table[..., :1] + prices[..., REPLACE, np.newaxis])

    def _moved(self, table: Table, move: Move) -> Table:
        by_row = table.reshape(*table.shape[:-2], -1)
        values = interpolated(by_row, move.row, move.weight)
        if move.span.size:
            values[..., self.plant.improving, :] = by_row[..., move.span].min(axis=-3)
        return values


def interpolated(by_row: Table, row: Indices, weight: FloatArray) -> Table:
    """Entries along the last axis, between each ``row`` and the next."""
    low, values = (by_row.take(each, axis=-1, mode="wrap") for each in (row, row + 1))
    values -= low
    values *= weight.astype(values.dtype, copy=False)
    values += low
    return values


def _grid_ages(plant: Plant) -> FloatArray:
    """Even steps up to 4 periods, then as many steps for each doubling of the age."""
    oldest = min(plant.periods + plant.starting_age.max() / plant.length, 2.0**40)
    edges = [0.0, *2.0 ** np.arange(2, max(3, np.log2(oldest) + 1))]
    capped = min(plant.max_age[plant.capped].max(initial=0) / plant.length, 2 * plant.periods)
    for steps in (64, 32, 16, 8, 4, 2, 1):
        ages = np.unique(np.linspace(edges[:-1], edges[1:], steps + 1))
        # An age that is rounded down would stand still in a cell longer than a period.
        ages = np.union1d(ages, np.arange(capped * (steps // 2)) / max(steps // 2, 1))
        ages = ages[: np.searchsorted(ages, oldest) + 1]
        rows = plant.size * len(ages)
        if (steps <= 8 or rows <= _AFFORDABLE_ROWS) and rows * plant.periods <= MAX_TABLE_CELLS / 3:
            break
    # A new part that improves with age fails far more than one that is a cell older.
    return np.union1d(ages, [1e-9] if plant.improving.any() else []) * plant.length
