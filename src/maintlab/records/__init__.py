"""Users' files to lifetimes, components and costs, through one reader."""

from maintlab.records.components import ComponentSheet, read_components
from maintlab.records.costs import Costs, CostSheet, read_costs
from maintlab.records.history import History, LifeRecords, Reading
from maintlab.records.lifetimes import read_lifetimes
from maintlab.records.options import ReadOptions

__all__ = [
    "ComponentSheet",
    "CostSheet",
    "Costs",
    "History",
    "LifeRecords",
    "ReadOptions",
    "Reading",
    "read_components",
    "read_costs",
    "read_lifetimes",
]
