"""Every verdict, evidence and cause of the blower bearing, and the figures behind them."""

import shutil
from collections import Counter
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pytest

from maintlab.core import bundled
from maintlab.papers.blower_bearing import BlowerBearing

# Verdict, evidence and cause: a claim takes those of the first pattern that fits its name.
EXPECTED = {
    "table1.mtt?": "reconstructed test",
    "table2.saving.hourly": "reconstructed repeat",
    "table2.*.hourly": "reconstructed test",
    "table2.saving.monthly": "reproduced test",
    "table[124].*": "uncheckable test",
    "table3.coefficient": "reconstructed test",
    "table3.shape": "reproduced repeat",
    "table5.plan1.cost": "consistent test",
    "table5.plan1.monthly": "consistent repeat",
    "table5.*.cost": "differs test unexplained",
    "table5.*.monthly": "differs repeat unexplained",
    "table5.*.reliability": "reconstructed repeat",
    "table6.reliability.day65": "differs test unexplained",
    "table6.reliability.*": "reproduced test",
    "table6.successes.*": "consistent test",
    "table6.failures.*": "consistent repeat",
    "table6.rate.*": "differs test unexplained",
    "table7.simulation.*": "differs repeat unexplained",
    "table7.schedule.*": "consistent repeat",
    "text.reliability_at_mttf": "reconstructed test",
    "text.best_months": "reconstructed test",
    "text.monthly": "consistent repeat",
    "text.schedule_reliability": "reconstructed repeat",
    "text.interval_reliability": "reproduced repeat",
    "text.best_interval": "differs test unexplained",
    "text.cheaper": "differs test unexplained",
}


@pytest.fixture(scope="module")
def study():
    return BlowerBearing()


def outcomes(study):
    return {c.printed.name: f"{c.verdict} {c.evidence} {c.cause}".strip() for c in study.claims}


def test_every_verdict_evidence_and_cause(study):
    for name, outcome in outcomes(study).items():
        expected = next(value for key, value in EXPECTED.items() if fnmatchcase(name, key))
        assert outcome == expected, name


def test_every_cell_has_a_row(study):
    cells = {1: 8, 2: 6, 3: 2, 4: 1, 5: 9, 6: 4 * 9, 7: 4}
    expected = {f"Table {number}": count for number, count in cells.items()} | {"Text": 7}
    assert Counter(claim.printed.item for claim in study.claims) == expected


@pytest.mark.parametrize(
    ("file", "old", "new", "turned"),
    [
        ("inputs.toml", "runs = 500", "runs = 550", "table6.successes.day45"),
        ("results.csv", ",92.33", ",92.35", "table6.reliability.day50"),
        ("results.csv", "7311096", "7316000", "table5.plan1.cost"),
        ("results.csv", "269.81", "269.83", "table2.after.hourly"),
    ],
)
def test_a_changed_input_or_value_turns_its_row(tmp_path, file, old, new, turned):
    path = shutil.copytree(bundled.RAW_DATA / "blower_bearing", tmp_path / "blower_bearing") / file
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert outcomes(BlowerBearing(tmp_path))[turned].startswith("differs")


def test_optima_and_exact_rates_against_a_separate_program(study):
    assert [round(best.cost) for best in study.optima] == [7_309_339, 9_395_367, 11_777_830]
    assert round(study.renewal.cost_rate(60)) == 8_314
    assert round(study.inputs.renewal(668_468).cost_rate(60)) == 12_945
    assert study.inputs.converted().coefficient == pytest.approx((720 / 2050.18) ** 4.7222)


def test_the_rounding_range_holds_every_input_that_prints_the_same(study):
    ranges = [c.check.rounding for c in study.claims if fnmatchcase(c.printed.name, "table5*cost")]
    assert ranges[0] == pytest.approx((7_295_000, 7_315_000), abs=500)
    for coefficient, shape in np.random.default_rng(0).uniform(
        (475e-6, 4.65), (490e-6, 4.75), (3, 2)
    ):
        optima = replace(study.inputs, coefficient=coefficient, schedule_shape=shape).optima()
        assert all(
            low <= best.cost <= high for best, (low, high) in zip(optima, ranges, strict=True)
        )


@pytest.mark.parametrize(("months", "total"), [(30, 10_036_830), (36, 12_740_680)])
def test_a_valid_schedule_costs_each_dearer_total(study, months, total):
    priced = study.inputs.problem(months).evaluate({"bearing": study.witnesses[months].schedule})
    assert priced.cost == pytest.approx(total, abs=5)
    assert priced.reliability >= 0.9


def test_the_answer_says_what_rests_on_our_correction(study):
    assert study.answer.holds == "no"
    assert "does not hold once we correct" in study.answer.headline
    assert study.tables["losses"].frame["lost"].isna().tolist() == [True, False, False]
