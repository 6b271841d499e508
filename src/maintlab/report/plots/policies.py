"""Cost curves of replacement policies, and the curves of a system with spares."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from maintlab.core import checks
from maintlab.core.display import format_value, rounded
from maintlab.core.errors import InputError
from maintlab.core.wording import counted
from maintlab.policies import (
    AvailabilityOptimum,
    ReplacementOptimum,
    SparesCosts,
    SparesOptimum,
    SparesSystem,
)
from maintlab.report.plots.style import (
    BLACK,
    BLUE,
    GREY,
    MARKERS,
    SKY,
    VERMILION,
    Chart,
    canvas,
    legend,
    literal,
    plain_ticks,
    styled,
)

# The title and the vertical axis of each curve.
_SPARES_MEASURES = {
    "uptime": ("Mean time between outages", "Uptime ({time})"),
    "downtime": ("Mean length of an outage", "Downtime ({time})"),
    "unavailability": ("Share of the time down", "Unavailability (fraction)"),
    "cost_rate": ("Long-run cost", ""),
}


@styled
def plot_cost_curve(
    optimum: ReplacementOptimum | AvailabilityOptimum,
    *,
    title: str | None = None,
    time_unit: str = "time",
    currency: str = "cost",
    ax: Axes | None = None,
) -> Chart:
    """The cost rate against the age or interval, with the best one and the ages within 1% of it.

    Parameters
    ----------
    optimum : ReplacementOptimum or AvailabilityOptimum
        That of one asset. For availability, the cost is downtime.
    title : str, optional
        By default the advice, or what is drawn.
    time_unit : str, optional
        For the axis labels.
    currency : str, optional
        For the axis labels.
    ax : matplotlib.axes.Axes, optional
        Draw here, and not on a new chart.

    Returns
    -------
    Chart
        The figure that was drawn on.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import AgeReplacement
    >>> from maintlab.report.plots import plot_cost_curve
    >>> plot_cost_curve(AgeReplacement(Weibull(2.5, 1000), 1, 5).optimise())
    <Chart: Replace at age 493.047.>
    """
    timed = isinstance(optimum, AvailabilityOptimum)
    best = optimum.downtime if isinstance(optimum, AvailabilityOptimum) else optimum
    if np.ndim(best.age):
        raise InputError("optimum must be that of one asset, not of a fleet")
    policy, title = best.policy, title or best.caption()
    end = min(policy.life.quantile(0.99), 4 * policy.life.restricted_mean(math.inf))
    if best.pays:
        end = min(max(end, 1.5 * best.age), 5 * best.age)
    ages = np.linspace(0, end, 161)[1:]
    rates = policy.cost_rate(ages)

    chart, axes = canvas(ax, title)
    axes.plot(ages, rates, color=BLUE, ls="-", label=f"Replace at this {policy.decision}")
    top = 2 * rates.min()
    if 0 < best.run_to_failure < math.inf:
        axes.axhline(best.run_to_failure, color=VERMILION, ls="--", label="Run to failure")
        top = max(top, 1.25 * min(best.run_to_failure, 4 * best.cost_rate))
    if best.pays:
        first, last = best.near_best
        reach = "or more" if math.isinf(last) else f"to {_rounded(last)}"
        label = f"Within 1%: {_rounded(first)} {reach}"
        axes.axvspan(first, min(last, end), color=SKY, alpha=0.25, lw=0, label=label)
        label = f"Best: {_rounded(best.age)}"
        axes.plot(best.age, best.cost_rate, "o", color=BLACK, ls="", label=label)
    axes.set(xlim=(0, end), ylim=(0, top))
    ylabel = "Time down / time up" if timed else _cost_label(currency, time_unit)
    _finish(axes, title, f"Replacement {policy.decision} ({time_unit})", ylabel)
    legend(axes, ax, "outside lower center", ncols=4)
    return chart


@styled
def plot_spares_curves(
    system: SparesSystem,
    measure: str = "uptime",
    *,
    units: Iterable[int] | None = None,
    ages: ArrayLike | None = None,
    costs: SparesCosts | None = None,
    title: str | None = None,
    time_unit: str = "time",
    currency: str = "cost",
    ax: Axes | None = None,
) -> Chart:
    """One measure of a system with spares, by the approximation, against the replacement age.

    Parameters
    ----------
    system : SparesSystem
        The system, whose age is varied.
    measure : {"uptime", "downtime", "unavailability", "cost_rate"}, optional
        What is drawn.
    units : iterable of int, optional
        A curve for each of these numbers of units.
    ages : array, optional
        By default up to the age by which 99% have failed.
    costs : SparesCosts, optional
        Needed for the cost rate.
    title : str, optional
        By default the advice, or what is drawn.
    time_unit : str, optional
        For the axis labels.
    currency : str, optional
        For the axis labels.
    ax : matplotlib.axes.Axes, optional
        Draw here, and not on a new chart.

    Returns
    -------
    Chart
        The figure that was drawn on.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesSystem
    >>> from maintlab.report.plots import plot_spares_curves
    >>> system = SparesSystem(Weibull(2.5, 100), units=3, age=70, repair_time=60)
    >>> plot_spares_curves(system, units=[2, 3], ages=[40, 70, 100])
    <Chart: Mean time between outages (approximation)>
    """
    heading, ylabel = _SPARES_MEASURES[checks.one_of("measure", measure, _SPARES_MEASURES)]
    if ages is None:
        ages = np.linspace(0, system.life.quantile(0.99), 61)[1:]
    ages = np.sort(checks.positive.array("ages", ages), axis=None)
    title = title or f"{heading} (approximation)"
    chart, axes = canvas(ax, title)
    for count in [system.units] if units is None else units:
        values = [_measure(replace(system, units=count, age=age), measure, costs) for age in ages]
        axes.plot(ages, values, label=counted(count, "unit"))
    ylabel = ylabel.format(time=time_unit) or _cost_label(currency, time_unit)
    _finish(axes, title, f"Replacement age ({time_unit})", ylabel)
    if measure != "downtime":
        _logarithmic_if_wide(axes)
    legend(axes, ax, "outside right upper")
    return chart


@styled
def plot_spares_optimum(
    optimum: SparesOptimum,
    *,
    title: str | None = None,
    time_unit: str = "time",
    currency: str = "cost",
) -> Chart:
    """The cost rate and the share of time down for each number of units, at its best age.

    Parameters
    ----------
    optimum : SparesOptimum
        The result of the search.
    title : str, optional
        By default the advice, or what is drawn.
    time_unit : str, optional
        For the axis labels.
    currency : str, optional
        For the axis labels.

    Returns
    -------
    Chart
        With a panel for each of the two.

    Examples
    --------
    >>> from maintlab.life import Weibull
    >>> from maintlab.policies import SparesCosts, optimise_spares
    >>> costs = SparesCosts(1000, 5000, downtime_cost=2000, holding_cost=10)
    >>> best = optimise_spares(Weibull(2.5, 100), 60, costs, method="approximation")
    >>> from maintlab.report.plots import plot_spares_optimum
    >>> plot_spares_optimum(best, title="Pumps")
    <Chart: Pumps>
    """
    rows, title = optimum.by_units, title or optimum.caption()
    panels = {
        _cost_label(currency, time_unit): rows["cost_rate"],
        "Unavailability (fraction)": rows["unavailability"],
    }
    panels = {label: values for label, values in panels.items() if values.any()}
    chart = Chart(title, height=3.4)
    chosen = rows["units"] == optimum.units
    all_axes = chart.subplots(1, len(panels), squeeze=False)[0]
    for axes, (label, values) in zip(all_axes, panels.items(), strict=True):
        axes.plot(rows["units"], values, marker=MARKERS[0], color=BLUE, ls="-")
        axes.plot(
            optimum.units, values[chosen].item(), "s", ms=13, mfc="none", color=BLACK, label="Best"
        )
        axes.axvline(optimum.units, color=GREY, ls=":", lw=1)
        _finish(axes, "", "Units, the running one included", label)
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
        _logarithmic_if_wide(axes)
    all_axes[0].legend()
    chart.suptitle(literal(title), x=0.01, ha="left", fontsize=11)
    return chart


def _measure(system: SparesSystem, measure: str, costs: SparesCosts | None) -> float:
    if system.obstacles:
        raise InputError(f"the approximation does not apply to system: {system.obstacles[0]}")
    result = system.approximate()
    if measure != "cost_rate":
        return getattr(result, measure)
    if costs is None:
        raise InputError("costs must be given to plot the cost_rate")
    return result.cost_rate(costs)


def _cost_label(currency: str, time_unit: str) -> str:
    # "hours" becomes "hour", but "s" and "ms" stay.
    singular = time_unit.removesuffix("s") if len(time_unit) > 2 else time_unit
    return f"Cost rate ({currency} / {singular})"


def _rounded(value: float) -> str:
    return format_value(rounded(value))


def _finish(axes: Axes, title: str, xlabel: str, ylabel: str) -> None:
    axes.set(title=literal(title), xlabel=literal(xlabel), ylabel=literal(ylabel))
    axes.xaxis.set_major_formatter(plain_ticks())
    axes.yaxis.set_major_formatter(plain_ticks())


def _logarithmic_if_wide(axes: Axes) -> None:
    if axes.dataLim.y1 > 30 * axes.dataLim.y0:
        axes.set_yscale("log", nonpositive="mask")
    else:
        axes.set_ylim(bottom=0)
