"""The replacement age that keeps a unit available for the largest share of the time."""

from dataclasses import dataclass, field

import pandas as pd
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.display import Result
from maintlab.life import Distribution
from maintlab.policies.replacement.age import AgeReplacement
from maintlab.policies.replacement.fleet import Values, checked_life, fleet_shape, scalar_if_one
from maintlab.policies.replacement.policy import ReplacementOptimum, near_best_frame


@dataclass(frozen=True, repr=False)
class AvailabilityOptimum(Result):
    """The result of ``AvailabilityReplacement.optimise``.

    Parameters
    ----------
    downtime : ReplacementOptimum
        The same optimum as a cost problem, whose cost rate is the time down per unit of time up.
    age : float or array
        The best age; infinity for never.
    availability : float or array
        The long-run fraction of time up at that age.
    run_to_failure : float or array
        The availability with no planned replacement.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import AvailabilityReplacement
    >>> best = AvailabilityReplacement(Weibull(2.5, 1000), 4, 20).optimise()
    >>> round(best.availability, 4), round(best.run_to_failure, 4)
    (0.9863, 0.978)
    """

    downtime: ReplacementOptimum = field(compare=False)
    age: Values
    availability: Values
    run_to_failure: Values

    @property
    def saving(self) -> Values:
        """The fraction of downtime per unit of time up that is saved against running to failure."""
        return self.downtime.saving

    @property
    def pays(self) -> Values:
        """Whether replacing preventively saves any measurable downtime."""
        return self.downtime.pays

    @property
    def near_best(self) -> tuple[Values, Values]:
        """The ages between which the downtime per unit of time up is within 1% of the least."""
        return self.downtime.near_best

    def to_frame(self) -> pd.DataFrame:
        return near_best_frame(self, "availability")

    def caption(self) -> str:
        return self.downtime.caption()


@dataclass(frozen=True)
class AvailabilityReplacement:
    """Age replacement in which the two kinds of stop take time, and availability is the aim.

    With U the integral of R over [0, T], the long-run fraction of time up is::

        A(T) = U / (U + d_p R(T) + d_f F(T))

    Parameters
    ----------
    life : Distribution or frozen scipy.stats distribution
        The life of a new unit.
    preventive_downtime : float or array
        The time d_p that a planned replacement takes.
    failure_downtime : float or array
        The time d_f that a failure takes.

    References
    ----------
    R. E. Barlow and F. Proschan, Mathematical Theory of Reliability, Wiley, 1965.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import AvailabilityReplacement
    >>> round(AvailabilityReplacement(Weibull(2.5, 1000), 4, 20).optimise().age)
    493
    """

    life: Distribution
    preventive_downtime: Values
    failure_downtime: Values

    def __post_init__(self) -> None:
        names = ("preventive_downtime", "failure_downtime")
        for name in names:
            object.__setattr__(
                self, name, scalar_if_one(checks.positive.array(name, getattr(self, name)))
            )
        checks.check_fields(self, life=checked_life)
        fleet_shape(self.life, **{name: getattr(self, name) for name in names})

    def availability(self, age: ArrayLike) -> Values:
        """The long-run fraction of time up; an infinite age is never.

        Parameters
        ----------
        age : float or array
            The age or interval of replacement.

        Returns
        -------
        float or array
        """
        return 1 / (1 + self._downtime.cost_rate(age))

    def optimise(self) -> AvailabilityOptimum:
        """The age with the highest availability."""
        best = self._downtime.optimise()
        up = 1 / (1 + best.cost_rate), 1 / (1 + best.run_to_failure)
        return AvailabilityOptimum(best, best.age, *up)

    @property
    def _downtime(self) -> AgeReplacement:
        return AgeReplacement(self.life, self.preventive_downtime, self.failure_downtime)
