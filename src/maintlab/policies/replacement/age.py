"""Age replacement: renew a unit when it fails or reaches a set age, whichever comes first."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.estimate import most_events, ratio_estimate
from maintlab.core.limits import MAX_ROWS
from maintlab.life import Distribution
from maintlab.policies.replacement.discounting import discounted_cycle
from maintlab.policies.replacement.fleet import Values, checked_life, fleet_shape, scalar_if_one
from maintlab.policies.replacement.wear_out import Wearing, best_age, hazard_slope

# With fewer failures than this, the sample says too little about how often they come.
_FEW_FAILURES = 30


@dataclass(frozen=True, repr=False)
class AgeSimulation(Result):
    """The result of ``AgeReplacement.simulate``.

    Parameters
    ----------
    cost_rate : float
        The total cost of the cycles over their total time.
    interval : tuple of float
        Its confidence interval.
    successes : int
        The cycles that reached the age; the rest are ``failures``.
    cycles : int
        The cycles simulated.
    confidence : float
        The confidence of the interval.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import AgeReplacement
    >>> policy = AgeReplacement(Weibull(2.5, 1000), 1, 5)
    >>> low, high = policy.simulate(500, cycles=10_000, seed=1).interval
    >>> low < policy.cost_rate(500) < high
    True
    """

    cost_rate: float
    interval: tuple[float, float]
    successes: int
    cycles: int
    confidence: float

    @property
    def failures(self) -> int:
        """The cycles that ended in a failure."""
        return self.cycles - self.successes

    def to_frame(self) -> pd.DataFrame:
        row = (self.cost_rate, *self.interval, self.successes, self.failures)
        return pd.DataFrame([row], columns=["cost_rate", "low", "high", "successes", "failures"])

    def caption(self) -> str:
        return f"{self.cycles:,} cycles; {100 * self.confidence:g}% confidence interval."


@dataclass(frozen=True)
class AgeReplacement(Wearing):
    """Replace a unit when it fails or reaches the age T, whichever comes first.

    The long-run cost per unit of time is the mean cost of a cycle over its mean length::

        C(T) = (c_p R(T) + c_f F(T)) / (integral of R over [0, T])

    With a discount rate d, every cost and moment at time t is weighted by exp(-d t). C is then the
    level cost rate of equal present value, and that present value is C / d.

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    preventive_cost : float or array
        The cost of a planned replacement.
    failure_cost : float or array
        The whole cost of a failure. Arrays, here or in the life, broadcast to a fleet of up to
        5,000,000 assets.
    discount_rate : float or array, optional
        The continuous rate d per unit of time.

    References
    ----------
    R. E. Barlow and F. Proschan, Mathematical Theory of Reliability, Wiley, 1965.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import AgeReplacement
    >>> best = AgeReplacement(Weibull(2.5, 1000), preventive_cost=1, failure_cost=5).optimise()
    >>> round(best.age, 2), round(best.saving, 3)
    (493.05, 0.386)
    >>> from scipy import stats
    >>> round(AgeReplacement(stats.uniform(0, 1), 1, 5).optimise().age, 6)
    0.5
    """

    discount_rate: Values = 0.0
    decision: ClassVar[str] = "age"

    def simulate(
        self, age: float, cycles: int, seed: int, confidence: float = 0.95
    ) -> AgeSimulation:
        """Estimate the cost rate as the total cost of ``cycles`` cycles over their total time.

        Parameters
        ----------
        age : float
            The age of replacement; infinity for never.
        cycles : int
            How many replacements to simulate.
        seed : int
            The seed of the random numbers.
        confidence : float, optional
            The confidence of the intervals.

        Returns
        -------
        AgeSimulation
        """
        if self._shape:
            raise InputError("simulate takes one asset, not a fleet")
        age = checks.positive_or_infinite("age", age)
        cycles = checks.whole("cycles", cycles, low=2, high=MAX_ROWS)
        confidence = checks.open_probability("confidence", confidence)
        lives = np.maximum(self.life.sample(cycles, checks.generator(seed)), 0)
        failed, lengths = lives <= age, np.minimum(lives, age)
        costs = np.where(failed, float(self.failure_cost), float(self.preventive_cost))
        if self.discount_rate:
            waited = self.discount_rate * lengths
            costs, lengths = costs * np.exp(-waited), -np.expm1(-waited) / self.discount_rate
        if not lengths.any():
            raise NoAnswerError("every simulated unit failed at age 0; use more cycles")
        estimate = ratio_estimate(costs, lengths, confidence)
        rate, low, high = estimate.value, estimate.low, estimate.high
        failures = int(failed.sum())
        if failures < _FEW_FAILURES:
            # Allow for the failures that might have come, each wasting up to a whole cycle.
            unseen = min(most_events(failures, confidence), cycles - 1) - failures
            kept = 1 - max(unseen, 0) / cycles
            high = max(high, rate + (1 / kept - 1) * self.failure_cost / float(lengths.mean()))
        return AgeSimulation(rate, (low, high), cycles - failures, cycles, confidence)

    def _cost_rate(self, ages: FloatArray) -> FloatArray:
        length, failure = discounted_cycle(self.life, ages, self.discount_rate)
        waited = np.where(self.discount_rate > 0, self.discount_rate * ages, 0)
        reached = np.exp(-waited - self.life.cumulative_hazard(ages))
        return (self.preventive_cost * reached + self.failure_cost * failure) / length

    def _best_age(self) -> FloatArray:
        """Solve h(T) (integral of R) - F(T) = c_p / (c_f - c_p), both terms discounted."""
        extra = self.failure_cost - self.preventive_cost
        return best_age(self, np.where(extra > 0, self.preventive_cost / extra, np.inf))

    def _wear(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        length, failure = discounted_cycle(self.life, ages, self.discount_rate)
        hazard, slope = hazard_slope(self.life, ages)
        return hazard * length - failure, slope * length


def renewed_reliability(life: Distribution, interval: ArrayLike, time: ArrayLike) -> Values:
    """The chance of no failure by a time t, if the unit is renewed at every multiple of T.

    It is ``R(T) ** k * R(t - k T)``, where k is the whole part of t / T.

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    interval : float or array
        The time T between renewals.
    time : float or array
        The time t since the first unit was new.

    Returns
    -------
    float or array

    References
    ----------
    C. E. Ebeling, An Introduction to Reliability and Maintainability Engineering, McGraw-Hill,
    1997.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import renewed_reliability
    >>> round(renewed_reliability(Weibull(2, 100), interval=20, time=100), 4)
    0.8187
    """
    intervals = checks.positive_or_infinite.array("interval", interval)
    times = checks.non_negative.array("time", time)
    life = checked_life("life", life)
    fleet_shape(life, interval=intervals, time=times)
    renewals, since = np.divmod(times, intervals)
    each = np.where(renewals > 0, life.cumulative_hazard(intervals), 0)
    return scalar_if_one(np.exp(-renewals * each - life.cumulative_hazard(since)))
