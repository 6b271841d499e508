"""Whether and when to replace one component, over all the lives that its record allows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from maintlab.core.errors import InputError, NoAnswerError
from maintlab.life import Analysis, Ranking, analyse, rank_distributions
from maintlab.planning.advice import Advice, Uncertainty, advise
from maintlab.planning.lives import PlausibleLives, weigh_lives
from maintlab.planning.overhauls import overhaul_intervals, stops_since_overhaul
from maintlab.policies import AgeReplacement, ReplacementOptimum
from maintlab.policies.replacement.policy import NEAR_BEST
from maintlab.records import Costs, History

REPLACE = "replace"
RUN_TO_FAILURE = "run to failure"
NOT_ESTABLISHED = "wear-out not established"
NO_COSTS = "no costs"
TOO_LITTLE_DATA = "too little data"
VERDICTS = (REPLACE, RUN_TO_FAILURE, NOT_ESTABLISHED, NO_COSTS, TOO_LITTLE_DATA)
# With REPLACE, these are the kinds of job.
MAINTAIN, OVERHAUL = "maintain", "overhaul"
# Two failures fix a Weibull's two parameters and leave nothing to judge it by.
FEWEST_FAILURES = 3


@dataclass(frozen=True)
class Unit:
    """One unit in service: the component itself, or its copy on one machine of a pool.

    Parameters
    ----------
    name : str
        The name under which it stands in the calendar.
    age : float or None
        Its age at the end of the records, or its time since the last overhaul; None if unknown.
    overdue : bool
        Whether it has reached the advised age.
    due : date or None
        The day of its next replacement or overhaul in the plan's calendar.

    Examples
    --------
    >>> from maintlab.planning import Unit
    >>> Unit("Press 1 / Seal", age=2100.0, overdue=True).due is None
    True
    """

    name: str
    age: float | None
    overdue: bool = False
    due: date | None = None


@dataclass(frozen=True, eq=False)
class Decision:
    """One component's verdict and its grounds. What could not be computed is None.

    Parameters
    ----------
    history : History
        Its record.
    costs : Costs or None
        Its row of the cost sheet.
    verdict : str
        "replace", "run to failure", "wear-out not established", "no costs" or "too little data".
    analysis : Analysis, optional
        The intervals and tests of a single Weibull.
    ranking : Ranking, optional
        The usual distributions, ranked by AICc.
    optimum : ReplacementOptimum, optional
        The best age if that Weibull were certain. It is for comparison; ``age`` is the advice.
    uncertainty : Uncertainty, optional
        That of ``advice``.
    due : date, optional
        The day of the next replacement in the plan's calendar, the earliest among ``units``.
    obstacle : str
        Why the data are too little.
    lives : PlausibleLives, optional
        The kinds of life and their chances.
    advice : Advice, optional
        The age that does best over those lives, with its saving and cost curve.
    max_age : float, optional
        The cost sheet's limit on its age, in the unit of the lifetimes.
    units : tuple of Unit
        The unit in service; for a pooled component, that of each machine.

    Examples
    --------
    >>> from maintlab.planning import example_files, make_plan
    >>> from maintlab.records import read_costs, read_lifetimes
    >>> log, costs = example_files()
    >>> bearing = make_plan(read_lifetimes(log), read_costs(costs), periods=2).decisions[0]
    >>> bearing.name, bearing.verdict, bearing.lives.kind, bearing.overdue
    ('Bearing', 'replace', 'weibull', True)
    """

    history: History
    costs: Costs | None
    verdict: str
    analysis: Analysis | None = None
    ranking: Ranking | None = None
    optimum: ReplacementOptimum | None = None
    uncertainty: Uncertainty | None = None
    due: date | None = None
    obstacle: str = ""
    lives: PlausibleLives | None = None
    advice: Advice | None = None
    max_age: float | None = None
    units: tuple[Unit, ...] = ()

    @property
    def name(self) -> str:
        """The component's name."""
        return self.history.name

    @property
    def age(self) -> float:
        """The age at which to replace it, or the time between overhauls; infinity for never."""
        return self.advice.age if self.advice else self.max_age or math.inf

    @property
    def overhaul(self) -> bool:
        """Whether its repairs are minimal, so that ``age`` is the time between overhauls."""
        return bool(self.lives and self.lives.minimal_repair)

    @property
    def at_limit(self) -> bool:
        """Whether ``age`` is set by ``max_age``, not by the costs."""
        return self.age == self.max_age

    @property
    def overdue(self) -> bool:
        """Whether any of its units has reached that age."""
        return any(unit.overdue for unit in self.units)

    @property
    def saving(self) -> float:
        """The fraction of the cost that the plan saves; see ``Advice``."""
        return self.advice.saving if self.advice else 0.0

    @property
    def saving_rate(self) -> float:
        """What the plan saves per unit of time, for each unit in service."""
        return self.advice.baseline * self.saving if self.advice else 0.0

    @property
    def wears_out(self) -> bool:
        """Whether the data establish a hazard that rises with age, at least for a time."""
        test = self.analysis and self.analysis.wear_out
        return bool(test and test.established) or (self.verdict == REPLACE and not self.at_limit)


