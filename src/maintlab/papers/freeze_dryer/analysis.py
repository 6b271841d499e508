"""The freeze dryer's paper beyond its ledger: further tables, and whether its advice holds."""

import itertools
import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from maintlab.core.display import Table
from maintlab.papers.findings import matching
from maintlab.papers.freeze_dryer.model import LONG_RUN_TARGET, NAME, SCHEDULES, TARGETS
from maintlab.papers.study import Answer
from maintlab.scheduling import least_cost
from maintlab.scheduling.component import VARIABLE_IMPROVEMENTS

if TYPE_CHECKING:
    from maintlab.papers.freeze_dryer.claims import FreezeDryer


def tables(study: "FreezeDryer") -> dict[str, Table]:
    return {
        "running_total": _running_total(study),
        "fitness": _fitness(study),
        "slip_search": study.slip_search,
        "three_ways": _three_ways(study),
        "reruns": _reruns(study),
        "readings_tried": _assumptions_tried(study),
        "losses": study.losses,
        "converted": _converted(study),
    }


def _running_total(study: "FreezeDryer") -> Table:
    rows = []
    for target, row in study.printed_rows.items():
        printed, found = (f"{target}%", row.cost / 1000, row.reliability), study.matches[target]
        for schedule in found.schedules:
            cost, reliability = study.as_run.price(schedule)
            rows.append((*printed, schedule, cost / 1000, reliability, found.by_chance))
        if not found.schedules:
            rows.append((*printed, "none", math.nan, math.nan, found.by_chance))
    before = {"printed cost": ".2f", "printed reliability": ".4f"}
    after = {"its cost": ".4f", "its reliability": ".6f", "matches by chance": ".3f"}
    frame = pd.DataFrame(rows, columns=["RR", *before, "schedule that gives both", *after])
    return Table(frame, "Table 2's figures from a running total (Rp thousand)", before | after)


def _fitness(study: "FreezeDryer") -> Table:
    rows = [(f"{t}%", study.printed_rows[t].schedule, *study.standings[t]) for t in TARGETS]
    frame = pd.DataFrame(rows, columns=["RR", "printed schedule", "its rank", "fittest"])
    return Table(frame, f"Fitness under the running total, among {SCHEDULES:,} schedules")


