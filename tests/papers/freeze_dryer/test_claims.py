"""Every verdict, evidence and cause of the freeze dryer, and the figures behind them."""

import shutil
from fnmatch import fnmatchcase

import pytest

from maintlab.core import bundled
from maintlab.papers.freeze_dryer import FreezeDryer

# Verdict, evidence and cause: a claim takes those of the first pattern that fits its name.
EXPECTED = {
    "table2.rr6[05].schedule": "differs test explained",
    "table2.rr80.schedule": "differs test explained",
    "table2.*.schedule": "differs test unexplained",
    "table2.rr6[05].*": "differs test unexplained",
    "table2.rr70.cost": "differs fitted explained",
    "table2.*": "differs test explained",
    "text.rr65.cost": "differs repeat unexplained",
    "text.rr65.reliability": "differs repeat unexplained",
    "text.rr70.actions": "differs repeat unexplained",
    "text.first_replacement": "differs repeat unexplained",
    "text.rr*": "differs repeat explained",
    "text.replacement_month": "differs repeat explained",
    "text.converged_cost": "differs test unexplained",
    "text.replacements_with_rr": "reconstructed test",
    "text.*": "uncheckable test",
}


@pytest.fixture(scope="module")
def study():
    return FreezeDryer()


def outcomes(study):
    return {c.printed.name: f"{c.verdict} {c.evidence} {c.cause}".strip() for c in study.claims}


def edited(folder, edit):
    path = shutil.copytree(bundled.RAW_DATA / "freeze_dryer", folder / "freeze_dryer")
    path /= "results.csv"
    path.write_text(edit(path.read_text(encoding="utf-8")), encoding="utf-8")
    return FreezeDryer(folder)


def test_every_verdict_evidence_and_cause(study):
    found = outcomes(study)
    assert len(found) == 8 * 3 + 25
    for name, outcome in found.items():
        expected = next(value for key, value in EXPECTED.items() if fnmatchcase(name, key))
        assert outcome == expected, name


@pytest.mark.parametrize(
    ("old", "new", "name", "outcome"),
    [
        ("0.6180", "0.5928", "table2.rr60.reliability", "reconstructed test"),
        ("0.6180", "0.5960", "table2.rr60.reliability", "consistent test"),
        ("813.17", "813.19", "table2.rr75.cost", "differs test unexplained"),
        # Another failure cost is inferred, and the other rows no longer follow from it.
        ("977.03", "978.03", "table2.rr90.cost", "differs test unexplained"),
        ("0.6283", "0.1000", "table2.rr90.cost", "differs test unexplained"),
    ],
)
def test_a_changed_printed_value_turns_its_row(tmp_path, old, new, name, outcome):
    assert outcomes(edited(tmp_path, lambda text: text.replace(old, new)))[name] == outcome


def test_results_without_the_last_statements_give_the_same_rows(study, tmp_path):
    fewer = outcomes(edited(tmp_path, lambda text: text.partition("text.life_distribution")[0]))
    assert len(fewer) == 42
    assert fewer.items() <= outcomes(study).items()


@pytest.mark.parametrize(
    ("target", "printed", "schedule", "cheapest"),
    [
        (65, 19_077.8, "-------M-------", 11_008.8),
        (70, 18_184.3, "-------R-------", 11_440.1),
        (80, 26_097.7, "-----R----R----", 18_713.5),
        (90, 74_436.9, "-M-R-R-R-R-R-M-", 56_107.2),
    ],
)
def test_optima_against_a_separate_enumeration(study, target, printed, schedule, cheapest):
    best = study.optima[target]
    assert study.printed_schedules[target].cost / 1000 == pytest.approx(printed, abs=0.05)
    assert list(best.schedule.values()) == [schedule]
    assert best.cost / 1000 == pytest.approx(cheapest, abs=0.05)


def test_the_running_total_gives_six_rows(study):
    assert study.as_run.given.failure_cost == 11_139_000
    assert study.as_run.cost_max == pytest.approx(13_311_690, abs=10)
    assert {target: found for target, found in study.matches.items() if found.schedules} == {
        70: (["R--------------"], 0.002),
        75: (["----M----------"], 0.002),
        80: (["-----------R---"], 0.002),
        85: (["-M-R-R-M-R-M---"], 0.02),
        90: (["MRR--RR-R-R----"], 0.004),
        95: (["RRRRRRRMRR-MR--"], 0.04),
    }
    assert not study.slip_search.frame["matches"].any()


def test_the_printed_schedules_rank_high_under_the_running_total(study):
    ranks = [rank for rank, _ in study.standings.values()]
    assert ranks == [1, 1, 8, 37, 1, 182_032, 3, 845_140]


def test_the_answer(study):
    assert study.answer.holds == "no"
    assert "7 of the schedules cost more" in study.answer.headline
    assert "6 rows come out" in study.answer.numbers
    assert "another schedule" in study.table("Table 2").caption
