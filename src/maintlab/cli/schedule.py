"""``maintlab schedule``: the best maintain/replace schedule, with a proof or a proven gap."""

import argparse
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING

from maintlab import InputError
from maintlab.cli.output import number, print_json
from maintlab.cli.reading import add_reading_options, reading_options, row_numbers
from maintlab.core.limits import MAX_PERIODS
from maintlab.core.wording import first_few

if TYPE_CHECKING:
    from maintlab import scheduling

_INFLATED = ("failure", "maintenance", "replacement", "fixed")
_VARIABLE_FACTORS = ("cost", "age", "cost_and_age")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a sheet with the columns component, lambda, beta (or Weibull shape, scale), alpha, "
        "failure_cost, maintenance_cost, replacement_cost and, where they apply, starting_age, "
        "max_age, maintenance_hours and replacement_hours",
    )
    amount, rate, share = number("non_negative"), number("rate"), number("probability")

    goal = parser.add_argument_group("the goal (default: least cost)")
    add = goal.add_mutually_exclusive_group().add_argument
    add("--min-reliability", type=share, metavar="R", help="least cost at this reliability")
    add("--budget", type=amount, metavar="B", help="most reliability within this total cost")
    goal.add_argument(
        "--max-failures", type=amount, metavar="N", help="the most expected failures, with any goal"
    )
    goal.add_argument(
        "--trade-off",
        type=number("whole", low=2, high=1000),
        nargs="?",
        const=12,
        metavar="N",
        help="also, or only: the least cost at N reliabilities (default: 12)",
    )

    add = parser.add_argument_group("the model (rates are per period; 0.05 is 5%)").add_argument
    add(
        "--periods",
        type=number("whole", high=MAX_PERIODS),
        required=True,
        metavar="T",
        help="the horizon",
    )
    add("--fixed-cost", type=amount, default=0, metavar="Z", help="of each shutdown (default: 0)")
    add(
        "--period-length",
        type=number("positive"),
        default=1,
        metavar="L",
        help="in the time unit of lambda, scale and starting age (default: 1)",
    )
    add(
        "--improvement",
        type=_improvement,
        metavar="A",
        help="instead of every component's alpha: a number, cost, age or cost_and_age",
    )
    add("--interest", type=rate, default=0, metavar="RATE", help="default: 0")
    add("--inflation", type=rate, default=0, metavar="RATE", help="of all costs (default: 0)")
    for name in _INFLATED:
        add(f"--{name}-inflation", type=rate, metavar="RATE", help="default: --inflation")

    add = parser.add_argument_group("the plant's limits (and the column max_age)").add_argument
    add("--closed-periods", type=_periods, default=(), metavar="LIST", help="no shutdown, as 3,7-9")
    add("--act-now", action="store_true", help="also allow a shutdown before period 1")
    add("--crew-hours", type=amount, metavar="H", help="the most hours of work in one shutdown")
    add(
        "--required",
        type=required_job,
        action="append",
        default=[],
        metavar="NAME:PERIOD:ACTION",
        help="a job that is fixed, as C1:4:R; period 0 is now (repeatable)",
    )

    add = parser.add_argument_group("the search (Ctrl-C gives the best so far)").add_argument
    add(
        "--time-limit",
        type=number("positive_or_infinite"),
        default=60.0,
        metavar="S",
        help="seconds for the schedule, and again for the trade-off (default: 60; inf for none)",
    )
    add("--work-limit", type=number("whole"), metavar="N", help="a limit that is repeatable")
    add("--max-gap", type=share, default=0, metavar="G", help="stop within this gap, such as 0.01")

    add = parser.add_argument_group("files").add_argument
    add(
        "--out",
        type=Path,
        metavar="PATH",
        help="one .csv, .xlsx or .png file, or a folder for all tables and charts",
    )
    add("--force", action="store_true", help="overwrite files that you made or edited")
    add_reading_options(parser, log=False)


def _periods(text: str) -> list[int]:
    try:
        return row_numbers(text)
    except argparse.ArgumentTypeError:
        raise argparse.ArgumentTypeError(f"write periods as in 3,7-9, not {text!r}") from None


def required_job(text: str) -> tuple[str, int, str]:
    """The argparse type of ``--required``."""
    if not (found := re.fullmatch(r"(.+):\s*(\d{1,9})\s*:\s*([MRmr-])\s*", text)):
        example = "write NAME:PERIOD:ACTION with the action M or R, as in C1:4:R"
        raise argparse.ArgumentTypeError(f"{example}, not {text!r}")
    return found[1].strip(), int(found[2]), found[3].upper()


def _improvement(text: str) -> float | str:
    try:
        return text if text in _VARIABLE_FACTORS else number("probability")(text)
    except argparse.ArgumentTypeError:
        choices = ", ".join(_VARIABLE_FACTORS)
        raise argparse.ArgumentTypeError(f"give 0 to 1 or one of {choices}, not {text!r}") from None


