"""The problem with each part choosing its own shutdowns, and the tables that solve it."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.grid import IMPOSSIBLE, AgeGrid, Minimum, interpolated
from maintlab.scheduling._search.component_arrays import Indices, Mask

_CELLS_PER_WORK = 32


@dataclass(frozen=True)
class Relaxation:
    """Each part stops in ``allowed`` periods as it likes, and pays its ``shares`` when it does.

    A table has a *column* for each thing that a part may remember of its shutdowns so far. It
    begins in the column ``start``, and must not end in an ``unfinished`` one. ``running`` and
    ``stopping`` give the column after a period without and with a shutdown, or -1 if there can be
    no shutdown.

    ``shares`` are by period, or by period, column and part. ``job_prices`` come on top of the
    plant's prices of actions, and ``paid`` is paid once. All three are costs.
    """

    grid: AgeGrid
    allowed: Mask
    shares: FloatArray
    paid: float = 0.0
    job_prices: FloatArray | float = 0.0
    running: Indices = field(default_factory=lambda: np.zeros(1, dtype=np.intp))
    stopping: Indices = field(default_factory=lambda: np.zeros(1, dtype=np.intp))
    start: int = 0
    unfinished: range = range(0)

    @property
    def cells(self) -> int:
        """The size of all periods' tables for one multiplier."""
        return (self.grid.plant.periods + 1) * len(self.running) * self.grid.rows

    def tables(
        self, multipliers: FloatArray, minimum: Minimum = np.minimum
    ) -> Iterator[FloatArray]:
        """The least that a part must still add, from the horizon back to the start.

        Each table is by multiplier, column, part and age. An allowed period calls ``minimum``
        three times: on maintaining or replacing, on leaving or acting, and on stopping or running.
        """
        grid, plant, search = self.grid, self.grid.plant, self.grid.search
        cost_weight, failure_weight = search.goal.weights(multipliers.reshape(-1, 1, 1, 1))
        prices, after_stop = plant.action_price + self.job_prices, self.stopping.max(initial=0) + 1
        table = np.zeros((len(multipliers), len(self.running), *grid.shape))
        table[:, self.unfinished] = IMPOSSIBLE
        yield table
        for period in reversed(range(plant.periods)):
            search.spend(table.size // _CELLS_PER_WORK)
            left = grid.leaving(table, period)
            best = left.take(self.running, axis=1)
            if self.allowed[period]:
                price = cost_weight * prices[period]
                acting = grid.acting(table[:, :after_stop], period, price, minimum)
                stopped = minimum(left[:, :after_stop], acting).take(self.stopping, axis=1)
                stopped += cost_weight * self.shares[period, ..., np.newaxis]
                stopped[:, self.stopping < 0] = IMPOSSIBLE
                if plant.forced[period]:
                    best[:] = IMPOSSIBLE
                best = minimum(stopped, best)
            table, step = best, grid.steps[period]
            rate = cost_weight * plant.failure_price[period, :, np.newaxis] + failure_weight
            table += rate * step.failures
            if plant.restricted:
                table[..., step.too_old] = IMPOSSIBLE
            yield table

    def offset(self, multipliers: FloatArray) -> FloatArray:
        """What turns the sum over the parts into a bound on the objective."""
        plant, goal = self.grid.plant, self.grid.search.goal
        objective, load = goal.arrange(plant.idle_cost + self.paid, plant.idle_failures)
        return objective + multipliers * (load - goal.limit)

    def bounds(self, multiplier: float, minimum: Minimum = np.minimum) -> FloatArray:
        """The bound on the objective, for a start in each column."""
        multipliers = np.array([multiplier])
        first = deque(self.tables(multipliers, minimum), maxlen=1)[0]
        return self.grid.at_start(first[0]).sum(axis=1) + self.offset(multipliers)


def with_count(grid: AgeGrid, count: int) -> Relaxation:
    """Each part times exactly ``count`` shutdowns. Its column is the number still to come."""
    plant, columns = grid.plant, np.arange(count + 1)
    return Relaxation(
        grid,
        plant.useful,
        plant.fixed_share,
        running=columns,
        stopping=columns - 1,
        start=count,
        unfinished=range(1, count + 1),
    )


class Tables:
    """A relaxation's tables for several multipliers, kept to bound partial schedules with.

    If ``after`` is given, only the first table and those after its periods are kept.
    """

    def __init__(
        self, relaxation: Relaxation, multipliers: FloatArray, after: Mask | None = None
    ) -> None:
        self.grid, self.multipliers = relaxation.grid, multipliers
        self.offset = relaxation.offset(multipliers)[:, np.newaxis]
        self._weights = self.grid.search.goal.weights(multipliers[:, np.newaxis])
        periods = range(self.grid.plant.periods, -1, -1)
        self._tables = {
            period: table.reshape(len(multipliers), -1)
            for period, table in zip(periods, relaxation.tables(multipliers), strict=True)
            if after is None or period == 0 or after[period - 1]
        }

    def future(
        self, period: int, part: Indices, age: FloatArray, column: Indices | int = 0
    ) -> FloatArray:
        """By multiplier, the least that parts of these ages must add from ``period`` on."""
        row, weight = self.grid.locate(part, age)
        return interpolated(self._tables[period], column * self.grid.rows + row, weight)

    def weighed(self, cost: FloatArray, failures: FloatArray) -> FloatArray:
        """By multiplier, ``objective + multiplier * load``."""
        return self._weights[0] * cost + self._weights[1] * failures
