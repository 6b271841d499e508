"""The best age of a policy whose optimality condition reads wear(T) = threshold.

Wear rises and falls with the hazard, and the cost rate falls while wear is below the threshold. So
each local minimum is a place where wear rises through it.
"""

from abc import abstractmethod

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.life import Distribution, Exponential, Gamma, Lognormal, Normal, Weibull
from maintlab.policies.replacement.fleet import Indices, Values, rising_root
from maintlab.policies.replacement.policy import Replacement

# An age of more median lives than this is never.
_REMOTE = 1e9
# The log odds of having failed at the ages that are scanned. One peak in the hazard needs few.
_FEW_ODDS = np.concatenate([[-300, -100, -50], np.arange(-30, 30.5, 1.5), [35]])
_MANY_ODDS = np.union1d(_FEW_ODDS, np.arange(-64, 65) / 8)
# Few units fail in the lull between two ways of wearing out, so each step is divided again.
_PARTS_OF_A_STEP = 4
_POINTS_AT_ONCE = 2**15


class Wearing(Replacement):
    """A policy whose best age ``best_age`` can find."""

    @abstractmethod
    def _wear(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Wear, and its slope against the logarithm of age."""


def hazard_slope(life: Distribution, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The hazard and its slope against the logarithm of age, close enough to steer Newton."""
    hazard, step = life.hazard(ages), 1e-7
    if isinstance(life, Weibull):
        return hazard, hazard * (life.shape - 1)
    return hazard, (life.hazard(ages * (1 + step)) - hazard) / step


def best_age(model: Wearing, threshold: FloatArray) -> FloatArray:
    """The best local minimum for each asset of a flat model; infinity where there is none."""
    life, ages = model.life, np.full(len(threshold), np.inf)
    if isinstance(life, Exponential):
        return ages
    if isinstance(life, Weibull | Gamma):
        # Their hazards are monotone, and for small ages wear is about (shape - 1) H(T).
        assets = np.flatnonzero((life.shape > 1) & np.isfinite(threshold))
        failed = -np.expm1(-np.minimum(threshold / (life.shape - 1), 5)[assets])
        part = model._take(assets)
        ages[assets] = _solve(part, threshold[assets], part.life.quantile(failed), 0.0, np.inf)
        return ages
    single_peak = isinstance(life, Lognormal | Normal)
    odds, parts = (_FEW_ODDS, 1) if single_peak else (_MANY_ODDS, _PARTS_OF_A_STEP)
    hopeful, size = np.flatnonzero(np.isfinite(threshold)), _POINTS_AT_ONCE // (len(odds) * parts)
    for start in range(0, len(hopeful), size):
        assets = hopeful[start : start + size]
        part = model._take(assets)
        ages[assets] = _lowest_minimum(part, threshold[assets], _grid(part.life, odds, parts))
    return ages


def _grid(life: Distribution, odds: FloatArray, parts: int) -> FloatArray:
    """Rising ages from 0 to the end of life, in a column for each asset."""
    quantiles = np.maximum(life.quantile(special.expit(np.r_[-np.inf, odds, np.inf])[:, None]), 0)
    quantiles[0] = 0
    quantiles = np.fmax.accumulate(quantiles)
    shares = np.arange(parts)[:, None] / parts
    ages = quantiles[:-2, None] + shares * np.diff(quantiles[:-1], axis=0)[:, None]
    return np.vstack([ages.reshape(-1, quantiles.shape[1]), quantiles[-2:]])


def _lowest_minimum(model: Wearing, threshold: FloatArray, grid: FloatArray) -> FloatArray:
    """Solve wherever wear rises through the threshold on ``grid``, and keep the cheapest root."""
    count, inner = len(threshold), grid[1:-1]
    usable = (inner > 0) & (inner < np.inf)
    repeated = model._take(np.tile(np.arange(count), len(inner)))
    wear = repeated._wear(np.where(usable, inner, 1).ravel())[0].reshape(inner.shape)
    at_end = np.isinf(model.life.hazard(grid[-1]))
    above = np.where(usable, wear >= threshold, at_end & (inner > 0))
    above = np.vstack([np.zeros(count, dtype=bool), above, at_end])
    steps, assets = np.nonzero(~above[:-1] & above[1:])
    ages = np.full(count, np.inf)
    if len(assets):
        low, high, part = grid[steps, assets], grid[steps + 1, assets], model._take(assets)
        roots = _solve(part, threshold[assets], np.where(high < np.inf, high, low), low, high)
        order = np.lexsort((part._cost_rate(roots), assets))
        solved, first = np.unique(assets[order], return_index=True)
        ages[solved] = roots[order[first]]
    return ages


def _solve(
    model: Wearing, threshold: FloatArray, start: FloatArray, low: Values, high: Values
) -> FloatArray:
    remote = _REMOTE * model.life.quantile(0.5)

    def excess(ages: FloatArray, assets: Indices) -> tuple[FloatArray, FloatArray]:
        wear, slope = model._take(assets)._wear(ages)
        # In logarithms the condition is almost a straight line.
        gap = np.log(np.maximum(wear, 0) / threshold[assets])
        return np.where((gap < 0) & (ages > remote[assets]), 0, gap), slope / wear

    ages = rising_root(excess, start, low, high)
    return np.where(ages > remote, np.inf, ages)
