"""Confidence intervals from the profile likelihood, and whether they establish wear-out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.display import Result
from maintlab.life.distributions.standard import Weibull
from maintlab.life.fitting.estimate import Fit, check_fit, find_maximum, fit
from maintlab.life.fitting.families import Wanted, value_of
from maintlab.life.fitting.flexible import FLEXIBLE, find_flexible_peak
from maintlab.life.fitting.known_shape import scale_limit
from maintlab.life.fitting.likelihood import Likelihood
from maintlab.life.fitting.profile_likelihood import Profile
from maintlab.life.fitting.weighted_ages import WeightedAges
from maintlab.life.lifetimes import Lifetimes, informative


@dataclass(frozen=True)
class Interval:
    """An estimate and its confidence limits.

    Parameters
    ----------
    estimate : float
        The fitted value.
    lower, upper : float
        A limit that the data do not set is 0 or infinite. One that could not be found is NaN.

    Examples
    --------
    >>> from maintlab.life import fit, quantile_interval
    >>> median = quantile_interval(fit([16, 34, 53, 75, 93, 120]), 0.5)
    >>> median.lower < median.estimate < median.upper
    True
    """

    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True, repr=False)
class Intervals(Result):
    """Confidence intervals, indexed by a parameter's name, ``"mttf"`` or ``"b10"``.

    Parameters
    ----------
    quantities : dict of Interval
        The intervals by name.
    confidence : float
        The confidence of each.

    Examples
    --------
    >>> from maintlab.life import confidence_intervals, fit
    >>> list(confidence_intervals(fit([16, 34, 53, 75, 93, 120])).quantities)
    ['shape', 'scale', 'mttf', 'b10']
    """

    quantities: dict[str, Interval]
    confidence: float

    def __getitem__(self, name: str) -> Interval:
        return self.quantities[name]

    def to_frame(self) -> pd.DataFrame:
        labels = {"mttf": "MTTF", "mttr": "MTTR", "b10": "B10"}
        rows = self.quantities.items()
        return pd.DataFrame({"quantity": labels.get(name, name)} | vars(row) for name, row in rows)

    def caption(self) -> str:
        return f"{100 * self.confidence:g}% confidence intervals"


@dataclass(frozen=True, repr=False)
class WearOut(Result):
    """The evidence that the Weibull shape is above 1.

    Parameters
    ----------
    shape : Interval
        The shape and its two-sided limits.
    p_value : float
        One-sided, against a constant hazard.
    confidence : float
        That of the limits.

    Examples
    --------
    >>> from maintlab.life import wear_out_test
    >>> wear_out_test([80, 90, 95, 105, 120]).caption()
    'Wear-out established at 95% confidence'
    """

    shape: Interval
    p_value: float
    confidence: float

    @property
    def established(self) -> bool:
        """Whether the whole interval of the shape lies above 1."""
        return self.shape.lower > 1

    def to_frame(self) -> pd.DataFrame:
        limits = {"lower": self.shape.lower, "upper": self.shape.upper}
        return pd.DataFrame([{"shape": self.shape.estimate} | limits])

    def caption(self) -> str:
        verdict = "established" if self.established else "not established"
        return f"Wear-out {verdict} at {100 * self.confidence:g}% confidence"


def _profiles(data: Lifetimes, name: str, corrected: bool) -> Callable[[Wanted], Profile]:
    """The function that gives a quantity's profile, for one of the five standard families."""
    peak = find_maximum(data, name)
    likelihood = Likelihood(WeightedAges.of(data), peak.family)
    return lambda wanted: Profile(likelihood, peak, peak.family.quantity(wanted), corrected)


def _limits_of(fitted: Fit, corrected: bool) -> Callable[[Wanted, float], float]:
    """The function that gives a quantity's limit at a normal score, by the method that suits."""
    data, name = informative(fitted.lifetimes), fitted.distribution.name
    if name in FLEXIBLE:
        return find_flexible_peak(data, name).limit
    if (shape := fitted.known_shape) is None:
        profile = _profiles(data, name, corrected)
        return lambda wanted, score: profile(wanted).limit(score)

    def with_known_shape(wanted: Wanted, score: float) -> float:
        if wanted == "shape":
            return shape
        return scale_limit(data, shape, special.ndtr(score)) * value_of(Weibull(shape, 1), wanted)

    return with_known_shape


