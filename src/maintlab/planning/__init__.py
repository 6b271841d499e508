"""From a plant's records and costs to decisions: replacement ages, spares and one calendar."""

from maintlab.planning.advice import Advice, Uncertainty, advise
from maintlab.planning.calendar import Calendar, Job, Stop
from maintlab.planning.decisions import Decision, Unit
from maintlab.planning.example import example_files, is_example
from maintlab.planning.lives import PlausibleLives, weigh_lives
from maintlab.planning.plan import Plan, make_plan
from maintlab.planning.shutdowns import Shutdowns

__all__ = [
    "Advice",
    "Calendar",
    "Decision",
    "Job",
    "Plan",
    "PlausibleLives",
    "Shutdowns",
    "Stop",
    "Uncertainty",
    "Unit",
    "advise",
    "example_files",
    "is_example",
    "make_plan",
    "weigh_lives",
]