def run(arguments: argparse.Namespace) -> None:
    from maintlab.cli.schedule_output import curve_document, solution_document, solution_text
    from maintlab.core.files import check_writable, write_files
    from maintlab.records import read_components
    from maintlab.report.schedule_files import file_content

    targets = arguments.min_reliability, arguments.budget, arguments.max_failures
    has_goal = not arguments.trade_off or any(target is not None for target in targets)
    sheet = read_components(arguments.file, reading_options(arguments))
    problem = _problem(sheet.components, arguments)
    notes = [*sheet.notes, *_notes_on_hours(problem)]
    folder, files = _outputs(arguments.out, has_goal, bool(arguments.trade_off))
    check_writable(folder, files, force=arguments.force)

    solution, curve = _solved(problem, arguments, has_goal)
    if files and solution and (solution.broken_limits or not has_goal):
        files = {}
        notes.append("No file is written, because there is no schedule.")
    files = {name: kind for name, kind in files.items() if curve or "trade_off" not in kind}
    if files:
        contents = {
            name: file_content(kind, problem, solution, curve) for name, kind in files.items()
        }
        write_files(folder, contents, force=arguments.force)
    written = [str(folder / name) for name in files]
    if arguments.json:
        document = solution_document(solution) if solution else {}
        if arguments.trade_off:
            document["trade_off"] = curve_document(curve) if curve else []
        print_json(document | {"notes": notes, "files": written})
        return
    paragraphs = [solution_text(solution) if solution else "", repr(curve) if curve else ""]
    paragraphs += ["\n".join(notes), f"Wrote {', '.join(written)}" if written else ""]
    print("\n\n".join(filter(None, paragraphs)))


def _solved(
    problem: "scheduling.Problem", arguments: argparse.Namespace, has_goal: bool
) -> "tuple[scheduling.Solution | None, scheduling.Front | None]":
    from maintlab.cli.schedule_output import progress_bar
    from maintlab.scheduling import least_cost, most_reliable, trade_off
    from maintlab.scheduling.front import NoSchedule

    limits = {name: getattr(arguments, name) for name in ("max_failures", "work_limit", "max_gap")}
    limits["time_limit"] = arguments.time_limit if math.isfinite(arguments.time_limit) else None
    solution = None
    if has_goal:
        with progress_bar("searching", has_budget=arguments.budget is not None) as show:
            if arguments.budget is None:
                solution = least_cost(problem, arguments.min_reliability, progress=show, **limits)
            else:
                solution = most_reliable(problem, arguments.budget, progress=show, **limits)
    ended = solution and (solution.stopped_by == "interrupt" or solution.broken_limits)
    if ended or not arguments.trade_off:
        return solution, None
    with progress_bar("trade-off", has_budget=False) as show:
        try:
            return solution, trade_off(problem, arguments.trade_off, progress=show, **limits)
        except NoSchedule as error:
            return solution or error.solution, None


def _problem(
    components: "tuple[scheduling.Component, ...]", arguments: argparse.Namespace
) -> "scheduling.Problem":
    from dataclasses import replace

    from maintlab.scheduling import Problem

    if arguments.improvement is not None:
        components = tuple(replace(part, improvement=arguments.improvement) for part in components)
    if not all(1 <= period <= arguments.periods for period in arguments.closed_periods):
        raise InputError(f"--closed-periods must be from 1 to --periods, {arguments.periods}")
    names = ("periods", "fixed_cost", "period_length", "interest")
    limits = ("closed_periods", "act_now", "crew_hours", "required")
    options = {name: getattr(arguments, name) for name in (*names, *limits)}
    for name in _INFLATED:
        own = getattr(arguments, f"{name}_inflation")
        options[f"{name}_inflation"] = arguments.inflation if own is None else own
    try:
        return Problem(components, **options)
    except InputError as error:
        if not str(error).startswith("required"):
            raise
        message = str(error).replace("needs act_now", "needs --act-now")
        raise InputError(
            "--" + message.replace("the closed_periods", "the --closed-periods")
        ) from None


def _notes_on_hours(problem: "scheduling.Problem") -> list[str]:
    """What is assumed of blank hours. Crew hours that could limit nothing are refused."""
    if problem.crew_hours is None:
        return []
    blank = [
        f"{column} of {part.name}"
        for part in problem.components
        for column in ("maintenance_hours", "replacement_hours")
        if getattr(part, column) is None
    ]
    if len(blank) == 2 * len(problem.components):
        raise InputError("--crew-hours needs the column maintenance_hours or replacement_hours")
    return [f"Blank hours count as 0: {first_few(blank, 5)}."] if blank else []


def _outputs(out: Path | None, solution: bool, curve: bool) -> tuple[Path, dict[str, str]]:
    """The folder to write in, and for each file there, which of the standard files it is."""
    from maintlab.report.schedule_files import file_names

    if out is None:
        return Path(), {}
    names, suffix = file_names(solution=solution, curve=curve), out.suffix.lower()
    if out.is_dir() or not suffix[1:].isalpha():
        return out, {name: name for name in names}
    if kinds := [name for name in names if name.endswith(suffix)]:
        return out.parent, {out.name: kinds[0]}
    raise InputError(f"--out must be a folder or end in .csv, .xlsx or .png, not {out.suffix}")
