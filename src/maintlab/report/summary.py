"""The committed Markdown summary, and the scoreboard in the README."""

import base64
import re
from collections.abc import Mapping, Sequence

import pandas as pd
from nbformat import NotebookNode

from maintlab.claims import VERDICTS
from maintlab.core.display import Table
from maintlab.papers import PAPERS
from maintlab.report.results import PaperResult
from maintlab.report.scoreboard import plot_scoreboard, scoreboard

SCOREBOARD_FIGURE = "figures/scoreboard.png"
_README_BLOCK = re.compile(r"(<!-- scoreboard -->).*?(<!-- /scoreboard -->)", re.DOTALL)
_INTRODUCTION = """\
# Summary

Written by `maintlab reproduce`. Every printed result is a row of
[the ledger](../data/processed/claims.csv), beside its recomputed value and its verdict."""


def summary_files(
    results: Sequence[PaperResult], notebooks: Mapping[str, NotebookNode]
) -> dict[str, bytes]:
    """The summary and its figures, by their names under reports/.

    Each paper's figure is the last of its notebook, which ends with the corrected analysis.
    """
    chart = plot_scoreboard(results)
    files = {SCOREBOARD_FIGURE: chart.to_png()}
    blocks = [_INTRODUCTION, scoreboard(results).to_markdown()]
    blocks.append(f"![{chart.description}]({SCOREBOARD_FIGURE})")
    for result in results:
        paper, answer = PAPERS[result.paper], result.answer
        blocks += [
            f"## {paper.title}",
            f"{paper.citation} [Notebook](../notebooks/{paper.notebook}.ipynb).",
            f"**{paper.question}** {answer}",
        ]
        for figure in figure_outputs(notebooks[f"{paper.notebook}.ipynb"].cells)[-1:]:
            name = f"figures/{paper.key}.png"
            files[name] = base64.b64decode(figure.data["image/png"])
            blocks.append(f"![{figure_description(figure)}]({name})")
        blocks.append(_verdicts_by_item(result).to_markdown())
    return files | {"summary.md": ("\n\n".join(blocks) + "\n").encode()}


def with_scoreboard(readme: str, results: Sequence[PaperResult]) -> str:
    """``readme`` with the current table between its scoreboard comments, if it has them."""
    table = scoreboard(results).to_markdown()
    return _README_BLOCK.sub(lambda block: f"{block[1]}\n{table}\n{block[2]}", readme)


def figure_description(output: NotebookNode) -> str:
    return str(output.metadata.get("image/png", {}).get("alt", "Figure"))


def figure_outputs(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    outputs = (output for cell in cells for output in cell.get("outputs", ()))
    return [output for output in outputs if "image/png" in output.get("data", ())]


def _verdicts_by_item(result: PaperResult) -> Table:
    claims = pd.DataFrame(result.claims)
    counts = pd.crosstab(claims["item"], claims["verdict"])
    ordered = counts.reindex(index=claims["item"].unique(), columns=VERDICTS, fill_value=0)
    return Table(ordered.reset_index())
