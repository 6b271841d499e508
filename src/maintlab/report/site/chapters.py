"""A notebook as the body of a page: prose, foldable code, and outputs that need no kernel."""

import base64
import html
import re
from collections.abc import Mapping

from nbformat import NotebookNode

from maintlab.report.site.highlighting import code_block
from maintlab.report.site.prose import Document, Prose
from maintlab.report.summary import figure_description

WHAT_IF_TAG = "what-if-notice"
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_LABELS = {
    "exercise": "Your turn",
    "check": "Check",
    "parameters": "Parameters",
    "injected-parameters": "Parameters of this run",
}
_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/svg+xml")
_SITE_PAGE = re.compile(r"index|ledger|tables|provenance|search|reference|(manual|reference)-.*")


def page_name(notebook: str) -> str:
    # All are in the top folder, since Firefox loads no font from above a page that is on disk.
    stem = notebook.removesuffix(".ipynb").replace("/", "-")
    return f"notebook-{stem}.html" if _SITE_PAGE.fullmatch(stem.lower()) else f"{stem}.html"


def render_chapter(
    name: str, notebook: NotebookNode, published: Mapping[str, str] | None
) -> Document:
    """``name`` is the notebook's path under notebooks/, and ``published`` is as for ``Prose``."""
    prose = Prose(f"notebooks/{name}", published)
    return prose.document(page_name(name), "\n".join(_cell(one, prose) for one in notebook.cells))


def _cell(cell: NotebookNode, prose: Prose) -> str:
    tags = cell.metadata.get("tags", ())
    if cell.cell_type == "raw" or WHAT_IF_TAG in tags or not cell.source.strip():
        return ""
    if cell.cell_type == "markdown":
        attached = cell.get("attachments", {}).items()
        images = {f"attachment:{name}": _picture(data) for name, data in attached}
        body = prose.render(cell.source, raw_html=True, images=images)
        return _folded(body) if "solution" in tags and "<details" not in body else body
    code = code_block(cell.source, prose.calls)
    outputs = "".join(f'<div class="output">{_output(one, prose)}</div>' for one in cell.outputs)
    if "solution" in tags:
        return _folded(f'<div class="code">{code}</div>{outputs}')
    if "check" in tags:
        outputs = ""  # It can only say that nobody has answered yet.
    label = next((_LABELS[tag] for tag in tags if tag in _LABELS), "Code")
    is_setup = "parameters" in tags or cell.metadata.get("jupyter", {}).get("source_hidden")
    state = "" if is_setup else " open"
    return f'<details class="code"{state}><summary>{label}</summary>{code}</details>{outputs}'


def _folded(solution: str) -> str:
    return f'<details class="solution"><summary>Solution</summary>{solution}</details>'


def _output(output: NotebookNode, prose: Prose) -> str:
    data = output.get("data", {})
    if source := _picture(data):
        return _figure(source, output)
    if "text/html" in data:
        return str(data["text/html"])
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            # Computed prose quotes names and notes from users' files, which must stay text.
            return f'<div class="computed">{prose.render(data[kind], raw_html=False)}</div>'
    text = output.get("text") or data.get("text/plain") or "\n".join(output.get("traceback", ()))
    return f"<pre>{html.escape(_TERMINAL_COLOUR.sub('', text))}</pre>"


def _picture(data: Mapping[str, str]) -> str:
    """The data address of the picture among an output's forms, or blank if there is none."""
    kind = next((kind for kind in _PICTURES if kind in data), None)
    if kind is None:
        return ""
    encoded = base64.b64encode(data[kind].encode()).decode() if "svg" in kind else data[kind]
    return f"data:{kind};base64,{''.join(encoded.split())}"


def _figure(source: str, output: NotebookNode) -> str:
    caption = ""
    if sliders := output.metadata.get("sliders"):
        names = html.escape(", ".join(sliders).replace("_", " "))
        caption = f"<figcaption>In JupyterLab this figure has sliders: {names}.</figcaption>"
    alt = html.escape(figure_description(output))
    return f'<figure><img alt="{alt}" src="{html.escape(source)}">{caption}</figure>'
