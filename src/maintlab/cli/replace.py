"""``maintlab replace``: the best age or interval for preventive replacement."""

import argparse
from typing import Any

from maintlab import InputError
from maintlab.cli.life_options import add_life_options, life_from, require
from maintlab.cli.output import number, print_json

_COSTS = ("preventive_cost", "failure_cost")
_DOWNTIMES = ("preventive_downtime", "failure_downtime")
_NUMBERS = {
    "preventive-cost": ("positive", "cost of a planned replacement"),
    "failure-cost": ("positive", "whole cost of a failure, its replacement or repair included"),
    "preventive-downtime": ("positive", "time lost to a planned replacement (availability)"),
    "failure-downtime": ("positive", "time lost to a failure (availability)"),
    "discount-rate": ("non_negative", "continuous rate per unit of time (age policy)"),
    "age": ("positive_or_infinite", "also evaluate this age or interval, such as today's"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "For a fleet, give any number as a list with one value an asset."
    add_life_options(parser, nargs="+")
    parser.add_argument(
        "--policy",
        choices=("age", "block", "minimal-repair", "availability"),
        help="age: at a set age or on failure (default); block: by the calendar and on failure; "
        "minimal-repair: by the calendar, with failures only patched up; availability: the age "
        "with the least downtime (default when downtimes are given)",
    )
    for name, (check, meaning) in _NUMBERS.items():
        parser.add_argument(f"--{name}", type=number(check), nargs="+", metavar="X", help=meaning)


def run(arguments: argparse.Namespace) -> None:
    from maintlab.core.display import Table, with_never

    _settle_lists(arguments)
    timed = any(getattr(arguments, name) is not None for name in _DOWNTIMES)
    policy = arguments.policy or ("availability" if timed else "age")
    measure = "availability" if policy == "availability" else "cost_rate"
    model = _model(policy, arguments)
    best = model.optimise()
    given = None if arguments.age is None else getattr(model, measure)(arguments.age)
    if arguments.json:
        names = ("age", measure, "run_to_failure", "saving", "pays", "near_best")
        document = {"policy": policy} | {name: getattr(best, name) for name in names}
        if given is not None:
            document["given"] = {"age": arguments.age, measure: given}
        print_json(document | {"advice": best.caption()})
        return
    frame = best.to_frame()
    if given is not None:
        frame["at given age"] = given
    frame.columns = [name.replace("_", " ") for name in frame.columns]
    frame = frame.rename(columns={"near best from": "within 1% from", "near best to": "to"})
    for column in ("age", "within 1% from", "to"):
        frame[column] = with_never(frame[column])
    if policy in ("block", "minimal-repair"):
        frame = frame.rename(columns={"age": "interval"})
    print(Table(frame, best.caption(), {"saving": ".2%"}))


def _settle_lists(arguments: argparse.Namespace) -> None:
    """Turn lists of one into numbers, and see that the others have one length."""
    lengths = {}
    for name, value in vars(arguments).items():
        if isinstance(value, list) and len(value) == 1:
            setattr(arguments, name, value[0])
        elif isinstance(value, list):
            lengths[name] = len(value)
    if len(set(lengths.values())) > 1 or list(lengths) == ["age"]:
        listed = ", ".join(f"--{name.replace('_', '-')} has {n}" for name, n in lengths.items())
        raise InputError(f"give one value, or one for each asset: {listed}")


def _model(policy: str, arguments: argparse.Namespace) -> Any:
    from maintlab import policies

    life = life_from(arguments)
    needed, refused = (_DOWNTIMES, _COSTS) if policy == "availability" else (_COSTS, _DOWNTIMES)
    undiscounted = () if policy == "age" else ("discount_rate",)
    require(arguments, f"--policy {policy}", needed, refused + undiscounted)
    given = {name: getattr(arguments, name) for name in (*needed, "discount_rate")}
    model: Any = {
        "age": policies.AgeReplacement,
        "block": policies.BlockReplacement,
        "minimal-repair": policies.MinimalRepair,
        "availability": policies.AvailabilityReplacement,
    }[policy]
    return model(life, **{name: value for name, value in given.items() if value is not None})
