"""Maintenance policies: when to replace, how many spares to hold, and two dynamic programmes."""

from maintlab.policies.age import AgeReplacement, AgeSimulation, renewed_reliability
from maintlab.policies.availability import AvailabilityOptimum, AvailabilityReplacement
from maintlab.policies.inspection import InspectionPolicy, InspectionReplacement
from maintlab.policies.periodic import BlockReplacement, MinimalRepair
from maintlab.policies.renewal import renewal_function
from maintlab.policies.replacement import ReplacementOptimum
from maintlab.policies.spares import SparesSystem
from maintlab.policies.spares_results import SparesApproximation, SparesCosts, SparesSimulation
from maintlab.policies.spares_search import SparesOptimum, optimise_spares
from maintlab.policies.standby import StandbyPolicy, StandbyReplacement

__all__ = [
    "AgeReplacement",
    "AgeSimulation",
    "AvailabilityOptimum",
    "AvailabilityReplacement",
    "BlockReplacement",
    "InspectionPolicy",
    "InspectionReplacement",
    "MinimalRepair",
    "ReplacementOptimum",
    "SparesApproximation",
    "SparesCosts",
    "SparesOptimum",
    "SparesSimulation",
    "SparesSystem",
    "StandbyPolicy",
    "StandbyReplacement",
    "optimise_spares",
    "renewal_function",
    "renewed_reliability",
]
