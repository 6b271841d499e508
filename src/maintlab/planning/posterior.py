"""A model's posterior and its evidence, by adaptive importance sampling.

Points are drawn from heavy-tailed bumps around the posterior's peaks, and from the prior. Each is
weighted by its posterior density over the density with which it was drawn. The mean weight is the
evidence: the chance of the data under the model, whatever its parameters.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.life.distributions.standard import Distribution
from maintlab.life.fitting.newton import Peaks, find_local_peaks

_DEGREES_OF_FREEDOM = 5
_DRAWS_A_PARAMETER = 200
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 7
# The weighted points must be worth this many independent draws.
_ENOUGH = 30
_DIFFERENCE = 1e-4
# In standard deviations. Beyond this the prior counts as 0, and no parameter can overflow.
_FARTHEST = 12

# The centre and the covariance of a Student's t.
Bump = tuple[FloatArray, FloatArray]


@dataclass(frozen=True)
class Model:
    """A family of lives with independent normal priors. An array of points has one in each row.

    ``life_at`` takes the coordinates along the last axis. Where parts of the model can change
    places, ``mirrors`` are the matrices that turn a point into each point with the same life.
    """

    mean: FloatArray
    deviation: FloatArray
    life_at: Callable[[FloatArray], Distribution]
    log_likelihood: Callable[[FloatArray], FloatArray]
    mirrors: Sequence[FloatArray] = ()

    def images(self, points: FloatArray) -> FloatArray:
        """The points in each of their equivalent forms, along a new first axis."""
        return np.array([points @ mirror.T for mirror in self.mirrors] or [points])

    def log_density(self, points: FloatArray) -> FloatArray:
        """The logarithm of the prior density times the likelihood."""
        scores = (self.images(points) - self.mean) / self.deviation
        near = (np.abs(scores[0]) < _FARTHEST).all(axis=1)
        scale = len(scores) * np.prod(self.deviation * np.sqrt(2 * np.pi))
        values = _log_sum(-(scores**2).sum(axis=2) / 2) - np.log(scale)
        values[near] += self.log_likelihood(points[near])
        return np.where(near & np.isfinite(values), values, -np.inf)

    def peaks(self, start: FloatArray) -> Peaks:
        """The posterior's peaks that are reached from ``start`` and from the prior's mean."""
        size = self.mean.size
        offsets = _DIFFERENCE * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])

        def objective(points: FloatArray) -> tuple[FloatArray, FloatArray]:
            around = self.log_density((points[:, None] + offsets).reshape(-1, size))
            here, after, before = np.split(around.reshape(len(points), -1), [1, 1 + size], axis=1)
            return here[:, 0], (after - before) / (2 * _DIFFERENCE)

        return find_local_peaks(objective, np.array([start, self.mean]), 1e-4, _DIFFERENCE)


@dataclass(frozen=True)
class Posterior:
    """Points with ``weights`` that add up to 1, and the most probable point, ``peak``.

    ``settled`` is false if the sampling ended with nearly all the weight on a few points.
    """

    model: Model
    points: FloatArray
    weights: FloatArray
    peak: FloatArray
    log_evidence: float
    settled: bool

    @property
    def life(self) -> Distribution:
        """The most probable life."""
        return self.model.life_at(self.peak)


def pick(weights: FloatArray, count: int, random: np.random.Generator) -> np.ndarray:
    """``count`` indices in rising order, each as often as its weight says, to within one."""
    edges = np.cumsum(weights)
    return np.searchsorted(edges / edges[-1], (np.arange(count) + random.random()) / count, "right")


def sample_posterior(
    model: Model, peaks: Peaks, random: np.random.Generator, ridges: Sequence[Bump] = ()
) -> Posterior | None:
    """The posterior, or None if no point explains the data. ``ridges`` are more places to look."""
    prior = model.mean, np.diag(model.deviation**2)
    highest = zip(peaks.points[:4], np.linalg.inv(peaks.information[:4]), strict=True)
    at_peaks = [_in_order(model, bump) for bump in highest]
    bumps = [*at_peaks, *ridges]
    size, shares = model.mean.size, np.ones(len(bumps) + 1)
    points, log_density, used = np.empty((0, size)), np.empty(0), list[tuple[Bump, int]]()
    for rounds in range(1, _MOST_ROUNDS + 1):
        counts = np.ceil(_DRAWS_A_PARAMETER * size * shares / shares.sum()).astype(int)
        latest = list(zip([*bumps, prior], counts, strict=True))
        new = np.vstack([_draw(bump, count, random) for bump, count in latest])
        points, used = np.vstack([points, new]), used + latest
        log_density = np.append(log_density, model.log_density(new))
        # Every point is weighed against all the bumps so far, which keeps the weights bounded.
        images = model.images(points)
        drawn = np.array([[np.log(n) + _log_t(bump, x) for bump, n in used] for x in images])
        log_weights = log_density - _log_sum(drawn.reshape(-1, len(points))) + np.log(len(images))
        if not np.isfinite(log_evidence := float(_log_sum(log_weights))):
            return None
        weights = np.exp(log_weights - log_evidence)
        settled = bool(weights @ weights < 1 / _ENOUGH)
        if settled and rounds >= _FEWEST_ROUNDS:
            break
        recent = drawn[:, -len(latest) :]
        owned = weights * np.exp(recent - _log_sum(recent.reshape(-1, len(points))))
        bumps = [
            _refitted(bump, images.reshape(-1, size), owned[:, index].ravel())
            for index, bump in enumerate(bumps)
        ]
        shares = owned.sum(axis=(0, 2)) + 0.2 / len(latest)
    peak = at_peaks[0][0] if at_peaks else points[log_density.argmax()]
    return Posterior(model, points, weights, peak, log_evidence, settled)


def _in_order(model: Model, bump: Bump) -> Bump:
    """One fixed mirror image of a peak, since rounding decides which of them a search reports."""
    centre, covariance = bump
    mirrors = model.mirrors or [np.eye(centre.size)]
    mirror = min(mirrors, key=lambda mirror: tuple((mirror @ centre - model.mean).round(3)))
    return mirror @ centre, mirror @ covariance @ mirror.T


def _log_sum(logs: FloatArray) -> FloatArray:
    """As scipy's ``logsumexp`` over the first axis, which is slower."""
    top = logs.max(axis=0)
    return top + np.log(np.exp(logs - top).sum(axis=0))


