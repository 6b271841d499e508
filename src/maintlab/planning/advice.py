"""The replacement age that does best over all the plausible lives."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, format_value
from maintlab.core.errors import InputError
from maintlab.planning.lives import MINIMAL_REPAIR, PlausibleLives
from maintlab.policies.replacement.policy import NEAR_BEST

# Neighbouring ages differ by at most this fraction, unless that would take too many of them.
_STEP = 0.025
_FEWEST_AGES, _MOST_AGES = 300, 800
# Ages are tried up to this multiple of the longest one seen. Anything later counts as never.
_REACH = 5
# A smaller saving cannot be told from the error of integration.
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class Uncertainty:
    """How far the plausible lives disagree.

    Parameters
    ----------
    age : (float, float)
        The interval of the best age. An infinite limit is "never".
    chance_pays : float
        The share of the lives under which some age beats running to failure.
    chance_age_pays : float
        The share under which the advised age does; if none is advised, the most promising one.
    saving : (float, float)
        The interval of the fraction of the cost that the advice saves.

    Examples
    --------
    >>> from maintlab.life import Lifetimes
    >>> from maintlab.planning import advise, weigh_lives
    >>> from maintlab.records import History
    >>> lives = weigh_lives(History("seal", Lifetimes([80, 90, 95, 100, 104, 110, 118, 125])))
    >>> advise(lives, 1, 10).uncertainty.chance_pays > 0.95
    True
    """

    age: tuple[float, float]
    chance_pays: float
    chance_age_pays: float
    saving: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Result):
    """An age at which to replace or overhaul, and what it is worth.

    Parameters
    ----------
    age : float
        The advised age; infinite for only on failure.
    saving : float
        The fraction of ``baseline`` that it saves: the median over the plausible lives.
    baseline : float
        The cost per unit of time of running to failure. Under minimal repair that has no bound,
        and the baseline is the cost of the overhaul intervals that are compared with.
    uncertainty : Uncertainty
        The intervals of the best age and of the saving.
    ages, cost_rates : ndarray
        The cost curve: the geometric mean of the lives' cost rates, on the scale of ``baseline``.

    Examples
    --------
    >>> from maintlab.life import Lifetimes
    >>> from maintlab.planning import advise, weigh_lives
    >>> from maintlab.records import History
    >>> lives = weigh_lives(History("seal", Lifetimes([80, 90, 95, 100, 104, 110, 118, 125])))
    >>> advice = advise(lives, 1, 10)
    >>> low, high = advice.near_best()
    >>> low < advice.age < high
    True
    """

    age: float
    saving: float
    baseline: float
    uncertainty: Uncertainty
    ages: FloatArray
    cost_rates: FloatArray

    @property
    def cost_rate(self) -> float:
        """The long-run cost per unit of time of following the advice."""
        return self.baseline * (1 - self.saving)

    def near_best(self, excess: float = NEAR_BEST) -> tuple[float, float]:
        """The ages around the advised one that cost little more than it does.

        Parameters
        ----------
        excess : float
            How much more, as a fraction.

        Returns
        -------
        (float, float)
            The first and the last such age. The last is infinite if no later age costs more.
        """
        if math.isinf(self.age):
            return math.inf, math.inf
        ages, rates = self.ages, self.cost_rates
        level = (1 + checks.positive("excess", excess)) * np.interp(self.age, ages, rates)
        dearer = np.flatnonzero(rates > level)
        before, after = dearer[ages[dearer] < self.age], dearer[ages[dearer] > self.age]

        def crossing(inside: int, outside: int) -> float:
            return float(np.interp(level, rates[[inside, outside]], ages[[inside, outside]]))

        return (
            crossing(before[-1] + 1, before[-1]) if before.size else float(ages[0]),
            crossing(after[0] - 1, after[0]) if after.size else math.inf,
        )

    def to_frame(self) -> pd.DataFrame:
        doubt = self.uncertainty
        rows = [("best age", self.age, *doubt.age), ("saving", self.saving, *doubt.saving)]
        return pd.DataFrame(rows, columns=["quantity", "estimate", "lower", "upper"])

    def caption(self) -> str:
        finite = math.isfinite(self.age)
        return f"Renew at age {format_value(self.age)}." if finite else "Renew on failure only."


def advise(
    lives: PlausibleLives,
    preventive_cost: float,
    failure_cost: float,
    confidence: float = 0.95,
    *,
    max_age: float | None = None,
    overhauled_after: FloatArray | None = None,
) -> Advice:
    """The age of least regret over the plausible lives, among those that very probably pay.

    Under a life with survival R and cumulative hazard H, renewing at age T costs
    (c_p R(T) + c_f (1 - R(T))) / (integral of R from 0 to T) per unit of time, or
    (c_p + c_f H(T)) / T under minimal repair. The advice has the least mean logarithm of that
    cost, among the ages that beat running to failure under most of the lives: 90% of them up to
    10 failures, 70% from 40. It is "never" if there is no such age, or if it saves 1% or less.

    Parameters
    ----------
    lives : PlausibleLives
        The result of ``weigh_lives``.
    preventive_cost, failure_cost : float
        The whole cost of a planned renewal, and of a failure.
    confidence : float
        The level of the intervals.
    max_age : float, optional
        An age that must not be passed. It is advised if no earlier age very probably costs less.
    overhauled_after : array of float, optional
        Under minimal repair, the times between overhauls against which the saving is measured.
        The default is the longest in the record.

    Returns
    -------
    Advice
        The age, its saving and their intervals.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, Weibull
    >>> from maintlab.planning import advise, weigh_lives
    >>> from maintlab.records import History
    >>> lives = weigh_lives(History("seal", Lifetimes(Weibull(2.5, 1000).sample(5000, seed=1))))
    >>> advice = advise(lives, preventive_cost=1, failure_cost=5)
    >>> round(advice.age, -2), round(advice.saving, 1)
    (500.0, 0.4)
    """
    if not isinstance(lives, PlausibleLives):
        raise InputError(f"lives must be the result of weigh_lives, not {lives!r:.60}")
    planned = checks.positive("preventive_cost", preventive_cost)
    failure = checks.positive("failure_cost", failure_cost)
    tail = (1 - checks.open_probability("confidence", confidence)) / 2
    limit = math.inf if max_age is None else checks.positive("max_age", max_age)
    ages = _ages(lives, planned / failure, limit)
    costs, never, cost_at = _log_cost_rates(lives, ages, planned, failure)
    pays = costs < never[:, None] - _NEGLIGIBLE
    best = np.where(pays.any(axis=1), _lowest(ages, costs), np.inf)
    curve = (costs - never[:, None]).mean(axis=0)
    # What is done if nothing better is established: nothing, or renewal at the limit.
    otherwise = cost_at(limit) if limit < ages[-1] else never
    chance = (costs < otherwise[:, None] - _NEGLIGIBLE).mean(axis=0)
    candidates = np.where((chance >= sure_enough(lives)) & (ages < limit), curve, np.inf)
    age = float(_lowest(ages, candidates[None])[0])
    if np.isinf(candidates.min()) or np.median(otherwise - cost_at(age)) <= NEAR_BEST:
        age = limit
    baseline = never
    if lives.minimal_repair:
        given = [lives.longest] if overhauled_after is None else overhauled_after
        cycles = checks.positive.array("overhauled_after", given)
        spent = planned + failure * lives.cumulative_hazard(cycles).mean(axis=1)
        baseline = np.log(spent / cycles.mean())
    advised = cost_at(age) if age < ages[-1] else baseline
    savings = -np.expm1(advised - baseline)[lives.agreeing]
    saving, level = float(np.median(savings)), float(np.exp(np.median(baseline[lives.agreeing])))
    tried = age if age < ages[-1] else ages[pays.mean(axis=0).argmax()]
    uncertainty = Uncertainty(
        _age_interval(lives, costs, best, tail),
        float(pays.any(axis=1).mean()),
        float(np.mean(cost_at(tried) < never - _NEGLIGIBLE)),
        _interval(savings, tail),
    )
    # The curve is put through the advised cost, so that a chart of it agrees with the saving.
    anchor = np.interp(age, ages, curve) - math.log1p(-saving) if age < ages[-1] else 0
    return Advice(age, saving, level, uncertainty, ages, level * np.exp(curve - anchor))


def sure_enough(lives: PlausibleLives) -> float:
    """The share of the lives under which an age must pay: 90% up to 10 failures, 70% from 40.

    More is asked of a short record, where that share rests more on the priors.
    """
    return float(np.interp(lives.failures, [10, 40], [0.9, 0.7]))


def _ages(lives: PlausibleLives, cost_ratio: float, limit: float) -> FloatArray:
    """Ages in equal ratios. No age below the cost ratio times the mean life can pay."""
    typical = min(lives.life.quantile(0.5), lives.longest)
    first = min(min(cost_ratio, 1) * typical, limit) / 4
    last = min(_REACH * lives.longest * max(cost_ratio, 1), 1e3 * typical * max(cost_ratio, 1))
    last = max(last, 1.5 * lives.longest)
    count = np.clip(math.log(last / first) / _STEP + 2, _FEWEST_AGES, _MOST_AGES)
    return np.geomspace(first, last, int(count))


@np.errstate(all="ignore")
def _log_cost_rates(
    lives: PlausibleLives, ages: FloatArray, planned: float, failure: float
) -> tuple[FloatArray, FloatArray, Callable[[float], FloatArray]]:
    """Each draw's log cost rate: at ``ages``, when run to failure, and as a function of one age."""
    head, tail = ages[0] * np.geomspace(1e-4, 0.8, 20), ages[-1] * np.geomspace(1.1, 1e6, 60)
    grid, tried = np.concatenate([[0], head, ages, tail]), slice(head.size, -tail.size)
    hazards, served = _hazard_and_service(lives, grid)
    repaired = lives.kinds == MINIMAL_REPAIR

    def priced(ages: FloatArray | float, hazards: FloatArray, served: FloatArray) -> FloatArray:
        rates = (planned - (failure - planned) * np.expm1(-hazards)) / served
        rates[repaired] = (planned + failure * hazards[repaired]) / ages
        return np.log(rates)

    # A steep life's cost is far from straight between two of the ages, so it is not interpolated.
    def at(age: float) -> FloatArray:
        before = np.searchsorted(grid, age) - 1
        hazard, since = _hazard_and_service(lives, np.array([grid[before], age]))
        return priced(age, hazard, served[:, [before - 1]] + since)[:, 0]

    costs = priced(ages, hazards[:, tried], served[:, tried])
    return costs, np.where(repaired, costs[:, -1], np.log(failure / served[:, -1])), at


