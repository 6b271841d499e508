"""Tell running totals from lives by their values."""

import numpy as np
from scipy.special import gammaln

from maintlab.core import checks
from maintlab.records.files.roles import NAMES, STOP
from maintlab.records.files.sheet import Sheet
from maintlab.records.values.numbers import peek_numbers

# Lives in random order would all rise by chance less often than this.
_COINCIDENCE = 0.02
_ENOUGH_ROWS = 50_000


def is_running_sum(sheet: Sheet, total: str) -> bool:
    """Whether the column in the role ``total`` is mostly the running sum of the times."""
    steps, times = np.diff(_numbers(sheet, total)), _numbers(sheet, "time")[1:]
    return bool(steps.size) and 2 * np.isclose(steps, times, 0.02).sum() > steps.size


def is_bounded(first: Sheet, second: Sheet) -> bool:
    """Whether the times of the first are never above those of the second, row by row."""
    return not (_numbers(first, "time") > _numbers(second, "time")).any()


def only_rise(*sheets: Sheet) -> bool:
    """Whether the times rise within each machine, in too many rows for that to be chance."""
    log_chance = 0.0
    for sheet in sheets:
        times = _numbers(sheet, "time")
        codes = np.zeros(times.size, dtype=np.intp)
        for field in filter(None, map(sheet.find, NAMES)):
            own, names = field.cells[:_ENOUGH_ROWS].distinct()
            codes = np.unique(codes * len(names) + own, return_inverse=True)[1]
        order = np.argsort(codes, kind="stable")
        order = order[~np.isnan(times[order])]
        steps = np.diff(times[order])[np.diff(codes[order]) == 0]
        # An export may put the newest row first.
        newest_first = sheet.first("machine", *STOP) and (steps <= 0).all()
        if not steps.any() or not ((steps >= 0).all() or newest_first):
            return False
        log_chance -= gammaln(np.bincount(codes[order]) + 1).sum()
    return log_chance < np.log(_COINCIDENCE)


def _numbers(sheet: Sheet, role: str) -> checks.FloatArray:
    return peek_numbers(sheet, role, checks.finite, _ENOUGH_ROWS).values
