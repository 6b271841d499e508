"""What kind of life a component seems to have, and how sure that is, in plain words."""

from collections.abc import Iterator

from maintlab.core.wording import counted
from maintlab.life.distributions.composite import WeibullMixture
from maintlab.planning import PlausibleLives
from maintlab.planning.lives import MINIMAL_REPAIR, MODES, THREE_KINDS
from maintlab.report.plan.numbers import about, chance

KINDS = {
    "exponential": "random failure at any age (exponential)",
    "weibull": "one way of failing (Weibull)",
    "lognormal": "wear with widely scattered lives (lognormal)",
    "mixture": "a mix of two kinds of unit (two Weibulls)",
    THREE_KINDS: "a mix of three kinds of unit (three Weibulls)",
    "competing": "two ways of failing in each unit (competing Weibulls)",
    MODES: "the labelled failure modes, each with its own life",
    MINIMAL_REPAIR: "repairs that leave it as worn as it was (minimal repair)",
}
# With fewer failures than this, the chances of the kinds mostly repeat the priors.
_TELLS_KINDS_APART = 10
_WORTH_NAMING = 0.15
_LIKELY = 0.5


def describe_life(lives: PlausibleLives, unit: str) -> Iterator[str]:
    """The likeliest kind and its rival, then what early failures mean."""
    kind = lives.kind
    rival = next((other for other in lives.chances if other != kind), kind)
    finding = f"{KINDS[kind]}, with a chance of {chance(lives.chances[kind])}"
    if rival != kind and lives.chances[rival] >= _WORTH_NAMING:
        finding += f", or else to {KINDS[rival]}, at {chance(lives.chances[rival])}"
    failures = counted(lives.failures, "failure")
    if lives.failures < _TELLS_KINDS_APART:
        yield f"Its {failures} are too few to tell kinds of life apart. They lean to {finding}."
    else:
        yield f"Its {failures} point to {finding}."
    if isinstance(life := lives.life, WeibullMixture) and lives.failures >= _TELLS_KINDS_APART:
        means = [each.mean() for each in life.kinds]
        (weak, share), (strong, _) = sorted(zip(means, [life.share, 1 - life.share], strict=True))
        yield (
            f"About {about(100 * share, 2)}% of units last {about(weak, 2)} {unit} on average, "
            f"and the rest {about(strong, 2)}."
        )
    if kind == MODES:
        yield f"The modes are: {', '.join(lives.modes)}."
    if (early := lives.chance_of_early_failures) >= _LIKELY:
        yield (
            f"Some failures seem to come early in life (a chance of {chance(early)}), which points "
            "to installation or the quality of parts. Preventive replacement will not cure them."
        )
