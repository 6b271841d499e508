import dataclasses
import itertools
from fnmatch import fnmatchcase

import numpy as np
import pytest

from maintlab import InputError, papers
from maintlab.papers.pindad_hose import slips
from maintlab.papers.pindad_hose.model import rounding_range

LEDGER = {
    "table2.*": ("reconstructed", "fitted", ""),
    "table3.*": ("reproduced", "test", ""),
    "text.mean_?": ("reconstructed", "test", ""),
    "text.cost_?": ("differs", "test", "unexplained"),
    "text.cheaper_start": ("differs", "repeat", "unexplained"),
    "text.switch_*": ("reproduced", "repeat", ""),
    "text.rounded_mean": ("reconstructed", "repeat", ""),
    "text.*_lost": ("reconstructed", "repeat", ""),
}


@pytest.fixture(scope="module")
def study():
    return papers.recompute("pindad_hose")


def test_every_verdict_evidence_and_cause(study):
    for claim in study.claims:
        (expected,) = (row for key, row in LEDGER.items() if fnmatchcase(claim.printed.name, key))
        assert (claim.verdict, claim.evidence, claim.cause) == expected, claim.printed.name


def test_costs_as_printed_and_corrected(study):
    fitted = [(life.shape, life.scale) for life in study.lives.values()]
    assert np.ravel(fitted) == pytest.approx([1.98503, 9.14412, 1.88187, 9.02203], abs=1e-5)
    assert [round(study.policy.cost(machine)) for machine in "AB"] == [524_632, 523_694]
    corrected = study.corrected.optimise()
    assert [round(corrected.cost(machine)) for machine in "AB"] == [388_018, 394_659]
    assert not any(corrected.path("A") + corrected.path("B"))


def test_the_no_names_our_correction(study):
    assert study.answer.holds == "no"
    assert "we correct" in study.answer.headline
    assert "all 18 printed decisions and neither" in study.answer.numbers


@pytest.mark.parametrize("days", [4, 9, 25])
def test_a_switch_pays_just_above_the_break_even_ratio_and_not_below(days):
    study = papers.recompute("pindad_hose", days=days)
    for factor, pays in ((0.999, False), (1.001, True)):
        ratio = factor * study.break_even_ratio
        model = dataclasses.replace(study.corrected, preventive_cost=1, failure_cost=ratio)
        assert model.optimise().to_frame()["replace"].any() == pays


def test_the_rounding_range_is_that_of_every_corner(study):
    model = study.model(days=4)

    def cost(table):
        return dataclasses.replace(model, survival=table).optimise().cost()

    corners = [
        cost(model.survival + np.insert(np.reshape(steps, (2, 3)), 0, 0, axis=1))
        for steps in itertools.product((-5e-5, 5e-5), repeat=6)
    ]
    assert rounding_range(cost, model.survival, 5e-5) == pytest.approx((min(corners), max(corners)))
    ranged = {claim.printed.name for claim in study.claims if claim.check.rounding}
    assert ranged == {"text.mean_a", "text.mean_b", "text.cost_a", "text.cost_b"}


def test_slips_that_the_general_solver_can_make_too(study):
    right, listed = slips.space(study.inputs, 5)
    changes = {slip.text.removesuffix(" (A and B)"): slip.changes for slip in listed}
    model = study.model()
    for text, policy in {
        "": study.policy,
        "11 days": study.model(days=11).optimise(),
        "R(t + 1) for R(t)": study.model("R(t+1)").optimise(),
        "R(t + 1) / R(t) for R(t)": study.corrected.optimise(),
        "never switching": model.evaluate(False),
        "switching at age 5": model.evaluate(np.arange(9) >= 5),
        "570800 for 507800": dataclasses.replace(model, failure_cost=570_800).optimise(),
    }.items():
        settings = right | (changes[text] if text else {})
        costs, decides = slips.solve({k: np.array([v]) for k, v in settings.items()}, 9, 5)
        assert costs[0] == pytest.approx(policy.values[0, :, 0]), text
        assert decides[0] == all(policy.path(m)[:6] == (False,) * 5 + (True,) for m in "AB")


def test_the_search_finds_a_planted_slip_but_not_the_printed_costs(study):
    planted = dataclasses.replace(study.model(), failure_cost=570_800).optimise()
    target = {machine: round(planted.cost(machine), -3) for machine in "AB"}
    found = slips.search_costs(study.inputs, target, 5, most=1)
    assert found.nearest.frame["slips"][0] == "570800 for 507800"
    counts = study.search(2).to_frame()
    assert (counts["variants"].tolist(), counts["match"].tolist()) == ([141, 9552], [0, 0])


@pytest.mark.parametrize("arguments", [{"most": 0}, {"most": 4}, {"machines": "C"}])
def test_a_bad_search_is_refused(study, arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        study.search(**arguments)
