"""Any frozen, continuous ``scipy.stats`` distribution as a life."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError
from maintlab.life.distributions.integration import RunningIntegral
from maintlab.life.distributions.standard import (
    Distribution,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Values,
    Weibull,
)

# The largest chance of a negative life that is put down to the tail of a model.
_NEGLIGIBLE_MASS = 1e-3
# Survival is integrated between the ages that leave these fractions in the nearer tail.
_TAILS = special.expit(np.concatenate([np.arange(-34, -4, 1.0), np.arange(-4, 0.01, 0.125)]))
# A hazard that varies more slowly than this power of age is taken to have levelled off.
_LEVEL = 0.02
_OWN_FAMILIES: dict[str, Any] = {
    "weibull_min": Weibull,
    "gamma": Gamma,
    "expon": Exponential,
    "lognorm": lambda sigma, scale: Lognormal(np.log(scale), sigma),
}


def as_distribution(name: str, life: Any) -> Distribution:
    """``life`` itself, or the ``Distribution`` that stands for a frozen scipy distribution."""
    if isinstance(life, Distribution):
        return life
    from scipy import stats

    frozen = life() if isinstance(life, stats.rv_histogram) else life
    family = getattr(frozen, "dist", frozen)
    if isinstance(family, stats.rv_discrete):
        raise InputError(f"{name} must be a continuous distribution, but {family.name} is discrete")
    if family is frozen or not isinstance(family, stats.rv_continuous):
        raise InputError(
            f"{name} must be a distribution such as Weibull(2, 100), or a frozen one from "
            f"scipy.stats such as stats.uniform(0, 1), not {life!r:.60}"
        )
    with np.errstate(all="ignore"):
        negative, median = np.max(frozen.cdf(0)), frozen.median()
    if np.isnan(negative) or not np.isfinite(median).all():
        raise InputError(f"{name} has parameters that scipy's {family.name} does not allow")
    if negative > _NEGLIGIBLE_MASS:
        raise InputError(
            f"{name} gives a life below zero with a chance of {negative:.2g}; cut it off at zero, "
            "as stats.truncnorm does for the normal"
        )
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1} | dict(zip(names, frozen.args, strict=False)) | frozen.kwds
    *shapes, location, scale = arguments = np.broadcast_arrays(*(given[each] for each in names))
    # Our own families are faster, and more accurate in the tails.
    if type(family) is type(stats.norm):
        return Normal(location, scale)
    own = _OWN_FAMILIES.get(family.name)
    if own and type(family) is type(getattr(stats, family.name)) and not location.any():
        return own(*shapes, scale)
    fleet = _Fleet(family, tuple(each.ravel() for each in arguments))
    return ScipyLife(fleet, np.arange(1.0, scale.size + 1).reshape(scale.shape))


@dataclass(frozen=True, eq=False)
class _Fleet:
    """A scipy family with flat arrays of arguments, and the tables that are costly to make."""

    family: Any
    arguments: tuple[FloatArray, ...]

    def call(self, method: str, values: Values, assets: Any = slice(None)) -> Values:
        return getattr(self.family, method)(values, *(each[assets] for each in self.arguments))

    @cached_property
    def served(self) -> RunningIntegral:
        """The integrals of survival."""
        tails = _TAILS[:, None]
        ages = np.vstack([self.call("ppf", tails), self.call("isf", tails)])
        return RunningIntegral.of(partial(self.call, "sf"), np.where(np.isinf(ages), 0, ages))

    @cached_property
    def means(self) -> FloatArray:
        """The mean lives. Scipy gives NaN for some that are infinite."""
        means = self.family.mean(*self.arguments)
        return np.where(np.isnan(means), np.inf, np.maximum(means, self.served.totals[-1]))

    @cached_property
    def final_hazards(self) -> FloatArray:
        """The limit of each hazard in old age, from its trend at the last ages scipy can reach."""
        ages = self.call("ppf", 0.5) * 1.1 ** np.arange(400.0)[:, None]
        log_survival = self.call("logsf", ages)
        logs = self.call("logpdf", ages) - log_survival
        usable = np.logical_and.accumulate(np.isfinite(logs) & (log_survival > -700), axis=0)
        last, assets = np.maximum(usable.sum(axis=0) - 1, 1), np.arange(ages.shape[1])
        # Over many steps, since some families compute a small survival with few digits.
        first = np.maximum(last - 10, 0)
        trend = (logs[last, assets] - logs[first, assets]) / ((last - first) * np.log(1.1))
        limits = np.where(trend < -_LEVEL, 0, np.exp(logs[last, assets]))
        bounded = np.isfinite(self.family.support(*self.arguments)[1])
        return np.where(bounded | ~(trend <= _LEVEL), np.inf, limits)


@dataclass(frozen=True, repr=False)
class ScipyLife(Distribution):
    """A scipy distribution. Its one parameter is each ``asset``'s number in the fleet, from 1.

    The policies reshape and select parameters freely, and so the fleet's tables are made once.
    """

    fleet: _Fleet
    asset: Values
    name = "scipy"

    def __repr__(self) -> str:
        shown = (
            f"{each[self._rows]:.6g}" if np.ndim(self.asset) == 0 else f"<{self.asset.size} values>"
            for each in self.fleet.arguments
        )
        return f"stats.{self.fleet.family.name}({', '.join(shown)})"

    @property
    def parameters(self) -> dict[str, Values]:
        return {"asset": self.asset}

    @property
    def _rows(self) -> Any:
        return np.asarray(self.asset, dtype=int) - 1

    def _cumulative_hazard(self, t: FloatArray) -> FloatArray:
        failed = self.fleet.call("cdf", t, self._rows)
        return np.where(failed < 0.5, -np.log1p(-failed), -self.fleet.call("logsf", t, self._rows))

    def _hazard(self, t: FloatArray) -> FloatArray:
        hazard = np.exp(self.fleet.call("logpdf", t, self._rows) + self._cumulative_hazard(t))
        if np.isfinite(hazard).all():
            return hazard
        return np.where(
            np.isfinite(hazard) | (t == 0), hazard, self.fleet.final_hazards[self._rows]
        )

    def _restricted_mean(self, t: FloatArray) -> FloatArray:
        survival = partial(self.fleet.call, "sf", assets=self._rows)
        served = self.fleet.served.up_to(t, survival, self._rows)
        return np.where(np.isinf(t), self._mean(), np.minimum(served, self._mean()))

    def _quantile(self, p: FloatArray) -> FloatArray:
        # Farther out, some families return nonsense.
        reachable = np.where((p > 0) & (p < 1), np.clip(p, _TAILS[0], 1 - _TAILS[0]), p)
        return self.fleet.call("ppf", reachable, self._rows)

    def _mean(self) -> Values:
        return self.fleet.means[self._rows]

    def _sample(self, size: tuple[int, ...], random: np.random.Generator) -> FloatArray:
        arguments = (each[self._rows] for each in self.fleet.arguments)
        return self.fleet.family.rvs(*arguments, size=size, random_state=random)
