"""The log-likelihood of life data, and its maximum.

With counts w, it is the sum of w ln f(time) over failures and w ln R(time) over suspensions, less
the sum of w ln R(entry) over the units that entered late. A failure that was found at an
inspection has w ln(R(lower) - R(upper)) in place of its density.
"""

import math
from dataclasses import dataclass

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.life.distributions.standard import Distribution
from maintlab.life.fitting.families import FAMILIES, Family
from maintlab.life.fitting.newton import find_joint_peak, find_peak
from maintlab.life.fitting.weighted_ages import FAILURE_AT_ZERO, LOG_OF_ZERO, Weighted, WeightedAges
from maintlab.life.lifetimes import Lifetimes

# Below this curvature s has a standard error above 100: the likelihood is flat, and has no peak.
_LEAST_CURVATURE = 1e-4
_JOINT_STEPS = 15


@dataclass(frozen=True)
class Maximum:
    """The peak of a likelihood: where, how high, and the covariance of (m, s)."""

    family: Family
    m: float
    s: float
    covariance: FloatArray
    log_likelihood: float

    @property
    def life(self) -> Distribution:
        return self.family.distribution(self.m, self.s)

    def standard_errors(self) -> dict[str, float]:
        errors = {}
        for name, quantity in self.family.parameters().items():
            # A complex step gives the derivative of an analytic function to full precision.
            slope = quantity.value(quantity.coordinate(self.m, self.s) + 1e-8j).imag / 1e-8
            errors[name] = float(abs(slope) * np.sqrt(quantity.variance(self.s, self.covariance)))
        return errors


class Likelihood:
    """One family's likelihood as a function of (m, s). Its ``ages`` are on the family's axis."""

    def __init__(self, ages: WeightedAges, family: Family) -> None:
        self.family = family
        self.ages = ages = ages.on(family.axis).changed(Weighted.condensed)
        y, weight = ages.failures
        # A density in t is that on the axis times dy/dt.
        stretch = y @ weight if family.logarithmic else weight.sum() * math.log(family.unit)
        self.constant = ages.log_widths - stretch
        y = np.concatenate([y, ages.survivors.at, *ages.intervals.at])
        self._positions = y[y > LOG_OF_ZERO]

    @property
    def spread_bounds(self) -> tuple[float, float]:
        return self.family.spread_bounds(np.ptp(self._positions))

    def __call__(self, m: float, s: float) -> FloatArray:
        """The log-likelihood less ``constant``, and its derivatives by m, s, mm, ms and ss."""
        total = np.zeros(6)
        for (y, weight), terms in (
            (self.ages.failures, self.family.failure_terms),
            (self.ages.survivors, self.family.survivor_terms),
            (self.ages.intervals, self.family.interval_terms),
        ):
            if weight.size:
                total += np.asarray(terms(y, m, s)) @ weight
        return total

    def _failure_moments(self) -> tuple[float, float]:
        """Roughly the mean and the standard deviation of the failures on the axis."""
        (lower, upper), found = self.ages.intervals
        y, weight = self.ages.failures.joined((np.maximum(lower, upper - 1) + upper) / 2, found)
        share = weight / weight.sum()
        mean = float(y @ share)
        return mean, math.sqrt((y - mean) ** 2 @ share)

    def first_guess(self) -> tuple[float, float]:
        """An (m, s) that is near the peak unless most units are suspended."""
        mean, spread = self._failure_moments()
        return self.family.guess(mean + spread / 2, spread)

    def safe_start(self) -> tuple[float, float]:
        """An (m, s) so late and so wide that no term overflows."""
        m = float(self._positions.max())
        spread = m - self._failure_moments()[0]
        return m, math.log(spread) if spread > 0 else 0.0

    def best_location(self, s: float, start: float) -> float:
        """The m that is most likely at this spread."""

        def derivatives(m: float) -> tuple[float, float]:
            _, by_m, _, by_mm, _, _ = self(m, s).tolist()
            return by_m, by_mm

        return find_peak(derivatives, start, math.exp(s))


def family_for(lifetimes: Lifetimes, name: str) -> Family:
    """The named family on an axis that suits the data, if they can have a finite estimate."""
    if not lifetimes.failures:
        raise NoAnswerError("no finite estimate: there are no failures")
    longest = float(lifetimes.time.max())
    family = FAMILIES[name](longest)
    first = float(np.where(lifetimes.event, lifetimes.time, longest).min())
    if longest == 0 or (first == 0 and family.logarithmic):
        raise NoAnswerError(FAILURE_AT_ZERO)
    if lifetimes.interval_censored:
        require_survival(lifetimes)
        if name != "exponential" and first >= lifetimes.lower.max():
            raise NoAnswerError(
                "no finite estimate: the inspections do not show the spread of the lives, since no "
                "unit was seen working after the first failure was found"
            )
    elif name != "exponential" and first >= longest * (1 - 1e-12):
        which = "the only failure" if lifetimes.failures == 1 else "every failure"
        raise NoAnswerError(f"no finite estimate: {which} is at the largest time")
    return family


def require_survival(lifetimes: Lifetimes) -> None:
    """Refuse inspections by which the lives could be as short as one likes."""
    if (lifetimes.lower <= lifetimes.entry).all():
        raise NoAnswerError("no finite estimate: every unit had failed by its first inspection")


def require_peak(s: float, curvature: float, bounds: tuple[float, float]) -> None:
    """Refuse a search over s that ended at a bound or on a plateau."""
    if s <= bounds[0]:
        raise NoAnswerError("no estimate: the lives are too nearly equal for this distribution")
    if s >= bounds[1] or not curvature < -_LEAST_CURVATURE:
        raise NoAnswerError(
            "no finite estimate: the likelihood keeps rising as the distribution widens, as it can "
            "when units are observed only from a late entry age, or inspected only once"
        )


def covariance_of(m_curvature: float, s_curvature: float, ridge: float) -> FloatArray:
    """The inverse information, from the curvature in m and that along the ridge dm/ds."""
    variance = -1 / s_curvature
    shared = ridge * variance
    return np.array([[ridge * shared - 1 / m_curvature, shared], [shared, variance]])


def maximise(likelihood: Likelihood, start: tuple[float, float] | None = None) -> Maximum:
    """The peak of a likelihood, sought first by steps in m and s together from ``start``."""
    guess = np.array(start or likelihood.first_guess())
    m, s = find_joint_peak(lambda point, _: likelihood(*point), guess, _JOINT_STEPS, 1e-12).tolist()
    if math.isnan(m):
        m, s = _along_the_ridge(likelihood)
    value, _, _, by_mm, by_ms, by_ss = likelihood(m, s)
    curvature = float(by_ss - by_ms**2 / by_mm)
    require_peak(s, curvature, likelihood.spread_bounds)
    covariance = covariance_of(by_mm, curvature, -by_ms / by_mm)
    return Maximum(likelihood.family, m, s, covariance, float(value + likelihood.constant))


def _along_the_ridge(likelihood: Likelihood) -> tuple[float, float]:
    """The peak by a search over s in which m follows its best value. It is slower, but sure."""
    m, start = likelihood.safe_start()

    def derivatives(s: float) -> tuple[float, float]:
        nonlocal m
        m = likelihood.best_location(s, m)
        _, by_m, by_s, by_mm, by_ms, by_ss = likelihood(m, s)
        return float(by_s - by_m * by_ms / by_mm), float(by_ss - by_ms**2 / by_mm)

    s = find_peak(derivatives, start, 0.5, likelihood.spread_bounds)
    return likelihood.best_location(s, m), s
