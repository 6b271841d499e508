"""The quality paper's mathematics: its inputs, its model and the cases of Tables 5 and 6."""

import itertools
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from maintlab.core.checks import non_negative, positive, probability, whole
from maintlab.papers.inputs import CheckedInputs, listed
from maintlab.policies import InspectionPolicy, InspectionReplacement
from maintlab.policies.dynamic.inspection import TRUE_ALARM

LEVELS = ("low", "high")
QUALITY_COSTS = ("false_alarm_cost", "search_cost", "rework_cost", "escape_cost")
_TWO_CHANCES, _TWO_SHAPES = listed(probability, 2), listed(positive, 2)


@dataclass(frozen=True)
class QualityInputs(CheckedInputs):
    """The example behind Table 4, and the levels that Tables 5 and 6 vary."""

    inspections: Annotated[int, "N, inspections an hour apart", partial(whole, low=2, high=60)]
    shift_growth: Annotated[float, "i in the chance of a shift, p(t) = (1 + i)^t - 1", probability]
    defect_scale: Annotated[
        float, "delta in the defect intensity delta eta t^(eta - 1)", non_negative
    ]
    in_control_shape: Annotated[float, "eta in control", positive]
    out_of_control_shape: Annotated[float, "eta out of control", positive]
    type_one_error: Annotated[float, "alpha, the chance of a false alarm", probability]
    type_two_error: Annotated[float, "beta, the chance of missing a shift", probability]
    false_alarm_cost: Annotated[float, "c0", non_negative]
    search_cost: Annotated[float, "c1", non_negative]
    rework_cost: Annotated[float, "c2, per defect found", non_negative]
    escape_cost: Annotated[float, "c2', per defect passed on", non_negative]
    failure_cost: Annotated[float, "c3, a replacement after a true alarm", non_negative]
    preventive_cost: Annotated[float, "c4, a preventive replacement", non_negative]
    shift_growths: Annotated[list[float], "low and high i in Tables 5 and 6", _TWO_CHANCES]
    out_of_control_shapes: Annotated[list[float], "low and high eta in Tables 5 and 6", _TWO_SHAPES]
    type_one_errors: Annotated[list[float], "alpha in Table 5", _TWO_CHANCES]
    type_two_errors: Annotated[list[float], "beta in Table 6", _TWO_CHANCES]
    fixed_error: Annotated[float, "beta in Table 5 and alpha in Table 6", probability]

    def model(self, first_age: int = 0, age_lead: int = 0, **changes: Any) -> InspectionReplacement:
        """The model, with p(first_age) in the first interval and p(t + age_lead) after it."""
        given = replace(self, **changes)
        ages = np.arange(given.inspections + 1)
        shift = np.minimum((1 + given.shift_growth) ** ages - 1, 1)
        costs = (*QUALITY_COSTS, "failure_cost", "preventive_cost")
        return InspectionReplacement(
            shift_chance=shift[age_lead:][: given.inspections],
            in_control_defects=given.defect_scale * np.diff(ages**given.in_control_shape),
            out_of_control_defects=given.defect_scale * np.diff(ages**given.out_of_control_shape),
            first_shift_chance=shift[first_age],
            **{name: getattr(given, name) for name in (*costs, "type_one_error", "type_two_error")},
        )

    def scenarios(self) -> dict[str, dict[str, Any]]:
        """The inputs that each cell of Tables 5 and 6 changes, by the cell's name."""
        found = {}
        for table, symbol, varied, fixed, errors in (
            (5, "alpha", "type_one_error", "type_two_error", self.type_one_errors),
            (6, "beta", "type_two_error", "type_one_error", self.type_two_errors),
        ):
            for p, eta, error in itertools.product(range(2), repeat=3):
                found[f"table{table}.p_{LEVELS[p]}.eta_{LEVELS[eta]}.{symbol}_{LEVELS[error]}"] = {
                    "shift_growth": self.shift_growths[p],
                    "out_of_control_shape": self.out_of_control_shapes[eta],
                    varied: errors[error],
                    fixed: self.fixed_error,
                }
        return found


def preventive(policy: InspectionPolicy) -> np.ndarray:
    """The policy's preventive replacements, in the states that a new machine can reach."""
    reachable = np.tri(*policy.replace.shape[:2]).astype(bool)
    return policy.replace[..., :TRUE_ALARM] & reachable[..., None]
