"""Newton's method for a maximum: in one variable, in a location and a spread, and in several."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError

_TOLERANCE = 1e-7
_MAX_STEPS = 200
_STEPS_FROM_EACH_START = 80
# A search that has moved this far in the logarithm of the spread, or of any parameter, has no peak.
_FARTHEST_SPREAD, _FARTHEST = 10, 40
# A standard error above 30 in the logarithm of a parameter is a plateau, not a peak.
_LEAST_CURVATURE = 1e-3

# From points in rows to the value at each, and the gradient there.
Objective = Callable[[FloatArray], tuple[FloatArray, FloatArray]]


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
        searching &= ~settled & (abs(point[1] - start[1]) < _FARTHEST_SPREAD)
        if not searching.any():
            break
    return found


@dataclass(frozen=True)
class Peaks:
    """Local maxima, highest first, with the negative Hessian of the objective at each."""

    points: FloatArray
    heights: FloatArray
    information: FloatArray


def find_local_peaks(
    objective: Objective, starts: FloatArray, tolerance: float = 1e-9, difference: float = 1e-6
) -> Peaks:
    """The distinct peaks that damped steps reach from the ``starts``, which are points in rows.

    A search ends when a step would gain less than ``tolerance``, and is dropped if it reaches no
    peak. The Hessian comes from gradients that are ``difference`` apart.
    """
    count, size = starts.shape
    offsets = difference * np.eye(size + 1, size, -1)
    points, step = starts.copy(), np.zeros_like(starts)
    heights, information = np.full(count, -np.inf), np.zeros((count, size, size))
    found, rows = np.zeros(count, bool), np.arange(count)
    for _ in range(_STEPS_FROM_EACH_START):
        if not rows.size:
            break
        value, slopes = objective(((points + step)[rows, None] + offsets).reshape(-1, size))
        value, slopes = value[:: size + 1], slopes.reshape(rows.size, size + 1, size)
        rose = (value >= heights[rows]) & np.isfinite(value + slopes.sum(axis=(1, 2)))
        step[rows[~rose]] /= 4
        moved, slopes = rows[rose], slopes[rose]
        points[moved] += step[moved]
        heights[moved] = value[rose]
        bend = (slopes[:, :1] - slopes[:, 1:]) / difference
        information[moved] = (bend + bend.transpose(0, 2, 1)) / 2
        curvatures, axes = np.linalg.eigh(information[moved])
        along = np.einsum("pij,pi->pj", axes, slopes[:, 0])
        # Uphill along every axis, even at a saddle, and by at most 1 along each.
        strides = along / np.maximum(np.maximum(np.abs(curvatures), np.abs(along)), 1e-9)
        step[moved] = np.einsum("pij,pj->pi", axes, strides)
        settled = (along * strides).sum(axis=1) < tolerance + 1e-13 * np.abs(value[rose])
        found[moved] = settled & (curvatures[:, 0] > _LEAST_CURVATURE)
        ended = (np.abs(points - starts) > _FARTHEST).any(axis=1) | (np.abs(step) < 1e-12).all(1)
        ended |= np.isin(np.arange(count), moved[settled])
        # A search that has come close to a higher one would end where that one does.
        close = np.abs(points[:, None] - points).max(axis=2) < 0.05
        ended |= (close & (heights > heights[:, None])).any(axis=1)
        rows = rows[~ended[rows]]
    order = np.flatnonzero(found)[np.argsort(-heights[found])]
    order = order[np.diff(heights[order], prepend=np.inf) < -1e-6]
    return Peaks((points + step)[order], heights[order], information[order])
