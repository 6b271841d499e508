"""Searches that take turns. Each is an iterator that gives its own bound after each round."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.smoothing import tuned
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling._search.joint import JointSearch
from maintlab.scheduling._search.state import Search

# The work that the first search, and then each other, may use before they are compared.
_HEAD_START = 20_000_000
_TRIAL = 8_000_000
# The most work that they may use before the search in reserve joins them.
_PATIENCE = 150_000_000
# Each number of shutdowns that is searched apart holds tables of its own.
_MAX_COUNTS = 5


def race(
    search: Search, rivals: list[Iterator[float]], reserve: Iterator[float] | None = None
) -> None:
    """Give each search a trial, and then each turn to the one that does most with its work.

    ``reserve`` can narrow the gap but never close it. So unless a gap is all that is asked for, it
    joins only when the others are about to pass their third of the effort without a proof.
    """
    effort, begun = search.effort, time.monotonic()
    patience = min((effort.work_limit - effort.work) / 3, 0 if effort.max_gap else _PATIENCE)
    seconds = (effort.deadline - begun) / 3 if effort.work_limit == np.inf else np.inf
    bounds, used = dict.fromkeys(rivals, 0.0), Counter[Iterator[float]]()

    def priority(rival: Iterator[float]) -> float:
        if used[rival] < (_HEAD_START if rival is rivals[0] else _TRIAL):
            return -np.inf
        # A gap tends to halve with eight times the work.
        return (search.best.objective - bounds[rival]) * used[rival] ** (1 / 3)

    while bounds and search.is_open:
        rival, work, clock = min(bounds, key=priority), effort.work, time.monotonic()
        if (bound := next(rival, None)) is None:
            del bounds[rival]
        else:
            bounds[rival] = bound
            search.prove(bound)
        used[rival] += effort.work - work
        # The next round takes about three times as long as this one.
        late = time.monotonic() - begun + 3 * (time.monotonic() - clock) > seconds
        late |= used.total() + 3 * (effort.work - work) > patience
        if reserve and (late or not bounds):
            bounds[reserve], reserve = 0.0, None


def joint(transfers: TransferBound) -> Iterator[float]:
    """The passes of a joint search, whose tables are filled only when its turn comes."""
    yield from JointSearch(transfers).passes()


def joint_by_count(transfers: TransferBound, floor: FloatArray) -> Iterator[float]:
    """A joint search for each number of shutdowns, always widening the one with the least bound.

    ``floor`` is what is already proven of each number. This is far stronger than one search where
    a mixture of two numbers would meet a limit more cheaply than either can.
    """
    search, counts = transfers.grid.search, np.arange(len(floor))
    passes: dict[int, Iterator[float]] = {}

    def lowest() -> int:
        usual = search.best.actions.any(axis=0).sum()
        return int(np.lexsort([np.abs(counts - usual), floor])[0])

    while floor[count := lowest()] < search.cutoff:
        if count not in passes:
            passes = {key: each for key, each in passes.items() if floor[key] < search.cutoff}
            if len(passes) == _MAX_COUNTS:
                return
            counted = tuned(replace(transfers, count=count))
            passes[count] = joint(counted)
            # The discount on shutdowns gives a bound for every other number too.
            slope = counted.cost_weight * counted.discount
            floor = np.maximum(floor, counted.value() + slope * (counts - count))
        if (bound := next(passes[count], None)) is None:
            return
        floor[count] = max(floor[count], bound)
        if lowest() in passes or floor.min() >= search.cutoff:
            yield floor.min()
    yield floor.min()
