"""Notebooks through papermill: in parallel, repeatably, and with no kernel left behind."""

import itertools
import json
import logging
import os
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import papermill
from jupyter_core.utils import ensure_event_loop
from nbformat import NotebookNode

from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.interrupts import termination_as_interrupt
from maintlab.runs.kernel import Kernel, running_kernel
from maintlab.runs.notebooks import code_cells, parameter_names, read_notebook, strip_run_records

Progress = Callable[[int, int], None]
"""Called with the number of code cells done, and their total."""

_STARTUP_SECONDS = 180
_POLL_SECONDS = 0.2
_OWN_ERRORS = {error.__name__: error for error in (InputError, NoAnswerError, MemoryError)}
# Whatever papermill would log comes back as an exception, with the notebook's name.
logging.getLogger("papermill").addHandler(logging.NullHandler())


class NotebookError(NoAnswerError):
    """A notebook stopped at an error that maintlab did not raise, or its kernel died."""


@dataclass(frozen=True)
class Job:
    """A notebook to run. ``cwd`` defaults to its folder; ``environment`` adds variables.

    An error that maintlab raises in the notebook comes back with its type and its message. With
    ``name_in_errors``, the message starts with the notebook's name.
    """

    path: Path
    parameters: Mapping[str, Any] = field(default_factory=dict)
    cwd: Path | None = None
    environment: Mapping[str, str] = field(default_factory=dict)
    name_in_errors: bool = True


def execute_notebook(
    path: Path,
    parameters: Mapping[str, Any] | None = None,
    *,
    cwd: Path | None = None,
    progress: Progress | None = None,
) -> NotebookNode:
    """Run one notebook. An InputError or NoAnswerError in it is raised here with its message."""
    job = Job(Path(path), parameters or {}, cwd, name_in_errors=False)
    return execute_notebooks([job], 1, progress)[0]


@contextmanager
def executed_in_scratch(
    path: Path, parameters: Mapping[str, Any], progress: Progress | None
) -> Iterator[tuple[NotebookNode, Path]]:
    """Run a notebook that writes to its parameter ``out``; give it and that folder."""
    with tempfile.TemporaryDirectory(prefix="maintlab-", ignore_cleanup_errors=True) as name:
        # The notebook writes beside itself, so its copy in the output folder can be run again.
        given, scratch = {**parameters, "out": "."}, Path(name)
        yield execute_notebook(path, given, cwd=scratch, progress=progress), scratch


def execute_notebooks(
    jobs: Sequence[Job], workers: int, progress: Progress | None = None
) -> list[NotebookNode]:
    """Start the jobs in order, ``workers`` at a time. The first error ends all, and is named."""
    notebooks = [_checked_notebook(job) for job in jobs]
    # Papermill adds a cell for a notebook's parameters.
    total = sum(bool(job.parameters) for job in jobs)
    total += sum(len(code_cells(notebook)) for notebook in notebooks)
    done, counting = itertools.count(1), threading.Lock()
    kernels: list[Kernel] = []
    stopped = threading.Event()

    def count_cell(**_: Any) -> None:
        with counting:
            if progress:
                progress(next(done), total)

    def run(job: Job, notebook: NotebookNode) -> NotebookNode:
        # On Windows ZeroMQ needs a selector loop, which each thread must have before its kernel.
        loop = ensure_event_loop(prefer_selector_loop=True)
        with closing(loop), running_kernel(job.cwd or job.path.parent, job.environment) as kernel:
            # In this order, a kernel is either killed below or finds that the run has stopped.
            kernels.append(kernel)
            if stopped.is_set():
                raise CancelledError
            return _execute(job, notebook, kernel, count_cell)

    with termination_as_interrupt(), ThreadPoolExecutor(workers) as pool:
        try:
            futures = [pool.submit(run, *task) for task in zip(jobs, notebooks, strict=True)]
            while not all(future.done() for future in futures):
                # Windows delivers Ctrl-C only between waits.
                for finished in wait(futures, _POLL_SECONDS, FIRST_EXCEPTION).done:
                    finished.result()
            return [future.result() for future in futures]
        finally:
            stopped.set()
            pool.shutdown(wait=False, cancel_futures=True)
            for kernel in kernels:
                kernel.kill()


def _execute(
    job: Job, notebook: NotebookNode, kernel: Kernel, on_cell: Callable[..., None]
) -> NotebookNode:
    name = job.path.name
    try:
        executed = papermill.execute_notebook(
            notebook,
            None,
            parameters=_as_data(job.parameters),
            kernel_name="python3",
            language="python",
            progress_bar=False,
            start_timeout=_STARTUP_SECONDS,
            km=kernel,
            coalesce_streams=True,
            on_cell_executed=on_cell,
        )
    except papermill.PapermillExecutionError as failure:
        if own := _OWN_ERRORS.get(failure.ename):
            prefix = f"{name}: " if job.name_in_errors else ""
            raise own(prefix + failure.evalue) from None
        raise NotebookError(
            f"{name} failed at code cell {failure.exec_count}: {failure.ename}: {failure.evalue}"
        ) from None
    except RuntimeError as failure:
        raise NotebookError(f"{name}: its kernel stopped ({failure})") from None
    if not all(cell.execution_count for cell in code_cells(executed)):
        raise NotebookError(f"{name} exited before its last cell")
    strip_run_records(executed)
    return executed


def _checked_notebook(job: Job) -> NotebookNode:
    notebook = read_notebook(job.path)
    known = parameter_names(notebook) if job.parameters else []
    for name in job.parameters:
        if name not in known:
            raise InputError(
                f"{job.path.name} has no parameter {name!r}; it has {', '.join(known) or 'none'}"
            )
    return notebook


def _as_data(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The values in JSON's types. Papermill would paste any other into the code unquoted."""

    def plain(value: Any) -> Any:
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        raise InputError(f"a parameter must be a number, text, list or mapping, not {value!r:.60}")

    return json.loads(json.dumps(dict(parameters), default=plain))
