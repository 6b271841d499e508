"""The blower bearing's paper beyond its ledger: further tables, and whether its advice holds."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from maintlab.core.display import Table
from maintlab.papers.blower_bearing.model import NAME, BearingInputs
from maintlab.papers.findings import matching
from maintlab.papers.study import Answer
from maintlab.scheduling import least_cost
from maintlab.scheduling.component import VARIABLE_IMPROVEMENTS

if TYPE_CHECKING:
    from maintlab.papers.blower_bearing.claims import BlowerBearing


def tables(study: "BlowerBearing") -> dict[str, Table]:
    return {
        "factors": _factors(study.inputs),
        "slip_search": study.slip_search,
        "monte_carlo": _monte_carlo(study.inputs),
        "readings_tried": _preventive_costs_tried(study.printed_inputs, study.printed_run),
        "losses": _losses(study),
        "converted": _converted(study),
    }


def _factors(given: BearingInputs) -> Table:
    months, rows = given.horizons[0], []
    for equation, factor in enumerate(VARIABLE_IMPROVEMENTS, start=8):
        best = least_cost(given.problem(months, factor), given.required_reliability)
        rows.append((equation, factor, best.status, best.cost))
    frame = pd.DataFrame(rows, columns=["equation", "factor", "status", "cost"])
    caption = f"The least cost over {months} months under each improvement factor (Rp)"
    return Table(frame, caption, {"cost": ",.0f"})


def _monte_carlo(given: BearingInputs) -> Table:
    model, dearer = given.renewal(given.maintenance_cost), given.renewal(given.replacement_cost)
    rows = []
    for seed, days in enumerate(given.intervals):
        run = model.simulate(days, given.runs, seed)
        exact = model.cost_rate(days), dearer.cost_rate(days)
        rows.append((days, run.successes, run.failures, run.cost_rate, *run.interval, *exact))
    rates = ["simulated", "95% from", "95% to", "exact", "exact if Cp = Cr"]
    frame = pd.DataFrame(rows, columns=["Tp (days)", "successes", "failures", *rates])
    return Table(frame, "The Monte Carlo run repeated (Rp/day)", dict.fromkeys(rates, ",.0f"))


def _preventive_costs_tried(given: BearingInputs, run: pd.DataFrame) -> Table:
    """How near each cycle length comes to the printed rates, at Cm, Cr and a least-squares Cp."""
    days, rates = run["days"].to_numpy(), run["rate"].to_numpy()
    life, share = (
        given.renewal(given.maintenance_cost).life,
        run["successes"].to_numpy() / given.runs,
    )
    prices, rows = {"Cm": given.maintenance_cost, "Cr": given.replacement_cost}, []
    for name, length in {
        "mean of min(life, Tp)": life.restricted_mean(days),
        "Tp R + MTTF (1 - R)": days * share + life.mean() * (1 - share),
        "Tp": days,
    }.items():
        per_cost, from_failures = share / length, given.failure_cost * (1 - share) / length
        prices["fitted"] = per_cost @ (rates - from_failures) / (per_cost @ per_cost)
        for source, cost in prices.items():
            miss = np.abs((cost * per_cost + from_failures) / rates - 1).max()
            rows.append((name, source, round(cost), 100 * miss))
    formats = {"Cp": ",.0f", "worst miss (%)": ".1f"}
    frame = pd.DataFrame(rows, columns=["length of a cycle", "source of Cp", *formats])
    caption = "Table 6's cost rates from a printed or a fitted preventive cost"
    return Table(frame.sort_values("worst miss (%)", kind="stable"), caption, formats)


def _losses(study: "BlowerBearing") -> Table:
    covered = {claim.printed.name for claim in study.claims if claim.verdict == "consistent"}
    rows = []
    for plan, best in enumerate(study.optima, start=1):
        name = f"table5.plan{plan}.cost"
        printed, cost = study.published(name), best.cost if best.status == "optimal" else math.nan
        lost = math.nan if name in covered else printed - cost
        rows.append((best.problem.periods, best.schedule[NAME], cost, printed, lost))
    money = dict.fromkeys(["optimum", "printed", "lost"], ",.0f")
    caption = (
        "The printed totals beside the proven optima (Rp). No loss is shown where the rounding of "
        "lambda and beta covers the gap"
    )
    return Table(pd.DataFrame(rows, columns=["months", "schedule", *money]), caption, money)


def _converted(study: "BlowerBearing") -> Table:
    converted, rows = study.inputs.converted(), []
    for months, best in zip(converted.horizons, study.optima, strict=True):
        problem = converted.problem(months)
        most = least_cost(problem, 1.0)
        rows.append((months, problem.evaluate(best.schedule).reliability, most.reliability))
    formats = dict.fromkeys(["their reliability", "most possible"], ".4f")
    caption = f"The optimal plans with lambda = {converted.coefficient:.5f}"
    return Table(pd.DataFrame(rows, columns=["months", *formats]), caption, formats)


def answer(study: "BlowerBearing") -> Answer:
    months, real, most = next(_converted(study).frame.itertuples(index=False))
    required = study.inputs.required_reliability
    corrected = (
        f"Once we correct a unit, our best {months}-month plan has a reliability of {real:.1%} "
        f"against the required {required:.0%}, and replacing the bearing every month gives "
        f"{most:.1%}. The paper takes its failure rate from a life in hours but counts ages in "
        "months. We lack its schedule, so ours stands in for it."
    )
    if study.what_if:
        return Answer("what-if", corrected)
    optimal = all(matching(study, "table5.plan1.cost"))
    sound = optimal and all(matching(study, "text.best_months"))
    holds = "no" if real < required else "yes" if sound else "partly"
    losses, rates = _losses(study).frame, matching(study, "table6.rate.*")
    dearer = losses[losses["lost"] > 1]
    excess = " and ".join(f"{share:.0%}" for share in dearer["lost"] / dearer["optimum"])
    follows = "follows" if optimal else "does not follow"
    advice = {
        "no": "does not hold once we correct a mix-up of hours and months, after which no "
        f"schedule exceeds {most:.0%} reliability",
        "yes": "holds",
        "partly": "holds in part",
    }[holds]
    text = (
        f"{corrected} Without the correction, the {months}-month plan is "
        f"{'' if sound else 'not '}the cheapest of the paper's plans per month."
    )
    numbers = (
        f"The {months}-month cost {follows} from the method within the rounding of its inputs, but "
        f"{len(dearer)} of the {len(losses)} plans cost more than their optimum"
        f"{f' (by {excess})' if excess else ''} and {rates.count(False)} of the {len(rates)} Monte "
        "Carlo cost rates do not follow from the printed prices."
    )
    headline = (
        f"The paper advises a {months}-month plan for {required:.0%} reliability; that plan's cost "
        f"{follows} from its method, while its simulated costs {'do' if all(rates) else 'do not'}, "
        f"and the advice {advice}."
    )
    return Answer(holds, text, numbers, headline)
