"""Two logs: all replacements in one, and in the other the failures, which are in both."""

from dataclasses import replace

import numpy as np

from maintlab.records.files.sheet import Sheet
from maintlab.records.kinds.lives import Lives
from maintlab.records.kinds.log import lives_between
from maintlab.records.kinds.orders import read_orders
from maintlab.records.kinds.stops import Stops, subjects
from maintlab.records.words.dates import DAY


def in_order(first: Sheet, second: Sheet) -> tuple[Sheet, Sheet]:
    """The replacements, then the failures: as given, unless the files say the opposite."""
    says = ["failure" in headers | names for headers, names in map(subjects, (first, second))]
    return (second, first) if says == [True, False] else (first, second)


def read(sheet: Sheet, failures: Sheet) -> Lives:
    replaced, failed = read_orders(sheet, failures=False), read_orders(failures, failures=True)
    parts = replaced.parts.joined(failed.parts)
    if len(parts) == len(replaced.parts) + len(failed.parts):
        sheet.refuse(
            f"no component is also in {failures.grid.name}: this has "
            f"{replaced.parts.names(True)[0]!r}, and that has {failed.parts.names(True)[0]!r}; "
            "name them alike in both files"
        )
    size = replaced.stop.size
    stop, restore, is_failure, rows = (
        np.append(getattr(replaced, name), getattr(failed, name))
        for name in ("stop", "restore", "failed", "rows")
    )
    # Where one file has dates alone, its rows take the time that the other gives on that day.
    by_day = [not (one.stop % DAY).any() for one in (replaced, failed)]
    if sum(by_day) == 1:
        keys = list(zip(parts.codes, stop // DAY, strict=True))
        rough, exact = (range(size), range(size, stop.size))[:: 1 if by_day[0] else -1]
        times = {keys[at]: stop[at] for at in exact}
        stop[rough] = [times.get(keys[at], stop[at]) for at in rough]
        restore = np.maximum(restore, stop)
    modes = None if failed.modes is None else np.append(np.full(size, "", object), failed.modes)
    end = max(replaced.end, failed.end)
    both = Stops(parts, stop, restore, is_failure, modes, rows, replaced.timed, end)
    stops, joined = both.merged(overlapping=True)
    if joined.size == size < failed.stop.size:
        sheet.refuse(
            f"every row is also in {failures.grid.name}, which has more, so these seem to be the "
            "failures; give the replacements first"
        )
    sheet.notes.append(
        f"{joined.size:,} of the {failed.stop.size:,} stops in {failures.grid.name} fall on a "
        "replacement, which is then a failure. Any others are stops of their own, and the other "
        "replacements are preventive."
    )
    stops = replace(stops, restore=np.where(np.isnan(stops.restore), stops.stop, stops.restore))
    return lives_between(sheet, stops)
