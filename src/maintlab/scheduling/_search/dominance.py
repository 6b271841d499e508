"""Pareto filters on arrays. Less is better on every axis, and of equals the first is kept."""

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.component_arrays import Indices, Mask

# Sums of the same terms in another order differ by about this much, and count as equal.
ROUNDING = 1e-14
_HULL_PASSES = 4


def ranks(values: FloatArray, tolerance: float = ROUNDING) -> Indices:
    """0 for the least value, 1 for the next and so on; equal within a relative ``tolerance``."""
    order = np.argsort(values)
    rising = values[order]
    result = np.zeros(len(values), dtype=np.intp)
    result[order[1:]] = np.cumsum(np.diff(rising) > tolerance * np.abs(rising[1:]))
    return result


def least(values: FloatArray, count: int) -> Indices:
    """Where the ``count`` least values are, least first, in an order that rounding cannot move."""
    return np.argsort(ranks(values, 1e-11), kind="stable")[:count]


def leading(group: Indices, values: FloatArray, count: int) -> Mask:
    """Which values are among the ``count`` least of their group."""
    order = np.argsort(group * len(group) + ranks(values, 1e-11), kind="stable")
    chosen = np.ones(len(group), dtype=bool)
    chosen[order[count:]] = group[order[count:]] != group[order[:-count]]
    return chosen


def front_of_two(first: FloatArray, second: FloatArray, group: Indices | None = None) -> Indices:
    """The points that no other of their group dominates, by group and rising ``first``."""
    group = np.zeros(len(first), dtype=np.intp) if group is None else group
    return staircase(group, ranks(first), ranks(second))


def front_of_three(
    group: Indices, first: FloatArray, second: FloatArray, third: FloatArray
) -> Indices:
    """The points that no other of their group dominates, in their given order.

    In the order of ``first``, a point falls to an earlier one that is no greater in ``second``
    and ``third``. Either the two ranks of ``third`` are equal, or they share their leading bits
    and the winner has the 0 at the next. So one running minimum per bit finds them all, in
    O(n log n).
    """
    size = len(group)
    level, depth = ranks(second), ranks(third)
    alive = np.argsort((group * size + ranks(first)) * size + level, kind="stable")
    bits = int(depth.max(initial=0)).bit_length()
    code = group << bits | depth
    for bit in reversed(range(bits)):
        codes, levels = code[alive], level[alive]
        high = (codes >> bit & 1).astype(bool)
        levels -= _runs(codes >> bit + 1) * (size + 1)
        rival = np.minimum.accumulate(np.where(high, size, levels))
        alive = np.concatenate([alive[~high], alive[high & (levels < rival)]])
    return np.sort(alive[_records(level[alive] - _runs(code[alive]) * size)])


def staircase(group: Indices, age: np.ndarray, value: np.ndarray) -> Indices:
    """The points of less value than all in their group that are no older, by group and age."""
    # Complex numbers are ordered by real part and then by imaginary part.
    order = np.argsort(group + 1j * age, kind="stable")
    order = order[_records(1j * value[order] - group[order])]
    # Of points with the same age, the last now has the least value.
    last = np.ones(len(order), dtype=bool)
    last[:-1] = (np.diff(age[order]) != 0) | (np.diff(group[order]) != 0)
    return order[last]


def lower_hull(group: Indices, age: FloatArray, value: FloatArray, power: FloatArray) -> Indices:
    """A staircase without most of the points that lie above its group's lower convex hull.

    The hull is drawn over ``age ** power``. Add any function that is concave in that: a point
    above the line between its neighbours is still worse than one of them. A power of 0 keeps all.
    """
    kept = np.arange(len(group))
    for _ in range(_HULL_PASSES):
        inner = np.flatnonzero(group[kept[:-2]] == group[kept[2:]])
        before, point, after = kept[inner], kept[inner + 1], kept[inner + 2]
        low, here = (np.stack([age[before], age[point]]) / age[after]) ** power[point]
        rise = value[point] * (1 - 10 * ROUNDING) - value[before]
        above = rise * (1 - low) > (value[after] - value[before]) * (here - low)
        kept = np.delete(kept, inner[above] + 1)
        if above.sum() < len(kept) / 10:
            break
    return kept


def _runs(keys: Indices) -> Indices:
    """The number of the run of equal keys to which each belongs."""
    numbers = np.zeros(len(keys), dtype=np.intp)
    np.cumsum(keys[1:] != keys[:-1], out=numbers[1:])
    return numbers


def _records(values: np.ndarray) -> Mask:
    """Which values are below all before them."""
    lower = np.ones(len(values), dtype=bool)
    lower[1:] = values[1:] < np.minimum.accumulate(values)[:-1]
    return lower
