"""Replacement by the calendar, whatever has failed in between."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.life import Weibull
from maintlab.policies.replacement.age import AgeReplacement
from maintlab.policies.replacement.fleet import Indices, rising_root, take_assets
from maintlab.policies.replacement.policy import Replacement
from maintlab.policies.replacement.renewal import on_grids, renewals
from maintlab.policies.replacement.wear_out import Wearing, best_age, hazard_slope

_SCANNED_LIVES, _SCANNED_CELLS = 8, 1024


@dataclass(frozen=True)
class BlockReplacement(Replacement):
    """Replace at every multiple of T, and also replace each failure as it comes.

    With M the renewal function, the long-run cost per unit of time is::

        C(T) = (c_p + c_f M(T)) / T

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    preventive_cost : float or array
        The cost of a planned replacement.
    failure_cost : float or array
        The whole cost of a failure. Arrays, here or in the life, broadcast to a fleet of up to
        5,000,000 assets.

    References
    ----------
    R. E. Barlow and F. Proschan, Mathematical Theory of Reliability, Wiley, 1965.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import BlockReplacement
    >>> round(BlockReplacement(Weibull(2.5, 1000), 1, 5).optimise().age)
    478
    """

    _tolerance: ClassVar[float] = 1e-8

    def _cost_rate(self, ages: FloatArray) -> FloatArray:
        finite = np.isfinite(ages)
        failures = renewals(self.life, np.where(finite, ages, 0))[0]
        never = self.failure_cost / self.life.restricted_mean(np.inf)
        return np.where(finite, (self.preventive_cost + self.failure_cost * failures) / ages, never)

    def _best_age(self) -> FloatArray:
        # Age replacement is the best of all policies, so where it cannot pay, neither can this.
        by_age = AgeReplacement(self.life, self.preventive_cost, self.failure_cost).optimise()
        ages, assets = np.full_like(by_age.age, np.inf), np.flatnonzero(by_age.pays)
        ages[assets] = self._take(assets)._search(by_age.age[assets])
        return ages

    def _search(self, guess: FloatArray) -> FloatArray:
        """Scan for the lowest of the cost rate's dips, then solve T M'(T) - M(T) = c_p / c_f."""
        mean = self.life.restricted_mean(np.inf)
        ends, ratio = _SCANNED_LIVES * mean, self.preventive_cost / self.failure_cost
        step, nodes = ends / _SCANNED_CELLS, np.arange(1, _SCANNED_CELLS + 1)[:, None]
        # The guess covers a dip that is too close to 0 for the scan to see.
        start = np.minimum(guess, ends)
        least = self._cost_rate(start) / self.failure_cost
        for chosen, failures in on_grids(self.life, ends, np.arange(len(ends)), _SCANNED_CELLS):
            rates = (ratio[chosen] + failures[1:-1]) / (nodes * step[chosen])
            lower = rates.min(axis=0) < least[chosen]
            start[chosen] = np.where(
                lower, (rates.argmin(axis=0) + 1) * step[chosen], start[chosen]
            )
            least[chosen] = np.minimum(rates.min(axis=0), least[chosen])
        at_end = start > ends - step / 2
        hopeful = np.flatnonzero(least * mean < np.where(at_end, 1, 1.05))

        def excess(ages: FloatArray, assets: Indices) -> tuple[FloatArray, FloatArray]:
            failures, slope, curvature = renewals(take_assets(self.life, hopeful[assets]), ages)
            return slope - failures - ratio[hopeful[assets]], curvature

        low, high = np.maximum(start - 2 * step, 0), np.where(at_end, 100 * ends, start + 2 * step)
        ages = np.full_like(ends, np.inf)
        ages[hopeful] = rising_root(
            excess, start[hopeful], low[hopeful], high[hopeful], self._tolerance
        )
        return ages


@dataclass(frozen=True)
class MinimalRepair(Wearing):
    """Replace at every multiple of T. A failure is repaired, and leaves the unit as old as it was.

    With H the cumulative hazard, the long-run cost per unit of time is::

        C(T) = (c_p + c_f H(T)) / T

    Running to failure here means repairing for ever, which costs c_f times the limit of the hazard:
    without bound for a Weibull that wears out, and 0 for any hazard that falls away.

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    preventive_cost : float or array
        The cost of a planned replacement.
    failure_cost : float or array
        The whole cost of a failure. Arrays, here or in the life, broadcast to a fleet of up to
        5,000,000 assets.

    References
    ----------
    R. E. Barlow and L. C. Hunter, Operations Research 8, 1960, 90-100.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import MinimalRepair
    >>> round(MinimalRepair(Weibull(2.5, 1000), 1, 5).optimise().age, 2)
    446.66
    """

    def _cost_rate(self, ages: FloatArray) -> FloatArray:
        cost = self.preventive_cost + self.failure_cost * self.life.cumulative_hazard(ages)
        return np.where(np.isinf(ages), self.failure_cost * self.life.hazard(ages), cost / ages)

    def _best_age(self) -> FloatArray:
        """Solve T h(T) - H(T) = c_p / c_f."""
        life, ratio = self.life, self.preventive_cost / self.failure_cost
        if isinstance(life, Weibull):
            return life.scale * (ratio / np.maximum(life.shape - 1, 0)) ** (1 / life.shape)
        return best_age(self, ratio)

    def _wear(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        hazard, slope = hazard_slope(self.life, ages)
        # At the end of a bounded life both terms are infinite, and the first is the larger.
        cumulative = np.where(np.isinf(hazard), 0, self.life.cumulative_hazard(ages))
        return ages * hazard - cumulative, ages * slope