def _draw(bump: Bump, count: int, random: np.random.Generator) -> FloatArray:
    centre, covariance = bump
    stretch = np.sqrt(_DEGREES_OF_FREEDOM / random.chisquare(_DEGREES_OF_FREEDOM, (count, 1)))
    normal = random.standard_normal((count, centre.size))
    return centre + stretch * normal @ np.linalg.cholesky(covariance).T


def _log_t(bump: Bump, points: FloatArray) -> FloatArray:
    (centre, covariance), degrees = bump, _DEGREES_OF_FREEDOM
    root, power = np.linalg.cholesky(covariance), (degrees + centre.size) / 2
    distance = ((np.linalg.inv(root) @ (points - centre).T) ** 2).sum(axis=0)
    height = special.gammaln(power) - special.gammaln(degrees / 2)
    width = np.log(np.diag(root) * np.sqrt(degrees * np.pi)).sum()
    return height - width - power * np.log1p(distance / degrees)


def _refitted(bump: Bump, points: FloatArray, weights: FloatArray) -> Bump:
    """The bump moved towards these weighted points, and the further the more of them count."""
    if weights.sum() < 1e-9:
        return bump
    weights = weights / weights.sum()
    trust = 1 / (1 + 10 * weights @ weights)
    centre = bump[0] + trust * (weights @ points - bump[0])
    spread = (points - centre).T * weights @ (points - centre)
    return centre, bump[1] + trust * (spread - bump[1])
