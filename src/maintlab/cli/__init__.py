"""The ``maintlab`` command.

Each subcommand is a module with ``add_arguments(parser)`` and ``run(arguments)``. They import the
numerical stack inside ``run``, so that ``--help`` answers at once.
"""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from maintlab import InputError, NoAnswerError, __version__

__all__ = ["main"]

COMMANDS = {
    "reproduce": "run every paper's notebook and build the report",
    "claims": "print the ledger: every printed number, its recomputed value and a verdict",
    "new-paper": "start a study of a paper of your own, from a small working example",
    "read": "show how a maintenance log or a table of lifetimes is read, without fitting",
    "fit": "fit lifetime distributions to a maintenance log or a table of lifetimes",
    "replace": "find the best age or interval for preventive replacement",
    "spares": "evaluate or optimise a 1-out-of-n system with cold spares",
    "schedule": "find a proven optimal maintain/replace schedule for many components",
    "plan": "turn a log and a cost sheet into a maintenance plan",
    "case-study": "work the customary case study on a log, step by step",
}
NO_ANSWER, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="maintlab",
        description="Five maintenance-optimisation papers recomputed, and their methods for you.",
    )
    parser.add_argument("--version", action="version", version=f"maintlab {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        # Without abbreviations, a new option can never break a script that uses an older one.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:
            module = importlib.import_module(f"maintlab.cli.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON document")
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = _parser(words[0] if words else None).parse_args(words)
    try:
        status = arguments.run(arguments) or 0
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes again on exit, and would report the closed pipe then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (InputError, OSError) as error:
        return _refuse(arguments.command, error, BAD_INPUT)
    except NoAnswerError as error:
        return _refuse(arguments.command, error, NO_ANSWER)
    except (MemoryError, RuntimeError) as error:
        # Python reports in these words that there is no memory left for a thread's stack.
        if isinstance(error, RuntimeError) and str(error) != "can't start new thread":
            raise
        return _refuse(arguments.command, "ran out of memory; try a smaller problem", NO_ANSWER)
    except KeyboardInterrupt:
        return _refuse(arguments.command, "interrupted", INTERRUPTED)
    return status


def _refuse(command: str, reason: object, status: int) -> int:
    print(f"maintlab {command}: {reason}", file=sys.stderr)
    return status
