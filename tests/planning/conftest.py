import pandas as pd
import pytest

from maintlab.planning import example_files, make_plan
from maintlab.records import ReadOptions, read_costs, read_lifetimes


@pytest.fixture(scope="session")
def example():
    log, costs = example_files()
    return make_plan(read_lifetimes(log), read_costs(costs))


@pytest.fixture
def planned():
    """The plan for a table of lifetimes by name and for cost rows, both given as plain data."""

    def plan(lives, costs, time_unit=None, **settings):
        rows = [(name, time) for name, times in lives.items() for time in times]
        table = pd.DataFrame(rows, columns=["component", "time"])
        records = read_lifetimes(table, ReadOptions(time_unit=time_unit))
        return make_plan(records, read_costs(pd.DataFrame(costs)), resamples=200, **settings)

    return plan
