"""Newton's method for a maximum: inside a bracket for one variable, and by steps for two."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError

_TOLERANCE = 1e-7
_MAX_STEPS = 200
# A search whose spread has changed by the factor e^10 has no peak to find.
_FARTHEST = 10


def find_peak(
    derivatives: Callable[[float], tuple[float, float]],
    start: float,
    step: float,
    bounds: tuple[float, float] = (-math.inf, math.inf),
) -> float:
    """The local maximum uphill of ``start``, or the bound at which the function is still rising.

    ``derivatives`` gives the slope and the curvature; ``step`` is a typical distance.
    """
    x = min(max(start, bounds[0]), bounds[1])
    below, above = -math.inf, math.inf
    move, reach = 0.0, step
    for _ in range(_MAX_STEPS):
        slope, curvature = derivatives(x)
        if math.isnan(slope):
            if not move:
                break
            slope, curvature = -move, math.nan  # Overflow: the last move went too far.
        if x == bounds[int(slope > 0)]:
            return x
        below, above = (x, above) if slope > 0 else (below, x)
        newton = -slope / curvature if -math.inf < curvature < 0 else math.inf
        if abs(newton) < _TOLERANCE * step:
            return x + newton
        if above - below < max(_TOLERANCE**1.5 * step, 4 * math.ulp(x)):
            return x
        if below < x + newton < above and abs(newton) <= (0.7 * abs(move) or step):
            move = newton
        elif above - below < math.inf:
            move = (below + above) / 2 - x
        else:
            move, reach = math.copysign(reach, slope), 2 * reach
        x = min(max(x + move, bounds[0]), bounds[1])
    raise NoAnswerError("the search for the largest likelihood did not converge")


def find_joint_peak(
    terms_at: Callable[[FloatArray, NDArray[np.bool_]], FloatArray],
    start: FloatArray,
    most_steps: int,
    tolerance: float,
) -> FloatArray:
    """The (m, s) that damped steps in both reach from ``start``; NaN where they reach no peak.

    ``start`` is one point, or has a point in each column. ``terms_at(point, searching)`` gives the
    log-likelihood and its derivatives by m, s, mm, ms and ss, for at least the columns that are
    still ``searching``. A search ends when a step would gain less than ``tolerance``.
    """
    point, step, found = start, np.zeros_like(start), np.full_like(start, np.nan)
    height, searching = np.full_like(start[0], -np.inf), np.isfinite(start[0])
    for _ in range(most_steps):
        terms = terms_at(point + step, searching)
        value, by_m, by_s, by_mm, by_ms, by_ss = terms
        rounding = 1e-12 * abs(value)
        rose = searching & np.isfinite(terms).all(axis=0) & (value >= height - rounding)
        point, height = np.where(rose, point + step, point), np.where(rose, value, height)
        # The step in s follows the ridge on which m is at its best, and is at most 1.
        dm, ridge = by_m / abs(by_mm), by_ms / abs(by_mm)
        slope, curvature = by_s + ridge * by_m, by_ss + ridge * by_ms
        ds = slope / np.maximum(abs(curvature), abs(slope))
        step = np.where(rose, [dm + ridge * ds, ds], step / 3)
        settled = rose & (by_m * dm + slope * ds < tolerance + rounding)
        settled &= (curvature < 0) & (abs(ds) < 0.1)
        found = np.where(settled, point + step, found)
        searching &= ~settled & (abs(point[1] - start[1]) < _FARTHEST)
        if not searching.any():
            break
    return found
