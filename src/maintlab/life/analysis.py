"""Everything that one component's life data can say, in one call."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.wording import counted
from maintlab.life.fitting.estimate import fit
from maintlab.life.fitting.intervals import (
    Interval,
    Intervals,
    WearOut,
    confidence_intervals,
    wear_out_test,
)
from maintlab.life.fitting.known_shape import Weibayes, weibayes
from maintlab.life.fitting.ranking import Ranking, rank_distributions
from maintlab.life.fitting.resampling import MAX_RESAMPLES
from maintlab.life.goodness.distance_tests import goodness_of_fit
from maintlab.life.goodness.mann import mann_test
from maintlab.life.lifetimes import Lifetimes, as_lifetimes, informative, require_exact
from maintlab.life.modes import Modes, fit_modes
from maintlab.life.repairable.comparison import RepairComparison, compare_repairs
from maintlab.life.repairable.recurrences import Recurrences
from maintlab.life.repairable.trend import Trend, trend_test
from maintlab.life.significance import LEVEL, Significance, require_failures, significance_table

_FEW_FAILURES = 10
_NEGLIGIBLE = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """One component's fits and what they are worth.

    What the data do not allow is None or absent, and ``not_computed`` says why.

    Parameters
    ----------
    lifetimes : Lifetimes
        The data.
    ranking : Ranking
        The fits. ``ranking.fits`` is empty if nothing could be fitted.
    intervals : dict of Intervals
        By the distribution's name.
    tests : dict of tuple of Significance
        The tests of fit, by the distribution's name.
    wear_out : WearOut or None
        The evidence for a rising hazard.
    trend : Trend or None
        The tests for a trend in successive lives.
    mttr : Interval or None
        The mean time to repair.
    not_computed : dict
        What was left out, and why.
    warnings : tuple of str
        What to keep in mind when reading the results.
    weibayes : Weibayes or None
        The lower bounds, where the shape is known.
    modes : Modes or None
        The fits of the failure modes, where the failures are labelled.
    by_mode : dict of Analysis
        Each of those modes analysed alone.
    repairs : RepairComparison or None
        The models of repair, where they were asked for.

    Examples
    --------
    >>> from maintlab.life import analyse
    >>> analyse([16, 34, 53, 75, 93, 120], "weibull").warnings
    ('only 6 failures: the estimates are rough and the ranking says little',)
    """

    lifetimes: Lifetimes
    ranking: Ranking
    intervals: dict[str, Intervals]
    tests: dict[str, tuple[Significance, ...]]
    wear_out: WearOut | None
    trend: Trend | None
    mttr: Interval | None
    not_computed: dict[str, str]
    warnings: tuple[str, ...]
    weibayes: Weibayes | None = None
    modes: Modes | None = None
    by_mode: dict[str, "Analysis"] = field(default_factory=dict)
    repairs: RepairComparison | None = None

    def to_frame(self) -> pd.DataFrame:
        return self.ranking.to_frame()

    def to_table(self) -> Table:
        ranked = self.ranking.to_table()
        caption = ".\nWarning: ".join([self.lifetimes.counted(), *self.warnings])
        return Table(ranked.frame, caption, ranked.formats)

    def tests_table(self) -> Table:
        """Every test of fit and of trend."""
        tests = [test for group in self.tests.values() for test in group]
        if self.trend:
            tests += [self.trend.laplace, self.trend.lewis_robinson]
        return significance_table(tests, "Tests: a small p-value speaks against the hypothesis")


def analyse(
    lifetimes: Lifetimes | ArrayLike,
    distributions: str | Sequence[str] | None = None,
    method: str = "mle",
    *,
    in_order: bool = False,
    repair_times: ArrayLike = (),
    confidence: float = 0.95,
    resamples: int | None = None,
    seed: int = 0,
    shape: float | None = None,
    modes: Sequence[object] | None = None,
    machines: Sequence[Lifetimes] | None = None,
) -> Analysis:
    """Rank the fits, and add intervals, tests, the evidence for wear-out and warnings.

    This is what ``maintlab fit`` prints for one component. Too little data is never an error.

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, or a plain list of failure times.
    distributions, method, shape
        As for ``rank_distributions``.
    in_order : bool
        Whether the rows are one system's successive lives, which allows the trend tests.
    repair_times : array_like
        The lengths of the repairs, which give the MTTR.
    confidence : float
        That of all intervals and bounds.
    resamples, seed : int
        As for ``goodness_of_fit``. With 0 resamples those tests are left out. The failure modes
        get them only if a number is given.
    modes : sequence, optional
        A label for each row, as for ``fit_modes``.
    machines : sequence of Lifetimes, optional
        The same lives as each machine's successive runs. The models of repair are then compared.

    Returns
    -------
    Analysis
        All the results, and the reason for each that is missing.

    Examples
    --------
    >>> from maintlab.life import analyse
    >>> found = analyse([16, 34, 53, 75, 93, 120], ["weibull", "lognormal"])
    >>> found.ranking.best.distribution, found.wear_out.established
    (Weibull(shape=1.93268, scale=73.5261), False)
    """
    data = as_lifetimes(lifetimes)
    checks.open_probability("confidence", confidence)
    checks.whole("seed", seed, low=0)
    checks.whole("resamples", 0 if resamples is None else resamples, 0, MAX_RESAMPLES)
    durations = checks.non_negative.array("repair_times", repair_times).ravel()
    ranking = rank_distributions(data, distributions, method, shape=shape)
    not_computed: dict[str, str] = {}

    @contextmanager
    def attempt(what: str) -> Iterator[None]:
        try:
            yield
        except NoAnswerError as error:
            not_computed[what] = str(error)

    intervals: dict[str, Intervals] = {}
    fits = {each.distribution.name: each for each in ranking.fits}
    tests: dict[str, tuple[Significance, ...]] = dict.fromkeys(fits, ())
    for name, fitted in fits.items():
        with attempt(f"intervals of the {name}"):
            intervals[name] = confidence_intervals(fitted, confidence)
            if any(np.isnan([x.lower, x.upper]).any() for x in intervals[name].quantities.values()):
                not_computed[f"some limits of the {name}"] = "their search did not converge"
    with attempt("tests of fit"):
        require_exact(data, "each test")
        require_failures(data.failures)
        for name, fitted in fits.items():
            if resamples != 0:
                with attempt(f"AD and KS tests of the {name}"):
                    both = goodness_of_fit(fitted, resamples, seed=seed)
                    tests[name] = (both.anderson_darling, both.kolmogorov_smirnov)
            if name == "weibull":
                with attempt("Mann's test"):
                    tests[name] += (mann_test(data),)
    wear_out = trend = bounds = labelled = repairs = None
    with attempt("wear-out test"):
        wear_out = wear_out_test(data, confidence)
    with attempt("trend tests"):
        trend = _trend(data, in_order)
    if shape is not None:
        with attempt("lower bounds"):
            bounds = weibayes(data, shape, confidence)
    if modes is not None:
        with attempt("failure modes"):
            labelled = fit_modes(data, modes, distributions, method, shape=shape)
    if machines is not None:
        with attempt("models of repair"):
            repairs = compare_repairs(Recurrences.from_runs(machines), confidence)
    options: dict[str, Any] = {"confidence": confidence, "seed": seed, "shape": shape}
    by_mode = {
        name: analyse(own, distributions, method, resamples=resamples or 0, **options)
        for name, own in (labelled.lifetimes if labelled else {}).items()
    }
    mttr = _mean_repair_time(durations, confidence) if durations.size else None
    parts = (data, ranking, intervals, tests, wear_out, trend, mttr, not_computed)
    found = Analysis(*parts, (), bounds, labelled, by_mode, repairs)
    return replace(found, warnings=tuple(_warnings(found)))


def _trend(data: Lifetimes, in_order: bool) -> Trend:
    require_exact(data, "each test")
    if not in_order:
        raise NoAnswerError("the lives are not known to be in time order")
    if data.units > len(data):
        raise NoAnswerError("rows with counts are not one system's successive lives")
    with np.errstate(over="ignore"):
        clock = np.cumsum(data.time - data.entry)
    if not data.failures or not 0 < clock[-1] < np.inf:
        raise NoAnswerError("there are no failure times to follow")
    failures = clock[data.event]
    return trend_test(failures, clock[-1] if clock[-1] > failures[-1] else None)


def _mean_repair_time(repairs: FloatArray, confidence: float) -> Interval:
    """The plain mean, with the limits of a gamma fit, whose mean is the same; else NaN limits."""
    mean = float(np.sum(repairs / repairs.size))
    with suppress(NoAnswerError, InputError):
        limits = confidence_intervals(fit(repairs, "gamma"), confidence)["mttf"]
        return Interval(mean, limits.lower, limits.upper)
    return Interval(mean, np.nan, np.nan)


def _warnings(found: Analysis) -> Iterator[str]:
    data, ranking, tests = found.lifetimes, found.ranking, found.tests
    if found.trend and found.trend.warning:
        yield found.trend.warning
    if found.repairs and "renewal" in found.repairs.ruled_out:
        yield "the fitted distributions assume that each repair renews, which these data rule out"
    if len(found.by_mode) > 1:
        yield "the fits of all failures pool several modes: base decisions on the modes together"
    if unobserved := data.units - informative(data).units:
        yield f"suspensions observed for no time at all are left out of the fits: {unobserved:,}"
    if not ranking.fits:
        return
    yield from (warning for each in ranking.fits for warning in each.warnings)
    best = ranking.best
    life = best.distribution
    known, wear = best.known_shape, found.wear_out
    if known and wear and not wear.shape.lower <= known <= wear.shape.upper:
        yield f"the data speak against a shape of {known:g}: they give {wear.shape.estimate:.3g}"
    if "weibull" in ranking.failed:
        yield f"the Weibull could not be fitted, so the {life.name} leads only those that remain"
    if data.failures < _FEW_FAILURES:
        few = counted(data.failures, "failure")
        yield f"only {few}: the estimates are rough and the ranking says little"
    if tests[life.name] and (test := tests[life.name][0]).p_value < LEVEL:
        yield f"the {life.name} fits poorly ({test.test} p = {test.p_value:.2g}): see its plot"
    if best.mttf > data.time.max():
        yield "the MTTF lies beyond the longest life seen: it rests on the choice of distribution"
    if (negative := life.cdf(0)) > _NEGLIGIBLE:
        yield f"the {life.name} gives {negative:.0%} of lives a negative length"
