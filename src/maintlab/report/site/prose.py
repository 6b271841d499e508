"""Markdown as HTML, with anchors on its headings and its links turned to the pages of the site."""

import html
import posixpath
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from maintlab.claims import VERDICTS
from maintlab.report.site.calls import Calls
from maintlab.report.site.highlighting import code_block

_VERDICT_CELL = re.compile(rf"(<td[^>]*>(?:\w / \w )?)({'|'.join(VERDICTS)})(?=</td>)")
_TEXT_CELL = re.compile(r"<td((?: style=\"[^\"]*\")?>(.*?))(?=</td>)")
_SHORT_CELL, _LONG_CELL = 18, 45
_TABLE = re.compile(r"<table.*?</table>", re.DOTALL)
_TAG = re.compile(r"<[^>]*>")
# The ids that the style sheet and the script rely on, which no heading may take.
_PAGE_IDS = ("content", "filters", "fold", "found", "ledger", "menu", "pages", "scoreboard")


class Heading(NamedTuple):
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Document:
    """The body of the ``page`` of that name. ``origin`` is its path in a checkout, if any."""

    page: str
    title: str
    headings: list[Heading]
    body: Markup
    origin: str = ""

    @property
    def number(self) -> str:
        """The digits that start the name of its file, if any."""
        return re.split(r"\D", posixpath.basename(self.origin))[0]

    def address_of(self, item: str) -> str:
        """The heading that is a ledger item such as "Table 5", or names it, or else the top."""
        named = re.compile(rf"(?<!\w){re.escape(item)}(?!\w|\.\d)")
        found = [head for head in self.headings if head.text.partition(":")[0] == item]
        found += [head for head in self.headings if named.search(head.text)]
        return quote(self.page) + (f"#{quote(found[0].anchor)}" if found else "")


def jupyter_anchor(heading: str) -> str:
    return heading.replace(" ", "-")


def github_anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def is_schedule(text: str) -> bool:
    """Whether a cell is a string of actions, whose periods line up only in a fixed-width font."""
    return re.fullmatch(r"[-MR]{4,}", text) is not None


@cache
def _parser(raw_html: bool) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": raw_html}).enable(["table", "strikethrough"])
    return parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)


class Prose:
    """Renders the pieces of one document, which is the file ``origin`` of a checkout.

    ``published`` gives the site's address of each file that may be linked to. With None the page
    stands alone, and its code has no links either. ``anchor`` names a heading as the file's own
    viewer does, so that a link to it works in both places.
    """

    def __init__(
        self,
        origin: str,
        published: Mapping[str, str] | None,
        anchor: Callable[[str], str] = jupyter_anchor,
    ) -> None:
        self.origin, self.published, self.anchor = origin, published or {}, anchor
        self.calls = None if published is None else Calls()
        self.headings: list[Heading] = []

    def document(self, page: str, body: str) -> Document:
        body = _VERDICT_CELL.sub(r'\1<span class="verdict \2">\2</span>', body)
        body = _TEXT_CELL.sub(_classed_cell, body)
        body = _TABLE.sub(r'<div class="scroll" tabindex="0">\g<0></div>', body)
        title = self.headings[0].text if self.headings else posixpath.basename(self.origin)
        return Document(page, title, self.headings, Markup(body), self.origin)

    def render(self, source: str, *, raw_html: bool, images: Mapping[str, str] = {}) -> str:
        """Without ``raw_html``, tags are shown as text. ``images`` maps addresses to their data."""
        parser = _parser(raw_html)
        tokens = parser.parse(source)
        for index, token in enumerate(tokens):
            if token.type == "html_block" and re.search("<details|</summary>", token.content):
                # Hints and solutions: Markdown would leave the text beside these tags unrendered.
                token.type, token.children = "inline", parser.parseInline(token.content)[0].children
            elif token.type == "heading_open":
                self._name_heading(token, tokens[index + 1])
            elif token.type in ("fence", "code_block") and _is_python(token):
                block = code_block(token.content, self.calls)
                token.type, token.content = "html_block", f'<div class="code">{block}</div>\n'
            self._relink(token.children or [], images)
        return str(parser.renderer.render(tokens, parser.options, {}))

    def _name_heading(self, opening: Token, inline: Token) -> None:
        parts = (child for child in inline.children or [] if child.type != "html_inline")
        text = "".join(part.content for part in parts)
        taken = {*_PAGE_IDS, *(heading.anchor for heading in self.headings)}
        anchor, repeats = self.anchor(text), 0
        while anchor in taken:
            repeats += 1
            anchor = f"{self.anchor(text)}-{repeats}"
        opening.attrSet("id", anchor)
        self.headings.append(Heading(int(opening.tag[1]), text, anchor))

    def _relink(self, tokens: list[Token], images: Mapping[str, str]) -> None:
        """A link to a file that the site lacks becomes text, and so does such a picture."""
        tag = "a"
        for token in tokens:
            if token.type == "link_open":
                address = self._address(str(token.attrs["href"]))
                tag, token.attrs = ("a", {"href": address}) if address else ("span", {})
            if token.type in ("link_open", "link_close"):
                token.tag = tag
            if token.type == "image":
                source = str(token.attrs["src"])
                token.attrs["src"] = source = images.get(unquote(source), source)
                if not source.startswith("data:"):
                    token.type = "text"

    def _address(self, link: str) -> str:
        parts = urlsplit(link)
        if parts.scheme or not parts.path:
            return link
        folder = posixpath.dirname(self.origin)
        page = self.published.get(posixpath.normpath(posixpath.join(folder, unquote(parts.path))))
        return quote(page) + (f"#{parts.fragment}" if parts.fragment else "") if page else ""


def _is_python(block: Token) -> bool:
    return block.info.strip() in ("python", "py", "pycon") or block.content.startswith(">>>")


def _classed_cell(cell: re.Match[str]) -> str:
    """Class a cell by its length, so that a short one never wraps and a long one gets room."""
    text = html.unescape(_TAG.sub("", cell[2]))
    if is_schedule(text):
        return f'<td class="schedule"{cell[1]}'
    if len(text) <= _SHORT_CELL:
        return cell[0]
    return f'<td class="{"long" if len(text) > _LONG_CELL else "medium"}"{cell[1]}'
