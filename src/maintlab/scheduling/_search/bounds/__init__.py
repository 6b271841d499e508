"""Lower bounds on ``objective + multiplier * load``, which the searches prune with.

Each lets the parts choose their shutdowns apart, which can only lower the total. A part's least
future is then a *table* over a ``grid`` of ages, and ``relaxation`` fills the tables. ``transfers``
and ``merging`` make the parts agree more closely, and so give stronger bounds for more work.
"""
