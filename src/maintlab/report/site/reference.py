"""The API reference, made from the docstrings, and the pages of source code to which it links."""

import html
import importlib
import inspect
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from markupsafe import Markup

from maintlab.report.site import api
from maintlab.report.site.docstrings import docstring_html
from maintlab.report.site.highlighting import highlighted_lines
from maintlab.report.site.prose import Document, Heading


def summary(value: Any) -> str:
    """The first paragraph of a docstring, on one line and without its markup."""
    has_own = api.is_ours(value) or inspect.ismodule(value)
    return " ".join(_docstring(value).split("\n\n")[0].replace("`", "").split()) if has_own else ""


@cache
def module_page(module: str) -> Document:
    entries = api.entries(module)
    rows = "".join(
        f'<tr><td><a href="#{entry.anchor}">{entry.name}</a></td>'
        f"<td>{html.escape(summary(entry.value))}</td></tr>"
        for entry in entries
    )
    parts = [
        f"<h1>{module}</h1>",
        docstring_html(_docstring(importlib.import_module(module)), module),
        f'<table class="names" data-unsearched><tbody>{rows}</tbody></table>',
        *map(_entry, entries),
    ]
    headings = [Heading(2, entry.name, entry.anchor) for entry in entries]
    return Document(api.reference_page(module), module, headings, Markup("\n".join(parts)))


@cache
def source_page(module: str) -> Document:
    lines = highlighted_lines(api.source_text(module).rstrip("\n"), {})
    code = "".join(f'<span id="L{at}">{line}\n</span>' for at, line in enumerate(lines, 1))
    body = f'<h1>Source of {module}</h1><div class="code listing"><pre>{code}</pre></div>'
    return Document(f"source/{module}.html", f"Source of {module}", [], Markup(body))


def _entry(entry: api.Entry) -> str:
    module, name, value = entry
    if api.is_ours(value):
        typed, source = _signature(value), api.source_address(value)
        docstring = _docstring(value)
    else:
        # A constant is found where its name is not in the quotation marks of __all__.
        typed, source = f" = {_literal(value)}", api.line_address(module, rf"\b{name}\b(?!\")")
        under = re.search(rf'^{name}\b.*\n"""([^"]*)"""', api.source_text(module), re.MULTILINE)
        docstring = inspect.cleandoc(under[1]) if under else ""
    parts = [f'<pre class="signature">{html.escape(entry.anchor + typed)}</pre>']
    parts.append(docstring_html(docstring, module))
    if inspect.isclass(value):
        for base in api.documented_bases(value):
            link = f'<a href="{api.address_of(base)}"><code>{base.__name__}</code></a>'
            parts.append(f"<p>It has all that a {link} has.</p>")
        parts += [_member(entry, member) for member in api.members(value)]
    return _section(f'<h2 id="{entry.anchor}">{name}</h2>', source, "".join(parts))


def _member(entry: api.Entry, member: api.Member) -> str:
    typed = "" if member.is_property else html.escape(_signature(member.function))
    name = f"{entry.name}.{member.name}"
    return _section(
        f'<h3 id="{entry.module}.{name}">{name}<span>{typed}</span></h3>',
        api.source_address(member.function),
        docstring_html(_member_docstring(member), entry.module),
    )


def _section(heading: str, source: str, body: str) -> str:
    link = f'<a class="to-source" href="{source}" data-unsearched>source</a>'
    return f'<section class="entry">{heading}{link}{body}</section>'


def _docstring(value: Any) -> str:
    text = inspect.cleandoc(value.__doc__ or "")
    # A dataclass without a docstring is given its signature as one.
    return "" if text.startswith(f"{value.__name__}(") else text


def _member_docstring(member: api.Member) -> str:
    """A method without a docstring has that of the method which it overrides."""
    functions = (api.Member(base, member.name).function for base in member.owner.__mro__)
    return next(filter(None, map(_docstring, filter(api.is_ours, functions))), "")


class _Shown(str):
    """Text whose repr has no quotation marks."""

    __repr__ = str.__str__


def _signature(value: Any) -> str:
    """The arguments and their defaults. Their types are in the docstring."""
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # An exception takes whatever the built-in ones take.
        return ""
    plain = [
        one.replace(
            annotation=one.empty,
            default=one.empty if one.default is one.empty else _Shown(_literal(one.default)),
        )
        for one in parameters
        if one.name not in ("self", "cls")
    ]
    return str(inspect.Signature(plain))


def _literal(value: Any) -> str:
    """A value as it is typed. Other reprs may hold an address, or change from run to run."""
    if isinstance(value, tuple):
        return repr(tuple(_Shown(_literal(item)) for item in value))
    if isinstance(value, Mapping):
        return repr({key: _Shown(_literal(item)) for key, item in value.items()})
    return repr(value) if value is None or isinstance(value, int | float | str) else "..."
