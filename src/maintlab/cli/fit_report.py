"""What ``maintlab fit`` prints: each component's analysis as text or as JSON."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from maintlab.core.display import Table, format_value
from maintlab.life import Analysis, Fit, Intervals, Modes, RepairComparison
from maintlab.records import History, LifeRecords

_MCF_ROWS_SHOWN = 10


def report_text(records: LifeRecords, analyses: dict[History, Analysis], last: list[str]) -> str:
    """How the file was read, each component's results, and the ``last`` lines."""
    lines = [records.caption(), *(f"  {note}" for note in records.notes)]
    for history, analysis in analyses.items():
        lines += ["", f"== {history.name}: {analysis.lifetimes.counted()}", *_component(analysis)]
    text = re.sub(r"\n{3,}", "\n\n", "\n".join(lines + last))
    # Control characters in a user's text must not reach the terminal.
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def _component(analysis: Analysis) -> Iterator[str]:
    yield from _fits(analysis)
    if trend := analysis.trend:
        shape, scale = map(format_value, (trend.power_law.shape, trend.power_law.scale))
        yield f"Power-law process: shape {shape}, scale {scale}"
    if mttr := analysis.mttr:
        limits = f" ({mttr.lower:.4g} to {mttr.upper:.4g})" if mttr.lower >= 0 else ""
        yield f"MTTR: {format_value(mttr.estimate)}{limits}"
    omitted: dict[str, list[str]] = {}
    for what, why in analysis.not_computed.items():
        if analysis.ranking.fits or what in ("failure modes", "models of repair"):
            omitted.setdefault(why, []).append(what)
    yield from (f"Not computed ({', '.join(whats)}): {why}" for why, whats in omitted.items())
    yield from _warnings(analysis)
    for name, mode in analysis.by_mode.items():
        yield f"\n-- Mode {name}: {mode.lifetimes.counted()}"
        yield from (*_fits(mode), *_warnings(mode))
    if analysis.modes:
        yield from (f"\n{analysis.modes}", *_warnings(analysis.modes))
    if analysis.repairs:
        yield from _repairs(analysis.repairs)


def _warnings(result: Analysis | Modes | RepairComparison) -> Iterator[str]:
    return (f"Warning: {warning}" for warning in result.warnings)


def _fits(analysis: Analysis) -> Iterator[str]:
    if analysis.lifetimes.interval_censored:
        yield "Failures found at inspections are fitted as intervals, not as exact times."
    ranking, reasons = analysis.ranking, set(analysis.ranking.failed.values())
    yield str(ranking) if ranking.fits or len(reasons) > 1 else f"Not fitted: {reasons.pop()}"
    if ranking.fits and (intervals := analysis.intervals.get(ranking.best.distribution.name)):
        yield _captioned(intervals, ranking.best.caption())
    if analysis.weibayes:
        yield f"\n{analysis.weibayes}"
    if not (tests := analysis.tests_table()).frame.empty:
        yield f"\n{tests}"
    if ranking.fits:
        yield ""
    if wear := analysis.wear_out:
        limits = f"{wear.shape.lower:.3g} to {wear.shape.upper:.3g}"
        yield f"{wear.caption()}: the shape of a plain Weibull lies from {limits}"


def _captioned(intervals: Intervals, subject: str) -> str:
    return f"\n{Table(intervals.to_frame(), f'{subject}, {intervals.caption()}')}"


def _repairs(repairs: RepairComparison) -> Iterator[str]:
    yield f"\n-- Repairs: {repairs.recurrences.caption()}"
    yield str(repairs) if repairs.fits else repairs.verdict
    yield from (f"Not fitted ({model}): {why}" for model, why in repairs.failed.items())
    # A Kijima model's interval of q is what says how well the repairs are known.
    with_q = [each for each in repairs.fits if each.model.startswith("kijima")]
    for fitted in dict.fromkeys([*repairs.fits[:1], *with_q[:1]]):
        yield _captioned(fitted.intervals(repairs.confidence), fitted.caption())
    curve = repairs.mcf.to_frame()
    rows = np.unique(np.linspace(0, len(curve) - 1, _MCF_ROWS_SHOWN).round().astype(int))
    some = f" ({rows.size} of {len(curve):,} ages; --json has all)" * (rows.size < len(curve))
    yield f"\n{Table(curve.iloc[rows], repairs.mcf.caption() + some)}\n"
    yield from _warnings(repairs)


def component_document(name: str, analysis: Analysis) -> dict[str, Any]:
    """One component's part of the JSON."""
    trend, mttr, modes = analysis.trend, analysis.mttr, analysis.modes
    life = modes.distribution if modes else None
    return _life_document(name, analysis) | {
        "trend": trend and asdict(trend),
        "mttr": mttr and asdict(mttr),
        "warnings": (*analysis.warnings, *(modes.warnings if modes else ())),
        "interval_censored": analysis.lifetimes.interval_censored,
        "modes": [_life_document(*mode) for mode in analysis.by_mode.items()],
        "modes_together": life and {"mttf": life.mean(), "b10": life.quantile(0.1)},
        "repair": analysis.repairs and _repair_document(analysis.repairs),
    }


def _life_document(name: str, analysis: Analysis) -> dict[str, Any]:
    wear, bounds = analysis.wear_out, analysis.weibayes
    return {
        "name": name,
        "failures": analysis.lifetimes.failures,
        "suspensions": analysis.lifetimes.suspensions,
        "fits": [_fit_document(fitted, analysis) for fitted in analysis.ranking.fits],
        "failed": analysis.ranking.failed,
        "weibayes": bounds and {"shape": bounds.lower_bound.shape, "lower_bounds": bounds.bounds},
        "wear_out": wear and {"established": wear.established} | asdict(wear),
        "not_computed": analysis.not_computed,
        "warnings": analysis.warnings,
    }


def _fit_document(fitted: Fit, analysis: Analysis) -> dict[str, Any]:
    name = fitted.distribution.name
    keys = ("parameters", "standard_errors", "log_likelihood", "aicc", "index_of_fit")
    return {
        "distribution": name,
        **{key: getattr(fitted, key) for key in (*keys, "mttf", "b10")},
        "intervals": _pairs(analysis.intervals[name]) if name in analysis.intervals else {},
        "tests": [asdict(test) for test in analysis.tests[name]],
    }


def _pairs(intervals: Intervals) -> dict[str, list[float]]:
    return {name: [each.lower, each.upper] for name, each in intervals.quantities.items()}


def _repair_document(repairs: RepairComparison) -> dict[str, Any]:
    keys = ("model", "parameters", "log_likelihood", "aicc")
    curve = repairs.mcf.to_frame().rename(columns=lambda column: column.replace(" ", "_"))
    return {
        "machines": repairs.recurrences.machines,
        "models": [
            {key: getattr(each, key) for key in keys}
            | {"intervals": _pairs(each.intervals(repairs.confidence))}
            for each in repairs.fits
        ],
        "failed": repairs.failed,
        "plausible": repairs.plausible,
        "ruled_out": repairs.ruled_out,
        "verdict": repairs.verdict,
        "mcf": curve.to_dict("records"),
        "mcf_variance": repairs.mcf.variance,
        "warnings": repairs.warnings,
    }
