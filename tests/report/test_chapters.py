from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from maintlab.report.site.chapters import render_chapter


def render(*cells):
    notebook = new_notebook(cells=list(cells))
    return render_chapter("tutorials/1_a.ipynb", notebook, ["01_x.ipynb", "tutorials/2_b.ipynb"])


def test_links_lead_to_pages_or_become_text():
    links = "[a](../01_x.ipynb#Table-1) [b](2_b.ipynb) [c](../../src/x.py) [d](https://example.org)"
    assert render(new_markdown_cell(links)).body.strip() == (
        '<p><a href="01_x.html#Table-1">a</a> <a href="tutorials-2_b.html">b</a> <span>c</span> '
        '<a href="https://example.org">d</a></p>'
    )


def test_an_item_finds_its_own_heading():
    chapter = render(new_markdown_cell("# T\n## Table 10\n## Table 1: `costs`\n## Text\n## Text"))
    anchors = [chapter.anchor_of(item) for item in ("Table 1", "Table 10", "Text", "Table 2")]
    assert anchors == ["Table-1:-costs", "Table-10", "Text", ""]
    assert len({heading.anchor for heading in chapter.headings}) == 5


def test_formulas_escape_markdown_and_printed_text_stays_text():
    printed = new_output("stream", text="<b>$x$</b>")
    body = render(
        new_markdown_cell("$a_1 * b_2 < c_1 * d$"), new_code_cell("x", outputs=[printed])
    ).body
    assert '<span class="math inline">a_1 * b_2 &lt; c_1 * d</span>' in body
    assert "<pre>&lt;b&gt;$x$&lt;/b&gt;</pre>" in body
