"""Tables for notebooks."""

from maintlab.core.display import Table

__all__ = ["Table"]
