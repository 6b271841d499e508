"""Reading large files, beside pandas given the format, and the start of ``maintlab fit``."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import best_time, is_quick, peak_memory, print_table, run_command, verdict

from maintlab.records import read_lifetimes

MOMENTS = ["stopped_at", "restored_at"]


def files(rows, folder):
    """Synthetic files by description, each with pandas' reader of it and the target ratio."""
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
    for description, frame, form, target in [
        ("times and events", table[["time", "event"]], {}, 3),
        ("table", table, {}, 3),
        ("table, decimal commas", table, {"sep": ";", "decimal": ","}, 3),
        ("log, ISO dates", log, {"date_format": "%Y-%m-%d %H:%M"}, None),
        ("log, 31 Jan 2024 01.55", log, {"sep": ";", "date_format": "%d %b %Y %H.%M"}, None),
    ]:
        path = folder / "data.csv"
        frame.to_csv(path, index=False, float_format="%.2f", **form)
        form = form | ({"parse_dates": MOMENTS} if frame is log else {})
        # The target is for a million rows, where the search for the header no longer counts.
        yield description, path, partial(pd.read_csv, path, **form), rows >= 10**6 and target
    if rows <= 100_000:
        path = folder / "data.xlsx"
        table.to_excel(path, index=False)
        yield "table, xlsx", path, partial(pd.read_excel, path, engine="openpyxl"), 0.33


def compared(ratio, target):
    return {"ratio": ratio, "target": f"{target:g}, {verdict(ratio <= target)}" if target else ""}


def reading(sizes, folder):
    for rows in sizes:
        for description, path, peer, target in files(rows, folder):
            read = partial(read_lifetimes, path)
            assert sum(len(one.lifetimes) for one in read().components) >= rows - 1
            repeats = 7 if "log" not in description and path.suffix == ".csv" else 1
            seconds, peer_seconds = (best_time(call, repeats, budget=0) for call in (read, peer))
            yield (
                {"file": description, "rows": rows, "seconds": seconds}
                | compared(seconds / peer_seconds, target)
                | {"peak MB": peak_memory(read)}
            )


def fitting(folder, repeats):
    path = folder / "lives.csv"
    lives = np.random.default_rng(0).weibull(2, 1_000) * 1e3
    pd.DataFrame({"time": lives.round(1), "event": 1}).to_csv(path, index=False)

    def seconds(*words):
        return min(run_command([sys.executable, *words]).seconds for _ in range(repeats))

    imports = seconds("-c", "import pandas, scipy.stats")
    for options in ([], ["--distribution", "weibull"]):
        taken = seconds("-m", "maintlab", "fit", path, *options)
        command = " ".join(["maintlab fit", *options])
        yield {"command": command, "seconds": taken} | compared(taken / imports, 1.5)


def main():
    quick = is_quick(__doc__)
    digits = {"seconds": ".2f", "ratio": ".2f", "peak MB": ",.0f"}
    with tempfile.TemporaryDirectory() as scratch:
        rows = reading([10_000] if quick else [100_000, 1_000_000], Path(scratch))
        print_table("Reading and checking a file, over pandas' reader", rows, digits)
        rows = fitting(Path(scratch), 1 if quick else 3)
        print_table("Fitting 1,000 rows, over importing pandas and scipy.stats", rows, digits)


if __name__ == "__main__":
    main()
