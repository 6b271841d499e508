"""What the release made public is still there, and still takes the same arguments."""

import importlib
import inspect
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

from maintlab._moved import MOVED

LINES = Path(__file__).with_name("released_names.txt").read_text(encoding="utf-8").splitlines()[1:]


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_a_moved_module_is_the_same_module(old, new):
    module = importlib.import_module(old)
    assert module is importlib.import_module(new)
    assert module.__spec__.name == new


def faults(module, name, parameters=""):
    *owners, last = name.split(".")
    owner = reduce(getattr, owners, importlib.import_module(module))
    if not hasattr(owner, last):
        return [] if last in getattr(owner, "__dataclass_fields__", ()) else [f"{name} is gone"]
    if not parameters:
        return []
    signature = inspect.signature(getattr(owner, last))
    now = [each for each in signature.parameters.values() if each.name != "self"]
    signature, released = signature.replace(parameters=now), parameters.split(",")
    positional = [each.strip("=") for each in released if not each.startswith("*")]
    found = []
    if [each.name for each in now[: len(positional)]] != positional:
        found.append(f"{name} no longer starts with {positional}")
    for given in (released, [each for each in released if not each.endswith("=")]):
        keywords = [each.strip("*=") for each in given if each.startswith("*")]
        try:
            signature.bind(*range(len(given) - len(keywords)), **dict.fromkeys(keywords))
        except TypeError as error:
            found.append(f"{name}: {error}")
    return found


def test_every_released_name_takes_its_released_arguments():
    assert [fault for line in LINES for fault in faults(*line.split())] == []


def test_the_walk_would_notice_a_break():
    assert faults("maintlab.life", "Weibull", "scale,shape")
    assert faults("maintlab.life", "Weibull", "shape,scale=")
    assert faults("maintlab.life", "Weibull.median")


@pytest.mark.slow
def test_the_package_loads_lazily_and_leaves_the_process_alone():
    script = """
import sys
import maintlab as ml
assert "numpy" not in sys.modules
names = {"life", "policies", "scheduling", "records", "planning", "papers", "plots"}
assert names <= set(dir(ml)) and not hasattr(ml, "lives")
import matplotlib
settings = dict.copy(matplotlib.rcParams)
assert all(getattr(ml, name).__all__ for name in names)
ml.plots.plot_lines([0, 1], {"a": [0, 1]}, title="", xlabel="", ylabel="").to_png()
assert dict.copy(matplotlib.rcParams) == settings
assert ml.report.life_plots.plot_pareto is ml.plots.plot_pareto
import maintlab.runs.execution
assert None not in sys.modules.values()
"""
    subprocess.run([sys.executable, "-c", script], check=True)
