"""Hugo, Doaly and Surjasa (2018): a blower bearing's schedule by MINLP, checked by Monte Carlo."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from maintlab.claims import Check
from maintlab.core.display import Table
from maintlab.life import Lognormal, Weibull
from maintlab.papers.blower_bearing import analysis, slips
from maintlab.papers.blower_bearing.model import BearingInputs, likely_rates, likely_successes
from maintlab.papers.rounding import GAMMA_TABLE, corners, tabulated_mean, with_ranges
from maintlab.papers.slip_search import CLEARLY
from maintlab.papers.study import Paper, Study
from maintlab.policies import AgeReplacement
from maintlab.scheduling import Solution

THIRD_FACTOR = (
    "Of the paper's three rules for how much younger maintenance makes the bearing, the third "
    "(equation 10) is used, with ages in months."
)
# The fitted inputs, in pairs that feed the same results, each with the row that prints it.
FITTED = (
    {"shape": "table1.shape", "repair_mu": "table1.mu", "schedule_shape": "table3.shape"},
    {"scale": "table1.scale", "repair_sigma": "table1.sigma", "coefficient": "table3.coefficient"},
)


class BlowerBearing(Study[BearingInputs]):
    """A bearing's maintenance plans, solved with a proof, and the paper's Monte Carlo check.

    Parameters
    ----------
    raw_data : pathlib.Path, optional
        A folder that holds ``blower_bearing``. By default, the printed data that are shipped.
    **changes
        Inputs to change from the printed ones, which makes the study a what-if.

    Examples
    --------
    >>> from maintlab.papers.blower_bearing import BlowerBearing
    >>> [round(best.cost) for best in BlowerBearing().optima]
    [7309339, 9395367, 11777830]
    """

    inputs_type = BearingInputs
    about = Paper(
        "blower_bearing",
        "A blower bearing's schedule by MINLP and Monte Carlo",
        "K. Hugo, C. Doaly and D. Surjasa, “Optimasi Biaya Penjadwalan Penggantian Komponen serta "
        "Preventive Maintenance Menggunakan Mixed Integer Nonlinear Programming dan Simulasi Monte "
        "Carlo pada PT. XYZ”, SNMI XII, 2018.",
        "05_blower_bearing",
        "Does the 24-month plan give 90% reliability at the least cost?",
    )
    analyses = analysis.tables
    conclude = analysis.answer

    @cached_property
    def optima(self) -> list[Solution]:
        """The proven optimum of each plan."""
        return self.inputs.optima()

    @cached_property
    def renewal(self) -> AgeReplacement:
        """Replacement at a fixed age in days, at the paper's preventive cost."""
        return self.inputs.renewal(self.inputs.maintenance_cost)

    @cached_property
    def printed_run(self) -> pd.DataFrame:
        """Table 6 as printed: days, successes and rate."""
        days = self.printed_inputs.intervals
        columns = {
            row: [self.published(f"table6.{row}.day{day:g}") for day in days]
            for row in ("successes", "rate")
        }
        return pd.DataFrame({"days": days} | columns)

    @cached_property
    def _nearest(self) -> slips.Nearest:
        return slips.search_rates(self.printed_inputs, self.printed_run)

    @cached_property
    def slip_search(self) -> Table:
        """The mix of slips that comes nearest to Table 6's cost rates."""
        found = self._nearest
        rows = {
            "calculations tried": f"{found.tried:,}",
            "the nearest": found.calculation,
            "its worst miss": f"{found.worst_miss:.2%}",
            "decoys fitted just as closely": f"{found.by_chance:.0%}",
        }
        frame = pd.DataFrame(rows.items(), columns=["search", "result"])
        return Table(frame, "Slips tried on Table 6's cost rates")

    @cached_property
    def witnesses(self) -> dict[int, slips.Witness]:
        """By months, a valid schedule that costs Table 5's printed total, where one is found."""
        given, found = self.printed_inputs, {}
        for plan, months in enumerate(given.horizons, start=1):
            name = f"table5.plan{plan}.cost"
            total, digit = self.published(name), self.results[name].unit
            found[months] = slips.schedule_costing(given, months, total, digit)
        return found

    def checks(self) -> dict[str, Check]:
        return with_ranges(self._checks(self.inputs, self.optima), self._at_corners)

    @cached_property
    def _at_corners(self) -> list[dict[str, float | str | None]]:
        """The values as the fitted inputs move within their digits.

        Table 3 cuts lambda off, 0.000488 to 0.00048. Its own rows get no range, since they check
        that very rounding.
        """
        moved = []
        for given in corners(self, *FITTED, cut_off=["coefficient"]):
            found = self._checks(given, given.optima()).items()
            moved.append({name: c.computed for name, c in found if not name.startswith("table3.")})
        return moved

    def _checks(self, given: BearingInputs, optima: list[Solution]) -> dict[str, Check]:
        schedules = self._schedule_checks(given, optima)
        return _life_checks(given) | schedules | self._simulation_checks(given)

    def _plan_cost(self, months: int, best: Solution) -> Check:
        cost = best.cost if best.status == "optimal" else "out of reach"
        if self.what_if:
            return Check(cost)
        witness = self.witnesses[months]
        cause = (
            "The proven optimum has another cost, and no schedule with the printed one was found."
        )
        if witness.schedule:
            cause = (
                f"The printed {months}-month total is not the least. The schedule "
                f"{witness.schedule} is reliable enough and costs that total to the printed "
                "digits, so the solver may have stopped short of the best. But up to "
                f"{witness.by_chance:.0%} of made-up totals near it would be matched too."
            )
        explained = bool(witness.schedule) and witness.by_chance < CLEARLY
        return Check(cost, THIRD_FACTOR, cause=cause, explained=explained)

    def _schedule_checks(self, given: BearingInputs, optima: list[Solution]) -> dict[str, Check]:
        found, monthly = {}, []
        for plan, (best, months) in enumerate(zip(optima, given.horizons, strict=True), start=1):
            cost = found[f"table5.plan{plan}.cost"] = self._plan_cost(months, best)
            found[f"table5.plan{plan}.monthly"] = _repeat(cost, 1 / months)
            found[f"table5.plan{plan}.reliability"] = Check(
                100 * best.reliability,
                THIRD_FACTOR,
                note="It restates the required reliability, which any solution must meet.",
                evidence="repeat",
            )
            monthly.append(best.cost / months if best.status == "optimal" else math.inf)
        cheapest = int(np.argmin(monthly))
        advised = found[f"table5.plan{cheapest + 1}.monthly"]
        by_schedule = monthly[cheapest] / given.days_per_month
        by_interval, dearer = (
            float(np.min(given.renewal(cost).cost_rate(given.intervals)))
            for cost in (given.maintenance_cost, given.replacement_cost)
        )
        return found | {
            "table7.schedule.daily": _repeat(advised, 1 / given.days_per_month),
            "table7.schedule.monthly": advised,
            "text.monthly": advised,
            "text.best_months": Check(given.horizons[cheapest], THIRD_FACTOR),
            "text.schedule_reliability": found[f"table5.plan{cheapest + 1}.reliability"],
            "text.cheaper": Check(
                "schedule" if by_schedule < by_interval else "Monte Carlo",
                THIRD_FACTOR,
                cause=(
                    "It rests on Table 6's cost rates. Per day the schedule costs Rp "
                    f"{by_schedule:,.0f} and the best interval Rp {by_interval:,.0f}, or Rp "
                    f"{dearer:,.0f} if a planned change costs the replacement price."
                ),
                note="The two models give the bearing different lives, so their costs "
                "cannot be compared.",
            ),
        }

    def _rate_check(self, model: AgeReplacement, days: float) -> Check:
        rate = float(model.cost_rate(days))
        if self.what_if:
            return Check(rate)
        nearest, successes = self._nearest, self.published(f"table6.successes.day{days:g}")
        low, high = likely_rates(model, days, self.inputs.runs, successes)
        return Check(
            rate,
            interval=(low, high),
            note=f"Given the printed successes, 95% of runs give {low:,.0f} to {high:,.0f}.",
            cause=(
                f"The cause is not known. Of {nearest.tried:,} mixes of slips in prices and "
                f"formula, the nearest is within {nearest.worst_miss:.1%} of every rate, but the "
                f"search comes just as near to {nearest.by_chance:.0%} of made-up rows of rates."
            ),
        )

    def _simulation_checks(self, given: BearingInputs) -> dict[str, Check]:
        model, found = given.renewal(given.maintenance_cost), {}
        for days in given.intervals:
            chance = float(model.life.survival(days))
            mean, (low, high) = given.runs * chance, likely_successes(given.runs, chance)
            note = (
                f"In 95% of runs of {given.runs} lives, the count is within {high - mean:.1f} of"
                " its mean."
            )
            found[f"table6.successes.day{days:g}"] = Check(mean, interval=(low, high), note=note)
            found[f"table6.failures.day{days:g}"] = Check(
                given.runs - mean,
                interval=(given.runs - high, given.runs - low),
                note=note,
                evidence="repeat",
            )
            found[f"table6.reliability.day{days:g}"] = Check(
                100 * chance, cause="The cause is not known; it may be a slip in one digit."
            )
            found[f"table6.rate.day{days:g}"] = self._rate_check(model, days)
        advised = self.published("text.best_interval")
        best = given.intervals[int(np.argmin(model.cost_rate(given.intervals)))]
        daily = Check(
            float(model.cost_rate(advised)),
            cause=f"It repeats Table 6's rate at {advised:g} days.",
            evidence="repeat",
        )
        return found | {
            "table7.simulation.daily": daily,
            "table7.simulation.monthly": _repeat(daily, given.days_per_month),
            "text.best_interval": Check(best, cause="It follows from Table 6's cost rates."),
            "text.interval_reliability": Check(
                100 * float(model.life.survival(advised)), evidence="repeat"
            ),
        }


