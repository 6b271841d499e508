"""Reading large files, beside pandas given the format."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import is_quick, peak_memory, print_table, timed

from maintlab.records import read_lifetimes

MOMENTS = ["stopped_at", "restored_at"]


def files(rows, folder):
    """Synthetic files by description, each with the arguments that pandas needs to read it."""
    random = np.random.default_rng(0)
    names = np.char.add("Pump ", random.integers(100, size=rows).astype(str))
    failed = random.random(rows) < 0.8
    table = pd.DataFrame(
        {"component": names, "time": random.weibull(2, rows).round(5) * 1e3, "event": 1 * failed}
    )
    stops = pd.Timestamp("2000-01-01") + pd.to_timedelta(10 * np.arange(rows), "min")
    log = pd.DataFrame({"component": names, "stopped_at": stops})
    log["restored_at"] = stops + pd.Timedelta(minutes=5)
    log["type"] = np.where(failed, "failure", "preventive")
    for description, frame, form in [
        ("table", table, {}),
        ("table, decimal commas", table, {"sep": ";", "decimal": ","}),
        ("log, ISO dates", log, {"date_format": "%Y-%m-%d %H:%M"}),
        ("log, 31 Jan 2024 01.55", log, {"sep": ";", "date_format": "%d %b %Y %H.%M"}),
    ]:
        path = folder / "data.csv"
        frame.to_csv(path, index=False, float_format="%.2f", **form)
        yield description, path, form | ({"parse_dates": MOMENTS} if frame is log else {})


def reading(sizes, folder):
    for rows in sizes:
        for description, path, form in files(rows, folder):
            seconds, records = timed(lambda path=path: read_lifetimes(path))
            peer, _ = timed(lambda path=path, form=form: pd.read_csv(path, **form))
            assert sum(len(one.lifetimes) for one in records.components) >= rows - 1
            yield {
                "file": description,
                "rows": rows,
                "seconds": seconds,
                "times pandas.read_csv": seconds / peer,
                "peak MB": peak_memory(lambda path=path: read_lifetimes(path)),
            }


def main():
    sizes = [10_000] if is_quick(__doc__) else [100_000, 1_000_000]
    with tempfile.TemporaryDirectory() as scratch:
        digits = {"seconds": ".2f", "times pandas.read_csv": ".1f", "peak MB": ",.0f"}
        print_table("Reading and checking a file", reading(sizes, Path(scratch)), digits)


if __name__ == "__main__":
    main()
