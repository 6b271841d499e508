"""Standard errors and likelihood-ratio limits for a model with any number of parameters.

The five standard families have exact derivatives (see ``profile_likelihood``). The other models
share the slower, general method here: a limit of a quantity is its extreme over all parameters
whose log-likelihood is within score^2 / 2 of the peak, which is the profile-likelihood limit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.life.distributions.standard import Values
from maintlab.life.fitting.profile_likelihood import MOST_PROFILED_ROWS

# Takes points in rows, and gives one value for each.
OnPoints = Callable[[FloatArray], Values]

# How far a logarithmic coordinate is searched, and how far a quantity must move to be unlimited.
REACH, _UNLIMITED = 14.0, 9.0
_STEP = 1e-4
_MOST_SEARCHES, _MOST_SETBACKS = 20, 4
# Small enough for the processor's cache.
_CELLS_AT_ONCE = 16_000


def in_batches(function: OnPoints, points: FloatArray, rows: int) -> FloatArray:
    """``function(points)``, a few points at a time if each needs an array of many ``rows``."""
    size = max(_CELLS_AT_ONCE // rows, 1)
    batches = np.split(points, range(size, len(points), size))
    return np.concatenate([function(batch) for batch in batches], axis=-1)


@dataclass(frozen=True, eq=False)
class Surface:
    """A log-likelihood of ``rows`` rows, around its ``peak``.

    The coordinates are chosen so that a change of 1 is large, and lie between ``low`` and ``high``.
    ``other_starts`` are further points from which to seek a limit, if there are several peaks.
    """

    log_likelihood: OnPoints
    peak: FloatArray
    low: FloatArray
    high: FloatArray
    rows: int
    other_starts: tuple[FloatArray, ...] = ()

    @cached_property
    def height(self) -> float:
        """The log-likelihood at the peak."""
        return float(self.log_likelihood(self.peak[None])[0])

    @cached_property
    def free(self) -> Values:
        """Which coordinates of the peak are not at an end of their range."""
        return (self.peak > self.low) & (self.peak < self.high)

    @cached_property
    def covariance(self) -> FloatArray:
        """The inverse of the observed information; 0 for a coordinate that is not free."""
        size, free = self.peak.size, np.flatnonzero(self.free)
        room = np.minimum(self.peak - self.low, self.high - self.peak)
        steps = np.diag(np.minimum(_STEP, room / 2))
        first, second = np.array(list(combinations_with_replacement(free, 2))).T
        a, b = steps[first], steps[second]
        corners = self.peak + np.concatenate([a + b, a - b, b - a, -a - b])
        bends = [-1, 1, 1, -1] @ in_batches(self.log_likelihood, corners, self.rows).reshape(4, -1)
        information, covariance = np.zeros((size, size)), np.zeros((size, size))
        information[first, second] = information[second, first] = bends / (4 * a.sum(1) * b.sum(1))
        block = np.ix_(free, free)
        peaked = np.isfinite(bends).all() and np.linalg.eigvalsh(information[block])[0] > 0
        covariance[block] = np.linalg.inv(information[block]) if peaked else np.nan
        return covariance

    def standard_error(self, quantity: OnPoints) -> Values:
        """By the delta method. ``quantity`` may give several rows of values."""
        slope = self._value_and_slope(quantity, self.peak)[1]
        error = np.sqrt(np.sum(slope @ self.covariance * slope, axis=-1))
        return np.where(error > 0, error, np.nan)

    def limit(self, quantity: OnPoints, score: float) -> float:
        """The upper limit of ``quantity`` for a positive normal ``score``, else the lower one.

        It is infinite if the data set none, and NaN if the search does not converge.
        """
        estimate = float(quantity(self.peak[None])[0])
        if not score or (self.rows > MOST_PROFILED_ROWS and self.free.all()):
            return estimate + score * float(self.standard_error(quantity))
        sign = math.copysign(1, score)
        moves = [
            self._farthest(lambda points: sign * (quantity(points) - estimate), score, start)
            for start in np.clip([self.peak, *self.other_starts], self.low, self.high)
        ]
        move = float(np.fmax.reduce(moves))
        return estimate + sign * (math.inf if move > _UNLIMITED else move)

    def coordinate_limit(self, index: int, score: float) -> float:
        """The limit of one coordinate; infinite if it reaches the end of its range."""
        limit = self.limit(lambda points: points[:, index], score)
        room = self.high[index] - limit if score > 0 else limit - self.low[index]
        return math.copysign(math.inf, score) if room < 1e-6 else limit

    def _farthest(self, gain: OnPoints, score: float, start: FloatArray) -> float:
        """The most that ``gain`` reaches from ``start`` while the likelihood stays high enough."""
        from scipy.optimize import minimize

        errors = np.sqrt(np.diag(self.covariance))
        unit = np.where(errors > 0, np.minimum(errors, 0.5), 0.2)
        size = float(np.linalg.norm(self._value_and_slope(gain, start)[1] * unit)) or 1.0
        floor, best = self.height - score**2 / 2, 0.0

        def slack(points: FloatArray) -> FloatArray:
            return np.maximum(in_batches(self.log_likelihood, points, self.rows) - floor, -1e8)

        @lru_cache(maxsize=4)
        def at(function: OnPoints, z: tuple[float, ...]) -> tuple[float, FloatArray]:
            value, slope = self._value_and_slope(function, start + unit * z)
            return float(value), slope * unit

        # Each search is confined to a box, which follows it. A free one can leap to a far region.
        z, radius = np.zeros(start.size), 3 * abs(score)
        low, high = (self.low - start) / unit, (self.high - start) / unit
        setbacks = 0
        for _ in range(_MOST_SEARCHES):
            box = np.maximum(low, z - radius), np.minimum(high, z + radius)
            found = minimize(
                lambda z: -at(gain, tuple(z))[0] / size,
                z,
                jac=lambda z: -at(gain, tuple(z))[1] / size,
                bounds=np.transpose(box),
                constraints={
                    "type": "ineq",
                    "fun": lambda z: at(slack, tuple(z))[0],
                    "jac": lambda z: at(slack, tuple(z))[1],
                },
                method="SLSQP",
                options={"ftol": 1e-7, "maxiter": 40},
            )
            reached = -found.fun * size
            if not (at(slack, tuple(found.x))[0] > -1e-4 and reached > best - 1e-6 * size):
                radius, setbacks = radius / 3, setbacks + 1
                if setbacks > _MOST_SETBACKS:
                    break
                continue
            inside = np.abs(found.x - z).max() < 0.999 * radius
            # On a flat ridge SLSQP can stop early, so a limit stands only if a new search keeps it.
            if reached > _UNLIMITED or (inside and reached < best + 1e-5 * size):
                return reached
            z, best, radius = found.x, reached, radius * (1 if inside else 1.5)
        return math.nan

    def _value_and_slope(self, function: OnPoints, point: FloatArray) -> tuple[Values, FloatArray]:
        steps, size = _STEP / 100 * np.eye(point.size), point.size
        points = np.clip(np.vstack([point + steps, point - steps, point]), self.low, self.high)
        values, widths = function(points), np.diag(points[:size] - points[size:-1])
        return values[..., -1], (values[..., :size] - values[..., size:-1]) / widths
