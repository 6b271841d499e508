"""Lives with more than two parameters: a Weibull with a location, and two Weibulls together."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.life.distributions.standard import Distribution, Values
from maintlab.life.distributions.threshold import Weibull3
from maintlab.life.fitting.families import Wanted, WeibullFamily, value_of
from maintlab.life.fitting.likelihood import Likelihood, family_for, maximise
from maintlab.life.fitting.shifted_weibull import highest_local_peak, weibull_peaks
from maintlab.life.fitting.surface import REACH, OnPoints, Surface, in_batches
from maintlab.life.fitting.two_weibulls import STEEPEST, best_point, life_at
from maintlab.life.fitting.weighted_ages import WeightedAges
from maintlab.life.lifetimes import Lifetimes

FLEXIBLE = {
    "weibull3": "Three-parameter Weibull",
    "mixture": "Mixture of two Weibulls",
    "competing": "Two competing Weibulls",
}
_LOCATIONS_TRIED = 48
_AT_ZERO = (
    "the location of the weibull3 ends on its limit of 0: these data show no period free of "
    "failures, and the fit is the two-parameter Weibull"
)
_IRREGULAR = "with a shape below 2, the standard errors and limits of the weibull3 are rough"


@dataclass(frozen=True)
class FlexiblePeak:
    """The peak of such a likelihood. ``life_at`` turns points of the surface into a fleet.

    ``coordinates`` names the parameters that follow one coordinate alone, and gives its index.
    """

    surface: Surface
    life_at: Callable[[FloatArray], Distribution]
    coordinates: dict[Wanted, int]
    warnings: tuple[str, ...] = ()

    @property
    def life(self) -> Distribution:
        return self.life_at(self.surface.peak)

    def standard_errors(self) -> dict[str, float]:
        errors = self.surface.standard_error(
            lambda points: np.array(list(self.life_at(points).parameters.values()))
        )
        return dict(zip(self.life.parameters, errors.tolist(), strict=True))

    def limit(self, wanted: Wanted, score: float) -> float:
        """The upper limit of a quantity for a positive normal ``score``, else the lower one."""
        if wanted not in self.coordinates:
            log = self.surface.limit(lambda x: np.log(value_of(self.life_at(x), wanted)), score)
            return float(np.exp(log))
        index, point = self.coordinates[wanted], self.surface.peak.copy()
        limit = self.surface.coordinate_limit(index, score)
        if math.isnan(limit):
            return limit
        if math.isinf(limit) and wanted != "location":
            return 0.0 if score < 0 else 1.0 if wanted == "share" else math.inf
        point[index] = np.clip(limit, self.surface.low[index], self.surface.high[index])
        return value_of(self.life_at(point), wanted)


def find_flexible_peak(data: Lifetimes, name: str) -> FlexiblePeak:
    """The peak of the named life's likelihood."""
    if name == "weibull3":
        return _weibull3_peak(data)
    ages = WeightedAges.of(data)
    peak = best_point(ages, name)
    low, high = peak - REACH, peak + REACH
    low[1:4:2], high[1:4:2] = np.minimum(-3, peak[1:4:2] - 1), math.log(STEEPEST) + 0.01
    names = ("scale1", "shape1", "scale2", "shape2", "share")[: peak.size]
    surface = Surface(_log_likelihood(ages, life_at), peak, low, high, len(data))
    return FlexiblePeak(surface, life_at, {name: index for index, name in enumerate(names)})


def _log_likelihood(ages: WeightedAges, life_at: Callable[[FloatArray], Distribution]) -> OnPoints:
    return lambda points: ages.log_likelihood(life_at(points[:, None]))


def _weibull3_peak(data: Lifetimes) -> FlexiblePeak:
    """The highest local maximum, with the location from 0 to just short of the first failure.

    The location is searched as its closeness to that failure, -ln(1 - location / first).
    """
    family_for(data, "weibull")
    ages, failed = WeightedAges.of(data), np.unique(data.time[data.event])
    if failed.size < 3:
        raise NoAnswerError("no estimate: three parameters need failures at three different ages")
    first = float(failed[0])

    def location_at(closeness: Values) -> Values:
        return -first * np.expm1(-closeness)

    def profile(closeness: FloatArray) -> FloatArray:
        if data.interval_censored:
            return _inspected_peaks(ages, location_at(closeness))
        return in_batches(partial(_exact_peaks, data), location_at(closeness), len(data))

    closest = min(math.log(1e3 * data.failures * max(first / np.ptp(failed), 1)), 30)
    # Each location costs inspections a fit of its own, so they get a coarser grid.
    grid = np.linspace(0, closest, _LOCATIONS_TRIED // (4 if data.interval_censored else 1))
    heights = profile(grid)[0]
    closeness = highest_local_peak(profile, grid, heights, may_end=(True, False))
    if closeness is None:
        raise NoAnswerError(
            "no estimate: the likelihood has no interior maximum. It does not fall as the location "
            "nears the first failure, as is usual where the shape is about 1 or less"
        )
    nearby = profile(np.abs(closeness + np.array([0, -0.03, 0.03])))
    height, shape, scale = nearby[:, 0]
    if np.isnan(height) or (np.abs(nearby[0, 1:] - height) < 1e-10).any():
        raise NoAnswerError("no estimate: a range of locations fit these data equally well")
    gap = first * math.exp(-closeness)
    base = max(scale - gap, 0)

    def life_at(points: FloatArray) -> Weibull3:
        log_shape, stretch, near = np.moveaxis(points, -1, 0)
        # What the location loses the scale gains, so that the coordinates follow the ridge.
        follows = (base + first * np.exp(-near)) / (base + gap)
        return Weibull3(
            np.exp(log_shape), scale * follows * np.exp(stretch / shape), location_at(near)
        )

    peak = np.array([math.log(shape), 0, closeness])
    # With exact times the likelihood is unbounded at shapes below 1, so limits are sought above it.
    least = 0 if shape > 1 and not data.interval_censored else peak[0] - REACH
    reach = REACH * min(shape, 30)
    low, high = np.array([least, -reach, 0]), np.array([peak[0] + REACH, reach, closest])
    surface = Surface(_log_likelihood(ages, life_at), peak, low, high, len(data))
    warnings = (_AT_ZERO,) if not closeness else (_IRREGULAR,) if shape < 2 else ()
    return FlexiblePeak(surface, life_at, {"shape": 0, "location": 2}, warnings)


def _exact_peaks(data: Lifetimes, locations: FloatArray) -> FloatArray:
    """The log-likelihood, shape and scale of the best Weibull after each location."""
    entry, time = (np.maximum(ages - locations[:, None], 0) for ages in (data.entry, data.time))
    return weibull_peaks(entry, time, data.event, data.count)


def _inspected_peaks(ages: WeightedAges, locations: FloatArray) -> FloatArray:
    """The same for inspections. Each search starts from the peak at the location before."""
    peaks, start = np.full((3, locations.size), np.nan), None
    for index, location in enumerate(locations):
        with suppress(NoAnswerError):
            peak = maximise(Likelihood(ages.after(location), WeibullFamily()), start)
            peaks[:, index] = peak.log_likelihood, np.exp(-peak.s), np.exp(peak.m)
            start = peak.m, peak.s
    return peaks
