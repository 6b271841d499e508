import shutil
from collections import Counter
from fnmatch import fnmatchcase
from functools import cache

import pytest

from maintlab import InputError, papers
from maintlab.claims import COLUMNS
from maintlab.core import bundled

# For each paper, the verdict of every claim: that of the first pattern that fits its name.
EXPECTED = {
    "pindad_hose": {
        "differs": ["text.cost_?", "text.cheaper_start"],
        "reproduced": ["table3.*", "text.switch_*"],
        "reconstructed": ["table2.*", "text.*mean*", "text.*_lost"],
    },
    "quality_cost": {
        "differs": [
            "table4.cost",
            "table4.j5.t1.a3",
            "text.*_with_beta",
            "text.replacement_with_alpha",
            "text.replacement_with_p",
        ],
        "reproduced": ["table4.*", "text.*"],
        "reconstructed": ["table[56].*"],
    },
    "inkaba": {
        "reproduced": ["table?.n1.uptime", "text.hazard"],
        "reconstructed": ["table[4-8].*", "*.critical", "text.*time_with_*"],
        "uncheckable": ["table[1-3].*", "text.cost_with_age", "text.formula_sets"],
    },
    "freeze_dryer": {
        "differs": ["table2.*", "text.rr*", "text.converged_cost", "text.*replacement*"],
        "uncheckable": ["text.shape", "text.scale", "text.repair_rate", "text.converged_*"],
    },
    "blower_bearing": {
        "differs": [
            "table2.after.hourly",
            "table2.saving.hourly",
            "table5.*.cost",
            "table5.*.monthly",
            "table6.rate.*",
            "table6.reliability.day65",
            "table7.*",
            "text.monthly",
            "text.best_interval",
            "text.cheaper",
        ],
        "consistent": ["table6.successes.*", "table6.failures.*"],
        "reproduced": [
            "table2.saving.monthly",
            "table3.shape",
            "table6.reliability.*",
            "text.interval_reliability",
        ],
        "reconstructed": ["table1.mtt?", "table2.before.hourly", "table[35].*", "text.*"],
        "uncheckable": ["table[124].*"],
    },
}

study = cache(papers.recompute)


def verdicts(of):
    return {claim.printed.name: claim.verdict for claim in of.claims}


@pytest.mark.parametrize("paper", papers.PAPERS)
def test_every_verdict(paper):
    def expected(name):
        fitting = (
            verdict
            for verdict, patterns in EXPECTED[paper].items()
            if any(fnmatchcase(name, pattern) for pattern in patterns)
        )
        return next(fitting, None)

    found = verdicts(study(paper))
    assert found == {name: expected(name) for name in found}


@pytest.mark.parametrize(
    ("paper", "cells"),
    [
        ("pindad_hose", {2: 11 * 2, 3: 2 * 9}),
        ("quality_cost", {4: 84 + 1, 5: 8, 6: 8}),
        ("inkaba", {1: 15, 2: 10, 3: 10, 4: 6, 5: 6, 6: 6, 7: 4, 8: 6}),
        ("freeze_dryer", {2: 8 * 3}),
        ("blower_bearing", {1: 8, 2: 6, 3: 2, 4: 1, 5: 9, 6: 4 * 9, 7: 4}),
    ],
)
def test_every_cell_has_a_row(paper, cells):
    items = Counter(claim.printed.item for claim in study(paper).claims)
    assert items.pop("Text") > 0
    assert items == {f"Table {number}": count for number, count in cells.items()}


