"""The rules that give a role to a header which is in no list."""

import re

import pytest

from maintlab.records.words import headers
from maintlab.records.words.headers import GUESS, VAGUE, WEAK, guess_role

CASES = [
    ("Last good inspection", "date", "", "lower", 1),
    ("Malfunction end", "date", "", "restored_at", 0.4),
    ("Planned start", "date", "", "stopped_at", WEAK),
    ("Next due", "date", "", "", 0),
    ("Stop duration", "clock", "", "downtime", 1),
    ("Repair hours", "number", "hours", "downtime", 1),
    ("Lower bound", "number", "", "lower", 1),
    ("Age at start", "number", "", "entry", 1),
    ("Inspection interval", "number", "hours", "inspected", 1),
    ("Check valve (h)", "number", "hours", "time", GUESS),
    ("(hours)", "number", "hours", "time", VAGUE + 0.5),
    ("Year", "number", "years", "", 0),
    ("Machine speed", "number", "", "", 0),
    ("Equipment no", "number", "", "machine", 1.8),
    ("Part description", "text", "", "component", 2.5),
    ("ID", "text", "", "machine", GUESS),
    ("Event type", "text", "", "event", 1.5),
    ("Soort", "text", "", "event", WEAK),
]


@pytest.mark.parametrize(("header", "values", "unit", "role", "rank"), CASES)
def test_a_header_and_its_values_give_the_role(header, values, unit, role, rank):
    assert guess_role(header, values, unit) == (role, pytest.approx(rank))


def test_no_rule_has_a_misspelt_term():
    known = {*headers._IDEAS, "clock", "number", "text"}
    known = known.union(*(headers._facts(header, unit) for header, _, unit, *_ in CASES))
    rules = headers._DATE_RULES | headers._MOMENT_RULES | headers._QUANTITY_RULES
    assert set(re.findall(r"\w+", " ".join(rules | headers._LABEL_RULES))) <= known
