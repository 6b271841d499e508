"""Charts of maintain/replace schedules."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from maintlab.core.wording import shortened
from maintlab.report.plots.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    MARKERS,
    VERMILION,
    Chart,
    canvas,
    legend,
    literal,
    plain_ticks,
    styled,
)
from maintlab.scheduling import Evaluation, Front, Problem

_MAX_LANES = 60
_MAX_NAME = 28
_LANE_FILL = 0.72


@styled
def plot_schedule(
    problem: Problem,
    schedule: Mapping[str, str] | Evaluation,
    *,
    now: Mapping[str, str] | None = None,
    period_unit: str = "periods",
    ax: Axes | None = None,
) -> Chart:
    """A lane for each component, with its effective age over time and its actions.

    All lanes share one age scale. Of more than 60 components, the first 60 are drawn.

    Parameters
    ----------
    problem : Problem
        The plant. Its closed periods, and each ``max_age`` within the age scale, are marked.
    schedule : mapping of str to str, or Evaluation
        The actions by component, or a result that holds them.
    now : mapping of str to str, optional
        The actions before period 1, if ``schedule`` is a mapping.
    period_unit : str, default "periods"
        What the axes call a period.
    ax : Axes, optional
        Where to draw; by default in a new chart.

    Returns
    -------
    Chart

    Examples
    --------
    >>> from maintlab.report.plots import plot_schedule
    >>> from maintlab.scheduling import Component, Problem, least_cost
    >>> problem = Problem([Component("pump", 0.01, 2, 0.5, 1000, 30, 100)], 12)
    >>> chart = plot_schedule(problem, least_cost(problem), period_unit="weeks")
    """
    priced = schedule if isinstance(schedule, Evaluation) else problem.evaluate(schedule, now)
    lanes = min(len(problem.components), _MAX_LANES)
    steps = priced.by_period().iloc[: lanes * (problem.periods + problem.act_now)]
    ages = steps[["start_age", "end_age"]].to_numpy().reshape(lanes, -1)
    title = f"Cost {priced.cost:,.2f}, reliability {priced.reliability:.4g}"
    if lanes < len(problem.components):
        title += f" (the first {lanes} of {len(problem.components):,} components)"
    height = 3.2 if lanes == 1 else 2.2 + lanes * (0.34 if lanes <= 20 else 0.22)
    chart, axes = canvas(ax, f"Schedule and effective ages. {title}", height=height)

    names = [literal(shortened(part.name, _MAX_NAME)) for part in problem.components[:lanes]]
    if lanes == 1:
        floors, per_age = np.zeros(1), 1 / problem.period_length
        axes.set_ylabel(f"Effective age of {names[0]}\n({literal(period_unit)})")
    else:
        floors, per_age = np.arange(lanes - 1.0, -1, -1), _LANE_FILL / ages.max()
        axes.set_yticks(floors + _LANE_FILL / 2, names)
        axes.tick_params(axis="y", length=0)
        oldest = ages.max() / problem.period_length
        axes.set_ylabel(f"Effective age (each lane\n0 to {oldest:,.4g} {literal(period_unit)})")
        axes.grid(False)
    heights = floors[:, np.newaxis] + per_age * ages
    times = np.arange(-problem.act_now, problem.periods + 1).clip(0).repeat(2)[1:-1]
    for floor, curve in zip(floors, heights, strict=True):
        axes.fill_between(times, floor, curve, color=BLUE, alpha=0.15, lw=0)
        axes.plot(times, curve, color=BLUE, ls="-", lw=1.1)
    caps = [
        floor + per_age * part.max_age
        for floor, part in zip(floors, problem.components, strict=False)
        if part.max_age and part.max_age <= ages.max() / _LANE_FILL
    ]
    if caps:
        axes.hlines(caps, 0, problem.periods, color=BLACK, ls="--", lw=0.7, label="Age limit")

    size = float(np.clip(300 / problem.periods, 2.5, 6))
    for action, label, marker, colour in (
        ("M", "Maintain", "o", GREEN),
        ("R", "Replace", "s", VERMILION),
    ):
        chosen = (steps["action"] == action).to_numpy()
        if chosen.any():
            places = steps["period"][chosen], heights[:, 1::2].ravel()[chosen]
            fill = "white" if action == "M" else colour
            axes.plot(*places, ls="", marker=marker, ms=size, color=colour, mfc=fill, label=label)
    for index, period in enumerate(priced.shutdowns if lanes > 1 else ()):
        label = "" if index else "Shutdown"
        axes.axvline(period, color=GREY, ls=":", lw=0.8, zorder=0, label=label)
    for index, period in enumerate(problem.closed_periods):
        label = "" if index else "Closed"
        axes.axvspan(
            period - 0.5, period + 0.5, fc="none", ec="#CCCCCC", hatch="///", lw=0, label=label
        )
    axes.set(title=title, xlabel=f"Time ({literal(period_unit)})")
    axes.set(
        xlim=(-0.015 * problem.periods * problem.act_now, problem.periods * 1.01),
        ylim=(0, None if lanes == 1 else lanes),
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 3, 4, 5, 6, 10]))
    if axes.get_legend_handles_labels()[0]:
        legend(axes, ax, "outside lower center", ncols=5)
    return chart


@styled
def plot_trade_off(
    front: Front,
    marked: Mapping[str, Evaluation] | None = None,
    *,
    currency: str = "money units",
    ax: Axes | None = None,
) -> Chart:
    """Cost against reliability, with each point's proven gap.

    Parameters
    ----------
    front : Front
        From ``trade_off`` or ``pareto_front``.
    marked : mapping of str to Evaluation, optional
        Other schedules to mark, by name.
    currency : str, default "money units"
        The unit of cost.
    ax : Axes, optional
        Where to draw; by default in a new chart.

    Returns
    -------
    Chart

    Examples
    --------
    >>> from maintlab.report.plots import plot_trade_off
    >>> from maintlab.scheduling import Component, Problem, trade_off
    >>> problem = Problem([Component("pump", 0.01, 2, 0.5, 1000, 30, 100)], 8)
    >>> chart = plot_trade_off(trade_off(problem, 4), currency="euros")
    """
    title = "The cost of reliability"
    chart, axes = canvas(ax, title)
    costs, reliabilities, gaps = front.costs, front.reliabilities, np.array(front.gaps)
    label = "Best found" if gaps.any() else "Proven least cost"
    axes.plot(reliabilities, costs, marker="o", ms=4 if len(costs) < 60 else 2, lw=0.8, label=label)
    if gaps.any():
        axes.plot(reliabilities, costs * (1 - gaps), color=GREY, lw=1, label="Proven lower bound")
    for index, (name, point) in enumerate((marked or {}).items()):
        axes.plot(
            point.reliability,
            point.cost,
            ls="",
            marker=MARKERS[(index + 1) % len(MARKERS)],
            ms=9,
            color=BLACK,
            fillstyle="none",
            label=literal(name),
        )
    if costs[-1] > 20 * costs[0] > 0:
        axes.set_yscale("log")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(plain_ticks())
    axes.set(
        title=title,
        xlabel="Reliability over the horizon",
        ylabel=f"Cost ({literal(currency)})",
    )
    legend(axes, ax, "outside right upper")
    return chart
