"""Searches for the calculation behind Table 2's costs and reliabilities.

All of them run whole in about a second. To see the last one alone:

    python -c "from maintlab import papers; print(papers.recompute('freeze_dryer').slip_search)"
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from maintlab.papers.freeze_dryer.model import (
    HALF_DIGIT,
    MONTHS,
    DryerInputs,
    Pricing,
    month_weights,
    spelled,
)
from maintlab.papers.slip_search import CLEARLY, DECOY_SPREAD, transpositions
from maintlab.papers.wear import monthly_failures

NEARBY = 2_500  # rupiah either side of a printed cost, over which chance matches are counted
SEARCH_COLUMNS = ["search", "calculations", "matches", "decoys matched"]


class Match(NamedTuple):
    """The schedules that give a printed cost and reliability, and how many chance would give."""

    schedules: list[str]
    by_chance: float

    @property
    def convincing(self) -> bool:
        return bool(self.schedules) and self.by_chance < CLEARLY


def last_digit(cost: float) -> float:
    """Costs are printed to five significant digits; the last zero of 2073.90 only pads."""
    return 10.0 ** (math.floor(math.log10(max(cost, 1))) - 4)


def match(pricing: Pricing, cost: float, reliability: float, last_action: str = "-") -> Match:
    """Which of all schedules that end in ``last_action`` round to both printed numbers."""
    idle = "-" * (MONTHS - 1)
    extra = pricing.price(idle + last_action)[0] - pricing.price(idle + "-")[0]
    places, costs = pricing.showing(reliability)
    miss, digit = abs(costs + extra - cost), last_digit(cost)
    schedules = [spelled(place)[:-1] + last_action for place in places[miss <= digit / 2]]
    return Match(schedules, float(np.sum(miss <= NEARBY) * digit / (2 * NEARBY)))


def infer_failure_cost(given: DryerInputs, cost: float, reliability: float) -> float | None:
    """The failure cost, to a thousand rupiah, at which a running total gives a printed row.

    The reliability picks the schedule, and its cost is linear in the failure cost. None unless
    exactly one schedule needs a positive failure cost.
    """
    once, twice = (
        Pricing(replace(given, failure_cost=times * given.failure_cost), running_total=True)
        for times in (1, 2)
    )
    places, costs = once.showing(reliability)
    implied = []
    for place, total in zip(places, costs, strict=True):
        of_failures = twice.price(spelled(place))[0] - total
        value = round(float(given.failure_cost * (1 + (cost - total) / of_failures)), -3)
        if value > 0:
            implied.append(value)
        if len(implied) > 1:
            return None
    return implied[0] if implied else None


def search(
    pricing: Pricing, printed_failure_cost: float, cost: float, reliability: float
) -> pd.DataFrame:
    """Whether further slips on top of ``pricing`` give a printed row.

    For each part of the search: the calculations that give the printed reliability, how many of
    them give the printed cost too, and the share of decoys that they would match as well. The
    decoys are all the costs within 10% of the printed one.
    """
    slipped = list(_slipped(pricing, printed_failure_cost, reliability))
    slips, costs = np.reshape(slipped, (-1, 2)).T
    parts = {
        "one slip": costs[slips <= 1],
        "up to two slips": costs[slips <= 2],
        "any number of slips": costs,
        "a mistyped digit": _mistyped(pricing, cost, reliability),
    }
    digit = last_digit(cost)
    target = round(cost / digit)
    decoys = np.arange(round(target * (1 - DECOY_SPREAD)), round(target * (1 + DECOY_SPREAD)) + 1)
    rows = []
    for name, found in parts.items():
        shown = np.rint(found / digit)
        rows.append((name, len(found), int(np.sum(shown == target)), np.isin(decoys, shown).mean()))
    return pd.DataFrame(rows, columns=SEARCH_COLUMNS)


def _slipped(
    pricing: Pricing, printed_failure_cost: float, reliability: float
) -> Iterator[tuple[int, float]]:
    """The number of slips and the cost, for every mix of slips that gives ``reliability``.

    The first option of each list is no slip. A reliability near 60% leaves room for few actions,
    so the schedules are those with two at most.
    """
    given, part = pricing.given, pricing.given.component()
    maintain, renew, stop = given.maintenance_cost, given.replacement_cost, given.fixed_cost
    up, down = given.inflation, given.interest
    wear: list[list[Any]] = [
        [MONTHS, MONTHS - 1, MONTHS + 1],
        [0.0, 1.0],  # the starting age
        ["cost", 1 - part.constant_factor, "age", "cost_and_age"],  # the improvement factor
    ]
    spending: list[list[Any]] = [
        [given.failure_cost, printed_failure_cost, 2 * given.failure_cost, 0],
        [(maintain, renew), (renew, maintain), (0, 0), (2 * maintain, 2 * renew)],
        [stop, 0, 2 * stop],
    ]
    discounting: list[list[Any]] = [
        [(up, down), (down, up), (0, down), (up, up), (down, down), (up / 12, down / 12)],
        [True, False],  # whether the running total is discounted
        [1, 0, 2],  # the number of the first month
    ]
    for in_wear, (months, age, factor) in _mixes(wear):
        actions = _two_actions_at_most(months)
        failures = monthly_failures(replace(part, improvement=factor, starting_age=age), actions)
        fits = abs(np.exp(-failures.sum(axis=1)) - reliability) <= HALF_DIGIT
        if not fits.any():
            continue
        spent = [
            (slips, failure * failures[fits] + np.array([0, *np.add(prices, fixed)])[actions[fits]])
            for slips, (failure, prices, fixed) in _mixes(spending)
        ]
        for in_rates, ((inflation, interest), running, first) in _mixes(discounting):
            weights = month_weights(inflation, interest, running, range(first, first + months))
            for in_prices, monthly in spent:
                yield from ((in_wear + in_prices + in_rates, cost) for cost in monthly @ weights)


def _mixes(options: list[list[Any]]) -> Iterator[tuple[int, tuple[Any, ...]]]:
    """Every choice of one option from each list, with the number that are not the first."""
    for chosen in itertools.product(*map(enumerate, options)):
        places, values = zip(*chosen, strict=True)
        yield sum(map(bool, places)), values


def _two_actions_at_most(months: int) -> Any:
    """Those schedules, as rows of places in ``ACTIONS``."""
    single = np.vstack([np.zeros(months), np.eye(months), 2 * np.eye(months)]).astype(int)
    return np.unique(np.maximum(single[:, None], single).reshape(-1, months), axis=0)


def _mistyped(pricing: Pricing, cost: float, reliability: float) -> Any:
    """The costs that any schedule could show beside ``reliability`` if one number had a typo."""
    digit, meant = last_digit(cost), typos(round(reliability * 10_000))
    _, right = pricing.showing(reliability)
    _, beside_typo = pricing.select(
        lambda _, found: np.isin(np.rint(found * 1e4).astype(int), meant)
    )
    wrong = [typo * digit for each in right for typo in typos(round(each / digit))]
    return np.concatenate([wrong, beside_typo])


def typos(number: int) -> list[int]:
    """The numbers that differ from ``number`` in one digit, or by a swap of two neighbours."""
    text = str(number)
    changed = {text[:i] + digit + text[i + 1 :] for i in range(len(text)) for digit in "0123456789"}
    return sorted(map(int, changed.union(transpositions(text)) - {text}))
