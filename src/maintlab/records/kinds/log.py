"""A log of stops.

A lifetime runs from one stop's restore to the same component's next stop, and is a suspension
if that stop is preventive. The time before the first stop is unknown and left out. The last run
is a suspension at the end of observation.
"""

from dataclasses import replace

import numpy as np

from maintlab.records.files.cells import groups
from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.lives import Lives, stop_lengths
from maintlab.records.kinds.stops import Stops, read_stops
from maintlab.records.names import Parts
from maintlab.records.values.dates import note_end, result_unit
from maintlab.records.words.dates import DAY


def read(sheet: Sheet) -> Lives:
    return lives_between(sheet, read_stops(sheet))


def lives_between(sheet: Sheet, stops: Stops) -> Lives:
    """The runs between the stops, which must not overlap."""
    unit, running, clock = result_unit(sheet)
    order = np.lexsort((stops.restore, stops.stop, stops.parts.codes))
    parts, following = Parts(stops.parts.codes[order], stops.parts.pairs), np.roll(order, -1)
    stop, restore, failed = stops.stop[order], stops.restore[order], stops.failed[order]
    last = np.append(np.diff(parts.codes) != 0, True)
    until = np.where(last, stops.end, stops.stop[following])
    runs, lengths = (until - restore) * running / DAY, (restore - stop) * clock / DAY
    downtimes = (np.nan_to_num(restore, nan=stops.end) - stop) * clock / DAY
    details = []
    for rows in groups(parts.codes, len(parts)):
        one = {"in_order": True, "current_age": float(np.nan_to_num(runs[rows[-1]]))}
        if stops.timed:
            one |= stop_lengths(lengths[rows], failed[rows])
            one["downtime"] = float(downtimes[rows].sum())
        details.append(one)
    note_end(sheet, stops.end)
    sheet.notes.append(
        f"A lifetime runs from a restore to the next stop, in {unit} at "
        f"{sheet.options.hours_per_day:g} operating hours a day. The time before a component's "
        "first event is left out."
    )
    modes = None if stops.modes is None else stops.modes[following]
    lives = Lives(parts, stops.rows[following], runs, stops.failed[following] & ~last, unit, modes)
    periods = np.column_stack([restore, until])
    lives = replace(lives, periods=periods, end=stops.end, details=details)
    # The last run is missing if the component is still down, or was restored at the very end.
    return lives.only(~last | (runs > 0))
