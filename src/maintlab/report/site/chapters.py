"""A notebook as the body of a page: prose, foldable code, and outputs that need no kernel."""

import html
import posixpath
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

import pygments
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from maintlab.claims import VERDICTS
from maintlab.report.summary import figure_description

WHAT_IF_TAG = "what-if-notice"
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_VERDICT_CELL = re.compile(rf"(<td[^>]*>(?:\w / \w )?)({'|'.join(VERDICTS)})(?=</td>)")
_TEXT_CELL = re.compile(r"<td([^>]*>([^<]*))(?=</td>)")
_SHORT_CELL, _LONG_CELL = 18, 45
_TABLE = re.compile(r"<table.*?</table>", re.DOTALL)


class Heading(NamedTuple):
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Chapter:
    """A rendered notebook. ``name`` is its path under notebooks/."""

    name: str
    headings: list[Heading]
    body: Markup

    @property
    def page(self) -> str:
        return page_name(self.name)

    @property
    def title(self) -> str:
        return self.headings[0].text if self.headings else posixpath.basename(self.name)

    @property
    def number(self) -> str:
        """The digits that start the file's name, if any."""
        return re.split(r"\D", posixpath.basename(self.name))[0]

    def anchor_of(self, item: str) -> str:
        """The anchor of the heading for a ledger item such as "Table 5", or "" without one."""
        found = (head.anchor for head in self.headings if head.text.partition(":")[0] == item)
        return next(found, "")


def page_name(notebook: str) -> str:
    # All pages share one folder: from disk, Firefox loads no font that lies above the page.
    return notebook.removesuffix(".ipynb").replace("/", "-") + ".html"


def render_chapter(name: str, notebook: NotebookNode, published: Collection[str]) -> Chapter:
    """``published`` names the notebooks that have a page to link to."""
    renderer = _Renderer(name, published)
    body = "\n".join(map(renderer.cell, notebook.cells))
    body = _VERDICT_CELL.sub(r'\1<span class="verdict \2">\2</span>', body)
    body = _TEXT_CELL.sub(_classed_cell, body)
    body = _TABLE.sub(r'<div class="scroll" tabindex="0">\g<0></div>', body)
    return Chapter(name, renderer.headings, Markup(body))


def is_schedule(text: str) -> bool:
    """Whether a cell is a string of actions, whose periods line up only in a fixed-width font."""
    return re.fullmatch(r"[-MR]{4,}", text) is not None


def code_style() -> str:
    return str(HtmlFormatter(style="default").get_style_defs(".code pre"))


def _classed_cell(cell: re.Match[str]) -> str:
    """A short cell never wraps and a long one gets room: browsers alone squeeze both."""
    if is_schedule(cell[2]):
        return f'<td class="schedule"{cell[1]}'
    length = len(cell[2])
    if length <= _SHORT_CELL:
        return cell[0]
    return f'<td class="{"long" if length > _LONG_CELL else "medium"}"{cell[1]}'


def _highlight(source: str) -> str:
    return str(pygments.highlight(source, PythonLexer(), HtmlFormatter(nowrap=True)))


class _Renderer:
    def __init__(self, name: str, published: Collection[str]) -> None:
        self.folder, self.published = posixpath.dirname(name), published
        self.headings: list[Heading] = []
        self.markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"])
        self.markdown.use(dollarmath_plugin, allow_labels=False, double_inline=True)

    def cell(self, cell: NotebookNode) -> str:
        tags = cell.metadata.get("tags", ())
        if cell.cell_type == "raw" or WHAT_IF_TAG in tags or not cell.source.strip():
            return ""
        if cell.cell_type == "markdown":
            return self._prose(cell.source)
        code = f"<pre>{_highlight(cell.source)}</pre>"
        outputs = "".join(f'<div class="output">{self._output(out)}</div>' for out in cell.outputs)
        if "solution" in tags:
            folded = f'<summary>Solution</summary><div class="code">{code}</div>{outputs}'
            return f'<details class="solution">{folded}</details>'
        return f'<details class="code" open><summary>Code</summary>{code}</details>{outputs}'

    def _output(self, output: NotebookNode) -> str:
        data = output.get("data", {})
        if "image/png" in data:
            return _figure(output)
        if "text/html" in data:
            return str(data["text/html"])
        for kind in ("text/markdown", "text/latex"):
            if kind in data:
                return f'<div class="computed">{self._prose(data[kind])}</div>'
        text = (
            output.get("text") or data.get("text/plain") or "\n".join(output.get("traceback", ()))
        )
        return f"<pre>{html.escape(_TERMINAL_COLOUR.sub('', text))}</pre>"

    def _prose(self, source: str) -> str:
        tokens = self.markdown.parse(source)
        for index, token in enumerate(tokens):
            if token.type == "heading_open":
                self._anchor(token, tokens[index + 1])
            self._relink(token.children or [])
        return str(self.markdown.renderer.render(tokens, self.markdown.options, {}))

    def _anchor(self, opening: Token, inline: Token) -> None:
        """Jupyter's anchors, so that a link to a heading works in both places."""
        text = "".join(child.content for child in inline.children or [])
        anchor = text.replace(" ", "-")
        while any(heading.anchor == anchor for heading in self.headings):
            anchor += "-again"
        opening.attrSet("id", anchor)
        self.headings.append(Heading(int(opening.tag[1]), text, anchor))

    def _relink(self, tokens: list[Token]) -> None:
        """Links to notebooks lead to their pages. Those to files outside the site become text."""
        tag = "a"
        for token in tokens:
            if token.type == "link_open":
                address = self._address(str(token.attrs["href"]))
                tag, token.attrs = ("a", {"href": address}) if address else ("span", {})
            if token.type in ("link_open", "link_close"):
                token.tag = tag

    def _address(self, link: str) -> str:
        parts = urlsplit(link)
        if parts.scheme or not parts.path:
            return link
        target = posixpath.normpath(posixpath.join(self.folder, unquote(parts.path)))
        if target not in self.published:
            return ""
        return page_name(target) + (f"#{parts.fragment}" if parts.fragment else "")


def _figure(output: NotebookNode) -> str:
    source = html.escape("".join(output.data["image/png"].split()))
    caption = ""
    if sliders := output.metadata.get("sliders"):
        names = html.escape(", ".join(sliders).replace("_", " "))
        caption = f"<figcaption>In JupyterLab this figure has sliders: {names}.</figcaption>"
    alt = html.escape(figure_description(output))
    return f'<figure><img alt="{alt}" src="data:image/png;base64,{source}">{caption}</figure>'
