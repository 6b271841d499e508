"""The Inkaba paper's mathematics: its inputs, and the formulas that give its tables."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from scipy import special
from scipy.optimize import brentq

from maintlab.core.checks import non_negative, one_of, positive
from maintlab.life import Weibull
from maintlab.papers.inputs import CheckedInputs, listed
from maintlab.policies import SparesApproximation, SparesSystem

COMPONENTS = ("Karet Copling", "Stop Kran", "Saluran Air", "Metal", "Bearing")
_ONE_EACH = listed(positive, len(COMPONENTS))


@dataclass(frozen=True)
class InkabaInputs(CheckedInputs):
    """Each component's life and age of replacement, and made-up costs for the figures."""

    shapes: Annotated[list[float], "Weibull shape of each component (Table 2)", _ONE_EACH]
    scales: Annotated[list[float], "Weibull scale (days, Table 2)", _ONE_EACH]
    ages: Annotated[list[float], "T_pm (days, Tables 3 to 8)", _ONE_EACH]
    illustrative_failure_cost: Annotated[float, "c_c / c_p, illustrative", non_negative]
    illustrative_downtime_cost: Annotated[float, "c_d / c_p per day, illustrative", non_negative]

    def system(self, component: str, units: int, repair_time: float) -> SparesSystem:
        index = COMPONENTS.index(one_of("component", component, COMPONENTS))
        life = Weibull(self.shapes[index], self.scales[index])
        return SparesSystem(life, units, self.ages[index], repair_time)

    def repair_time(self, component: str, units: int, downtime: float) -> int:
        """The repair time, in whole days, at which the paper's formula gives ``downtime``."""

        def excess(repair_time: float) -> float:
            return as_printed(self.system(component, units, repair_time)).downtime - downtime

        return round(brentq(excess, downtime / 2, downtime * 100, xtol=1e-3))


def as_printed(system: SparesSystem) -> SparesApproximation:
    """The approximation with F(t)^(n-1) / (n-1)! where the model has a convolution."""
    spares = system.units - 1
    return system.approximate(lambda time: system.life.cdf(time) ** spares / math.factorial(spares))


def tabulated_critical_value(failures: int) -> float:
    """Mann's 5% critical value for 25 to 32 failures, from an F table with columns 24 and 30."""
    columns = (24, 30)
    tabulated = np.round(special.fdtri(columns, 2 * (failures // 2), 0.95), 2)
    return float(np.interp(2 * ((failures - 1) // 2), columns, tabulated))
