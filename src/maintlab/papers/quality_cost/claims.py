"""Soemadi, Mustofa and Fitria (2007): machine replacement with the costs of quality."""

from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from maintlab.claims import Check
from maintlab.core import checks
from maintlab.papers.findings import direction
from maintlab.papers.quality_cost import analysis, slips
from maintlab.papers.quality_cost.model import QUALITY_COSTS, QualityInputs, preventive
from maintlab.papers.slip_search import Search, search
from maintlab.papers.study import Paper, Study
from maintlab.policies import InspectionPolicy
from maintlab.policies.dynamic.inspection import TRUE_ALARM

CALIBRATION_CELL = "table5.p_low.eta_low.alpha_low"
UNNAMED_COSTS = "the combination of costs for which the paper states this, which it does not name"
SYMBOLS = {
    "eta": "the exponent eta of the number of defects",
    "p": "the chance of a shift",
    "alpha": "the chance of a false alarm",
    "beta": "the chance of missing a shift",
}


class QualityCost(Study[QualityInputs]):
    """The quality paper, recomputed: when to replace a machine whose output is inspected.

    Parameters
    ----------
    raw_data : Path, optional
        The folder that holds ``quality_cost/``; by default the shipped one.
    **changes
        Inputs to change from the printed ones, which makes the study a what-if.

    Examples
    --------
    >>> from maintlab.papers.quality_cost import QualityCost
    >>> round(QualityCost().policy.cost, 3)
    206.677
    """

    inputs_type = QualityInputs
    about = Paper(
        "quality_cost",
        "Replacement with quality costs",
        "K. Soemadi, F. H. Mustofa and L. Fitria, “Model Optimisasi Penggantian Mesin dengan "
        "Mempertimbangkan Biaya Kualitas Menggunakan Pemrograman Dinamis”, Jurnal Itenas 11(3), "
        "2007, 115-123.",
        "02_quality_cost",
        "Does counting the costs of poor quality bring a machine's replacement earlier?",
    )
    analyses = analysis.tables
    conclude = analysis.answer

    @cached_property
    def policy(self) -> InspectionPolicy:
        """The optimum of the paper's equation (8)."""
        return self.inputs.model().optimise()

    @cached_property
    def sensitivity(self) -> dict[str, InspectionPolicy]:
        """The optimum of each cell of Tables 5 and 6, from the inputs as they stand."""
        scenarios = self.inputs.scenarios()
        return {name: self.inputs.model(**scenarios[name]).optimise() for name in scenarios}

    @cached_property
    def inferred_defect_scale(self) -> float:
        """The delta at which the first cell of Table 5 has its printed value, or else 0."""
        printed = self.printed_inputs
        scenario = printed.scenarios()[CALIBRATION_CELL]

        def excess(scale: float) -> float:
            model = printed.model(first_age=1, defect_scale=scale, **scenario)
            return model.optimise().cost - self.published(CALIBRATION_CELL)

        bracketed = excess(0) < 0 < excess(printed.defect_scale)
        return float(f"{brentq(excess, 0, printed.defect_scale):.3g}") if bracketed else 0.0

    @cached_property
    def fitted_sensitivity(self) -> dict[str, InspectionPolicy]:
        """Tables 5 and 6 under the assumptions that come nearest to them.

        These are p(1) in the first interval and the inferred delta. A what-if assumes neither.
        """
        if self.what_if:
            return self.sensitivity
        return {
            name: self.inputs.model(1, defect_scale=self.inferred_defect_scale, **case).optimise()
            for name, case in self.inputs.scenarios().items()
        }

    @cached_property
    def fitted_misses(self) -> dict[str, float]:
        """How far each cell of Tables 5 and 6 lies from its printed value, once fitted."""
        cells = self.fitted_sensitivity
        return {name: abs(cells[name].cost - self.published(name)) for name in cells}

    @cached_property
    def without_quality(self) -> InspectionPolicy:
        """The optimum when false alarms, searches and defects cost nothing."""
        return self.inputs.model(**dict.fromkeys(QUALITY_COSTS, 0)).optimise()

    @cached_property
    def printed_decisions(self) -> NDArray[np.bool_]:
        """Where Table 4 replaces, indexed by [inspection - 1, age - 1, state - 1]."""
        count = self.printed_inputs.inspections
        replaces = np.zeros((count - 1, count, TRUE_ALARM), dtype=bool)
        for state in np.ndindex(replaces.shape):
            printed = self.results.get(_cell(state))
            replaces[state] = printed is not None and printed.text == "G"
        return replaces

    def costs_by_miss(self, misses: ArrayLike) -> dict[str, list[float]]:
        """The optimal cost at each chance of missing a shift, for the low, base and high eta.

        Parameters
        ----------
        misses : array_like
            Values of beta.

        Returns
        -------
        dict
            For each eta out of control, the cost at each beta.
        """
        given = self.inputs
        return {
            f"η out of control = {shape:g}": [
                given.model(out_of_control_shape=shape, type_two_error=miss).optimise().cost
                for miss in checks.probability.array("misses", misses).ravel()
            ]
            for shape in sorted({given.out_of_control_shape, *given.out_of_control_shapes})
        }

    def search(self, most: int = 2, allowed: int = 1) -> Search:
        """Look for slips in the calculation that give Table 4's cost from the printed inputs.

        Parameters
        ----------
        most : int
            How many slips may be made at once, from 1 to 4.
        allowed : int
            In how many of Table 4's decisions a variant may depart and still count as giving
            them. The printed model departs in one.

        Returns
        -------
        Search
            How many variants match, and how often such a search matches by chance.
        """
        allowed, most = checks.whole("allowed", allowed, low=0), checks.whole("most", most, high=4)
        solver = partial(slips.solve, printed=self.printed_decisions, allowed=allowed)
        space = slips.space(self.printed_inputs, self.inferred_defect_scale)
        return search(*space, solver, self.published("table4.cost"), 0.001, most)

    @cached_property
    def ledger_search(self) -> Search:
        """The search that the ledger quotes: up to two slips at once."""
        return self.search()

    def checks(self) -> dict[str, Check]:
        found = {"table4.cost": Check(self.policy.cost, cause=self._cost_cause())}
        for state in np.ndindex(self.policy.replace[..., :TRUE_ALARM].shape):
            if state[1] <= state[0]:
                found[_cell(state)] = self._decision_check(state)
        replacing = np.flatnonzero(preventive(self.policy).any(axis=(1, 2)))
        first = int(replacing[0]) + 1 if replacing.size else "none"
        found["text.first_replacement"] = Check(first, evidence="repeat")
        return found | self._sensitivity_checks() | self._effect_checks()

    def _cost_cause(self) -> str:
        given = self.inputs
        late = given.model(first_age=1).optimise().cost
        typeset = given.model(rework_cost=given.escape_cost).optimise().cost
        small = given.model(first_age=1, defect_scale=self.inferred_defect_scale).optimise().cost
        return (
            f"We found no cause. The cost is {late:.3f} if the first machine can shift in its first"
            f" hour, {typeset:.3f} if rework costs as much as an escaped defect, as in equation"
            f" (6), and {small:.3f} with the assumptions that we make for Tables 5 and 6."
            f" {self.ledger_search.summary()}"
        )

    def _decision_check(self, state: tuple[int, ...]) -> Check:
        letter = "TG"[int(self.policy.replace[state])]
        if self.what_if or self.policy.replace[state] == self.printed_decisions[state]:
            return Check(letter)
        other = self.policy.replace.copy()
        other[state] ^= True
        followed, best = self.inputs.model().evaluate(other), self.policy.values[state]
        added = followed.cost - self.policy.cost
        cause = (
            "We found no cause. In this state the printed decision costs"
            f" {followed.values[state]:.3f} and the other {best:.3f}. Following the paper here adds"
            f" {f'{added:.3f}' if added > 1e-9 else 'nothing'} to the expected total."
        )
        return Check(letter, cause=cause)

    @property
    def _assumptions(self) -> str:
        return (
            "The first machine can shift in its first hour, with the chance p(1) in place of p(0)."
            f" The defect rate delta is {self.inferred_defect_scale:g} in place of the printed"
            f" {self.printed_inputs.defect_scale:g}, inferred from the first cell of Table 5."
        )

    def _sensitivity_checks(self) -> dict[str, Check]:
        misses = self.fitted_misses
        cause = (
            "Assuming almost no defects, and that a shift can come in the first hour, brings all"
            f" {len(misses)} cells within {max(misses.values()):.3f} of the printed values, but not"
            " to the last printed digit. We do not know what causes the rest."
        )
        return {
            name: Check(
                policy.cost,
                self._assumptions,
                note=f"The fit misses by {misses[name]:.4f}; the printed inputs give"
                f" {self.sensitivity[name].cost:.3f}.",
                cause=cause,
                evidence="fitted",
            )
            for name, policy in self.fitted_sensitivity.items()
        }

    def _effect_checks(self) -> dict[str, Check]:
        """The stated effects, judged on the tables that they describe."""
        found = {}
        measure = "We count the situations in which an early replacement pays."
        for symbol, subject in SYMBOLS.items():
            cost, states = _effects(self.fitted_sensitivity, symbol)
            given_cost, given_states = _effects(self.sensitivity, symbol)
            found[f"text.cost_with_{symbol}"] = Check(
                cost,
                self._assumptions,
                note=f"With the printed inputs, the cost {_moves(given_cost)} as {subject} grows.",
                evidence="repeat",
            )
            note = (
                f"{measure} As {subject} grows, their number {_moves(states)} under the assumptions"
                f" of Tables 5 and 6, and {_moves(given_states)} with the printed inputs."
            )
            # The paper states the other three only "for a certain combination of costs".
            found[f"text.replacement_with_{symbol}"] = (
                Check(states, self._assumptions, note=note)
                if symbol == "beta"
                else Check(missing=UNNAMED_COSTS, note=note)
            )
        counted, ignored = (int(preventive(p).sum()) for p in (self.policy, self.without_quality))
        note = f"{measure} There are {ignored} without the quality costs and {counted} with them."
        found["text.replacement_with_quality"] = Check(direction(counted - ignored), note=note)
        return found


def _cell(state: tuple[int, ...]) -> str:
    return "table4.j{}.t{}.a{}".format(*(index + 1 for index in state))


def _effects(cells: dict[str, InspectionPolicy], symbol: str) -> tuple[str, str]:
    """How the cost and the replacing states move between cells that differ in ``symbol`` alone."""
    pairs = [
        (low, cells[name.replace(f".{symbol}_low", f".{symbol}_high")])
        for name, low in cells.items()
        if f".{symbol}_low" in name
    ]
    return (
        direction([high.cost - low.cost for low, high in pairs]),
        direction([preventive(high).sum() - preventive(low).sum() for low, high in pairs]),
    )


def _moves(trend: str) -> str:
    return {"mixed": "moves either way", "unchanged": "does not change"}.get(trend, trend)
