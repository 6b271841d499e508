"""Run the plan's notebook on a user's files, and write all that it makes or nothing."""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from maintlab.core.bundled import NOTEBOOKS
from maintlab.core.files import check_writable, write_files
from maintlab.runs.execution import Progress, execute_notebook
from maintlab.runs.notebooks import notebook_bytes

NOTEBOOK = "06_maintenance_plan.ipynb"
_MADE_BY_NOTEBOOK = ("plan.html", "plan.xlsx", "plan.json")
OUTPUTS = (*_MADE_BY_NOTEBOOK, NOTEBOOK)


def run_plan(
    parameters: Mapping[str, Any],
    directory: Path,
    *,
    force: bool = False,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Write ``OUTPUTS`` under ``directory``, and return what plan.json holds."""
    check_writable(directory, OUTPUTS, force=force)
    with tempfile.TemporaryDirectory(prefix="maintlab-", ignore_cleanup_errors=True) as scratch:
        # The notebook writes beside itself, so its copy in the output folder can be run again.
        notebook = execute_notebook(
            NOTEBOOKS / NOTEBOOK, {**parameters, "out": "."}, cwd=Path(scratch), progress=progress
        )
        files = {name: Path(scratch, name).read_bytes() for name in _MADE_BY_NOTEBOOK}
    write_files(directory, files | {NOTEBOOK: notebook_bytes(notebook)}, force=force)
    return json.loads(files["plan.json"])
