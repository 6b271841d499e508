"""The result that every statistical test shares."""

from dataclasses import dataclass

import pandas as pd

from maintlab.core.display import Result, Table


@dataclass(frozen=True, repr=False)
class Significance(Result):
    """A test of ``hypothesis``. A small ``p_value`` is evidence against it."""

    test: str
    hypothesis: str
    statistic: float
    p_value: float
    note: str = ""

    def to_frame(self) -> pd.DataFrame:
        names = {"test": self.test, "hypothesis": self.hypothesis}
        return pd.DataFrame([names | {"statistic": self.statistic, "p-value": self.p_value}])

    def to_table(self) -> Table:
        return Table(self.to_frame(), self.note, {"statistic": ".4g", "p-value": ".3g"})
