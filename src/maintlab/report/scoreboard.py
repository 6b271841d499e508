"""The papers' answers, and how much their matches prove, as tables and a picture."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from maintlab.claims import VERDICTS
from maintlab.core.display import Table
from maintlab.papers import Study
from maintlab.report.plots.style import (
    BLUE,
    GREEN,
    SKY,
    VERMILION,
    Chart,
    canvas,
    legend,
    literal,
    styled,
)
from maintlab.report.results import PaperResult

__all__ = ["answers", "evidence_table", "plot_scoreboard", "scoreboard"]

Result = Study[Any] | PaperResult

EVIDENCE_LEGEND = (
    "The first two counts are independent tests: printed numbers, and printed decisions (letters, "
    "words and schedules), that could have come out otherwise. A match may rest on a stated "
    "assumption, such as a slip that we repeat on purpose. A *fitted* result was used to infer "
    "a missing input, or cannot fail once that input is inferred. A *repeat* restates another "
    "result. An *uncheckable* one needs something that was never published."
)
_NUMBERS, _DECISIONS = "tested numbers", "tested decisions"
_GROUPS = (_NUMBERS, _DECISIONS, "fitted", "repeat")
_MATCHES, _CHECKED = list(VERDICTS[:3]), list(VERDICTS[:4])
_FILLS = ((BLUE, ""), (SKY, "//"), (GREEN, ".."), (VERMILION, "xx"))


def scoreboard(studies: Iterable[Result]) -> Table:
    """Each paper's question, whether its advice holds, and how many independent tests match.

    A test matches if it is reproduced, reconstructed or consistent. Rows that are fitted, repeated
    or uncheckable prove nothing further, and are counted apart.

    Parameters
    ----------
    studies : iterable of Study
        The recomputed papers.

    Returns
    -------
    Table
        One row a paper. Its ``frame`` also counts all of the paper's rows by verdict.

    Examples
    --------
    >>> from maintlab import papers
    >>> from maintlab.report.scoreboard import scoreboard
    >>> scoreboard([papers.recompute("pindad_hose")]).frame["answer"].tolist()
    ['no']
    """
    rows = []
    for study in studies:
        tally = _tally(study)
        matched, checked = tally[_MATCHES].sum(axis=1), tally[_CHECKED].sum(axis=1)
        rows.append(
            {"paper": study.paper, "question": study.about.question, "answer": study.answer.holds}
            | dict(tally[_CHECKED].sum())
            | {"numbers that match": f"{matched[_NUMBERS]} of {checked[_NUMBERS]}"}
            | {"decisions that match": f"{matched[_DECISIONS]} of {checked[_DECISIONS]}"}
            | {"fitted": checked["fitted"], "repeat": checked["repeat"]}
            | {"uncheckable": tally["uncheckable"].sum()}
        )
    return Table(pd.DataFrame(rows), hidden=_CHECKED if rows else ())


def evidence_table(studies: Iterable[Result]) -> Table:
    """The count of each verdict, with independent tests apart from fitted and repeated rows.

    Parameters
    ----------
    studies : iterable of Study
        The recomputed papers.

    Returns
    -------
    Table
        One row for each paper and each kind of evidence that it has.

    Examples
    --------
    >>> from maintlab import papers
    >>> from maintlab.report.scoreboard import evidence_table
    >>> evidence_table([papers.recompute("pindad_hose")]).frame["evidence"][0]
    'tested numbers'
    """
    rows = [
        (study.paper, group, *counts)
        for study in studies
        for group, counts in _tally(study).iterrows()
        if counts.any()
    ]
    return Table(pd.DataFrame(rows, columns=["paper", "evidence", *VERDICTS]))


def answers(studies: Iterable[Result]) -> Table:
    """Each paper's question, with its answer in full.

    Parameters
    ----------
    studies : iterable of Study
        The recomputed papers.

    Returns
    -------
    Table
        One row a paper.

    Examples
    --------
    >>> from maintlab import papers
    >>> from maintlab.report.scoreboard import answers
    >>> answers([papers.recompute("pindad_hose")]).frame["answer"][0][:3]
    'No.'
    """
    rows = [(study.paper, study.about.question, repr(study.answer)) for study in studies]
    return Table(pd.DataFrame(rows, columns=["paper", "question", "answer"]))


@styled
def plot_scoreboard(studies: Iterable[Result], *, ax: Axes | None = None) -> Chart:
    """The independent tests of each paper by verdict, its numbers apart from its decisions.

    Parameters
    ----------
    studies : iterable of Study
        The recomputed papers.
    ax : matplotlib.axes.Axes, optional
        Draw here, and not on a new chart.

    Returns
    -------
    Chart
        The figure that was drawn on.

    Examples
    --------
    >>> from maintlab import papers
    >>> from maintlab.report.scoreboard import plot_scoreboard
    >>> plot_scoreboard([papers.recompute("pindad_hose")])
    <Chart: The independent tests of each paper, by verdict>
    """
    frame = evidence_table(studies).frame
    frame = frame[frame["evidence"].isin((_NUMBERS, _DECISIONS))]
    names = frame["paper"] + ": " + frame["evidence"].str.removeprefix("tested ")
    title = "The independent tests of each paper, by verdict"
    chart, axes = canvas(ax, title, height=1.3 + 0.34 * len(frame))
    rows, left = np.arange(len(frame)), np.zeros(len(frame))
    for verdict, (colour, hatch) in zip(_CHECKED, _FILLS, strict=True):
        widths = frame[verdict].to_numpy(dtype=int)
        fill: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": "white"}
        bars = axes.barh(rows, widths, left=left, label=verdict, **fill)
        left = left + widths
    matches = left - frame["differs"].to_numpy(dtype=int)
    texts = [f"{some:.0f} of {total:.0f} match" for some, total in zip(matches, left, strict=True)]
    axes.bar_label(bars, texts, padding=4, fontsize=9)
    axes.set_xlim(0, 1.25 * left.max(initial=1))
    axes.set_yticks(rows, [literal(name) for name in names])
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Printed results that could have come out otherwise (count)")
    legend(axes, ax, "outside upper center", ncols=len(_CHECKED), handleheight=1.4)
    return chart


def _tally(study: Result) -> pd.DataFrame:
    """The number of claims, with a row for each group and a column for each verdict."""
    tests = {"number": _NUMBERS, "decision": _DECISIONS}
    found = Counter(
        (tests[claim.kind] if claim.evidence == "test" else claim.evidence, claim.verdict)
        for claim in study.claims
    )
    return pd.DataFrame({v: {group: found[group, v] for group in _GROUPS} for v in VERDICTS})
