"""The progress bar of the commands that run notebooks."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from maintlab.core.interrupts import termination_as_interrupt


@contextmanager
def cell_progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """A callback for cells done and their total. Inside the block, SIGTERM acts as Ctrl-C."""
    from tqdm import tqdm

    # The delay keeps the bar out of a refusal; in a log file it is redrawn seldom.
    interval = 0.1 if sys.stderr.isatty() else 5
    bar = tqdm(desc=description, unit="cell", leave=False, delay=0.5, mininterval=interval)

    def advance(done: int, total: int) -> None:
        bar.total = total
        bar.update(done - bar.n)

    with termination_as_interrupt(), bar:
        yield advance
