"""``maintlab claims``: the ledger, computed afresh without a notebook."""

import argparse
import sys
from collections import Counter
from contextlib import redirect_stdout, suppress
from pathlib import Path

from maintlab.cli.output import print_json
from maintlab.cli.progress import progress_bar
from maintlab.core.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--paper", metavar="P", help="one paper only, such as inkaba")
    parser.add_argument("--verdict", metavar="V", help="one verdict only, such as differs")
    parser.add_argument("--notes", action="store_true", help="print the assumptions and notes too")
    add_study_option(parser)


def add_study_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--study",
        type=Path,
        metavar="DIR",
        help="use the study in DIR in place of the five papers; this runs that folder's Python "
        "code, so give only a folder that you trust",
    )


def run(arguments: argparse.Namespace) -> None:
    from maintlab.claims import VERDICTS, Claim, to_frame
    from maintlab.core.checks import one_of
    from maintlab.core.display import Table
    from maintlab.papers.loading import load_studies

    # What a study's own code prints must not get into the JSON.
    with redirect_stdout(sys.stderr):
        studies = load_studies(arguments.study)
        paper, verdict = arguments.paper, arguments.verdict
        keys = list(studies) if paper is None else [one_of("--paper", paper, studies)]
        verdicts = VERDICTS if verdict is None else [one_of("--verdict", verdict, VERDICTS)]
        ledger: list[Claim] = []
        with progress_bar("Recomputing", total=len(keys), unit="paper") as bar:
            for key in keys:
                ledger += studies[key]().claims
                bar.update()
    claims = [claim for claim in ledger if claim.verdict in verdicts]
    if arguments.json:
        print_json([_typed(claim.to_row()) for claim in claims])
        return
    shown = ["id", "published", "computed", "verdict", "evidence", "cause"]
    shown += ["reading", "note"] * arguments.notes
    tally = Counter(claim.verdict for claim in claims)
    print(Table(to_frame(claims)[shown]))
    total = counted(len(claims), "claim")
    print(f"\n{total}:", ", ".join(f"{tally[name]} {name}" for name in verdicts))


def _typed(row: dict[str, str]) -> dict[str, str | float | None]:
    """The row with its values as JSON numbers where they are numbers, and null where blank."""
    typed: dict[str, str | float | None] = dict(row)
    for column in ("published", "computed", "tolerance", "rounding_low", "rounding_high"):
        typed[column] = row[column] or None
        with suppress(ValueError):
            typed[column] = float(row[column])
    if row["kind"] == "decision":  # A printed word such as "infinity" stays a word.
        typed["published"] = row["published"]
    return typed
