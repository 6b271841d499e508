"""``maintlab schedule``: the best maintain/replace schedule, with a proof or a proven gap."""

import argparse
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from maintlab import InputError
from maintlab.cli.output import number, print_json
from maintlab.cli.reading import add_reading_options, reading_options, row_numbers
from maintlab.core.limits import MAX_PERIODS

if TYPE_CHECKING:
    from maintlab import scheduling

_INFLATED = ("failure", "maintenance", "replacement", "fixed")
_VARIABLE_FACTORS = ("cost", "age", "cost_and_age")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a sheet with the columns component, lambda, beta (or Weibull shape, scale), alpha, "
        "failure_cost, maintenance_cost, replacement_cost and, if not new, starting_age",
    )
    money, rate, share = number("non_negative"), number("rate"), number("probability")

    goal = parser.add_argument_group("the goal")
    add = goal.add_mutually_exclusive_group().add_argument
    add("--min-reliability", type=share, metavar="R", help="least cost at this reliability")
    add("--budget", type=money, metavar="B", help="most reliability within this total cost")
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
    add("--fixed-cost", type=money, default=0, metavar="Z", help="of each shutdown (default: 0)")
    add(
        "--period-length",
        type=number("positive"),
        default=1,
        metavar="L",
        help="in the time unit of lambda, scale and starting age (default: 1)",
    )
    add("--closed-periods", type=_periods, default=(), metavar="LIST", help="no shutdown, as 3,7-9")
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


def _improvement(text: str) -> float | str:
    try:
        return text if text in _VARIABLE_FACTORS else number("probability")(text)
    except argparse.ArgumentTypeError:
        choices = ", ".join(_VARIABLE_FACTORS)
        raise argparse.ArgumentTypeError(f"give 0 to 1 or one of {choices}, not {text!r}") from None


def run(arguments: argparse.Namespace) -> None:
    from maintlab.core.files import check_writable, write_files
    from maintlab.records import read_components
    from maintlab.report.schedule_files import file_content
    from maintlab.scheduling import least_cost, most_reliable, trade_off

    has_goal = arguments.min_reliability is not None or arguments.budget is not None
    if not has_goal and not arguments.trade_off:
        raise InputError("give --min-reliability or --budget, or --trade-off for the whole curve")
    sheet = read_components(arguments.file, reading_options(arguments))
    problem = _problem(sheet.components, arguments)
    folder, files = _outputs(arguments.out, has_goal, bool(arguments.trade_off))
    check_writable(folder, files, force=arguments.force)

    solution = curve = None
    if has_goal:
        with _limits(arguments, "searching") as limits:
            if arguments.budget is None:
                solution = least_cost(problem, arguments.min_reliability, **limits)
            else:
                solution = most_reliable(problem, arguments.budget, **limits)
    if solution and solution.stopped_by == "interrupt":
        files = {name: kind for name, kind in files.items() if not kind.startswith("trade_off")}
    elif arguments.trade_off:
        with _limits(arguments, "trade-off") as limits:
            curve = trade_off(problem, arguments.trade_off, **limits)

    if files:
        contents = {
            name: file_content(kind, problem, solution, curve) for name, kind in files.items()
        }
        write_files(folder, contents, force=arguments.force)
    written = [str(folder / name) for name in files]
    if arguments.json:
        document = _document(solution, arguments.budget is None) if solution else {}
        if curve:
            rows = zip(curve.to_frame().to_dict("records"), curve.points, strict=True)
            document["trade_off"] = [
                row | {"shutdowns": point.shutdowns, "schedule": point.schedule}
                for row, point in rows
            ]
        print_json(document | {"notes": sheet.notes, "files": written})
        return
    paragraphs = [_text(solution, arguments) if solution else "", repr(curve) if curve else ""]
    paragraphs += ["\n".join(sheet.notes), f"Wrote {', '.join(written)}" if written else ""]
    print("\n\n".join(filter(None, paragraphs)))


def _problem(
    components: "tuple[scheduling.Component, ...]", arguments: argparse.Namespace
) -> "scheduling.Problem":
    from dataclasses import replace

    from maintlab.scheduling import Problem

    if arguments.improvement is not None:
        components = tuple(replace(part, improvement=arguments.improvement) for part in components)
    if not all(1 <= period <= arguments.periods for period in arguments.closed_periods):
        raise InputError(f"--closed-periods must be from 1 to --periods, {arguments.periods}")
    names = ("periods", "fixed_cost", "period_length", "interest", "closed_periods")
    options = {name: getattr(arguments, name) for name in names}
    for name in _INFLATED:
        own = getattr(arguments, f"{name}_inflation")
        options[f"{name}_inflation"] = arguments.inflation if own is None else own
    return Problem(components, **options)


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


@contextmanager
def _limits(arguments: argparse.Namespace, description: str) -> Iterator[dict[str, Any]]:
    """The keyword arguments of a search, whose progress shows once it has run for a while."""
    from tqdm import tqdm

    seconds = arguments.time_limit
    with tqdm(
        desc=description,
        bar_format="{desc} {elapsed}{postfix}",
        delay=1,
        leave=False,
        miniters=0,
        mininterval=0.1 if sys.stderr.isatty() else 2,
    ) as bar:

        def show(best: "scheduling.Progress") -> None:
            state = f"cost {best.cost:,.2f}, reliability {best.reliability:.4g}"
            bar.set_postfix_str(f"{state}, gap {100 * best.gap:.3g}%", refresh=False)
            bar.update()

        yield {
            "time_limit": seconds if math.isfinite(seconds) else None,
            "work_limit": arguments.work_limit,
            "max_gap": arguments.max_gap,
            "progress": show,
        }


def _document(solution: "scheduling.Solution", is_least_cost: bool) -> dict[str, Any]:
    names = ("status", "cost", "reliability", "gap", "schedule", "bound", "stopped_by")
    more = ("expected_failures", "shutdowns", "shutdown_cost", "work")
    document = {name: getattr(solution, name) for name in (*names, *more)}
    if solution.status != "infeasible":
        return document
    if is_least_cost:
        return document | {"best_reliability": solution.reliability}
    return document | {"least_budget": solution.cost}


def _text(solution: "scheduling.Solution", arguments: argparse.Namespace) -> str:
    stops = ", ".join(map(str, solution.shutdowns))
    lines = [repr(solution), "", "M: maintain, R: replace, at the end of the period."]
    if stops:
        lines.append(f"Shutdowns after periods {stops}; fixed cost {solution.shutdown_cost:,.2f}.")
    if solution.status == "infeasible" and arguments.budget is None:
        best = f"{solution.reliability:.10g}"
        lines.append(f"The best reliability that can be had is {best}, short of what is required.")
    elif solution.status == "infeasible":
        # Rounded up, so that the figure works as --budget.
        least = f"{math.ceil(solution.cost * 100 - 1e-9) / 100:,.2f}"
        span = f"between {solution.bound:,.2f} and {least}" if solution.gap else least
        lines.append(f"The least budget that will do is {span}, expected failure costs included.")
    return "\n".join(lines)
