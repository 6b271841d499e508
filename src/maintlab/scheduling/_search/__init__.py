"""The parts of the exact search. These words are used throughout:

- A *part* is a component, known by its position in the arrays.
- The *objective* is what is minimised and the *load* is what is limited. One of them is cost, and
  the other is expected failures. The *multiplier* is the price put on a unit of load.
- A *partial* is one part's schedule up to some period, known by its age, cost and failures.
- The *cutoff* is the objective that a schedule must beat to be worth finding. A *ceiling* is a
  lower value, below which one pass looks; if it finds nothing, the ceiling is a proven bound.

Start at ``driver``, which chooses among three searches: ``separable`` where only the limit ties the
parts together, ``shutdowns`` where they share a fixed cost, and ``crew`` where they share hours.
All three prune with ``bounds`` and ``dominance``.
"""
