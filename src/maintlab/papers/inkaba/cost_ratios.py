"""Under which unpublished costs a choice of spares and age would have been the cheapest."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linprog

from maintlab.core.display import rounded
from maintlab.policies import SparesApproximation, SparesCosts

RATIOS = ("failure_cost", "downtime_cost", "holding_cost")
_SOLVED, _INFEASIBLE, _UNBOUNDED = 0, 2, 3


def optimal_ratios(
    chosen: SparesApproximation,
    rivals: Sequence[SparesApproximation],
    failure_cost: float | None = None,
) -> dict[str, str]:
    """The range of each cost, over the preventive cost, in which ``chosen`` can beat ``rivals``.

    The cost rate is linear in the costs, so they form a polyhedron, and each end of a range is a
    linear programme. Unless ``failure_cost`` fixes it, a failure costs 1 or more. A range is
    "none" if no such costs exist, and "not found" if the solver fails.
    """
    unit_costs = [SparesCosts(**{name: 1.0}) for name in ("preventive_cost", *RATIOS)]
    rates = np.array(
        [[point.cost_rate(costs) for costs in unit_costs] for point in (chosen, *rivals)]
    )
    # The solver's tolerances are absolute, so every cost and then every row is brought near 1.
    # An age that almost no unit reaches has no preventive cost to measure the others by.
    measure = max(rates[0, 0], 1e-3 * rates[0, 1])
    unit = np.append(1, measure / np.maximum(rates[0, 1:], 1e-12))
    excess = (rates[0] - rates[1:]) * unit
    excess = excess[excess.any(axis=1)]
    excess /= np.abs(excess).max(axis=1, keepdims=True)
    failure = (1 / unit[1], None) if failure_cost is None else (failure_cost / unit[1],) * 2
    bounds = [failure, (0, None), (0, None)]
    ranges = {}
    for name, objective, size in zip(RATIOS, np.eye(len(RATIOS)), unit[1:], strict=True):
        low, high = (
            linprog(
                sign * objective,
                excess[:, 1:],
                -excess[:, 0],
                bounds=bounds,
                options={"presolve": False},
            )
            for sign in (1, -1)
        )
        if low.status == _INFEASIBLE:
            return dict.fromkeys(RATIOS, "none")
        if low.status != _SOLVED or high.status not in (_SOLVED, _UNBOUNDED):
            ranges[name] = "not found"
            continue
        end = "or more" if high.status == _UNBOUNDED else f"to {_short(-high.fun * size)}"
        ranges[name] = f"{_short(low.fun * size)} {end}"
    return ranges


def _short(ratio: float) -> str:
    """Three digits. The solver's tiny errors around 0, of either sign, become 0."""
    return f"{rounded(round(ratio, 9), 3) + 0.0:,g}"
