"""A simulated quantity with its confidence interval."""

from dataclasses import asdict, dataclass

import pandas as pd
from scipy.special import stdtrit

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
