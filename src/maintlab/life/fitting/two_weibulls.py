"""Fitting a mixture of two Weibulls, or two competing Weibulls, from many starts at once.

A point of the search is (ln scale1, ln shape1, ln scale2, ln shape2), followed for a mixture by
the log-odds of the first kind. The plan also searches mixtures of three: six such coordinates, and
the log-odds of the first two kinds against the third. Arrays of points hold one point a row.
"""

import itertools

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.life.distributions.composite import (
    CompetingWeibulls,
    ThreeWeibullMixture,
    WeibullMixture,
)
from maintlab.life.distributions.standard import Distribution
from maintlab.life.fitting.newton import Objective, Peaks, find_local_peaks
from maintlab.life.fitting.surface import in_batches
from maintlab.life.fitting.weighted_ages import WeightedAges, log_age

TWO_WEIBULLS = ("mixture", "competing")
# Either likelihood grows without bound as one Weibull narrows onto a single failure. A maximum
# counts only if each Weibull explains more failures than it has parameters, and is not too steep.
_FEWEST_EACH, _FEWEST_FAILURES = 2.5, 6
STEEPEST = 150
_ROWS_TO_EXPLORE = 120

# A value at each point and age, and its derivatives by the coordinates along a new first axis.
Terms = tuple[FloatArray, FloatArray]


def _terms(points: FloatArray, age: FloatArray, density: bool, gradient: bool) -> Terms:
    """ln R, or ln f for a ``density``. Without ``gradient`` the derivatives are empty."""
    size, y = 2 * _weibulls(points.shape[1]), log_age(age)
    m, s = points.T[0:size:2, :, None], points.T[1:size:2, :, None]
    shape, mixed = np.exp(s), points.shape[1] > size
    z = np.minimum(shape * (y - m), 300)
    hazard = np.exp(z)
    # ``part`` is each Weibull's part of the mixture's value, or of the competing hazard.
    if mixed:
        shares = _shares(points).T[..., None]
        value, part = _pooled(np.log(shares) + (s + z if density else 0) - hazard)
    else:
        value, part = _pooled(s + z) if density else (np.zeros(1), np.zeros(1))
        value = value - hazard.sum(axis=0)
    slopes = np.empty((points.shape[1] * gradient, *value.shape))
    if gradient:
        by_z = part * (density - hazard) if mixed else part - hazard
        slopes[0:size:2], slopes[1:size:2] = -shape * by_z, z * by_z + part * density
        if mixed:
            slopes[size:] = (part - shares)[:-1]
    return value - y if density else value, slopes


def _weibulls(size: int) -> int:
    """How many Weibulls a point of this size describes."""
    return (size + 2) // 3


def _shares(points: FloatArray) -> FloatArray:
    odds = points[..., 2 * _weibulls(points.shape[-1]) :]
    return special.softmax(np.insert(odds, odds.shape[-1], 0, axis=-1), axis=-1)


def _pooled(logs: FloatArray) -> Terms:
    """The logarithm of a sum over the first axis, and each term's part of the sum."""
    top = logs.max(axis=0)
    # An exponential that underflows is slow, and adds nothing.
    terms = np.exp(np.maximum(logs - top, -700))
    total = terms.sum(axis=0)
    return top + np.log(total), terms / total


def _summed(ages: WeightedAges, points: FloatArray, gradient: bool) -> Terms:
    """The log-likelihood at each point, and its gradient."""
    parts = [
        (*_terms(points, age, density, gradient), weight)
        for (age, weight), density in ((ages.failures, True), (ages.survivors, False))
        if weight.size
    ]
    if ages.intervals.weight.size:
        (early, by_early), (late, by_late) = (
            _terms(points, age, False, gradient) for age in ages.intervals.at
        )
        failing = -np.expm1(late - early)
        slopes = (by_early - np.exp(late - early) * by_late) / failing
        parts.append((early + np.log(failing), slopes, ages.intervals.weight))
    total = ages.log_widths + np.sum([value @ weight for value, _, weight in parts], axis=0)
    return total, np.sum([slopes @ weight for _, slopes, weight in parts], axis=0).T


def log_likelihood(ages: WeightedAges, points: FloatArray) -> FloatArray:
    """The log-likelihood at each point."""
    return in_batches(lambda some: _summed(ages, some, gradient=False)[0], points, 2 * ages.rows)


def weak_prior(ages: WeightedAges, name: str) -> Terms:
    """Means and standard deviations of independent normal priors on the coordinates.

    With 95% chance a shape is from 0.5 to 18, a scale is within a factor of 15 or so of the ages
    at failure, and a share is from 5% to 95%.
    """
    low, middle, high = ages.failure_quantiles([0.05, 0.5, 0.95])
    # Where most units outlive the failures, the scales may lie far beyond them.
    beyond = max(ages.log_time_per_failure - middle, 0) / 2
    spread = np.linalg.norm([1.2, (high - low) / 4, beyond])
    count, odds = 2 + (name == "mixture of three"), {"competing": 0, "mixture": 1}.get(name, 2)
    means = [middle + beyond, np.log(3)] * count + [0] * odds
    return np.array(means), np.array([spread, 0.9] * count + [1.5] * odds)


