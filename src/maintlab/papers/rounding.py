"""What rounding does to a paper's results: inputs printed to few digits, and tabulated means."""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from maintlab.claims import Check
from maintlab.life import Weibull
from maintlab.papers.study import Study

GAMMA_TABLE = (
    "The gamma function in the mean is taken at its argument rounded to two decimals, as when it "
    "is looked up in a printed table."
)


def tabulated_mean(life: Weibull) -> float:
    """A Weibull mean as a table of the gamma function gives it."""
    return float(life.scale) * math.gamma(round(1 + 1 / float(life.shape), 2))


def corners(
    study: Study, *groups: Mapping[str, str], cut_off: Collection[str] = ()
) -> Iterator[Any]:
    """The inputs with the fitted ones at the ends of what their printed digits allow.

    Each group maps inputs to the rows that print them: a name or, for a list, a pattern. The inputs
    of a group move to the same end together. One that the paper ``cut_off`` in place of rounding
    may be a whole digit larger. A what-if has no printed digits, and so no corners.
    """
    if study.what_if:
        return
    for sides in itertools.product((-0.5, 0.5), repeat=len(groups)):
        moved = {}
        for side, group in zip(sides, groups, strict=True):
            for field, rows in group.items():
                value = getattr(study.inputs, field)
                units = [row.unit for name, row in study.results.items() if fnmatchcase(name, rows)]
                step = 1 if side > 0 and field in cut_off else side
                moved[field] = value + step * np.reshape(units, np.shape(value))
        yield replace(study.inputs, **moved)


def with_ranges(found: dict[str, Check], moved: Sequence[Mapping[str, Any]]) -> dict[str, Check]:
    """The checks, with a rounding range for each number that is another in some of ``moved``."""
    ranged = dict(found)
    for name, check in found.items():
        values = [check.computed, *(corner.get(name) for corner in moved)]
        numbers = {value for value in values if isinstance(value, float)}
        if len(numbers) > 1:
            ranged[name] = replace(check, rounding=(min(numbers), max(numbers)))
    return ranged
