"""The two charts behind each decision: its life, and its cost curve."""

import math

import numpy as np
from matplotlib.axes import Axes

from maintlab.core.wording import shortened
from maintlab.life import Recurrences, mean_cumulative_function
from maintlab.planning import Decision
from maintlab.planning.overhauls import stops_since_overhaul
from maintlab.report.plan.numbers import Amounts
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

_POINTS = 200


def _finish(chart: Chart, axes: Axes, across: str, up: str) -> Chart:
    axes.set(title=literal(chart.description), xlabel=literal(across), ylabel=literal(up))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(plain_ticks())
    legend(axes, None, "outside lower center", ncols=4)
    return chart


@styled
def plot_life(words: Amounts, decision: Decision) -> Chart:
    """The mean of the plausible lives over the record's own steps, beside a single Weibull."""
    lives, unit = decision.lives, words.unit
    assert lives
    assert decision.analysis
    chart, axes = canvas(
        None, f"{shortened(decision.name)}: the plausible lives against the record"
    )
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
        plot_survival(decision.analysis.ranking.best, "", unit, words.plan.confidence, ax=axes)
        axes.lines[-1].set(color=VERMILION, ls="--", lw=1.2, label="One Weibull")
        curve = 100 * np.exp(hazards[:, :1] - hazards).mean(axis=0)
        labels = axes.get_xlabel(), axes.get_ylabel()
        if inner := axes.get_legend():
            inner.remove()
    axes.plot(ages, curve, color=BLUE, ls="-", label="Mean of the plausible lives")
    return _finish(chart, axes, *labels)


@styled
def plot_costs(words: Amounts, decision: Decision) -> Chart:
    """The cost curve over all plausible lives, with the advised age and the best age's interval."""
    advice, lives = decision.advice, decision.lives
    assert advice
    assert lives
    period, length = words.costing_period
    advised = math.isfinite(advice.age)
    verdict = "overhaul" if advised and decision.overhaul else decision.verdict
    chart, axes = canvas(None, f"{shortened(decision.name)}: {verdict}")
    end = max(min(lives.longest, 6 * advice.age), 1.5 * advice.age) if advised else lives.longest
    shown, baseline = advice.ages <= 1.05 * end, length * advice.baseline
    axes.plot(advice.ages[shown], length * advice.cost_rates[shown], color=BLUE, label="Cost")
    against = "As in the record" if decision.overhaul else "Run to failure"
    axes.axhline(baseline, color=GREY, ls="--", lw=1.2, label=against)
    top = 1.5 * max(baseline, length * advice.cost_rate)
    if advised:
        axes.plot(advice.age, length * advice.cost_rate, "o", color=VERMILION, label="Advised")
        interval = np.minimum(advice.uncertainty.age, 2 * end)
        label = f"{words.level} interval of the best age"
        axes.plot(interval, [0.03 * top] * 2, "|-", color=BLACK, label=label)
    axes.set(xlim=(0, end), ylim=(0, top))
    across = "Time between overhauls" if decision.overhaul else "Replacement age"
    return _finish(chart, axes, f"{across} ({words.unit})", f"Cost {period}")
