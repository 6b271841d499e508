"""The batch run on a user's study."""

import re

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture
def run_edited(tmp_path, maintlab):
    """Reproduce a new paper after one edit of one of its files."""

    def run(file, old, new):
        study = tmp_path / "study"
        assert maintlab("new-paper", "valve", "--out", study).status == 0
        text = (study / file).read_text(encoding="utf-8")
        assert old in text
        (study / file).write_text(text.replace(old, new, 1), encoding="utf-8")
        return maintlab("reproduce", "--study", study, "--out", tmp_path / "out")

    return run


def test_a_sound_study_is_computed_once(run_edited, tmp_path):
    tally = tmp_path / "tally"
    count = f"with open({str(tally)!r}, 'a') as file: file.write('x')\n        return Answer("
    assert run_edited("claims.py", "return Answer(", count).status == 0
    assert tally.read_text() == "x"


@pytest.mark.parametrize(
    ("file", "old", "new", "status", "message"),
    [
        ("inputs.toml", "1000", "-1000", 2, r"scale must be .*inputs.toml, line 3"),
        ("model.py", "inputs.shape,", "inputs.shap,", 2, r"model.py, line \d+: AttributeError"),
        ("study.ipynb", "lasts = reliability(500)", "1 / 0", 1, "study.ipynb failed at code cell"),
    ],
)
def test_a_mistake_is_located(run_edited, tmp_path, file, old, new, status, message):
    run = run_edited(file, old, new)
    assert run.status == status
    assert re.search(message, run.err.splitlines()[-1]), run.err
    assert not (tmp_path / "out").exists()
