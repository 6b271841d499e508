"""The plan as a document: the decision first, then the evidence."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from maintlab.core.display import Table
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.planning import Decision, Plan
from maintlab.planning.decisions import REPLACE
from maintlab.planning.spares import SPARES_COLUMNS
from maintlab.report.plan import tables
from maintlab.report.plan.blocks import Block, Card, Picture, Section, Text
from maintlab.report.plan.calendar_words import SYNTHETIC
from maintlab.report.plan.charts import plot_costs, plot_life
from maintlab.report.plan.life_words import KINDS
from maintlab.report.plan.numbers import chance
from maintlab.report.plan.words import Wording
from maintlab.report.plots.life import plot_pareto
from maintlab.report.plots.schedules import plot_schedule
from maintlab.report.plots.style import Chart

MOST_CHARTED = 20


@dataclass(frozen=True)
class PlanReport:
    """A plan's sections, each built once and shown in the notebook and on the page.

    Parameters
    ----------
    plan : Plan
        The result of ``make_plan``.
    synthetic : bool
        Whether to say at the top that the records are not those of a real plant.

    Examples
    --------
    >>> from maintlab.planning import example_files, make_plan
    >>> from maintlab.records import read_costs, read_lifetimes
    >>> from maintlab.report.plan import PlanReport
    >>> log, costs = example_files()
    >>> plan = make_plan(read_lifetimes(log), read_costs(costs), periods=2)
    >>> PlanReport(plan).decisions.title
    'What to do'
    """

    plan: Plan
    synthetic: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.plan, Plan):
            raise InputError(f"plan must be the result of make_plan, not {self.plan!r:.60}")

    @property
    def words(self) -> Wording:
        """The plan's sentences."""
        return Wording(self.plan, self.synthetic)

    @property
    def sections(self) -> list[Section]:
        """Every section, in the order of the page."""
        evidence = [self.pareto, self.fits, self.cost_curves, self.spares, self.shutdowns]
        return [self.decisions, *evidence, self.notes]

    @cached_property
    def decisions(self) -> Section:
        """The summary, the calendar and each component's decision."""
        words = self.words
        blocks: list[Block] = [Text(SYNTHETIC, kind="caution")] * self.synthetic
        blocks.append(Text(words.summary(), kind="lead"))
        if self.plan.calendar.stops:
            blocks.append(Table(tables.calendar_table(self.words), "The calendar"))
        if notes := " ".join(words.calendar_notes()):
            blocks.append(Text(notes, kind="note"))
        for one in self.plan.decisions:
            kind = "act" if one.verdict == REPLACE else "wait" if one.optimum else "open"
            details = [Text(reason) for reason in words.reasons(one)]
            if cautions := " ".join(words.cautions(one)):
                details.append(Text(f"Take care. {cautions}", kind="caution"))
            blocks.append(Card(one.name, kind, words.action(one), tuple(details)))
        return Section("What to do", tuple(blocks))

    @cached_property
    def pareto(self) -> Section:
        """The components by their failures and by what those cost."""
        frame = tables.pareto_table(self.words)
        blocks: list[Block] = []
        for column, amounts in frame.set_index("Component").items():
            if column.startswith(("Failures", "Cost")) and amounts.any():
                blocks += _drawn(plot_pareto, amounts.dropna().to_dict(), column)
        caption = "A suspension is a life that ended preventively or is still running."
        if self.plan.records.end:
            caption += " A component's first event ends no known life, and is counted as neither."
        blocks += [Table(frame), Text(caption, kind="note")]
        return Section("Where the failures are", tuple(blocks))

    @cached_property
    def fits(self) -> Section:
        """Each component's kinds of life against its record, and the single fits."""
        blocks = _for_each([one for one in self.plan.decisions if one.analysis], self._fits_of)
        return Section("Fits and tests", blocks or (Text("No component could be fitted."),))

    def _fits_of(self, one: Decision) -> Iterator[Block]:
        words = self.words
        assert one.analysis
        assert one.ranking
        assert one.lives
        yield from (Text(one.name, "h3"), Text(words.life(one.lives)))
        yield from _drawn(plot_life, words, one)
        kinds = [(KINDS[kind], chance(p)) for kind, p in one.lives.chances.items() if p >= 0.01]
        yield Table(pd.DataFrame(kinds, columns=["Kind of life", "Chance"]))
        if one.overhaul:  # One distribution does not describe the times between its repairs.
            return
        if intervals := one.analysis.intervals.get("weibull"):
            caption = f"A single Weibull, in {words.unit}, with {words.level} limits"
            digits = dict.fromkeys(("estimate", "lower", "upper"), ",.5g")
            yield Table(intervals.to_frame(), caption, digits)
        yield replace(one.ranking.to_table(), caption="Single distributions, best first")
        if not (tests := one.analysis.tests_table()).frame.empty:
            yield tests

    @cached_property
    def cost_curves(self) -> Section:
        """The numbers behind each decision, and the cost against the age."""
        # The verdicts and the dates are in the first section.
        frame = tables.decision_table(self.words)
        frame = frame.drop(columns=["Decision", "Next due"], errors="ignore")
        priced = [one for one in self.plan.decisions if one.advice]
        charts = _for_each(priced, partial(_drawn, plot_costs, self.words))
        return Section("Cost curves", (Table(frame), *charts))

    @cached_property
    def spares(self) -> Section:
        """How many spares to hold."""
        blocks: list[Block] = []
        if self.plan.spares:
            explanation = (
                "A removed unit is back on the shelf after its repair time. The machine stands "
                "still when none is ready. The cost counts replacements at the age above, owning "
                "the units and standing still; the availability errs on the low side."
            )
            digits = {"Availability (%)": ".4f"}
            blocks += [Text(explanation), Table(tables.spares_table(self.words), formats=digits)]
        blocks += map(Text, self.words.missing_spares())
        absent = f"Not computed: it needs {', '.join(SPARES_COLUMNS)} in the cost sheet."
        return Section("Spares", tuple(blocks or [Text(absent)]))

    @cached_property
    def shutdowns(self) -> Section:
        """The shutdown schedule and what it rests on."""
        shutdowns, chart = self.plan.shutdowns, []
        outcome, *grounds = map(Text, self.words.shutdowns(shutdowns))
        if shutdowns and shutdowns.feasible:
            chart = _drawn(plot_schedule, shutdowns.problem, shutdowns.solution)
        return Section("Shutdown schedule", (outcome, *chart, *grounds))

    @cached_property
    def notes(self) -> Section:
        """The method, and how the files were read."""
        plan = self.plan
        reading = [*plan.records.notes, " ".join(plan.costs.notes)]
        costs = plan.costs.to_frame().rename(columns=lambda name: name.replace("_", " "))
        texts = (Text(text, kind="note") for text in (*self.words.method(), *reading) if text)
        return Section("How this was worked out", (*texts, Table(costs, plan.costs.caption())))


def _for_each(
    decisions: list[Decision], blocks_of: Callable[[Decision], Iterable[Block]]
) -> tuple[Block, ...]:
    """The blocks of the first ``MOST_CHARTED`` decisions, and where to find the rest."""
    blocks = [block for one in decisions[:MOST_CHARTED] for block in blocks_of(one)]
    if rest := decisions[MOST_CHARTED:]:
        blocks.append(Text(f"The workbook has these, and the other {len(rest):,} components."))
    return tuple(blocks)


def _drawn(plot: Callable[..., Chart], *arguments: Any) -> list[Picture]:
    """The picture, or none if the data allow no such plot."""
    with suppress(NoAnswerError):
        return [Picture.of(plot(*arguments))]
    return []
