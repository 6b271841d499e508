"""Lifetime distributions, their fitting to life data, and tests of fit and trend."""

from maintlab.life.distributions import Distribution, Exponential, Gamma, Lognormal, Normal, Weibull
from maintlab.life.lifetimes import Lifetimes

__all__ = ["Distribution", "Exponential", "Gamma", "Lifetimes", "Lognormal", "Normal", "Weibull"]
