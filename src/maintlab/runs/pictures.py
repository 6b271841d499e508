"""Keeping the stored pictures where a rerun draws the same ones.

Processors round the last digits differently, which can move an edge by 1/256 of a pixel, and
builds of zlib compress the same pixels into different bytes.
"""

import base64
import io
from contextlib import suppress
from pathlib import Path

import numpy as np
from matplotlib.image import imread
from nbformat import NotebookNode

from maintlab.report.summary import figure_outputs

_PNG = "image/png"
# Of 255, for a pixel in which two smoothed edges meet.
_UNSEEN_LEVELS = 2


def keep_stored_pictures(executed: NotebookNode, stored: NotebookNode) -> None:
    """Put each picture of ``stored`` back where ``executed`` has one that looks the same."""
    earlier = {cell.id: figure_outputs([cell]) for cell in stored.cells}
    for cell in executed.cells:
        for new, old in zip(figure_outputs([cell]), earlier.get(cell.id, ()), strict=False):
            with suppress(ValueError):  # The stored text is not base64.
                if _look_alike(*(base64.b64decode(each.data[_PNG]) for each in (new, old))):
                    new.data[_PNG] = old.data[_PNG]


def stored_if_alike(drawn: bytes, stored: Path) -> bytes:
    """The PNG file ``stored`` if it looks the same as ``drawn``, and otherwise ``drawn``."""
    earlier = stored.read_bytes() if stored.is_file() else drawn
    return earlier if _look_alike(drawn, earlier) else drawn


def _look_alike(drawn: bytes, stored: bytes) -> bool:
    if drawn == stored:
        return True
    try:
        first, second = imread(io.BytesIO(drawn)), imread(io.BytesIO(stored))
    except (OSError, SyntaxError, ValueError):  # Pillow calls a damaged PNG a syntax error.
        return False
    if first.shape != second.shape:
        return False
    return round(255 * float(np.abs(first - second).max())) <= _UNSEEN_LEVELS
