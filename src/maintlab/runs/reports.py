"""Run the plan's or the case study's notebook on a user's files, and write all or nothing."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from maintlab.core.bundled import NOTEBOOKS
from maintlab.core.files import RECORD, check_writable, read_checksums, write_files
from maintlab.runs.execution import Progress, executed_in_scratch
from maintlab.runs.notebooks import has_tag, notebook_bytes, take_warnings


@dataclass(frozen=True)
class Report:
    """A notebook, and the ``name`` of the page, the workbook and the JSON that come from it.

    A run may also give the ``optional`` files, and figures whose names begin with ``figures``.
    """

    name: str
    notebook: Path
    optional: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()

    def outputs(self, folder: Path) -> list[str]:
        """The page, the other files, and the figures that a run has written in ``folder``."""
        named = [f"{self.name}.{suffix}" for suffix in ("html", "xlsx", "json")]
        drawn = [name for name in read_checksums(folder / RECORD) if name.startswith(self.figures)]
        return [*named, self.notebook.name, *self.optional, *drawn]


PLAN = Report("plan", NOTEBOOKS / "06_maintenance_plan.ipynb", optional=("plan.ics",))
CASE_STUDY = Report("case_study", NOTEBOOKS / "08_case_study.ipynb", figures=("figures/step",))


def run_report(
    report: Report, parameters: Mapping[str, Any], folder: Path, force: bool, progress: Progress
) -> tuple[dict[str, Any], list[str]]:
    """Write the files in ``folder``. Returns the JSON, with their paths, and the run's warnings."""
    earlier = report.outputs(folder)
    check_writable(folder, earlier, force=force)
    with executed_in_scratch(report.notebook, parameters, progress) as (notebook, scratch):
        names = report.outputs(scratch)
        files = {name: (scratch / name).read_bytes() for name in read_checksums(scratch / RECORD)}
    warnings = take_warnings(notebook)
    files[report.notebook.name] = notebook_bytes(notebook)
    if report is CASE_STUDY:
        files |= _case_study_page(notebook)
    # An earlier run's calendar file or figures must not stay beside a report that has none.
    write_files(folder, files, force=force, obsolete=earlier)
    paths = [str(folder / name) for name in names if name in files]
    return json.loads(files[f"{report.name}.json"]) | {"files": paths}, warnings


def _case_study_page(notebook: NotebookNode) -> dict[str, bytes]:
    """The page and its assets. Unlike the notebook, it can open with the conclusions."""
    # Imported here, since the plan writes its own page and need not wait for the site's libraries.
    from maintlab.report.site import notebook_page

    summary = next(cell for cell in notebook.cells if has_tag(cell, "summary"))
    folded = {"jupyter": {"source_hidden": True}}
    notebook.cells[1:1] = [
        new_markdown_cell("## In brief", id="in-brief"),
        new_code_cell(summary.source, id="in-brief-text", outputs=summary.outputs, metadata=folded),
        new_markdown_cell("## The data", id="the-data"),
    ]
    downloads = {"Workbook": "case_study.xlsx", "Notebook": CASE_STUDY.notebook.name}
    files = notebook_page(notebook, "Case study", downloads)
    files["case_study.html"] = files.pop("index.html")
    return files
