"""One whole run in a copy of the checkout: the committed files are current, and the site works."""

import csv
import json
import re
import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from maintlab.cli import main
from maintlab.core.files import checksum, read_checksums
from maintlab.papers import PAPERS

ROOT = Path(__file__).parents[2]
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    copy = tmp_path_factory.mktemp("report") / "salinan é"
    for folder in ("notebooks", "data/raw"):
        shutil.copytree(ROOT / folder, copy / folder)
    (copy / "src/maintlab").mkdir(parents=True)
    shutil.copy(ROOT / "README.md", copy)
    assert main(["reproduce", "--out", str(copy)]) == 0
    return copy


@pytest.fixture(scope="module")
def ledger(run):
    with (run / "data/processed/claims.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def text(path):
    """A file without its pictures, whose bytes depend on the versions of the plotting libraries."""
    return re.sub(r'"image/png": "[^"]*"', "", path.read_text(encoding="utf-8"))


def test_the_committed_files_are_current(run):
    listed = read_checksums(run / "reports/checksums.txt")
    notebooks = [path.relative_to(run).as_posix() for path in run.glob("notebooks/**/*.ipynb")]
    for name in ("README.md", *listed, *notebooks):
        if not name.endswith(".png"):
            assert text(ROOT / name) == text(run / name), f"{name} is stale: run make reproduce"
    assert read_checksums(ROOT / "reports/checksums.txt") == {
        name: checksum((ROOT / name).read_bytes()) for name in listed
    }


def test_no_output_names_a_local_path(run):
    for path in run.rglob("*.*"):
        for folder in (run.parent, ROOT):
            if path.is_file():
                assert json.dumps(str(folder))[1:-1].encode() not in path.read_bytes(), path


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.addresses = set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids.add(attributes.get("id"))
        self.addresses |= {attributes[name] for name in ("href", "src") if name in attributes}


def test_every_link_and_anchor_exists(run):
    pages = {path.name: Links(path) for path in run.glob("reports/*.html")}
    broken = []
    for name, page in pages.items():
        for address in page.addresses:
            scheme, _, path, _, anchor = map(unquote, urlsplit(address))
            if not scheme and (
                not (run / "reports" / (path or name)).is_file()
                or ("#" in address and anchor not in pages[path or name].ids)
            ):
                broken.append((name, address))
    assert broken == []


def test_every_table_can_be_had_as_csv_and_latex(run):
    offered = Links(run / "reports/tables.html").addresses
    tables = [path.relative_to(run / "data/processed") for path in run.glob("data/processed/*/*")]
    assert {table.parent.name for table in tables} == set(PAPERS)
    for table in tables:
        assert {
            f"tables/{table.with_suffix(end).as_posix()}" for end in (".csv", ".tex")
        } <= offered


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("needs chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser, run):
    """Open a page from disk. Any outside request, failed request or script error fails the test."""
    page, faults, site = browser.new_page(offline=True), [], (run / "reports").as_uri()
    page.on("pageerror", lambda error: faults.append(error))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("request", lambda asked: asked.url.startswith((site, "data:")) or faults.append(asked))

    def open_page(name):
        page.goto(f"{site}/{name}")
        page.evaluate("document.fonts.ready")
        return page

    yield open_page
    page.close()
    assert faults == []


def test_every_page_typesets_its_formulas_and_fits_a_phone(visit, run):
    typeset = 0
    for path in sorted(run.glob("reports/*.html")):
        page = visit(path.name)
        formulas = page.locator(".math").count()
        assert page.locator(".math .katex").count() == formulas, path.name
        # KaTeX shows a command that it does not know in this colour.
        assert page.locator(".katex-error, .katex [style*='cc0000']").count() == 0, path.name
        assert "$" not in "".join(page.locator("main > :is(p, ul, ol, .scroll)").all_inner_texts())
        page.set_viewport_size({"width": 360, "height": 740})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path.name
        typeset += formulas
    assert typeset > 100


def test_the_ledger_filters_and_searches(visit, ledger):
    page = visit("ledger.html")

    def shown():
        return page.locator("#ledger tbody tr:visible").evaluate_all("rows => rows.map(r => r.id)")

    assert shown() == [row["id"] for row in ledger]
    page.select_option("[name=paper]", "pindad_hose")
    page.select_option("[name=verdict]", "differs")
    wanted = [row for row in ledger if (row["paper"], row["verdict"]) == ("pindad_hose", "differs")]
    assert shown() == [row["id"] for row in wanted]
    page.fill("[name=search]", "566,000")
    assert shown() == [row["id"] for row in wanted if row["published"] == "566000"] != []
    assert page.locator("#shown").inner_text() == f"{len(shown())} of {len(ledger)} claims"


def test_the_scoreboard_leads_to_the_ledger_and_that_to_the_notebook(visit, ledger):
    page = visit("index.html")
    assert page.locator(".answer").count() == len(PAPERS)
    page.click("a[href='ledger.html?paper=inkaba&verdict=reconstructed']")
    page.wait_for_load_state()
    row = next(
        row for row in ledger if (row["paper"], row["verdict"]) == ("inkaba", "reconstructed")
    )
    page.locator("#ledger tbody tr:visible a").first.click()
    page.wait_for_url("**/03_inkaba.html#*")
    assert page.locator(":target").inner_text().partition(":")[0] == row["item"]


def test_code_folds_and_solutions_start_folded(visit, run):
    page = visit(min(run.glob("reports/tutorials-*.html")).name)
    solution = page.locator(".solution").first
    assert solution.locator("pre:visible").count() == 0
    assert page.locator("details.code pre:visible").count() > 0
    page.click("#fold")
    assert page.locator("details.code pre:visible").count() == 0
    solution.locator("summary").click()
    assert solution.locator("pre:visible").count() > 0


def test_the_menu_opens_on_a_phone(visit):
    page = visit("index.html")
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.locator("#pages").is_hidden()
    page.click("#menu")
    page.locator("#pages").get_by_text("The ledger", exact=True).click()
    page.wait_for_url("**/ledger.html")
