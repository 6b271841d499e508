"""The stops of machines that are repaired and run on."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.wording import counted
from maintlab.life.lifetimes import Lifetimes, as_lifetimes, first_rows, require_exact


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Recurrences(Result):
    """The stops of one machine, or of several like ones, by each machine's cumulative age.

    A stop that is no failure closes the machine's observation if it is the last. Otherwise it is
    an overhaul, which makes the machine as good as new. Without a closing row, observation ends at
    the last failure. The rows are kept in order of machine and age.

    Parameters
    ----------
    time : array_like
        The machine's cumulative age at each stop.
    event : array_like, optional
        True for a failure, and false for an overhaul or the end of observation. By default every
        stop is a failure.
    machine : array_like, optional
        The name or number of each row's machine. By default there is one machine.
    entry : array_like, optional
        The age at which the row's machine came under observation; the least of a machine's rows
        counts. The models of repair take it that the machine had not failed before.

    Examples
    --------
    >>> from maintlab.life import Recurrences
    >>> data = Recurrences([40, 90, 100, 70, 80], [1, 1, 0, 1, 0], machine=list("AAABB"))
    >>> data.machines, data.failures, data.runs.time.tolist()
    (2, 3, [40.0, 50.0, 10.0, 70.0, 10.0])
    """

    time: FloatArray
    event: NDArray[np.bool_]
    machine: NDArray[np.generic]
    entry: FloatArray
    # Whether each row is its machine's first.
    _first: NDArray[np.bool_]

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike | None = None,
        machine: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> None:
        rows = Lifetimes(time, event)
        names = np.ones(len(rows), int) if machine is None else np.asarray(machine)
        entries = rows.entry if entry is None else checks.non_negative.array("entry", entry)
        for name, values in {"machine": names, "entry": entries}.items():
            if values.shape != rows.time.shape:
                raise InputError(f"{name} must have one value for each of the {len(rows):,} times")
        codes = pd.factorize(names)[0]
        if (codes < 0).any():
            raise InputError(f"machine is missing at position {np.argmin(codes)}")
        order = np.lexsort((~rows.event, rows.time, codes))
        times, failed, codes = rows.time[order], rows.event[order], codes[order]
        first = codes != np.concatenate([[-1], codes[:-1]])
        entries = np.minimum.reduceat(entries[order], np.flatnonzero(first))[codes]
        if ((entries > times) | (failed & (entries == times) & (entries > 0))).any():
            raise InputError("entry must be below the time of each of its machine's stops")
        columns = {"time": times, "event": failed, "machine": names[order], "entry": entries}
        for values in columns.values():
            values.flags.writeable = False
        vars(self).update(columns, _first=first)

    @classmethod
    def from_runs(cls, machines: Iterable[Lifetimes | ArrayLike]) -> "Recurrences":
        """The stops of machines whose successive running times are known, as a log gives them.

        Parameters
        ----------
        machines : iterable of Lifetimes
            Each machine's runs between stops, in time order. Only its first may have an entry age.

        Returns
        -------
        Recurrences
            The machines are numbered from 1.
        """
        if isinstance(machines, Lifetimes):
            machines = [machines]
        every = [runs for runs in map(as_lifetimes, machines) if len(runs)]
        if not every:
            return cls([])
        for runs in every:
            require_exact(runs, "a model of repairs")
            if runs.units > len(runs):
                raise NoAnswerError("rows with counts are not one machine's successive runs")
            if runs.entry[1:].any():
                raise NoAnswerError("only the first of a machine's runs can have an entry age")
        time = np.concatenate([runs.time.cumsum() for runs in every])
        # Rounding takes away the error of the sums, which would part ages that are equal.
        time = np.round(time, 12 - int(np.log10(time.max() or 1)))
        event, sizes = np.concatenate([runs.event for runs in every]), list(map(len, every))
        entry = np.repeat([runs.entry[0] for runs in every], sizes)
        machine = np.repeat(np.arange(1, len(every) + 1), sizes)
        return cls(np.maximum(time, entry), event, machine, entry)

    @property
    def machines(self) -> int:
        """The number of machines."""
        return int(self._first.sum())

    @property
    def failures(self) -> int:
        """The number of failures."""
        return int(self.event.sum())

    @property
    def overhauls(self) -> int:
        """The number of stops, other than failures, after which a machine ran on."""
        return int(np.sum(~self.event[:-1] & ~self._first[1:]))

    @property
    def ties(self) -> int:
        """The number of failures that came after a run of length 0."""
        return int(np.sum(self.event & (self.runs.time == 0)))

    @cached_property
    def runs(self) -> Lifetimes:
        """The running times between stops, which are the lives if every repair renews."""
        before = np.where(self._first, 0, np.concatenate([[0], self.time[:-1]]))
        return Lifetimes(self.time - before, self.event, self.entry * self._first)

    def to_frame(self) -> pd.DataFrame:
        stops = {"machine": self.machine, "time": self.time, "event": self.event.astype(int)}
        return pd.DataFrame(stops | {"entry": self.entry})

    def caption(self) -> str:
        counts = {"machine": self.machines, "failure": self.failures, "overhaul": self.overhauls}
        return ", ".join(counted(n, word) for word, n in counts.items() if n)

    def to_table(self) -> Table:
        return first_rows(self.to_frame(), self.caption())


def check_recurrences(recurrences: Recurrences) -> Recurrences:
    """``recurrences``, if they are ``Recurrences`` and hold a failure."""
    if not isinstance(recurrences, Recurrences):
        raise InputError(f"recurrences must be Recurrences, not a {type(recurrences).__name__}")
    if not recurrences.failures:
        raise NoAnswerError("no estimate: there are no failures")
    return recurrences
