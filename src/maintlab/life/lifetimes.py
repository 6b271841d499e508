"""Life data: failures and suspensions, with left truncation and counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.limits import MAX_ROWS
from maintlab.core.wording import counted

# Floats count exactly up to 9e15.
MAX_LIFETIMES = 10**15
_ROWS_SHOWN = 40
_count = checks.Range("a whole number of 1 or more", low=1, includes_low=True)
_upper = checks.Range("an age of 0 or more, or infinity", 0, np.inf, True, True)
_event = checks.Range("1 for a failure or 0 for a suspension", 0, 1, True, True)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Lifetimes(Result):
    """Observed lives, in the order given: up to 5,000,000 rows and 1e15 units.

    Parameters
    ----------
    time : array_like
        The age at which each life ended or was last seen.
    event : array_like, optional
        True for a failure and false for a suspension. By default every unit failed.
    entry : array_like, optional
        The age at which the unit came under observation (left truncation). The default is 0.
    count : array_like, optional
        How many units share the row. The default is 1.

    Attributes
    ----------
    lower : ndarray
        The last age at which each unit was seen working. It equals ``time``, except for a failure
        that was only found at an inspection: see ``from_intervals``.

    Examples
    --------
    >>> from maintlab.life import Lifetimes
    >>> Lifetimes([120, 340, 500], event=[1, 1, 0], count=[1, 1, 8]).counted()
    '2 failures, 8 suspensions'
    """

    time: FloatArray
    event: NDArray[np.bool_]
    entry: FloatArray
    count: FloatArray
    lower: FloatArray

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> None:
        times = list_of_ages("time", time)
        failed = _column("event", event, _event, 1.0, times.size, whole=True) > 0
        failed.flags.writeable = False
        entries = _column("entry", entry, checks.non_negative, 0.0, times.size)
        counts = _column("count", count, _count, 1.0, times.size, whole=True)
        if entry is not None:
            wrong = (entries > times) | (failed & (entries == times) & (entries > 0))
            _refuse("entry", "below time", entries, wrong)
        if count is not None and (counts / MAX_LIFETIMES).sum() > 1:
            raise InputError(f"count adds up to more than the limit of {MAX_LIFETIMES:.0e} units")
        vars(self).update(time=times, event=failed, entry=entries, count=counts, lower=times)

    @classmethod
    def from_intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> "Lifetimes":
        """Lives that are known only to have ended between two inspections.

        Parameters
        ----------
        lower : array_like
            The last age at which the unit was seen working; 0 if it failed before the first look.
        upper : array_like
            The age at which it was found failed. Infinity or NaN means that it is still running,
            and a value equal to ``lower`` is an exact failure time.
        entry, count : array_like, optional
            As for ``Lifetimes``.

        Returns
        -------
        Lifetimes
            Its ``time`` is ``upper`` for a failure and ``lower`` for a unit still running.

        Examples
        --------
        >>> from maintlab.life import Lifetimes
        >>> data = Lifetimes.from_intervals([0, 100, 200], [100, 200, None], count=[2, 5, 9])
        >>> data.failures, data.interval_censored
        (7, True)
        """
        good = list_of_ages("lower", lower)
        given = np.asarray(upper)
        if (blank := np.asarray(pd.isna(given))).any():
            given = np.where(blank, np.inf, given)
        found = _column("upper", given, _upper, np.inf, good.size)
        _refuse("upper", "at least lower", found, found < good)
        failed = found < np.inf
        data = cls(np.where(failed, found, good), failed, entry, count)
        _refuse("entry", "at most lower", data.entry, (data.entry > good) & (good > 0))
        # A unit that entered late was working then, even if no inspection says so.
        good = np.maximum(good, data.entry)
        good.flags.writeable = False
        vars(data).update(lower=good)
        return data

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

    @cached_property
    def interval_censored(self) -> bool:
        """Whether any failure is known only to lie between ``lower`` and ``time``."""
        return self.lower is not self.time and bool((self.lower < self.time).any())

    @property
    def upper(self) -> FloatArray:
        """The age by which each unit had failed; infinite for a suspension."""
        return np.where(self.event, self.time, np.inf)

    def to_frame(self) -> pd.DataFrame:
        ages = {"time": self.time, "event": self.event.astype(int)}
        if self.interval_censored:
            ages = {"lower": self.lower, "upper": np.where(self.event, self.time, np.nan)}
        return pd.DataFrame(ages | {"entry": self.entry, "count": self.count.astype(np.int64)})

    def counted(self) -> str:
        """The numbers of failures and suspensions, in words."""
        return f"{counted(self.failures, 'failure')}, {counted(self.suspensions, 'suspension')}"

    def to_table(self) -> Table:
        return first_rows(self.to_frame(), self.counted())


def first_rows(frame: pd.DataFrame, caption: str) -> Table:
    """A table that may have millions of rows, cut short under a caption that says so."""
    more = f" (the first {_ROWS_SHOWN} of {len(frame):,} rows)" * (len(frame) > _ROWS_SHOWN)
    return Table(frame.head(_ROWS_SHOWN), caption + more)


def list_of_ages(name: str, values: ArrayLike) -> FloatArray:
    """``values`` as an array, if they are a flat list of ages that is not too long."""
    ages = checks.non_negative.array(name, values)
    if ages.ndim != 1:
        raise InputError(f"{name} must be a list of numbers, not of shape {ages.shape}")
    checks.whole(f"the length of {name}", ages.size, low=0, high=MAX_ROWS)
    return ages


def as_lifetimes(lifetimes: Lifetimes | ArrayLike) -> Lifetimes:
    """``lifetimes`` itself, or a plain list of failure times as ``Lifetimes``."""
    return lifetimes if isinstance(lifetimes, Lifetimes) else Lifetimes(lifetimes)


def informative(lifetimes: Lifetimes | ArrayLike) -> Lifetimes:
    """The data without the suspensions that were observed for no time at all."""
    data = as_lifetimes(lifetimes)
    keep = (data.time > data.entry) | data.event
    if keep.all():
        return data
    columns = data.lower, data.upper, data.entry, data.count
    return Lifetimes.from_intervals(*(column[keep] for column in columns))


def require_exact(lifetimes: Lifetimes, subject: str) -> None:
    """Refuse inspection data, for a ``subject`` that would take their ages for failure times."""
    if lifetimes.interval_censored:
        raise NoAnswerError(
            f"{subject} needs exact failure times, and these failures were found at inspections"
        )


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
