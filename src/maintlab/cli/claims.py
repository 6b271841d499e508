"""``maintlab claims``: the ledger, computed afresh without a notebook."""

import argparse
from collections import Counter
from contextlib import suppress

from maintlab.cli.output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--paper", metavar="P", help="one paper only, such as inkaba")
    parser.add_argument("--verdict", metavar="V", help="one verdict only, such as differs")
    parser.add_argument("--notes", action="store_true", help="print the readings and notes too")


def run(arguments: argparse.Namespace) -> None:
    from maintlab import papers
    from maintlab.claims import VERDICTS, to_frame
    from maintlab.core.checks import one_of
    from maintlab.core.display import Table

    keys, verdicts = (
        list(choices) if given is None else [one_of(option, given, choices)]
        for option, given, choices in (
            ("--paper", arguments.paper, papers.PAPERS),
            ("--verdict", arguments.verdict, VERDICTS),
        )
    )
    claims = [
        claim for key in keys for claim in papers.recompute(key).claims if claim.verdict in verdicts
    ]
    if arguments.json:
        print_json([_typed(claim.to_row()) for claim in claims])
        return
    shown = ["id", "published", "computed", "verdict", *["reading", "note"] * arguments.notes]
    tally = Counter(claim.verdict for claim in claims)
    print(Table(to_frame(claims)[shown]))
    print(f"\n{len(claims)} claims:", ", ".join(f"{tally[name]} {name}" for name in verdicts))


def _typed(row: dict[str, str]) -> dict[str, str | float | None]:
    """The row with its values as JSON numbers where they are numbers, and null where blank."""
    typed: dict[str, str | float | None] = dict(row)
    for column in ("published", "computed", "tolerance"):
        typed[column] = row[column] or None
        with suppress(ValueError):
            typed[column] = float(row[column])
    return typed
