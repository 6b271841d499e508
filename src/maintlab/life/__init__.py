"""Lifetime distributions, their fitting to life data, and tests of fit and trend."""

from maintlab.life.distributions import Distribution, Exponential, Gamma, Lognormal, Normal, Weibull
from maintlab.life.fitting import Fit, fit
from maintlab.life.lifetimes import Lifetimes
from maintlab.life.mann import mann_critical_value, mann_test
from maintlab.life.regression import plotting_positions, weibull_from_survival
from maintlab.life.significance import Significance

__all__ = [
    "Distribution",
    "Exponential",
    "Fit",
    "Gamma",
    "Lifetimes",
    "Lognormal",
    "Normal",
    "Significance",
    "Weibull",
    "fit",
    "mann_critical_value",
    "mann_test",
    "plotting_positions",
    "weibull_from_survival",
]
