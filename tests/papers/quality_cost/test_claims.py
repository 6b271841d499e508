from fnmatch import fnmatchcase

import numpy as np
import pytest

from maintlab import papers
from maintlab.papers.quality_cost import slips

# The first pattern that fits a name gives its row.
LEDGER = {
    "table4.cost": ("differs", "test", "unexplained"),
    "table4.j5.t1.a3": ("differs", "test", "unexplained"),
    "table4.*": ("reproduced", "test", ""),
    "table5.p_low.eta_low.*": ("reconstructed", "fitted", ""),
    "table6.p_high.eta_low.beta_low": ("reconstructed", "fitted", ""),
    "table[56].*": ("differs", "fitted", "unexplained"),
    "text.first_replacement": ("reproduced", "repeat", ""),
    "text.cost_with_*": ("reconstructed", "repeat", ""),
    "text.replacement_with_beta": ("reconstructed", "test", ""),
    "text.replacement_with_quality": ("reproduced", "test", ""),
    "text.replacement_with_*": ("uncheckable", "test", ""),
}


@pytest.fixture(scope="module")
def study():
    return papers.recompute("quality_cost")


def test_every_verdict_evidence_and_cause(study):
    for claim in study.claims:
        expected = next(row for key, row in LEDGER.items() if fnmatchcase(claim.printed.name, key))
        assert (claim.verdict, claim.evidence, claim.cause) == expected, claim.printed.name
        assert claim.check.tolerance is None


@pytest.mark.parametrize(
    ("changes", "cost"), [({}, 206.677), ({"first_age": 1}, 211.289), ({"rework_cost": 4}, 219.410)]
)
def test_the_cost_under_each_assumption(study, changes, cost):
    assert study.inputs.model(**changes).optimise().cost == pytest.approx(cost, abs=5e-4)


def test_one_fitted_number_brings_tables_5_and_6_near(study):
    assert study.inferred_defect_scale == 0.00128
    for name, policy in study.fitted_sensitivity.items():
        assert policy.cost == pytest.approx(study.published(name), abs=0.009)


def test_the_printed_policy_costs_no_more_than_the_optimum(study):
    printed = np.pad(study.printed_decisions, ((0, 0), (0, 0), (0, 1)))
    assert printed.sum() == 9
    assert study.inputs.model().evaluate(printed).cost == pytest.approx(study.policy.cost)


def test_the_answer_is_about_counting_quality_costs(study):
    assert study.answer.holds == "yes"
    assert "83 of the 84 printed decisions and none of the 17" in study.answer.headline
    assert papers.recompute("quality_cost", preventive_cost=1e4).conclude().holds == "no"


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("", {}),
        ("7 inspections", {"inspections": 7}),
        ("9 inspections", {"inspections": 9}),
        ("p(1) in the first hour", {"first_age": 1}),
        ("defects at 4 in state 4", {"rework_cost": 4}),
        ("alpha and beta exchanged", {"type_one_error": 0.3, "type_two_error": 0.15}),
        ("delta = 0.2", {"defect_scale": 0.2}),
        ("101 for c3", {"failure_cost": 101}),
    ],
)
def test_slips_that_the_general_solver_can_make_too(study, text, changes):
    right, listed = slips.space(study.inputs, study.inferred_defect_scale)
    slipped = {slip.text: slip.changes for slip in listed}[text] if text else {}
    settings = {name: np.array([value], dtype=float) for name, value in (right | slipped).items()}
    cost, _ = slips.solve(settings, study.printed_decisions, allowed=1)
    assert cost.item() == pytest.approx(study.inputs.model(**changes).optimise().cost)


def test_no_two_slips_give_the_printed_cost_or_all_the_decisions(study):
    counts = study.search(2).to_frame()
    assert (counts["variants"].tolist(), counts["match"].tolist()) == ([77, 2789], [0, 0])
    assert counts["give the decisions"].all()
    assert not study.search(2, allowed=0).to_frame()["give the decisions"].any()
