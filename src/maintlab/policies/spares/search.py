"""The search over the number of units and the replacement age of a 1-out-of-n system."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.display import Result, with_never
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_UNITS
from maintlab.core.wording import counted
from maintlab.life import Distribution
from maintlab.policies.replacement.age import AgeReplacement
from maintlab.policies.spares.designs import AgeSearch, Design
from maintlab.policies.spares.results import SparesCosts, checked_costs
from maintlab.policies.spares.system import SparesSystem

METHODS = ("auto", "approximation")
# The search ends when this many more units, or a quarter more, have brought nothing better.
_PATIENCE = 3


@dataclass(frozen=True, repr=False)
class SparesOptimum(Result):
    """The result of ``optimise_spares``.

    Parameters
    ----------
    system : SparesSystem
        The best design found. Its ``age`` is infinite for never.
    cost_rate : float
        Its long-run cost per unit of time, which errs on the high side.
    availability : float
        Its fraction of time up, which errs on the low side.
    basis : {"approximation", "simulation"}
        What gave those two.
    by_units : pandas.DataFrame
        The best age for each number of units tried.
    at_limit : bool, optional
        Whether the search ended at its limit of 100 units, so that more may be cheaper.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesCosts, optimise_spares
    >>> costs = SparesCosts(1000, 5000, downtime_cost=2000, holding_cost=10)
    >>> best = optimise_spares(Weibull(2.5, 100), 60, costs, method="approximation")
    >>> best.units, best.basis, best.at_limit
    (3, 'approximation', False)
    """

    system: SparesSystem
    cost_rate: float
    availability: float
    basis: str
    by_units: pd.DataFrame = field(compare=False)
    at_limit: bool = False

    @property
    def units(self) -> int:
        return self.system.units

    @property
    def age(self) -> float:
        return self.system.age

    def to_frame(self) -> pd.DataFrame:
        frame = self.by_units.copy()
        frame["age"] = with_never(frame["age"])
        return frame if frame["cost_rate"].any() else frame.drop(columns="cost_rate")

    def caption(self) -> str:
        when = f"at age {self.age:,.6g}" if math.isfinite(self.age) else "only on failure"
        if self.at_limit:
            return (
                f"No best number was found: the search ended at its limit of {MAX_UNITS} units, "
                f"and more may be cheaper. The least cost up to there is with {self.units} units, "
                f"replaced {when}."
            )
        return f"Best: {counted(self.units, 'unit')} in all, replaced {when}."


def optimise_spares(
    life: Distribution,
    repair_time: float,
    costs: SparesCosts | None = None,
    *,
    min_availability: float | None = None,
    units: int | Iterable[int] | None = None,
    ages: ArrayLike | None = None,
    preventive_repair_time: float | None = None,
    crews: int | None = None,
    no_spare: str = "stop",
    method: str = "auto",
    seed: int = 0,
    progress: Callable[[int], object] | None = None,
) -> SparesOptimum:
    """Search for the number of units and the age of replacement with the least cost rate.

    With a required availability and no holding cost, the result is the fewest units that will do,
    at their cheapest age or, with no costs at all, at their most available one. The search is not a
    proof. It depends on its seed alone.

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    repair_time : float
        How long the repair after a failure takes.
    costs : SparesCosts, optional
        What stops, downtime and units cost.
    min_availability : float, optional
        The availability to be reached.
    units : int or iterable of int, optional
        Try only these numbers of units.
    ages : float or array, optional
        Try only these ages.
    preventive_repair_time : float, optional
        How long any other repair takes; by default the same.
    crews : int, optional
        The crews, which take the repairs in order of arrival; by default one for every unit.
    no_spare : {"stop", "continue"}, optional
        What a unit does that reaches its age with no spare ready: it stops all the same, as Smith
        and Dekker's formulas assume, or runs on until a spare is ready or it fails.
    method : {"auto", "approximation"}, optional
        The second never simulates.
    seed : int
        The seed of the random numbers.
    progress : callable, optional
        Called with 1 for each design judged.

    Returns
    -------
    SparesOptimum

    References
    ----------
    M. A. J. Smith and R. Dekker, European Journal of Operational Research 99, 1997, 565-583.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesCosts, optimise_spares
    >>> costs = SparesCosts(1000, 5000, downtime_cost=2000, holding_cost=10)
    >>> best = optimise_spares(Weibull(2.5, 100), 60, costs, method="approximation")
    >>> best.units, round(best.age)
    (3, 55)
    """
    template = SparesSystem(life, 1, math.inf, repair_time, preventive_repair_time, crews, no_spare)
    costs = SparesCosts() if costs is None else checked_costs(costs)
    allowed = 1.0
    if min_availability is not None:
        allowed -= checks.open_probability("min_availability", min_availability)
    elif not costs.downtime_cost:
        raise InputError("give a downtime_cost or a min_availability: else outages cost nothing")
    elif not costs.holding_cost and units is None:
        raise InputError("give a holding_cost, a min_availability or units: nothing limits units")
    simulates = checks.one_of("method", method, METHODS) == "auto"
    search = AgeSearch(costs, allowed, simulates, checks.whole("seed", seed, low=0), progress)
    grid = None if ages is None else checks.positive_or_infinite.array("ages", ages).ravel()
    counts: Iterable[int] = () if units is None else _counts(units)
    if grid is not None and not grid.size:
        raise InputError("ages must hold at least one age")

    work = _least_repair_work(template)
    _refuse_if_out_of_reach(template, work, 1 - allowed)
    fewest_will_do = min_availability is not None and not costs.holding_cost
    floor = _least_running_cost(template.life, costs)
    if units is None:
        counts = range(_first_worth_trying(search, template, work, floor), MAX_UNITS + 1)
    designs: list[Design] = []
    at_limit = False
    for count in counts:
        designs.append(search.best_age(replace(template, units=count), grid))
        best = min(designs, key=lambda design: design.rank)
        if fewest_will_do and not best.shortfall:
            break
        beyond = count - best.system.units
        spent = beyond and best.rank <= (0, floor + costs.holding_cost * (count + 1))
        if units is None and (spent or beyond >= max(_PATIENCE, count // 4)):
            break
    else:
        at_limit = units is None
    search.refuse_if_unsound(best, min_availability)
    by_units = pd.DataFrame(map(search.describe, designs))
    if min_availability is None:
        del by_units["sufficient"]
    chosen = search.describe(best)
    return SparesOptimum(
        best.system, chosen["cost_rate"], chosen["availability"], best.basis, by_units, at_limit
    )


def _least_repair_work(system: SparesSystem) -> float:
    """The least time in repair that each unit of time up brings, whatever the age."""
    preventive = system.preventive_repair_time or system.repair_time
    return AgeReplacement(system.life, preventive, system.repair_time).optimise().cost_rate


def _refuse_if_out_of_reach(system: SparesSystem, work: float, min_availability: float) -> None:
    """Neither a crew nor a unit can be busy for more than all of the time."""
    if system.crews is not None and system.crews / work < min_availability:
        raise NoAnswerError(
            f"the crews cannot keep up: with {system.crews}, no number of units gives an "
            f"availability above {system.crews / work:.6g}"
        )
    if min_availability * (1 + work) > MAX_UNITS:
        raise NoAnswerError(f"that availability takes more units than the limit of {MAX_UNITS}")


def _first_worth_trying(search: AgeSearch, system: SparesSystem, work: float, floor: float) -> int:
    """Skip numbers of units that would lose to an ample stock even if none ever stood by.

    A few of them are kept, to show in the table why they lose.
    """
    if work < _PATIENCE:
        return 1
    ample = math.ceil(min(1 + work + 2 * math.sqrt(work), MAX_UNITS))
    rival = search.judge(replace(system, units=ample)).rank
    for count in range(1, ample):
        lost = max(1 - count / (1 + work), 0)
        hope = search.rank(count, floor, lost)
        # With no holding cost, any number that might be enough is wanted for being few.
        if hope <= rival or not (hope[0] or search.costs.holding_cost):
            return max(1, count - _PATIENCE)
    return max(1, ample - _PATIENCE)


def _least_running_cost(life: Distribution, costs: SparesCosts) -> float:
    """No number of spares makes running cheaper than the best age replacement."""
    if not (costs.preventive_cost and costs.failure_cost):
        return costs.running_cost
    best = AgeReplacement(life, costs.preventive_cost, costs.failure_cost).optimise()
    return best.cost_rate + costs.running_cost


def _counts(units: int | Iterable[int]) -> list[int]:
    given = units if isinstance(units, Iterable) else [units]
    counts = sorted({checks.whole("units", count, high=MAX_UNITS) for count in given})
    if not counts:
        raise InputError("units must hold at least one number")
    return counts
