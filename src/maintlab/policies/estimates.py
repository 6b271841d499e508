"""Confidence intervals for the ratios and counts that simulations measure."""

import math

import numpy as np
from scipy import special

from maintlab.core.checks import FloatArray
from maintlab.core.estimate import Estimate


def ratio_estimate(amounts: FloatArray, bases: FloatArray, confidence: float) -> Estimate:
    """sum(amounts) / sum(bases) from independent pairs, with the delta method's interval."""
    count, amount, base = len(bases), float(amounts.sum()), float(bases.sum())
    if amount == 0:
        return Estimate(0.0, 0.0, 0.0, 0.0)
    ratio = amount / base
    # Shares of the totals, so that no square overflows at any scale.
    error = ratio * float(np.std(amounts / amount - bases / base, ddof=1)) * math.sqrt(count)
    margin = float(special.stdtrit(count - 1, (1 + confidence) / 2)) * error
    return Estimate(ratio, error, max(ratio - margin, 0.0), ratio + margin)


def most_events(seen: float, confidence: float) -> float:
    """The upper confidence limit of a Poisson mean, given ``seen`` events."""
    return float(special.gammaincinv(seen + 1, (1 + confidence) / 2))
