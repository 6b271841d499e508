"""Plots of life data: probability paper, Kaplan-Meier against fits, and the Pareto chart."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from scipy import special

from maintlab.core import checks
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.wording import shortened
from maintlab.life import Fit, Lifetimes, kaplan_meier, turnbull
from maintlab.life.distributions.standard import Values
from maintlab.life.fitting.estimate import check_fit
from maintlab.life.fitting.flexible import FLEXIBLE
from maintlab.life.fitting.intervals import intervals_of
from maintlab.report.plots.life_axes import (
    age_axis,
    age_canvas,
    band_label,
    draw_steps,
    indices_to_draw,
    plotted_points,
    probability_axis,
    weibull_height,
)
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

_MOST_BARS = 20
_BAND_POINTS = 17


@styled
def plot_probability(
    fitted: Fit,
    name: str = "",
    time_unit: str = "",
    confidence: float = 0.95,
    *,
    ax: Axes | None = None,
) -> Chart:
    """The failures on probability paper, with the fit in its pointwise confidence band.

    The paper makes the fit a straight line. A life with three or more parameters is drawn as a
    curve on Weibull paper instead. The band joins the intervals of the quantiles. The points are
    median ranks; with late entries, the middles of the Kaplan-Meier steps; and with inspections,
    Turnbull's estimate.

    Parameters
    ----------
    fitted : Fit
        The result of ``life.fit``.
    name : str, optional
        The component's name, for the title.
    time_unit : str, optional
        The unit of age, for the axis.
    confidence : float, optional
        That of the band.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, instead of a new chart.

    Returns
    -------
    Chart
        The figure.

    Examples
    --------
    >>> from maintlab.life import fit
    >>> from maintlab.report.plots import plot_probability
    >>> plot_probability(fit([16, 34, 53, 75, 93, 120]), "Pump", "hours")
    <Chart: Pump: Weibull probability plot>
    """
    life = check_fit(fitted).distribution
    checks.open_probability("confidence", confidence)
    logarithmic = life.name != "normal"
    ages, fractions, source = plotted_points(fitted)
    if logarithmic:
        ages, fractions = ages[ages > 0], fractions[ages > 0]
    if not ages.size:
        raise NoAnswerError(
            "there is no point to plot: no failure after age 0 that some unit outlived"
        )

    curved = life.name in FLEXIBLE

    def height(fraction: Values) -> Values:
        if curved:
            return weibull_height(fraction)
        with np.errstate(divide="ignore"):
            return np.log(life.quantile(fraction)) if logarithmic else life.quantile(fraction)

    paper = f"{FLEXIBLE[life.name]} on Weibull paper" if curved else f"{life.name} probability plot"
    chart, axes = age_canvas(ax, name, paper, time_unit, height=4.4)
    first, last = special.logit(fractions[[0, -1]])
    span = special.expit(np.linspace(first - 1, last + 1, _BAND_POINTS))
    drawn = special.expit(np.linspace(first - 1, last + 1, 200)) if curved else span
    line = life.quantile(drawn)
    low, high = min(ages[0], line[0]), max(ages[-1], line[-1])
    if logarithmic:
        margin = np.clip((high / low) ** 0.3, 1, 2)
        edges = (low / margin, high * margin)
    else:
        edges = (low - (high - low) / 10, high + (high - low) / 10)
    with suppress(NoAnswerError):
        band = intervals_of(fitted, span.tolist(), confidence)
        limits, label = [(each.lower, each.upper) for each in band], band_label(confidence)
        left, right = np.clip(limits, edges[0] - abs(edges[0]) * 0.999, edges[1] * 1e3).T
        axes.fill_betweenx(height(span), left, right, color=BLUE, alpha=0.15, lw=0, label=label)
    axes.plot(line, height(drawn), color=BLUE, label=repr(life))
    shown = indices_to_draw(ages.size)
    label = f"failures ({source})"
    axes.plot(
        ages[shown], height(fractions[shown]), "o", color=BLACK, ms=4, mfc="none", label=label
    )
    age_axis(axes, edges[0], edges[1], logarithmic)
    probability_axis(axes, height, *height(span[[0, -1]]))
    legend(axes, ax, "outside lower center", ncols=1 if curved else 3, fontsize=8)
    return chart


@styled
def plot_survival(
    fits: Fit | Sequence[Fit],
    name: str = "",
    time_unit: str = "",
    confidence: float = 0.95,
    *,
    ax: Axes | None = None,
) -> Chart:
    """The Kaplan-Meier estimate, in its pointwise band, against fits of the same data.

    Inspections get Turnbull's estimate, with a box wherever the data do not say how it falls.

    Parameters
    ----------
    fits : Fit or sequence of Fit
        Results of ``life.fit``.
    name : str, optional
        The component's name, for the title.
    time_unit : str, optional
        The unit of age, for the axis.
    confidence : float, optional
        That of the band.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, instead of a new chart.

    Returns
    -------
    Chart
        The figure.

    Examples
    --------
    >>> from maintlab.life import rank_distributions
    >>> from maintlab.report.plots import plot_survival
    >>> plot_survival(rank_distributions([16, 34, 53, 75, 93, 120]).fits)
    <Chart: Kaplan-Meier against the fit>
    """
    fitted = [check_fit(each) for each in (fits if isinstance(fits, Sequence) else [fits])]
    if not fitted:
        raise InputError("fits must hold at least one fit")
    data = fitted[0].lifetimes
    checks.open_probability("confidence", confidence)
    if data.interval_censored:
        chart, axes = age_canvas(ax, name, "Turnbull's estimate against the fit", time_unit)
        start = _draw_turnbull(axes, data)
    else:
        chart, axes = age_canvas(ax, name, "Kaplan-Meier against the fit", time_unit)
        start = _draw_kaplan_meier(axes, data, confidence)
    grid = np.linspace(start, data.time.max(), 400)
    for each in fitted:
        hazard = each.distribution.cumulative_hazard(grid)
        lived = hazard[0] if start else 0
        axes.plot(grid, 100 * np.exp(lived - hazard), label=each.distribution.name)
    given = f", of those at age {start:,.6g}" if start else ""
    axes.set(ylabel=f"Surviving (%){given}")
    age_axis(axes, *axes.get_xlim(), logarithmic=False)
    axes.yaxis.set_major_formatter(plain_ticks())
    legend(axes, ax, "outside right upper")
    return chart


def _draw_kaplan_meier(axes: Axes, data: Lifetimes, confidence: float) -> float:
    """Draw the steps in their band, and return the age at which they start."""
    curve = kaplan_meier(data, confidence)
    ages = np.r_[curve.start, curve.time, data.time.max()]
    percentages = [100 * np.r_[1, each] for each in (curve.survival, curve.lower, curve.upper)]
    draw_steps(axes, ages, np.nan_to_num(percentages), confidence, "Kaplan-Meier")
    return curve.start


def _draw_turnbull(axes: Axes, data: Lifetimes) -> float:
    """Draw the levels and the boxes between them, and return the age at which they start."""
    curve = turnbull(data)
    shown = indices_to_draw(curve.upper.size)
    corners = np.c_[curve.lower[shown], curve.upper[shown]].ravel()
    ages = np.r_[curve.start, corners, max(data.lower.max(), corners[-1])]
    levels = 100 * np.repeat(np.r_[1, curve.survival[shown]], 2)
    after, label = np.r_[levels[1:], levels[-1]], "falls somewhere here"
    axes.fill_between(ages, levels, after, step="post", color=GREY, alpha=0.25, lw=0, label=label)
    axes.plot(ages, levels, ".-", color=BLACK, lw=1.2, ms=4, label="Turnbull")
    return curve.start


@styled
def plot_pareto(
    amounts: Mapping[str, float], label: str = "Failures", *, ax: Axes | None = None
) -> Chart:
    """Components by their ``amounts``, largest first, with the running share of the total.

    Past 20 components the smallest share one bar.

    Parameters
    ----------
    amounts : mapping
        Each component's name and its amount.
    label : str, optional
        What is counted, with its unit.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, instead of a new chart.

    Returns
    -------
    Chart
        The figure.

    Examples
    --------
    >>> from maintlab.report.plots import plot_pareto
    >>> plot_pareto({"Seal": 12, "Bearing": 5, "Belt": 30})
    <Chart: Pareto chart: Failures>
    """
    values = checks.non_negative.array("amounts", list(amounts.values()))
    if not values.any():
        raise InputError("amounts must hold at least one value above 0")
    order = np.argsort(-values, kind="stable")
    names = np.array([shortened(str(key)) for key in amounts])[order].tolist()
    values = values[order]
    if values.size > _MOST_BARS:
        kept = _MOST_BARS - 1
        names = [*names[:kept], f"{values.size - kept:,} others"]
        values = np.append(values[:kept], values[kept:].sum())
    title = f"Pareto chart: {label}"
    chart, axes = canvas(ax, title, height=1.7 + 0.28 * values.size)
    rows, total = np.arange(values.size), values.sum()
    bars = axes.barh(rows, values, color=BLUE, height=0.6, label="component")
    axes.plot(np.cumsum(values), rows, "o-", color=VERMILION, ms=4, label="running total")
    axes.axvline(0.8 * total, color=GREY, ls=":", lw=1.2, label="80% of the total")
    texts = [f"{float(f'{value:.4g}'):,.10g}" for value in values]
    axes.bar_label(bars, texts, padding=6, fontsize=9, bbox={"color": "white", "pad": 0.5})
    axes.set_yticks(rows, [literal(name) for name in names])
    axes.set(title=literal(title), xlabel=literal(label), xlim=(0, 1.1 * total))
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.xaxis.set_major_formatter(plain_ticks())
    share = axes.secondary_xaxis("top")
    share.set_xticks(np.linspace(0, total, 6))
    share.xaxis.set_major_formatter(PercentFormatter(total, decimals=0))
    legend(axes, ax, "outside lower center", ncols=3)
    return chart
