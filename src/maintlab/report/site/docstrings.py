"""A numpydoc docstring as HTML. Its reStructuredText is first turned into Markdown."""

import html
import re
import textwrap
from collections.abc import Collection

from maintlab.report.site import api
from maintlab.report.site.prose import Prose

_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}$", re.MULTILINE)
_DEFINITIONS = re.compile(r"(Other )?Parameters|Attributes|Returns|Yields|Raises|Warns")
# The reStructuredText that Markdown writes differently, one kind to a line.
_MARKUP = re.compile(
    r"""
      (?P<session> ^>>>.* (?:\n.+ | \n+>>>.*)* )
    | ^(?P<indent>\ *) \.\.\ math:: (?P<formulas> .* (?:\n(?:(?P=indent)\ .*)?$)* )
    | ::$ (?P<literal> (?:\n(?:\ .*)?$)* )
    | (?P<listed> ^\.\.\ )? (?P<citation> \[[\w.-]+\] ) (?(listed)|_)
    | ``(?s:.+?)`` | (?::(?P<role>\w+):)? `~? (?P<code>[^`]+) `
    | (?P<dollar> \$ )
    """,
    re.MULTILINE | re.VERBOSE,
)
# The words of a type that may name an entry. "fit" or "check" alone is only a word there.
_TYPE_NAME = re.compile(r"[\w.]*[A-Z_.][\w.]*")


def docstring_html(docstring: str, module: str) -> str:
    """Names of other entries are links, and are looked for first in ``module``."""
    introduction, *sections = _SECTION.split(docstring)
    parts = [_text(introduction)]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "See Also":
            body = re.sub(r"^(\w[\w., ]*?)(?: (?=:)|$)", _see_also, body, flags=re.MULTILINE)
        parts.append(f'<p class="rubric">{title}</p>')
        parts.append(_definitions(body, module) if _DEFINITIONS.fullmatch(title) else _text(body))
    # A parameter that shares its name with a function, such as fit, is not that function.
    parameters = re.findall(r"^(\w+) :", docstring.partition("See Also")[0], re.MULTILINE)
    return link_names("".join(parts), module, but=parameters)


def link_names(body: str, module: str, but: Collection[str] = ()) -> str:
    """``body`` with links on the pieces of code that name an entry of the reference."""

    def link(code: re.Match[str]) -> str:
        return code[0] if code[1] in but else _linked(code[1], code[0], module)

    return re.sub(r"<code>([\w.]+)(?:\([^<]*)?</code>(?!</a>)", link, body)


def _linked(name: str, shown: str, module: str) -> str:
    address = api.address_by_name(name, module)
    return f'<a href="{address}">{shown}</a>' if address else shown


def _see_also(names: re.Match[str]) -> str:
    return "- " + re.sub(r"[\w.]+", r"``\g<0>``", names[1])


def _definitions(body: str, module: str) -> str:
    """Terms such as ``name : type``, each with the indented text under it."""
    items = []
    for item in re.split(r"\n(?=\S)", body.strip("\n")):
        term, _, meaning = item.partition("\n")
        name, _, kind = html.escape(term).replace("`", "").rpartition(" : ")
        name = f"<b>{name}</b> " if name else ""
        kind = _TYPE_NAME.sub(lambda word: _linked(word[0], word[0], module), kind)
        items.append(
            f"<dt>{name}<span>{kind}</span></dt><dd>{_text(textwrap.dedent(meaning))}</dd>"
        )
    return f"<dl>{''.join(items)}</dl>"


def _text(text: str) -> str:
    return Prose("", {}).render(_MARKUP.sub(_as_markdown, text), raw_html=False)


def _as_markdown(found: re.Match[str]) -> str:
    """One piece of ``_MARKUP``. Code in double backquotes is Markdown already."""
    if found["session"]:
        return f"~~~pycon\n{found[0]}\n~~~"
    if found["formulas"]:
        return "".join(map(_display_formula, re.split(r"\n\s*\n", found["formulas"].strip())))
    if found["literal"]:
        return ":\n" + textwrap.indent(textwrap.dedent(found["literal"]), "    ")
    if found["citation"]:
        return ("\n" if found["listed"] else "") + found["citation"]
    if found["role"] == "math":
        return f"${' '.join(found['code'].split())}$"
    if found["code"]:
        return f"`{found['code']}`"
    return r"\$" if found["dollar"] else found[0]


def _display_formula(paragraph: str) -> str:
    formula = " ".join(paragraph.split())
    if r"\\" in formula and not formula.startswith(r"\begin"):
        formula = rf"\begin{{aligned}}{formula}\end{{aligned}}"
    return f"\n\n$${formula}$$\n\n"
