"""Confidence intervals for the means, ratios and counts that simulations measure."""

import math
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, stdtrit

from maintlab.core.checks import FloatArray
from maintlab.core.display import Result


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """A simulated ``value``, its standard error and its confidence interval."""

    value: float
    standard_error: float
    low: float
    high: float

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([asdict(self)])


def mean_estimate(samples: FloatArray, confidence: float = 0.95) -> Estimate:
    """The mean of independent samples, with Student's interval."""
    mean, error = float(samples.mean()), float(samples.std(ddof=1) / samples.size**0.5)
    margin = float(stdtrit(samples.size - 1, (1 + confidence) / 2)) * error
    return Estimate(mean, error, mean - margin, mean + margin)


def ratio_estimate(amounts: FloatArray, bases: FloatArray, confidence: float) -> Estimate:
    """sum(amounts) / sum(bases) from independent pairs, with the delta method's interval."""
    count, amount, base = len(bases), float(amounts.sum()), float(bases.sum())
    if amount == 0:
        return Estimate(0.0, 0.0, 0.0, 0.0)
    ratio = amount / base
    # Shares of the totals, so that no square overflows at any scale.
    error = ratio * float(np.std(amounts / amount - bases / base, ddof=1)) * math.sqrt(count)
    margin = float(stdtrit(count - 1, (1 + confidence) / 2)) * error
    return Estimate(ratio, error, max(ratio - margin, 0.0), ratio + margin)


def most_events(seen: float, confidence: float) -> float:
    """The upper confidence limit of a Poisson mean, given ``seen`` events."""
    return float(gammaincinv(seen + 1, (1 + confidence) / 2))
