"""``maintlab fit``: lifetime distributions for each component of a log or a table of lifetimes."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from maintlab import InputError, NoAnswerError
from maintlab.cli.output import number, print_json
from maintlab.cli.progress import progress_bar
from maintlab.cli.reading import add_reading_options, read_records
from maintlab.core.wording import counted

if TYPE_CHECKING:
    from maintlab.life import Analysis, Lifetimes
    from maintlab.records import History

_DEFAULTS = ("weibull", "exponential", "lognormal", "normal", "gamma")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        nargs="+",
        metavar="FILE",
        help="a maintenance record of any kind, or two: replacements and failures",
    )
    add(
        "--distribution",
        action="append",
        type=str.lower,
        choices=(*_DEFAULTS, "weibull3", "mixture", "competing"),
        help="fit only this one (repeatable; default: rank the first five by AICc). weibull3 has a "
        "location; mixture and competing are two Weibulls",
    )
    add(
        "--shape",
        type=number("positive"),
        metavar="B",
        help="a known Weibull shape (Weibayes), which bounds the life even with no failures",
    )
    add(
        "--recurrent",
        action="store_true",
        help="compare models of repair, on a log or on machine,time,event with cumulative ages",
    )
    add(
        "--method",
        type=str.lower,
        choices=("mle", "rrx", "rry"),
        default="mle",
        help="maximum likelihood (default), or rank regression on X or on Y",
    )
    add("--component", action="append", metavar="NAME", help="fit only this one (repeatable)")
    add(
        "--confidence",
        type=number("open_probability"),
        default=0.95,
        metavar="P",
        help="of the intervals (default 0.95)",
    )
    add(
        "--in-order",
        action="store_true",
        help="a table's rows are one machine's successive lives: test them for trend, as a log is",
    )
    add(
        "--resamples",
        type=number("whole", low=0, high=100_000),
        metavar="N",
        help="simulated data sets behind each p-value of fit (default 199 to 999; 0 skips them)",
    )
    add("--seed", type=number("whole", low=0), default=0, metavar="N", help="of those (default 0)")
    add("--plots", type=Path, metavar="DIR", help="write the plots there as PNG files")
    add("--force", action="store_true", help="overwrite plots that were edited")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> None:
    from maintlab.cli.fit_report import component_document, report_text
    from maintlab.core.files import check_writable, write_files

    if arguments.recurrent and arguments.shape:
        raise InputError("--shape does not go with --recurrent, whose models fit their own shapes")
    if arguments.plots:
        check_writable(arguments.plots, [], force=arguments.force)
    records = read_records(arguments)
    chosen = [records.component(name) for name in arguments.component or ()] or records.components
    analyses, plots = {}, {}
    with progress_bar("Fitting", total=len(chosen), unit="component") as bar:
        for history in chosen:
            analyses[history] = _analyse(history, arguments)
            bar.update()
    if arguments.plots:
        from maintlab.cli.fit_plots import draw_all

        plots = draw_all(analyses, records.time_unit, arguments.confidence)
    if plots:
        write_files(arguments.plots, plots, force=arguments.force)
    if arguments.json:
        components = [component_document(one.name, found) for one, found in analyses.items()]
        print_json(
            {
                "time_unit": records.time_unit,
                "end": records.end and records.end.isoformat(),
                "notes": records.notes,
                "reading": records.reading.to_dict(),
                "method": arguments.method,
                "confidence": arguments.confidence,
                "components": components,
                "plots": [str(arguments.plots / name) for name in plots],
            }
        )
    else:
        wrote = ["", f"Wrote {counted(len(plots), 'plot')} to {arguments.plots}"] if plots else []
        print(report_text(records, analyses, wrote))
    if not any(map(_has_answer, analyses.values())):
        reasons = (next(iter(analysis.ranking.failed.values())) for analysis in analyses.values())
        raise NoAnswerError("; ".join(dict.fromkeys(reasons)))


def _analyse(history: "History", arguments: argparse.Namespace) -> "Analysis":
    from maintlab.life import analyse

    return analyse(
        history.lifetimes,
        arguments.distribution,
        arguments.method,
        in_order=history.in_order or (arguments.in_order and len(history.members) < 2),
        repair_times=history.repair_times,
        confidence=arguments.confidence,
        resamples=arguments.resamples,
        seed=arguments.seed,
        shape=arguments.shape,
        modes=history.modes if any(history.modes or ()) else None,
        machines=_machines(history, arguments.in_order) if arguments.recurrent else None,
    )


def _machines(history: "History", in_order: bool) -> "list[Lifetimes]":
    """Each machine's successive runs."""
    machines = history.members or (history,)
    if not all(in_order or one.in_order or one.lifetimes.interval_censored for one in machines):
        raise InputError(
            "--recurrent needs each machine's failures in time order: give a log, or cumulative "
            "ages as machine,time,event, or add --in-order if the rows are successive lives"
        )
    return [one.lifetimes for one in machines]


def _has_answer(analysis: "Analysis") -> bool:
    in_modes = any(map(_has_answer, analysis.by_mode.values()))
    return bool(analysis.ranking.fits or analysis.weibayes or analysis.repairs or in_modes)
