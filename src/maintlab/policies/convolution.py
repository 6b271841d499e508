"""How likely it is that all units of a cold-standby system are in repair at once.

Look back from the end of a run, as if no outage had delayed anything. Runs last X = min(L, T). Let
V_r(x) be the chance that r or more of the units taken out so far are still in repair, where x is
what is left of the longest repair time R. A unit whose repair takes R' counts if x >= R - R', so

    V_r(x) = integral over [0, T) of V_{r - [failure counts]}(x - y) dF(y)
             + (1 - F(T)) V_{r - [preventive counts]}(x - T),

with V_0 = 1 and otherwise V_r(x) = 0 for x < 0. An outage follows a run with chance V_n(R), and the
mean downtime per run is the integral of V_n over [0, R]. With equal repair times V_n is the
(n - 1)-fold convolution of the distribution of X, as in Smith and Dekker (1997).

V is held as averages over cells that divide T, so that the atom is an exact shift. Every sum has
only positive terms, which keeps the relative accuracy in the far tail; an FFT would not.
"""

import math
from dataclasses import dataclass

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.life import Distribution

# Times closer than this, relative to the repair time, are the same instant: 3 * 0.1 is 0.3.
TIE = 1e-12
SMALLEST_CHANCE = 1e-280
_TARGET_ERROR, _WORST_ERROR = 1e-5, 1e-2
_FIRST_CELLS, _MOST_CELLS, _MOST_PRODUCTS = 128, 2**20, 2**27
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# F may be singular at age 0, so the first cell is cut into pieces that shrink towards it.
_FIRST_CELL_EDGES = np.append(0.0, 2.0 ** np.linspace(-30, 0, 91))
_NOT_CONVERGED = (
    "the convolution did not converge: the repair time is too long beside the spread of the run "
    "lengths; simulate instead"
)


def outage_per_run(
    life: Distribution, units: int, age: float, repair_time: float, preventive_repair_time: float
) -> tuple[float, float, float]:
    """The chance of an outage after a run, the mean downtime per run, and their relative error."""
    if math.isinf(age):
        preventive_repair_time = repair_time
    longest = max(repair_time, preventive_repair_time)
    if preventive_repair_time <= repair_time:
        age = min(age, life.quantile(1 - 1e-15))
    lag = abs(repair_time - preventive_repair_time)
    # Beyond this, n units are in repair whatever the lifetimes were.
    horizon = min(longest, lag + (units - 1) * age)
    if horizon == 0:
        return 1.0, longest, 0.0
    recursion = _Recursion(life, units, age, horizon, lag, preventive_repair_time <= repair_time)
    chance, downtime, error = recursion.extrapolate()
    if horizon < longest:
        return 1.0, downtime + longest - horizon, error
    return min(chance, 1.0), downtime, error


