"""The search when crew hours may bind: first without them, and then over all ages together."""

from dataclasses import replace

import numpy as np

from maintlab.scheduling._search.bounds.grid import AgeGrid
from maintlab.scheduling._search.bounds.knapsack import Knapsack
from maintlab.scheduling._search.bounds.smoothing import tuned
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling._search.component_arrays import Actions
from maintlab.scheduling._search.race import joint, joint_by_count, race
from maintlab.scheduling._search.state import Search

_WORK_WITHOUT_CREW = 3_000_000
_WORK_BEFORE_TUNING_AGAIN = 15_000_000
# As a share of the objective.
_LEAST_WORTH_OF_THE_LIMIT = 0.03


class TooManyHours(Exception):
    """The search that ignores the crew has had its time, and its best schedule does not fit."""


class WithoutCrew(Search):
    """A search that ignores the crew. Its bounds hold for ``real``, and its schedules may."""

    def __init__(self, real: Search) -> None:
        vars(self).update(vars(real), enough=-np.inf)
        self._real, self._last_work = real, real.effort.work + _WORK_WITHOUT_CREW

    def obeys(self, actions: Actions) -> bool:
        return self.plant.obeys(actions, crew=False)

    def offer(self, actions: Actions, *, wins_ties: bool = False) -> None:
        super().offer(actions, wins_ties=wins_ties)
        self._real.offer(actions)

    def prove(self, bound: float) -> None:
        super().prove(bound)
        self._real.prove(self.bound)

    def spend(self, work: int) -> None:
        self._real.spend(work)
        if self.effort.work > self._last_work and self.best.objective < self._real.best.objective:
            raise TooManyHours


def search_with_crew(grid: AgeGrid, multiplier: float, guess: Actions) -> None:
    """Improve schedule and bound until they meet. ``guess`` shows how far apart shutdowns are."""
    search = grid.search
    transfers = TransferBound.untuned(grid, multiplier, guess, Knapsack(grid.plant))
    # One narrow pass gives a first schedule, and settles a small plant.
    search.prove(next(joint(transfers)))
    if not search.is_open:
        return
    if search.is_limited:
        # The limit may be slack in the first, weak bound. Tuning cannot raise a multiplier of 0.
        lowest = _LEAST_WORTH_OF_THE_LIMIT * search.bound / (search.goal.limit or np.inf)
        transfers = replace(transfers, multiplier=max(multiplier, lowest))
    transfers = tuned(transfers)
    if not search.found and _cannot_fit(transfers):
        search.prove(np.inf)
    last_work, passes = search.effort.work + _WORK_BEFORE_TUNING_AGAIN, joint(transfers)
    while search.is_open and search.effort.work < last_work:
        if (bound := next(passes, None)) is None:
            break
        search.prove(bound)
    if search.is_open:
        transfers = tuned(transfers, again=True)
        floor = np.full(grid.plant.useful.sum() + 1, search.bound)
        race(search, [joint(transfers), joint_by_count(transfers, floor)])


def _cannot_fit(transfers: TransferBound) -> bool:
    """Whether jobs, at prices so high that costs no longer matter, must exceed all refunds."""
    search = transfers.grid.search
    highest = 1e3 * search.best.objective / transfers.cost_weight
    for prices in (search.plant.hours, transfers.job_prices):
        steep = replace(transfers, job_prices=highest * prices / (np.abs(prices).max() or 1))
        if steep.value() > 2 * search.best.objective:
            return True
    return False
