"""Timing, memory and reporting helpers that all benchmarks share."""

import argparse
import gc
import os
import platform
import subprocess
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from maintlab.report.tables import Table

MEGABYTE = 1e6


def is_quick(description: str | None) -> bool:
    """Parse the command line of a benchmark: whether it has ``--quick``."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it runs")
    return bool(parser.parse_args().quick)


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The wall seconds of one call, and its result."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def best_time(call: Callable[[], Any], repeats: int = 5, budget: float = 1.0) -> float:
    """The least wall seconds of a call after one warm-up.

    It runs at least ``repeats`` times, and then on until ``budget`` seconds are spent.
    """
    call()
    gc.collect()
    times: list[float] = []
    deadline = time.perf_counter() + budget
    while len(times) < repeats or time.perf_counter() < deadline:
        times.append(timed(call)[0])
    return min(times)


def peak_memory(call: Callable[[], Any]) -> float:
    """The most megabytes that Python and NumPy hold at once during a call, beyond those before."""
    gc.collect()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / MEGABYTE
    finally:
        tracemalloc.stop()


@dataclass(frozen=True)
class Usage:
    """What a command took: wall seconds, and peak resident megabytes with its child processes."""

    seconds: float
    megabytes: float
    output: str


def run_command(words: Sequence[str | Path], cwd: Path | None = None) -> Usage:
    """Run a command to its end, sampling its memory every 50 ms. A failure is an error."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen(words, cwd=cwd, stdout=output, stderr=errors)
        family = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):
                members = [family, *family.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in members))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.05)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise RuntimeError(f"{words} failed: {errors.read().decode(errors='replace')[-2000:]}")
        return Usage(seconds, peak / MEGABYTE, output.read().decode(errors="replace"))


def verdict(met: bool) -> str:
    return "met" if met else "missed"


def print_table(
    title: str, rows: Iterable[Mapping[str, Any]], formats: Mapping[str, str] | None = None
) -> None:
    """Print rows, each a mapping from column to value, as a Markdown table under a heading."""
    table = Table(pd.DataFrame(list(rows)), formats=formats or {})
    print(f"### {title}\n\n{table.to_markdown()}\n", flush=True)


def describe_machine(packages: Iterable[str] = ()) -> str:
    """The hardware, Python and the versions of those ``packages`` that are installed."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
        processor = next(line for line in lines if "model name" in line).partition(":")[2].strip()
    versions = [f"Python {platform.python_version()}"]
    for package in packages:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}. "
        f"{', '.join(versions)}."
    )