def intervals_of(
    fitted: Fit, wanted: Sequence[Wanted], confidence: float, corrected: bool = True
) -> list[Interval]:
    """The intervals of several quantities, which share one search for the peak."""
    score = float(special.ndtri((1 - checks.open_probability("confidence", confidence)) / 2))
    with np.errstate(all="ignore"):
        limit = _limits_of(check_fit(fitted), corrected)
        limits = [sorted([limit(each, score), limit(each, -score)]) for each in wanted]
    estimates = (value_of(fitted.distribution, each) for each in wanted)
    return [Interval(estimate, *ends) for estimate, ends in zip(estimates, limits, strict=True)]


def confidence_intervals(
    fitted: Fit, confidence: float = 0.95, *, small_sample: bool = True
) -> Intervals:
    """Equal-tailed profile-likelihood intervals for the parameters, the MTTF and B10.

    The limits depend on the data and the distribution alone, so a rank regression gets the same
    ones around its own estimates. A known shape gets chi-square limits (see ``weibayes``).

    Parameters
    ----------
    fitted : Fit
        The result of ``fit``.
    confidence : float
        The confidence of each interval.
    small_sample : bool
        Whether to apply Barndorff-Nielsen's r* correction, without which intervals from few
        failures are too narrow. Lives with three or more parameters never have it.

    Returns
    -------
    Intervals
        Indexed by a parameter's name, ``"mttf"`` or ``"b10"``.

    Examples
    --------
    >>> from maintlab.life import confidence_intervals, fit
    >>> shape = confidence_intervals(fit([16, 34, 53, 75, 93, 120]))["shape"]
    >>> round(shape.lower, 2), round(shape.upper, 2)
    (0.68, 3.08)
    """
    names = [*check_fit(fitted).parameters, "mttf"]
    found = intervals_of(fitted, [*names, 0.1], confidence, small_sample)
    return Intervals(dict(zip([*names, "b10"], found, strict=True)), float(confidence))


def quantile_interval(fitted: Fit, probability: float, confidence: float = 0.95) -> Interval:
    """The confidence interval for the age by which a given fraction has failed.

    Parameters
    ----------
    fitted : Fit
        The result of ``fit``.
    probability : float
        The fraction: 0.01 gives B1.
    confidence : float
        The confidence of the interval.

    Returns
    -------
    Interval
        By the method of ``confidence_intervals``.

    Examples
    --------
    >>> from maintlab.life import fit, quantile_interval
    >>> round(quantile_interval(fit([16, 34, 53, 75, 93, 120]), 0.5).estimate, 1)
    60.8
    """
    fraction = checks.open_probability("probability", probability)
    return intervals_of(fitted, [fraction], confidence)[0]


def wear_out_test(lifetimes: Lifetimes | ArrayLike, confidence: float = 0.95) -> WearOut:
    """Whether the data show a hazard that rises with age, without which replacing early is waste.

    Wear-out is established where the Weibull shape's two-sided interval lies above 1. A constant
    hazard passes by chance with probability (1 - confidence) / 2.

    Parameters
    ----------
    lifetimes : Lifetimes or array_like
        The data, or a plain list of failure times.
    confidence : float
        The confidence of the interval.

    Returns
    -------
    WearOut
        The shape, its limits and the verdict.

    Examples
    --------
    >>> from maintlab.life import wear_out_test
    >>> wear_out_test([16, 34, 53, 75, 93, 120]).established
    False
    """
    fitted = fit(lifetimes)
    (interval,) = intervals_of(fitted, ["shape"], confidence)
    with np.errstate(all="ignore"):
        root = _profiles(informative(fitted.lifetimes), "weibull", True)("shape").root(0.0)
    return WearOut(interval, float(special.ndtr(root)), float(confidence))