def _three_ways(study: "FreezeDryer") -> Table:
    rows = []
    for target, best in study.optima.items():
        found = {"printed": study.printed_schedules[target]}
        for multiple in study.inputs.cost_max_multiples:
            runs = study.reruns[target, multiple]
            by_cost = sorted(runs, key=lambda run: (round(run.cost), run.schedule[NAME]))
            found[f"median rerun, Cost_max ×{multiple:g}"] = by_cost[len(runs) // 2]
        label = "proven optimum" if best.status == "optimal" else "most reliable; RR out of reach"
        rows += [
            (f"{target}%", source, plan.schedule[NAME], plan.cost / 1000, plan.reliability)
            for source, plan in (found | {label: best}).items()
        ]
    formats = {"cost (Rp thousand)": ",.1f", "reliability": ".4f"}
    frame = pd.DataFrame(rows, columns=["RR", "source", "schedule", *formats])
    return Table(frame, "Printed, rerun and optimal schedules", formats)


def _reruns(study: "FreezeDryer") -> Table:
    given, rows = study.inputs, []
    short = [(*case, 1, runs) for case, runs in study.reruns.items()]
    long = (LONG_RUN_TARGET, max(given.cost_max_multiples), given.iterations, study.long_runs)
    for target, multiple, children, runs in (*short, long):
        costs = [run.cost / 1000 for run in runs]
        reliabilities = [run.reliability for run in runs]
        rows.append(
            {
                "RR": f"{target}%",
                "Cost_max": f"×{multiple:g}",
                "children a cycle": children,
                "runs": len(runs),
                "cost (Rp thousand)": f"{min(costs):,.1f} to {max(costs):,.1f}",
                "reliability": f"{min(reliabilities):.4f} to {max(reliabilities):.4f}",
                "meet RR": sum(reliability >= target / 100 for reliability in reliabilities),
                "optimal": sum(run.schedule == study.optima[target].schedule for run in runs),
            }
        )
    return Table(pd.DataFrame(rows), "Reruns of the genetic algorithm")


def _assumptions_tried(study: "FreezeDryer") -> Table:
    """How near each set of assumptions comes to the printed columns, in its worst row."""
    given, rows = study.inputs, []
    coefficients = {
        "repair rate": given.coefficient,
        "1 / theta": 1 / given.scale,
        "theta^-beta": given.scale**-given.shape,
        "converted to months": given.converted().coefficient,
    }
    rates = {
        "per month": given,
        "per year": replace(given, inflation=given.inflation / 12, interest=given.interest / 12),
        "exchanged": replace(given, inflation=given.interest, interest=given.inflation),
        "no inflation": replace(given, inflation=0),
    }
    schedules, costs, reliabilities = zip(*study.printed_rows.values(), strict=True)
    for coefficient, factor, rate in itertools.product(coefficients, VARIABLE_IMPROVEMENTS, rates):
        problem = replace(rates[rate], coefficient=coefficients[coefficient]).problem(factor)
        priced = [problem.evaluate({NAME: schedule}) for schedule in schedules]
        miss = np.abs(np.subtract([row.reliability for row in priced], reliabilities)).max()
        ratios = np.divide([row.cost for row in priced], costs)
        rows.append(
            (coefficient, factor, rate, round(miss, 6), round(max(*ratios, *1 / ratios), 4))
        )
    formats = {"reliability miss": ".3f", "cost factor": ".1f"}
    frame = pd.DataFrame(rows, columns=["lambda", "improvement", "rates", *formats])
    best = frame.sort_values(list(formats), kind="stable").drop_duplicates(
        ["lambda", "improvement"]
    )
    caption = f"{len(rows)} sets of assumptions: the best rates for each lambda and factor"
    return Table(best, caption, formats)


def losses(study: "FreezeDryer") -> Table:
    rows = []
    for target, printed in study.printed_schedules.items():
        best = least_cost(study.problem, printed.reliability)
        met, lost = printed.reliability >= target / 100, round(printed.cost - best.cost)
        rows.append((f"{target}%", met, printed.cost, best.schedule[NAME], best.cost, lost))
    columns = ["RR", "meets RR", "cost", "cheapest as reliable", "its cost", "lost"]
    caption = "Money lost against the proven optimum (Rp)"
    money = dict.fromkeys(["cost", "its cost", "lost"], ",.0f")
    return Table(pd.DataFrame(rows, columns=columns), caption, money)


def _converted(study: "FreezeDryer") -> Table:
    rows = [
        (f"{target}%", plan.reliability, study.converted.evaluate(plan.schedule).reliability)
        for target, plan in study.printed_schedules.items()
    ]
    formats = dict.fromkeys(["reliability as modelled", "with lambda converted"], ".4f")
    caption = f"The printed schedules with lambda = {study.inputs.converted().coefficient:.4f}"
    return Table(pd.DataFrame(rows, columns=["RR", *formats]), caption, formats)


def answer(study: "FreezeDryer") -> Answer:
    lost, met, rows = study.losses.frame["lost"], study.losses.frame["meets RR"], len(TARGETS)
    dear, short, sound = (lost > 0).sum(), (~met).sum(), ((lost <= 0) & met).sum()
    most = least_cost(study.converted, 1.0).reliability
    printed = study.printed_schedules.items()
    shortfall = max(0, *(target - 100 * plan.reliability for target, plan in printed))
    text = (
        f"In the paper's own model, {dear} of its {rows} schedules cost more than another that "
        f"is at least as reliable, by up to Rp {lost.max():,.0f}, and {short} miss their target, "
        f"by {shortfall:.1f} percentage points at most. The model also uses the repair rate as its "
        "failure rate; if we take that rate from the failure times, no schedule exceeds "
        f"{most:.1%} reliability."
    )
    if study.what_if:
        return Answer("what-if", text)
    figures = matching(study, "table2.*.cost"), matching(study, "table2.*.reliability")
    given = np.all(figures, axis=0).sum()
    explained = sum(found.convincing for found in study.matches.values())
    holds = "yes" if sound == rows else "partly" if sound else "no"
    verdict = {"yes": "holds", "partly": "holds in part", "no": "does not hold"}[holds]
    numbers = (
        f"The stated method gives the cost and reliability of {given or 'none'} of Table 2's "
        f"{rows} rows, but {explained} rows come out, for other schedules than those printed, if "
        "all past spending is discounted again every month and a failure costs "
        f"Rp {study.as_run.given.failure_cost:,.0f}."
    )
    headline = (
        f"The paper advises a schedule for each of {rows} reliability targets; its costs and "
        f"reliabilities {'follow' if given == rows else 'do not follow'} from its method, and the "
        f"advice {verdict}, since in its own model {dear} of the schedules cost more than another "
        "that is at least as reliable."
    )
    return Answer(holds, text, numbers, headline)
