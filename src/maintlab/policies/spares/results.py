"""What a 1-out-of-n system achieves and costs, by approximation and by simulation."""

import math
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import pandas as pd

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import InputError
from maintlab.core.estimate import Estimate, ratio_estimate


@dataclass(frozen=True)
class SparesCosts:
    """What a system with spares costs. Each cost is 0 by default.

    Parameters
    ----------
    preventive_cost : float, optional
        For each planned stop.
    failure_cost : float, optional
        For each failure.
    downtime_cost : float, optional
        Per unit of time that the system is down.
    holding_cost : float, optional
        Per unit of time, for each unit owned, the running one included.
    running_cost : float, optional
        Per unit of time that the system is up.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesCosts, SparesSystem
    >>> system = SparesSystem(Weibull(2.5, 100), units=3, age=70, repair_time=60)
    >>> costs = SparesCosts(1000, 5000, downtime_cost=2000, holding_cost=10)
    >>> round(system.approximate().cost_rate(costs), 1)
    69.5
    """

    preventive_cost: float = 0.0
    failure_cost: float = 0.0
    downtime_cost: float = 0.0
    holding_cost: float = 0.0
    running_cost: float = 0.0

    def __post_init__(self) -> None:
        checks.check_fields(self, **{cost.name: checks.non_negative for cost in fields(self)})

    def while_running(self, failure_chance: float, mean_run: float) -> float:
        """The cost per unit of time up, holding aside.

        Parameters
        ----------
        failure_chance : float
            The chance that a run ends in a failure.
        mean_run : float
            The mean length of a run.

        Returns
        -------
        float
        """
        checks.probability("failure_chance", failure_chance)
        per_run = self.failure_cost * failure_chance + self.preventive_cost * (1 - failure_chance)
        return per_run / checks.positive("mean_run", mean_run) + self.running_cost


def checked_costs(costs: object) -> SparesCosts:
    if not isinstance(costs, SparesCosts):
        raise InputError(f"costs must be a SparesCosts, not {costs!r:.60}")
    return costs


@dataclass(frozen=True, repr=False)
class SparesPerformance(Result):
    """Long-run averages per run of a unit, and what follows from them."""

    units: int
    mean_run: float
    failure_chance: float
    outage_chance: float
    downtime_per_run: float
    notes: tuple[str, ...]

    @property
    def uptime(self) -> float:
        """The mean time from the end of one outage to the start of the next."""
        return self.mean_run / self.outage_chance if self.outage_chance else math.inf

    @property
    def downtime(self) -> float:
        """The mean length of an outage."""
        return self.downtime_per_run / self.outage_chance if self.outage_chance else math.nan

    @property
    def unavailability(self) -> float:
        """The fraction of time down, exact even where ``availability`` rounds to 1."""
        return self.downtime_per_run / (self.mean_run + self.downtime_per_run)

    @property
    def availability(self) -> float:
        """The fraction of time up."""
        return self.mean_run / (self.mean_run + self.downtime_per_run)

    def cost_rate(self, costs: SparesCosts) -> float:
        """The long-run cost per unit of time: Smith and Dekker's, plus the holding cost.

        Parameters
        ----------
        costs : SparesCosts
            What stops, downtime and units cost.

        Returns
        -------
        float
        """
        running = checked_costs(costs).while_running(self.failure_chance, self.mean_run)
        down = costs.downtime_cost * self.unavailability
        return running * self.availability + down + costs.holding_cost * self.units

    def caption(self) -> str:
        return " ".join(self.notes)


@dataclass(frozen=True, repr=False)
class SparesApproximation(SparesPerformance):
    """The result of ``SparesSystem.approximate``.

    Parameters
    ----------
    units : int
        The units in all.
    mean_run : float
        The mean length of a unit's run.
    failure_chance : float
        The chance that a run ends in a failure.
    outage_chance : float
        The chance that an outage follows a run.
    downtime_per_run : float
        The mean time down after a run.
    notes : tuple of str
        Cautions about these figures.
    numerical_error : float
        The estimated relative error of the quadrature, not of the model.
    applies : bool
        False where the system breaks an assumption, which ``notes`` then names.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesSystem
    >>> system = SparesSystem(Weibull(2.5, 100), units=3, age=70, repair_time=60)
    >>> result = system.approximate()
    >>> round(result.downtime, 1), round(result.availability, 4), result.applies
    (10.3, 0.9989, True)
    """

    numerical_error: float
    applies: bool

    def to_frame(self) -> pd.DataFrame:
        names = ("uptime", "downtime", "availability", "unavailability")
        return pd.DataFrame([{name: getattr(self, name) for name in names}])


