"""One component's months under many schedules at once, for the searches that try them all."""

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.scheduling import Component

ACTIONS = "-MR"


def month(part: Component, age: FloatArray) -> tuple[FloatArray, list[FloatArray]]:
    """The failures expected in a month from ``age``, and the age after each of ``ACTIONS``."""
    end = age + 1
    kept = part.constant_factor * (end / (end + 1) if part.has_age_factor else 1)
    failures = part.coefficient * (end**part.shape - age**part.shape)
    return failures, [end, kept * end, np.broadcast_to(0.0, end.shape)]


def monthly_failures(part: Component, actions: NDArray[np.int_]) -> FloatArray:
    """The expected failures by [schedule, month], where ``actions`` are places in ``ACTIONS``."""
    age, failures = np.full(len(actions), part.starting_age), np.empty(actions.shape)
    for index, action in enumerate(actions.T):
        failures[:, index], next_ages = month(part, age)
        age = np.choose(action, next_ages)
    return failures
