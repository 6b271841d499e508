"""Data sets simulated from a fit, observed as the real one was, and all refitted at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.life.distributions.standard import Distribution
from maintlab.life.fitting.families import Family, Terms
from maintlab.life.fitting.likelihood import Maximum
from maintlab.life.fitting.newton import find_joint_peak
from maintlab.life.lifetimes import Lifetimes

MAX_SIMULATED_UNITS = 5_000
MAX_RESAMPLES = 100_000
_CELLS_AT_ONCE = 100_000
_NEWTON_STEPS = 60
# The rise in log-likelihood that is left when a refit stops: 0.1% of a standard error.
_CONVERGED = 1e-6


@dataclass(frozen=True)
class _Points:
    """Weighted positions on a family's axis, and the data set that each is from."""

    y: FloatArray
    weight: FloatArray
    sample: NDArray[np.intp]

    def totals(
        self, terms: Callable[..., Terms], point: FloatArray, wanted: NDArray[np.bool_]
    ) -> FloatArray:
        """The sums of the ``terms`` for each ``wanted`` data set, at its own column of (m, s)."""
        keep = wanted[self.sample]
        (m, s), sample, weight = point, self.sample[keep], self.weight[keep]
        each = terms(self.y[keep], m[sample], s[sample])
        return np.array([np.bincount(sample, weight * term, wanted.size) for term in each])


@dataclass(frozen=True)
class Samples:
    """Data sets in rows and units in columns. Each unit's entry age is the same in all."""

    time: FloatArray
    event: NDArray[np.bool_]
    entry: FloatArray

    @classmethod
    def of(cls, data: Lifetimes) -> "Samples":
        """The data as one row, counts written out, in order of time under observation."""
        order = np.lexsort((data.entry, ~data.event, data.time - data.entry))
        units = np.repeat(order, data.count[order].astype(np.int64))
        return cls(data.time[None, units], data.event[None, units], data.entry[units])

    def _points(self, family: Family) -> tuple[_Points, _Points]:
        """The failures and the survivors. An entry is a survivor of negative weight."""
        y, rows = family.axis(self.time), np.arange(len(self.time))
        failed = np.nonzero(self.event)[0]
        failures = _Points(y[self.event], np.ones(failed.size), failed)
        # Suspensions and entries often share an age, and are then summed once.
        suspended, sample = y[~self.event], np.nonzero(~self.event)[0]
        first = np.flatnonzero(
            (np.diff(suspended, prepend=np.nan) != 0) | np.diff(sample, prepend=0)
        )
        entries, counts = np.unique(self.entry[self.entry > 0], return_counts=True)
        survivors = _Points(
            np.append(suspended[first], np.tile(family.axis(entries), rows.size)),
            np.append(np.diff(first, append=sample.size), np.tile(-1.0 * counts, rows.size)),
            np.append(sample[first], np.repeat(rows, entries.size)),
        )
        return failures, survivors

    def simulate(
        self, life: Distribution, resamples: int, random: np.random.Generator
    ) -> Iterator["Samples"]:
        """Batches of new lives for the same units.

        A suspended unit is watched for as long as it really was. A unit that failed is watched
        for longer than it lived, by a draw from the product-limit distribution of the suspensions.
        """
        event, entry = self.event[0], self.entry
        units, entry_hazard = event.size, life.cumulative_hazard(entry)
        watched = np.append(self.time[0] - entry, np.inf)
        still_watched = np.cumprod(1 - ~event / np.arange(units, 0, -1))
        batch = max(1, _CELLS_AT_ONCE // units)
        for done in range(0, resamples, batch):
            size = (min(batch, resamples - done), units)
            lives = life.sample(size, random)
            unseen = (lives <= entry) & (entry > 0)
            lived = np.broadcast_to(entry_hazard, size)[unseen]
            lives[unseen] = life.quantile(
                -np.expm1(-lived - random.standard_exponential(lived.size))
            )
            ends = np.tile(self.time, (size[0], 1))
            chances = still_watched[event] * random.random((size[0], event.sum()))
            ends[:, event] = (
                entry[event] + watched[np.searchsorted(-still_watched, -chances, "right")]
            )
            yield Samples(np.minimum(lives, ends), lives <= ends, entry)

    def refit(self, peak: Maximum) -> FloatArray:
        """(m, s) of every row, by damped Newton steps from the peak; NaN for no estimate."""
        failures, survivors = self._points(peak.family)

        def terms_at(point: FloatArray, searching: NDArray[np.bool_]) -> FloatArray:
            failed = failures.totals(peak.family.failure_terms, point, searching)
            return failed + survivors.totals(peak.family.survivor_terms, point, searching)

        start = np.where(self.event.any(axis=1), [[peak.m], [peak.s]], np.nan)
        return find_joint_peak(terms_at, start, _NEWTON_STEPS, _CONVERGED)