def decide(
    history: History,
    costs: Costs | None,
    max_age: float | None,
    confidence: float,
    resamples: int,
    seed: int,
) -> Decision:
    """The decision for one component. Its due dates are left to the calendar."""
    found = Decision(history, costs, TOO_LITTLE_DATA, max_age=max_age)
    try:
        found = _fitted(found, confidence, resamples, seed)
        found = _priced(found, confidence)
    except (InputError, NoAnswerError) as error:
        found = replace(found, verdict=TOO_LITTLE_DATA, obstacle=str(error))
    verdict = REPLACE if math.isfinite(found.age) else found.verdict
    return replace(found, verdict=verdict, units=tuple(_units(found)))


def _units(found: Decision) -> Iterator[Unit]:
    # A machine of a pool that has no current age, where others have one, is out of service.
    machines = found.history.members or [found.history]
    for machine in [each for each in machines if each.current_age is not None] or machines:
        age = machine.current_age
        if found.overhaul and age is not None and len(machine.lifetimes):
            age = float(stops_since_overhaul(machine)["age"].iloc[-1])
        yield Unit(machine.name, age, overdue=age is not None and age >= found.age)


def _fitted(found: Decision, confidence: float, resamples: int, seed: int) -> Decision:
    history, data = found.history, found.history.lifetimes
    if data.failures < FEWEST_FAILURES:
        raise NoAnswerError(
            f"a fit needs {FEWEST_FAILURES} failures of known age, and has {data.failures}"
        )
    analysis = analyse(
        data,
        "weibull",
        in_order=history.in_order,
        repair_times=history.repair_times,
        confidence=confidence,
        seed=seed,
    )
    if analysis.wear_out is None:
        failed = analysis.ranking.failed
        raise NoAnswerError(failed.get("weibull") or analysis.not_computed["wear-out test"])
    ranking, lives = rank_distributions(data), weigh_lives(history, resamples, seed)
    return replace(found, verdict=NO_COSTS, analysis=analysis, ranking=ranking, lives=lives)


def _priced(found: Decision, confidence: float) -> Decision:
    costs = found.costs
    if costs is None or costs.preventive_cost is None or costs.failure_cost is None:
        return found
    assert found.analysis
    assert found.lives
    prices = costs.preventive_cost, costs.failure_cost
    optimum = AgeReplacement(found.analysis.ranking.best.distribution, *prices).optimise()
    present = overhaul_intervals(found.history) if found.overhaul else None
    advice = advise(
        found.lives, *prices, confidence, max_age=found.max_age, overhauled_after=present
    )
    pointless = found.wears_out and np.min(advice.cost_rates) > (1 - NEAR_BEST) * advice.baseline
    # An overhaul can pay though it costs more than a repair.
    too_dear = prices[0] >= prices[1] and not found.overhaul
    verdict = RUN_TO_FAILURE if too_dear or pointless else NOT_ESTABLISHED
    return replace(
        found, verdict=verdict, optimum=optimum, uncertainty=advice.uncertainty, advice=advice
    )
