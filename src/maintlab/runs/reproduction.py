"""The batch run: execute the notebooks, then write the results, the summary and the site."""

import dataclasses
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from maintlab.core.errors import InputError, NoAnswerError
from maintlab.papers.loading import Studies
from maintlab.report import site, study_export, summary
from maintlab.report.results import PaperResult
from maintlab.runs import processed
from maintlab.runs.execution import Job, NotebookError, Progress, execute_notebooks
from maintlab.runs.notebooks import notebook_bytes, read_notebook
from maintlab.runs.pictures import keep_stored_pictures, stored_if_alike
from maintlab.runs.what_if import add_notice, check_apart_from_results
from maintlab.runs.workspace import NOTEBOOKS, REPORTS, Workspace

_README = "README.md"
_SCOREBOARD = f"{REPORTS}/{summary.SCOREBOARD_FIGURE}"


@dataclass(frozen=True)
class Reproduction:
    """The notebooks that ran, the results that the folder now holds, and its front page."""

    notebooks: list[str]
    results: list[PaperResult]
    front_page: Path


def reproduce(
    out: Path,
    studies: Studies,
    only: str | None,
    changes: Mapping[str, Any],
    *,
    workers: int,
    force: bool,
    progress: Progress | None,
) -> Reproduction:
    """Run every notebook, or ``only`` one paper's, which ``changes`` turn into a what-if.

    Nothing under ``out`` changes unless every notebook succeeds. The caller holds its lock, since
    a run of one paper reads the others' results and writes them back.
    """
    first_study = next(iter(studies.values()))
    own_folder = first_study.folder
    workspace = Workspace(out, force, own_folder)
    if changes:
        check_apart_from_results(workspace)
    notebook_of = {paper: f"{study.about.notebook}.ipynb" for paper, study in studies.items()}
    papers = {only: notebook_of[only]} if only else notebook_of
    known = list(notebook_of.values()) if own_folder else workspace.notebook_names()
    names = list(papers.values()) if only else known
    for name in papers.values():
        if not (workspace.sources / name).is_file():
            raise InputError(f"{workspace.sources / name} is missing")
    workspace.check_before_running(names, studies)
    kept_results, kept_notebooks = _earlier_results(
        workspace,
        {paper: study for paper, study in studies.items() if paper not in papers},
        [name for name in known if name not in names],
    )

    try:
        executed, fresh = _run(workspace.sources, names, papers, changes, workers, progress)
    except (InputError, NoAnswerError):
        if own_folder:
            # If the mistake is in the study's files, this raises an error with its file and line.
            study = first_study()
            _ = study.claims, study.answer, study.tables
        raise
    if changes:
        add_notice(executed[names[0]])

    by_paper = {result.paper: result for result in (*kept_results, *fresh)}
    results = [by_paper[paper] for paper in studies if paper in by_paper]
    everything = kept_notebooks | executed
    notebooks = {name: everything[name] for name in known if name in everything}
    others = _under(NOTEBOOKS, {name: notebook_bytes(book) for name, book in executed.items()})
    report = site.Report(results, notebooks, workspace.input_checksums(), changes, only)
    others |= _under(REPORTS, site.build(report))
    if changes:
        committed = processed.table_files(results[0])
    else:
        committed = processed.processed_files(results)
        committed |= _under(REPORTS, summary.summary_files(results, notebooks))
        committed[_SCOREBOARD] = stored_if_alike(committed[_SCOREBOARD], out / _SCOREBOARD)
    complete = len(results) == len(studies)
    if workspace.is_checkout and complete and (text := workspace.adopt(_README)):
        others[_README] = summary.with_scoreboard(text.decode(), results).encode()
    workspace.write(committed, others, keep=[f"{NOTEBOOKS}/{name}" for name in kept_notebooks])
    return Reproduction(names, results, out / REPORTS / site.FRONT_PAGE)


def _run(
    sources: Path,
    names: Sequence[str],
    papers: Mapping[str, str],
    changes: Mapping[str, Any],
    workers: int,
    progress: Progress | None,
) -> tuple[dict[str, NotebookNode], list[PaperResult]]:
    """The executed notebooks, and the results of ``papers``, which maps keys to notebooks."""
    with tempfile.TemporaryDirectory(prefix="maintlab-") as folder:
        jobs = []
        for name in names:
            # Any other notebook, such as a user's copy of a paper's, must not export its study.
            export = {study_export.FOLDER_VARIABLE: folder if name in papers.values() else ""}
            jobs.append(Job(sources / name, changes, environment=export))
        notebooks = dict(zip(names, execute_notebooks(jobs, workers, progress), strict=True))
        results = [_received(Path(folder), *paper, bool(changes)) for paper in papers.items()]
    for name, notebook in notebooks.items():
        keep_stored_pictures(notebook, read_notebook(sources / name))
    return notebooks, results


def _received(folder: Path, paper: str, notebook: str, what_if: bool) -> PaperResult:
    result = study_export.receive(folder, paper)
    if result is None:
        raise NotebookError(f"{notebook} must end with hand_over(study)")
    if what_if:
        answer = dataclasses.replace(result.answer, holds="what-if")
        return dataclasses.replace(result, what_if=True, answer=answer, claims=())
    if result.what_if:
        raise InputError(
            f"the parameters of {notebook} are not the printed inputs, so it gives no verdicts; "
            f"restore them, and vary them with --only {paper} --set NAME=VALUE --out DIR"
        )
    return result


def _earlier_results(
    workspace: Workspace, studies: Studies, names: Sequence[str]
) -> tuple[list[PaperResult], dict[str, NotebookNode]]:
    """What the folder already holds of the ``studies`` and notebooks that this run leaves out."""
    if not studies or not workspace.has_results():
        return [], {}

    def latex(paper: str, table: str) -> str:
        path = workspace.root / REPORTS / site.table_file(paper, table, "tex")
        return path.read_text(encoding="utf-8") if path.is_file() else ""

    paths = {name: workspace.root / NOTEBOOKS / name for name in names}
    notebooks = {name: read_notebook(path) for name, path in paths.items() if path.is_file()}
    results = processed.read_results(workspace.read_result, latex, studies)
    for result in results:
        if (name := f"{result.about.notebook}.ipynb") not in notebooks:
            raise InputError(f"{workspace.root / NOTEBOOKS / name} is missing; run without --only")
    return results, notebooks


def _under(folder: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {f"{folder}/{name}": content for name, content in files.items()}