class Totals(NamedTuple):
    """Sums over each of several independent histories."""

    up: FloatArray
    down: FloatArray
    outages: FloatArray
    failures: FloatArray


@dataclass(frozen=True, repr=False)
class SparesSimulation(SparesPerformance):
    """The result of ``SparesSystem.simulate``.

    Parameters
    ----------
    units : int
        The units in all.
    mean_run : float
        The mean length of a unit's run.
    failure_chance : float
        The chance that a run ends in a failure.
    outage_chance : float
        The chance that an outage follows a run.
    downtime_per_run : float
        The mean time down after a run.
    notes : tuple of str
        Cautions about these figures.
    status : {"precise", "capped", "too rare"}
        Capped means that a limit came before the precision. Where outages are too rare to simulate,
        every estimate that rests on them is NaN.
    settled : bool
        False where the warm-up was too short for the system to forget its start.
    runs : int
        The runs simulated.
    outages : int
        The outages among them.
    confidence : float
        The confidence of the intervals.
    intervals : dict
        Uptime, downtime, availability and unavailability, each with ``value``, ``low`` and
        ``high``.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesSystem
    >>> system = SparesSystem(Weibull(2.5, 100), units=3, age=70, repair_time=60)
    >>> system.simulate(seed=1, max_runs=100_000, time_limit=None).status
    'capped'
    """

    status: str
    settled: bool
    runs: int
    outages: int
    confidence: float
    intervals: dict[str, Estimate] = field(compare=False)
    _totals: Totals = field(compare=False)

    def cost_interval(self, costs: SparesCosts) -> Estimate:
        """The cost rate with its confidence interval.

        Parameters
        ----------
        costs : SparesCosts
            What stops, downtime and units cost.

        Returns
        -------
        Estimate
            With ``value``, ``standard_error``, ``low`` and ``high``.
        """
        rate = self.cost_rate(costs)
        if math.isnan(rate):
            return Estimate(rate, rate, rate, rate)
        up, down, _, failures = self._totals
        spent = (
            costs.failure_cost * failures
            + costs.preventive_cost * (self.runs / len(up) - failures)
            + costs.running_cost * up
            + costs.downtime_cost * down
            + costs.holding_cost * self.units * (up + down)
        )
        return ratio_estimate(spent, up + down, self.confidence)

    def to_frame(self) -> pd.DataFrame:
        rows = [(name, each.value, each.low, each.high) for name, each in self.intervals.items()]
        return pd.DataFrame(rows, columns=["measure", "simulation", "low", "high"])

    def caption(self) -> str:
        counts = f"{self.outages:,} outages in {self.runs:,} runs"
        heading = f"{counts}; {100 * self.confidence:g}% confidence intervals."
        return " ".join(self.notes if self.status == "too rare" else (heading, *self.notes))

    def errors(self, approximation: SparesApproximation) -> dict[str, float]:
        """The approximation's relative error in each measure.

        Parameters
        ----------
        approximation : SparesApproximation
            That of the same system.

        Returns
        -------
        dict
        """
        return {
            name: getattr(approximation, name) / estimate.value - 1 if estimate.value else math.nan
            for name, estimate in self.intervals.items()
        }

    def beside(self, approximation: SparesApproximation, costs: SparesCosts | None = None) -> Table:
        """The approximation, this simulation and the approximation's error in one table.

        Parameters
        ----------
        approximation : SparesApproximation
            That of the same system.
        costs : SparesCosts, optional
            Adds a row for the cost rate.

        Returns
        -------
        Table
        """
        frame = self.to_frame()
        approximated = [getattr(approximation, name) for name in self.intervals]
        if costs is not None:
            cost = self.cost_interval(costs)
            frame.loc[len(frame)] = ["cost rate", cost.value, cost.low, cost.high]
            approximated.append(approximation.cost_rate(costs))
        frame.insert(1, "approximation", approximated)
        frame["error"] = frame["approximation"] / frame["simulation"] - 1
        caption = " ".join((self.caption(), *approximation.notes))
        if self.status == "too rare":
            frame = frame[["measure", "approximation"]]
        return Table(frame, caption, {"error": "+.2%"})
