"""Notebook files: reading them, their parameters, and the form in which they are stored."""

import ast
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from maintlab.core.errors import InputError
from maintlab.report.explore import WIDGET_VIEW

_RUN_RECORDS = ("papermill", "execution", "widgets")
# Python prints "path:line: SomeWarning: message", and then that line of the source.
_WARNING = re.compile(r"^.+?:\d+: \w*Warning: (.*)(?:\n  .*)?", re.MULTILINE)


def read_notebook(path: Path) -> NotebookNode:
    """The notebook at ``path``, in the current format and with an id on every cell."""
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a readable notebook: {error!s:.100}") from None
    if notebook.nbformat_minor < 5:
        notebook.nbformat_minor = 5
        for index, cell in enumerate(notebook.cells):
            cell.id = f"cell-{index:02d}"
    return notebook


def notebook_bytes(notebook: NotebookNode) -> bytes:
    """The contents of the .ipynb file, as Jupyter saves it."""
    return (nbformat.writes(notebook) + "\n").encode("utf-8", "backslashreplace")


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def parameter_names(notebook: NotebookNode) -> list[str]:
    """The names that the cell tagged ``parameters`` assigns, in order."""
    source = next((cell.source for cell in notebook.cells if has_tag(cell, "parameters")), "")
    try:
        statements = ast.parse(source).body
    except SyntaxError as error:
        raise InputError(f"the notebook's parameters cell is not plain Python: {error}") from None
    return [
        node.id
        for statement in statements
        for node in ast.iter_child_nodes(statement)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]


def take_warnings(notebook: NotebookNode) -> list[str]:
    """Remove what the cells wrote on standard error, and return each line once, without paths."""
    lines: list[str] = []
    for cell in code_cells(notebook):
        written = [output for output in cell.outputs if output.get("name") == "stderr"]
        cell.outputs = [output for output in cell.outputs if output not in written]
        lines += _WARNING.sub(r"\1", "".join(output.text for output in written)).splitlines()
    return list(dict.fromkeys(filter(None, lines)))


def strip_run_records(notebook: NotebookNode) -> None:
    """Remove what differs between two runs of the same code: times, ids, versions and paths."""
    notebook.metadata.kernelspec = NotebookNode(
        display_name="Python 3", language="python", name="python3"
    )
    notebook.metadata.language_info = NotebookNode(name="python")
    for part in (notebook, *notebook.cells):
        for key in _RUN_RECORDS:
            part.metadata.pop(key, None)
    for cell in notebook.cells:
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if has_tag(cell, "injected-parameters"):
            cell.id = "injected-parameters"
        for output in cell.get("outputs", ()):
            # A widget dies with its kernel. Without its view, front ends show the static figure.
            output.get("data", {}).pop(WIDGET_VIEW, None)
