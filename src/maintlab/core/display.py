"""The one table renderer: fixed digits, no truncation, no random ids, and text that stays text."""

import html
import math
import textwrap
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

SIGNIFICANT_DIGITS = 6
TEXT_COLUMN_WIDTH = 60
# MathJax 2 and 3 leave elements with these classes alone, so a name such as $x$ is not typeset.
NO_MATHS = "tex2jax_ignore mathjax_ignore"
_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "-": "{-}",
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
}
_MARKDOWN = {character: "\\" + character for character in "\\`*_[]<>|$&~"} | {"\n": " "}


def format_value(value: Any, spec: str | None = None) -> str:
    """One cell as text: by ``spec`` if given, else to six significant digits. Missing is blank."""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if math.isnan(number):
        return ""
    if spec is not None:
        return format(value, spec)
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if 10**SIGNIFICANT_DIGITS - 0.5 <= abs(number) < 1e10:
        return f"{number:,.0f}"
    return f"{number + 0.0:,.{SIGNIFICANT_DIGITS}g}"


def rounded(value: float, digits: int = 4) -> float:
    """``value`` to so many significant digits."""
    return float(f"{value:.{digits}g}")


def with_never(ages: pd.Series) -> pd.Series:
    """A column of ages for a table, in which an infinite one reads "never"."""
    return ages.astype(object).where(np.isfinite(ages), "never")


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A DataFrame shown whole as text, HTML, Markdown or LaTeX. The index is not shown.

    Parameters
    ----------
    frame : pandas.DataFrame
        The rows.
    caption : str, optional
        A line above the table.
    formats : mapping, optional
        A format specification by column, such as ``",.2f"``. The default is six digits.
    hidden : collection of str, optional
        Columns that stay in ``frame`` but are not shown.

    Examples
    --------
    >>> import pandas as pd
    >>> from maintlab.report.tables import Table
    >>> Table(pd.DataFrame({"part": ["seal"], "cost": [1234.5]}), "Costs", {"cost": ",.2f"})
    Costs
    part      cost
    seal  1,234.50
    """

    frame: pd.DataFrame
    caption: str = ""
    formats: Mapping[str, str] = field(default_factory=dict)
    hidden: Collection[str] = ()

    @property
    def _shown(self) -> pd.DataFrame:
        return self.frame.drop(columns=list(self.hidden)) if self.hidden else self.frame

    def cells(self) -> list[list[str]]:
        """The header and every row, as the text that is shown."""
        specs = [self.formats.get(column) for column in self._shown.columns]
        rows = self._shown.itertuples(index=False, name=None)
        body = [list(map(format_value, row, specs)) for row in rows]
        return [[str(column) for column in self._shown.columns], *body]

    def _numeric(self) -> list[bool]:
        return [
            any(
                isinstance(value, Real) and not isinstance(value, bool) for value in values.dropna()
            )
            for _, values in self._shown.items()
        ]

    def to_text(self) -> str:
        """The table as aligned plain text."""
        rows = [[_wrap(cell) for cell in row] for row in self.cells()]
        widths = [
            max(len(line) for cell in column for line in cell) for column in zip(*rows, strict=True)
        ]
        pads = [str.rjust if numeric else str.ljust for numeric in self._numeric()]
        lines = [self.caption] if self.caption else []
        for row in rows:
            for depth in range(max(map(len, row), default=0)):
                parts = (
                    pad(cell[depth] if depth < len(cell) else "", width)
                    for cell, width, pad in zip(row, widths, pads, strict=True)
                )
                lines.append("  ".join(parts).rstrip())
        return "\n".join(lines)

    def to_html(self) -> str:
        """The table as an HTML element."""
        aligns = ["right" if numeric else "left" for numeric in self._numeric()]

        def line(tag: str, row: list[str]) -> str:
            cells = (
                f'<{tag} style="text-align:{align}">{html.escape(cell)}</{tag}>'
                for cell, align in zip(row, aligns, strict=True)
            )
            return f"<tr>{''.join(cells)}</tr>\n"

        header, *body = self.cells()
        caption = f"<caption>{html.escape(self.caption)}</caption>\n" if self.caption else ""
        return (
            f'<table class="maintlab {NO_MATHS}">\n{caption}<thead>{line("th", header)}</thead>\n'
            f"<tbody>{''.join(line('td', row) for row in body)}</tbody></table>"
        )

    def to_markdown(self) -> str:
        """The table as Markdown, without its caption."""
        header, *body = _escaped(self.cells(), _MARKDOWN)
        rule = ["--:" if numeric else "---" for numeric in self._numeric()]
        return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *body])

    def to_latex(self) -> str:
        """A ``tabular`` that needs no package."""
        header, *body = (" & ".join(row) + r" \\" for row in _escaped(self.cells(), _LATEX))
        columns = "".join("r" if numeric else "l" for numeric in self._numeric())
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *body, r"\hline"]
        return "\n".join([*lines, r"\end{tabular}", ""])

    __repr__ = to_text
    _repr_html_ = to_html


def as_markdown(text: str) -> str:
    """``text`` as Markdown that shows it as it is."""
    return text.translate(str.maketrans(_MARKDOWN))


def _wrap(cell: str) -> list[str]:
    # Control characters in a user's text must not reach the terminal.
    printable = "".join(character if character.isprintable() else " " for character in cell)
    if len(printable) <= TEXT_COLUMN_WIDTH:
        return [printable]
    wrapped = textwrap.wrap(
        printable, TEXT_COLUMN_WIDTH, break_long_words=False, break_on_hyphens=False
    )
    return wrapped or [""]


def _escaped(rows: list[list[str]], escapes: dict[str, str]) -> list[list[str]]:
    table = str.maketrans(escapes)
    return [[cell.translate(table) for cell in row] for row in rows]


class Result:
    """Base of result objects, which show as their ``to_frame()`` under their ``caption()``.

    Subclasses are declared ``@dataclass(frozen=True, repr=False)``.
    """

    def to_frame(self) -> pd.DataFrame:
        """The result as a DataFrame."""
        raise NotImplementedError

    def caption(self) -> str:
        """The line that is shown above the result's table."""
        return ""

    def to_table(self) -> Table:
        """The result as a ``Table``, which is how it is shown."""
        return Table(self.to_frame(), self.caption())

    def __repr__(self) -> str:
        return self.to_table().to_text()

    def _repr_html_(self) -> str:
        return self.to_table().to_html()
