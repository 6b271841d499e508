"""The plan's calendar and its shutdown schedule, in plain words."""

from collections.abc import Iterator

from maintlab.core.display import format_value
from maintlab.core.wording import counted
from maintlab.planning import Shutdowns, Stop
from maintlab.planning.decisions import REPLACE
from maintlab.report.plan.numbers import Amounts

SYNTHETIC = (
    "This example is synthetic: no real plant is behind its records, and its costs are invented."
)


class CalendarWording(Amounts):
    """The sentences about when the work is done."""

    def work(self, stop: Stop) -> str:
        """The jobs of one stop, as in "Replace Seal (overdue), Belt; maintain Fan"."""
        names: dict[str, list[str]] = {}
        for job in stop.jobs:
            names.setdefault(job.action, []).append(job.component + " (overdue)" * job.overdue)
        text = "; ".join(f"{action} {', '.join(each)}" for action, each in names.items())
        return text[0].upper() + text[1:]

    def stop_details(self, stop: Stop) -> Iterator[str]:
        """A line for each job, and one for the whole stop."""

        def line(what: str, hours: float | None, cost: float | None) -> str:
            amounts = [f"{format_value(hours)} h"] if hours else []
            amounts += [self.money(cost, format_value)] if cost else []
            return f"{what}: {', '.join(amounts)}" if amounts else what

        for job in stop.jobs:
            yield line(self.work(Stop((job,))), job.hours, job.cost)
        yield line("In all" + ", with the shutdown" * bool(stop.fixed_cost), stop.hours, stop.cost)
        if self.synthetic:
            yield SYNTHETIC

    def calendar_notes(self) -> Iterator[str]:
        """Where the calendar's dates come from, and what they could not keep to."""
        shutdowns, jobs = self.plan.shutdowns, self.plan.calendar.jobs
        if shutdowns and not shutdowns.feasible:
            yield (
                "No shutdown schedule meets the plant's limits, so these dates follow each "
                "component's own age, and may break those limits."
            )
        elif shutdowns:
            yield (
                "Jobs are gathered into shared shutdowns, so a date can fall before or after a "
                "component's own best age. Plan again after a failure."
            )
            if fixed := shutdowns.problem.fixed_cost:
                yield (
                    f"Each date's cost includes {self.money(fixed)} for the shutdown, which the "
                    "ages and savings of single components leave out."
                )
            if not all(job.scheduled for job in jobs):
                last = shutdowns.dates[-1] or f"period {shutdowns.problem.periods}"
                yield (
                    f"Jobs after {last}, or of a component that the schedule leaves out, follow "
                    "from its age alone."
                )
            if not shutdowns.follows_advice:
                yield "The plant's limits keep some units in service well past their advised age."
        elif jobs:
            yield "Each date follows from the component's own age. Plan again after a failure."
        elif any(one.verdict == REPLACE for one in self.plan.decisions):
            yield "There is no calendar: the records do not say how old the units in service are."
        units = [unit for one in self.plan.decisions for unit in one.units]
        scheduled = {job.component for job in jobs if job.scheduled}
        if unknown := [unit.name for unit in units if unit.age is None and unit.name in scheduled]:
            yield f"Taken as new, since the records give no age: {', '.join(unknown)}."
        yield from self._crew_notes()

    def _crew_notes(self) -> Iterator[str]:
        calendar = self.plan.calendar
        if not (crew := calendar.crew_hours):
            return
        if blank := dict.fromkeys(job.component for job in calendar.jobs if job.hours is None):
            yield f"Jobs without hours in the cost sheet count as 0 hours: {', '.join(blank)}."
        full = [stop for stop in calendar.stops if round((stop.hours or 0) - crew, 9) > 0]
        if full:
            yield (
                f"The crew's {format_value(crew)} hours are not enough at "
                f"{counted(len(full), 'stop')}, first {self.when(full[0].jobs[0])}. Find more "
                "hours for that work."
            )

    def shutdowns(self, shutdowns: Shutdowns | None) -> Iterator[str]:
        """The outcome first, then what it rests on."""
        if shutdowns is None:
            yield f"Not computed: {self.plan.no_shutdowns}."
            return
        solution, problem = shutdowns.solution, shutdowns.problem
        last = shutdowns.dates[-1]
        horizon = f"until {last}" if last else f"in {counted(problem.periods, 'period')}"
        outcome = (
            f"{counted(len(solution.shutdowns), 'shutdown')} {horizon}, at an expected cost of "
            f"{self.money(solution.cost)}, failures included. The chance that none of these "
            f"components fails in that time is {100 * solution.reliability:.3g}%."
        )
        limits = " and ".join(self._limits(shutdowns))
        if not shutdowns.feasible:
            closest = "" if solution.broken_limits else f" The closest schedule has {outcome}"
            conflict = " and ".join(shutdowns.conflict) or limits
            yield f"These limits cannot be met: {conflict}.{closest}"
            return
        best = "cheapest" if shutdowns.budget is None else "most reliable"
        gap = f"within a proven {100 * solution.gap:.2g}% of" if solution.gap else "proven to be"
        target = f" for {limits}" if limits else ""
        own = ", among those that keep to the advice" if shutdowns.follows_advice else ""
        yield f"Plan {outcome} This is {gap} the {best} schedule{target}{own}."
        known = any(unit.age is not None for one in self.plan.decisions for unit in one.units)
        yield (
            f"A period is {self.span(shutdowns.period_length)}, and a shutdown costs "
            f"{self.money(problem.fixed_cost)} besides the work. Units start from "
            f"{'their current ages' if known else 'new, as no ages are known'}."
            + " What is overdue is replaced as soon as the crew can, and no unit is kept past the "
            "age at which waiting would cost over 5% more even with a shutdown of its own."
            * shutdowns.follows_advice
        )
        if shutdowns.looked_ahead:
            yield (
                "So that nothing is left to wear out by the end, each unit's last jobs are taken "
                f"from a schedule that runs {counted(shutdowns.looked_ahead, 'period')} longer."
            )
        else:
            yield (
                "No longer schedule was found that keeps to the limits, so this one ignores what "
                "comes after its end. Plan again well before then."
            )
        yield (
            "The schedule approximates each life by a power law with the same best age and the "
            "same expected failures by that age, and takes a failure as leaving the age as it was. "
            "Under the plausible lives themselves, its chance of no failure is "
            f"{100 * (shutdowns.reliability or 0):.3g}%."
        )
        uncounted = [part.name for part in problem.components if not part.failure_cost]
        if uncounted:
            yield f"Scheduled for a limit, with failures not counted: {', '.join(uncounted)}."
        if shutdowns.left_out:
            listed = ", ".join(f"{name} ({why})" for name, why in shutdowns.left_out.items())
            yield f"Not in the schedule, nor in its reliability: {listed}."

    def _limits(self, shutdowns: Shutdowns) -> Iterator[str]:
        if shutdowns.min_reliability:
            yield f"a reliability of {100 * shutdowns.min_reliability:.10g}%"
        if shutdowns.max_failures:
            yield f"at most {format_value(shutdowns.max_failures)} expected failures"
        if shutdowns.budget:
            yield f"a budget of {self.money(shutdowns.budget, format_value)}"
        if hours := shutdowns.problem.crew_hours:
            yield f"{format_value(hours)} crew hours a shutdown"
