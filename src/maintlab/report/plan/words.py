"""The plan in plain words: what to do with each component, why, and how sure that is."""

import math
from collections.abc import Iterator

from maintlab.core.wording import counted
from maintlab.planning import Advice, Decision, Job, PlausibleLives
from maintlab.planning.advice import sure_enough
from maintlab.planning.decisions import (
    MAINTAIN,
    NO_COSTS,
    NOT_ESTABLISHED,
    REPLACE,
    RUN_TO_FAILURE,
    TOO_LITTLE_DATA,
)
from maintlab.policies import SparesOptimum
from maintlab.report.plan.calendar_words import CalendarWording
from maintlab.report.plan.life_words import describe_life
from maintlab.report.plan.numbers import LIMIT_DIGITS, about, chance

_ACTIONS = {
    RUN_TO_FAILURE: "Run to failure: replacing early does not pay.",
    NOT_ESTABLISHED: "Replace on failure only: wear-out not established.",
    NO_COSTS: "No decision: no costs are given.",
    TOO_LITTLE_DATA: "No decision: too little data.",
}
_MACHINES_NAMED = 8
_OFF_ITS_AGE = 0.1


class Wording(CalendarWording):
    """All the sentences about one plan."""

    def summary(self) -> str:
        decisions = self.plan.decisions
        replaced = [one for one in decisions if one.verdict == REPLACE]
        if not replaced:
            return "These records support preventive replacement for no component."
        overhauls = any(one.overhaul for one in replaced)
        verb = "Replace or overhaul" if overhauls else "Replace"
        text = f"{verb} {len(replaced):,} of {counted(len(decisions), 'component')} preventively."
        saving = sum(one.saving_rate * self._in_service(one) for one in replaced)
        against = "running to failure" + " and overhauling as before" * overhauls
        if saving > 0:
            text += f" That saves about {self.rate(saving)}, against {against}."
        overdue = [unit.name for one in replaced for unit in one.units if unit.overdue]
        return text + f" Overdue now: {', '.join(overdue)}." * bool(overdue)

    def _in_service(self, decision: Decision) -> int:
        return len(decision.units) if self.plan.records.end else 1

    def action(self, decision: Decision) -> str:
        """What to do, with the dates of the calendar."""
        names = {unit.name for unit in decision.units}
        jobs = [job for job in self.plan.calendar.jobs if job.component in names]
        if decision.verdict != REPLACE:
            listed = "; ".join(f"{job.action} {job.component} {self.when(job)}" for job in jobs)
            return _ACTIONS[decision.verdict] + f" As required: {listed}." * bool(jobs)
        rule = "Overhaul every" if decision.overhaul else "Replace at an age of"
        limit = ", its max_age" * decision.at_limit
        age = self.span(decision.age, LIMIT_DIGITS if decision.at_limit else 3)
        return f"{rule} {age}{limit}. {self._next_work(decision, jobs)}".strip()

    def _next_work(self, decision: Decision, jobs: list[Job]) -> str:
        renewals: dict[str, Job] = {}
        for job in jobs:
            if job.action != MAINTAIN:
                renewals.setdefault(job.component, job)
        if not renewals:
            return ""
        if decision.history.members:
            each = [f"{name} {self.when(job)}" for name, job in renewals.items()]
            more = "; the calendar has the rest" * (len(each) > _MACHINES_NAMED)
            return f"Next due: {'; '.join(each[:_MACHINES_NAMED])}{more}."
        (job,) = renewals.values()
        age = decision.units[0].age or 0
        if decision.overdue:
            run = f"has run {about(age)} {self.unit}"
            state = f"It {run} since the last" if decision.overhaul else f"The one in service {run}"
            return f"{state}: {job.action} it {self.when(job)}."
        sharing = ""
        if jobs[0] is not job:
            sharing = ", with maintenance before then"
        elif self.plan.shutdowns and self.plan.shutdowns.feasible and not decision.at_limit:
            reached = age + job.time
            if abs(reached / decision.age - 1) > _OFF_ITS_AGE:
                sharing = f", at {self.span(reached)}, to suit the plant's shutdowns and limits"
        return f"The next is due {self.when(job)}{sharing}."

    def reasons(self, decision: Decision) -> Iterator[str]:
        """Why, and how sure that is."""
        if decision.obstacle:
            keep = "Keep" if decision.at_limit else "Keep the present practice and keep"
            yield f"Its life cannot be estimated: {decision.obstacle}. {keep} recording."
        elif decision.advice is None:
            yield "Give its preventive_cost and failure_cost in the cost sheet, under this name."
        elif decision.verdict == REPLACE:
            yield " ".join(self._why_replace(decision, decision.advice))
        else:
            yield self._why_not(decision, decision.advice)
        if decision.lives:
            yield self.life(decision.lives)
        if spares := self.plan.spares.get(decision.name):
            yield self.spares(spares) + " That is for each machine." * (len(decision.units) > 1)

    def life(self, lives: PlausibleLives) -> str:
        return " ".join(describe_life(lives, self.unit))

    def _why_replace(self, decision: Decision, advice: Advice) -> Iterator[str]:
        doubt = advice.uncertainty
        against = "overhauling as in the record" if decision.overhaul else "running to failure"
        rate = self.rate(abs(decision.saving_rate) * self._in_service(decision))
        if decision.overhaul:
            yield "This is a time between overhauls: a repair does not set the clock back."
        if advice.saving >= 0.005:
            low, high = doubt.saving
            yield (
                f"That saves {advice.saving:.0%} of the cost of {against} ({self.level} interval: "
                f"{round(100 * low)}% to {round(100 * high)}%), about {rate}."
            )
            if not decision.at_limit:
                near = self.between(*advice.near_best())
                yield f"Any age from {near} costs within 1% of the best."
        elif advice.saving > -0.005:
            yield f"That costs about the same as {against}."
        else:
            yield f"That costs {-advice.saving:.0%} more than {against}, about {rate}."
        yield (
            f"The chance that preventive work pays at all is {chance(doubt.chance_pays)} (at this "
            f"age: {chance(doubt.chance_age_pays)}). With {self.level} confidence the best age is "
            f"{'from ' if math.isfinite(doubt.age[0]) else ''}{self.between(*doubt.age)}."
        )

    def _why_not(self, decision: Decision, advice: Advice) -> str:
        costs, lives = decision.costs, decision.lives
        assert costs
        assert lives
        if decision.verdict == NOT_ESTABLISHED:
            return (
                "No age is sure enough to beat running to failure: the most promising has a chance "
                f"of {chance(advice.uncertainty.chance_age_pays)}, and the plan asks for "
                f"{sure_enough(lives):.0%} and a saving of over 1%. Keep recording, and plan again "
                "after more failures."
            )
        if not decision.overhaul and (costs.preventive_cost or 0) >= (costs.failure_cost or 0):
            return "A preventive replacement costs as much as a failure, or more."
        return "It wears out, but a failure costs so little more that no age saves over 1%."

    def cautions(self, decision: Decision) -> Iterator[str]:
        """What speaks against relying on the decision."""
        analysis, lives = decision.analysis, decision.lives
        if analysis is None or lives is None:
            return
        if not decision.overhaul and analysis.trend and (warning := analysis.trend.warning):
            yield f"{warning[0].upper()}{warning[1:]}."
        if not lives.settled:
            yield "The plausible lives were hard to sample, so the intervals may be too narrow."
        tests = analysis.tests.get("weibull")
        if lives.kind == "weibull" and tests and tests[0].p_value < 0.05:
            yield f"The likeliest life fits poorly (p = {tests[0].p_value:.2g}): see its chart."
        data = decision.history.lifetimes
        if decision.history.modes and data.interval_censored:
            yield "Its failure modes are not used: failures found at inspections have no exact age."
        if decision.overhaul and data.suspensions <= len(decision.units):
            yield "The record holds no overhaul; the plan assumes that one makes it as new."
        elif decision.verdict == REPLACE and decision.age > lives.longest:
            yield "No unit in the record has reached this age, so the advice is an extrapolation."
        elif decision.advice and not decision.overhaul and lives.life.mean() > lives.longest:
            yield (
                "The mean life lies beyond the longest one seen, so the cost of running to "
                "failure, and any saving, is an extrapolation."
            )

    def spares(self, best: SparesOptimum) -> str:
        if best.units == 1:
            return "Hold no spare: waiting for one costs less than owning it."
        return f"Hold {counted(best.units - 1, 'spare')} besides the one in service."

    def missing_spares(self) -> list[str]:
        return [f"Not computed for {name}: {why}." for name, why in self.plan.no_spares.items()]

    def method(self) -> Iterator[str]:
        plan = self.plan
        yield (
            "Several kinds of life are weighed for each component, each by how well it explains "
            f"the record, and {plan.resamples:,} plausible lives are drawn from them. The advised "
            "age has the least long-run cost over those lives, among the ages that beat running to "
            "failure under most of them: 90% up to 10 failures, and 70% from 40. It must save over "
            "1%. The saving is the median over the lives."
        )
        yield (
            "The chances and intervals allow for the small number of failures and for doubt about "
            "the kind of life. They do not allow for wrong costs, or for a life unlike any of the "
            "kinds. The spares take the most probable life as exact."
        )
        if plan.unused_costs:
            yield f"Cost rows that match no component: {', '.join(plan.unused_costs)}."
