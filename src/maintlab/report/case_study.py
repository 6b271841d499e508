"""What the case study's notebook shows, kept for its workbook, its figures and its JSON."""

import json
import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from numpy.typing import ArrayLike

from maintlab.core.display import Table, format_value, rounded
from maintlab.core.errors import InputError, NoAnswerError
from maintlab.core.files import RECORD, read_checksums, write_files
from maintlab.core.strict_json import json_ready
from maintlab.report.plan.blocks import Picture, Text
from maintlab.report.plots.style import Chart
from maintlab.report.spreadsheet import to_xlsx

WORKBOOK, DOCUMENT = "case_study.xlsx", "case_study.json"
_FIGURE_PREFIX = "figures/step"
_ROWS_SHOWN, _ROWS_SAVED = 60, 10_000


class CaseStudy:
    """The record of a study's steps. One that the data do not allow says why, and stops no other.

    A step stores what it finds under its own name, as ``study[name] = value``. Reading the result
    of a step that was not done ends the reading step too, with the same reason.
    """

    def __init__(self) -> None:
        self.not_done: dict[str, str] = {}
        self._results: dict[str, Any] = {}
        self._conclusions: dict[str, str] = {}
        self._tables: dict[str, pd.DataFrame] = {}
        self._figures: dict[str, bytes] = {}
        self._step = ""

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Run the step, or show why it cannot be done. Running it again replaces its result."""
        outer, self._step = self._step, name
        for record in (self.not_done, self._results, self._conclusions):
            record.pop(name, None)
        try:
            with np.errstate(all="ignore"):
                yield
        except (NoAnswerError, InputError) as reason:
            self.not_done[name] = str(reason)
            self._results.pop(name, None)
            self.say(f"Not done: {name}, because {reason}.")
        finally:
            self._step = outer

    def __setitem__(self, name: str, result: Any) -> None:
        self._results[name] = result

    def __getitem__(self, name: str) -> Any:
        if name in self.not_done:
            raise NoAnswerError(self.not_done[name])
        return self._results[name]

    def get(self, name: str, default: Any = None) -> Any:
        """The result of a step, or ``default`` if it was not done."""
        return self._results.get(name, default)

    def say(self, text: str) -> None:
        """Show a paragraph, in which a user's names stay text."""
        display(Text(text))

    def conclude(self, text: str) -> None:
        """Show the running step's conclusion, and keep it for the summary."""
        self._conclusions[self._step] = text
        self.say(text)

    def table(
        self, sheet: str, caption: str, columns: Any, formats: Mapping[str, str] | None = None
    ) -> None:
        """Show the start of a table, and keep it as a ``sheet`` of the workbook."""
        frame = pd.DataFrame(columns)
        if len(frame) > _ROWS_SHOWN:
            saved = "all" if len(frame) <= _ROWS_SAVED else f"the first {_ROWS_SAVED:,}"
            caption += (
                f" (the first {_ROWS_SHOWN} of {len(frame):,} rows; the workbook has {saved})"
            )
        self._tables[sheet] = frame.head(_ROWS_SAVED)
        display(Table(frame.head(_ROWS_SHOWN), caption, formats or {}))

    def figure(self, name: str, draw: Callable[..., Chart], *args: Any, **options: Any) -> None:
        """Show ``draw(*args, **options)``, and keep it as figures/step<name>.png."""
        picture = Picture.of(draw(*args, **options))
        self._figures[f"{_FIGURE_PREFIX}{name}.png"] = picture.png
        display(picture)

    def summarise(self) -> None:
        """Show every conclusion, and what was not done."""
        for text in self._summary():
            self.say(text)

    def _summary(self) -> list[str]:
        steps: dict[str, list[str]] = {}
        for name, reason in self.not_done.items():
            steps.setdefault(reason, []).append(name)
        gaps = (f"Not done, because {why}: {'; '.join(names)}." for why, names in steps.items())
        return [*self._conclusions.values(), *gaps]

    def write(self, directory: str | os.PathLike[str], **facts: Any) -> None:
        """Write the workbook, the figures and the JSON, which also holds ``facts``: all or none."""
        results = {
            name.lower().replace(" ", "_"): value
            for name, value in self._results.items()
            if isinstance(value, str | float)
        }
        summary = self._summary()
        document = facts | {"summary": summary, "results": results, "not_done": self.not_done}
        files = {
            WORKBOOK: to_xlsx({"Summary": pd.DataFrame({"Summary": summary})} | self._tables),
            DOCUMENT: json.dumps(json_ready(document), indent=2).encode(),
        }
        recorded = read_checksums(Path(directory, RECORD))
        earlier = [name for name in recorded if name.startswith(_FIGURE_PREFIX)]
        write_files(directory, files | self._figures, obsolete=earlier)


def need(condition: Any, reason: str) -> None:
    """End the running step for this ``reason``, unless the ``condition`` holds."""
    if not condition:
        raise NoAnswerError(reason)


def agree(by_hand: ArrayLike, by_package: ArrayLike, within: float = 1e-6) -> None:
    """End the running step unless two independent calculations give the same numbers."""
    same = np.allclose(by_hand, by_package, rtol=within, atol=0)
    need(same, "the formula on this page and its independent check give different numbers")


def about(value: float) -> str:
    """A number for a sentence, to four significant digits. An infinite interval is "never"."""
    return "never" if value == math.inf else format_value(rounded(value))
