"""``maintlab plan``: from records and costs to a page, a workbook, a calendar and a notebook."""

import argparse
from collections.abc import Iterator
from typing import Any

from maintlab.cli.log_and_costs import add_file_options, write_report
from maintlab.cli.output import number
from maintlab.cli.schedule import required_job
from maintlab.core.limits import MAX_PERIODS
from maintlab.core.wording import filled


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--confidence", type=number("open_probability"), metavar="P", help="(default 0.95)")
    add(
        "--resamples",
        type=number("whole", low=100, high=100_000),
        metavar="N",
        help="plausible lives of each component (default 2000)",
    )
    add("--seed", type=number("whole", low=0), metavar="N", help="of their draw (default 0)")

    group = parser.add_argument_group("the shutdown schedule (these override the cost sheet)")
    add, add_target = group.add_argument, group.add_mutually_exclusive_group().add_argument
    add_target(
        "--min-reliability",
        type=number("open_probability"),
        metavar="R",
        help="the least chance of no failure over all periods",
    )
    add_target("--budget", type=number("positive"), metavar="B", help="the most to spend")
    add("--max-failures", type=number("positive"), metavar="N", help="expected over all periods")
    add("--crew-hours", type=number("positive"), metavar="H", help="the most work in a shutdown")
    add(
        "--required",
        action="append",
        type=required_job,
        metavar="NAME:PERIOD:ACTION",
        help="a fixed job, as in Seal:4:R; period 0 is now (repeatable)",
    )
    add("--fixed-cost", type=number("non_negative"), metavar="Z", help="the cost of a shutdown")
    add("--periods", type=number("whole", high=MAX_PERIODS), metavar="T", help="(default 13)")
    add("--period-days", type=number("positive"), metavar="D", help="their length (default 7)")
    add("--time-limit", type=number("positive"), metavar="S", help="in seconds (default 20)")

    add_file_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from maintlab.runs.reports import PLAN

    write_report(arguments, PLAN, "Planning", _as_text)


def _as_text(plan: dict[str, Any]) -> str:
    return "\n\n".join(
        "\n".join([filled(heading, 96), *(filled(text, 96, "    ") for text in indented)])
        for heading, *indented in _passages(plan)
    )


def _passages(plan: dict[str, Any]) -> Iterator[list[str]]:
    """Each passage as its first paragraph and then those that are indented below it."""
    from maintlab.core.display import format_value, rounded

    stops = []
    for stop in plan["calendar"]:
        when = stop["date"] or f"After {format_value(rounded(stop['time']))} {plan['time_unit']}"
        hours = f"{stop['hours']:g} h, " if stop["hours"] else ""
        cost = f"{plan['currency'] or 'cost'} {format_value(stop['cost'])}"
        stops.append(f"{when}  {stop['work']} ({hours}{cost})")
    if plan["synthetic"]:
        yield ["These records are synthetic."]
    if stops:
        yield [plan["summary"]]
    yield ["The calendar:" if stops else plan["summary"], *stops, *plan["calendar_notes"]]
    for one in plan["components"]:
        cautions = ["Take care.", *one["cautions"]] if one["cautions"] else []
        spares = [f"Spares not computed: {one['no_spares']}."] if one["no_spares"] else []
        yield [f"{one['name']}: {one['action']}", " ".join([*one["reasons"], *spares, *cautions])]
    if plan["unused_costs"]:
        yield [f"Cost rows that match no component: {', '.join(plan['unused_costs'])}."]
    if plan["shutdowns"]:
        yield [f"Joint shutdowns. {plan['shutdowns']['advice']}"]
    else:
        yield [f"No shutdown schedule: {plan['no_shutdowns']}."]
    yield ["How the files were read:", *plan["notes"]]
