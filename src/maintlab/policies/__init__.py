"""Maintenance policies: when to replace, how many spares to hold, and two dynamic programmes."""

from maintlab.policies.age import AgeReplacement, AgeSimulation, renewed_reliability
from maintlab.policies.estimates import Estimate
from maintlab.policies.replacement import ReplacementOptimum
from maintlab.policies.spares import SparesSystem
from maintlab.policies.spares_results import SparesApproximation, SparesCosts, SparesSimulation
from maintlab.policies.spares_search import SparesOptimum, optimise_spares

__all__ = [
    "AgeReplacement",
    "AgeSimulation",
    "Estimate",
    "ReplacementOptimum",
    "SparesApproximation",
    "SparesCosts",
    "SparesOptimum",
    "SparesSimulation",
    "SparesSystem",
    "optimise_spares",
    "renewed_reliability",
]
