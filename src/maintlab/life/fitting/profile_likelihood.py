"""The profile likelihood of one quantity, corrected for small samples.

The signed root r = sign(estimate - x) sqrt(2 (l_max - l_profile(x))) is standard normal only in
large samples. Barndorff-Nielsen's r* = r + ln(q / r) / r is nearly so from a handful of failures.
Here q = l_profile'(x) sqrt(j_other(x) / det j), where j is the observed information at the peak and
j_other that of the other parameter along the profile. For location-scale families this q
approximates the exact conditional intervals of complete data. With suspensions, late entries or
inspections it is rougher, so there the correction may widen an interval but never narrow it.
"""

import math

import numpy as np

from maintlab.core.errors import NoAnswerError
from maintlab.life.fitting.families import Quantity
from maintlab.life.fitting.likelihood import Likelihood, Maximum
from maintlab.life.fitting.newton import find_peak

# The correction is 0 / 0 at the estimate, so it is taken this many standard errors away.
_NEAREST = 0.02
# With more failures the log-likelihood is a parabola, and rounding would spoil its differences.
_PARABOLIC_FAILURES = 1e8
_FARTHEST = 1e6
# Rows that cannot be condensed make a profile slow, and with so many it is close to a parabola.
MOST_PROFILED_ROWS = 20_000


class Profile:
    """The likelihood along one quantity's coordinate, with the other parameter at its best."""

    def __init__(
        self, likelihood: Likelihood, peak: Maximum, quantity: Quantity, corrected: bool
    ) -> None:
        self.likelihood, self.peak, self.quantity = likelihood, peak, quantity
        self.corrected = corrected
        self.estimate = quantity.coordinate(peak.m, peak.s)
        self.error = float(np.sqrt(quantity.variance(peak.s, peak.covariance)))
        self._height = float(likelihood(peak.m, peak.s)[0])
        self._determinant = float(np.linalg.det(peak.covariance))
        self._bounds = likelihood.spread_bounds
        ages, inspected = likelihood.ages, likelihood.ages.intervals.weight.size
        failures = ages.all_failures.weight.sum()
        self._parabolic = failures > _PARABOLIC_FAILURES or inspected > MOST_PROFILED_ROWS
        self._complete = not (ages.survivors.weight.size or inspected)
        self._m, self._s = peak.m, peak.s

    def root(self, x: float) -> float:
        """r* at ``x``, or r if not corrected. It falls as ``x`` grows."""
        distance = (self.estimate - x) / self.error
        if self._parabolic:
            return distance
        if abs(distance) < _NEAREST / 2:
            return self.root(self.estimate - _NEAREST * self.error) + distance - _NEAREST
        value, slope, information = self._at(x)
        r = math.copysign(math.sqrt(2 * max(self._height - value, 0)), distance)
        if not self.corrected or not 0 < abs(r) < math.inf:
            return r
        q = slope * math.sqrt(max(information * self._determinant, 0))
        correction = (math.log(q / r) if q / r > 0 else -math.inf) / r
        # The cap is wide enough for two failures. It binds only where the profile is nearly flat.
        most = min(2, (1 + abs(r)) / 2)
        correction = min(max(correction, -most), most)
        return r if correction * r > 0 and not self._complete else r + correction

    def limit(self, score: float) -> float:
        """The quantity where the root equals ``score``; its extreme if the data set no limit."""
        if self._parabolic:
            return float(self.quantity.value(self.estimate - score * self.error))
        self._m, self._s = self.peak.m, self.peak.s
        last = (math.nan, math.nan)

        def excess(x: float) -> tuple[float, float]:
            nonlocal last
            try:
                here = self.root(x) - score
            except NoAnswerError:
                return math.nan, math.nan
            secant = float(np.divide(here - last[1], x - last[0]))
            last = (x, here)
            return here, secant if secant < 0 else -1 / self.error

        reach = _FARTHEST * self.error
        bounds = (self.estimate - reach, self.estimate + reach)
        try:
            x = find_peak(
                excess, self.estimate, self.error, bounds if self.quantity.offset else self._bounds
            )
            found = abs(last[1]) < 1e-3 and self._bounds[0] < self._s < self._bounds[1]
        except NoAnswerError:
            found = False
        return float(self.quantity.value(x if found else -score * math.inf))

    def _at(self, x: float) -> tuple[float, float, float]:
        """The profile's value and slope, and the information in the other parameter."""
        if self.quantity.offset is None:
            self._m, self._s = self.likelihood.best_location(x, self._m), x
            value, _, by_s, by_mm, _, _ = self.likelihood(self._m, x).tolist()
            return value, by_s, -by_mm
        self._s = find_peak(lambda s: self._along(x, s)[2:], self._s, 0.5, self._bounds)
        value, by_m, _, curvature = self._along(x, self._s)
        return value, by_m, -curvature

    def _along(self, x: float, s: float) -> tuple[float, float, float, float]:
        """With the quantity held at ``x``: l, its slope in x, and its slope and curvature in s."""
        offset, tilt, bend = self.quantity.offset_derivatives(s)
        value, by_m, by_s, by_mm, by_ms, by_ss = self.likelihood(x - offset, s).tolist()
        curvature = by_ss - tilt * (2 * by_ms - tilt * by_mm) - bend * by_m
        return value, by_m, by_s - tilt * by_m, curvature
