"""What is read from maintenance records, and the account of how they were read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.core.display import Result
from maintlab.core.errors import InputError
from maintlab.life import Lifetimes
from maintlab.records.vocabulary import name_key
from maintlab.records.words.units import UNSTATED, conversion


@dataclass(frozen=True, eq=False)
class History:
    """One component's record, in the time unit of its ``LifeRecords``.

    Parameters
    ----------
    name : str
        The component, or "machine / component" where several machines have one of that name.
    lifetimes : life.Lifetimes
        From a log they end with the running one, and may be empty.
    in_order : bool
        Whether they are one machine's successive lives.
    repair_times : ndarray
        The lengths of the stops for failure, where known.
    downtime : float, optional
        The total of all stops.
    current_age : float, optional
        The age at the end of observation.
    machine : str
        The machine that it is in, or "".
    members : tuple of History
        For a pooled component, each machine's own history.
    modes : tuple of str, optional
        The failure mode of each row of ``lifetimes``, and "" for a suspension.
    preventive_times : ndarray
        The lengths of the preventive stops, where known.
    periods : ndarray of datetime64, optional
        From a dated file, the start and the end of each lifetime, in two columns.

    Examples
    --------
    >>> from maintlab.life import Lifetimes
    >>> from maintlab.records import History
    >>> History("Seal", Lifetimes([900, 1200, 300], [1, 1, 0]), current_age=300).lifetimes.failures
    2
    """

    name: str
    lifetimes: Lifetimes
    in_order: bool = False
    repair_times: FloatArray = field(default_factory=lambda: np.empty(0))
    downtime: float | None = None
    current_age: float | None = None
    machine: str = ""
    members: tuple["History", ...] = ()
    modes: tuple[str, ...] | None = None
    preventive_times: FloatArray = field(default_factory=lambda: np.empty(0))
    periods: NDArray[np.datetime64] | None = None


@dataclass(frozen=True)
class Reading:
    """How a file was read.

    Parameters
    ----------
    kind : str
        The kind of table, as ``ReadOptions.kind`` names it.
    columns : tuple of (str, str)
        Each column's header and its role, which is "" if it was not used.
    unit : str
        The unit of the lifetimes.
    left_out : mapping
        From a reason to the numbers of all rows that were left out for it.
    notes : tuple of str
        The whole account in sentences.

    Examples
    --------
    >>> import pandas as pd
    >>> from maintlab.records import read_lifetimes
    >>> reading = read_lifetimes(pd.DataFrame({"No": [1, 2], "TTF (jam)": ["n/a", "120"]})).reading
    >>> reading.kind, reading.columns, reading.unit
    ('lifetimes', (('No', ''), ('TTF (jam)', 'time')), 'hours')
    >>> dict(reading.left_out)
    {'no value in any column that is read': [2]}
    """

    kind: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    unit: str = ""
    left_out: Mapping[str, Sequence[int]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        """The whole account in sentences."""
        return list(self.notes)

    def to_dict(self) -> dict[str, Any]:
        """The account as plain data for JSON."""
        return {
            "kind": self.kind,
            "columns": [{"header": header, "role": role} for header, role in self.columns],
            "unit": self.unit,
            "left_out": [{"reason": why, "rows": list(r)} for why, r in self.left_out.items()],
            "notes": list(self.notes),
        }


@dataclass(frozen=True, eq=False, repr=False)
class LifeRecords(Result):
    """The histories of a file's components, as ``read_lifetimes`` returns them.

    Parameters
    ----------
    components : tuple of History
        In the natural order of their names.
    time_unit : str
        The unit of all times in them.
    end : datetime or None
        The end of observation, where lifetimes were taken from dates.
    hours_per_day : float
        How long the plant runs in a calendar day.
    notes : tuple of str
        How the file was read, in sentences.
    reading : Reading
        The same as data.

    Examples
    --------
    >>> import pandas as pd
    >>> from maintlab.records import read_lifetimes
    >>> records = read_lifetimes(pd.DataFrame({"part": ["Seal", "Belt"], "TTF (h)": [900, 400]}))
    >>> records.component("seal").lifetimes.time.tolist(), records.length_of("days")
    ([900.0], 24.0)
    """

    components: tuple[History, ...]
    time_unit: str
    end: datetime | None
    hours_per_day: float
    notes: tuple[str, ...]
    reading: Reading = field(default_factory=Reading)

    def length_of(self, unit: str) -> float | None:
        """How far a running component ages in one ``unit``, such as "days".

        Parameters
        ----------
        unit : str
            A unit of time or usage.

        Returns
        -------
        float or None
            In ``time_unit``, or None if the two cannot be compared.
        """
        return conversion(unit, self.time_unit, self.hours_per_day)

    def component(self, name: str) -> History:
        """The component of this name, in any letter case.

        Parameters
        ----------
        name : str
            As in ``History.name``.

        Returns
        -------
        History
            An unknown name raises ``InputError`` instead.
        """
        for history in self.components:
            if name_key(history.name) == name_key(name):
                return history
        known = ", ".join(history.name for history in self.components)
        raise InputError(f"there is no component {name!r:.60}; the file has {known:.300}")

    def lifetimes_frame(self) -> pd.DataFrame:
        """Every lifetime in one clean table, which ``read_lifetimes`` reads back."""
        frames = []
        exact = not any(one.lifetimes.interval_censored for one in self.components)
        unit = "" if self.time_unit == UNSTATED else f" ({self.time_unit})"
        for history in self.components:
            for one in history.members or (history,):
                lives = one.lifetimes
                columns: dict[str, Any] = {"machine": one.machine if history.members else ""}
                columns["component"] = history.name
                if exact:
                    columns |= {f"lifetime{unit}": lives.time, "event": lives.event.astype(int)}
                else:
                    upper = np.where(lives.event, lives.time, np.nan)
                    columns |= {f"lower{unit}": lives.lower, f"upper{unit}": upper}
                columns |= {f"entry{unit}": lives.entry, "count": lives.count.astype(int)}
                frames.append(pd.DataFrame(columns | {"mode": one.modes or ""}))
        frame = pd.concat([one for one in frames if len(one)] or frames, ignore_index=True)
        defaults = {"machine": "", f"entry{unit}": 0, "count": 1, "mode": ""}
        return frame.drop(
            columns=[name for name, same in defaults.items() if (frame[name] == same).all()]
        )

    def to_frame(self) -> pd.DataFrame:
        rows = [
            (
                one.name,
                one.lifetimes.failures,
                one.lifetimes.suspensions,
                one.downtime,
                one.current_age,
            )
            for one in self.components
        ]
        columns = ["component", "failures", "suspensions", "downtime", "current age"]
        return pd.DataFrame(rows, columns=columns).dropna(axis="columns", how="all")

    def caption(self) -> str:
        until = f", observed until {self.end:%Y-%m-%d %H:%M}" if self.end else ""
        return f"Lifetimes in {self.time_unit}{until}"
