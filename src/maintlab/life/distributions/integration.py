"""Integrals over age, for the lives and policies that have no closed form."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.life.distributions.standard import Values

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_CELLS_AT_ONCE = 20_000
_NEXT_TO_ZERO = 1e-300

OfAge = Callable[[FloatArray], FloatArray]


def integrate(function: OfAge, start: FloatArray, end: FloatArray) -> FloatArray:
    """The integral over each panel of ages, by Gauss's rule: in log age, unless it starts at 0.

    ``function`` must be smooth within a panel. It gets ages with a new first axis, and may stack
    several integrands along axes before that one.
    """
    linear = start <= _NEXT_TO_ZERO
    origin = np.where(linear, end, start)
    width = np.where(linear, 1, np.log(end / origin))
    total: Values = 0.0
    at_once = max(_CELLS_AT_ONCE // max(width.size, 1), 1)
    for first in range(0, _NODES.size, at_once):
        nodes, weights = (
            each[first : first + at_once].reshape(-1, *[1] * width.ndim)
            for each in ((1 + _NODES) / 2, _WEIGHTS / 2)
        )
        ages = origin * np.where(linear, nodes, np.exp(width * nodes))
        stretch = weights * np.where(linear, end, ages)
        total += (function(ages) * stretch).sum(axis=-ages.ndim)
    return total * width


@dataclass(frozen=True)
class RunningIntegral:
    """A fleet's integrals from age 0 to each edge of its panels. Each asset has a column."""

    edges: FloatArray
    totals: FloatArray

    @classmethod
    def of(cls, function: OfAge, ages: FloatArray) -> "RunningIntegral":
        """The table with panels between these ``ages``, which lie along the first axis."""
        zero = np.zeros_like(ages[:1])
        edges = np.sort(np.concatenate([zero, np.fmax(ages, 0)]), axis=0)
        totals = np.concatenate([zero, integrate(function, edges[:-1], edges[1:])]).cumsum(axis=0)
        return cls(edges.reshape(len(edges), -1), totals.reshape(len(edges), -1))

    def up_to(self, age: FloatArray, function: OfAge, assets: Values) -> FloatArray:
        """The integral from 0 to ``age`` for the columns ``assets``, whose ``function`` it is."""
        panel = sum(edge[assets] <= age for edge in self.edges[1:])
        return self.totals[panel, assets] + integrate(function, self.edges[panel, assets], age)
