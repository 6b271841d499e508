"""The spares simulation beside the same model in SimPy, and the error of the approximation."""

import math
import random

import numpy as np
import simpy
from measure import best_time, is_quick, print_table, timed, verdict

from maintlab.life import Weibull
from maintlab.policies import SparesCosts, SparesSystem, optimise_spares

SPEED_TARGET = 50
LIFE = Weibull(2, 100)
RACED = {
    "2 units": SparesSystem(LIFE, 2, 90, 80),
    "3 units": SparesSystem(LIFE, 3, 90, 80),
    "3 units, unequal times": SparesSystem(LIFE, 3, 70, 150, 40),
    "5 units, unequal times, 1 crew": SparesSystem(LIFE, 5, 70, 90, 30, crews=1),
}
COMPARED = [
    *(SparesSystem(LIFE, units, 90, 80) for units in (2, 3, 4)),
    *(SparesSystem(LIFE, units, 90, 20) for units in (2, 3)),
    *(SparesSystem(LIFE, units, 70, 150, 40) for units in (2, 3, 4, 5)),
    SparesSystem(LIFE, 3, 70, 40, 100),
    *(SparesSystem(LIFE, units, 40, 130) for units in (3, 5, 6)),
    SparesSystem(Weibull(0.7, 100), 4, math.inf, 40),
    SparesSystem(LIFE, 4, 90, 80, crews=1),
]


def in_simpy(system, runs, batches=20):
    """The unavailability and its standard error, from batches of one long history."""
    clock, draw = simpy.Environment(), random.Random(0).weibullvariate
    ready = simpy.Container(clock, init=system.units)
    crews = simpy.Resource(clock, system.crews) if system.crews else None
    corrective, preventive = system.repair_times
    shape, scale, age = system.life.shape, system.life.scale, system.age
    shares = []

    def repair(duration):
        if crews:
            with crews.request() as crew:
                yield crew
                yield clock.timeout(duration)
        else:
            yield clock.timeout(duration)
        ready.put(1)

    def operate():
        for _ in range(batches):
            start, up = clock.now, 0.0
            for _ in range(runs // batches):
                yield ready.get(1)
                life = draw(scale, shape)
                run = min(life, age)
                yield clock.timeout(run)
                up += run
                clock.process(repair(corrective if life <= age else preventive))
            shares.append(1 - up / (clock.now - start))

    clock.run(clock.process(operate()))
    return np.mean(shares), np.std(shares, ddof=1) / math.sqrt(batches)


def race(name, system, runs):
    """Time per run, for a default call of ours with its warm-up and intervals included."""
    ours = system.simulate()
    each = best_time(system.simulate, repeats=3, budget=0.5) / ours.runs
    seconds, (theirs, error) = timed(lambda: in_simpy(system, runs))
    lost, ratio = ours.intervals["unavailability"], seconds / runs / each
    return {
        "system": name,
        "maintlab (ns a run)": 1e9 * each,
        "SimPy (ns a run)": 1e9 * seconds / runs,
        "times faster": ratio,
        f"{SPEED_TARGET} times faster": verdict(ratio >= SPEED_TARGET),
        "unavailability": lost.value,
        "SimPy's, in standard errors off": (theirs - lost.value)
        / math.hypot(error, lost.standard_error),
    }


def compare(system, runs):
    approximation = system.approximate()
    simulation = system.simulate(max_runs=runs, time_limit=None)
    errors, uptime = simulation.errors(approximation), simulation.intervals["uptime"]
    return {
        "shape": system.life.shape,
        "units": system.units,
        "age": system.age,
        "repair": system.repair_time,
        "preventive": system.repair_times[1],
        "crews": system.crews or system.units,
        "applies": approximation.applies,
        "outages a run": simulation.outage_chance,
        "uptime": errors["uptime"],
        "downtime": errors["downtime"],
        "unavailability": errors["unavailability"],
        "precision": uptime.high / uptime.value - 1,
    }


def main():
    quick = is_quick(__doc__)
    rows = [race(name, system, 10_000 if quick else 200_000) for name, system in RACED.items()]
    formats = dict.fromkeys(["maintlab (ns a run)", "SimPy (ns a run)", "times faster"], ",.0f")
    formats |= {"unavailability": ".3g", "SimPy's, in standard errors off": "+.1f"}
    print_table("Simulation beside SimPy", rows, formats)

    rows = [compare(system, 200_000 if quick else 30_000_000) for system in COMPARED]
    formats = dict.fromkeys(["uptime", "downtime", "unavailability"], "+.1%")
    formats |= {"outages a run": ".2g", "precision": ".1%"}
    print_table("Error of the approximation against simulation (Weibull, scale 100)", rows, formats)

    costs = SparesCosts(preventive_cost=1, failure_cost=5, downtime_cost=2, holding_cost=0.01)
    calls = {
        "one approximation": RACED["3 units"].approximate,
        "search by approximation": lambda: optimise_spares(LIFE, 80, costs, method="approximation"),
        "search": lambda: optimise_spares(LIFE, 80, costs),
        "search, unequal times": lambda: optimise_spares(
            LIFE, 80, costs, preventive_repair_time=20
        ),
        "search, 1 crew": lambda: optimise_spares(LIFE, 80, costs, crews=1),
    }
    rows = [{"call": name, "ms": 1000 * timed(call)[0]} for name, call in calls.items()]
    print_table("Approximation and search", rows, {"ms": ",.1f"})


if __name__ == "__main__":
    main()
