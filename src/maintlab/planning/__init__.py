"""From a plant's records and costs to decisions: replacement ages, spares and shutdowns."""

from maintlab.planning.decisions import Decision, Uncertainty
from maintlab.planning.plan import Plan, example_files, make_plan
from maintlab.planning.shutdowns import Shutdowns

__all__ = ["Decision", "Plan", "Shutdowns", "Uncertainty", "example_files", "make_plan"]
