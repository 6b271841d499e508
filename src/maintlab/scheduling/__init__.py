"""When to maintain and when to replace components that share their shutdowns."""

from maintlab.scheduling.component import Component
from maintlab.scheduling.problem import Evaluation, Problem

__all__ = ["Component", "Evaluation", "Problem"]
