"""Numbers, money and times as the plan writes them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from maintlab.core.display import format_value, rounded
from maintlab.planning import Job, Plan

# A certified age is written as it was given, since rounding could raise it.
LIMIT_DIGITS = 10


def about(value: float, digits: int = 3) -> str:
    """The value as text, with this many significant digits."""
    return format_value(rounded(value, digits))


def chance(share: float) -> str:
    """A probability as a percentage, never shown as 0% or 100%."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


@dataclass(frozen=True)
class Amounts:
    """Writes amounts in one plan's unit of time and currency."""

    plan: Plan
    synthetic: bool = False

    @property
    def unit(self) -> str:
        return self.plan.records.time_unit

    @property
    def level(self) -> str:
        return f"{100 * self.plan.confidence:g}%"

    @property
    def costing_period(self) -> tuple[str, float]:
        """The period for which tables and charts show costs: its heading, and its length."""
        year = self.plan.records.length_of("years")
        return self.priced(f"per {'year' if year else self.unit.removesuffix('s')}"), year or 1.0

    def priced(self, heading: str) -> str:
        currency = self.plan.costs.currency
        return f"{heading} ({currency})" if currency else heading

    def money(self, amount: float, write: Callable[[float], str] = about) -> str:
        return f"{self.plan.costs.currency} {write(amount)}".strip()

    def rate(self, per_unit: float) -> str:
        """A cost per unit of time: by the year where the unit allows it."""
        # A log follows one position; a table may describe a whole fleet.
        each = "" if self.plan.records.end else " for each one in service"
        if year := self.plan.records.length_of("years"):
            return f"{self.money(per_unit * year)} a year{each}"
        return f"{self.money(per_unit)} per {self.unit.removesuffix('s')}{each}"

    def span(self, time: float, digits: int = 3) -> str:
        """A time, with its length in days where it is in hours or less."""
        day = self.plan.records.length_of("days") or 0
        text = f"{about(time, digits)} {self.unit}"
        return f"{text} (about {about(round(time / day))} days)" if 1 < day <= time / 2 else text

    def between(self, low: float, high: float) -> str:
        if math.isinf(low):
            return "never"
        if math.isinf(high):
            return f"{about(low)} {self.unit} to never"
        return f"{about(low)} to {about(high)} {self.unit}"

    def when(self, job: Job) -> str:
        if not job.time:
            return "now"
        return f"on {job.date}" if job.date else f"after {self.span(job.time)}"
