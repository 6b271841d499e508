"""Simulation of a 1-out-of-n system, one run at a time in thousands of independent histories.

The whole state between two runs is how long each of the other n - 1 units still needs, kept
sorted. No event list is needed, so each step is a few array operations across the histories.
"""

import math
import time
from collections.abc import Callable
from typing import Protocol

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.core.errors import NoAnswerError
from maintlab.core.estimate import Estimate, most_events, ratio_estimate
from maintlab.life import Distribution
from maintlab.policies.spares.convolution import TIE
from maintlab.policies.spares.results import SparesApproximation, SparesSimulation, Totals

# With fewer outages than this, the normal approximation behind the intervals is not to be trusted.
FEWEST_OUTAGES = 100
_FEWEST_HISTORIES, _MOST_HISTORIES, _PILOT_PAIRS = 64, 4096, 32
_LONGEST_PILOT = 4000
_DRAWS_AT_ONCE = 2**16
_STATE_CELLS = 2**16


class System(Protocol):
    """What a simulation needs to know of a ``SparesSystem``."""

    @property
    def life(self) -> Distribution: ...
    @property
    def units(self) -> int: ...
    @property
    def age(self) -> float: ...
    @property
    def crews(self) -> int | None: ...
    @property
    def no_spare(self) -> str: ...
    @property
    def repair_times(self) -> tuple[float, float]: ...
    def approximate(self) -> SparesApproximation: ...


