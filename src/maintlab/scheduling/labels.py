"""The undominated schedules of single components, built period by period.

A label is a partial schedule, known by its effective age, cost and expected failures. For a
component that wears out, a label that is no younger, cheaper or safer than another can be dropped.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling.dominance import front_of_three
from maintlab.scheduling.plant import Actions, Indices, Mask, Plant


class Labels(NamedTuple):
    """Partial schedules, by part and then in the dictionary order of ``-``, ``M``, ``R``."""

    part: Indices
    age: FloatArray
    cost: FloatArray
    failures: FloatArray

    def at(self, chosen: Indices) -> "Labels":
        return Labels(*(column[chosen] for column in self))


@dataclass(frozen=True)
class Fronts:
    """Whole schedules as ``labels``, and for each period of choice, ``3 * parent + action``."""

    labels: Labels
    history: dict[int, Indices]
    periods: int

    def actions(self, chosen: Indices) -> Actions:
        """The actions of the ``chosen`` labels, one row each."""
        actions = np.zeros((len(chosen), self.periods), dtype=np.int8)
        for period in reversed(self.history):
            chosen, actions[:, period] = np.divmod(self.history[period][chosen], 3)
        return actions


# From the period just ended and its labels, the ascending positions of those to go on with.
Filter = Callable[[int, Labels], Indices]


def undominated(labels: Labels) -> Indices:
    return front_of_three(labels.part, labels.cost, labels.failures, labels.age)


def component_fronts(plant: Plant, allowed: Mask, surcharge: FloatArray, keep: Filter) -> Fronts:
    """Extend every part's labels to the horizon. An action costs ``surcharge`` on top."""
    part, age = np.arange(plant.size), plant.starting_age
    cost, failures = np.zeros(plant.size), np.zeros(plant.size)
    history = {}
    for period in range(plant.periods):
        expected = plant.failures(part, age)
        cost, failures = cost + expected * plant.failure_price[period, part], failures + expected
        age = age + plant.length
        if allowed[period]:
            prices = plant.action_price[period] + surcharge[period] * np.array([0, 1, 1])
            children = Labels(
                part.repeat(3),
                plant.outcomes(part, age).ravel(),
                (cost[:, np.newaxis] + prices[part]).ravel(),
                failures.repeat(3),
            )
            kept = keep(period, children)
            history[period] = kept.astype(np.int32)
            part, age, cost, failures = children.at(kept)
            if not len(kept):
                break
    return Fronts(Labels(part, age, cost, failures), history, plant.periods)
