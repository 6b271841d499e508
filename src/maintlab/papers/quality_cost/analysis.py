"""The quality paper beyond its ledger: further tables, and whether its advice holds."""

from typing import TYPE_CHECKING

import pandas as pd

from maintlab.core.display import Table
from maintlab.papers.findings import count_matches, matching
from maintlab.papers.quality_cost.model import preventive
from maintlab.papers.study import Answer
from maintlab.policies import InspectionPolicy
from maintlab.policies.dynamic.inspection import OUTCOMES

if TYPE_CHECKING:
    from maintlab.papers.quality_cost.claims import QualityCost


def tables(study: "QualityCost") -> dict[str, Table]:
    return {
        "values": _values(study.policy),
        "sensitivity": _sensitivity(study),
        "readings_tried": study.ledger_search.nearest,
        "search": study.ledger_search.to_table(),
        "corrected": _three_policies(study),
    }


def _values(policy: InspectionPolicy) -> Table:
    states = policy.to_frame()
    states["a"] = states["outcome"].map(OUTCOMES.index) + 1
    grid = states.pivot(index=["age", "a"], columns="inspection", values="expected_cost")
    grid = grid.add_prefix("j=")
    return Table(grid.reset_index(), "Expected cost to go", dict.fromkeys(grid.columns, ".3f"))


def _sensitivity(study: "QualityCost") -> Table:
    varied, rows = ("shift_growth", "out_of_control_shape", "type_one_error", "type_two_error"), []
    for name, case in study.inputs.scenarios().items():
        policy, table = study.sensitivity[name], int(name[len("table")])
        costs = study.published(name), policy.cost
        rows.append((table, *map(case.get, varied), *costs, preventive(policy).sum()))
    money = dict.fromkeys(["printed", "from the inputs"], ".3f")
    columns = ["table", "i", "eta", "alpha", "beta", *money, "replacing states"]
    caption = "Tables 5 and 6 from the inputs as they stand"
    return Table(pd.DataFrame(rows, columns=columns), caption, money)


def _three_policies(study: "QualityCost") -> Table:
    model, rows = study.inputs.model(), []
    for name, policy in {
        "optimal": study.policy,
        "optimal if quality costs are ignored": model.evaluate(study.without_quality.replace),
        "replace on a true alarm only": model.evaluate(False),
    }.items():
        run = model.simulate(policy.replace, runs=100_000, seed=1)
        rows.append((name, preventive(policy).sum(), policy.cost, run.value, run.high - run.value))
    money = dict.fromkeys(["cost", "simulated", "95% margin"], ".3f")
    frame = pd.DataFrame(rows, columns=["policy", "replacing states", *money])
    return Table(frame, "Three policies, priced with all the costs", money)


def answer(study: "QualityCost") -> Answer:
    counted, ignored = preventive(study.policy), preventive(study.without_quality)
    earlier, later = (counted & ~ignored).any(), (ignored & ~counted).any()
    holds = "no" if not earlier else "partly" if later else "yes"
    ignoring = study.inputs.model().evaluate(study.without_quality.replace).cost
    saving = max(1 - study.policy.cost / ignoring, 0) if ignoring else 0.0
    text = (
        "Once the costs of false alarms, searches and defects are counted, replacing a machine"
        f" early pays in {counted.sum()} situations (an hour, an age and a result of the"
        f" inspection). Without those costs it pays in {ignored.sum() or 'none'}. Counting them"
        f" saves {saving:.1%} of the total cost."
    )
    if study.what_if:
        return Answer(holds, text)
    decisions = matching(study, "table4.j*")
    costs = {name: policy.cost for name, policy in study.sensitivity.items()}
    costs["table4.cost"] = study.policy.cost
    follow = (
        f"{sum(decisions)} of the {len(decisions)} printed decisions and"
        f" {count_matches(study, costs) or 'none'} of the {len(costs)} printed costs"
    )
    numbers = (
        f"The paper's method and inputs give {follow}: the main cost is {study.policy.cost:.3f},"
        f" where the paper prints {study.published('table4.cost'):.3f}, and the others come"
        f" within {max(study.fitted_misses.values()):.3f} only if defects cost next to nothing."
    )
    outcome = {"yes": "holds", "partly": "partly holds", "no": "does not hold"}[holds]
    headline = (
        "The paper advises counting the costs of poor quality, which brings a machine's"
        f" replacement earlier; its method gives {follow}, and the advice {outcome}, saving"
        f" {saving:.1%} in its example."
    )
    return Answer(holds, text, numbers, headline)
