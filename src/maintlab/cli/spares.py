"""``maintlab spares``: evaluate or optimise a 1-out-of-n system with cold spares."""

import argparse
from typing import TYPE_CHECKING, Any

from maintlab import InputError, NoAnswerError
from maintlab.cli.life_options import add_life_options, life_from
from maintlab.cli.output import number, print_json
from maintlab.cli.progress import progress_bar
from maintlab.core.limits import MAX_DRAWS, MAX_UNITS
from maintlab.core.wording import filled

if TYPE_CHECKING:
    from maintlab import policies

_COSTS = {
    "preventive_cost": "per preventive stop",
    "failure_cost": "per failure",
    "downtime_cost": "per unit of time that the system is down",
    "holding_cost": "per unit owned, per unit of time",
    "running_cost": "per unit of time that the system is up",
}
_MEASURES = ("uptime", "downtime", "availability", "unavailability")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Leave out --units, --age or both to search for the best."
    add_life_options(parser)
    positive, count = number("positive"), number("whole", high=MAX_UNITS)
    fraction = number("open_probability")

    add = parser.add_argument_group("the system").add_argument
    add("--units", type=count, metavar="N", help="units in all, the running one included")
    add(
        "--age",
        type=number("positive_or_infinite"),
        metavar="T",
        help="age of preventive replacement; inf for never",
    )
    add("--repair-time", type=positive, required=True, metavar="R", help="after a failure")
    add("--preventive-repair-time", type=positive, metavar="R", help="default: --repair-time")
    add("--crews", type=count, metavar="N", help="repair crews (default: one for every unit)")
    add(
        "--no-spare",
        choices=("stop", "continue"),
        default="stop",
        help="a unit that reaches --age with no spare ready stops all the same (default), or "
        "continues until a spare is ready or it fails",
    )

    add = parser.add_argument_group("costs and targets").add_argument
    for name, meaning in _COSTS.items():
        add(f"--{name.replace('_', '-')}", type=number("non_negative"), metavar="C", help=meaning)
    add("--min-availability", type=fraction, metavar="A", help="to be reached, such as 0.999")

    add = parser.add_argument_group("the simulation").add_argument
    add("--seed", type=number("whole", low=0), default=0, metavar="N", help="default: 0")
    add(
        "--precision",
        type=fraction,
        default=0.005,
        metavar="P",
        help="half-width of the intervals of uptime and downtime, relative (default: 0.005)",
    )
    add("--confidence", type=fraction, default=0.95, metavar="P", help="default: 0.95")
    add("--time-limit", type=positive, default=10.0, metavar="S", help="seconds (default: 10)")
    add(
        "--max-runs",
        type=number("whole", low=1000, high=MAX_DRAWS),
        default=MAX_DRAWS,
        metavar="N",
        help=f"unit runs (default: {MAX_DRAWS})",
    )


def run(arguments: argparse.Namespace) -> None:
    from maintlab.policies import SparesCosts, SparesSystem

    given = {name: cost for name in _COSTS if (cost := getattr(arguments, name)) is not None}
    costs = SparesCosts(**given) if given else None
    life, optimum = life_from(arguments), None
    repairs = {
        name: getattr(arguments, name)
        for name in ("repair_time", "preventive_repair_time", "crews", "no_spare")
    }
    if arguments.units is None or arguments.age is None:
        optimum = _search(arguments, life, costs, repairs)
        system = optimum.system
    elif arguments.min_availability is not None:
        raise InputError("--min-availability starts a search: leave out --units, --age or both")
    else:
        system = SparesSystem(life, arguments.units, arguments.age, **repairs)

    with progress_bar("simulating", unit=" runs", unit_scale=True) as bar:
        options = ("precision", "max_runs", "time_limit", "confidence")
        simulation = system.simulate(
            arguments.seed, progress=bar.update, **{n: getattr(arguments, n) for n in options}
        )
    try:
        approximation, failure = system.approximate(), ""
    except NoAnswerError as error:
        approximation, failure = None, f"No approximation: {error}."
    if arguments.json:
        document = _document(system, approximation, simulation, costs, failure)
        print_json(document | ({"optimum": _optimum_document(optimum)} if optimum else {}))
        return
    if optimum:
        print(optimum, end="\n\n")
    print(_text(approximation, simulation, costs, failure))


def _search(
    arguments: argparse.Namespace,
    life: Any,
    costs: "policies.SparesCosts | None",
    repairs: dict[str, Any],
) -> "policies.SparesOptimum":
    from maintlab.policies import optimise_spares

    if arguments.min_availability is None:
        if not arguments.downtime_cost:
            raise InputError(
                "give --units and --age to evaluate a system; to search, give --min-availability, "
                "or --downtime-cost and --holding-cost"
            )
        if not arguments.holding_cost and arguments.units is None:
            raise InputError(
                "give --holding-cost, --min-availability or --units to limit the units"
            )
    with progress_bar("searching", unit=" designs") as bar:
        return optimise_spares(
            life,
            costs=costs,
            min_availability=arguments.min_availability,
            units=arguments.units,
            ages=arguments.age,
            seed=arguments.seed,
            progress=bar.update,
            **repairs,
        )


def _document(
    system: "policies.SparesSystem",
    approximation: "policies.SparesApproximation | None",
    simulation: "policies.SparesSimulation",
    costs: "policies.SparesCosts | None",
    failure: str,
) -> dict[str, Any]:
    def measures(result: Any) -> dict[str, Any]:
        values = {name: getattr(result, name, None) for name in _MEASURES}
        if costs:
            values["cost_rate"] = result.cost_rate(costs) if result else None
        return values | {"notes": result.notes if result else [failure]}

    intervals = simulation.intervals | (
        {"cost_rate": simulation.cost_interval(costs)} if costs else {}
    )
    return {
        "units": system.units,
        "age": system.age,
        "approximation": measures(approximation)
        | {
            "applies": bool(approximation and approximation.applies),
            "error": simulation.errors(approximation) if approximation else None,
        },
        "simulation": measures(simulation)
        | {
            name: getattr(simulation, name)
            for name in ("status", "settled", "runs", "outages", "confidence")
        }
        | {"intervals": {name: [each.low, each.high] for name, each in intervals.items()}},
    }


def _optimum_document(optimum: "policies.SparesOptimum") -> dict[str, Any]:
    names = ("units", "age", "cost_rate", "availability", "basis", "at_limit")
    rows = optimum.by_units.to_dict("records")
    return {name: getattr(optimum, name) for name in names} | {"by_units": rows}


def _text(
    approximation: "policies.SparesApproximation | None",
    simulation: "policies.SparesSimulation",
    costs: "policies.SparesCosts | None",
    failure: str,
) -> str:
    from dataclasses import replace

    table = simulation.beside(approximation, costs) if approximation else simulation.to_table()
    notes = filled(f"{table.caption} {failure}", 80)
    return f"{replace(table, caption='')}\n\n{notes}"
