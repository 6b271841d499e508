"""The two charts behind each decision: its life, and its cost curve."""

import math

import numpy as np
from matplotlib.axes import Axes

from maintlab.life import Recurrences, mean_cumulative_function
from maintlab.planning import Decision, Plan
from maintlab.planning.overhauls import stops_since_overhaul
from maintlab.report.plots.life import plot_survival
from maintlab.report.plots.style import (
    BLACK,
    BLUE,
    GREY,
    VERMILION,
    Chart,
    canvas,
    legend,
    literal,
    plain_ticks,
    styled,
)

_LONGEST_NAME = 40
_POINTS = 200


def _titled(decision: Decision, what: str) -> tuple[Chart, Axes]:
    name = decision.name[:_LONGEST_NAME] + "…" * (len(decision.name) > _LONGEST_NAME)
    return canvas(None, f"{name}: {what}")


def _finish(chart: Chart, axes: Axes, across: str, up: str) -> Chart:
    axes.set(title=literal(chart.description), xlabel=literal(across), ylabel=literal(up))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(plain_ticks())
    legend(axes, None, "outside lower center", ncols=4)
    return chart


@styled
def plot_life(plan: Plan, decision: Decision) -> Chart:
    """The mean of the plausible lives over the record's own steps, beside a single Weibull."""
    lives, unit = decision.lives, plan.records.time_unit
    assert lives
    assert decision.analysis
    chart, axes = _titled(decision, "the plausible lives against the record")
    ages = np.linspace(decision.history.lifetimes.entry.min(), lives.longest, _POINTS)
    hazards = lives.cumulative_hazard(ages)[lives.agreeing]
    if decision.overhaul:
        stops = stops_since_overhaul(decision.history)
        record = mean_cumulative_function(
            Recurrences(stops["age"], stops["failed"], stops["cycle"])
        )
        steps = np.append(0, record.time), np.append(0, record.value)
        axes.step(*steps, BLACK, where="post", lw=1.2, label="Record")
        curve, labels = hazards.mean(axis=0), (f"Time since overhaul ({unit})", "Mean failures")
    else:
        plot_survival(decision.analysis.ranking.best, "", unit, plan.confidence, ax=axes)
        axes.lines[-1].set(color=VERMILION, ls="--", lw=1.2, label="One Weibull")
        curve = 100 * np.exp(hazards[:, :1] - hazards).mean(axis=0)
        labels = axes.get_xlabel(), axes.get_ylabel()
        if inner := axes.get_legend():
            inner.remove()
    axes.plot(ages, curve, color=BLUE, ls="-", label="Mean of the plausible lives")
    return _finish(chart, axes, *labels)


@styled
def plot_costs(plan: Plan, decision: Decision, period: str, length: float) -> Chart:
    """The cost curve over all plausible lives, with the advised age and the best age's interval."""
    advice, lives = decision.advice, decision.lives
    assert advice
    assert lives
    advised = math.isfinite(advice.age)
    chart, axes = _titled(
        decision, "overhaul" if advised and decision.overhaul else decision.verdict
    )
    end = max(min(lives.longest, 6 * advice.age), 1.5 * advice.age) if advised else lives.longest
    shown, baseline = advice.ages <= 1.05 * end, length * advice.baseline
    axes.plot(advice.ages[shown], length * advice.cost_rates[shown], color=BLUE, label="Cost")
    against = "As in the record" if decision.overhaul else "Run to failure"
    axes.axhline(baseline, color=GREY, ls="--", lw=1.2, label=against)
    top = 1.5 * max(baseline, length * advice.cost_rate)
    if advised:
        axes.plot(advice.age, length * advice.cost_rate, "o", color=VERMILION, label="Advised")
        low, high = advice.uncertainty.age
        label = f"{100 * plan.confidence:g}% interval of the best age"
        axes.plot(
            np.minimum([low, high], 2 * end), [0.03 * top] * 2, "|-", color=BLACK, label=label
        )
    axes.set(xlim=(0, end), ylim=(0, top))
    across = "Time between overhauls" if decision.overhaul else "Replacement age"
    return _finish(chart, axes, f"{across} ({plan.records.time_unit})", f"Cost {period}")
