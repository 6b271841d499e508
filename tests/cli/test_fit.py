from pathlib import Path

import pytest

PLANT = Path(__file__).resolve().parents[1] / "records" / "samples" / "plant.csv"
TABLE = """component,time,event
pump,16,1
pump,34,1
pump,53,1
pump,75,1
pump,93,1
pump,120,1
../fan,10,0
../fan,20,1
idle,5,0
"""


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text(TABLE, encoding="utf-8")
    return path


def by_name(run):
    return {component["name"]: component for component in run.json["components"]}


def test_a_log_gives_the_reference_estimates(maintlab):
    found = by_name(maintlab("fit", PLANT, "--distribution", "weibull", "--json"))
    for name, failures, suspensions, shape, scale, wears in [
        ("Bearing", 11, 2, 4.889612, 2059.8382, True),
        ("V-belt", 30, 1, 1.944316, 924.6959, True),
        ("Sensor", 9, 1, 1.202724, 2398.8932, False),
    ]:
        one = found[name]
        assert (one["failures"], one["suspensions"]) == (failures, suspensions)
        assert one["fits"][0]["parameters"] == pytest.approx({"shape": shape, "scale": scale})
        assert one["wear_out"]["established"] is wears
        assert one["trend"]["laplace"]["p_value"] > 0.05
        assert one["mttr"]["lower"] < one["mttr"]["estimate"] < one["mttr"]["upper"]


def test_all_five_are_ranked_and_thin_components_stop_nothing(maintlab, table):
    found = by_name(maintlab("fit", table, "--json"))
    scores = [each["aicc"] for each in found["pump"]["fits"]]
    assert len(scores) == 5
    assert scores == sorted(scores)
    assert [each["parameters"] for each in found["../fan"]["fits"]] == [
        {"scale": pytest.approx(30)}
    ]
    assert "no finite estimate" in found["../fan"]["failed"]["weibull"]
    assert found["idle"]["fits"] == []


def test_rank_regression(maintlab, table):
    pump = by_name(maintlab("fit", table, "--method", "rry", "--component", "PUMP", "--json"))[
        "pump"
    ]
    weibull = next(each for each in pump["fits"] if each["distribution"] == "weibull")
    assert weibull["parameters"] == pytest.approx({"shape": 1.426967, "scale": 76.34542})
    assert weibull["index_of_fit"] == pytest.approx(0.9956, abs=5e-5)
    assert list(pump["failed"]) == ["gamma"]


def test_the_text_says_how_the_file_was_read_and_what_is_missing(maintlab, table):
    run = maintlab("fit", table, "--in-order", "--resamples", 0)
    assert run.status == 0
    for words in ("lives.csv", "shape 1.93268", "Not fitted: no finite estimate", "Laplace"):
        assert words in run.out
    assert "Anderson" not in run.out


def test_nothing_to_fit_exits_1(maintlab, table):
    run = maintlab("fit", table, "--component", "idle")
    assert (run.status, run.err) == (1, "maintlab fit: no finite estimate: there are no failures\n")


@pytest.mark.slow
def test_plots_stay_in_their_folder_and_spare_edited_files(maintlab, table, tmp_path):
    words = ("fit", table, "--resamples", 0, "--plots", tmp_path / "plots", "--json")
    written = [Path(name) for name in maintlab(*words).json["plots"]]
    assert sorted(written) == sorted((tmp_path / "plots").glob("*.png"))
    assert len(written) == 5
    written[0].write_bytes(b"mine")
    assert maintlab(*words).status == 2
    assert written[0].read_bytes() == b"mine"


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--confidence", "95"], "--confidence"),
        (["--component", "valve"], "valve"),
        (["--distribution", "gamma", "--method", "rrx"], "method"),
    ],
)
def test_bad_options_exit_2(maintlab, table, words, named):
    run = maintlab("fit", table, *words)
    assert (run.status, run.out) == (2, "")
    assert named in run.err
