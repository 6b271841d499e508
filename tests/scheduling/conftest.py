import csv

import pytest

from maintlab.core.bundled import RAW_DATA
from maintlab.scheduling import Component, Problem


@pytest.fixture
def instance():
    """A shipped synthetic instance over some periods, with its fixed cost of 800."""

    def load(name, periods, **options):
        with open(RAW_DATA / "schedules" / f"{name}.csv", encoding="utf-8", newline="") as file:
            _, *rows = csv.reader(file)
        components = [Component(row[0], *map(float, row[1:])) for row in rows]
        return Problem(components, periods, **{"fixed_cost": 800, **options})

    return load


@pytest.fixture
def dryer():
    """The freeze dryer of Handoko and Franty, in thousands of rupiah."""
    part = Component("dryer", 0.0037, 1.8283, "cost", 11390, 3171, 4393)
    return Problem([part], 15, 4050, 1, 0.0631, 0.0631, 0.0631, 0.0631, 0.0672)


@pytest.fixture
def blower():
    """The blower bearing of Hugo, Doaly and Surjasa over some months."""
    part = Component("bearing", 0.00048, 4.7, "cost_and_age", 1156682, 343468, 668468)
    return lambda months: Problem([part], months)
