"""Handoko and Franty (2017): a genetic algorithm schedules a freeze dryer's maintenance."""

import itertools
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from maintlab.claims import Check
from maintlab.core.display import Table
from maintlab.papers.findings import direction
from maintlab.papers.freeze_dryer import analysis, slips
from maintlab.papers.freeze_dryer.model import (
    LONG_RUN_TARGET,
    MONTHS,
    NAME,
    SCHEDULES,
    TARGETS,
    DryerInputs,
    Pricing,
)
from maintlab.papers.rounding import corners, with_ranges
from maintlab.papers.study import Paper, Study
from maintlab.scheduling import (
    Evaluation,
    GeneticResult,
    Problem,
    Solution,
    genetic_search,
    least_cost,
)

INFERENCE_TARGET = 70
ASSUMPTIONS = (
    "The failure rate lambda is the printed repair rate, with ages in months. Maintenance"
    " multiplies the age by 1 - maintenance price / replacement price. Of the two rates called"
    " inflation, the second is interest, and both are per month."
)
# Cost rises and reliability falls with both, so moving them together bounds every other case.
FITTED = {"coefficient": "text.repair_rate", "shape": "text.shape"}
# Where a schedule's figures are printed, and the factor from rupiah or from a chance.
FIGURES = {
    "table2.rr{}.cost": ("cost", 0.001),
    "table2.rr{}.reliability": ("reliability", 1),
    "text.rr{}.cost": ("cost", 1),
    "text.rr{}.reliability": ("reliability", 100),
}


class Row(NamedTuple):
    """A row of Table 2 as printed, but with its cost in rupiah."""

    schedule: str
    cost: float
    reliability: float