def _repeat(check: Check, factor: float) -> Check:
    """A check of a figure that only rescales the one in ``check``."""
    value = check.computed
    return replace(
        check, computed=value * factor if isinstance(value, float) else value, evidence="repeat"
    )


def _life_checks(given: BearingInputs) -> dict[str, Check]:
    life = Weibull(given.shape, given.scale)
    data = Check(missing="the failure and repair records, which are not printed")
    prices = Check(
        missing="the labour, downtime and part prices, which are not printed",
        note="It is headed Rp/month, and Table 3 uses it as the cost of one event.",
    )
    fitted = ("life_distribution", "shape", "scale", "repair_distribution", "sigma", "mu")
    mean = tabulated_mean(life)
    reliable_age = float(life.quantile(1 - given.required_reliability))
    before = given.failure_cost / mean
    after = given.maintenance_cost / reliable_age if reliable_age else math.inf
    simple_rate = (
        "The rate after preventive maintenance is the maintenance price divided by the age at "
        "which reliability falls to the required one. That leaves out the failures, which "
        "equation (5) counts."
    )
    converted = given.converted().coefficient
    return {f"table1.{name}": data for name in fitted} | {
        "table1.mttf": Check(mean, GAMMA_TABLE, note=f"The exact mean is {life.mean():.6g}."),
        "table1.mttr": Check(
            float(Lognormal(given.repair_mu, given.repair_sigma).mean()),
            "The repair time is lognormal with the printed mu and sigma; the table says normal.",
        ),
        "table2.before.hourly": Check(before, GAMMA_TABLE),
        "table2.after.hourly": Check(
            after, simple_rate, note=f"That age is {reliable_age:,.1f} hours."
        ),
        "table2.saving.hourly": Check(before - after, simple_rate, evidence="repeat"),
        "table2.before.monthly": prices,
        "table2.after.monthly": prices,
        "table2.saving.monthly": Check(given.failure_cost - given.maintenance_cost),
        "table3.coefficient": Check(
            1 / given.scale,
            "The failure rate lambda is taken as 1 / theta, the Weibull scale in hours.",
            note=f"The model needs (hours in a month / theta)^beta, which is {converted:.5f}.",
        ),
        "table3.shape": Check(given.shape, evidence="repeat"),
        "table4.schedule": Check(
            missing="the shading of Table 4, which the available text has lost"
        ),
        "text.reliability_at_mttf": Check(100 * float(life.survival(mean)), GAMMA_TABLE),
    }
