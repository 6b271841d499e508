"""Searches for the calculation behind Table 6's cost rates and Table 5's totals.

All of them run whole in about a second. To see the search of the rates alone:

    python -c "from maintlab import papers; print(papers.recompute('blower_bearing').slip_search)"
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from maintlab.life import Lognormal
from maintlab.papers.blower_bearing.model import HOURS_PER_DAY, BearingInputs, failure_ages
from maintlab.papers.slip_search import transpositions
from maintlab.papers.wear import ACTIONS, month, monthly_failures

DECOYS = 1000
DECOY_LEVEL, DECOY_TILT = 0.15, 0.05
_CLIMBERS, _SWAPS = 500, 300


class Nearest(NamedTuple):
    """The best of the calculations ``tried``, and the share of decoys that are fitted as well."""

    tried: int
    calculation: str
    worst_miss: float
    by_chance: float


def search_rates(given: BearingInputs, run: pd.DataFrame, seed: int = 0) -> Nearest:
    """The mix of two prices and a formula that comes nearest to a ``run``'s cost rates.

    ``run`` has the columns days, successes and rate. A calculation is judged by its worst rate. A
    decoy is the printed row moved up or down by up to 15% and tilted by up to 5% at its ends.
    """
    prices, printed = _prices(given), np.log(run["rate"].to_numpy())
    pairs = list(itertools.product(prices, repeat=2))
    costs = np.array([[prices[success], prices[failure]] for success, failure in pairs])
    formulas = dict(_formulas(given, run))
    places, rates = [], []
    for index, per_rupiah in enumerate(formulas.values()):
        found = np.log(costs @ per_rupiah)
        # A calculation further away than this cannot be the nearest to any decoy.
        near = np.flatnonzero(abs(found - printed).max(axis=1) < 2 * (DECOY_LEVEL + DECOY_TILT))
        places.append(index * len(pairs) + near)
        rates.append(found[near])
    tried = len(formulas) * len(pairs)
    if not sum(map(len, places)):
        return Nearest(tried, "none comes near", math.inf, 1.0)
    level, tilt = np.random.default_rng(seed).uniform(-1, 1, (2, DECOYS, 1))
    decoys = printed + DECOY_LEVEL * level + DECOY_TILT * tilt * np.linspace(-1, 1, len(printed))
    tree = KDTree(np.vstack(rates))
    miss, nearest = tree.query(printed, p=math.inf)
    decoy_misses, _ = tree.query(decoys, p=math.inf, distance_upper_bound=miss + 1e-12)
    formula, pair = divmod(int(np.concatenate(places)[nearest]), len(pairs))
    calculation = "a success costs {} and a failure {}; ".format(*pairs[pair])
    by_chance = float(np.isfinite(decoy_misses).mean())
    return Nearest(tried, calculation + list(formulas)[formula], math.expm1(miss), by_chance)


def _prices(given: BearingInputs) -> dict[str, float]:
    """The printed prices: alone, doubled, halved, added, subtracted or with digits swapped."""
    printed = {"Cm": given.maintenance_cost, "Cr": given.replacement_cost, "Cf": given.failure_cost}
    prices = dict(printed)
    for name, price in printed.items():
        prices |= {f"2 {name}": 2 * price, f"{name} / 2": price / 2}
        for swapped in transpositions(f"{price:.0f}"):
            prices[f"{name} mistyped as {int(swapped):,}"] = float(swapped)
    for (one, low), (other, high) in itertools.combinations(printed.items(), 2):
        prices[f"{one} + {other}"], prices[f"{other} - {one}"] = low + high, high - low
        prices[f"({one} + {other}) / 2"] = (low + high) / 2
    part = given.replacement_cost - given.maintenance_cost
    prices |= {"Cf + Cr - Cm": given.failure_cost + part, "Cf - Cr + Cm": given.failure_cost - part}
    first_names = {price: name for name, price in reversed(prices.items()) if price > 0}
    return {name: price for price, name in first_names.items()}


def _formulas(given: BearingInputs, run: pd.DataFrame) -> Iterator[tuple[str, Any]]:
    """Each formula as the rates that one rupiah a success, and one a failure, would give."""
    model, days = given.renewal(given.maintenance_cost), run["days"].to_numpy(dtype=float)
    counted = run["successes"].to_numpy() / given.runs
    repair = float(Lognormal(given.repair_mu, given.repair_sigma).mean())
    shares = {
        "the printed counts": counted,
        "the exact chances": model.life.survival(days),
        "successes and failures swapped": 1 - counted,
    }
    successes = {"Tp": days, "Tp - 1": days - 1, "Tp + 1": days + 1}
    failures = {
        "its life": failure_ages(model, days)[25::50],
        "the MTTF": np.full((1, len(days)), model.life.mean()),
        "Tp": days[None],
        "Tp / 2": days[None] / 2,
    }
    stops = {"no repair time": (0.0, 0.0)}
    for unit, time in (("hours", repair / HOURS_PER_DAY), ("days", repair)):
        stops[f"the repair time, as {unit}, after a failure"] = (0.0, time)
        stops[f"the repair time, as {unit}, in every cycle"] = (time, time)
    for mix in itertools.product(shares, successes, failures, stops):
        share, (short_stop, long_stop) = shares[mix[0]], stops[mix[3]]
        good, bad = successes[mix[1]] + short_stop, failures[mix[2]] + long_stop
        name = "{}; a success lasts {} and a failure {}; {}; ".format(*mix)
        both = np.array([share, 1 - share])
        yield name + "total cost over total time", both / (both * [good, bad.mean(axis=0)]).sum(0)
        yield name + "the mean of each cycle's rate", both * [1 / good, (1 / bad).mean(axis=0)]
        yield name + "total cost over the time of the successes", both / (share * good)


class Witness(NamedTuple):
    """A valid schedule with a given cost, and at most what share of nearby totals has one."""

    schedule: str
    by_chance: float


def schedule_costing(
    given: BearingInputs, months: int, total: float, digit: float, seed: int = 0
) -> Witness:
    """A schedule that meets the required reliability and costs ``total`` to its last ``digit``.

    The search is random, so a blank schedule is no proof that there is none. Nearby totals are
    those within half the price of one maintenance.
    """
    counts, fewest = _fewest_failures(given, months)
    spent = counts @ [given.maintenance_cost, given.replacement_cost]
    lows = spent + given.failure_cost * fewest
    highs = spent + given.failure_cost * _most_failures(given)
    decoys = total + given.maintenance_cost * np.linspace(-0.5, 0.5, DECOYS)[:, None]
    by_chance = float(((lows <= decoys) & (decoys <= highs)).any(axis=1).mean())
    rng = np.random.default_rng(seed)
    possible = np.flatnonzero((lows <= total) & (total <= highs))
    for index in sorted(possible, key=lambda index: spent[index]):
        actions = np.repeat(range(3), [months - counts[index].sum(), *counts[index]])
        if schedule := _rearranged(given, actions, total - spent[index], digit, rng):
            return Witness(schedule, by_chance)
    return Witness("", by_chance)


def _most_failures(given: BearingInputs) -> float:
    return -math.log(given.required_reliability) if given.required_reliability else math.inf


def _fewest_failures(given: BearingInputs, months: int) -> tuple[Any, Any]:
    """The counts of M and R that a valid schedule can have, each with its fewest failures."""
    part = given.component()
    base = months + 1  # both counts are held in one number, M + base * R
    counts, age, failures = np.zeros(1, dtype=int), np.zeros(1), np.zeros(1)
    for _ in range(months):
        expected, ages = month(part, age)
        counts = np.concatenate([counts, counts + 1, counts + base])
        age, failures = np.concatenate(ages), np.tile(failures + expected, 3)
        order = np.lexsort((failures, age, counts))
        counts, age, failures = counts[order], age[order], failures[order]
        # Of equal counts, an older bearing is worth following only if it has failed less.
        least = pd.Series(failures).groupby(counts).cummin().to_numpy()
        keep = np.append(True, (np.diff(counts) > 0) | (failures[1:] < least[:-1]))
        keep &= failures <= _most_failures(given)
        counts, age, failures = counts[keep], age[keep], failures[keep]
    fewest = pd.Series(failures).groupby(counts).min()
    return np.column_stack(divmod(fewest.index.to_numpy(), base)[::-1]), fewest.to_numpy()


def _rearranged(
    given: BearingInputs, actions: Any, wanted: float, digit: float, rng: np.random.Generator
) -> str:
    """An order of ``actions`` whose failures cost ``wanted``, found by swapping months."""
    orders = rng.permuted(np.tile(actions, (_CLIMBERS, 1)), axis=1)
    misses, rows = np.full(_CLIMBERS, math.inf), np.arange(_CLIMBERS)
    for _ in range(_SWAPS):
        trial, (one, other) = orders.copy(), rng.integers(len(actions), size=(2, _CLIMBERS))
        trial[rows, one], trial[rows, other] = orders[rows, other], orders[rows, one]
        failures = monthly_failures(given.component(), trial).sum(axis=1)
        # Rounded, so that the processor does not decide between two equally near orders.
        miss = abs(given.failure_cost * failures - wanted).round(3)
        nearer = miss < misses
        orders[nearer], misses[nearer] = trial[nearer], miss[nearer]
        if misses.min() <= digit / 2:
            return "".join(ACTIONS[action] for action in orders[misses.argmin()])
    return ""