@dataclass(frozen=True)
class _Recursion:
    life: Distribution
    units: int
    age: float
    horizon: float
    lag: float
    failure_is_slower: bool

    def extrapolate(self) -> tuple[float, float, float]:
        """Halve the cells, with Richardson's extrapolation of the logarithms, until it settles."""
        span = min(self.age, self.horizon)
        runs = self.horizon / span
        cells = max(8, math.ceil(_FIRST_CELLS / runs))
        coarse = estimate = np.full(2, np.nan)
        error = math.nan
        while cells * runs <= _MOST_CELLS and cells**2 * runs <= _MOST_PRODUCTS:
            values = self.solve(span / cells, cells)
            if values[0] < SMALLEST_CHANCE or values[1] == 0:
                return 0.0, 0.0, 0.0
            fine = np.log(values)
            previous, estimate = estimate, fine + (fine - coarse) / 3
            error = float(np.abs(estimate - previous).max())
            if error < _TARGET_ERROR:
                break
            coarse, cells = fine, 2 * cells
        if not error < _WORST_ERROR:
            raise NoAnswerError(_NOT_CONVERGED)
        return math.exp(estimate[0]), math.exp(estimate[1]), error

    def solve(self, step: float, cells: int) -> tuple[float, float]:
        """V_n at the horizon and its integral, on cells of width ``step``."""
        starts = np.arange(math.ceil(self.horizon / step * (1 - TIE)))
        failure = self._failure_kernel(step, cells)
        preventive = np.append(np.zeros(cells), self.life.survival(self.age))
        if self.age > self.horizon:
            preventive[-1] = 0
        slow, quick = (failure, preventive) if self.failure_is_slower else (preventive, failure)
        slow_chance = (self.life.cdf if self.failure_is_slower else self.life.survival)(self.age)
        both_count = np.clip(starts + 1 - self.lag / step, 0, 1)
        early = int(np.count_nonzero(both_count < 1))

        averages = [np.ones(len(starts))]
        for r in range(1, self.units + 1):
            last = averages[-1]
            now = last.copy() if r == 1 else _convolve(last, failure + preventive)
            if early:
                counted = np.full(early, slow_chance) if r == 1 else _convolve(last[:early], slow)
                share = both_count[:early]
                now[:early] = share * now[:early] + (1 - share) * _repeat(counted, quick)
            averages.append(now)
        widths = np.clip(self.horizon - starts * step, 0, step)
        return self._at_horizon(averages, step, cells), float(averages[-1] @ widths)

    def _failure_kernel(self, step: float, cells: int) -> FloatArray:
        """Failures spread over the two nearest multiples of ``step``, keeping their mean."""
        mean_cdf = self._mean_cdf(step * np.arange(cells + 1))
        mean_cdf[0] = self._mean_cdf(step * _FIRST_CELL_EDGES) @ np.diff(_FIRST_CELL_EDGES)
        return np.maximum(np.diff(mean_cdf, prepend=0, append=self.life.cdf(step * cells)), 0)

    def _mean_cdf(self, edges: np.ndarray) -> FloatArray:
        nodes = edges[:-1, None] + np.diff(edges)[:, None] * (_NODES + 1) / 2
        return self.life.cdf(nodes) @ _WEIGHTS / 2

    def _at_horizon(self, averages: list[FloatArray], step: float, cells: int) -> float:
        """Follow the chain of preventive replacements exactly, since V jumps along it."""
        top = len(averages[0]) - 1
        edges = np.clip(self.horizon - step * (top - np.arange(cells + 1)), 0, self.age)
        masses = np.maximum(np.diff(self.life.cdf(edges), prepend=0), 0)
        failed, survived = self.life.cdf(self.age), self.life.survival(self.age)
        total, weight, r, x = 0.0, 1.0, self.units, self.horizon
        slack = TIE * self.horizon
        while r and weight and x >= -slack:
            both_count = x >= self.lag - slack
            needed = r - (both_count or self.failure_is_slower)
            if needed == 0:
                total += weight * failed
            elif top >= 0:
                reached = averages[needed][top::-1][: len(masses)]
                total += weight * (reached @ masses[: len(reached)])
            r -= both_count or not self.failure_is_slower
            weight, x, top = weight * survived, x - self.age, top - cells
        return float(total if r else total + weight)


def _convolve(values: FloatArray, kernel: FloatArray) -> FloatArray:
    result = np.convolve(values, kernel[: len(values)])[: len(values)]
    # Subnormal numbers would slow the next product a hundredfold.
    return np.where(result < 1e-300, 0.0, result)


def _repeat(values: FloatArray, kernel: FloatArray) -> FloatArray:
    """The solution of v = values + kernel * v: any number of runs that do not count."""
    result, shift = values.copy(), len(kernel) - 1
    if not kernel[:-1].any():
        weight = kernel[-1]
        while weight > 1e-300 and shift < len(values):
            result[shift:] += weight * result[:-shift]
            weight, shift = weight * weight, 2 * shift
        return result
    inverse = np.append(1.0, np.zeros(min(shift, len(values)) - 1))
    power = kernel[: len(inverse)]
    if power[0] >= 1:
        raise NoAnswerError(_NOT_CONVERGED)
    # 1 / (1 - k) = (1 + k)(1 + k^2)(1 + k^4)...
    while power.any():
        inverse, power = inverse + _convolve(inverse, power), _convolve(power, power)
    for start in range(0, len(values), shift):
        block = result[start : start + shift]
        if start:
            block += np.convolve(result[start - shift : start], kernel)[shift:][: len(block)]
        block[:] = _convolve(block, inverse)
    return result
