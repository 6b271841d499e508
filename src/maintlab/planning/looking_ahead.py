"""The search for a plan's schedule, which looks past the end of the horizon."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from maintlab.core.errors import InputError, NoAnswerError
from maintlab.planning.needed_jobs import without_needless_jobs
from maintlab.planning.settings import FixedJob, Settings
from maintlab.scheduling import Problem, Solution, least_cost, most_reliable

_GAP_AHEAD = 0.01


def best_allowed(
    plant: Problem, advised: Problem, ahead: int, settings: Settings, time_limit: float
) -> tuple[Solution, int, bool]:
    """The solution, how far it looked past the end, and whether it follows the advice.

    A schedule that ends lets everything wear out by then. So a longer one is solved first, with
    the target in proportion, and each unit's last jobs within the horizon are taken from it.
    """
    deadline = time.monotonic() + time_limit

    def solve(problem: Problem, share_of_time: float, gap: float = 0.0) -> Solution:
        stretch = problem.periods / plant.periods
        seconds = share_of_time * max(deadline - time.monotonic(), time_limit / 10)
        effort: dict[str, Any] = {"time_limit": seconds, "max_gap": gap}
        effort["max_failures"] = settings.max_failures and stretch * settings.max_failures
        if settings.budget and not settings.min_reliability:
            return without_needless_jobs(
                most_reliable(problem, stretch * settings.budget, **effort)
            )
        reliability = settings.min_reliability and settings.min_reliability**stretch
        return without_needless_jobs(least_cost(problem, reliability, **effort))

    with suppress(InputError, NoAnswerError):
        longer = solve(replace(advised, periods=plant.periods + ahead), 0.5, _GAP_AHEAD)
        if longer.status != "infeasible":
            jobs = [*advised.required, *_last_jobs(longer, plant.periods)]
            if (best := solve(replace(advised, required=jobs), 0.8)).status != "infeasible":
                return best, ahead, True
    # A shutdown now may meet limits that no later one can.
    with suppress(NoAnswerError):
        if (best := solve(replace(advised, act_now=True), 0.8)).status != "infeasible":
            return best, 0, True
    return solve(replace(plant, act_now=True), 1), 0, False


def jobs_of(solution: Solution) -> Iterator[FixedJob]:
    """Its replacements and maintenance, in time order."""
    for at in solution.shutdowns:
        for name, actions in solution.schedule.items():
            action = actions[at - 1] if at else solution.now[name]
            if action != "-":
                yield name, at, action


def _last_jobs(solution: Solution, periods: int) -> list[FixedJob]:
    """Within the first ``periods``, each unit's last replacement and the jobs after it."""
    jobs = [job for job in jobs_of(solution) if job[1] <= periods]
    renewed = {name: at for name, at, action in jobs if action == "R"}
    return [(name, at, action) for name, at, action in jobs if at >= renewed.get(name, 0)]
