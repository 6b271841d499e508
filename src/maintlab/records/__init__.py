"""Users' files to lifetimes, components and costs, through one reader."""

from maintlab.records.history import History, LifeRecords
from maintlab.records.options import ReadOptions

__all__ = ["History", "LifeRecords", "ReadOptions"]
