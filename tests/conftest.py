import json
from dataclasses import dataclass

import pytest
from hypothesis import settings

from maintlab.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# These start kernels or a browser, or enumerate, and so `make check` leaves them out.
SLOW = (
    *("runs/", "report/site/", "report/test_case_study", "cli/test_case_study"),
    *("papers/test_what_if", "papers/test_ledger", "papers/freeze_dryer/", "test_portability"),
    *("planning/test_calendar", "test_tutorials", "test_docstrings"),
    *("scheduling/test_enumeration", "scheduling/test_solve", "cli/test_schedule"),
    *("scheduling/test_limits", "records/test_robustness", "cli/test_fit_models"),
    *("papers/blower_bearing/", "papers/inkaba/", "planning/test_advice"),
)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker(pytest.mark.slow)


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def maintlab(capsys):
    """Run the command line in this process."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run
