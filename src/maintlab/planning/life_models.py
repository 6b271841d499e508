"""The kinds of life that the plan weighs, with their priors.

Each prior is centred on the data's own ages, so the unit of time changes nothing. The families of
one mode share a coordinate: ln H(t), the log cumulative hazard at the median age of failure.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import linalg, special

from maintlab.core.checks import FloatArray
from maintlab.life import Distribution, Exponential, Lifetimes, Lognormal, Weibull
from maintlab.life.fitting import two_weibulls
from maintlab.life.fitting.weighted_ages import Weighted, WeightedAges
from maintlab.planning.posterior import Bump, Model, Posterior, sample_posterior

_ROWS = 200
_LEVEL_DEVIATION = 1.5
# The mean and the standard deviation of the logarithms of a Weibull's shape and of a lognormal's
# sigma. With 95% chance the shape is from 0.4 to 10, and sigma from 0.15 to 2.3.
_LOG_SHAPE, _LOG_SIGMA = (np.log(2), 0.8), (np.log(0.6), 0.7)
# The same for the age at which the records begin, as a multiple of the median age of failure.
_LOG_FIRST_AGE = -2.5, 2.0


def _exponential(reference: float, points: FloatArray) -> Distribution:
    return Exponential(np.exp(reference - points[..., 0]))


def _weibull(reference: float, points: FloatArray) -> Distribution:
    shape = np.exp(points[..., 1])
    return Weibull(shape, np.exp(np.clip(reference - points[..., 0] / shape, -700, 700)))


def _lognormal(reference: float, points: FloatArray) -> Distribution:
    sigma = np.exp(points[..., 1])
    return Lognormal(reference + sigma * special.ndtri_exp(-np.exp(points[..., 0])), sigma)


_ONE_MODE: dict[str, tuple[Callable[..., Distribution], list[tuple[float, float]]]] = {
    "exponential": (_exponential, []),
    "weibull": (_weibull, [_LOG_SHAPE]),
    "lognormal": (_lognormal, [_LOG_SIGMA]),
}


def renewal_posteriors(
    lifetimes: Lifetimes, names: Collection[str], random: np.random.Generator
) -> dict[str, Posterior]:
    """The posterior of each named family that can explain lives which all start as new."""
    lifetimes, log_widths = _unrounded(lifetimes)
    ages = WeightedAges.of(lifetimes).compacted().thinned(_ROWS)
    found: dict[str, Posterior] = {}
    for name in names:
        if name in _ONE_MODE:
            posterior = _one_mode(ages, name, random)
        else:
            posterior = _several_weibulls(ages, name, found.get("weibull"), random)
        if posterior:
            found[name] = replace(posterior, log_evidence=posterior.log_evidence - log_widths)
    return found


def _unrounded(data: Lifetimes) -> tuple[Lifetimes, float]:
    """Tied failure ages show rounding, so each is widened to an interval of the finest step seen.

    Otherwise a narrow Weibull on one tie would beat every real life. Also returns the sum of the
    logarithms of the widths, by which the likelihood of the intervals exceeds that of the ages.
    """
    exact = data.event & (data.lower == data.time)
    distinct = np.unique(data.time[exact])
    if distinct.size == data.count[exact].sum():
        return data, 0.0
    half = exact * np.diff(distinct, prepend=0).min() / 2
    lower = np.maximum(data.lower - half, data.entry)
    if half.max() < 1e-9 * distinct[-1]:
        return data, 0.0
    upper = data.upper + half
    log_widths = float(data.count[exact] @ np.log((upper - lower)[exact]))
    return Lifetimes.from_intervals(lower, upper, data.entry, data.count), log_widths


def _one_mode(ages: WeightedAges, name: str, random: np.random.Generator) -> Posterior | None:
    family, priors = _ONE_MODE[name]
    reference = float(ages.failure_quantiles(0.5))
    level = reference - ages.log_time_per_failure
    mean, deviation = np.transpose([(level, _LEVEL_DEVIATION), *priors])
    life_at = partial(family, reference)
    model = Model(mean, deviation, life_at, lambda at: ages.log_likelihood(life_at(at[:, None])))
    return sample_posterior(model, model.peaks(np.append(level, np.zeros(len(priors)))), random)


def _several_weibulls(
    ages: WeightedAges, name: str, single: Posterior | None, random: np.random.Generator
) -> Posterior | None:
    mean, deviation = prior = two_weibulls.weak_prior(ages, name)
    life_at, likelihood = two_weibulls.life_at, partial(two_weibulls.log_likelihood, ages)
    model = Model(mean, deviation, life_at, likelihood, two_weibulls.mirrors(mean.size))
    ridges = list(_ridges(model, single)) if single and name in two_weibulls.TWO_WEIBULLS else []
    return sample_posterior(model, two_weibulls.find_peaks(ages, name, prior), random, ridges)


def _ridges(model: Model, single: Posterior) -> Iterator[Bump]:
    """Where one Weibull explains the data, a second is free to be rare and late, or the same."""
    counts, size = single.weights > 0, model.mean.size
    lives, weights = single.model.life_at(single.points[counts]).parameters, single.weights[counts]
    first = np.log([lives["scale"], lives["shape"]])
    centre = first @ weights
    spread = 2 * np.cov(first, aweights=weights, ddof=0) + 1e-10 * np.eye(2)
    rare = [centre[0] + 1.5, model.mean[1]], model.deviation[:2] ** 2 / 2, 2.5
    same = centre, 3 * np.diag(spread), 0
    for second, variances, log_odds in rare, same:
        covariance = linalg.block_diag(spread, np.diag(variances), 1)
        # Competing Weibulls lack the last coordinate, which is a mixture's share.
        yield np.array([*centre, *second, log_odds])[:size], covariance[:size, :size]


def minimal_repair_posterior(stops: pd.DataFrame, random: np.random.Generator) -> Posterior | None:
    """A Weibull whose age runs on through repairs and returns to 0 at each preventive stop.

    The age at which the records begin is not known, and is a third parameter. ``stops`` is
    the result of ``stops_since_overhaul``.
    """
    ages, failed, initial = (stops[column].to_numpy() for column in ("age", "failed", "initial"))
    ended = (stops["final"].to_numpy() | ~failed) & (ages > 0)

    def rows(chosen: np.ndarray) -> tuple[FloatArray, FloatArray]:
        return Weighted(ages[chosen], np.ones(chosen.sum())).thinned(_ROWS)

    groups = [(rows(failed & part), rows(ended & part)) for part in (initial, ~initial)]
    reference = float(np.log(np.median(ages[failed])))
    level = reference + np.log(failed.sum() / ages[ended].sum()), _LEVEL_DEVIATION

    def log_likelihood(points: FloatArray) -> FloatArray:
        life, total = _weibull(reference, points[:, None]), np.zeros(len(points))
        origins = np.exp(reference + points[:, 2:]), np.zeros(1)
        for origin, ((failures, counts), (ends, cycles)) in zip(origins, groups, strict=True):
            total += np.log(life.hazard(origin + failures)) @ counts
            total -= (
                life.cumulative_hazard(origin + ends) - life.cumulative_hazard(origin)
            ) @ cycles
        # A rate of failures that falls is no reason to overhaul, and is left to the other models.
        return np.where(points[:, 1] > 0, total, -np.inf)

    mean, deviation = np.transpose([level, _LOG_SHAPE, _LOG_FIRST_AGE])
    model = Model(mean, deviation, partial(_weibull, reference), log_likelihood)
    return sample_posterior(model, model.peaks(np.array([level[0], 0.2, mean[2]])), random)
