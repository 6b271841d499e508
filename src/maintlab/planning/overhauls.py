"""A record as minimal repair sees it: the age runs on through failures, until an overhaul."""

import numpy as np
import pandas as pd

from maintlab.core.checks import FloatArray
from maintlab.records import History


def is_in_sequence(history: History) -> bool:
    """Whether each machine's runs are known exactly and in time order."""
    return not any(
        runs.truncated or runs.interval_censored or runs.units > len(runs) or not machine.in_order
        for machine in history.members or [history]
        if len(runs := machine.lifetimes)
    )


def stops_since_overhaul(history: History) -> pd.DataFrame:
    """One row for each stop of each machine. A stop that is no failure is an overhaul.

    A ``cycle`` runs from one overhaul to the next, and ``age`` counts from its start. A machine's
    first cycle is ``initial``, and its last stop, where its record ends, is ``final``.
    """
    machines = [machine.lifetimes for machine in history.members or [history]]
    failed = np.concatenate([runs.event for runs in machines])
    time = pd.Series(np.concatenate([runs.time for runs in machines]))
    machine = np.repeat(range(len(machines)), [len(runs) for runs in machines])
    final = np.diff(machine, append=-1) != 0
    cycle = np.append(0, np.cumsum(final | ~failed)[:-1])
    initial = cycle == cycle[np.searchsorted(machine, machine)]
    age = time.groupby(cycle).cumsum()
    return pd.DataFrame(
        {"age": age, "failed": failed, "cycle": cycle, "initial": initial, "final": final}
    )


def overhaul_intervals(history: History) -> FloatArray:
    """The times between overhauls. An unfinished one counts if it is longer than their mean."""
    stops = stops_since_overhaul(history)
    finished = stops.query("not failed and not final and age > 0")["age"]
    running = stops.query("final")["age"]
    return np.append(finished, running[running > (finished.mean() if len(finished) else 0)])
