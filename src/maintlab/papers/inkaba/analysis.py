"""The Inkaba paper beyond its ledger: further tables, and what can be said of its advice."""

import itertools
import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from maintlab.core import limits
from maintlab.core.display import Table, rounded
from maintlab.papers.findings import count_matches, matching
from maintlab.papers.inkaba.cost_ratios import optimal_ratios
from maintlab.papers.inkaba.model import COMPONENTS
from maintlab.papers.study import Answer

if TYPE_CHECKING:
    from maintlab.papers.inkaba.claims import Inkaba

SIMULATED_RUNS = 2_000_000
_AGE_STEPS = 10 * np.array([1, 2, 5, 10, 15, 20, 40, 80, 160])


def tables(study: "Inkaba") -> dict[str, Table]:
    times = [(name, time, study.system(name).age) for name, time in study.repair_times.items()]
    repairs = pd.DataFrame(times, columns=["component", "repair time R", "T_pm"])
    return {
        "repair_times": Table(repairs, "Inferred repair times (days)"),
        "cost_ratios": _cost_ratios(study),
        "corrected": _three_ways(study),
        "units_needed": study.units_needed,
    }


def _cost_ratios(study: "Inkaba") -> Table:
    rows, failure = [], study.inputs.illustrative_failure_cost
    for component in COMPONENTS:
        system = study.system(component)
        ages = [*(system.age - _AGE_STEPS), *(system.age + _AGE_STEPS), system.age, math.inf]
        rivals = [
            replace(system, units=units, age=age).approximate()
            for units, age in itertools.product(range(1, system.units + 2), ages)
            if age > 0
        ]
        chosen = system.approximate()
        free, fixed = optimal_ratios(chosen, rivals), optimal_ratios(chosen, rivals, failure)
        ranges = (free["failure_cost"], fixed["downtime_cost"], fixed["holding_cost"])
        rows.append((component, system.units, system.age, *ranges))
    at = f"at c_c/c_p = {failure:g}"
    columns = ["component", "n", "T_pm", "c_c/c_p", f"c_d/c_p {at}", f"holding/c_p {at}"]
    caption = "Cost ratios under which Table 3 is optimal (c_d and holding per day)"
    return Table(pd.DataFrame(rows, columns=columns), caption)


def _three_ways(study: "Inkaba") -> Table:
    rows = []
    for component, cases in study.cases.items():
        for units, row in cases.items():
            system = study.system(component, units)
            run = system.simulate(seed=1, max_runs=SIMULATED_RUNS, time_limit=None)
            cells: dict[str, object] = {"component": component, "n": units}
            for measure, digits in (("uptime", ",.0f"), ("downtime", ",.1f")):
                mean = run.intervals[measure]
                simulated = f"{mean.value:{digits}} ± {(mean.high - mean.low) / 2:{digits}}"
                cells[f"{measure}: printed"] = study.published(f"{row}.{measure}")
                cells[f"{measure}: convolution"] = rounded(study.true_times[f"{row}.{measure}"])
                cells[f"{measure}: simulated"] = (
                    "too rare" if run.status == "too rare" else simulated
                )
            rows.append(cells)
    return Table(pd.DataFrame(rows), "Uptime and downtime (days), with 95% margins")


def units_needed(study: "Inkaba") -> Table:
    """Uptimes have four digits, as the paper prints, and within the quadrature's accuracy."""
    rows = []
    for component in COMPONENTS:
        advised = study.system(component)
        name = f"{study.cases[component][advised.units]}.uptime"
        aim, true = study.published(name), rounded(study.true_times[name])
        uptimes = [math.nan]  # by the number of units, from none
        while not uptimes[-1] >= aim and len(uptimes) <= limits.MAX_UNITS:
            uptimes.append(rounded(replace(advised, units=len(uptimes)).approximate().uptime))
        needed = len(uptimes) - 1 if uptimes[-1] >= aim else math.inf
        rows.append((component, advised.units, aim, true, needed, uptimes[-1], uptimes[-2]))
    of_advised, of_needed = ["printed uptime", "true uptime"], ["its uptime", "with one fewer"]
    columns = ["component", "advised n", *of_advised, "n needed", *of_needed]
    caption = "Units needed for the uptime (days) that the paper prints for its own choice"
    formats = dict.fromkeys(of_advised + of_needed, ",.0f")
    return Table(pd.DataFrame(rows, columns=columns), caption, formats)


def answer(study: "Inkaba") -> Answer:
    table = study.units_needed.frame
    gain = table["true uptime"] / table["printed uptime"]
    changed = table[table["n needed"] != table["advised n"]]
    changes = "".join(
        f" {row['component']} needs {row['n needed']:g} units, not {row['advised n']}."
        for _, row in changed.iterrows()
    )
    factor = f"{gain.min():.1f} to {gain.max():.1f} times"
    kept = len(table) - len(changed)
    parts = f"all {kept}" if changed.empty else f"{kept} of the {len(table)}"
    text = (
        "The paper does not print the costs on which its choice rests. We can check the time"
        " between stoppages: for the advised choices, the model as the paper states it gives"
        f" {factor} the printed figure. For {parts} parts, the advised number of units is still"
        f" the fewest that reaches the printed figure.{changes}"
    )
    if study.what_if:
        return Answer("uncheckable", text)
    by_model, by_shortcut = count_matches(study, study.true_times), matching(study, "table[4-8].*")
    count, advised = len(by_shortcut), table["advised n"]
    numbers = (
        f"With repair times that we infer, the paper's method gives {by_model} of its {count}"
        f" uptimes and downtimes, and {'all ' * all(by_shortcut)}{sum(by_shortcut)} come out"
        " with a simpler formula for the chance of running out of spares."
    )
    headline = (
        f"The paper advises owning {advised.min()} to {advised.max()} units of each part and"
        f" changing them at set ages; only {by_model} of its {count} running and stoppage times"
        f" follow from its method, which gives {factor} the printed time between stoppages,"
        " and the advice cannot be checked because its costs are not printed."
    )
    return Answer("uncheckable", text, numbers, headline)
