"""The choice of the transfers, the prices of jobs and the multiplier of a transfer bound.

L-BFGS maximises a smoothed bound, in which each minimum is a soft minimum. Its gradient is how
often each part makes each choice. Any result gives a valid bound, so this need not be exact.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintlab.core.checks import FloatArray
from maintlab.scheduling._search.bounds.grid import Move
from maintlab.scheduling._search.bounds.relaxation import Relaxation
from maintlab.scheduling._search.bounds.transfers import TransferBound
from maintlab.scheduling.problem import MAINTAIN, REPLACE

# As shares of what one part costs in one period.
_TEMPERATURES = np.geomspace(0.14, 0.008, 6)
_FINER_TEMPERATURES = np.geomspace(0.02, 0.002, 5)
_TEMPERATURE_OF_REGRETS = 0.015
_STEPS = 22
# Added to the chance of a choice, so that the price of one that is never made keeps a finite scale.
_RARE = 0.003
_HOURLY_STRIDE = 8
_CELLS_PER_WORK = 11


def tuned(bound: TransferBound, *, again: bool = False) -> TransferBound:
    """``bound`` with better prices. Done ``again``, it smooths less and takes more steps."""
    search, smoothed = bound.grid.search, Smoothed(bound)
    for temperature in (_FINER_TEMPERATURES if again else _TEMPERATURES) * smoothed.unit:
        bound = smoothed.maximised(bound, temperature, _STEPS * (3 if again else 1))
        if bound.count is None:
            search.prove(bound.value())
        if not search.is_open:
            break
    return bound


class _Choices(NamedTuple):
    """The smoothed bound and its derivatives.

    ``excess`` is the load beyond the limit. ``stops`` and ``jobs`` tell how often each transfer
    and each job's price is paid, and ``refunded`` how often each job's price is refunded.
    """

    value: float
    excess: float
    stops: FloatArray
    jobs: FloatArray
    refunded: FloatArray


class Smoothed:
    """Soft minima on the grid of ``bound``. ``unit`` is about what one part costs in one period."""

    def __init__(self, bound: TransferBound) -> None:
        from scipy.sparse import csr_array

        self.grid, self.plant, search = bound.grid, bound.grid.plant, bound.grid.search
        self.goal, rows = search.goal, self.grid.rows
        objective = min(search.best.objective, 1.5 * search.bound or np.inf)
        cost, failures = self.goal.arrange(objective, bound.multiplier * self.goal.limit)
        self.unit = (max(cost, failures / 4) or 1) / (self.plant.size * self.plant.periods)

        def matrix(move: Move) -> csr_array:
            """Interpolation in reverse: it carries the chance of being in each row forwards."""
            weights = np.append(1 - move.weight, move.weight)
            places = np.append(move.row, move.row + 1), np.tile(np.arange(rows), 2)
            return csr_array((weights, places), shape=(rows, rows))

        steps = self.grid.steps[0], self.grid.steps[-1]
        first, later = ((matrix(step.left), matrix(step.maintained)) for step in steps)
        self._moves = [first] + [later] * (self.plant.periods - 1)

    def regrets(self, bound: TransferBound) -> Iterator[FloatArray]:
        """By period, column, part and age: about how much more than its best a part pays there."""
        temperature = _TEMPERATURE_OF_REGRETS * self.unit
        _, chances = _filled(bound.relaxation(), bound.multiplier, temperature)
        for flow, _, _ in self._followed(chances, bound.columns):
            yield -temperature * np.log(flow.clip(1e-300))

    def maximised(self, bound: TransferBound, temperature: float, steps: int) -> TransferBound:
        """``bound`` after so many ``steps`` of L-BFGS."""
        from scipy.optimize import minimize

        # The prices are costs, and ``stride`` is the temperature as a cost.
        plant, stride = self.plant, temperature / bound.cost_weight
        # The variables are scaled so that the curvature in each is about 1.
        _, _, stops, jobs, _ = self._choices(bound, temperature, stride)
        transfer_scale = stride / np.sqrt(stops.mean(axis=2, keepdims=True) + _RARE)
        job_scale = stride / np.sqrt(2 * jobs + _RARE) * [0, 1, 1]
        log_scale = np.sqrt(temperature / max(bound.multiplier * self.goal.limit, temperature))
        # The count of shutdowns is stiff, so its price must take long steps.
        count_scale = 0 if bound.count is None else 4 * stride * np.sqrt(plant.size)
        # Jobs that compete for hours all need higher prices at once, so that is a variable too.
        hours = plant.hours
        hourly = _HOURLY_STRIDE * stride * hours / (np.sqrt((hours**2 * jobs).sum()) or 1)
        split = 3 + stops.size

        def moved(step: FloatArray) -> TransferBound:
            transfers = _centred(step[3:split].reshape(stops.shape) * transfer_scale)
            job_prices = step[split:].reshape(jobs.shape) * job_scale if bound.crew else 0
            return replace(
                bound,
                multiplier=bound.multiplier * np.exp(np.clip(step[0] * log_scale, -3, 3)),
                discount=bound.discount + step[1] * count_scale,
                job_prices=bound.job_prices + job_prices + step[2] * hourly,
                transfers=bound.transfers + transfers,
            )

        def loss(step: FloatArray) -> tuple[float, FloatArray]:
            new = moved(step)
            value, excess, stops, jobs, refunded = self._choices(new, temperature, stride)
            slope = np.zeros(len(step))
            slope[1] = ((bound.count or 0) - stops.sum() / plant.size) * count_scale
            slope[3:split] = (_centred(stops) * transfer_scale).ravel()
            if bound.crew:
                surplus = jobs - refunded
                slope[2], slope[split:] = (surplus * hourly).sum(), (surplus * job_scale).ravel()
            slope *= new.cost_weight
            slope[0] = excess * new.multiplier * log_scale
            return -value / temperature, -slope / temperature

        start = np.zeros(split + (jobs.size if bound.crew else 0))
        options = {"maxfun": steps, "maxiter": steps}
        return moved(minimize(loss, start, jac=True, method="L-BFGS-B", options=options).x)

    def _choices(self, bound: TransferBound, temperature: float, stride: float) -> _Choices:
        plant, refunds, packed = self.plant, np.zeros(1), np.zeros(1)
        if bound.crew:
            refunds, packed = bound.crew.smoothed(bound.job_prices, stride)
        relaxation = bound.relaxation(refunds)
        value, chances = _filled(relaxation, bound.multiplier, temperature)
        stops, jobs = np.zeros_like(bound.transfers), np.zeros_like(bound.job_prices)
        failures = np.zeros_like(plant.failure_price)
        for period, (flow, stopped, done) in enumerate(self._followed(chances, bound.columns)):
            failures[period] = np.einsum("cpa,pa->p", flow, self.grid.steps[period].failures)
            stops[period], jobs[period] = stopped, done
        cost = plant.idle_cost + relaxation.paid + (failures * plant.failure_price).sum()
        cost += (jobs * (plant.action_price + bound.job_prices)).sum()
        cost += (stops * relaxation.shares).sum()
        load = self.goal.arrange(cost, plant.idle_failures + failures.sum())[1]
        shutdowns = stops.sum(axis=(1, 2), keepdims=True) / plant.size
        return _Choices(value, load - self.goal.limit, stops, jobs, shutdowns * packed)

    def _followed(
        self, chances: list[FloatArray], columns: int
    ) -> Iterator[tuple[FloatArray, FloatArray, FloatArray]]:
        """For each period, the chance of each table entry, of each stop and of each job."""
        grid, (row, weight) = self.grid, self.grid.start
        flow = np.zeros((columns, *grid.shape))
        flow.put([row, row + 1], [1 - weight, weight])
        grid.search.spend(self.plant.periods * flow.size // _CELLS_PER_WORK)
        for (leave, maintain), can_stop in zip(self._moves, self.plant.useful, strict=True):
            stops, leaves, maintains = (chances.pop() if can_stop else 0 for _ in range(3))
            stopping = flow * stops
            running, stopped = flow - stopping, stopping.sum(axis=0, keepdims=True)
            acting = stopped * (1 - leaves)
            maintaining, jobs = acting * maintains, np.zeros((self.plant.size, 3))
            jobs[:, MAINTAIN] = maintaining.sum(axis=2)
            jobs[:, REPLACE] = (acting - maintaining).sum(axis=2)
            yield flow, np.einsum("cpa->cp", stopping), jobs
            left = np.concatenate([stopped - acting, running[:-1]])
            left[-1] += running[-1]
            flow = (leave @ left.reshape(columns, -1).T).T.copy().reshape(left.shape)
            flow[0] += (maintain @ maintaining.ravel()).reshape(grid.shape)
            flow[0, :, 0] += jobs[:, REPLACE]


def _filled(
    relaxation: Relaxation, multiplier: float, temperature: float
) -> tuple[float, list[FloatArray]]:
    """The bound with soft minima, and for each minimum the chance of its first choice."""
    chances = []

    def soft_minimum(first: FloatArray, second: FloatArray) -> FloatArray:
        """``-temperature * log(exp(-first / temperature) + exp(-second / temperature))``."""
        # Single precision is enough for the correction, and makes the exponential much faster.
        lead = (second - first).clip(-30 * temperature, 30 * temperature) / temperature
        chance = 1 / (1 + np.exp(-lead.astype(np.float32)))
        chances.append(chance[0])
        return np.minimum(first, second) + temperature * np.log(np.maximum(chance, 1 - chance))

    return float(relaxation.bounds(multiplier, soft_minimum)[0]), chances


def _centred(by_part: FloatArray) -> FloatArray:
    return by_part - by_part.mean(axis=-1, keepdims=True)
