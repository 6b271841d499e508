"""Life data: failures and suspensions, with left truncation and counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import InputError
from maintlab.core.limits import MAX_ROWS

# Floats count exactly up to 9e15.
MAX_LIFETIMES = 10**15
_ROWS_SHOWN = 40
_count = checks.Range("a whole number of 1 or more", low=1, includes_low=True)
_event = checks.Range("1 for a failure or 0 for a suspension", 0, 1, True, True)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Lifetimes(Result):
    """Observed lives, in the order given.

    ``time`` is the age at which each life ended or was last seen. ``event`` is true for a failure
    and false for a suspension (default: all failed). ``entry`` is the age at which the unit came
    under observation (default 0). ``count`` is how many units share the row (default 1).
    """

    time: FloatArray
    event: NDArray[np.bool_]
    entry: FloatArray
    count: FloatArray

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> None:
        times = checks.non_negative.array("time", time)
        if times.ndim != 1:
            raise InputError(f"time must be a list of numbers, not of shape {times.shape}")
        checks.whole("the length of time", times.size, low=0, high=MAX_ROWS)
        failed = _column("event", event, _event, 1.0, times.size, whole=True) > 0
        failed.flags.writeable = False
        entries = _column("entry", entry, checks.non_negative, 0.0, times.size)
        counts = _column("count", count, _count, 1.0, times.size, whole=True)
        if entry is not None:
            wrong = (entries > times) | (failed & (entries == times) & (entries > 0))
            _refuse("entry", "below time", entries, wrong)
        if count is not None and (counts / MAX_LIFETIMES).sum() > 1:
            raise InputError(f"count adds up to more than the limit of {MAX_LIFETIMES:.0e} units")
        vars(self).update(time=times, event=failed, entry=entries, count=counts)

    def __len__(self) -> int:
        """The number of rows."""
        return self.time.size

    @cached_property
    def failures(self) -> int:
        """The number of units that failed."""
        return int(np.sum(self.count * self.event))

    @cached_property
    def units(self) -> int:
        """The number of units, failed or not."""
        return int(self.count.sum())

    @property
    def suspensions(self) -> int:
        """The number of units that had not failed when last seen."""
        return self.units - self.failures

    @cached_property
    def truncated(self) -> bool:
        """Whether any unit came under observation after age 0."""
        return bool(self.entry.any())

    def to_frame(self) -> pd.DataFrame:
        event, count = self.event.astype(int), self.count.astype(np.int64)
        return pd.DataFrame(
            {"time": self.time, "event": event, "entry": self.entry, "count": count}
        )

    def counted(self) -> str:
        """The numbers of failures and suspensions, in words."""
        counts = {"failure": self.failures, "suspension": self.suspensions}
        return ", ".join(f"{n:,} {word}{'s' * (n != 1)}" for word, n in counts.items())

    def to_table(self) -> Table:
        return first_rows(self.to_frame(), self.counted())


def first_rows(frame: pd.DataFrame, caption: str) -> Table:
    """A table that may have millions of rows, cut short under a caption that says so."""
    more = f" (the first {_ROWS_SHOWN} of {len(frame):,} rows)" * (len(frame) > _ROWS_SHOWN)
    return Table(frame.head(_ROWS_SHOWN), caption + more)


def as_lifetimes(lifetimes: Lifetimes | ArrayLike) -> Lifetimes:
    """``lifetimes`` itself, or a plain list of failure times as ``Lifetimes``."""
    return lifetimes if isinstance(lifetimes, Lifetimes) else Lifetimes(lifetimes)


def _column(
    name: str,
    given: ArrayLike | None,
    allowed: checks.Range,
    default: float,
    rows: int,
    whole: bool = False,
) -> FloatArray:
    if given is None:
        values = np.full(rows, default)
        values.flags.writeable = False
        return values
    values = allowed.array(name, given)
    if values.shape != (rows,):
        raise InputError(f"{name} must have one value for each of the {rows:,} times")
    if whole:
        _refuse(name, allowed.wording, values, values != np.floor(values))
    return values


def _refuse(name: str, wording: str, values: FloatArray, wrong: NDArray[np.bool_]) -> None:
    if wrong.any():
        first = int(np.argmax(wrong))
        raise InputError(f"{name} must be {wording}, not {values[first]:g} (at position {first})")