def _hazard_and_service(lives: PlausibleLives, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The cumulative hazard, and the mean time served since the first age, at each later one."""
    hazards = np.minimum(lives.cumulative_hazard(ages), 1e100)
    # Between two ages the hazard is taken as constant, which is exact for a life without wear.
    pieces = np.diff(ages) * np.exp(-hazards[:, :-1]) * special.exprel(-np.abs(np.diff(hazards)))
    return hazards[:, 1:], np.cumsum(pieces, axis=1)


def _lowest(ages: FloatArray, curves: FloatArray) -> FloatArray:
    """Where each row is least, by a parabola through its lowest point and the two beside it."""
    lowest = curves.argmin(axis=1)
    middle = np.clip(lowest, 1, ages.size - 2)
    before, here, after = np.take_along_axis(curves, middle[:, None] + [-1, 0, 1], axis=1).T
    with np.errstate(all="ignore"):
        shift = np.nan_to_num((before - after) / (2 * (before - 2 * here + after)))
    return ages[lowest] * (ages[1] / ages[0]) ** np.where(lowest == middle, shift, 0)


def _age_interval(
    lives: PlausibleLives, costs: FloatArray, best: FloatArray, tail: float
) -> tuple[float, float]:
    """The central interval of the best ages, widened to hold that of each large group of draws.

    A group shares a kind of life and the dip of the cost curve that is lowest. Without this, a
    doubt about the kind or the dip would cut the tail off the group that is right.
    """
    dips = np.cumsum(np.diff(np.diff(costs) > 0), axis=1)
    dip = np.take_along_axis(dips, np.maximum(costs.argmin(axis=1) - 2, 0)[:, None], axis=1)[:, 0]
    groups = pd.Series(best).groupby([lives.kinds, np.where(np.isinf(best), -1, dip)])
    large = [group.to_numpy() for _, group in groups if group.size >= 4 * tail * best.size]
    lows, highs = zip(*(_interval(ages, tail) for ages in [best, *large]), strict=True)
    return min(lows), max(highs)


def _interval(values: FloatArray, tail: float) -> tuple[float, float]:
    # Order statistics, since nothing lies between an age and "never".
    ranked, outside = np.sort(values), int(tail * values.size)
    return float(ranked[outside]), float(ranked[-1 - outside])
