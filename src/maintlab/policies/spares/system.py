"""A 1-out-of-n system: one unit runs while the others stand by cold or are in repair."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from maintlab.core import checks
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_DRAWS, MAX_UNITS
from maintlab.life import Distribution
from maintlab.policies.replacement.fleet import checked_single_life
from maintlab.policies.spares.convolution import SMALLEST_CHANCE, TIE, outage_per_run
from maintlab.policies.spares.results import SparesApproximation, SparesSimulation
from maintlab.policies.spares.simulation import simulate

NO_SPARE_RULES = ("stop", "continue")
# With outages after more of the runs than this, the uptime is typically off by over 10%.
_FREQUENT = 0.1


@dataclass(frozen=True)
class SparesSystem:
    """One unit runs while the others stand by cold or are in repair.

    The running unit goes for repair when it fails or reaches ``age``, and comes back as new. The
    system is down while every unit is in repair. With mu the mean run, R the repair time and G the
    distribution of the sum of n - 1 runs, the mean time between outages is about ``mu / G(R)``.

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    units : int
        The identical units in all, the running one included; at most 100.
    age : float
        The age of preventive replacement; infinity for never.
    repair_time : float
        How long the repair after a failure takes.
    preventive_repair_time : float, optional
        How long any other repair takes; by default the same.
    crews : int, optional
        The crews, which take the repairs in order of arrival; by default one for every unit.
    no_spare : {"stop", "continue"}, optional
        What a unit does that reaches its age with no spare ready: it stops all the same, as Smith
        and Dekker's formulas assume, or runs on until a spare is ready or it fails.

    References
    ----------
    M. A. J. Smith and R. Dekker, European Journal of Operational Research 99, 1997, 565-583.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesSystem
    >>> system = SparesSystem(Weibull(2.5, 100), units=3, age=70, repair_time=60)
    >>> round(system.approximate().uptime)
    9540
    """

    life: Distribution
    units: int
    age: float
    repair_time: float
    preventive_repair_time: float | None = None
    crews: int | None = None
    no_spare: str = "stop"

    def __post_init__(self) -> None:
        checks.check_fields(
            self,
            life=checked_single_life,
            units=_count,
            age=checks.positive_or_infinite,
            repair_time=checks.positive,
        )
        if self.preventive_repair_time is not None:
            checks.check_fields(self, preventive_repair_time=checks.positive)
        if self.crews is not None:
            checks.check_fields(self, crews=_count)
        checks.one_of("no_spare", self.no_spare, NO_SPARE_RULES)

    @property
    def repair_times(self) -> tuple[float, float]:
        """How long a repair takes after a failure, and after a preventive stop."""
        if self.preventive_repair_time is None or math.isinf(self.age):
            return self.repair_time, self.repair_time
        return self.repair_time, self.preventive_repair_time

    @property
    def obstacles(self) -> tuple[str, ...]:
        """Why the approximation does not describe this system; empty where it does."""
        reasons = []
        if self.crews is not None and self.crews < self.units:
            reasons.append("it assumes a repair crew for every unit")
        may_wait = reasons or self.units == 1 or self.age < max(self.repair_times)
        if self.no_spare == "continue" and math.isfinite(self.age) and may_wait:
            reasons.append("it assumes that a unit stops at its age even with no spare ready")
        return tuple(reasons)

    def approximate(
        self, convolution: Callable[[float], float] | None = None
    ) -> SparesApproximation:
        """Smith and Dekker's approximation, extended to unequal repair times.

        With mu the mean run, R the repair time and G the distribution of the sum of n - 1 runs::

            uptime = mu / G(R),    downtime = (integral of G over [0, R]) / G(R).

        It leaves out the repair work done during earlier outages. So, where it applies, it never
        overstates the uptime or the availability, and for one unit it is exact.

        Parameters
        ----------
        convolution : callable, optional
            A function of time that stands in for G, to try another formula.

        Returns
        -------
        SparesApproximation
        """
        if convolution is None:
            chance, lost, error = outage_per_run(
                self.life, self.units, self.age, *self.repair_times
            )
        else:
            chance, lost, error = self._integrate(convolution)
        return SparesApproximation(
            units=self.units,
            mean_run=self.life.restricted_mean(self.age),
            failure_chance=self.life.cdf(self.age),
            outage_chance=chance,
            downtime_per_run=lost,
            numerical_error=error,
            applies=not self.obstacles,
            notes=self._cautions(chance),
        )

    def simulate(
        self,
        seed: int = 0,
        *,
        precision: float = 0.005,
        max_runs: int = MAX_DRAWS,
        time_limit: float | None = 10.0,
        confidence: float = 0.95,
        progress: Callable[[int], object] | None = None,
    ) -> SparesSimulation:
        """Simulate until uptime and downtime are known to ``precision``, or a limit is reached.

        Parameters
        ----------
        seed : int
            The seed of the random numbers.
        precision : float, optional
            The half-width of the intervals of uptime and downtime, as a fraction.
        max_runs : int, optional
            Stop after this many runs of a unit.
        time_limit : float or None, optional
            Stop after this many seconds. With None the result depends on the seed alone.
        confidence : float, optional
            The confidence of the intervals.
        progress : callable, optional
            Called with the number of runs just added.

        Returns
        -------
        SparesSimulation
        """
        return simulate(
            self,
            checks.generator(seed),
            precision=checks.open_probability("precision", precision),
            max_runs=checks.whole("max_runs", max_runs, low=1000, high=MAX_DRAWS),
            time_limit=math.inf
            if time_limit is None
            else checks.positive("time_limit", time_limit),
            confidence=checks.open_probability("confidence", confidence),
            progress=progress,
        )

    def _integrate(self, convolution: Callable[[float], float]) -> tuple[float, float, float]:
        from scipy.integrate import quad

        repair, preventive = self.repair_times
        if not callable(convolution):
            raise InputError("convolution must be a function of time")
        if repair != preventive:
            raise InputError("convolution needs preventive_repair_time equal to repair_time")
        chance = checks.probability("convolution(repair_time)", convolution(repair))
        jumps = [k * self.age for k in range(1, self.units) if k * self.age < repair]
        lost, error, *_ = quad(
            convolution, 0, repair, points=jumps or None, epsabs=0, limit=500, full_output=1
        )
        if not 0 <= error <= 1e-4 * lost:
            raise NoAnswerError("the integral of convolution over the repair time did not converge")
        return chance, lost, error / lost if lost else 0.0

    def _cautions(self, chance: float) -> tuple[str, ...]:
        if self.obstacles:
            return (f"The approximation does not apply: {' and '.join(self.obstacles)}.",)
        if chance == 0:
            return (f"An outage follows fewer than {SMALLEST_CHANCE:g} of the runs.",)
        if self.units == 1:
            return ()
        runs = (self.units - 1) * self.age
        if any(math.isclose(runs, time, rel_tol=TIE) for time in self.repair_times):
            return (
                "A repair can end at the very moment when the last spare reaches its age. The "
                "approximation counts that as an outage of no length and the simulation as none, "
                "so compare their availabilities, not their uptimes.",
            )
        if chance > _FREQUENT:
            reason = f"it has an outage after {chance:.0%} of the runs"
        elif self.age < max(self.repair_times):
            reason = "a repair can outlast a whole run, so outages come in clusters"
        else:
            return ()
        return (
            f"The approximation may be poor here: {reason}. It errs on the safe side, "
            "understating uptime and availability.",
        )


def _count(name: str, value: Any) -> int:
    return checks.whole(name, value, high=MAX_UNITS)
