"""A stronger bound, in which the parts pay one another to agree on the shutdowns.

Each part still chooses its own shutdowns. But for a shutdown in period t, k periods after the one
before, it pays a transfer on top of its share of the fixed cost. The transfers of all parts add up
to 0, so any schedule that they do agree on costs the same, and any transfers give a valid bound.

Under crew hours each job has a price as well, and each shutdown refunds the most that a set of
jobs which fits in it could have paid. A schedule within the hours never pays more than its refunds.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.grid import MAX_TABLE_CELLS, AgeGrid
from maintlab.scheduling._search.bounds.knapsack import Knapsack
from maintlab.scheduling._search.bounds.relaxation import Relaxation
from maintlab.scheduling._search.component_arrays import Actions

_MAX_TRANSFERS = 600_000


@dataclass(frozen=True)
class TransferBound:
    """The ``multiplier`` and the prices of such a bound. The prices are costs.

    ``transfers`` are by period, column and part. The column is the number of periods since a
    shutdown, and the last stands for all longer gaps. ``usual_gap`` is that of a good schedule.

    With a ``count``, the bound is only for schedules with that many shutdowns. Each shutdown is
    then cheaper by a ``discount``, which is paid back ``count`` times.
    """

    grid: AgeGrid
    multiplier: float
    transfers: FloatArray
    job_prices: FloatArray
    crew: Knapsack | None
    usual_gap: float
    count: int | None = None
    discount: float = 0.0

    @classmethod
    def untuned(
        cls, grid: AgeGrid, multiplier: float, actions: Actions, crew: Knapsack | None = None
    ) -> Self:
        """Prices of 0, with columns for the gaps in ``actions`` and more, if memory allows."""
        plant = grid.plant
        usual = plant.periods / (actions.any(axis=0).sum() + 1)
        cells = min(MAX_TABLE_CELLS // grid.rows, _MAX_TRANSFERS // plant.size)
        columns = max(2, min(int(1.6 * usual) + 4, cells // (plant.periods + 1)))
        transfers = np.zeros((plant.periods, columns, plant.size))
        return cls(grid, multiplier, transfers, np.zeros_like(plant.action_price), crew, usual)

    @property
    def columns(self) -> int:
        return self.transfers.shape[1]

    @property
    def cost_weight(self) -> float:
        """What a unit of cost adds to the bound."""
        return self.grid.search.goal.arrange(1.0, self.multiplier)[0]

    def relaxation(self, refunds: FloatArray | None = None) -> Relaxation:
        """The relaxation at these prices. Other ``refunds`` than the crew's are for smoothing."""
        plant = self.grid.plant
        if refunds is None:
            refunds = self.crew.worth(self.job_prices) if self.crew else np.zeros(1)
        share = (plant.fixed_price - refunds - self.discount) / plant.size
        return Relaxation(
            self.grid,
            plant.useful,
            shares=self.transfers + share.reshape(-1, 1, 1),
            paid=self.discount * (self.count or 0),
            job_prices=self.job_prices,
            running=np.minimum(np.arange(1, self.columns + 1), self.columns - 1),
            stopping=np.zeros(self.columns, dtype=np.intp),
        )

    def value(self) -> float:
        """The bound on the objective."""
        return float(self.relaxation().bounds(self.multiplier)[0])
