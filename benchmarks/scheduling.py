"""Maintain/replace schedules: the targets, fresh random plants, and cost against time."""

import json
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import best_time, describe_machine, is_quick, print_table, run_command, timed, verdict
from scheduling_peers import Trace, paper_ga, pymoo_ga, scip

from maintlab.core.bundled import RAW_DATA
from maintlab.records import read_components
from maintlab.scheduling import Component, Problem, least_cost, most_reliable

INSTANCES = {"ten_a": (36, 0.5), "ten_b": (36, 0.6), "fifty": (60, 0.001)}
FIXED_COST = 800
INFLATION = {
    "failure_inflation": 0.01,
    "maintenance_inflation": 0.015,
    "replacement_inflation": 0.02,
    "fixed_inflation": 0.01,
    "interest": 0.03,
}
FACTORS = (0.6, "cost", "age", "cost_and_age")


def shipped(name: str) -> tuple[Problem, float]:
    periods, required = INSTANCES[name]
    components = read_components(RAW_DATA / "schedules" / f"{name}.csv").components
    return Problem(components, periods, FIXED_COST), required


def targets(quick: bool) -> Iterator[dict]:
    def row(case: str, measured: float, limit: float, unit: str) -> dict:
        values = {"measured": measured, "target": limit, "unit": unit}
        return {"case": case, **values, "verdict": verdict(measured <= limit)}

    for name in ("ten_a", "ten_b"):
        problem, required = shipped(name)
        first, found = timed(partial(least_cost, problem, required))
        assert found.status == "optimal"
        if name == "ten_a":
            yield row("ten_a proven, first call (nothing is compiled)", first, 1, "s")
        warm = best_time(partial(least_cost, problem, required), repeats=3)
        yield row(f"{name} proven, warm", warm, 1, "s")

    periods, required = INSTANCES["fifty"]
    seconds, found = timed(partial(least_cost, *shipped("fifty"), max_gap=0.01, time_limit=60))
    yield row("fifty within a proven 1%", seconds if found.gap <= 0.01 else np.inf, 60, "s")
    if not quick:
        options = (
            f"--periods {periods} --fixed-cost {FIXED_COST} --min-reliability {required} --json"
        )
        file = RAW_DATA / "schedules" / "fifty.csv"
        usage = run_command([sys.executable, "-m", "maintlab", "schedule", file, *options.split()])
        answer = json.loads(usage.output)
        outcome = f"{answer['status']} at {answer['cost']:,.2f} in {usage.seconds:.0f} s"
        yield row(f"fifty by the command, {outcome}: gap", 100 * answer["gap"], 1, "%")
        yield row("fifty by the command: peak memory", usage.megabytes, 1000, "MB")


def random_plant(
    rng: np.random.Generator, size: int, periods: int, index: int
) -> tuple[Problem, float]:
    """A plant like the shipped ones. The factors take turns; every third plant has inflation."""
    draw, factor = rng.uniform, FACTORS[index % len(FACTORS)]
    components = [
        Component(
            f"C{number}",
            draw(1.2e-4, 3.8e-4),
            draw(1.75, 2.25),
            factor if isinstance(factor, str) else draw(0.48, 0.75),
            draw(200, 280),
            draw(30, 66),
            draw(175, 250),
        )
        for number in range(size)
    ]
    fixed_cost = FIXED_COST if size > 1 else 0
    problem = Problem(components, periods, fixed_cost, **(INFLATION if index % 3 == 1 else {}))
    worst, best = (
        problem.evaluate({part.name: action * periods for part in components}).expected_failures
        for action in "-R"
    )
    return problem, float(np.exp(-worst * (best / worst) ** draw(0.3, 0.7)))


