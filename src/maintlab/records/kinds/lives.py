"""What every kind of table comes down to, and the histories that are made of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError
from maintlab.life import Lifetimes
from maintlab.records.files.cells import Indices, Mask, groups, list_rows
from maintlab.records.files.sheet import Sheet
from maintlab.records.history import History
from maintlab.records.names import UNNAMED, Parts, check_component_limit, natural

_UNKNOWN_MODE = "unknown"


@dataclass(frozen=True)
class Lives:
    """Lifetimes of all ``parts``, whose codes have one entry a lifetime, as do the arrays.

    ``rows`` has the number of the row that ends each. ``lower`` is the last age at which each was
    seen working, if failures were found later. ``end`` and ``periods`` are in seconds since 1970.
    ``details`` holds further fields of each part's ``History``.
    """

    parts: Parts
    rows: Indices
    time: FloatArray
    failed: Mask
    unit: str
    modes: np.ndarray | None = None
    entry: FloatArray | None = None
    count: FloatArray | None = None
    lower: FloatArray | None = None
    periods: FloatArray | None = None
    end: float | None = None
    details: Sequence[dict[str, Any]] = ()

    def only(self, rows: Mask | Indices) -> "Lives":
        """These lifetimes alone, in this order."""
        arrays: dict[str, Any] = {
            name: one[rows] for name, one in vars(self).items() if isinstance(one, np.ndarray)
        }
        return replace(self, parts=Parts(self.parts.codes[rows], self.parts.pairs), **arrays)


def stop_lengths(lengths: FloatArray, failed: Mask) -> dict[str, Any]:
    """The fields of a ``History`` for the lengths of its stops, which are NaN where unknown."""
    known = ~np.isnan(lengths)
    return {"repair_times": lengths[known & failed], "preventive_times": lengths[known & ~failed]}


def histories(sheet: Sheet, lives: Lives, pool: bool) -> tuple[History, ...]:
    """One history for each machine's component, or with ``pool`` for each name of component."""
    if lives.count is not None:
        sheet.leave_out(lives.rows[lives.count == 0], "a count of 0")
        lives = lives.only(lives.count > 0)
    if (instant := lives.failed & (lives.time == 0)).any():
        sheet.notes.append(f"A failure at age 0 is in {list_rows(np.sort(lives.rows[instant]))}.")
    parts = lives.parts
    pool = pool and any(machine for machine, _ in parts.pairs)
    if sheet.options.pool and not pool:
        sheet.notes.append(
            "No column names the machines, so nothing is pooled (--column machine= names one)."
        )
    alike: dict[str, list[int]] = {}
    for at, (_, component) in enumerate(parts.pairs):
        alike.setdefault(component, []).append(at)
    check_component_limit(sheet, len(alike if pool else parts))
    rows, names = groups(parts.codes, len(parts)), parts.names(in_full=pool)
    details = lives.details or [{}] * len(parts)
    own = [
        _history(sheet, lives, names[at], rows[at], machine=machine, **details[at])
        for at, (machine, _) in enumerate(parts.pairs)
    ]
    if not pool:
        if len(alike) < len(parts) and "" not in alike:
            sheet.notes.append(
                f"Components of the same name are kept apart by {sheet['machine']} "
                "(--pool fits them together)."
            )
        return tuple(own)
    sheet.notes.append("Lifetimes are formed machine by machine, and like components are pooled.")
    pooled = []
    for name in sorted(alike, key=lambda name: natural(name.casefold())):
        members = tuple(own[at] for at in alike[name])
        downtimes = [one.downtime for one in members if one.downtime is not None]
        fields = {
            "in_order": len(members) == 1 and members[0].in_order,
            "repair_times": np.concatenate([one.repair_times for one in members]),
            "preventive_times": np.concatenate([one.preventive_times for one in members]),
            "downtime": sum(downtimes) if downtimes else None,
        }
        together = np.concatenate([rows[at] for at in alike[name]])
        pooled.append(_history(sheet, lives, name or UNNAMED, together, members=members, **fields))
    return tuple(pooled)


def _history(sheet: Sheet, lives: Lives, name: str, rows: Indices, **details: Any) -> History:
    time, failed = lives.time[rows], lives.failed[rows]
    entry, count = (None if one is None else one[rows] for one in (lives.entry, lives.count))
    try:
        if lives.lower is None:
            lifetimes = Lifetimes(time, failed, entry, count)
        else:
            lower, upper = np.where(failed, lives.lower[rows], time), np.where(failed, time, np.inf)
            lifetimes = Lifetimes.from_intervals(lower, upper, entry, count)
    except InputError as error:
        sheet.refuse(f"{name!r}: {error}")
    if lives.modes is not None:
        modes = np.where(lives.modes[rows] == "", _UNKNOWN_MODE, lives.modes[rows])
        details["modes"] = tuple(np.where(failed, modes, ""))
    if lives.periods is not None:
        details["periods"] = np.round(lives.periods[rows]).astype(np.int64).astype("datetime64[s]")
    return History(name, lifetimes, **details)
