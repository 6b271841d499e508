"""The plan command, from its files to all that it writes."""

import warnings
from html.parser import HTMLParser

import nbformat
import openpyxl
import pandas as pd
import pytest

from maintlab.planning import example_files
from maintlab.report.plots import plot_pareto

pytestmark = pytest.mark.slow

HOSTILE = {"Bearing": "<b>x</b><script>", "V-belt": "=1+1", "Sensor": r"$x$ $\bad{ 轴承"}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_command_keeps_names_as_text_and_edits_safe(maintlab, tmp_path):
    folder = tmp_path / "my plänt's files"
    folder.mkdir()
    log, costs = paths = folder / "log.csv", folder / "costs.csv"
    for source, path in zip(example_files(), paths, strict=True):
        frame = pd.read_csv(source).query("component in @HOSTILE").replace(HOSTILE)
        frame.rename(columns={"component": "tag"}).to_csv(path, index=False, sep=";")
    out = folder / "plan"
    command = ["plan", log, "--costs", costs, "--out", out, "--time-unit", "days", "--periods", 4]
    command += ["--column", "component=tag", "--costs-column", "component=1", "--json"]
    command += ["--required", "=1+1:2:M", "--crew-hours", 8, "--max-failures", 3]

    run = maintlab(*command)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as no_font:
        plot_pareto(dict.fromkeys(HOSTILE.values(), 1))
    assert run.err.count("maintlab plan: no installed font") == len(no_font)
    document = run.json
    verdicts = {one["name"]: one["verdict"] for one in document["components"]}
    assert list(verdicts.items()) == list(
        zip(HOSTILE.values(), ["replace", "replace", "wear-out not established"], strict=True)
    )
    assert (document["time_unit"], document["synthetic"]) == ("days", False)
    assert document["shutdowns"]["schedule"]["=1+1"][1] == "M"
    assert b"maintain =1+1" in (out / "plan.ics").read_bytes().lower()
    assert {len(row) for row in document["shutdowns"]["schedule"].values()} == {4}

    page = Page((out / "plan.html").read_text(encoding="utf-8"))
    order = [
        "What to do",
        "Replace at an age",
        "Fits and tests",
        "Cost curves",
        "Shutdown schedule",
    ]
    assert sorted(order, key=page.text.index) == order
    assert all(address.startswith(("data:image/png", "#")) for address in page.addresses)
    notebook = nbformat.read(out / "06_maintenance_plan.ipynb", 4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not any(output.output_type == "stream" for output in outputs)
    shown = Page("".join(output.data.get("text/html", "") for output in outputs))
    for html in (page, shown):
        assert all(name in html.text for name in HOSTILE.values())
        assert not html.tags & {"b", "script"}
    cells = [c for sheet in openpyxl.load_workbook(out / "plan.xlsx") for row in sheet for c in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}

    (out / "plan.html").write_text("mine", encoding="utf-8")
    refused = maintlab(*command)
    assert (refused.status, (out / "plan.html").read_text(encoding="utf-8")) == (2, "mine")
    assert "--force" in refused.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give LOG and --costs"),
        (["LOG"], "give LOG and --costs"),
        (["LOG", "--example"], "give LOG and --costs"),
        (["absent.csv", "--costs", "COSTS"], "cannot read absent.csv"),
        (["LOG", "--costs", "LOG"], "--costs-column"),
        (["LOG", "--costs", "COSTS", "--end", "2021-01-01"], "later than --end"),
        (["--example", "--budget", "5", "--min-reliability", "0.5"], "not allowed with"),
        (["--example", "--required", "Bearing:4"], "NAME:PERIOD:ACTION"),
        (["--example", "--skip-rows", "5-3"], "--skip-rows"),
    ],
)
def test_bad_input_gives_one_message_and_no_output(maintlab, tmp_path, words, message):
    paths = dict(zip(("LOG", "COSTS"), example_files(), strict=True))
    run = maintlab("plan", *(paths.get(word, word) for word in words), "--out", tmp_path / "plan")
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err
    assert not (tmp_path / "plan").exists()


def test_the_command_takes_two_files_and_says_how_it_read_them(maintlab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    log = pd.read_csv(example_files()[0]).query("component == 'V-belt'")
    log[["component", "stopped_at"]].to_csv("replacements.csv", index=False)
    log.query("type == 'failure'")[["component", "stopped_at"]].to_csv("failures.csv", index=False)
    files = ["replacements.csv", "failures.csv", "--costs", example_files()[1]]
    document = maintlab("plan", *files, "--periods", 2, "--out", "plan", "--json").json
    (belt,) = document["components"]
    assert (belt["failures"], belt["suspensions"], belt["verdict"]) == (19, 4, "replace")
    assert document["reading"]["kind"]
    assert "failures.csv" in (tmp_path / "plan" / "plan.html").read_text(encoding="utf-8")
