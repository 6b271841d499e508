"""The batch run, on a checkout cut down to two papers with notebooks of three cells."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from maintlab.cli import main
from maintlab.core import bundled
from maintlab.core.files import RECORD, checksum, format_checksums, read_checksums
from maintlab.papers import recompute

HOSE, QUALITY = "notebooks/01_pindad_hose.ipynb", "notebooks/02_quality_cost.ipynb"
CLAIMS = "data/processed/claims.csv"
WHAT_IF = ("reproduce", "--only", "pindad_hose", "--set", "failure_cost=5e6", "--out")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def write_notebook(path, paper, parameters="", last="hand_over(study)"):
    names = ", ".join(f"{name}={name}" for name in parameters.split()[:1])
    cells = [
        new_markdown_cell(f"# {paper}"),
        new_code_cell(parameters, metadata={"tags": ["parameters"]}),
        new_code_cell(
            "from maintlab.papers import recompute\n"
            "from maintlab.report.study_export import hand_over\n"
            f"study = recompute({paper!r}, {names})\n{last}"
        ),
    ]
    nbformat.write(new_notebook(cells=cells), path)


@pytest.fixture(scope="module")
def committed(tmp_path_factory):
    """The checkout after one run, without the files that git ignores."""
    root = tmp_path_factory.mktemp("checkout")
    for folder in ("src/maintlab", "notebooks"):
        (root / folder).mkdir(parents=True)
    shutil.copytree(bundled.RAW_DATA, root / "data/raw")
    (root / "README.md").write_text("Top\n<!-- scoreboard -->old<!-- /scoreboard -->\nEnd\n")
    write_notebook(root / HOSE, "pindad_hose", "failure_cost = 507_800")
    write_notebook(root / QUALITY, "quality_cost")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("maintlab.papers.loading.BUILT_IN", ("pindad_hose", "quality_cost"))
        patch.setattr(bundled, "NOTEBOOKS", root / "notebooks")
        assert main(["reproduce", "--out", str(root)]) == 0
        for path in (root / RECORD, *root.glob("reports/*.html")):
            path.unlink()
        for folder in ("assets", "notebooks", "source", "tables"):
            shutil.rmtree(root / "reports" / folder)
        yield root


@pytest.fixture
def clone(committed, tmp_path, monkeypatch):
    root = shutil.copytree(committed, tmp_path / "klon é")
    monkeypatch.chdir(root)
    return root


def test_the_readme_gets_the_scoreboard(clone):
    top, block, end = (clone / "README.md").read_text(encoding="utf-8").split("\n", 2)
    assert (top, block) == ("Top", "<!-- scoreboard -->")
    assert end.startswith("- **[")
    assert "| numbers that match | decisions that match | fitted | repeat |" in end
    assert end.endswith("\n<!-- /scoreboard -->\nEnd\n")


def test_one_paper_alone_changes_no_committed_file(clone, maintlab):
    before = contents(clone)
    report = maintlab("reproduce", "--only", "pindad_hose", "--json").json
    assert report["notebooks"] == ["01_pindad_hose.ipynb"]
    counts = [sum(paper["verdicts"].values()) for paper in report["papers"]]
    assert counts == [len(recompute(paper).claims) for paper in ("pindad_hose", "quality_cost")]
    assert before.items() <= contents(clone).items()
    assert (clone / "reports/02_quality_cost.html").is_file()


def test_a_clone_whose_results_differ_needs_no_force_and_keeps_notebook_edits(clone, maintlab):
    fresh = (clone / CLAIMS).read_bytes()
    stale = {CLAIMS: b"from another platform", "data/processed/pindad_hose/renamed.csv": b"old"}
    listed = read_checksums(clone / "reports/checksums.txt")
    for name, content in stale.items():
        (clone / name).write_bytes(content)
        listed[name] = checksum(content)
    (clone / "reports/checksums.txt").write_bytes(format_checksums(listed))
    write_notebook(clone / QUALITY, "quality_cost", last="hand_over(study); 6 * 7")

    assert maintlab("reproduce").status == 0
    assert (clone / CLAIMS).read_bytes() == fresh
    assert not (clone / "data/processed/pindad_hose/renamed.csv").exists()
    assert nbformat.read(clone / QUALITY, 4).cells[-1].outputs[0].data["text/plain"] == "42"


def test_a_picture_that_differs_by_rounding_alone_is_kept(clone, maintlab, monkeypatch):
    draw = "import os, PIL.Image\nPIL.Image.new('L', (4, 4), int(os.environ['GREY_LEVEL']))"
    write_notebook(clone / QUALITY, "quality_cost", last=f"hand_over(study)\n{draw}")
    figures = []
    for level in ("100", "101", "110"):
        monkeypatch.setenv("GREY_LEVEL", level)
        assert maintlab("reproduce", "--only", "quality_cost").status == 0
        figures.append((clone / "reports/figures/quality_cost.png").read_bytes())
    assert figures[0] == figures[1] != figures[2]


def test_a_scoreboard_that_differs_by_compression_alone_is_kept(clone, maintlab):
    name, listed = "reports/figures/scoreboard.png", clone / "reports/checksums.txt"
    Image.open(clone / name).save(clone / name, compress_level=1)
    stored = (clone / name).read_bytes()
    listed.write_bytes(format_checksums(read_checksums(listed) | {name: checksum(stored)}))
    assert maintlab("reproduce", "--only", "quality_cost").status == 0
    assert (clone / name).read_bytes() == stored


def test_an_edited_result_is_neither_overwritten_nor_passed_off(clone, maintlab):
    (clone / CLAIMS).write_text("mine")
    run = maintlab("reproduce")
    assert run.status == 2
    assert "claims.csv" in run.err
    assert "--force" in run.err
    assert "was edited" in maintlab("reproduce", "--only", "pindad_hose", "--force").err
    assert (clone / CLAIMS).read_text() == "mine"


def test_elsewhere_an_edited_notebook_needs_force(committed, tmp_path, maintlab):
    words = ("reproduce", "--only", "pindad_hose", "--out", tmp_path)
    assert maintlab(*words).status == 0
    (tmp_path / HOSE).write_text("mine")
    assert maintlab(*words).status == 2
    assert (tmp_path / HOSE).read_text() == "mine"
    assert maintlab(*words, "--force").status == 0
    assert (tmp_path / HOSE).read_bytes() == (committed / HOSE).read_bytes()


@pytest.mark.parametrize(
    ("parameters", "last", "message"),
    [
        ("", "1 / 0", "ZeroDivisionError"),
        ("", "pass", "must end with hand_over"),
        ("failure_cost = 600_000", "hand_over(study)", "not the printed inputs"),
    ],
)
def test_a_failing_notebook_is_named_and_nothing_changes(
    clone, maintlab, parameters, last, message
):
    write_notebook(clone / HOSE, "pindad_hose", parameters, last)
    before = contents(clone)
    run = maintlab("reproduce", "--only", "pindad_hose")
    assert run.status != 0
    assert "01_pindad_hose.ipynb" in run.err
    assert message in run.err
    assert contents(clone) == before


def test_inputs_that_the_notebooks_would_not_read_are_refused(clone, maintlab):
    (clone / "data/raw/pindad_hose/inputs.toml").write_text("days = 3")
    assert "pip install --editable" in maintlab("reproduce").err


def test_a_what_if_uses_its_inputs_and_gives_no_verdict(clone, tmp_path, maintlab):
    before, out = contents(clone), tmp_path / "what if"
    report = maintlab(*WHAT_IF, out, "--json").json
    assert report["what_if"] == {"failure_cost": 5e6}
    assert report["papers"][0]["answer"] == recompute("pindad_hose", failure_cost=5e6).answer.text
    assert report["papers"][0]["verdicts"] is None
    assert contents(clone) == before
    written = contents(out)
    assert not {CLAIMS, "reports/summary.md", "reports/ledger.html"} & set(written)
    table = "data/processed/pindad_hose/text.csv"
    assert b"verdict" in before[table]
    assert b"verdict" not in written[table]
    for name in (HOSE, *(name for name in written if name.endswith(".html"))):
        assert b"not verdicts on the paper" in written[name]


@pytest.mark.parametrize("out", [".", "reports/what if", "data/processed", "../results"])
def test_a_what_if_keeps_away_from_results_even_by_force(clone, maintlab, out):
    shutil.copytree(clone / "data", clone.parent / "results/data")
    run = maintlab(*WHAT_IF, out, "--force")
    assert run.status == 2
    assert "never touches" in run.err


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["failure_cots=1"], "did you mean failure_cost"),
        (["failure_cost"], "name=value"),
        (["days=3", "days=4"], "twice"),
        (["failure_cost=nan"], "failure_cost must be a finite number"),
        (["failure_cost=1e999"], "failure_cost must be a finite number"),
        (["failure_cost=507,800"], "failure_cost must be a finite number"),
        (["failure_cost=print(1)"], "failure_cost must be a finite number"),
        (["survival_a=0.5"], "survival_a must be a list"),
        (["failure_cost=-1"], "failure_cost must be"),
    ],
)
def test_bad_settings_are_refused(committed, tmp_path, maintlab, settings, message):
    sets = [f"--set={setting}" for setting in settings]
    run = maintlab("reproduce", "--only", "pindad_hose", *sets, "--out", tmp_path / "out")
    assert run.status == 2
    assert message in run.err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "days=3", "--out", "x"], "needs --only"),
        (["--set", "days=3", "--only", "pindad_hose"], "--out"),
        (["--only", "pindad"], "pindad_hose"),
        (["--out", "README.md"], "not a folder"),
        (["--jobs", "0"], "--jobs"),
    ],
)
def test_bad_options_are_refused(clone, maintlab, words, message):
    run = maintlab("reproduce", *words)
    assert run.status == 2
    assert message in run.err
