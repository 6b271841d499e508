"""All the lives that a component's record leaves plausible, each kind as often as it is likely."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from maintlab.core import checks
from maintlab.core.checks import FloatArray
from maintlab.core.display import Result, Table
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.life import Distribution, Lifetimes
from maintlab.life.distributions.composite import CompetingRisks
from maintlab.planning.life_models import minimal_repair_posterior, renewal_posteriors
from maintlab.planning.overhauls import is_in_sequence, overhaul_intervals, stops_since_overhaul
from maintlab.planning.posterior import Posterior, pick
from maintlab.records import History

MODES, MINIMAL_REPAIR, THREE_KINDS = "modes", "minimal repair", "mixture of three"
# The odds of each kind of life before the record is read.
PRIOR_ODDS = {
    "exponential": 0.3,
    "weibull": 0.25,
    "lognormal": 0.25,
    "mixture": 0.15,
    "competing": 0.1,
    THREE_KINDS: 0.03,
    MODES: 1.0,
    MINIMAL_REPAIR: 0.1,
}
# Without an overhaul in the record, only a trend speaks for minimal repair, and it must be clear.
_WITHOUT_OVERHAULS = 0.05
_OF_ONE_MODE = ("exponential", "weibull", "lognormal", "mixture")
_FEWEST_FOR_THREE_KINDS = 15
# More draws than this would only repeat the sampled points.
MOST_DRAWS = 10_000
_MOST_MODES = 4
_OTHER_MODES = "other"

# Some of the draws by number, and a fleet with a life for each, whose parameters are columns.
Draws = tuple[np.ndarray, Distribution]


@dataclass(frozen=True, eq=False, repr=False)
class PlausibleLives(Result):
    """Lives drawn from the posterior of several models, by Bayesian model averaging.

    Parameters
    ----------
    chances : mapping of str to float
        The posterior probability of each kind of life, the most probable first.
    fits : mapping of str to Distribution
        The most probable life of each kind.
    modes : mapping of str to Distribution
        The most probable life of each labelled failure mode; empty without labels.
    kinds : ndarray of str
        The kind of each draw.
    parts : tuple
        Pairs of draw numbers and fleets. A draw's hazard is the sum over the pairs that hold it.
    longest : float
        The greatest age in the record; under minimal repair, the longest run without an overhaul.
    failures : int
        The number of failures in the record.
    settled : bool
        False if the draws of a likely kind rest on few points, so that intervals are too narrow.

    Examples
    --------
    >>> from maintlab.life import Lifetimes, Weibull
    >>> from maintlab.planning import weigh_lives
    >>> from maintlab.records import History
    >>> lives = weigh_lives(History("seal", Lifetimes(Weibull(3, 100).sample(200, seed=1))))
    >>> lives.kind, lives.cumulative_hazard([50, 100, 150]).shape
    ('weibull', (2000, 3))
    """

    chances: Mapping[str, float]
    fits: Mapping[str, Distribution]
    modes: Mapping[str, Distribution]
    kinds: np.ndarray
    parts: tuple[Draws, ...]
    longest: float
    failures: int
    settled: bool = True

    @property
    def minimal_repair(self) -> bool:
        """Whether repairs more probably leave the age as it was than renew the unit."""
        return self.chances.get(MINIMAL_REPAIR, 0) > 0.5

    @property
    def kind(self) -> str:
        """The most probable kind of life. Minimal repair must outweigh all the others together."""
        return next(k for k in self.chances if (k == MINIMAL_REPAIR) == self.minimal_repair)

    @property
    def life(self) -> Distribution:
        """The most probable life of that kind."""
        return self.fits[self.kind]

    @property
    def agreeing(self) -> np.ndarray:
        """Which draws agree with ``kind`` on whether a repair renews the unit."""
        agree = (self.kinds == MINIMAL_REPAIR) == self.minimal_repair
        return agree if agree.any() else ~agree

    def cumulative_hazard(self, ages: ArrayLike) -> FloatArray:
        """The cumulative hazard of every draw.

        Parameters
        ----------
        ages : array_like
            A list of ages.

        Returns
        -------
        ndarray
            One row a draw and one column an age.
        """
        ages = checks.non_negative.array("ages", ages).ravel()
        hazards = np.zeros((self.kinds.size, ages.size))
        for rows, fleet in self.parts:
            hazards[rows] += fleet.cumulative_hazard(ages)
        return hazards

    @property
    def chance_of_early_failures(self) -> float:
        """The share of draws under which a new unit fails clearly more often than a run-in one.

        The mean hazard over the first 5% of the median life must be a fifth higher than from there
        to 40% of it, and that early stretch must hold a noticeable part of the failures.
        """
        median = min(self.life.quantile(0.5), self.longest)
        new, run_in, whole = self.cumulative_hazard(np.array([0.05, 0.4, 1]) * median).T
        return float(np.mean((7 * new > 1.2 * (run_in - new)) & (run_in > 0.04 * whole)))

    def to_frame(self) -> pd.DataFrame:
        rows = [(kind, chance, repr(self.fits[kind])) for kind, chance in self.chances.items()]
        return pd.DataFrame(rows, columns=["kind", "chance", "most probable life"])

    def to_table(self) -> Table:
        return Table(self.to_frame(), f"{self.kinds.size:,} plausible lives", {"chance": ".0%"})


def weigh_lives(history: History, draws: int = 2000, seed: int = 0) -> PlausibleLives:
    """Weigh the kinds of life that could have made a component's record, and draw from them.

    The kinds are an exponential, a Weibull, a lognormal, mixtures of two and of three Weibulls,
    and two competing Weibulls; competing failure modes, where failures have labels; and minimal
    repair, where the lives are in time order. A kind's chance is proportional to its prior odds
    times the probability of the record under it. See Hoeting, Madigan, Raftery and Volinsky,
    Bayesian model averaging: a tutorial, Statistical Science 14 (1999).

    Parameters
    ----------
    history : History
        One component's record, with at least one failure.
    draws : int
        The number of lives to draw, up to 10,000.
    seed : int
        The seed of the draws.

    Returns
    -------
    PlausibleLives
        The chance of each kind, and the draws.

    Examples
    --------
    >>> from maintlab.life import Lifetimes
    >>> from maintlab.planning import weigh_lives
    >>> from maintlab.records import History
    >>> two_batches = [95, 100, 104, 110, 118, 122, 880, 905, 960, 1010, 1040, 1100]
    >>> weigh_lives(History("seal", Lifetimes(two_batches))).kind
    'mixture'
    """
    if not isinstance(history, History):
        raise InputError(f"history must be a History, not {history!r:.60}")
    draws = checks.whole("draws", draws, high=MOST_DRAWS)
    random, data = checks.generator(seed), history.lifetimes
    if not data.failures:
        raise NoAnswerError("no estimate: there are no failures")
    with np.errstate(all="ignore"):
        posteriors = _unlabelled(history, random)
        by_mode = _by_mode(history)
        modes = [renewal_posteriors(lives, _OF_ONE_MODE, random) for lives in by_mode.values()]
    if not posteriors or not all(modes):
        raise NoAnswerError("no estimate: no kind of life explains these ages")
    scores, fits = _scores(posteriors), {kind: each.life for kind, each in posteriors.items()}
    likeliest = [mode[max(mode, key=_scores(mode).__getitem__)] for mode in modes]
    mode_lives = {name: each.life for name, each in zip(by_mode, likeliest, strict=True)}
    if modes:
        together = sum(map(_log_evidence, modes))
        scores[MODES] = np.log(PRIOR_ODDS[MODES]) + together - _log_chance_of_labels(by_mode)
        fits[MODES] = CompetingRisks(tuple(mode_lives.values()))
    chances = special.softmax(list(scores.values()))
    kinds, parts = np.array(list(scores))[pick(chances, draws, random)], list[Draws]()
    for kind in scores:
        for rivals in modes if kind == MODES else [{kind: posteriors[kind]}]:
            parts += _draws(rivals, random.permutation(np.flatnonzero(kinds == kind)), random)
    ranked = dict(sorted(zip(scores, chances.tolist(), strict=True), key=lambda pair: -pair[1]))
    seen = overhaul_intervals(history) if ranked.get(MINIMAL_REPAIR, 0) > 0.5 else data.time
    sampled = [*posteriors.items(), *((MODES, each) for each in likeliest)]
    settled = all(each.settled or ranked[kind] < 0.1 for kind, each in sampled)
    return PlausibleLives(
        ranked, fits, mode_lives, kinds, tuple(parts), float(seen.max()), data.failures, settled
    )


def _unlabelled(history: History, random: np.random.Generator) -> dict[str, Posterior]:
    """The posterior of each kind of life that takes no notice of failure modes' labels."""
    data = history.lifetimes
    posteriors = renewal_posteriors(data, [*_OF_ONE_MODE, "competing"], random)
    # Three kinds of unit take long to weigh, and show first as evidence of two.
    scores = _scores(posteriors)
    two_kinds = "mixture" in scores and scores["mixture"] > max(scores.values()) - 1.5
    if two_kinds and data.failures >= _FEWEST_FOR_THREE_KINDS:
        posteriors |= renewal_posteriors(data, [THREE_KINDS], random)
    if is_in_sequence(history):
        stops = stops_since_overhaul(history)
        if minimal := minimal_repair_posterior(stops, random):
            doubt = np.log(_WITHOUT_OVERHAULS) if stops["initial"].all() else 0
            posteriors[MINIMAL_REPAIR] = replace(minimal, log_evidence=minimal.log_evidence + doubt)
    return posteriors


