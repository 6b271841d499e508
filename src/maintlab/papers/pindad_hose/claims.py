"""Soemadi, Puspa and Mustofa (2010): hydraulic hoses on two furnaces, one on standby."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from maintlab.claims import Check
from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.life import Weibull
from maintlab.papers.pindad_hose import analysis
from maintlab.papers.pindad_hose.model import (
    LETTERS,
    HoseInputs,
    break_even_ratio,
    rounding_range,
    weibull_behind,
)
from maintlab.papers.pindad_hose.slips import search_costs
from maintlab.papers.rounding import GAMMA_TABLE, tabulated_mean
from maintlab.papers.slip_search import Search
from maintlab.papers.study import Paper, Study
from maintlab.policies import StandbyPolicy, StandbyReplacement
from maintlab.policies.dynamic.standby import MACHINES


class PindadHose(Study[HoseInputs]):
    """The hose paper, recomputed: when to switch to a standby furnace whose hose is new.

    Parameters
    ----------
    raw_data : Path, optional
        The folder that holds ``pindad_hose/``; by default the shipped one.
    **changes
        Inputs to change from the printed ones, which makes the study a what-if.

    Examples
    --------
    >>> from maintlab.papers.pindad_hose import PindadHose
    >>> study = PindadHose()
    >>> round(study.policy.cost("A")), round(study.corrected.optimise().cost("A"))
    (524632, 388018)
    """

    inputs_type = HoseInputs
    about = Paper(
        "pindad_hose",
        "Furnace hoses with a standby machine",
        "K. Soemadi, L. R. Puspa and F. H. Mustofa, “Penggantian Pencegahan Selang Hidraulik Mesin "
        "Induction Furnace Bercadangan”, Jurnal Rekayasa XIV(3), 2010.",
        "01_pindad_hose",
        "Does it pay to switch furnaces and replace a hose after five days?",
    )
    analyses = analysis.tables
    conclude = analysis.answer

    @cached_property
    def lives(self) -> dict[str, Weibull]:
        """The Weibull behind each machine's column of Table 2."""
        return {m: weibull_behind(table) for m, table in self.inputs.survival_tables().items()}

    def model(self, survival: str = "R(t)", days: int | None = None) -> StandbyReplacement:
        """The paper's equation (2).

        Parameters
        ----------
        survival : {"R(t)", "R(t+1)", "R(t+1)/R(t)"}
            The chance of lasting one more day. The paper uses the first; the last is right.
        days : int, optional
            The days on which a decision is taken; by default those of the inputs.

        Returns
        -------
        StandbyReplacement
            The model, ready to optimise or evaluate.
        """
        return self.inputs.model(survival, days)

    @cached_property
    def policy(self) -> StandbyPolicy:
        """The optimum of equation (2) as printed."""
        return self.model().optimise()

    @cached_property
    def corrected(self) -> StandbyReplacement:
        """The model with the conditional chance of lasting one more day."""
        return self.model("R(t+1)/R(t)")

    def search(self, most: int = 2, machines: str = "AB") -> Search:
        """Look for slips in the calculation that give the printed costs from the printed inputs.

        Parameters
        ----------
        most : int
            How many slips may be made at once, from 1 to 3.
        machines : {"AB", "A", "B"}
            The starting machines whose costs must match.

        Returns
        -------
        Search
            How many variants match, and how often such a search matches by chance.
        """
        checks.one_of("machines", machines, ("AB", *MACHINES))
        printed = {machine: self.published(f"text.cost_{machine.lower()}") for machine in machines}
        age, most = int(self.published("text.switch_age")), checks.whole("most", most, high=3)
        return search_costs(self.printed_inputs, printed, age, most)

    @cached_property
    def ledger_search(self) -> Search:
        """The search that the ledger quotes: up to two slips at once."""
        return self.search()

    def costs_by_ratio(self, ratios: ArrayLike) -> dict[str, list[float]]:
        """Each policy's corrected cost from machine A, as a leak becomes dearer.

        Parameters
        ----------
        ratios : array_like
            Values of c2 / c1.

        Returns
        -------
        dict
            For each policy, its cost at each ratio, in units of c1.
        """
        priced = [
            analysis.policies(self, replace(self.corrected, preventive_cost=1, failure_cost=ratio))
            for ratio in checks.positive.array("ratios", ratios)
        ]
        return {name: [policies[name].cost() for policies in priced] for name in priced[0]}

    @cached_property
    def break_even_ratio(self) -> float:
        """The ratio c2 / c1 above which some preventive switch pays in the corrected model."""
        return break_even_ratio(self.corrected)

    def checks(self) -> dict[str, Check]:
        found: dict[str, Check] = {}
        for machine, table in self.inputs.survival_tables().items():
            key, life = machine.lower(), self.lives[machine]
            inferred = (
                f"The Weibull of machine {machine} is not printed: shape {life.shape:.5f} and scale"
                f" {life.scale:.5f} are inferred by least squares from its column of Table 2."
            )
            for age in range(len(table)):
                chance = float(life.survival(age))
                found[f"table2.{key}.age{age}"] = Check(chance, inferred, evidence="fitted")
            label = "The paper labels this second row A as well." if machine == "B" else ""
            for day, switch in enumerate(self.policy.path(machine), start=1):
                found[f"table3.{key}.day{day}"] = Check(LETTERS[switch], note=label)
            found[f"text.mean_{key}"] = Check(
                tabulated_mean(life),
                f"{GAMMA_TABLE} {inferred}",
                note=f"The exact mean is {life.mean():.6g}.",
                rounding=self._rounding(lambda moved: tabulated_mean(weibull_behind(moved)), table),
            )
            found[f"text.cost_{key}"] = self._cost_check(machine)
        gap = abs(self.policy.cost("A") / self.policy.cost("B") - 1)
        found["text.cheaper_start"] = Check(
            min(MACHINES, key=self.policy.cost),
            cause=f"This follows from the two costs, and ours are only {gap:.1%} apart.",
            evidence="repeat",
        )
        return found | self._switch_checks()

    def _cost_check(self, machine: str) -> Check:
        if self.what_if:
            return Check(self.policy.cost(machine))
        model = self.model()

        def cost(table: FloatArray) -> float:
            return replace(model, survival=table).optimise().cost(machine)

        unplanned, searched = model.evaluate(False), self.ledger_search.summary()
        cause = (
            f"We found no cause that gives both printed costs. {searched} Never switching costs"
            f" {unplanned.cost('A'):,.0f} from A and {unplanned.cost('B'):,.0f} from B. The first"
            " is close to the printed cost, but that may be chance."
        )
        rounding = self._rounding(cost, model.survival)
        return Check(self.policy.cost(machine), cause=cause, rounding=rounding)

    def _rounding(
        self, result: Callable[[FloatArray], float], table: ArrayLike
    ) -> tuple[float, float] | None:
        half_unit = self.results["table2.a.age1"].unit / 2
        return None if self.what_if else rounding_range(result, table, half_unit)

    def _switch_checks(self) -> dict[str, Check]:
        """The text's figures on the switch, which all restate Table 3 and the mean lives."""
        path = self.policy.path("A")
        mean = round(float(np.mean([life.mean() for life in self.lives.values()])))
        inferred = "The mean life is that of the two Weibulls inferred from Table 2, in whole days."
        found = {"rounded_mean": Check(mean, inferred)}
        if any(path) and mean:
            age = path.index(True)
            found["switch_day"], found["switch_age"] = Check(age + 1), Check(age)
            found["days_lost"] = Check(mean - age, inferred)
            found["share_lost"] = Check(100 * (mean - age) / mean, inferred)
        else:
            names = ("switch_day", "switch_age", "days_lost", "share_lost")
            found |= dict.fromkeys(names, Check("none"))
        return {f"text.{name}": replace(check, evidence="repeat") for name, check in found.items()}
