"""A study's claims and inputs arranged as tables."""

import dataclasses
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, get_type_hints

import pandas as pd

from maintlab.claims import VERDICTS, Claim
from maintlab.core.display import Table, format_value

NO_VERDICTS = Table(
    pd.DataFrame({"What-if run": ["The inputs are not the paper's, so there are no verdicts."]})
)
_MOST_COLUMNS_ABREAST, _MOST_LABELS = 2, 3


def side_by_side(claims: Sequence[Claim], what_if: bool) -> Table:
    """The claims of one item in the paper's rows and columns."""
    parts = ["printed", "what-if"] if what_if else ["printed", "recomputed", "verdict"]

    def cell(claim: Claim) -> dict[str, str]:
        return dict(zip(parts, (*claim.shown(","), claim.verdict), strict=False))

    item = claims[0].printed.item
    if in_columns := [claim for claim in claims if claim.printed.column]:
        for headline in (claim for claim in claims if not claim.printed.column):
            values = ", ".join(f"{part} {text}" for part, text in cell(headline).items())
            item += f". {headline.printed.row}: {values}"
        claims = in_columns
    grid = [
        (row, {claim.printed.column: cell(claim) for claim in line if claim})
        for row, group in _grouped(claims, lambda claim: claim.printed.row).items()
        # Claims with the same row and column go on further lines, so that none is hidden.
        for line in itertools.zip_longest(*_grouped(group, lambda c: c.printed.column).values())
    ]
    columns = list(dict.fromkeys(claim.printed.column for claim in claims))

    if all(claim.printed.number is None and len(claim.printed.text) == 1 for claim in claims):
        item += f". Each cell: {parts[0]} / {parts[1]}"
        rows = [{"": row} | {c: _decision(cells[c]) for c in cells} for row, cells in grid]
    elif len(columns) <= _MOST_COLUMNS_ABREAST:
        rows = [{"": row} | _abreast(cells) for row, cells in grid]
    else:
        rows = [
            {"": row if part == parts[0] else "", "value": part}
            | {column: cells[column][part] for column in cells}
            for row, cells in grid
            for part in parts
        ]
    return Table(pd.DataFrame(rows), item)


def _abreast(cells: dict[str, dict[str, str]]) -> dict[str, str]:
    """One row in which each part of each cell has a column of its own."""
    return {
        f"{column}: {part}" if column else part: text
        for column, cell in cells.items()
        for part, text in cell.items()
    }


def _decision(cell: dict[str, str]) -> str:
    printed, other, *verdict = cell.values()
    return f"{printed} / {other}" + (" differs" if verdict == ["differs"] else "")


def inputs(printed: Any, used: Any) -> Table:
    """The inputs by name, with the values of a what-if where they differ."""

    def shown(value: Any) -> str:
        if isinstance(value, list):
            return "; ".join(map(shown, value))
        return format_value(value, ",.10g")

    rows, hints = [], get_type_hints(type(printed), include_extras=True)
    for field in dataclasses.fields(printed):
        value, changed = getattr(printed, field.name), getattr(used, field.name)
        row = {
            "input": field.name,
            "meaning": getattr(hints[field.name], "__metadata__", [""])[0],
            "value": shown(value),
        }
        rows.append(row if changed == value else row | {"what-if": shown(changed)})
    return Table(pd.DataFrame(rows), "Inputs")


def assumptions(claims: Sequence[Claim]) -> Table:
    """One row for each distinct assumption. The hidden column keeps its released name."""
    groups = _grouped((c for c in claims if c.check.reading), lambda claim: claim.check.reading)
    rows = [(_items(group), len(group), text, text) for text, group in groups.items()]
    frame = pd.DataFrame(rows, columns=["item", "claims", "reading", "assumption"])
    return Table(frame, "Assumptions", hidden=["reading"])


def notes(claims: Sequence[Claim], verdict: str) -> Table:
    """One row for each distinct explanation, however many claims share it."""
    noted = (claim for claim in claims if claim.verdict == verdict and claim.note)
    # The note of a mismatch starts with its own size, so only its cause can be shared.
    groups = _grouped(noted, lambda c: c.check.cause if verdict == "differs" else c.note)
    rows = [
        (_items(group), _rows(group), group[0].note if len(group) == 1 else shared)
        for shared, group in groups.items()
    ]
    return Table(pd.DataFrame(rows, columns=["item", "claim", "note"]), f"Notes: {verdict}")


def counts(claims: Sequence[Claim]) -> Table:
    """The count of each verdict, for each item and for all of them."""
    groups = _grouped(claims, lambda claim: claim.printed.item)
    rows = [
        (item, *(sum(claim.verdict == verdict for claim in group) for verdict in VERDICTS))
        for item, group in (*groups.items(), ("All", claims))
    ]
    return Table(pd.DataFrame(rows, columns=["item", *VERDICTS]), "Verdicts")


def _grouped(claims: Iterable[Claim], key: Callable[[Claim], str]) -> dict[str, list[Claim]]:
    groups = defaultdict(list)
    for claim in claims:
        groups[key(claim)].append(claim)
    return groups


def _rows(claims: Sequence[Claim]) -> str:
    """The labels of a few claims; of many, the first and the last."""
    labels = [claim.to_row()["label"] for claim in claims]
    if len(labels) <= _MOST_LABELS:
        return "; ".join(labels)
    return f"{len(labels)} results, from “{labels[0]}” to “{labels[-1]}”"


def _items(claims: Sequence[Claim]) -> str:
    return ", ".join(dict.fromkeys(claim.printed.item for claim in claims))
