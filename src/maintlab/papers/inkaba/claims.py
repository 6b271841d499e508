"""Adianto, Susana and Sitompul: Smith and Dekker's spares model at a rubber-goods plant."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from maintlab.claims import Check
from maintlab.core import checks
from maintlab.core.display import Table, rounded
from maintlab.life import mann_critical_value
from maintlab.papers.findings import direction
from maintlab.papers.inkaba import analysis
from maintlab.papers.inkaba.model import (
    COMPONENTS,
    InkabaInputs,
    as_printed,
    tabulated_critical_value,
)
from maintlab.papers.rounding import corners, with_ranges
from maintlab.papers.study import Paper, Study
from maintlab.policies import SparesApproximation, SparesCosts, SparesSystem

FIRST_TABLE = 4
INFERRED_FAILURES = 30
MEASURES = ("uptime", "downtime")
FITTED = ({"shapes": "table2.*.shape"}, {"scales": "table2.*.scale"})
_SHORTCUT = (
    "F(t)^(n-1)/(n-1)! stands in place of the model's (n-1)-fold convolution, with F the plain"
    " Weibull, not cut off at T_pm."
)
_TIE = (
    "The repair time equals T_pm here, so the convolution also counts stoppages of no length,"
    " which the simulation does not."
)


class Inkaba(Study[InkabaInputs]):
    """The Inkaba paper, recomputed: how many units to own, and at what age to change them.

    Parameters
    ----------
    raw_data : Path, optional
        The folder that holds ``inkaba/``; by default the shipped one.
    **changes
        Inputs to change from the printed ones, which makes the study a what-if.

    Examples
    --------
    >>> from maintlab.papers.inkaba import Inkaba
    >>> list(Inkaba().repair_times.values())
    [246, 250, 477, 850, 868]
    """

    inputs_type = InkabaInputs
    about = Paper(
        "inkaba",
        "Spares by Smith and Dekker's model",
        "H. Adianto, Susana and C. Sitompul, “Penerapan Model Preventive Maintenance Smith dan "
        "Dekker di PD. Industri Unit Inkaba” (journal and year unconfirmed).",
        "03_inkaba",
        "Are the advised numbers of units and replacement ages the cheapest?",
    )
    analyses = analysis.tables
    conclude = analysis.answer

    @cached_property
    def cases(self) -> dict[str, dict[int, str]]:
        """For each component, the rows of its table: n and the start of the claims' names."""
        rows = [name.removesuffix(".uptime") for name in self.results if name.endswith(".uptime")]
        return {
            component: {
                int(row.split(".n")[1]): row for row in rows if row.startswith(f"table{table}.")
            }
            for table, component in enumerate(COMPONENTS, start=FIRST_TABLE)
        }

    @cached_property
    def repair_times(self) -> dict[str, int]:
        """Each unpublished repair time, in whole days, from the first downtime of its table."""
        found = {}
        for component, cases in self.cases.items():
            downtime = self.published(f"{cases[min(cases)]}.downtime")
            found[component] = self.printed_inputs.repair_time(component, min(cases), downtime)
        return found

    def system(self, component: str, units: int | None = None) -> SparesSystem:
        """One component's system, with its inferred repair time.

        Parameters
        ----------
        component : str
            Its name in the paper, such as ``"Saluran Air"``.
        units : int, optional
            The units in all, the running one included; by default Table 3's.

        Returns
        -------
        SparesSystem
            The system, ready to approximate or simulate.
        """
        checks.one_of("component", component, COMPONENTS)
        units = int(self.published(f"table3.{_slug(component)}.units")) if units is None else units
        return self.inputs.system(component, units, self.repair_times[component])

    @property
    def illustrative_costs(self) -> SparesCosts:
        """Made-up costs, in units of the preventive cost."""
        given = self.inputs
        return SparesCosts(1, given.illustrative_failure_cost, given.illustrative_downtime_cost)

    @cached_property
    def true_times(self) -> dict[str, float]:
        """Tables 4 to 8 with the true convolution, by the name of each cell."""
        return self._times(self.inputs, SparesSystem.approximate)

    def _times(
        self, given: InkabaInputs, formula: Callable[[SparesSystem], SparesApproximation]
    ) -> dict[str, float]:
        found: dict[str, float] = {}
        for component, cases in self.cases.items():
            for units, row in cases.items():
                times = formula(given.system(component, units, self.repair_times[component]))
                found |= {f"{row}.{measure}": getattr(times, measure) for measure in MEASURES}
        return found

    @cached_property
    def units_needed(self) -> Table:
        """The fewest units that reach the uptime which the paper prints for its own choice."""
        return analysis.units_needed(self)

    def checks(self) -> dict[str, Check]:
        data = Check(missing="the times between failures, which are not printed")
        costs = Check(
            missing="the costs of a planned change, a failure, a stoppage and running a unit (c_p,"
            " c_c, c_d and c_r), which are not printed",
            note="The notebook shows the cost ratios under which each choice would be optimal.",
        )
        found = {"text.cost_with_age": replace(costs, note="")}
        times = self._times(self.inputs, as_printed)
        for component in COMPONENTS:
            slug = _slug(component)
            found |= {f"table1.{slug}.{cell}": data for cell in ("statistic", "conclusion")}
            found[f"table1.{slug}.critical"] = _critical_value_check()
            found |= {f"table2.{slug}.{cell}": data for cell in ("scale", "shape")}
            found |= {f"table3.{slug}.{cell}": costs for cell in ("units", "age")}
            for units, measure in itertools.product(self.cases[component], MEASURES):
                name = f"{self.cases[component][units]}.{measure}"
                found[name] = self._time_check(component, units, name, times[name])
        found["text.hazard"] = Check(
            direction(np.subtract(self.inputs.shapes, 1)), evidence="repeat"
        )
        found["text.formula_sets"] = Check(
            missing="the meaning of symbols in the paper's two other sets of formulas (sections"
            " 2.3.2 and 2.3.3), which it does not define"
        )
        moved = [self._times(given, as_printed) for given in corners(self, *FITTED)]
        return with_ranges(found, moved) | self._trend_checks()

    def _time_check(self, component: str, units: int, name: str, value: float) -> Check:
        """A cell of Tables 4 to 8, whose ``value`` comes from the paper's own formula."""
        system, true = self.system(component, units), self.true_times[name]
        readings, notes, is_downtime = [], [], name.endswith(".downtime")
        if units > 1 or is_downtime:
            readings.append(
                f"The repair time, {self.repair_times[component]} days, is inferred from the first"
                " downtime of this table."
            )
        if not math.isclose(value, true, rel_tol=1e-3):
            readings.append(_SHORTCUT)
            notes.append(f"The true convolution gives {rounded(true):,.10g}.")
            if math.isclose((units - 1) * system.age, system.repair_time):
                notes.append(_TIE)
        evidence = "fitted" if is_downtime and units == min(self.cases[component]) else "test"
        if evidence == "fitted":
            notes.append("The repair time comes from this cell, so it tests nothing.")
        return Check(value, " ".join(readings), note=" ".join(notes), evidence=evidence)

    def _trend_checks(self) -> dict[str, Check]:
        """How uptime and downtime move with the number of units, and with the age."""
        by_units, by_age = [], []
        for component, cases in self.cases.items():
            system = self.system(component)
            ages = system.repair_time * np.geomspace(0.05, 20, 15)
            by_units.append([as_printed(replace(system, units=units)) for units in cases])
            by_age.append([replace(system, age=age).approximate() for age in ages])
        found = {}
        for measure in MEASURES:
            found[f"text.{measure}_with_units"] = Check(
                _trends(by_units, measure),
                "The values are those of Tables 4 to 8, as reconstructed.",
                evidence="repeat",
            )
            found[f"text.{measure}_with_age"] = Check(
                _trends(by_age, measure),
                "The true convolution is used, with Table 3's n and the inferred repair times. "
                "The trend is judged on 15 ages, from a twentieth of the repair time to 20 times "
                "it. Small jumps between those ages do not count.",
            )
        return found


def _slug(component: str) -> str:
    return component.lower().replace(" ", "_")


def _trends(curves: list[list[SparesApproximation]], measure: str) -> str:
    """The curves' rises and falls in words. Steps within the quadrature's error do not count."""
    shapes = set()
    for curve in curves:
        values = [getattr(point, measure) for point in curve]
        steps = np.diff(values) / values[:-1]
        words = ("rises" if step > 0 else "falls" for step in steps if abs(step) > 1e-3)
        shapes.add(" then ".join(word for word, _ in itertools.groupby(words)))
    return " or ".join(sorted(shapes))


def _critical_value_check() -> Check:
    """Mann's critical value as it comes out of a printed F table, which has no column for 28."""
    return Check(
        tabulated_critical_value(INFERRED_FAILURES),
        reading=(
            f"{INFERRED_FAILURES} failures and the 5% level are inferred from this value. "
            "F(28, 30) is interpolated between the columns 24 and 30 of a two-decimal table."
        ),
        note=f"The exact value is {mann_critical_value(INFERRED_FAILURES):.4f}.",
        evidence="fitted",
    )
