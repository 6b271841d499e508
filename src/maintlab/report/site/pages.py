"""The pages of the site, its downloads and its assets."""

import platform
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
from nbformat import NotebookNode

from maintlab import __version__
from maintlab.claims import VERDICTS
from maintlab.core.files import checksum, format_checksums
from maintlab.papers import PAPERS
from maintlab.report.results import WHAT_IF_NOTICE, PaperResult, SavedTable, ledger_table
from maintlab.report.site.chapters import code_style, is_schedule, render_chapter
from maintlab.report.summary import SCOREBOARD_FIGURE

FRONT_PAGE = "index.html"
_HERE = Path(__file__).parent
_MEANINGS = {
    "reproduced": "The printed inputs and method give the printed value, to its printed digits.",
    "reconstructed": "It matches under a named reading: a departure, or an inferred input.",
    "consistent": "The result of a random run, inside a stated interval of the exact distribution.",
    "differs": "It does not match. The note gives the size, and the cause or the readings tried.",
    "uncheckable": "An input was never published. The note names it.",
}


@dataclass(frozen=True)
class Report:
    """What the site shows.

    ``notebooks`` are keyed by their paths under notebooks/, and ``inputs`` holds checksums by
    file. ``changes`` make it a what-if, and ``only`` is the paper if no other was run this time.
    """

    results: Sequence[PaperResult]
    notebooks: Mapping[str, NotebookNode]
    inputs: Mapping[str, str]
    changes: Mapping[str, Any]
    only: str | None


def table_file(paper: str, table: str, extension: str) -> str:
    """Where the site keeps a table for download. The ledger belongs to no paper."""
    return "/".join(filter(None, ("tables", paper, f"{table}.{extension}")))


def build(report: Report) -> dict[str, bytes]:
    """Every file of the site, by its name under reports/."""
    chapters = {
        name: render_chapter(name, notebook, report.notebooks)
        for name, notebook in report.notebooks.items()
    }
    ledger = None if report.changes else ledger_table(report.results)
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.tests["schedule"] = is_schedule
    templates.globals |= {
        "report": report,
        "papers": PAPERS,
        "chapters": list(chapters.values()),
        "chapter_of": {
            key: chapters.get(f"{about.notebook}.ipynb") for key, about in PAPERS.items()
        },
        "ledger": ledger,
        "meanings": {verdict: _MEANINGS[verdict] for verdict in VERDICTS},
        "tally": lambda *results: Counter(row.verdict for one in results for row in one.claims),
        "table_file": table_file,
        "scoreboard_figure": SCOREBOARD_FIGURE,
        "what_if_notice": WHAT_IF_NOTICE,
        "versions": _versions(),
        "inputs_hash": checksum(format_checksums(report.inputs)),
    }

    def page(template: str, name: str, **more: Any) -> dict[str, bytes]:
        return {name: templates.get_template(template).render(page=name, **more).encode()}

    files = _assets() | page("index.html" if ledger else "what_if.html", FRONT_PAGE)
    for name in ("tables.html", "provenance.html", *(["ledger.html"] if ledger else [])):
        files |= page(name, name)
    for chapter in chapters.values():
        files |= page("chapter.html", chapter.page, chapter=chapter)
    for result in report.results:
        for table in result.tables:
            files |= _downloads(result.paper, table)
    return files | (_downloads("", ledger) if ledger else {})


def _downloads(paper: str, table: SavedTable) -> dict[str, bytes]:
    forms = {"csv": table.csv, "tex": table.latex}
    return {
        table_file(paper, table.name, end): text.encode() for end, text in forms.items() if text
    }


def _assets() -> dict[str, bytes]:
    paths = sorted(path for path in (_HERE / "assets").rglob("*") if path.is_file())
    files = {path.relative_to(_HERE).as_posix(): path.read_bytes() for path in paths}
    return files | {"assets/code.css": code_style().encode()}


def _versions() -> dict[str, str]:
    """Python, maintlab and what it depends on directly."""
    needed = (line for line in metadata.requires("maintlab") or () if "extra ==" not in line)
    names = sorted(re.split(r"[^\w.-]", line)[0] for line in needed)
    own = {"maintlab": __version__, "Python": platform.python_version()}
    return own | {name: metadata.version(name) for name in names}
