"""Many assets at once: their checks, their selection, and a root for each."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray, whole
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_ROWS
from maintlab.life.distributions.composite import CompetingRisks
from maintlab.life.distributions.from_scipy import as_distribution
from maintlab.life.distributions.standard import Distribution, Values

Indices = NDArray[np.intp]

_TOLERANCE = 1e-12
_MOST_STEPS = 200


def checked_life(name: str, life: Any) -> Distribution:
    """``life`` as one of our distributions, if its lifetimes are mostly positive."""
    life = as_distribution(name, life)
    if np.any(life.cdf(0) >= 0.5):
        raise InputError(f"{name} must have a median above 0, which {life!r} has not")
    return life


def checked_single_life(name: str, life: Any) -> Distribution:
    """``life``, if it is the distribution of one asset."""
    life = checked_life(name, life)
    if fleet_shape(life):
        raise InputError(f"{name} must be one distribution here, not a fleet")
    return life


def fleet_shape(life: Distribution, **values: Values) -> tuple[int, ...]:
    """The shape to which the life's parameters and the named values broadcast."""
    shapes = {name: np.shape(value) for name, value in (life.parameters | values).items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {each}" for name, each in shapes.items() if each)
        raise InputError(f"these arrays must match in shape: {listed}") from None
    whole(f"the number of values of {', '.join(shapes)}", math.prod(shape), high=MAX_ROWS)
    return shape


def map_life(life: Distribution, change: Callable[[Values], Values]) -> Distribution:
    """``life`` with ``change`` applied to each of its parameters."""
    if isinstance(life, CompetingRisks):
        return CompetingRisks(tuple(map_life(mode, change) for mode in life.modes))
    return replace(life, **{name: change(value) for name, value in life.parameters.items()})


def take_assets(life: Distribution, assets: Indices) -> Distribution:
    """Some assets of a flat fleet."""
    return map_life(life, lambda value: value[assets])


def scalar_if_one(values: Values) -> Values:
    """A Python number for one asset, else the array."""
    return values if np.ndim(values) else np.asarray(values).item()


def rising_root(
    function: Callable[[FloatArray, Indices], tuple[FloatArray, FloatArray]],
    start: FloatArray,
    low: Values = 0.0,
    high: Values = np.inf,
    tolerance: float = _TOLERANCE,
) -> FloatArray:
    """For each asset, the age between ``low`` and ``high`` at which ``function`` rises through 0.

    ``function(ages, assets)`` returns its values and their slopes against the logarithm of age.
    Newton's method runs in that logarithm, so no scale is special, and falls back on bisection.
    Where the function stays below 0 the answer is infinity; where it stays above, 0.
    """
    roots, assets = np.empty(len(start)), np.arange(len(start))
    with np.errstate(all="ignore"):
        x = np.log(start)
        below, above = np.log(low) + np.zeros_like(x), np.log(high) + np.zeros_like(x)
        reach = np.full_like(x, 2.0)
        for _ in range(_MOST_STEPS):
            if not len(assets):
                return roots
            value, slope = function(np.exp(x), assets)
            if np.isnan(value).any():
                break
            below, above = np.where(value < 0, x, below), np.where(value < 0, above, x)
            step = np.where(value == 0, 0, np.where(np.isfinite(slope), -value / slope, np.nan))
            bracketed = np.isfinite(above - below)
            sound = (x + step >= below) & (x + step <= above) & (np.abs(step) <= reach)
            fallback = np.where(bracketed, (below + above) / 2 - x, -np.sign(value) * reach)
            step = np.where(sound, step, fallback)
            # Inside a bracket the steps must shrink; outside one they may grow.
            reach = np.where(bracketed, 0.7 * np.abs(step), 2 * np.maximum(reach, np.abs(step)))
            moved = np.clip(x + step, -700, 700)
            escaped = (moved == x) & (np.abs(x) == 700)
            done = escaped | (np.abs(step) <= tolerance)
            roots[assets[done]] = np.exp(np.where(escaped, x * np.inf, moved)[done])
            assets, x, below, above, reach = (
                each[~done] for each in (assets, moved, below, above, reach)
            )
    raise NoAnswerError("the search for the best age did not converge")
