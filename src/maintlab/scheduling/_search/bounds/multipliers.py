"""The search for the Lagrange multiplier that gives the highest bound."""

from collections.abc import Callable

import numpy as np

from maintlab.core.checks import FloatArray

# Multiples of the best multiplier, most useful first. A partial that has used more of the limit
# than the rest is bounded best by a larger one, and the very large one tests feasibility.
SPREAD = np.array([1, 1e6, 0.8, 1.25, 0.5, 2, 0.92, 1.09, 0.1, 5])
_STEPS_PER_DOUBLING = 16
_FARTHEST = 60 * _STEPS_PER_DOUBLING
_LARGEST = 1e120


class Multipliers:
    """Tries multipliers ``guess * 2 ** (step / 16)`` for several bounds that are computed together.

    Every multiplier gives a valid bound, and each bound is concave in the multiplier. So a
    bisection finds the best, and an unfinished one costs strength but never correctness.
    """

    def __init__(self, bounds_at: Callable[[float], FloatArray], guess: float) -> None:
        self._bounds_at, self._guess = bounds_at, guess
        self._tried = {0: bounds_at(self._at(0))}

    def _at(self, step: int) -> float:
        return min(self._guess * 2 ** (step / _STEPS_PER_DOUBLING), _LARGEST)

    @property
    def bounds(self) -> FloatArray:
        """The highest of each bound so far."""
        return np.max(list(self._tried.values()), axis=0)

    def best(self, which: int, cutoff: float = np.inf) -> float:
        """The best multiplier for one bound, or the first that lifts it to ``cutoff``."""
        while True:
            steps = sorted(self._tried)
            values = np.array([self._tried[step][which] for step in steps])
            # Of values that differ by rounding alone, take the one at the largest multiplier.
            top = int(np.flatnonzero(values >= values.max() - 1e-13 * abs(values.max()))[-1])
            here, reach = steps[top], max(_STEPS_PER_DOUBLING, steps[-1] - steps[0])
            below = steps[top - 1] if top else max(here - 2 * reach, -_FARTHEST)
            above = steps[top + 1] if here < steps[-1] else min(here + 2 * reach, _FARTHEST)
            far = above if above - here >= here - below else below
            if values[top] >= cutoff or abs(far - here) <= 1:
                return self._at(here)
            step = (here + far) // 2
            self._tried[step] = self._bounds_at(self._at(step))
