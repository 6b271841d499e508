"""A problem's components as arrays, for the searches."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maintlab.core.checks import FloatArray
from maintlab.core.errors import InputError
from maintlab.scheduling.component import Component
from maintlab.scheduling.limits import LIMIT_TOLERANCE
from maintlab.scheduling.problem import LEAVE, MAINTAIN, REPLACE, SYMBOLS, Evaluation, Problem

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Actions = NDArray[np.int8]
_FREE = -1


class Plant:
    """The components on which there is something to decide, indexed by period and then by part.

    With ``act_now``, the first period here is the moment before period 1, and its length is 0.

    With a shape of 1 or less a younger component fails no less often. So doing only its required
    jobs is both the cheapest and the most reliable choice, if its ``max_age`` allows that. Such
    components are set aside, unless ``keep_all``. Their totals are ``idle_cost`` and
    ``idle_failures``, which also hold whatever else is certain to be paid: the ``forced``
    shutdowns of required jobs, and the jobs required after the last period.
    """

    def __init__(self, problem: Problem, *, keep_all: bool = False) -> None:
        self.problem, self.length = problem, problem.period_length
        numbers, prices = np.array(problem._numbers), problem._prices
        self.periods, self.lengths = len(numbers), self.length * (numbers > 0)
        self.open: Mask = ~np.isin(numbers, problem.closed_periods)
        # An action after the last period changes nothing within the horizon.
        self.useful: Mask = self.open & (numbers < problem.periods)
        required = _required_actions(problem)
        self._least = np.maximum(required, LEAVE)
        self.forced: Mask = self._least.sum(axis=0) > 0
        self.fixed_price = problem.fixed_cost * prices.fixed
        self.idle_cost, self.idle_failures = float(self.fixed_price @ self.forced), 0.0
        self.fixed_price[self.forced] = 0
        self.forced &= self.useful

        parts, caps = self._set_aside(keep_all)
        self.size, self.max_age = len(parts), np.array(caps) * (1 + LIMIT_TOLERANCE)
        # If each part that acts pays this, the parts never pay more than the whole fixed cost.
        self.fixed_share = self.fixed_price / max(self.size, 1)

        def column(name: str) -> FloatArray:
            return np.array([getattr(part, name) for part in parts], dtype=float)

        self.coefficient, self.shape = column("coefficient"), column("shape")
        self.factor, self.starting_age = column("constant_factor"), column("starting_age")
        self.has_age_factor = column("has_age_factor") > 0
        self._any_age_factor = self.has_age_factor.any()
        self.capped: Mask = self.max_age < np.inf
        # These fail less as they age, but must stay young: neither of two ages is the better.
        self.improving: Mask = self.shape < 1
        # Where ``concave``, the future of any schedule is concave in ``age ** power``: see bounds.
        self.power = np.maximum(self.shape - 1, np.where(self.has_age_factor, 2, 1))
        self.concave: Mask = (~self.has_age_factor | (self.length >= 1)) & ~self.capped
        self.hull_power = self.power * self.concave
        self.failure_price = np.outer(prices.failure, column("failure_cost"))
        self.action_price = np.zeros((self.periods, self.size, 3))
        self.action_price[..., MAINTAIN] = np.outer(prices.maintenance, column("maintenance_cost"))
        self.action_price[..., REPLACE] = np.outer(prices.replacement, column("replacement_cost"))
        self.idle_cost += self.action_price[-1, range(self.size), self._least[self.kept, -1]].sum()
        self._restrict(required)

    def _set_aside(self, keep_all: bool) -> tuple[list[Component], list[float]]:
        """The parts to keep, and the ``max_age`` of each if any schedule could pass it."""
        problem, parts, caps = self.problem, [], []
        schedule, now = self._letters(self._least)
        self.kept = np.ones(len(problem.components), dtype=bool)
        for index, part in enumerate(problem.components):
            needed = part.max_age or part.shape <= 1
            steps = list(problem._steps([part], schedule, now)) if needed else []
            oldest = max((step.end_age for step in steps if step.period), default=0)
            cap = part.max_age or np.inf
            if keep_all or part.shape > 1 or oldest > cap * (1 + LIMIT_TOLERANCE):
                parts.append(part)
                caps.append(cap if oldest > cap else np.inf)
            else:
                self.kept[index] = False
                self.idle_failures += sum(step.expected_failures for step in steps)
                self.idle_cost += sum(step.failure_cost + step.action_cost for step in steps)
        return parts, caps

    def _restrict(self, required: Actions) -> None:
        """Set which actions are ``permitted``, and the ``hours`` that they take of the ``crew``.

        The hours of required jobs are taken from the crew beforehand.
        """
        problem, fixed = self.problem, required[self.kept].T[..., np.newaxis]
        self.permitted: Mask = (fixed == _FREE) | (fixed == np.arange(3))
        self.crew = np.full(self.periods, np.inf)
        self.hours = np.broadcast_to(0.0, self.permitted.shape)
        if problem.crew_hours is not None:
            hours = np.array([list(map(part._hours, SYMBOLS)) for part in problem.components])
            taken = np.take_along_axis(hours, self._least, axis=1).sum(axis=0)
            self.crew = problem.crew_hours * (1 + LIMIT_TOLERANCE) - taken
            self.hours = hours[self.kept] * (fixed == _FREE)
            self.permitted &= self.hours <= np.maximum(self.crew, 0).reshape(-1, 1, 1)
            self.hours *= self.permitted
        self.permitted[~self.useful] = True, False, False
        most = self.hours.max(axis=2).sum(axis=1)
        self.crew_binds = bool((most > self.crew)[self.useful].any())
        self.restricted = bool(self.capped.any() or not self.permitted[self.useful].all())

    def run(self, period: int, part: Indices, age: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The expected failures in a period that starts at ``age``, and the age at its end."""
        shape, end = self.shape[part], age + self.lengths[period]
        return self.coefficient[part] * (end**shape - age**shape), end

    def viable(self, period: int, part: Indices, ages: FloatArray, running: int = 1) -> Mask:
        """Which ``outcomes`` are permitted, and leave the part young enough to run some periods."""
        room = self.max_age[part, np.newaxis] - running * self.length
        return self.permitted[period, part] & (ages <= room)

    def comparable(self, group: Indices, age: FloatArray) -> Indices:
        """Finer groups, in each of which the younger of two partial schedules is no worse off."""
        if not self.improving.any():
            return group
        keys = group + 1j * age * self.improving[group % self.size]
        return np.unique(keys, return_inverse=True)[1]

    def maintained(self, part: Indices, age: FloatArray) -> FloatArray:
        """The age after maintenance."""
        after = self.factor[part] * age
        if self._any_age_factor:
            after *= np.where(self.has_age_factor[part], age / (age + 1), 1.0)
        return after

    def outcomes(self, part: Indices, age: FloatArray) -> FloatArray:
        """The age after each of the three actions, along a last axis."""
        ages = np.zeros((*age.shape, 3))
        ages[..., LEAVE], ages[..., MAINTAIN] = age, self.maintained(part, age)
        return ages

    def ages(self, by_period: Actions) -> FloatArray:
        """The ages at the start of each period, for actions by period, schedule and part."""
        maintained, ages = by_period == MAINTAIN, np.empty(by_period.shape)
        shrinking = (by_period == LEAVE) + maintained * self.factor
        ages[0] = self.starting_age
        for period, length in enumerate(self.lengths[:-1].tolist()):
            end = ages[period] + length
            after = np.multiply(end, shrinking[period], out=ages[period + 1])
            if self._any_age_factor:
                after *= np.where(maintained[period] & self.has_age_factor, end / (end + 1), 1.0)
        return ages

    def obeys(self, actions: Actions, *, crew: bool = True) -> bool:
        """Whether a schedule keeps the plant limits, or all but the sum of its jobs' hours."""
        if not (self.restricted or self.crew_binds):
            return bool(self.crew.min() >= 0)
        chosen = np.arange(self.periods)[:, np.newaxis], np.arange(self.size), actions.T
        oldest = self.ages(actions.T)[self.lengths > 0].max(axis=0) + self.length
        fits = (self.hours[chosen].sum(axis=1) * crew <= self.crew).all()
        return bool(fits and self.permitted[chosen].all() and (oldest <= self.max_age).all())

    def priced(self, actions: Actions) -> tuple[float, float]:
        """The cost and expected failures of one schedule."""
        cost, failures = self.totals(actions[np.newaxis])
        return float(cost[0]), float(failures[0])

    def totals(self, actions: Actions) -> tuple[FloatArray, FloatArray]:
        """Cost and expected failures of schedules, indexed by schedule, part and period."""
        by_period = np.ascontiguousarray(actions.transpose(2, 0, 1))
        left, maintained, ages = by_period == LEAVE, by_period == MAINTAIN, self.ages(by_period)
        ends = ages + self.lengths.reshape(-1, 1, 1)
        failures = self.coefficient * (ends**self.shape - ages**self.shape)
        costs = np.einsum("tsp,tp->s", failures, self.failure_price)
        costs += np.einsum("tsp,tp->s", maintained, self.action_price[..., MAINTAIN])
        costs += np.einsum("tsp,tp->s", by_period == REPLACE, self.action_price[..., REPLACE])
        costs += self.fixed_price @ ~left.all(axis=2)
        return self.idle_cost + costs, self.idle_failures + failures.sum(axis=(0, 2))

    def worst(self) -> tuple[float, float]:
        """A cost and a number of failures that no schedule passes."""
        elapsed = (np.cumsum(self.lengths) - self.lengths)[:, np.newaxis]
        ages = (self.starting_age + elapsed) * ~self.improving
        failures = self.run(-1, np.arange(self.size), ages)[0] * (self.lengths > 0)[:, np.newaxis]
        cost = (failures * self.failure_price + self.action_price.max(axis=2)).sum()
        cost += self.fixed_price.sum() + self.idle_cost
        return float(cost), self.idle_failures + float(failures.sum())

    def evenly(self, count: int) -> Mask:
        """The forced shutdowns, and up to ``count`` as evenly spaced as closed periods allow."""
        useful = np.flatnonzero(self.useful)
        targets = np.arange(1, count + 1) * self.periods / (count + 1) - 1
        shutdowns = self.forced.copy()
        shutdowns[useful[np.abs(useful - targets[:, np.newaxis]).argmin(axis=1)]] = True
        return shutdowns

    def even_patterns(self) -> list[Mask]:
        """Evenly spaced shutdowns, from one to as many as there is room for."""
        counts = np.unique(np.geomspace(1, self.useful.sum(), 10).round())
        return [self.evenly(int(count)) for count in counts]

    @cached_property
    def idle(self) -> Actions:
        """Only the required jobs, which leaves every part as old as it can be."""
        return self.permitted.argmax(axis=2).T.astype(np.int8)

    def replacing(self, shutdowns: Mask) -> Actions:
        """The use of ``shutdowns`` that leaves every part youngest, whatever the sum of hours."""
        if not self.restricted:
            return np.tile(np.where(shutdowns, REPLACE, LEAVE).astype(np.int8), (self.size, 1))
        most = REPLACE - self.permitted[..., ::-1].argmax(axis=2).T
        return np.where(shutdowns, most, self.idle).astype(np.int8)

    def evaluated(self, actions: Actions) -> Evaluation:
        """The schedule of the whole problem, priced by the plain evaluator."""
        whole = self._least.copy()
        whole[self.kept] = np.maximum(actions, whole[self.kept])
        return self.problem._priced(*self._letters(whole))

    def _letters(self, whole: Actions) -> tuple[dict[str, str], dict[str, str]]:
        """The ``schedule`` and ``now`` of every component."""
        letters = np.frombuffer(SYMBOLS.encode(), dtype=np.uint8)[whole]
        names, first = (part.name for part in self.problem.components), int(self.problem.act_now)
        rows = {name: row.tobytes().decode() for name, row in zip(names, letters, strict=True)}
        now = {name: row[0] for name, row in rows.items() if first}
        return {name: row[first:] for name, row in rows.items()}, now


def _required_actions(problem: Problem) -> Actions:
    """By component and period, the required action or ``_FREE``."""
    rows, numbers = {part.name: i for i, part in enumerate(problem.components)}, problem._numbers
    actions = np.full((len(rows), len(numbers)), _FREE, dtype=np.int8)
    for name, period, action in problem.required:
        if period in numbers:
            actions[rows[name], numbers.index(period)] = SYMBOLS.index(action)
    return actions


def checked_plant(problem: Problem, *, keep_all: bool = False) -> Plant:
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, not {problem!r:.60}")
    return Plant(problem, keep_all=keep_all)
