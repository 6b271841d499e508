"""The hose paper's mathematics: its inputs, their Weibull lives and its equation (2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from maintlab.core.checks import FloatArray, one_of, positive, probability, whole
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.life import Weibull, weibull_from_survival
from maintlab.papers.inputs import CheckedInputs, listed
from maintlab.policies import StandbyReplacement
from maintlab.policies.dynamic.standby import MACHINES

LETTERS = ("L", "G")  # keep the running furnace, or switch
_CHANCES = listed(probability)
SURVIVAL_READINGS = ("R(t)", "R(t+1)", "R(t+1)/R(t)")


@dataclass(frozen=True)
class HoseInputs(CheckedInputs):
    """Table 2's chances of survival, the two prices and the horizon."""

    survival_a: Annotated[list[float], "R(t) on machine A, for t = 0, 1, ... days", _CHANCES]
    survival_b: Annotated[list[float], "R(t) on machine B", _CHANCES]
    preventive_cost: Annotated[float, "c1, a preventive replacement (Rp)", positive]
    failure_cost: Annotated[float, "c2, a replacement after a leak (Rp)", positive]
    days: Annotated[int, "days on which a decision is taken", partial(whole, low=2, high=60)]

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, table in (("survival_a", self.survival_a), ("survival_b", self.survival_b)):
            if len(table) < 3 or table[0] != 1 or table[-1] == 0 or max(np.diff(table)) >= 0:
                raise InputError(f"{name} must fall from 1 and stay above 0, over 3 ages or more")

    def survival_tables(self) -> dict[str, list[float]]:
        return dict(zip(MACHINES, (self.survival_a, self.survival_b), strict=True))

    def survival(self, ages: int) -> FloatArray:
        """R[machine, age] from Table 2, and from its Weibull past the table's end."""
        rows = [
            np.append(table, weibull_behind(table).survival(np.arange(len(table), ages)))
            if ages > len(table)
            else np.array(table[:ages])
            for table in self.survival_tables().values()
        ]
        return np.minimum.accumulate(rows, axis=1)

    def model(self, survival: str = "R(t)", days: int | None = None) -> StandbyReplacement:
        """Equation (2), with ``survival`` as the chance of lasting one more day."""
        days = days or self.days
        table = self.survival(days + 1)
        today, tomorrow = table[:, :-1], table[:, 1:]
        conditional = np.divide(tomorrow, today, out=np.zeros_like(today), where=today > 0)
        chances = dict(zip(SURVIVAL_READINGS, (today, tomorrow, conditional), strict=True))
        chance = chances[one_of("survival", survival, SURVIVAL_READINGS)]
        return StandbyReplacement(chance, self.preventive_cost, self.failure_cost, days)


def break_even_ratio(model: StandbyReplacement) -> float:
    """The ratio c2 / c1 above which some preventive switch pays.

    Running to failure is optimal until one switch somewhere saves more than c1, that is, until
    c2 / c1 passes one over the most failures that a switch can prevent.
    """
    failures = replace(model, preventive_cost=0, failure_cost=1).evaluate(False)
    prevented = max(
        float((today[:, : day + 1] - today[::-1, :1]).max())
        for day, today in enumerate(failures.values[:-1])
    )
    return 1 / prevented if prevented > 0 else np.inf


def weibull_behind(table: list[float] | FloatArray) -> Weibull:
    """Least squares on R itself, where the rounding to four decimals weighs on every age alike."""
    ages = np.arange(1, len(table))
    start = weibull_from_survival(ages, table[1:])
    solution = least_squares(
        lambda logs: Weibull(*np.exp(logs)).survival(ages) - table[1:],
        np.log([start.shape, start.scale]),
        gtol=1e-14,
    )
    if not solution.success:
        raise NoAnswerError("no Weibull could be fitted to the table of survival chances")
    return Weibull(*np.exp(solution.x))


def rounding_range(
    result: Callable[[FloatArray], float], table: ArrayLike, half_unit: float
) -> tuple[float, float]:
    """The least and greatest ``result`` as each chance in ``table`` moves within its rounding.

    Over so short a step the result is nearly linear, so its extremes lie at the two corners where
    every chance pushes it the same way. R(0), first on the last axis, is exact.
    """
    chances = np.array(table)
    middle, corner = result(chances), np.zeros(chances.shape)
    for cell in np.ndindex(chances.shape):
        if cell[-1] > 0:
            moved = chances.copy()
            moved[cell] += half_unit
            corner[cell] = half_unit * np.sign(result(moved) - middle)
    ends = middle, result(chances - corner), result(chances + corner)
    return min(ends), max(ends)
