"""Confidence intervals for what simulations measure."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray


class Estimate(NamedTuple):
    """A value with the ends of its confidence interval."""

    value: float
    low: float
    high: float

    @property
    def precision(self) -> float:
        """Half the width of the interval, relative to the value."""
        return (self.high - self.low) / 2 / self.value if self.value else math.inf


def ratio_estimate(amounts: FloatArray, bases: FloatArray, confidence: float) -> Estimate:
    """sum(amounts) / sum(bases) from independent pairs, with the delta method's interval."""
    count, base = len(bases), bases.sum()
    ratio = float(amounts.sum() / base)
    if ratio == 0:
        return Estimate(0.0, 0.0, 0.0)
    # Shares of the totals, so that no square overflows at any scale.
    spread = np.std(amounts / amounts.sum() - bases / base, ddof=1) * math.sqrt(count)
    margin = float(special.stdtrit(count - 1, (1 + confidence) / 2) * spread)
    return Estimate(ratio, ratio * max(1 - margin, 0.0), ratio * (1 + margin))


def most_events(seen: float, confidence: float) -> float:
    """The upper confidence limit of a Poisson mean, given ``seen`` events."""
    return float(special.gammaincinv(seen + 1, (1 + confidence) / 2))
