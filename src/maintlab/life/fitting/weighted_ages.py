"""Life data sorted into the kinds of term that a likelihood has, and ways to shorten them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.life.distributions.standard import Distribution, Values
from maintlab.life.lifetimes import Lifetimes

FAILURE_AT_ZERO = (
    "no finite estimate: a failure is at age 0; give its real age, or leave it out as dead on "
    "arrival"
)
LOG_OF_ZERO = -1e9
# An interval narrower than this share of its age and of the data's range counts as an exact time.
_NARROW = 1e-5
_BINS = 512

Axis = Callable[[FloatArray], FloatArray]


def log_age(age: FloatArray) -> FloatArray:
    """The logarithm, which is kept finite at age 0 so that the terms there are 0 and not NaN."""
    return np.log(age, out=np.full(age.shape, LOG_OF_ZERO), where=age > 0)


class Weighted(NamedTuple):
    """Points with their weights. For intervals, ``at`` has the two ends in two rows."""

    at: FloatArray
    weight: FloatArray

    def where(self, keep: NDArray[np.bool_]) -> "Weighted":
        return Weighted(self.at.compress(keep, axis=-1), self.weight.compress(keep))

    def joined(self, at: FloatArray, weight: FloatArray) -> "Weighted":
        return Weighted(np.concatenate([self.at, at]), np.concatenate([self.weight, weight]))

    def merged(self) -> "Weighted":
        """The distinct points in order, with the weights of equal ones added up."""
        order = np.lexsort(np.atleast_2d(self.at))
        at = self.at[..., order]
        new = np.ones(order.size, bool)
        new[1:] = np.atleast_2d(at[..., 1:] != at[..., :-1]).any(axis=0)
        return Weighted(at[..., new], np.add.reduceat(self.weight[order], np.flatnonzero(new)))

    def condensed(self) -> "Weighted":
        """At most 2,048 points that give the same sums of smooth functions, to nine digits.

        The axis is cut into bins that are both narrow and lightly filled. Each bin becomes the two
        points of its Gauss rule, which keep its weight, mean, variance and skewness. Intervals
        stay as they are.
        """
        y, weight = self
        if y.size <= 4 * _BINS or y.ndim > 1:
            return self
        some = np.sort(y[:: max(1, y.size // (16 * _BINS))])
        equally_filled = some[np.linspace(0, some.size - 1, _BINS).astype(int)]
        edges = np.union1d(equally_filled, np.linspace(y.min(), y.max(), _BINS))
        bins = np.searchsorted(edges, y, side="right") - 1
        mass = np.bincount(bins, weight)

        def average(values: FloatArray) -> FloatArray:
            return np.bincount(bins, weight * values) / np.maximum(mass, 1)

        mean = edges + average(y - edges[bins])
        deviation = y - mean[bins]
        square = deviation * deviation
        variance = average(square)
        lean = average(square * deviation) / np.where(variance > 0, 2 * variance, 1)
        half = np.sqrt(lean**2 + variance)
        upper_share = (1 - lean / np.where(half > 0, half, 1)) / 2
        lower = Weighted(mean + lean - half, mass * (1 - upper_share))
        both = lower.joined(mean + lean + half, mass * upper_share)
        return both.where(both.weight > 0)

    def thinned(self, rows: int) -> "Weighted":
        """A rough copy in at most ``rows`` points, each the mean of some neighbours."""
        if self.weight.size <= rows:
            return self
        order = np.lexsort(np.atleast_2d(self.at))
        # Groups are smallest at both ends, where one row can matter.
        ends = (1 - np.cos(np.linspace(0, np.pi, rows, endpoint=False))) / 2
        first = np.unique((ends * order.size).astype(int))
        total = np.add.reduceat(self.weight[order], first)
        moments = np.add.reduceat((self.at * self.weight)[..., order], first, axis=-1)
        return Weighted(moments / total, total)


@dataclass(frozen=True)
class WeightedAges:
    """The ages of exact failures, suspensions, late entries and failures found at inspections.

    A very narrow interval is among the ``failures``, at its middle. Its chance is the density there
    times its width, and ``log_widths`` is what those widths add to a log-likelihood.
    """

    failures: Weighted
    suspensions: Weighted
    entries: Weighted
    intervals: Weighted
    log_widths: float = 0.0

    @classmethod
    def of(cls, data: Lifetimes) -> "WeightedAges":
        """The data, without the suspensions that were observed for no time at all."""
        ends, watched = Weighted(data.time, data.count), data.time > data.entry
        suspensions = ends.where(watched & ~data.event)
        entries = Weighted(data.entry, data.count).where(watched & (data.entry > 0))
        if not data.interval_censored:
            no_intervals = Weighted(np.empty((2, 0)), np.empty(0))
            return cls(ends.where(data.event), suspensions, entries, no_intervals)
        width = data.time - data.lower
        wide = width > _NARROW * np.minimum(data.time, np.ptp(data.time))
        failures = Weighted(data.time - width / 2, data.count).where(data.event & ~wide)
        intervals = Weighted(np.array([data.lower, data.time]), data.count).where(wide).merged()
        narrow = (width > 0) & ~wide
        log_widths = float(data.count[narrow] @ np.log(width[narrow]))
        return cls(failures, suspensions, entries, intervals, log_widths)

    def changed(self, change: Callable[[Weighted], Weighted]) -> "WeightedAges":
        """The data with the same change made to each of the four kinds."""
        kinds = self.failures, self.suspensions, self.entries, self.intervals
        failures, suspensions, entries, intervals = map(change, kinds)
        return WeightedAges(failures, suspensions, entries, intervals, self.log_widths)

    def on(self, axis: Axis) -> "WeightedAges":
        """The data with each age turned into its position on an axis."""
        return self.changed(lambda kind: Weighted(axis(kind.at), kind.weight))

    def after(self, age: float) -> "WeightedAges":
        """The data on a clock that starts at this age, without the rows that end before it."""
        later = self.changed(lambda kind: kind.where(np.atleast_2d(kind.at)[-1] > age))
        return later.on(lambda ages: np.maximum(ages - age, 0))

    def compacted(self) -> "WeightedAges":
        """The data with equal rows merged, and very many rows condensed on the axis of log-age.

        That axis has no place for a failure at age 0, so one is refused.
        """
        if not self.failures.at.all():
            raise NoAnswerError(FAILURE_AT_ZERO)
        return self.on(log_age).changed(lambda kind: kind.merged().condensed()).on(np.exp)

    def thinned(self, rows: int) -> "WeightedAges":
        """A rough copy with at most ``rows`` rows of each kind."""
        return self.changed(lambda kind: kind.thinned(rows))

    @cached_property
    def survivors(self) -> Weighted:
        """The suspensions and the entries. An entry is a survivor of negative weight."""
        return self.suspensions.joined(self.entries.at, -self.entries.weight)

    @property
    def rows(self) -> int:
        """The number of ages."""
        return self.failures.at.size + self.survivors.at.size + self.intervals.at.size

    @property
    def all_failures(self) -> Weighted:
        """Every failure, with one between inspections taken as midway."""
        return self.failures.joined(self.intervals.at.mean(axis=0), self.intervals.weight)

    @property
    def log_time_per_failure(self) -> float:
        """The logarithm of all the time observed, divided by the number of failures."""
        failures = self.all_failures
        ages, weight = failures.joined(*self.survivors)
        return float(special.logsumexp(np.log(ages), b=weight) - np.log(failures.weight.sum()))

    def failure_quantiles(self, fractions: ArrayLike) -> FloatArray:
        """The log-ages below which these fractions of the observed failures lie."""
        ages, weight = self.all_failures
        order = np.argsort(ages)
        passed = (np.cumsum(weight[order]) - weight[order] / 2) / weight.sum()
        return np.interp(fractions, passed, np.log(ages[order]))  # type: ignore[arg-type]

    def log_likelihood(self, life: Distribution) -> Values:
        """The log-likelihood of any life, or of each of a fleet whose parameters are columns."""
        cumulative, (ages, weight) = life._cumulative_hazard, self.failures
        value = (np.log(life._hazard(ages)) - cumulative(ages)) @ weight
        value -= cumulative(self.survivors.at) @ self.survivors.weight
        if self.intervals.weight.size:
            before, after = map(cumulative, self.intervals.at)
            value += (np.log(-np.expm1(before - after)) - before) @ self.intervals.weight
        return np.where(np.isnan(value), -np.inf, value + self.log_widths)
