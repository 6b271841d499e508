"""Trying every combination of plausible slips, and how often such a search succeeds by chance."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table

DECOYS, DECOY_SPREAD = 20_000, 0.1
CLEARLY = 0.05  # a match counts only if chance gives as good a one less often than this
CHANCE = "made-up targets matched"
_BATCH = 2_000

Settings = Mapping[str, FloatArray]
# From an array of values for each setting: the results (variants, numbers), and whether each
# variant also gives the paper's decisions.
Solver = Callable[[Settings], tuple[FloatArray, NDArray[np.bool_]]]


class Slip(NamedTuple):
    """A mistake in words, and the settings of the calculation that it changes."""

    text: str
    changes: Mapping[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class Search(Result):
    """What a search found: ``counts`` for each number of slips, and the ``nearest`` variants."""

    slips: int
    counts: pd.DataFrame
    nearest: Table

    def to_frame(self) -> pd.DataFrame:
        return self.counts

    def to_table(self) -> Table:
        return Table(self.counts, f"Every combination of {self.slips} slips", {CHANCE: ".1%"})

    def summary(self) -> str:
        depth, variants, matches, chance, *_ = self.counts.iloc[-1]
        return (
            f"We tried all {variants:,.0f} variants with up to {depth:.0f} of {self.slips}"
            f" plausible slips, and {matches:.0f} matched. The same search matches {chance:.1%} of"
            " made-up targets of that size by chance."
        )


def transpositions(digits: str) -> list[str]:
    """The numbers that result from exchanging two neighbouring, unequal digits."""
    return [
        digits[:at] + second + first + digits[at + 2 :]
        for at, (first, second) in enumerate(itertools.pairwise(digits))
        if first != second and (first + second).isdigit()
    ]


def search(
    right: Mapping[str, float],
    slips: Sequence[Slip],
    solve: Solver,
    printed: ArrayLike,
    unit: float,
    most: int,
) -> Search:
    """Solve with the ``right`` settings changed by every set of up to ``most`` slips.

    A variant matches if each result is less than one ``unit`` from the ``printed`` one. The rate
    by chance is the share of decoys that some variant matches: made-up targets within 10% of the
    printed ones, rounded alike.
    """
    target = np.atleast_1d(np.asarray(printed, dtype=float))
    picks = _compatible(slips, most)
    changes = pd.DataFrame([*(slip.changes for slip in slips), {}], columns=list(right))
    changed, usual = changes.to_numpy(dtype=float), np.array(list(right.values()))
    solved = []
    for start in range(0, len(picks), _BATCH):
        values = np.fmax.reduce(changed[picks[start : start + _BATCH]], axis=1)
        values = np.where(np.isnan(values), usual, values)
        solved.append(solve(dict(zip(right, values.T, strict=True))))
    results, decides = map(np.concatenate, zip(*solved, strict=True))

    spread = np.random.default_rng(0).uniform(-1, 1, (DECOYS, target.size)) * DECOY_SPREAD
    decoys = np.round(target * (1 + spread) / unit) * unit
    misses, depths = np.abs(results - target).max(axis=1), (picks < len(slips)).sum(axis=1)

    # A hair under one unit, so that a round result does not match by a rounding error.
    reach = unit * (1 - 1e-6)
    rows = []
    for depth in range(1, most + 1):
        tried = depths <= depth
        tree = KDTree(np.unique(results[tried], axis=0))
        gaps, _ = tree.query(decoys, p=np.inf, distance_upper_bound=reach)
        matches, deciding = tried & (misses < reach), tried & decides
        rows.append(
            {"slips at most": depth, "variants": tried.sum(), "match": matches.sum()}
            | {CHANCE: np.isfinite(gaps).mean(), "give the decisions": deciding.sum()}
            | {"do both": (matches & deciding).sum()}
        )
    # Matches come first, those with the fewest slips ahead, and then the nearest misses.
    order = np.lexsort((depths, np.where(misses < reach, 0, np.round(misses / unit, 3))))[:5]
    digits = f",.{1 + max(0, -round(np.log10(unit)))}f" if unit < 1 else ",.0f"
    nearest = pd.DataFrame(
        {
            "slips": [
                "; ".join(slips[pick].text for pick in picks[row] if pick < len(slips)) or "no slip"
                for row in order
            ],
            "result": [
                " and ".join(format(value, digits) for value in results[row]) for row in order
            ],
            "gives the decisions": decides[order],
        }
    )
    caption = f"The nearest of {len(picks):,} variants"
    return Search(len(slips), pd.DataFrame(rows), Table(nearest, caption))


def _compatible(slips: Sequence[Slip], most: int) -> NDArray[np.intp]:
    """Every set of slips that change different settings, as rows padded with ``len(slips)``."""
    count = len(slips)
    names = [set(slip.changes) for slip in slips]
    may_follow = np.triu([[first.isdisjoint(second) for second in names] for first in names])
    sets, found = np.empty((1, 0), dtype=np.intp), [np.full((1, most), count)]
    for depth in range(1, most + 1):
        rows, added = np.nonzero(may_follow[sets].all(axis=1))
        sets = np.column_stack([sets[rows], added])
        found.append(np.pad(sets, ((0, 0), (0, most - depth)), constant_values=count))
    return np.concatenate(found)
