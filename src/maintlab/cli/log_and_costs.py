"""What ``plan`` and ``case-study`` share: their input files, and running their notebook."""

import argparse
import dataclasses
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from maintlab import InputError
from maintlab.cli.output import print_json
from maintlab.cli.progress import cell_progress
from maintlab.cli.reading import (
    add_reading_options,
    reading_options,
    records_source,
    role_and_header,
    row_numbers,
)

if TYPE_CHECKING:
    from maintlab.records import ReadOptions
    from maintlab.runs.reports import Report


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """Add the records, the cost sheet, how to read each, and the folder to write to."""
    add = parser.add_argument
    add("file", nargs="*", metavar="LOG", help="the records; or replacements, then failures")
    add("--costs", metavar="FILE", help="the cost sheet: component,preventive_cost,failure_cost")
    add("--example", action="store_true", help="use the synthetic log and costs that ship with it")
    add("--out", type=Path, required=True, metavar="DIR", help="the folder to write to")
    add("--force", action="store_true", help="overwrite files that were edited")
    add_reading_options(parser)
    add = parser.add_argument_group(
        "reading the cost sheet (--decimal and --encoding apply to it too)"
    ).add_argument
    add("--costs-sheet", metavar="NAME", help="as --sheet")
    add(
        "--costs-column",
        action="append",
        type=role_and_header,
        metavar="ROLE=HEADER",
        help="as --column",
    )
    add("--costs-skip-rows", type=row_numbers, metavar="ROWS", help="as --skip-rows")
    add("--costs-decimal", metavar="MARK", help="where it differs from --decimal")
    add("--costs-encoding", metavar="NAME", help="where it differs from --encoding")


def write_report(
    arguments: argparse.Namespace,
    report: "Report",
    activity: str,
    as_text: Callable[[dict[str, Any]], str],
) -> None:
    """Run the notebook with each option that it has as a parameter, and print the result."""
    from maintlab.runs.notebooks import parameter_names, read_notebook
    from maintlab.runs.reports import run_report

    names = parameter_names(read_notebook(report.notebook))
    parameters = {k: v for k, v in vars(arguments).items() if k in names and v is not None}
    outputs = [arguments.out / name for name in report.outputs(arguments.out)]
    parameters |= _file_parameters(arguments, outputs)
    with cell_progress(activity) as advance:
        document, warnings = run_report(report, parameters, arguments.out, arguments.force, advance)
    for warning in warnings:
        print(f"maintlab {arguments.command}: {warning}", file=sys.stderr)
    if arguments.json:
        print_json(document)
    else:
        print(f"{as_text(document)}\n\nOpen {outputs[0]}")


def _file_parameters(arguments: argparse.Namespace, outputs: list[Path]) -> dict[str, Any]:
    """The notebook's parameters for the two files, which are read first to refuse them at once."""
    from maintlab.records import ReadOptions, read_costs, read_lifetimes

    if (bool(arguments.file), bool(arguments.costs)) != (not arguments.example,) * 2:
        raise InputError("give LOG and --costs FILE, or else --example")
    log, options = (
        ("", reading_options(arguments)) if arguments.example else records_source(arguments)
    )
    cost_options = ReadOptions(
        sheet=arguments.costs_sheet,
        columns=dict(arguments.costs_column or ()),
        skip_rows=arguments.costs_skip_rows or (),
        decimal=arguments.costs_decimal or options.decimal,
        encoding=arguments.costs_encoding or options.encoding,
    )
    parameters = {"log_options": _changes(options), "cost_options": _changes(cost_options)}
    if arguments.example:
        return parameters
    paths = {"log": log, "costs": arguments.costs}
    for path in map(Path, filter(None, [*paths.values(), options.failures])):
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file")
        if path.exists() and any(out.exists() and out.samefile(path) for out in outputs):
            raise InputError(f"the output would overwrite the input {path}; choose another --out")
    read_lifetimes(log, options)
    if options.failures:
        parameters["log_options"]["failures"] = os.path.realpath(options.failures)
    try:
        read_costs(arguments.costs, cost_options)
    except InputError as error:
        own = re.sub(r"(?<=[ (])--(?=sheet|column|skip-rows)", "--costs-", str(error))
        raise InputError(own) from None
    return parameters | {name: os.path.realpath(path) for name, path in paths.items()}


def _changes(options: "ReadOptions") -> dict[str, Any]:
    defaults = dataclasses.asdict(type(options)())
    return {k: v for k, v in dataclasses.asdict(options).items() if v != defaults[k]}
