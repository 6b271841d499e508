"""The hose paper beyond its ledger: further tables, and whether its advice holds."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from maintlab.core.display import Table
from maintlab.papers.findings import matching
from maintlab.papers.pindad_hose.model import LETTERS, HoseInputs
from maintlab.papers.study import Answer
from maintlab.policies import AgeReplacement, StandbyPolicy, StandbyReplacement
from maintlab.policies.dynamic.standby import MACHINES

if TYPE_CHECKING:
    from maintlab.papers.pindad_hose.claims import PindadHose


def policies(study: "PindadHose", model: StandbyReplacement) -> dict[str, StandbyPolicy]:
    """Waiting for a leak, the paper's advice and the optimum, each priced by ``model``."""
    advised = study.published("text.switch_age")
    return {
        "run to failure": model.evaluate(False),
        f"switch at age {advised:g}": model.evaluate(np.arange(model.days) >= advised),
        "optimal": model.optimise(),
    }


def tables(study: "PindadHose") -> dict[str, Table]:
    states = study.policy.to_frame()
    states["replace"] = [LETTERS[switch] for switch in states["replace"].tolist()]
    return {
        "table_1": _transitions(study.inputs),
        "values": _by_day(states, "expected_cost", "Expected cost to go (Rp), equation (2)"),
        "policy": _by_day(states, "replace", "Optimal decision, equation (2)"),
        "readings_tried": study.ledger_search.nearest,
        "search": study.ledger_search.to_table(),
        "corrected": _corrected(study),
    }


def _transitions(given: HoseInputs, age: int = 2) -> Table:
    """Table 1's formulas at one age, beside the chances that the model really uses."""
    days = max(given.days, age + 2)
    process, survival, rows = given.model(days=days).process(), given.survival(age + 1), []

    def state(machine: str, at: int) -> int:
        return MACHINES.index(machine) * days + at

    for own, other in (MACHINES, MACHINES[::-1]):
        for letter, leads_to, runs, at, spare in (
            ("L", process.keep_leads_to, own, age, other),
            ("G", process.replace_leads_to, other, 0, own),
        ):
            lasts, start = survival[MACHINES.index(runs), at], f"({own}, {age})"
            for machine, then, formula, chance in (
                (runs, at + 1, f"R_{runs}({at})", lasts),
                (spare, 1, f"1 - R_{runs}({at})", 1 - lasts),
            ):
                used = process.transitions[leads_to[state(own, age)], state(machine, then)]
                rows.append((start, letter, f"({machine}, {then})", formula, chance, used))
    columns = ["state", "decision", "next state", "printed chance", "its value", "in the model"]
    formats = dict.fromkeys(columns[-2:], ".4f")
    return Table(pd.DataFrame(rows, columns=columns), f"Table 1 at t = {age}", formats)


def _by_day(states: pd.DataFrame, quantity: str, caption: str) -> Table:
    grid = states.pivot(index=["machine", "age"], columns="day", values=quantity).add_prefix("day ")
    return Table(grid.reset_index(), caption, dict.fromkeys(grid.columns, ",.0f"))


def _corrected(study: "PindadHose") -> Table:
    rows = []
    for name, policy in policies(study, study.corrected).items():
        run = study.corrected.simulate(policy.replace, runs=100_000, seed=1)
        path = "".join(LETTERS[switch] for switch in policy.path())
        rows.append((name, path, *map(policy.cost, MACHINES), run.value, run.high - run.value))
    money = dict.fromkeys([*MACHINES, "simulated from A", "95% margin"], ",.0f")
    frame = pd.DataFrame(rows, columns=["policy", "if nothing fails", *money])
    return Table(frame, "Expected cost (Rp) with conditional survival", money)


def answer(study: "PindadHose") -> Answer:
    unplanned, advised, best = (p.cost() for p in policies(study, study.corrected).values())
    given = study.inputs
    ratio = given.failure_cost / given.preventive_cost
    lasting = AgeReplacement(study.lives["A"], given.preventive_cost, given.failure_cost)
    holds = "yes" if advised < unplanned else "partly" if best < unplanned else "no"
    threshold = (
        f"Some early switch pays once a leak costs {study.break_even_ratio:.2f} times as much as"
        f" a planned change; here it costs {ratio:.2f} times as much."
        if np.isfinite(study.break_even_ratio)
        else "No price of a leak makes an early switch pay."
    )
    text = (
        "The paper needs the chance that a used hose lasts one more day, but uses the chance"
        " that a new hose reaches that age. With our correction of that, the advised switch"
        f" costs Rp {advised:,.0f} over {given.days} days and waiting for a leak costs"
        f" Rp {unplanned:,.0f}. {threshold} With no end date, changing hoses at the best age"
        f" saves {lasting.optimise().saving:.1%} over waiting."
    )
    if study.what_if:
        return Answer(holds, text)
    days = matching(study, "table3.*")
    decisions = f"all {len(days)}" if all(days) else f"{sum(days)} of the {len(days)}"
    costs = ("neither of the two", "one of the two", "both")[sum(matching(study, "text.cost_?"))]
    numbers = (
        f"The paper's equation gives {decisions} printed decisions and {costs} printed costs"
        f" (Rp {study.policy.cost('A'):,.0f} and {study.policy.cost('B'):,.0f}, where the paper"
        f" prints {study.published('text.cost_a'):,.0f} and {study.published('text.cost_b'):,.0f})."
    )
    excess = advised / unplanned - 1
    headline = (
        f"The paper advises changing a furnace hose after {study.published('text.switch_age'):g}"
        f" days; its method gives {decisions} decisions and {costs} costs that it prints, and"
        " once we correct its chance of a leak the advice"
        f" {'holds' if holds == 'yes' else 'does not hold'}, as it costs {abs(excess):.0%}"
        f" {'more' if excess > 0 else 'less'} than waiting for the leak."
    )
    return Answer(holds, text, numbers, headline)
