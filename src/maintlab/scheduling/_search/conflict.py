"""The limits that conflict, when no schedule keeps them all."""

import math
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from maintlab.scheduling._search.component_arrays import Plant
from maintlab.scheduling._search.driver import run, started
from maintlab.scheduling._search.state import Effort, Goal
from maintlab.scheduling.limits import limit_names, with_limits
from maintlab.scheduling.problem import Problem

_WORK_PER_TRIAL = 5_000_000
_TRIALS_AT_FULL_WORK = 8
_GRACE_SECONDS = 1


def conflicting(
    problem: Problem, budget: Mapping[str, float], failures: Mapping[str, float], effort: Effort
) -> tuple[str, ...]:
    """Limits of an infeasible problem that no schedule keeps together.

    ``budget`` and ``failures`` give the named limits on cost and on expected failures. A limit is
    left out only once the rest are proven to conflict without it. So the answer is always a
    conflict, and it is a least one unless the effort runs out.
    """
    names = [*budget, *failures, *limit_names(problem)]
    deadline = max(effort.deadline, time.monotonic() + _GRACE_SECONDS)
    effort = replace(effort, deadline=deadline, max_gap=0.0, work=0)

    def conflict(kept: set[str]) -> bool:
        most_cost, most_failures = (
            min((limit for name, limit in limits.items() if name in kept), default=math.inf)
            for limits in (budget, failures)
        )
        effort.work_limit = min(
            effort.work + _WORK_PER_TRIAL, _TRIALS_AT_FULL_WORK * _WORK_PER_TRIAL
        )
        goal, most = Goal(True, most_failures), most_cost
        if most_failures < most_cost == math.inf:
            goal, most = Goal(False, math.inf), most_failures
        # The margin is wider than the tolerance of a proof.
        ceiling = most * (1 + 1e-8) + 1e-100
        search = started(Plant(with_limits(problem, kept)), goal, effort, ceiling)
        search.enough = math.inf
        if not search.found and run(search) == "interrupt":
            raise KeyboardInterrupt
        return not search.found and not search.gap

    waiting = [names.copy()]
    with suppress(KeyboardInterrupt):
        while waiting and time.monotonic() < deadline:
            group = waiting.pop()
            if len(group) < len(names) and conflict(set(names) - set(group)):
                names = [name for name in names if name not in group]
            elif len(group) > 1:
                waiting += [group[len(group) // 2 :], group[: len(group) // 2]]
    return tuple(names)