@pytest.mark.parametrize("paper", papers.PAPERS)
def test_mismatches_are_explained_and_wider_tolerances_argued(paper):
    for claim in study(paper).claims:
        if claim.verdict == "differs":
            assert claim.check.cause, claim.printed.id
        if claim.check.tolerance is not None:
            assert f"tolerance is {claim.check.tolerance}" in claim.check.reading


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Change one text in a copy of the printed data, and use that copy."""

    def change(paper, file, old, new):
        path = shutil.copytree(bundled.RAW_DATA / paper, tmp_path / paper) / file
        text = path.read_text(encoding="utf-8")
        assert text.count(old) == 1
        path.write_text(text.replace(old, new), encoding="utf-8")
        monkeypatch.setattr(bundled, "RAW_DATA", tmp_path)

    return change


@pytest.mark.parametrize(
    ("paper", "file", "old", "new", "turned"),
    [
        ("pindad_hose", "inputs.toml", "327_800", "427_800", "table3.a.day6"),
        ("pindad_hose", "results.csv", "0.7396", "0.7390", "table2.a.age5"),
        ("pindad_hose", "results.csv", "8.007", "8.009", "text.mean_b"),
        ("quality_cost", "inputs.toml", "cost = 100", "cost = 110", "table4.j4.t2.a3"),
        ("quality_cost", "results.csv", "107.270", "107.320", "table6.p_high.eta_high.beta_high"),
        ("inkaba", "results.csv", "278.8422", "278.9422", "table4.n4.uptime"),
        ("inkaba", "results.csv", "36.179", "36.181", "table4.n5.downtime"),
        ("freeze_dryer", "results.csv", "0.6180", "0.5928", "table2.rr60.reliability"),
        ("blower_bearing", "inputs.toml", "runs = 500", "runs = 550", "table6.successes.day45"),
        ("blower_bearing", "results.csv", ",92.33", ",92.35", "table6.reliability.day50"),
    ],
)
def test_a_changed_input_or_value_fails_the_ledger_test(edit, paper, file, old, new, turned):
    before = verdicts(study(paper))
    edit(paper, file, old, new)
    study.cache_clear()
    try:
        assert verdicts(study(paper))[turned] != before[turned]
        with pytest.raises(AssertionError):
            test_every_verdict(paper)
    finally:
        study.cache_clear()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("results.csv", "8.103", "8,103", r"results\.csv, row 42"),
        ("results.csv", "text.mean_a", "text.mean_b", "used twice"),
        ("results.csv", "text.mean_a", "text.other", "disagree on"),
        ("results.csv", "name,item", "id,item", "first row"),
        ("inputs.toml", "days = 9", "days = ", r"inputs\.toml"),
        ("inputs.toml", "days = 9", "", "lacks days"),
        ("inputs.toml", "table2.a.*", "table9.*", "names no row"),
    ],
)
def test_broken_printed_data_is_named(edit, file, old, new, message):
    edit("pindad_hose", file, old, new)
    with pytest.raises(InputError, match=message):
        verdicts(papers.recompute("pindad_hose"))


def test_claims_command_filters_and_gives_numbers(maintlab):
    rows = maintlab("claims", "--paper", "quality_cost", "--verdict", "differs", "--json").json
    assert {tuple(row) for row in rows} == {COLUMNS}
    assert {(row["paper"], row["verdict"]) for row in rows} == {("quality_cost", "differs")}
    assert (rows[0]["published"], rows[0]["tolerance"]) == (112.923, 0.001)
    assert (rows[1]["published"], rows[1]["computed"], rows[1]["tolerance"]) == ("T", "G", None)


def test_claims_command_prints_a_table(maintlab):
    out = maintlab("claims", "--paper", "pindad_hose").out
    assert "pindad_hose.text.cost_a 566000 524632 differs" in " ".join(out.split())
    assert "0 claims" in maintlab("claims", "--paper", "inkaba", "--verdict", "consistent").out


@pytest.mark.parametrize("option", ["--paper", "--verdict"])
def test_claims_command_names_a_bad_option(maintlab, option):
    run = maintlab("claims", option, "nope")
    assert (run.status, run.out) == (2, "")
    assert f"{option} must be one of" in run.err


def test_a_label_may_span_lines(edit):
    edit("pindad_hose", "results.csv", "Mean life on A (days)", '"Mean life\non A"')
    assert papers.recompute("pindad_hose").results["text.mean_a"].row == "Mean life on A"
