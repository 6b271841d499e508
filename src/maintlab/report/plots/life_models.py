"""Plots of failure modes, of the bound under a known shape, and of repairable systems."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from maintlab.core.errors import InputError
from maintlab.core.wording import shortened
from maintlab.life import MeanCumulative, Modes, RepairComparison, Weibayes, Weibull
from maintlab.life.repairable.virtual_age import REPAIR_MODELS
from maintlab.report.plots.life_axes import (
    age_axis,
    age_canvas,
    draw_steps,
    indices_to_draw,
    plotted_points,
    probability_axis,
    weibull_height,
)
from maintlab.report.plots.style import (
    BLACK,
    BLUE,
    MARKERS,
    PALETTE,
    Chart,
    legend,
    literal,
    plain_ticks,
    styled,
)


@styled
def plot_modes(
    modes: Modes, name: str = "", time_unit: str = "", *, ax: Axes | None = None
) -> Chart:
    """Each failure mode's points and fit on Weibull paper, and the life that they give together.

    Past six modes, only the six with the most failures are drawn alone.

    Parameters
    ----------
    modes : Modes
        The result of ``life.fit_modes``.
    name : str, optional
        The component's name, for the title.
    time_unit : str, optional
        The unit of age, for the axis.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, instead of a new chart.

    Returns
    -------
    Chart
        The figure.

    Examples
    --------
    >>> from maintlab.life import fit_modes
    >>> from maintlab.report.plots import plot_modes
    >>> labels = ["leak", "leak", "wear", "leak", "wear", "wear"]
    >>> plot_modes(fit_modes([5, 30, 80, 90, 100, 110], labels))
    <Chart: Failure modes on Weibull paper>
    """
    _require("modes", modes, Modes)
    fits = sorted(modes.fits.items(), key=lambda item: -item[1].lifetimes.failures)[: len(PALETTE)]
    which = f"the {len(fits)} commonest " if len(modes.fits) > len(fits) else ""
    subject = f"{which}failure modes on Weibull paper"
    chart, axes = age_canvas(ax, name, subject, time_unit, height=4.4)
    data, together = fits[0][1].lifetimes, modes.distribution
    failed = np.any([each.event for each in modes.lifetimes.values()], axis=0)
    first = data.time[failed & (data.time > 0)].min(initial=data.time.max())
    grid, heights = np.geomspace(first / 1.5, data.time.max() * 1.5, 200), []
    for (mode, fitted), colour, marker in zip(fits, PALETTE, cycle(MARKERS), strict=False):
        ages, fractions, _ = plotted_points(fitted)
        shown = indices_to_draw(ages.size)
        heights.append(weibull_height(fractions[shown]))
        axes.plot(ages[shown], heights[-1], ls="", marker=marker, color=colour, ms=4, mfc="none")
        label = literal(f"{shortened(mode)}: {fitted.distribution!r}")
        line = weibull_height(fitted.distribution.cdf(grid))
        axes.plot(
            grid, line, color=colour, ls="--", marker=marker, mfc="none", markevery=[], label=label
        )
    axes.plot(grid, weibull_height(together.cdf(grid)), color=BLACK, ls="-", label="all together")
    at_end = weibull_height(together.cdf([data.time.max()])).clip(-30, 1.5)
    reached = np.concatenate([*heights, at_end])
    age_axis(axes, grid[0], grid[-1], logarithmic=True)
    probability_axis(axes, weibull_height, reached.min() - 0.7, reached.max() + 0.5)
    legend(axes, ax, "outside lower center", ncols=2, fontsize=8)
    return chart


@styled
def plot_weibayes(
    bounds: Weibayes, name: str = "", time_unit: str = "", *, ax: Axes | None = None
) -> Chart:
    """The lower bound of survival under a known shape, and the estimate if there is one.

    Parameters
    ----------
    bounds : Weibayes
        The result of ``life.weibayes``.
    name : str, optional
        The component's name, for the title.
    time_unit : str, optional
        The unit of age, for the axis.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, instead of a new chart.

    Returns
    -------
    Chart
        The figure.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, weibayes
    >>> from maintlab.report.plots import plot_weibayes
    >>> plot_weibayes(weibayes(Lifetimes([1000], event=[0], count=[20]), shape=2))
    <Chart: Survival if the shape is 2>
    """
    _require("bounds", bounds, Weibayes)
    least = bounds.lower_bound
    chart, axes = age_canvas(ax, name, f"survival if the shape is {least.shape:g}", time_unit)
    ages = np.linspace(0, least.quantile(0.95), 300)
    survival, label = 100 * least.survival(ages), f"{100 * bounds.confidence:g}% lower bound"
    axes.fill_between(ages, survival, 100, color=BLUE, alpha=0.15, lw=0, label="plausible")
    axes.plot(ages, survival, color=BLUE, ls="--", label=label)
    if np.isfinite(bounds.scale):
        estimate = Weibull(least.shape, bounds.scale).survival(ages)
        axes.plot(ages, 100 * estimate, color=BLACK, ls="-", label="estimate")
    axes.set(ylabel="Surviving (%)")
    age_axis(axes, 0, ages[-1], logarithmic=False)
    legend(axes, ax, "outside right upper")
    return chart


@styled
def plot_mean_cumulative(
    repairs: RepairComparison | MeanCumulative,
    name: str = "",
    time_unit: str = "",
    *,
    ax: Axes | None = None,
) -> Chart:
    """The mean cumulative function in its band, with what each model of repair expects.

    A model's curve follows the machines' own earlier stops, so it bends where they do.

    Parameters
    ----------
    repairs : RepairComparison or MeanCumulative
        The result of ``life.compare_repairs`` or of ``life.mean_cumulative_function``.
    name : str, optional
        The component's name, for the title.
    time_unit : str, optional
        The unit of age, for the axis.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, instead of a new chart.

    Returns
    -------
    Chart
        The figure.

    Examples
    --------
    >>> from maintlab.life import Recurrences, compare_repairs
    >>> from maintlab.report.plots import plot_mean_cumulative
    >>> plot_mean_cumulative(compare_repairs(Recurrences([100, 175, 260, 310, 375, 410])))
    <Chart: Mean cumulative failures>
    """
    _require("repairs", repairs, RepairComparison, MeanCumulative)
    if isinstance(repairs, MeanCumulative):
        curve, fits, start, end = repairs, {}, 0.0, repairs.time[-1]
    else:
        curve, fits = repairs.mcf, {each.model: each for each in repairs.fits}
        start, end = repairs.recurrences.entry.min(), repairs.recurrences.time.max()
    chart, axes = age_canvas(ax, name, "mean cumulative failures", time_unit)
    counts = [np.r_[0, each] for each in (curve.value, curve.lower, curve.upper)]
    draw_steps(axes, np.r_[start, curve.time, end], counts, curve.confidence, "observed")
    for model, label in REPAIR_MODELS.items():
        if model in fits:
            axes.plot(*fits[model].mean_cumulative(), label=label)
    axes.set(ylabel="Failures per machine")
    age_axis(axes, *axes.get_xlim(), logarithmic=False)
    axes.yaxis.set_major_formatter(plain_ticks())
    legend(axes, ax, "outside right upper")
    return chart


def _require(name: str, value: object, *kinds: type) -> None:
    if not isinstance(value, kinds):
        raise InputError(f"{name} must be a {kinds[0].__name__}, not a {type(value).__name__}")
