"""``maintlab case-study``: the customary eight steps on a log, as a page and a workbook."""

import argparse
from typing import Any

from maintlab.cli.log_and_costs import add_file_options, write_report
from maintlab.cli.output import number
from maintlab.core.wording import filled

_HOURS = {
    "repair_hours": "a replacement after a failure (default: the log's MTTR)",
    "preventive_hours": "a preventive replacement (default: from the log's preventive stops)",
    "inspection_hours": "an inspection (default: half an hour is assumed)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--component", metavar="NAME", help="the one to study (default: the critical one)")
    for name, work in _HOURS.items():
        option = "--" + name.replace("_", "-")
        add(option, type=number("positive"), metavar="H", help=f"the hours of {work}")
    add_file_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from maintlab.runs.reports import CASE_STUDY

    write_report(arguments, CASE_STUDY, "Studying", _summary)


def _summary(study: dict[str, Any]) -> str:
    return "\n\n".join(filled(text, 96) for text in study["summary"])
