"""The pieces of a plan, each of which shows itself as HTML and as text. Users' text stays text."""

import base64
from dataclasses import dataclass
from html import escape

from maintlab.core.display import NO_MATHS, Table
from maintlab.core.wording import filled
from maintlab.report.plots.style import Chart

_LINE = 96
_DOTS_PER_INCH = 120


@dataclass(frozen=True, repr=False)
class Text:
    """A paragraph, or another element by ``tag``. ``kind`` is its CSS class."""

    text: str
    tag: str = "p"
    kind: str = ""

    def __repr__(self) -> str:
        return filled(self.text, _LINE)

    def _repr_html_(self) -> str:
        classes = f"{self.kind} {NO_MATHS}".strip()
        return f'<{self.tag} class="{classes}">{escape(self.text)}</{self.tag}>'


@dataclass(frozen=True, repr=False)
class Card:
    """One component's decision. ``kind`` is its CSS class."""

    name: str
    kind: str
    action: str
    details: tuple[Text, ...]

    def __repr__(self) -> str:
        details = (filled(each.text, _LINE, "    ") for each in self.details)
        return "\n".join([filled(f"{self.name}: {self.action}", _LINE), *details])

    def _repr_html_(self) -> str:
        blocks = Text(self.name, "h3"), Text(self.action, "strong"), *self.details
        name, action, *details = (block._repr_html_() for block in blocks)
        body = f'{name}<p class="action">{action}</p>{"".join(details)}'
        return f'<article class="{self.kind}">{body}</article>'


@dataclass(frozen=True, repr=False)
class Picture:
    """A chart drawn once, for the notebook and the page."""

    description: str
    png: bytes
    width: int

    @classmethod
    def of(cls, chart: Chart) -> "Picture":
        width = round(chart.get_figwidth() * chart.dpi)
        chart.set_dpi(_DOTS_PER_INCH)
        return cls(chart.description, chart.to_png(), width)

    def __repr__(self) -> str:
        return f"<Chart: {self.description}>"

    def _repr_png_(self) -> tuple[bytes, dict[str, object]]:
        return self.png, {"alt": self.description, "width": self.width}

    @property
    def address(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode('ascii')}"


Block = Text | Card | Picture | Table


@dataclass(frozen=True, repr=False)
class Section:
    """Blocks under a title. A notebook shows them one below the other."""

    title: str
    blocks: tuple[Block, ...]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.blocks))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(*self.blocks)
