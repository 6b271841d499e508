"""The ledger: a printed result, a check of it, and the verdict that follows from the two."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral

import pandas as pd

__all__ = ["COLUMNS", "EVIDENCE", "VERDICTS", "Check", "Claim", "Printed", "to_frame"]

VERDICTS = ("reproduced", "reconstructed", "consistent", "differs", "uncheckable")
COLUMNS = (
    *("id", "paper", "item", "label", "published", "computed"),
    *("tolerance", "verdict", "reading", "note"),
    *("evidence", "kind", "cause", "rounding_low", "rounding_high"),
)
EVIDENCE = ("test", "fitted", "repeat")
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e-?\d+)?")


@dataclass(frozen=True)
class Printed:
    """One result as its paper prints it.

    Parameters
    ----------
    paper : str
        The paper's key.
    name : str
        The result's name within the paper.
    item : str
        Where it is printed, such as ``"Table 3"`` or ``"Text"``.
    row : str
        Its row there.
    column : str
        Its column, or blank.
    text : str
        The value, with its significant digits: a printed 566,000 that is rounded to thousands is
        ``5.66e5``. Anything that is not a number is compared letter for letter.

    Examples
    --------
    >>> from maintlab.claims import Printed
    >>> printed = Printed("seal", "text.cost", "Text", "Cost", "", "5.66e5")
    >>> printed.id, printed.value, printed.last_digit
    ('seal.text.cost', 566000.0, 3)
    """

    paper: str
    name: str
    item: str
    row: str
    column: str
    text: str

    @property
    def id(self) -> str:
        """The paper's key and the result's name."""
        return f"{self.paper}.{self.name}"

    @property
    def number(self) -> Decimal | None:
        """The exact printed number, or None for a decision."""
        return Decimal(self.text) if _NUMBER.fullmatch(self.text) else None

    @property
    def value(self) -> float | str:
        """The printed number as a float, or else the text."""
        return self.text if self.number is None else float(self.number)

    @property
    def kind(self) -> str:
        """``number``, or ``decision`` for a letter, word or schedule."""
        return "decision" if self.number is None else "number"

    @property
    def last_digit(self) -> int:
        """The power of ten of the last significant digit."""
        return int(self.number.as_tuple().exponent) if self.number is not None else 0

    @property
    def unit(self) -> float:
        """One unit in the last significant digit."""
        return 10.0**self.last_digit


@dataclass(frozen=True)
class Check:
    """What recomputing a printed result gave. It has no place for a verdict.

    Parameters
    ----------
    computed : float, int or str, optional
        The recomputed value. An int, such as a count, must match exactly.
    reading : str, optional
        Any assumption that departs from the paper or infers an input. With one, a match is
        ``reconstructed``.
    tolerance : float, optional
        Takes the place of one unit in the last printed digit. ``reading`` must argue it.
    interval : tuple of float, optional
        Where the result of a random run should lie.
    missing : str, optional
        The input that was never published, in place of ``computed``.
    note : str, optional
        A remark that is always shown.
    cause : str, optional
        The cause of a mismatch, or what was tried. It is shown only with a mismatch.
    explained : bool, optional
        Whether that cause was tested, and gives the printed value.
    evidence : {"test", "fitted", "repeat"}, optional
        A test could have come out otherwise. A fitted row was used to infer a number, or cannot
        fail given such a number. A repeat restates or rescales another row.
    rounding : tuple of float, optional
        The least and the greatest value found as rounded inputs move within their printed digits.

    Examples
    --------
    >>> from maintlab.claims import Check, Claim, Printed
    >>> printed = Printed("seal", "text.mean", "Text", "Mean life", "", "886.2")
    >>> Claim(printed, Check(885.9, rounding=(885.4, 886.4))).verdict
    'consistent'
    """

    computed: float | str | None = None
    reading: str = ""
    tolerance: float | None = None
    interval: tuple[float, float] | None = None
    missing: str = ""
    note: str = ""
    cause: str = ""
    explained: bool = False
    evidence: str = "test"
    rounding: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if (self.computed is None) != bool(self.missing):
            raise ValueError("a check needs a computed value or names what is missing, not both")
        try:
            if not isinstance(self.computed, str | None):
                float(self.computed)
        except TypeError:
            kind = type(self.computed).__name__
            raise ValueError(f"a check needs one number or word, not this {kind}") from None
        if self.tolerance is not None and not self.reading:
            raise ValueError("a tolerance of its own must be argued in a reading")
        if self.evidence not in EVIDENCE:
            raise ValueError(f"evidence is one of {', '.join(EVIDENCE)}, not {self.evidence!r}")
        if self.explained and not self.cause:
            raise ValueError("an explained mismatch must name its cause")
        if self.rounding is not None and not self.rounding[0] <= self.rounding[1]:
            raise ValueError("a rounding range runs from its least value to its greatest")


@dataclass(frozen=True)
class Claim:
    """A row of the ledger. Its verdict is computed from the values and cannot be set.

    Parameters
    ----------
    printed : Printed
        What the paper prints.
    check : Check
        What recomputing it gave.

    Examples
    --------
    >>> from maintlab.claims import Check, Claim, Printed
    >>> printed = Printed("seal", "text.mean", "Text", "Mean life", "", "886.2")
    >>> Claim(printed, Check(886.227)).verdict, Claim(printed, Check(890.0)).verdict
    ('reproduced', 'differs')
    """

    printed: Printed
    check: Check

    @property
    def tolerance(self) -> float | None:
        """One unit in the last printed digit, unless the check argues another. None for words."""
        check = self.check
        if self.printed.number is None or check.computed is None:
            return None
        if check.interval is not None:
            return (check.interval[1] - check.interval[0]) / 2
        if check.tolerance is not None:
            return check.tolerance
        return 0.0 if isinstance(check.computed, Integral) else self.printed.unit

    @property
    def verdict(self) -> str:
        """One of ``VERDICTS``."""
        if self.check.computed is None:
            return "uncheckable"
        if not self._matches():
            return "consistent" if self._within_rounding() else "differs"
        if self.check.interval is not None:
            return "consistent"
        return "reconstructed" if self.check.reading else "reproduced"

    @property
    def evidence(self) -> str:
        """``test`` if the row could have come out otherwise, else ``fitted`` or ``repeat``."""
        return self.check.evidence

    @property
    def kind(self) -> str:
        """``number``, or ``decision`` for a letter, word or schedule."""
        return self.printed.kind

    @property
    def cause(self) -> str:
        """Whether a mismatch is ``explained`` or ``unexplained``. Blank for other verdicts."""
        if self.verdict != "differs":
            return ""
        return "explained" if self.check.explained else "unexplained"

    def _within_rounding(self) -> bool:
        published, limits = self.printed.value, self.check.rounding
        if limits is None or isinstance(published, str):
            return False
        return limits[0] <= published <= limits[1]

    def _matches(self) -> bool:
        published, computed = self.printed.value, self.check.computed
        if isinstance(published, str) or isinstance(computed, str) or computed is None:
            return published == computed
        if self.check.interval is not None:
            return self.check.interval[0] <= published <= self.check.interval[1]
        # In decimal, so that a value exactly one unit away never passes by a rounding error.
        gap = abs(Decimal(self.printed.text) - Decimal(repr(float(computed))))
        return gap.is_finite() and (gap == 0 or gap < Decimal(f"{self.tolerance:.12g}"))

    def shown(self, grouping: str = "") -> tuple[str, str]:
        """The published and the computed value as text, the latter with two digits more.

        Parameters
        ----------
        grouping : str, optional
            The thousands separator, such as ``","``.

        Returns
        -------
        tuple of str
        """
        number, computed = self.printed.number, self.check.computed
        published = self.printed.text if number is None else f"{number:{grouping}f}"
        return published, self._as_text(computed, grouping)

    def _as_text(self, computed: float | str | None, grouping: str = "") -> str:
        if computed is None or isinstance(computed, str | Integral) or not math.isfinite(computed):
            return "" if computed is None else str(computed)
        size = Decimal(repr(float(computed))).adjusted() if computed else 0
        # Nine digits at most: the later ones differ from one platform to the next.
        places = min(max(2 - self.printed.last_digit, 3 - size, 0), 8 - size)
        return f"{round(computed, places):{grouping}.{max(places, 0)}f}"

    @property
    def note(self) -> str:
        """The size and cause of a mismatch, or the missing input, with any remark."""
        parts = [self.check.note]
        if self.check.missing:
            parts.insert(0, f"Needs {self.check.missing}.")
        elif self.verdict == "differs":
            parts = [self._size(), self.check.cause or "The cause is not known.", *parts]
        elif self.check.rounding is not None and not self._matches():
            low, high = (self._as_text(limit, ",") for limit in self.check.rounding)
            parts.insert(0, f"The rounding of the printed inputs allows {low} to {high}.")
        return " ".join(part for part in parts if part)

    def _size(self) -> str:
        published, computed = self.printed.value, self.check.computed
        if isinstance(published, str) or not isinstance(computed, float) or not computed:
            return "Printed {}, recomputed {}.".format(*self.shown(","))
        excess = published / computed - 1
        side = "above" if excess > 0 else "below"
        percent = float(f"{100 * abs(excess):.3g}")
        return f"The printed value is {percent:g}% {side} the recomputed one."

    def to_row(self) -> dict[str, str]:
        """The ledger's columns, as text."""
        printed, tolerance = self.printed, self.tolerance
        cells = (
            *(printed.id, printed.paper, printed.item),
            ", ".join(part for part in (printed.row, printed.column) if part),
            *self.shown(),
            "" if tolerance is None else f"{Decimal(f'{tolerance:.4g}'):f}",
            *(self.verdict, self.check.reading, self.note),
            *(self.evidence, self.kind, self.cause),
            *map(self._as_text, self.check.rounding or (None, None)),
        )
        return dict(zip(COLUMNS, cells, strict=True))


def to_frame(claims: Iterable[Claim]) -> pd.DataFrame:
    """The ledger of ``claims``, every cell as text.

    Parameters
    ----------
    claims : iterable of Claim
        The rows.

    Returns
    -------
    pandas.DataFrame
        With the ledger's ``COLUMNS``.

    Examples
    --------
    >>> from maintlab.claims import Check, Claim, Printed, to_frame
    >>> claim = Claim(Printed("seal", "text.best", "Text", "Best", "", "A"), Check("B"))
    >>> to_frame([claim]).loc[0, ["verdict", "kind", "cause"]].tolist()
    ['differs', 'decision', 'unexplained']
    """
    return pd.DataFrame([claim.to_row() for claim in claims], columns=list(COLUMNS))
