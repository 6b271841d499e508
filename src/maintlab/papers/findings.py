"""From numbers to what a study says of them: trends in words, and counts of matches."""

from collections.abc import Mapping
from fnmatch import fnmatchcase

import numpy as np
from numpy.typing import ArrayLike

from maintlab.claims import Check, Claim
from maintlab.papers.study import Study


def direction(changes: ArrayLike) -> str:
    """Whether ``changes`` show a rise, a fall, both or neither, beyond rounding errors."""
    steps = np.asarray(changes)
    rises, falls = bool((steps > 1e-9).any()), bool((steps < -1e-9).any())
    return (("unchanged", "falls"), ("rises", "mixed"))[rises][falls]


def matching(study: Study, pattern: str) -> list[bool]:
    """For each claim whose name fits ``pattern``, whether its verdict is other than ``differs``."""
    return [c.verdict != "differs" for c in study.claims if fnmatchcase(c.printed.name, pattern)]


def count_matches(study: Study, values: Mapping[str, float]) -> int:
    """How many of these ``values`` match the printed result of the same name."""
    return sum(
        Claim(study.results[name], Check(value)).verdict != "differs"
        for name, value in values.items()
    )
