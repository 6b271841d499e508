"""The jobs that fit in one shutdown and are worth most, for all periods at once.

Hours are rounded down to whole units. That lets more sets of jobs fit, never fewer, so the worth
is never underestimated.
"""

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.grid import IMPOSSIBLE
from maintlab.scheduling._search.component_arrays import Indices, Plant

_MAX_UNITS = 256
_MAX_CELLS = 2_000_000


class Knapsack:
    """The crew of ``plant``. Prices of jobs are indexed by period, part and action."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        most = np.clip(_MAX_CELLS // (plant.size * plant.periods), 2, _MAX_UNITS)
        # With a power of two, whole and half hours stay exact.
        self._per_hour = 2.0 ** np.floor(np.log2(most / plant.crew.max()))
        self._per_hour /= max(np.gcd.reduce(self.units(plant.hours), axis=None), 1)
        sizes = np.floor(plant.hours * self._per_hour + 1e-12).astype(np.intp)
        self._room = self.units(plant.crew)
        width = self._room.max() + 1
        # By part, action, period and units free: the units free afterwards.
        after = np.arange(width) - sizes.transpose(1, 2, 0)[..., np.newaxis]
        fits = (after >= 0) & plant.permitted.transpose(1, 2, 0)[..., np.newaxis]
        self._barrier = np.where(fits, 0, IMPOSSIBLE)
        self._after = np.maximum(after, 0) + width * np.arange(plant.periods)[:, np.newaxis]

    def units(self, hours: FloatArray) -> Indices:
        return (hours * self._per_hour + 1e-12).astype(np.intp)

    def _options(self, part: int, prices: FloatArray, later: FloatArray) -> FloatArray:
        own = prices[:, part].T[..., np.newaxis]
        return later.take(self._after[part]) + own - self._barrier[part]

    def tables(self, prices: FloatArray) -> FloatArray:
        """By part, period and units free: the most that this part and later ones can be worth."""
        worth = np.zeros((self.plant.size + 1, *self._after.shape[2:]))
        for part in reversed(range(self.plant.size)):
            worth[part] = self._options(part, prices, worth[part + 1]).max(axis=0)
        return worth

    def worth(self, prices: FloatArray) -> FloatArray:
        """The most that the jobs of one shutdown can be worth, by period."""
        return self.tables(prices)[0, np.arange(self.plant.periods), self._room]

    def smoothed(self, prices: FloatArray, temperature: float) -> tuple[FloatArray, FloatArray]:
        """``worth`` with soft maxima, and its derivatives: how often each job is chosen."""
        worth, choices = np.zeros(self._after.shape[2:]), []
        for part in reversed(range(self.plant.size)):
            options = self._options(part, prices, worth)
            best = options.max(axis=0)
            odds = np.exp(np.maximum(options - best, -30 * temperature) / temperature)
            total = odds.sum(axis=0)
            worth = best + temperature * np.log(total)
            choices.append(odds / total)
        start = np.arange(self.plant.periods), self._room
        chosen, flow = np.zeros_like(prices), np.zeros_like(worth)
        flow[start] = 1
        for part, shares in enumerate(reversed(choices)):
            shares *= flow
            chosen[:, part] = shares.sum(axis=2).T
            flow = np.bincount(self._after[part].ravel(), shares.ravel(), flow.size)
            flow = flow.reshape(worth.shape)
        return worth[start], chosen
