"""The discounted length and the discounted chance of failure of one replacement cycle."""

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.life import Distribution
from maintlab.life.distributions.integration import integrate
from maintlab.policies.replacement.fleet import take_assets

_FAILED = special.expit(np.array([-34, -26, -19, -13, -8, -5, -2.5, -1, 0.5, 2, 4, 8, 14, 22, 34]))
_DISCOUNTS = np.array([0.01, 0.1, 1, 3, 8, 16, 30, 50, 100, 200, 400, 740])
_FRACTIONS = np.exp(-np.array([36, 28, 21, 15, 10, 6, 3, 1.5, 0.5, 0.15, 0]))
_ASSETS_AT_ONCE = 1000


def discounted_cycle(
    life: Distribution, ages: FloatArray, rates: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The integrals of exp(-rate t) R(t) dt and of exp(-rate t) dF(t) up to each age."""
    length, failure = life.restricted_mean(ages), life.cdf(ages)
    discounted = np.flatnonzero(rates)
    for start in range(0, len(discounted), _ASSETS_AT_ONCE):
        assets = discounted[start : start + _ASSETS_AT_ONCE]
        part = take_assets(life, assets)
        length[assets], failure[assets] = _integrate(part, ages[assets], rates[assets])
    return length, failure


def _integrate(
    life: Distribution, ages: FloatArray, rates: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Both integrals, on panels that follow the life, the discounting and the age."""
    end = np.minimum(ages, _DISCOUNTS[-1] / rates)
    quantiles = life.quantile(_FAILED[:, None])
    first = _FRACTIONS[:, None] * np.minimum(np.minimum(end, 1 / rates), life.quantile(0.5))
    edges = np.vstack([quantiles, _DISCOUNTS[:, None] / rates, first, _FRACTIONS[:, None] * end])
    edges = np.sort(np.clip(edges, first[0], end), axis=0)

    def discounted(times: FloatArray) -> FloatArray:
        hazard = life.cumulative_hazard(times)
        return np.exp(-rates * times) * np.array([np.exp(-hazard), -np.expm1(-hazard)])

    length, failed = integrate(discounted, edges[:-1], edges[1:]).sum(axis=1)
    # By parts, so that the density, which may be singular, is not needed.
    return length, np.exp(-rates * end) * life.cdf(end) + rates * failed
