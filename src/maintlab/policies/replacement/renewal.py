"""The renewal function M(t): the expected number of failures by t if each is replaced at once.

M(t) = F(t) + integral of M(t - y) dF(y). Taking M as linear between nodes turns this into the
division of two power series, which an FFT does for a whole fleet at once.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.life import Distribution
from maintlab.policies.replacement.fleet import (
    Indices,
    Values,
    checked_life,
    fleet_shape,
    map_life,
    scalar_if_one,
    take_assets,
)

_FIRST_CELLS, _MOST_CELLS, _CELLS_AT_ONCE = 64, 2**15, 2**16
_TARGET_ERROR, _WORST_ERROR = 1e-8, 1e-3
# What is left of the terms that the FFT wraps round.
_WRAPPED = 1e-12


def renewal_function(life: Distribution, time: ArrayLike) -> Values:
    """The expected number of failures by a time, if each is replaced at once by a new unit.

    It solves the renewal equation::

        M(t) = F(t) + integral of M(t - y) dF(y) over [0, t]

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    time : float or array
        The time t since the first unit was new.

    Returns
    -------
    float or array

    References
    ----------
    R. E. Barlow and F. Proschan, Mathematical Theory of Reliability, Wiley, 1965.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import renewal_function
    >>> round(renewal_function(Weibull(1, 100), 250), 6)
    2.5
    """
    times = checks.non_negative.array("time", time)
    life = checked_life("life", life)
    shape = fleet_shape(life, time=times)
    flat = map_life(life, lambda value: np.broadcast_to(value, shape).ravel())
    return scalar_if_one(renewals(flat, np.broadcast_to(times, shape).ravel())[0].reshape(shape))


def renewals(life: Distribution, times: FloatArray) -> FloatArray:
    """Three rows, M(t), t M'(t) and t^2 M''(t), for a flat fleet with one time an asset."""
    mean = life.restricted_mean(np.inf)
    spread = life.quantile(0.75) - life.quantile(0.25)
    # Past this the tail and the ripples have died out, and M rises by 1 / mean.
    ends = np.minimum(times, 2 * life.quantile(1 - 1e-12) + 4 * mean * (mean / spread) ** 2)
    result, coarse = np.zeros((3, len(times))), np.full((3, len(times)), np.nan)
    result[0] = np.expm1(life.cumulative_hazard(0))
    assets, cells = np.flatnonzero(life.cdf(times) > life.cdf(0)), _FIRST_CELLS
    while len(assets):
        before = result[0, assets]
        for chosen, values in on_grids(life, ends, assets, cells):
            left, middle, right = values[-3:]
            fine = np.array(
                [middle, (right - left) / 2 * cells, (right - 2 * middle + left) * cells**2]
            )
            result[:, chosen], coarse[:, chosen] = fine + (fine - coarse[:, chosen]) / 3, fine
        error = np.abs(before / result[0, assets] - 1)
        if cells == _MOST_CELLS:
            if not error.max() < _WORST_ERROR:
                raise NoAnswerError("the renewal function did not converge")
            break
        # A hazard that is infinite at age 0 converges slowly, and is not worth the last digits.
        target = _TARGET_ERROR * max(1, (cells / 1024) ** 2)
        settled = (error < target) & (ends[assets] < cells * spread[assets])
        assets, cells = assets[~settled], 2 * cells
    result[:2] += (times - ends) / mean
    return result


def on_grids(
    life: Distribution, ends: FloatArray, assets: Indices, cells: int
) -> Iterator[tuple[Indices, FloatArray]]:
    """M at nodes 0 to ``cells`` + 1, where node ``cells`` is the end; a few assets at a time."""
    nodes, size = np.arange(cells + 3.0)[:, None], 4 * cells
    damping = _WRAPPED ** (nodes[:-1] / size)
    count = max(1, _CELLS_AT_ONCE // cells)
    for start in range(0, len(assets), count):
        chosen = assets[start : start + count]
        part, step = take_assets(life, chosen), ends[chosen] / cells
        failed = part.cdf(step * nodes[:-1])
        survival = np.diff(part.restricted_mean(step * nodes), axis=0) / step
        # A normal life can fail at age 0, any number of times over.
        alive = 1 - failed[0]
        failing = (failed - failed[0]) / alive
        top, bottom = (np.fft.rfft(each * damping, size, axis=0) for each in (failing, survival))
        increments = np.fft.irfft(top / bottom, size, axis=0)[: cells + 2] / damping
        yield chosen, increments.cumsum(axis=0) + failed[0] / alive