class FreezeDryer(Study[DryerInputs]):
    """A freeze dryer's schedules, priced anew and set beside the proven optima.

    Parameters
    ----------
    raw_data : pathlib.Path, optional
        A folder that holds ``freeze_dryer``. By default, the printed data that are shipped.
    **changes
        Inputs to change from the printed ones, which makes the study a what-if.

    Examples
    --------
    >>> from maintlab.papers.freeze_dryer import FreezeDryer
    >>> study = FreezeDryer()
    >>> study.optima[80].schedule
    {'freeze dryer': '-----R----R----'}
    >>> study.as_run.given.failure_cost
    11139000.0
    """

    inputs_type = DryerInputs
    about = Paper(
        "freeze_dryer",
        "A freeze dryer's schedule by genetic algorithm",
        "B. Handoko and Y. K. Franty, “Jadwal Preventive Maintainance Mesin Menggunakan Algoritma "
        "Genetik Steady State Dengan Fungsi Kecocokan Berbasis Required Reliability”, Jurnal "
        "Metris 18, 2017, 1-6.",
        "04_freeze_dryer",
        "Are the schedules the cheapest for their reliability?",
    )
    analyses = analysis.tables
    conclude = analysis.answer

    @cached_property
    def problem(self) -> Problem:
        return self.inputs.problem()

    @cached_property
    def converted(self) -> Problem:
        """The problem with lambda converted from the fitted Weibull."""
        return self.inputs.converted().problem()

    @cached_property
    def printed_rows(self) -> dict[int, Row]:
        """Table 2, by required reliability in per cent."""
        return {
            target: Row(
                self.results[f"table2.rr{target}.schedule"].text,
                1000 * self.published(f"table2.rr{target}.cost"),
                self.published(f"table2.rr{target}.reliability"),
            )
            for target in TARGETS
        }

    @cached_property
    def printed_schedules(self) -> dict[int, Evaluation]:
        """Table 2's schedules, priced anew."""
        rows = self.printed_rows.items()
        return {target: self.problem.evaluate({NAME: row.schedule}) for target, row in rows}

    @cached_property
    def optima(self) -> dict[int, Solution]:
        """The cheapest schedule that meets each required reliability, with a proof."""
        return {target: least_cost(self.problem, target / 100) for target in TARGETS}

    @cached_property
    def reruns(self) -> dict[tuple[int, float], list[GeneticResult]]:
        """The result of each seed with one child a cycle, by RR and by multiple of Cost_max."""
        cases = itertools.product(TARGETS, self.inputs.cost_max_multiples)
        return {case: self._rerun(*case, 1, self.inputs.seeds) for case in cases}

    @cached_property
    def long_runs(self) -> list[GeneticResult]:
        """Reruns with all the iterations of a cycle, for one RR and the largest Cost_max."""
        given = self.inputs
        multiple = max(given.cost_max_multiples)
        return self._rerun(LONG_RUN_TARGET, multiple, given.iterations, given.long_seeds)

    def _rerun(
        self, target: int, multiple: float, iterations: int, seeds: int
    ) -> list[GeneticResult]:
        settings = {
            name: getattr(self.inputs, name) for name in ("population", "cycles", "mutation")
        }
        settings["cost_max"] = multiple * self.problem.evaluate({NAME: "R" * MONTHS}).cost
        return [
            genetic_search(self.problem, target / 100, seed=seed, iterations=iterations, **settings)
            for seed in range(seeds)
        ]

    @cached_property
    def as_run(self) -> Pricing:
        """The pricing behind Table 2: a running total, and the failure cost that row 70% implies.

        It describes the paper, so a what-if does not change it.
        """
        given, row = self.printed_inputs, self.printed_rows[INFERENCE_TARGET]
        price = slips.infer_failure_cost(given, row.cost, row.reliability) or given.failure_cost
        return Pricing(replace(given, failure_cost=price), running_total=True)

    @cached_property
    def matches(self) -> dict[int, slips.Match]:
        """For each row, the schedules to which ``as_run`` gives its cost and its reliability."""
        rows = self.printed_rows.items()
        return {target: slips.match(self.as_run, row.cost, row.reliability) for target, row in rows}

    @cached_property
    def standings(self) -> dict[int, tuple[int, str]]:
        """For each row, its schedule's rank by fitness under ``as_run``, and the fittest one."""
        rows = self.printed_rows.items()
        return {target: self.as_run.standing(row.schedule, target / 100) for target, row in rows}

    @cached_property
    def slip_search(self) -> Table:
        """What further slips can do for the rows that ``as_run`` does not give."""
        failure_cost, rows = self.printed_inputs.failure_cost, []
        for target, row in self.printed_rows.items():
            if not self.matches[target].convincing:
                found = slips.search(self.as_run, failure_cost, row.cost, row.reliability)
                rows += [(f"{target}%", *part) for part in found.itertuples(index=False)]
        frame = pd.DataFrame(rows, columns=["RR", *slips.SEARCH_COLUMNS])
        return Table(frame, "Slips tried on the other rows", {"decoys matched": ".2%"})

    @cached_property
    def losses(self) -> Table:
        """Each printed schedule beside the cheapest one that is at least as reliable."""
        return analysis.losses(self)

    def table(self, item: str) -> Table:
        """One of the paper's items in its own shape, printed and recomputed values together.

        Parameters
        ----------
        item : str
            ``"Table 2"`` or ``"Text"``.

        Returns
        -------
        Table
            Table 2's caption says which schedule each recomputed cell belongs to.
        """
        table = super().table(item)
        if item != "Table 2":
            return table
        caption = (
            "Table 2. Under each printed row are the cost and reliability of the printed schedule, "
            "and beside them another schedule: the cheapest that meets RR"
        )
        return replace(table, caption=caption)

    def checks(self) -> dict[str, Check]:
        data = Check(missing="the failure and repair records, which are not printed")
        run = Check(missing="the required reliability and Cost_max of the run in Figures 1 and 2")
        trials = Check(
            missing="the other settings that were tried, and the spread of their results"
        )
        fitted = ("life_distribution", "shape", "scale", "repair_distribution", "repair_rate")
        found = {f"text.{name}": data for name in fitted}
        found |= {"text.converged_cycle": run, "text.converged_reliability": run}
        found |= {"text.population_spread": trials, "text.settings_stable": trials}
        figures = self._figures(self.problem)
        found["text.converged_cost"] = self._converged_check(figures["text.converged_cost"])
        for target, pattern in itertools.product(TARGETS, FIGURES):
            name = pattern.format(target)
            evidence = "fitted" if name == f"table2.rr{INFERENCE_TARGET}.cost" else "test"
            if name in self.results:
                found[name] = Check(
                    figures[name],
                    ASSUMPTIONS,
                    note="The recomputed value is that of the schedule printed in this row.",
                    cause=self._figure_cause(target),
                    explained=self.matches[target].convincing,
                    evidence="repeat" if name.startswith("text.") else evidence,
                )
        moved = [self._figures(given.problem()) for given in corners(self, FITTED)]
        return with_ranges(found, moved) | self._schedule_checks()

    def _figures(self, problem: Problem) -> dict[str, float | str]:
        """The costs and reliabilities that ``problem`` gives for the printed ones, by name."""
        best = least_cost(problem, self.published("text.converged_reliability") / 100)
        found: dict[str, float | str] = {}
        found["text.converged_cost"] = best.cost if best.status == "optimal" else "none"
        for target, row in self.printed_rows.items():
            priced = problem.evaluate({NAME: row.schedule})
            for pattern, (measure, factor) in FIGURES.items():
                found[pattern.format(target)] = factor * getattr(priced, measure)
        return found

    def _figure_cause(self, target: int) -> str:
        found = self.matches[target]
        if found.convincing:
            return (
                f"Row {target}% prints the cost and reliability of another schedule, "
                f"{' or '.join(found.schedules)}, if all past spending is discounted again every "
                f"month and a failure costs Rp {self.as_run.given.failure_cost:,.0f} (inferred "
                f"from table2.rr{INFERENCE_TARGET}.cost). Among all {SCHEDULES:,} schedules, "
                f"luck would give {found.by_chance:.1g} such matches."
            )
        # The last two parts of a row's search, every mix and the typos, hold all that was tried.
        searched = self.slip_search.frame.set_index(["RR", "search"]).loc[f"{target}%"]
        calculations, matches, decoys = searched.tail(2).sum()
        return (
            f"The cause is not known. The slips that explain other rows do not give row {target}%. "
            f"With further slips, {calculations:,.0f} calculations give its reliability, and "
            f"{int(matches) or 'none'} of them give its cost too. Such a search matches a made-up "
            f"cost {decoys:.2%} of the time."
        )

    def _converged_check(self, least: float | str) -> Check:
        cost = self.published("text.converged_cost")
        reliability = self.published("text.converged_reliability") / 100
        found = slips.match(self.as_run, cost, reliability, last_action="R")
        return Check(
            least,
            f"{ASSUMPTIONS} The cost is the least that reaches Figure 2's final reliability.",
            cause=(
                "No schedule of the printed reliability is that cheap. If all past spending is "
                f"discounted again every month, {len(found.schedules)} schedules that end in a "
                f"replacement give both numbers, and luck would give {found.by_chance:.2g}."
            ),
            explained=found.convincing,
        )

    def _schedule_checks(self) -> dict[str, Check]:
        """What the paper says of its schedules, said instead of the proven optima."""
        optima = {
            t: best.schedule[NAME] for t, best in self.optima.items() if best.status == "optimal"
        }
        of_fittest = _statements({t: fittest for t, (_, fittest) in self.standings.items()})
        found = {}
        for name, (target, value) in _statements(optima).items():
            if name in self.results:
                explained = str(of_fittest[name][1]) == self.results[name].text
                found[name] = Check(
                    value,
                    f"{ASSUMPTIONS} A schedule that the paper calls optimal is set beside the "
                    "cheapest one that meets the required reliability (RR).",
                    note=self._beside_optimum(target) if target else "",
                    cause=self._schedule_cause(target, explained),
                    explained=explained,
                    # The text reads these off Table 2, but its trend could hold of other schedules.
                    evidence="test" if name.endswith((".schedule", "_with_rr")) else "repeat",
                )
        return found

    def _schedule_cause(self, target: int | None, explained: bool) -> str:
        if target is None:
            return "The paper reads it off Table 2's schedules, which are not the cheapest."
        rank, fittest = self.standings[target]
        scoring = (
            "We scored every schedule by the paper's fitness, with all past spending discounted "
            "again every month and costs divided by that of replacing every month."
        )
        if explained:
            return (
                f"{scoring} For {target}% the best of all {SCHEDULES:,} is then {fittest}, which "
                "agrees with the paper on this point."
            )
        return (
            f"{scoring} The printed schedule for {target}% then ranks {rank:,} of {SCHEDULES:,}. "
            "The paper's search may have stopped short of the best, but we cannot repeat its run."
        )

    def _beside_optimum(self, target: int) -> str:
        best, printed = self.optima[target], self.printed_schedules[target]
        if best.status == "infeasible":
            return f"No schedule reaches {target}%: the most is {best.reliability:.5f}."
        return (
            f"The printed schedule reaches {printed.reliability:.4f} for Rp {printed.cost:,.0f};"
            f" the cheapest that meets {target}% reaches {best.reliability:.4f} for Rp"
            f" {best.cost:,.0f}."
        )


def _statements(schedules: dict[int, str]) -> dict[str, tuple[int | None, int | str]]:
    """What the paper would say if these were its schedules, each with the row that it concerns."""
    found: dict[str, tuple[int | None, int | str]] = {}
    for target in TARGETS:
        plan = schedules.get(target)
        found[f"table2.rr{target}.schedule"] = target, plan or "none"
        found[f"text.rr{target}.actions"] = target, MONTHS - plan.count("-") if plan else "none"
    for name, target, action in (
        ("text.rr80.replacement_months", 80, "R"),
        ("text.rr80.maintenance_month", 80, "M"),
        ("text.replacement_month", 75, "R"),
    ):
        months = [j for j, done in enumerate(schedules.get(target, ""), start=1) if done == action]
        listed = " and ".join(map(str, months)) or "none"
        found[name] = target, months[0] if len(months) == 1 else listed
    replacing = [target for target, plan in schedules.items() if "R" in plan]
    found["text.first_replacement"] = None, replacing[0] if replacing else "none"
    counts = [plan.count("R") for target, plan in schedules.items() if target >= 75]
    found["text.replacements_with_rr"] = None, direction(np.diff(counts))
    return found