def families(quick: bool) -> dict[str, list[tuple[Problem, float]]]:
    rng = np.random.default_rng(2025)
    bearings = [Component("a", 0.00048, 4.7, each, 1156682, 343468, 668468) for each in FACTORS]
    levels = (0.7,) if quick else (0.3, 0.5, 0.7)
    return {
        "the blower bearing, 120 periods": [
            (Problem([bearing], 120), level) for bearing in bearings for level in levels
        ],
        "cheap maintenance, inflation, 120 periods": [
            (Problem([Component("a", 0.00025, 2.2, each, 250, 35, 200)], 120, **INFLATION), 0.7)
            for each in FACTORS
        ],
        **{
            f"{size} random, {periods} periods": [
                random_plant(rng, size, periods, index) for index in range(2 if quick else count)
            ]
            for size, periods, count in ((1, 120, 24), (3, 52, 8), (10, 36, 24))
        },
    }


def proofs(family: str, cases: list[tuple[Problem, float]]) -> dict:
    """Both forms of every case; the budget is 3% above the least cost."""
    runs = []
    for problem, required in cases:
        runs.append(timed(partial(least_cost, problem, required, time_limit=5)))
        budget = 1.03 * runs[-1][1].cost
        runs.append(timed(partial(most_reliable, problem, budget, time_limit=5)))
    has_target = len(cases[0][0].components) == 1
    seconds = np.array([each for each, _ in runs])
    proven = np.array([found.status == "optimal" for _, found in runs])
    return {
        "components": family,
        "runs": len(runs),
        "proven in 1 s": int((proven & (seconds <= 1)).sum()),
        "proven in 5 s": int(proven.sum()),
        "median s": np.median(seconds),
        "longest s": seconds.max(),
        "largest gap %": 100 * max(found.gap for _, found in runs),
        "target of 1 s": verdict(proven.all() and seconds.max() <= 1) if has_target else "",
    }


def large_plants() -> Iterator[dict]:
    rng = np.random.default_rng(50)
    for index in (0, 4):
        problem, required = random_plant(rng, 50, 60, index)
        seconds, found = timed(partial(least_cost, problem, required, max_gap=0.01, time_limit=60))
        case = "with inflation" if problem.interest else "steady prices"
        yield {"plant": case, "s": seconds, "verdict": verdict(found.gap <= 0.01)}


def race(name: str, checkpoints: tuple[float, ...]) -> Iterator[dict]:
    problem, required = shipped(name)
    seconds, best = timed(partial(least_cost, problem, required))
    exact = Trace([(seconds, best.cost)], f"proven optimal in {seconds:.2f} s")
    solvers = {"the paper's GA": paper_ga, "pymoo": pymoo_ga, "SCIP": scip}
    traces = {
        label: solver(problem, required, checkpoints[-1]) for label, solver in solvers.items()
    }
    for label, trace in {"maintlab": exact, **traces}.items():
        ratios = {f"{moment:g} s": trace.best_by(moment) / best.cost for moment in checkpoints}
        yield {"solver": label, **ratios, "remark": trace.remark}


def main() -> None:
    quick = is_quick(__doc__)
    print(describe_machine(["numpy", "scipy", "pymoo", "pyscipopt"]), end="\n\n")
    print_table("Schedules: targets", targets(quick), {"measured": ".3g"})
    rows = (proofs(*family) for family in families(quick).items())
    formats = dict.fromkeys(["median s", "longest s", "largest gap %"], ".2f")
    print_table("Schedules: other instances, both forms, all improvement factors", rows, formats)
    if not quick:
        print_table("Fresh 50-component plants: time to a proven 1%", large_plants(), {"s": ".1f"})
    checkpoints = (1.0, 2.0) if quick else (1.0, 3.0, 10.0, 25.0)
    for name in ("ten_a",) if quick else ("ten_a", "ten_b"):
        title = f"{name}: best feasible cost over the optimum, by time (blank: none yet)"
        formats = {f"{moment:g} s": ".3f" for moment in checkpoints}
        print_table(title, race(name, checkpoints), formats)


if __name__ == "__main__":
    main()
