"""Units that are in the schedule only for a limit are replaced only where that limit needs it.

Their failures are not counted. So to the search one more replacement is no worse, if it has no
price or if the budget has room for it.
"""

import math
from collections import defaultdict
from dataclasses import replace

from maintlab.scheduling import Component, Solution
from maintlab.scheduling.limits import LIMIT_TOLERANCE


def without_needless_jobs(solution: Solution) -> Solution:
    """The solution with each such unit replaced at the last stop before it would pass its limit."""
    problem, booked = solution.problem, defaultdict(float, solution.hours)
    if solution.broken_limits:
        return solution
    rows = {name: [solution.now[name], *actions] for name, actions in solution.schedule.items()}
    required = {(name, at) for name, at, _ in problem.required}
    # Where a shutdown costs nothing, any period can have one.
    every = range(0 if problem.act_now else 1, problem.periods + 1)
    stops = solution.shutdowns if problem.fixed_cost else every
    for part in (part for part in problem.components if not part.failure_cost):
        row, hours = rows[part.name], part.replacement_hours or 0
        room = (problem.crew_hours or math.inf) - hours
        possible = [
            at
            for at in stops
            if (part.name, at) not in required
            and (row[at] == "R" or (row[at] == "-" and booked[at] <= room))
        ]
        for at in possible:
            booked[at] -= hours if row[at] == "R" else 0
            row[at] = "-"
        while too_old := _first_period_past_limit(part, row):
            at = max(at for at in possible if at < too_old)
            row[at] = "R"
            booked[at] += hours
    schedule = {name: "".join(row[1:]) for name, row in rows.items()}
    priced = problem.evaluate(schedule, now={name: row[0] for name, row in rows.items()})
    return replace(solution, **vars(priced))


def _first_period_past_limit(part: Component, actions: list[str]) -> int | None:
    """``actions`` begin with that of period 0, which takes no time."""
    age, limit = part.starting_age, (part.max_age or math.inf) * (1 + LIMIT_TOLERANCE)
    for period, action in enumerate(actions[:-1], start=1):
        age = 1 + {"-": age, "M": part._maintained(age), "R": 0}[action]
        if age > limit:
            return period
    return None
