"""Anderson-Darling and Kolmogorov-Smirnov tests, with p-values by simulation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import NoAnswerError
from maintlab.life.fitting.estimate import Fit, check_fit, find_maximum, fit
from maintlab.life.fitting.families import Family
from maintlab.life.fitting.flexible import FLEXIBLE
from maintlab.life.fitting.resampling import MAX_RESAMPLES, MAX_SIMULATED_UNITS, Samples
from maintlab.life.lifetimes import Lifetimes, informative, require_exact
from maintlab.life.significance import (
    FEWEST_FAILURES,
    Significance,
    require_failures,
    significance_table,
)

_MOST_DEFAULT_RESAMPLES, _FEWEST_DEFAULT_RESAMPLES, _DEFAULT_CELLS = 999, 199, 200_000


@dataclass(frozen=True, repr=False)
class GoodnessOfFit(Result):
    """Two tests of one distribution, from the same simulated data sets.

    Parameters
    ----------
    anderson_darling : Significance
        The test that weighs the tails most.
    kolmogorov_smirnov : Significance
        The test of the largest distance.

    Examples
    --------
    >>> from maintlab.life import fit, goodness_of_fit
    >>> round(goodness_of_fit(fit([16, 34, 53, 75, 93, 120])).kolmogorov_smirnov.statistic, 3)
    0.146
    """

    anderson_darling: Significance
    kolmogorov_smirnov: Significance

    def to_frame(self) -> pd.DataFrame:
        return self.to_table().frame

    def to_table(self) -> Table:
        return significance_table(vars(self).values(), self.anderson_darling.note)


def goodness_of_fit(fitted: Fit, resamples: int | None = None, *, seed: int = 0) -> GoodnessOfFit:
    """Test whether the lives come from the fitted kind of distribution.

    Each life becomes u = 1 - R(time) / R(entry) under the maximum-likelihood fit, which is uniform
    if the distribution is right. With K the product-limit distribution of u, up to the largest u,
    D = max |K - u| and A^2 = n * integral of (K - u)^2 / (u (1 - u)). For complete data these are
    the classical statistics. The p-value is the share of simulated data sets that do as badly,
    each suspended and rounded as the real one was and fitted anew.

    Past 5,000 units a random 5,000 are tested. ``NoAnswerError`` is raised where the tests do not
    apply: to inspections, a known shape, or a life with three or more parameters.

    Parameters
    ----------
    fitted : Fit
        The result of ``fit``.
    resamples : int, optional
        The number of simulated data sets. The default is 999, falling to 199 for large data.
    seed : int
        The seed of the simulation.

    Returns
    -------
    GoodnessOfFit
        The Anderson-Darling and Kolmogorov-Smirnov tests.

    Examples
    --------
    >>> from maintlab.life import fit, goodness_of_fit
    >>> goodness_of_fit(fit([16, 34, 53, 75, 93, 120])).anderson_darling.p_value > 0.05
    True
    """
    name, random = check_fit(fitted).distribution.name, checks.generator(seed)
    data, scope = informative(fitted.lifetimes), ""
    if resamples is None:
        affordable = max(_DEFAULT_CELLS // data.units - 1, _FEWEST_DEFAULT_RESAMPLES)
        resamples = min(affordable, _MOST_DEFAULT_RESAMPLES)
    resamples = checks.whole("resamples", resamples, high=MAX_RESAMPLES)
    require_exact(data, "the test")
    if name in FLEXIBLE or fitted.known_shape:
        raise NoAnswerError("the test is only for the five standard families, with no known shape")
    require_failures(data.failures)
    if data.units > MAX_SIMULATED_UNITS:
        scope = f"a random {MAX_SIMULATED_UNITS:,} of the {data.units:,} units"
        data = _subsample(data, random)
        if data.failures < FEWEST_FAILURES:
            raise NoAnswerError(f"the test takes {scope}, and too few of those failed")
    observed, life = Samples.of(data), fit(data, name).distribution
    with np.errstate(all="ignore"):
        peak = find_maximum(data, name)
        statistics = _statistics(observed, peak.family, np.array([peak.m]), np.array([peak.s]))
        batches = (_rounded(batch, data) for batch in observed.simulate(life, resamples, random))
        simulated = np.hstack([_statistics(b, peak.family, *b.refit(peak)) for b in batches])
    simulated = simulated[:, np.isfinite(simulated).all(axis=0)]
    usable = simulated.shape[1]
    if usable < resamples / 2 or not np.isfinite(statistics).all():
        raise NoAnswerError("most simulated data sets have no finite estimate to compare with")
    p_values = (1 + np.sum(simulated >= statistics * (1 - 1e-9), axis=1)) / (1 + usable)
    note = f"p-value from {usable:,} simulated data sets" + (scope and f", on {scope}")
    tests = zip(("Anderson-Darling", "Kolmogorov-Smirnov"), statistics[:, 0], p_values, strict=True)
    return GoodnessOfFit(*(Significance(t, name, float(x), float(p), note) for t, x, p in tests))


def _subsample(data: Lifetimes, random: np.random.Generator) -> Lifetimes:
    # Sorting first makes the choice independent of the order of the rows.
    signed = np.where(data.event, data.time, -data.time)
    order = np.lexsort((data.entry, signed)) if data.truncated else np.argsort(signed)
    chosen = random.choice(data.units, MAX_SIMULATED_UNITS, replace=False)
    rows = order[np.searchsorted(np.cumsum(data.count[order]), chosen, side="right")]
    return Lifetimes(data.time[rows], data.event[rows], data.entry[rows])


def _rounded(samples: Samples, data: Lifetimes) -> Samples:
    """The simulated failures, rounded as the real ones were if those have ties.

    Otherwise the rounding alone would make the real data fail the tests.
    """
    ages = np.unique(data.time[data.event])
    if not 1 < ages.size < data.failures:
        return samples
    step = np.diff(ages).min()
    rounded = ages[0] + step * np.round((samples.time - ages[0]) / step)
    # Rounding must not take a failure back to its entry, where it could not have been seen.
    rounded += step * (rounded <= samples.entry + step * 1e-6) * (samples.time > 0)
    return Samples(np.where(samples.event, rounded, samples.time), samples.event, samples.entry)


def _statistics(samples: Samples, family: Family, m: FloatArray, s: FloatArray) -> FloatArray:
    """A^2 and D for each data set."""
    m, s, late = m[:, None], s[:, None], samples.entry > 0
    hazard = -family.log_survival(family.axis(samples.time), m, s)
    hazard[:, late] += family.log_survival(family.axis(samples.entry[late]), m, s)
    order = np.argsort(hazard * np.where(samples.event, 1, 1 + 1e-12), axis=1)
    hazard = np.maximum(np.take_along_axis(hazard, order, axis=1), np.finfo(float).tiny)
    event, units = np.take_along_axis(samples.event, order, axis=1), hazard.shape[1]
    u = -np.expm1(-hazard)
    after = 1 - np.cumprod(1 - event / np.arange(units, 0, -1), axis=1)
    before = np.hstack([np.zeros_like(m), after[:, :-1]])
    distance = np.maximum(np.abs(after - u), np.abs(before - u)).max(axis=1)
    # K is constant between lives, where the integral is K^2 ln u - (1 - K)^2 ln(1 - u) - u.
    area = np.sum(after[:, :-1] ** 2 * np.diff(np.log(u)), axis=1)
    area += np.sum((1 - before) ** 2 * np.diff(hazard, prepend=0), axis=1)
    area -= np.where(event[:, -1], 1 + np.log(u[:, -1]), u[:, -1])
    return np.array([units * area, distance])
