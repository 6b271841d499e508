"""``maintlab reproduce``: run the notebooks and build the report."""

import argparse
import os
import sys
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

from maintlab import InputError
from maintlab.cli.claims import add_study_option
from maintlab.cli.output import number, print_json
from maintlab.cli.progress import cell_progress
from maintlab.core.interrupts import termination_as_interrupt

# Each kernel holds a few hundred megabytes, and more of them than this gain little.
_MOST_WORKERS = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write notebooks/, data/processed/ and reports/ under DIR (default: here)",
    )
    parser.add_argument("--only", metavar="PAPER", help="run one paper, such as pindad_hose")
    add_study_option(parser)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a what-if: change one input of that paper; may be repeated; "
        "needs --out, and --only or --study",
    )
    parser.add_argument(
        "--jobs",
        type=number("whole"),
        metavar="N",
        help=f"notebooks run at once (default: one a core, up to {_MOST_WORKERS})",
    )
    parser.add_argument("--force", action="store_true", help="overwrite files that were edited")


def run(arguments: argparse.Namespace) -> None:
    one_paper = arguments.only is not None or arguments.study is not None
    if arguments.set and not (one_paper and arguments.out):
        raise InputError(
            "--set needs --only PAPER or --study DIR, and --out DIR apart from the papers' results"
        )

    from maintlab.claims import VERDICTS
    from maintlab.core.checks import one_of
    from maintlab.core.locking import locked
    from maintlab.papers.loading import load_studies
    from maintlab.report.scoreboard import scoreboard
    from maintlab.runs.reproduction import reproduce
    from maintlab.runs.what_if import parse_changes

    out = arguments.out or Path()
    # What a study's own code prints must not get into the JSON.
    with redirect_stdout(sys.stderr), termination_as_interrupt():
        studies, changes = load_studies(arguments.study), {}
        only = None if arguments.only is None else one_of("--only", arguments.only, studies)
        if one_paper:
            changes = parse_changes(studies[only or next(iter(studies))](), arguments.set)
        with locked(out), cell_progress("Notebooks") as advance:
            workers, force = arguments.jobs or min(_cores(), _MOST_WORKERS), arguments.force
            done = reproduce(
                out, studies, only, changes, workers=workers, force=force, progress=advance
            )

    if arguments.json:
        papers = []
        for result in done.results:
            tally = Counter(claim.verdict for claim in result.claims)
            verdicts = None if changes else {verdict: tally[verdict] for verdict in VERDICTS}
            answer = {"holds": result.answer.holds, "answer": result.answer.text}
            answer |= {"numbers": result.answer.numbers, "headline": result.answer.headline}
            papers.append({"paper": result.paper, **answer, "verdicts": verdicts})
        report = {"report": str(done.front_page), "notebooks": done.notebooks}
        print_json(report | {"what_if": changes or None, "papers": papers})
        return
    if changes:
        print(f"A what-if, not a verdict on the paper:\n{done.results[0].answer.text}")
    else:
        print(scoreboard(done.results))
    print(f"\nOpen {done.front_page}")


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