def _by_mode(history: History) -> dict[str, Lifetimes]:
    """The lives once for each failure mode, with the other modes' failures as suspensions."""
    data = history.lifetimes
    # A failure found at an inspection is no suspension at any known age for the other modes.
    if history.modes is None or data.interval_censored:
        return {}
    labels = np.array([label or _OTHER_MODES for label in history.modes], dtype=object)
    failures = Counter[str]()
    for label, count in zip(labels[data.event], data.count[data.event], strict=True):
        failures[label] += count
    if len(failures) > _MOST_MODES:
        del failures[_OTHER_MODES]
        kept = [label for label, _ in failures.most_common(_MOST_MODES - 1)]
        labels[~np.isin(labels, kept)] = _OTHER_MODES
    names = dict.fromkeys(labels[data.event])
    return {
        name: Lifetimes(data.time, data.event & (labels == name), data.entry, data.count)
        for name in names
        if len(names) > 1
    }


def _log_chance_of_labels(modes: Mapping[str, Lifetimes]) -> float:
    """The chance of the labels if they have nothing to do with age, as the other models assume."""
    counts = np.array([lives.failures for lives in modes.values()])
    ways = special.gammaln(counts.sum() + counts.size) - special.gammaln(counts.size)
    return float(special.gammaln(counts + 1).sum() - ways)


def _scores(posteriors: Mapping[str, Posterior]) -> dict[str, float]:
    """The logarithm of each kind's posterior odds."""
    return {kind: np.log(PRIOR_ODDS[kind]) + each.log_evidence for kind, each in posteriors.items()}


def _log_evidence(posteriors: Mapping[str, Posterior]) -> float:
    """The logarithm of the chance of the record, if its life is of one of these kinds."""
    odds = sum(PRIOR_ODDS[kind] for kind in posteriors)
    return float(special.logsumexp(list(_scores(posteriors).values())) - np.log(odds))


def _draws(
    posteriors: Mapping[str, Posterior], rows: np.ndarray, random: np.random.Generator
) -> Iterator[Draws]:
    """A life for each of these rows, from the posteriors in proportion to their chances."""
    chosen = pick(special.softmax(list(_scores(posteriors).values())), rows.size, random)
    for index, each in enumerate(posteriors.values()):
        if (own := rows[chosen == index]).size:
            points = each.points[pick(each.weights, own.size, random)]
            yield own, each.model.life_at(points[:, None])
