"""How many units of a component to own, at the replacement age that the plan has chosen."""

from maintlab.core.errors import NoAnswerError
from maintlab.planning.decisions import Decision
from maintlab.planning.times import unit_length
from maintlab.policies import SparesCosts, SparesOptimum, optimise_spares
from maintlab.records import CostSheet, LifeRecords

SPARES_COLUMNS = ("holding_cost", "downtime_cost", "repair_time")


def wants_spares(decision: Decision) -> bool:
    return any(getattr(decision.costs, column, None) for column in SPARES_COLUMNS)


def plan_spares(
    records: LifeRecords, sheet: CostSheet, decision: Decision, seed: int
) -> SparesOptimum:
    """The cheapest number of units. Raises ``NoAnswerError`` with what is lacking."""
    given = [getattr(decision.costs, column) for column in SPARES_COLUMNS]
    if None in given:
        missing = [name for name, value in zip(SPARES_COLUMNS, given, strict=True) if value is None]
        raise NoAnswerError(f"its row has no {' or '.join(missing)}")
    if decision.overhaul:
        raise NoAnswerError("it is repaired in place, and the spares model exchanges whole units")
    if decision.lives is None or decision.optimum is None:
        raise NoAnswerError(decision.obstacle or "it has no preventive_cost or failure_cost")
    holding, downtime, repair = given
    held, down, repairing = (
        unit_length(records, sheet.units.get(column), column) for column in SPARES_COLUMNS
    )
    policy = decision.optimum.policy
    costs = SparesCosts(
        policy.preventive_cost, policy.failure_cost, downtime / down, holding / held
    )
    life = decision.lives.life
    return optimise_spares(life, repair * repairing, costs, ages=[decision.age], seed=seed)
