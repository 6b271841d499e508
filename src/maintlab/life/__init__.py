"""Lifetime distributions, their fitting to life data, tests of fit, and repairable systems.

Wherever ``lifetimes`` is asked for, a plain list of failure times will do. Data with no finite
estimate, and methods that do not apply to the data, raise ``NoAnswerError``. ``analyse``,
``rank_distributions`` and ``compare_repairs`` record the reason instead.
"""

from maintlab.life.analysis import Analysis, analyse
from maintlab.life.distributions.composite import CompetingRisks, CompetingWeibulls, WeibullMixture
from maintlab.life.distributions.standard import (
    Distribution,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
)
from maintlab.life.distributions.threshold import Weibull3
from maintlab.life.fitting.bootstrap import Bootstrap, bootstrap_weibull
from maintlab.life.fitting.estimate import Fit, fit
from maintlab.life.fitting.intervals import (
    Interval,
    Intervals,
    WearOut,
    confidence_intervals,
    quantile_interval,
    wear_out_test,
)
from maintlab.life.fitting.known_shape import Weibayes, weibayes
from maintlab.life.fitting.ranking import Ranking, rank_distributions
from maintlab.life.fitting.regression import plotting_positions, weibull_from_survival
from maintlab.life.goodness.bartlett import bartlett_critical_values, bartlett_test
from maintlab.life.goodness.distance_tests import GoodnessOfFit, goodness_of_fit
from maintlab.life.goodness.lilliefors import lilliefors_critical_value
from maintlab.life.goodness.mann import mann_critical_value, mann_test
from maintlab.life.lifetimes import Lifetimes
from maintlab.life.modes import Modes, fit_modes
from maintlab.life.nonparametric import KaplanMeier, Turnbull, kaplan_meier, turnbull
from maintlab.life.repairable.comparison import RepairComparison, compare_repairs
from maintlab.life.repairable.mean_cumulative import MeanCumulative, mean_cumulative_function
from maintlab.life.repairable.recurrences import Recurrences
from maintlab.life.repairable.trend import PowerLaw, Trend, fit_power_law, trend_test
from maintlab.life.repairable.virtual_age import RepairFit, fit_repair
from maintlab.life.significance import Significance

__all__ = [
    "Analysis",
    "Bootstrap",
    "CompetingRisks",
    "CompetingWeibulls",
    "Distribution",
    "Exponential",
    "Fit",
    "Gamma",
    "GoodnessOfFit",
    "Interval",
    "Intervals",
    "KaplanMeier",
    "Lifetimes",
    "Lognormal",
    "MeanCumulative",
    "Modes",
    "Normal",
    "PowerLaw",
    "Ranking",
    "Recurrences",
    "RepairComparison",
    "RepairFit",
    "Significance",
    "Trend",
    "Turnbull",
    "WearOut",
    "Weibayes",
    "Weibull",
    "Weibull3",
    "WeibullMixture",
    "analyse",
    "bartlett_critical_values",
    "bartlett_test",
    "bootstrap_weibull",
    "compare_repairs",
    "confidence_intervals",
    "fit",
    "fit_modes",
    "fit_power_law",
    "fit_repair",
    "goodness_of_fit",
    "kaplan_meier",
    "lilliefors_critical_value",
    "mann_critical_value",
    "mann_test",
    "mean_cumulative_function",
    "plotting_positions",
    "quantile_interval",
    "rank_distributions",
    "trend_test",
    "turnbull",
    "wear_out_test",
    "weibayes",
    "weibull_from_survival",
]
