import html
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab.report.site.calls import Calls
from maintlab.report.site.highlighting import code_block

IMPORTS = (
    "import maintlab as ml\nfrom maintlab import life, papers\nfrom maintlab.life import fit as f"
)


def linked(*cells):
    """Each linked word of the last cell, with the end of its address."""
    calls = Calls()
    *_, last = (code_block(cell, calls) for cell in (IMPORTS, *cells))
    links = re.findall(r'<a href="[^"#]*#(?:maintlab\.)?([^"]*)">([^<]*)</a>', last)
    return {word: target for target, word in links}


@pytest.mark.parametrize(
    ("code", "word", "target"),
    [
        ("f([1, 2])", "f", "life.fit"),
        ("'é 工場', life.fit([1])", "fit", "life.fit"),
        ("%matplotlib inline\nlife.fit([1])", "fit", "life.fit"),
        (">>> life.fit(\n...     [1])\nlife.Weibull", "fit", "life.fit"),
        ("ml.plots.plot_lines()", "plot_lines", "report.plots.plot_lines"),
        ("ml.policies.AgeReplacement().optimise()", "optimise", "policies.AgeReplacement.optimise"),
        ("x = f([1])\nx.distribution.survival(2)", "survival", "life.Distribution.survival"),
        ("life.Weibull(2, 1).hazard(2)", "hazard", "life.Distribution.hazard"),
        (
            "for x in life.rank_distributions([1]).fits: x.to_frame()",
            "to_frame",
            "life.Fit.to_frame",
        ),
        ("x = {k: f(k) for k in y}\nx[1].to_frame()", "to_frame", "life.Fit.to_frame"),
        ("def g(x):\n    return f(x)\ng(1).to_frame()", "to_frame", "life.Fit.to_frame"),
        ("min([f(1), f(2)], key=g).to_frame()", "to_frame", "life.Fit.to_frame"),
        ("for k, (a, b) in {1: (f(1), 2)}.items(): a.to_frame()", "to_frame", "life.Fit.to_frame"),
        ("(f(1) if y else None).to_frame()", "to_frame", "life.Fit.to_frame"),
        ("a, b = series, f(1)\nb.to_frame()", "to_frame", "life.Fit.to_frame"),
        ("for a, b in [(f(1), 'R' * n)]: a.to_frame()", "to_frame", "life.Fit.to_frame"),
        ("class Mine(papers.Study): pass", "Study", "papers.Study"),
        ("papers.recompute('inkaba').table('Table 3')", "table", "papers.Study.table"),
    ],
)
def test_a_call_leads_to_its_entry(code, word, target):
    assert linked(code)[word] == target


def test_what_one_cell_assigns_is_known_in_the_next():
    assert linked("x, y = f([1]), 2", "x.to_frame()") == {"to_frame": "life.Fit.to_frame"}


@pytest.mark.parametrize(
    "code",
    [
        "import scipy.stats as life\nlife.fit([1])",
        "from scipy.stats import fit as f\nf([1])",
        "def f(x):\n    return x\nf(1)",
        "def g(f):\n    return f(1)",
        "[f(1) for f in functions]",
        "f, g = functions\nf(1)",
        "series.to_frame()",
        "'life.fit(1)'  # f(1)",
        "life.fit(",
        "import maintlab.__main__, maintlab.absent",
    ],
)
def test_other_calls_lead_nowhere(code):
    assert linked(code) == {}


def test_a_name_without_an_entry_leads_to_its_source():
    block = code_block("from maintlab.core.files import checksum\nchecksum(b'')", Calls())
    assert re.search(r'href="source/maintlab.core.files.html#L\d+">checksum<', block)


@given(st.lists(st.sampled_from([*"f(1)'\"\n <&é#%", "life.fit", "'''", "lambda: ", ">>> "])))
def test_highlighting_changes_no_code(pieces):
    source, calls = "".join(pieces), Calls()
    calls.links(IMPORTS)
    assert html.unescape(re.sub("<[^>]*>", "", code_block(source, calls))) == source.rstrip()


@pytest.mark.parametrize("other", ["series", "life.rank_distributions([1])"])
def test_a_collection_of_mixed_things_is_not_guessed_at(other):
    loop = "for a, b in [(1, x), (2, y)]: b.to_frame()"
    assert linked(f"x, y = f([1]), {other}", loop) == {}
