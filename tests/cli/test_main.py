import subprocess
import sys
import threading

import pytest

from maintlab.cli import COMMANDS
from maintlab.cli.progress import progress_bar


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_running_out_of_memory_is_one_line(maintlab, monkeypatch, error):
    def exhaust(*_):
        raise error

    monkeypatch.setattr("maintlab.cli.claims.run", exhaust)
    run = maintlab("claims")
    assert (run.status, run.err.count("\n")) == (1, 1)
    assert "out of memory" in run.err


def test_the_bar_is_redrawn_during_one_long_step():
    draws = threading.Semaphore(0)
    with progress_bar("work", disable=False, delay=0, mininterval=0) as bar:
        bar.display = lambda *_, **__: draws.release()
        assert draws.acquire(timeout=30)
        assert draws.acquire(timeout=30)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_loads_no_numerical_library(command):
    words = [sys.executable, "-X", "importtime", "-m", "maintlab", command, "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "--json" in done.stdout
    assert "numpy" not in done.stderr