class _Histories:
    """Independent histories of one system, which start with every spare ready."""

    def __init__(self, system: System, count: int) -> None:
        self.system = system
        self.crews = min(system.crews or system.units, system.units)
        self.longest = max(system.repair_times)
        self.waits = np.zeros((system.units - 1, count))
        self.forget()

    def forget(self) -> None:
        self.totals = Totals(*np.zeros((4, self.waits.shape[1])))
        self.runs = 0

    def advance(self, steps: int, random: np.random.Generator, deadline: float) -> None:
        count = self.waits.shape[1]
        block = max(1, _DRAWS_AT_ONCE // count)
        for done in range(0, steps, block):
            self.run(self.system.life.sample((min(block, steps - done), count), random))
            if time.monotonic() > deadline:
                break

    def run(self, lives: FloatArray) -> None:
        """One run in every history for each row of ``lives``."""
        system, waits = self.system, self.waits
        corrective, preventive = system.repair_times
        up, down, outages, failures = self.totals
        merged = np.empty((system.units, waits.shape[1]))
        for life in np.maximum(lives, 0):
            limit: FloatArray | float = system.age
            if system.no_spare == "continue":
                limit = np.maximum(waits[0], system.age) if len(waits) else math.inf
            failed, length = life <= limit, np.minimum(life, limit)
            waits -= length
            back = (
                corrective
                if corrective == preventive
                else failed * (corrective - preventive) + preventive
            )
            if self.crews < system.units:
                # The crews' last jobs are the ones that end last; the first of those frees a crew.
                back = back + np.maximum(waits[-self.crews], 0)
            # Insert the stopped unit into the sorted waits, then start the first unit to be ready.
            merged[0] = back
            np.maximum(waits, back, out=merged[1:])
            np.minimum(merged[:-1], waits, out=merged[:-1])
            idle = np.maximum(merged[0], 0)
            np.subtract(merged[1:], idle, out=waits)
            up += length
            down += idle
            outages += idle > TIE * self.longest
            failures += failed
        self.runs += lives.size


def _warm_up(
    system: System, random: np.random.Generator, longest: int, deadline: float
) -> tuple[int, bool]:
    """How many runs to discard, and whether the start is forgotten by then.

    Pairs of histories meet the same lifetimes from opposite starts: every spare ready, or every
    spare queued for repair. Once all pairs agree, the start no longer matters; twice that many
    runs are discarded.
    """
    pilot, stride = _Histories(system, 2 * _PILOT_PAIRS), 4
    pilot.waits[:, 1::2] = np.arange(1, system.units)[:, None] * pilot.longest / pilot.crews
    for steps in range(stride, longest + stride, stride):
        pilot.run(system.life.sample((stride, _PILOT_PAIRS), random).repeat(2, axis=1))
        waits = np.maximum(pilot.waits, 0)
        if np.abs(waits[:, ::2] - waits[:, 1::2]).max(initial=0) <= 1e-9 * pilot.longest:
            return 2 * steps + system.units, True
        if time.monotonic() > deadline:
            break
    return steps, False


def simulate(
    system: System,
    random: np.random.Generator,
    *,
    precision: float,
    max_runs: int,
    time_limit: float,
    confidence: float,
    progress: Callable[[int], object] | None,
) -> SparesSimulation:
    """See ``SparesSystem.simulate``."""
    start = time.monotonic()
    longest_pilot = min(_LONGEST_PILOT, max(10 * system.units, max_runs // 256))
    warm_up, settled = _warm_up(system, random, longest_pilot, start + time_limit / 4)
    count = min(_MOST_HISTORIES, _STATE_CELLS // system.units, min(max_runs // 4, 2**18) // warm_up)
    histories = _Histories(system, max(_FEWEST_HISTORIES, count))
    count = histories.waits.shape[1]
    histories.advance(warm_up, random, start + time_limit / 2)
    settled &= histories.runs == warm_up * count
    histories.forget()

    status, steps, hopeless = "capped", max(16, warm_up), None
    while (left := (max_runs - histories.runs) // count) > 0:
        before = histories.runs
        histories.advance(min(steps, left), random, start + time_limit)
        if progress:
            progress(histories.runs - before)
        if histories.totals.outages.sum() >= FEWEST_OUTAGES:
            if _precision(_intervals(histories, confidence)) <= precision:
                status = "precise"
                break
        else:
            hopeless = _is_hopeless(system, max_runs) if hopeless is None else hopeless
        if hopeless or time.monotonic() > start + time_limit:
            break
        steps = max(16, histories.runs // count // 5)
    return _result(histories, status, settled, confidence)


def _is_hopeless(system: System, max_runs: int) -> bool:
    """Whether the approximation's upper bound already shows that outages will be too few."""
    try:
        bound = system.approximate()
    except NoAnswerError:
        return False
    return bound.applies and bound.outage_chance * max_runs < FEWEST_OUTAGES / 2


def _precision(intervals: dict[str, Estimate]) -> float:
    return max(intervals[name].high / intervals[name].value - 1 for name in ("uptime", "downtime"))


def _intervals(histories: _Histories, confidence: float) -> dict[str, Estimate]:
    up, down, outages, _ = histories.totals
    if outages.sum() >= FEWEST_OUTAGES:
        uptime = ratio_estimate(up, outages, confidence)
        downtime = ratio_estimate(down, outages, confidence)
        lost = ratio_estimate(down, up + down, confidence)
    else:
        # Outages can come in clusters, so these one-sided bounds count them n at a time.
        units = histories.system.units
        most = units * most_events(outages.sum() / units, confidence)
        uptime = Estimate(math.nan, math.nan, float(up.sum() / most), math.inf)
        downtime = Estimate(math.nan, math.nan, math.nan, math.nan)
        most_down = most * histories.longest
        lost = Estimate(math.nan, math.nan, 0.0, float(most_down / (up.sum() + most_down)))
    return {
        "uptime": uptime,
        "downtime": downtime,
        "availability": Estimate(
            1 - lost.value, lost.standard_error, max(1 - lost.high, 0.0), 1 - lost.low
        ),
        "unavailability": lost,
    }


def _result(
    histories: _Histories, status: str, settled: bool, confidence: float
) -> SparesSimulation:
    runs, intervals = histories.runs, _intervals(histories, confidence)
    up, down, outages, failures = (float(total.sum()) for total in histories.totals)
    notes = []
    if outages < FEWEST_OUTAGES:
        status = "too rare"
        notes.append(
            f"Outages are too rare to simulate: {outages:,.0f} in {runs:,} runs, which shows only "
            f"that the uptime is above {intervals['uptime'].low:.3g}."
        )
    elif status == "capped":
        notes.append(
            f"The simulation reached its cap at a precision of {_precision(intervals):.1%}."
        )
    if not settled:
        notes.append(
            "The system is slow to forget how it started. These figures are for its early life, "
            "from a start with every spare ready; the long run may lie outside the intervals."
        )
    known = math.nan if status == "too rare" else 1.0
    return SparesSimulation(
        units=histories.system.units,
        mean_run=up / runs,
        failure_chance=failures / runs,
        outage_chance=known * outages / runs,
        downtime_per_run=known * down / runs,
        notes=tuple(notes),
        status=status,
        settled=settled,
        runs=runs,
        outages=int(outages),
        confidence=confidence,
        intervals=intervals,
        _totals=histories.totals,
    )