def _starts(ages: WeightedAges, name: str) -> FloatArray:
    """Splits of the failures into earlier and later ones, and into a broad and a narrow group."""
    failures = ages.all_failures
    failed = failures.weight.sum() / (failures.weight.sum() + ages.suspensions.weight.sum())
    last = np.log(np.append(failures.at, ages.survivors.at).max())

    def weibull(low: float, high: float) -> list[float]:
        first, centre, third = ages.failure_quantiles(low + (high - low) * np.array([1, 3, 4]) / 5)
        return [centre, np.log(np.clip(2 / max(third - first, 1e-9), 0.2, 40))]

    if name == "mixture of three":
        splits = (0.1, 0.4), (0.15, 0.8), (0.3, 0.6), (0.45, 0.85)
        return np.array(
            [
                [*weibull(0, a), *weibull(a, b), *weibull(b, 1), *np.log([a, b - a]) - np.log1p(-b)]
                for a, b in splits
            ]
        )
    (m, s), starts = weibull(0, 1), []
    for split in (0.08, 0.25, 0.5, 0.75, 0.92):
        early, late = weibull(0, split), weibull(split, 1)
        if name == "mixture":
            starts.append([*early, *late, special.logit(split)])
        else:
            starts.append([early[0] - np.log(split * failed), 0, max(late[0], m), late[1]])
    if name == "mixture":
        starts += [[m, s - 0.5, *weibull(low, low + 0.3), 0.8] for low in (0.1, 0.4, 0.7)]
        if failed < 0.8:
            starts += [[*weibull(0, k), last + 1, 0.7, special.logit(k * failed)] for k in (0.3, 1)]
    else:
        starts += [[last, s - 0.3, last, s + 1], [last + 2, -0.7, last, 1.5], [m, s, last, 3]]
    return np.array(starts)


def find_peaks(ages: WeightedAges, name: str, prior: Terms | None = None) -> Peaks:
    """The local maxima of the log-likelihood, plus the log-density of ``prior`` if it is given."""

    def objective_on(data: WeightedAges) -> Objective:
        def objective(points: FloatArray) -> Terms:
            value, slopes = _summed(data, points, gradient=True)
            if prior is None:
                # Past this shape a search has no peak to find, and a gradient of 0 ends it.
                return value, slopes * (points[:, 1:4:2] < np.log(STEEPEST)).all(1, keepdims=True)
            scores = (points - prior[0]) / prior[1]
            return value - (scores**2).sum(axis=1) / 2, slopes - scores / prior[1]

        return objective

    with np.errstate(all="ignore"):
        few = ages.thinned(_ROWS_TO_EXPLORE)
        peaks = find_local_peaks(objective_on(few), _starts(few, name))
        return find_local_peaks(objective_on(ages), peaks.points)


def life_at(points: FloatArray) -> Distribution:
    """The life at one point, or the fleet of lives at an array of points."""
    size = points.shape[-1]
    weibulls = np.exp(np.moveaxis(points, -1, 0)[np.arange(2 * _weibulls(size)) ^ 1])
    if size == 4:
        return CompetingWeibulls(*weibulls)
    shares = np.moveaxis(_shares(points), -1, 0)[:-1] * (1 - 1e-15)
    return (WeibullMixture if size == 5 else ThreeWeibullMixture)(*shares, *weibulls)


def mirrors(size: int) -> list[FloatArray]:
    """For each order of the Weibulls, the matrix M for which M @ point has them in that order."""
    count, unit = _weibulls(size), np.eye(size + 1, size)
    return [
        np.vstack(
            [unit[2 * kind : 2 * kind + 2] for kind in order]
            + [unit[2 * count + k] - unit[2 * count + order[-1]] for k in order[:-1] if size > 4]
        )
        for order in itertools.permutations(range(count))
    ]


def _explained(ages: WeightedAges, point: FloatArray) -> FloatArray:
    """How many of the failures each of the two Weibulls accounts for."""
    (age, weight), life = ages.all_failures, life_at(point)
    if isinstance(life, WeibullMixture):
        first = life.share * life.kinds[0].pdf(age) / life.pdf(age)
    else:
        assert isinstance(life, CompetingWeibulls)
        first = life.modes[0].hazard(age) / life.hazard(age)
    return np.array([first @ weight, (1 - first) @ weight])


def best_point(ages: WeightedAges, name: str) -> FloatArray:
    """The maximum-likelihood estimate of a "mixture" of two Weibulls or of two "competing" ones.

    It is the highest local maximum found at which each Weibull accounts for about three failures
    or more and has a shape below 150. The first Weibull of a mixture has the smaller scale, and
    the first of two competing ones the smaller shape.
    """
    if (failures := int(ages.all_failures.weight.sum())) < _FEWEST_FAILURES:
        raise NoAnswerError(
            f"no estimate: two Weibulls need {_FEWEST_FAILURES} or more failures, not {failures}"
        )
    ages = ages.compacted()
    for point in find_peaks(ages, name).points:
        if _explained(ages, point).min() >= _FEWEST_EACH:
            in_order = point[0] <= point[2] if name == "mixture" else point[1] <= point[3]
            return point if in_order else mirrors(point.size)[1] @ point
    raise NoAnswerError(
        "no estimate: these data show no second Weibull; at every maximum found the two merge, or "
        "one vanishes or narrows onto a few failures"
    )
