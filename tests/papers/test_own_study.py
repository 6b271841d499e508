"""A sixth paper in a folder of its own, as the tutorial teaches it."""

import csv
import re

import pytest

from maintlab import InputError, papers
from maintlab.claims import COLUMNS


@pytest.fixture
def study(tmp_path, maintlab):
    folder = tmp_path / "my paper é"
    assert maintlab("new-paper", "valve-2", "--out", folder).status == 0
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def verdicts(maintlab, study):
    return {
        row["id"]: row["verdict"] for row in maintlab("claims", "--study", study, "--json").json
    }


def test_editing_a_value_or_the_code_turns_a_verdict(study, maintlab):
    files = sorted(study.iterdir())
    assert verdicts(maintlab, study) == {
        "valve-2.text.mean": "reproduced",
        "valve-2.text.reliability": "differs",
        "valve-2.text.age": "reproduced",
        "valve-2.text.downtime": "uncheckable",
    }
    edit(study / "results.csv", "886.2", "886.4")
    edit(study / "claims.py", "survival(500)", "survival(707)")
    edit(study / "model.py", "@dataclass", "print('kept out of the JSON')\n@dataclass")
    assert list(verdicts(maintlab, study).values())[:2] == ["differs", "reproduced"]
    assert sorted(study.iterdir()) == files


@pytest.mark.parametrize(
    ("file", "old", "new", "place"),
    [
        ("results.csv", "886.2", "886,2", "results.csv, line 2"),
        ("results.csv", "886.2", '"1,886.2"', "results.csv, line 2"),
        ("results.csv", "511", "5l1", "results.csv, line 4"),
        ("results.csv", "511", "#NAME?", "results.csv, line 4"),
        ("results.csv", "text.age", "text.best", "results.csv, line 4"),
        ("results.csv", "text.age", "text.mean", "results.csv, line 4"),
        ("inputs.toml", "1000", "1 000", "inputs.toml: .*line 3"),
        ("inputs.toml", "1000", '"long"', "inputs.toml, line 3"),
        ("inputs.toml", "1000", "-1000", "inputs.toml, line 3"),
        ("inputs.toml", "scale", "scael", "inputs.toml, line 3"),
        ("inputs.toml", "scale = 1000", "", "inputs.toml: it lacks scale"),
        ("model.py", "inputs.shape,", "inputs.shap,", "model.py, line 22: AttributeError"),
        ("model.py", "class Inputs:", "class Inputs", "model.py, line 11"),
        ("claims.py", "Check(model.life.mean())", "Check()", "claims.py, line 22"),
        ("claims.py", "Check(model.life.mean())", "1", "claims.py, line 19"),
        ("claims.py", "optimise().age", "optimise()", "claims.py, line 24: .*number or word"),
        ("claims.py", "survival(500)", "survival([5, 6])", "claims.py, line 23: .*number or word"),
        ("claims.py", "inputs_type = Inputs", "inputs_type = dict", "claims.py: .*a dataclass"),
        ("claims.py", "def checks", "def check", "claims.py, line 1: .*checks"),
        ("claims.py", "valve-2", "../valve", "claims.py: the paper's key"),
        ("claims.py", "Study[Inputs]", "", "claims.py must define"),
    ],
)
def test_a_mistake_names_its_file_and_line(study, maintlab, file, old, new, place):
    edit(study / file, old, new)
    run = maintlab("claims", "--study", study)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert re.search(place, run.err), run.err


@pytest.mark.parametrize(
    ("encoding", "delimiter", "mark", "first"),
    [
        ("utf-8-sig", ",", ".", ""),
        ("cp1252", ";", ",", ""),
        ("cp1252", ";", ".", "sep=;\r\n"),
        ("utf-16", "\t", ".", ""),
        ("utf-16", "\t", ",", ""),
    ],
)
def test_results_open_after_a_spreadsheet_saved_them(
    study, maintlab, encoding, delimiter, mark, first
):
    before = verdicts(maintlab, study)
    text = (study / "results.csv").read_text(encoding="utf-8").replace("Mean", "Durée")
    rows = [line.split(",") for line in text.replace("511", "5.11E+02").splitlines()]
    lines = [delimiter.join([*row[:4], row[4].replace(".", mark), ""]) for row in rows]
    saved = first + "\r\n".join([*lines, delimiter * 5, ""])
    (study / "results.csv").write_bytes(saved.encode(encoding))
    assert verdicts(maintlab, study) == before


@pytest.mark.parametrize(
    ("old", "new", "part", "message"),
    [
        ('"yes" if best.pays else "no"', "best.pays", "answer", "line 30: an answer starts with"),
        ("return Answer(", "Answer(", "answer", "line 28: conclude must return an Answer"),
        ("def conclude", "def analyses(self): pass\n    def conclude", "tables", "line 28"),
        ("def conclude", "def analyses(self): return {'a': 3}\n    def c", "tables", "line 28"),
    ],
)
def test_a_mistake_beyond_the_ledger_names_its_line_too(study, old, new, part, message):
    edit(study / "claims.py", old, new)
    with pytest.raises(InputError, match=f"claims.py, {message}"):
        getattr(papers.recompute(study), part)


def test_results_with_the_same_labels_are_all_shown(study):
    edit(study / "results.csv", "Best age (hours)", "Mean life (hours)")
    frame = papers.recompute(study).table("Text").frame
    assert frame["printed"].tolist() == ["886.2", "511", "0.607", "2.5"]


def test_a_printed_word_that_python_takes_for_a_number_stays_a_word(study, maintlab):
    edit(study / "results.csv", "511", "infinity")
    assert maintlab("claims", "--study", study, "--json").json[2]["published"] == "infinity"


def test_a_study_needs_a_printed_result(study, maintlab):
    (study / "results.csv").write_text("name,item,row,column,published\n", encoding="utf-8")
    assert "no printed result" in maintlab("claims", "--study", study).err


def test_a_new_paper_never_overwrites_work(study, maintlab):
    edit(study / "model.py", "seal", "valve")
    assert maintlab("new-paper", "other", "--out", study).status == 2
    assert "valve-2" in (study / "claims.py").read_text(encoding="utf-8")
    assert maintlab("new-paper", 'a"b', "--out", study / "more").status == 2


@pytest.mark.slow
def test_a_study_gets_the_same_ledger_and_site(study, tmp_path, maintlab):
    out = tmp_path / "report"
    edit(study / "results.csv", "Text,Best age", "Table 1/a,<b>Best</b> age")
    report = maintlab("reproduce", "--study", study, "--out", out, "--json").json
    assert [paper["paper"] for paper in report["papers"]] == ["valve-2"]
    with (out / "data/processed/claims.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert tuple(rows[0]) == COLUMNS
    assert {row["id"]: row["verdict"] for row in rows} == verdicts(maintlab, study)
    page = (out / "reports/ledger.html").read_text(encoding="utf-8")
    assert "valve-2.text.mean" in page
    assert "<b>Best" not in page
    assert "pindad_hose" not in page
    assert "holds the results of valve-2" in maintlab("reproduce", "--out", out).err

    words = ("--study", study, "--set", "failure_cost=90", "--out", tmp_path / "what-if", "--json")
    assert "saves 0%" in maintlab("reproduce", *words).json["papers"][0]["answer"]
