"""The axes, titles and points that the plots of life data share."""

from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.core.wording import shortened
from maintlab.life import Fit, kaplan_meier, plotting_positions, turnbull
from maintlab.life.distributions.standard import Values
from maintlab.report.plots.style import BLACK, GREY, Chart, canvas, literal, plain_ticks

_MOST_POINTS = 600
# Ticks of the probability axis. Where two would overlap, the earlier one is kept.
_PERCENTAGES = [50, 10, 90, 1, 99, 30, 70, 5, 2, 99.9, 0.1, 0.5, 0.2, 20, *0.1 ** np.arange(2, 14)]


def age_canvas(
    ax: Axes | None, name: str, subject: str, time_unit: str, height: float = 3.8
) -> tuple[Chart, Axes]:
    """A ``canvas`` with age along the bottom, and the component's name before its subject."""
    subject = subject[0].upper() + subject[1:]
    title = f"{shortened(name)}: {subject}" if name else subject
    chart, axes = canvas(ax, title, height)
    axes.set(title=literal(title), xlabel=literal(f"Age ({time_unit})" if time_unit else "Age"))
    return chart, axes


def weibull_height(fraction: Values) -> Values:
    """Where a fraction failed lies on Weibull paper."""
    with np.errstate(divide="ignore"):
        return np.log(-np.log1p(-fraction))


def probability_axis(
    axes: Axes, height: Callable[[Values], Values], bottom: float, top: float
) -> None:
    """Label the heights from ``bottom`` to ``top`` with the percentages that they stand for."""
    ticks: dict[str, float] = {}
    for percent in _PERCENTAGES:
        y = height(percent / 100)
        apart = all(abs(y - other) > (top - bottom) / 18 for other in ticks.values())
        if bottom <= y <= top and apart:
            ticks[f"{percent:g}"] = y
    axes.set_yticks(list(ticks.values()), list(ticks))
    axes.set(ylim=(bottom, top), ylabel="Failed (%)")


def plotted_points(fitted: Fit) -> tuple[FloatArray, FloatArray, str]:
    """The ages and fractions failed to plot as points, and the name of their method."""
    data = fitted.lifetimes
    with suppress(NoAnswerError):
        return *plotting_positions(data), "median ranks"
    if data.interval_censored:
        steps = turnbull(data)
        ages, survival, start, source = steps.upper, steps.survival, steps.start, "Turnbull"
    else:
        curve = kaplan_meier(data)
        ages, start, source = curve.time, curve.start, "Kaplan-Meier"
        survival = (curve.survival + np.r_[1, curve.survival[:-1]]) / 2
    # Nothing is seen before the first entry, so the fit has to supply the survival up to it.
    fractions = 1 - survival * (fitted.distribution.survival(start) if start else 1)
    inside = (fractions > 0) & (fractions < 1)
    return ages[inside], fractions[inside], source


def indices_to_draw(size: int) -> Values:
    """Indices that draw a long sorted series faithfully: an even spread, and more in the tails."""
    if size <= _MOST_POINTS:
        return np.arange(size)
    tail = np.geomspace(1, size, _MOST_POINTS // 4)
    spread = np.linspace(0, size - 1, _MOST_POINTS // 2)
    return np.unique(np.r_[tail - 1, spread, size - tail].round().astype(int))


def age_axis(axes: Axes, low: float, high: float, logarithmic: bool) -> None:
    """Set the range of ages, with ticks that are written out in full."""
    axes.set_xscale("log" if logarithmic else "linear")
    if logarithmic and high > 5 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 500 * low else (1,)))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(plain_ticks() if high < 5e6 else "{x:.4g}")
    axes.set_xlim(low, high)


def draw_steps(
    axes: Axes, ages: FloatArray, curves: Iterable[FloatArray], confidence: float, label: str
) -> None:
    """Draw an estimate as steps in its band.

    ``ages`` are the start, each step and the end. ``curves`` are the estimate and its two limits,
    each with its value at the start and after every step.
    """
    shown = np.append(0, 1 + indices_to_draw(ages.size - 2))
    ages = np.append(ages[shown], ages[-1])
    estimate, lower, upper = (np.append(curve[shown], curve[-1]) for curve in curves)
    band = band_label(confidence)
    axes.fill_between(ages, lower, upper, step="post", color=GREY, alpha=0.18, lw=0, label=band)
    axes.step(ages, estimate, where="post", color=BLACK, ls="-", lw=1.2, label=label)


def band_label(confidence: float) -> str:
    return f"{100 * confidence:g}% pointwise band"
