"""Keeping a notebook's stored pictures where a rerun draws the same ones.

Processors round the last digits differently, which can move an edge by 1/256 of a pixel.
"""

import base64
import io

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
            if new.data[_PNG] != old.data[_PNG] and _look_alike(new.data[_PNG], old.data[_PNG]):
                new.data[_PNG] = old.data[_PNG]


def _look_alike(*encoded: str) -> bool:
    try:
        first, second = (imread(io.BytesIO(base64.b64decode(text))) for text in encoded)
    except (OSError, SyntaxError, ValueError):  # Pillow calls a damaged PNG a syntax error.
        return False
    if first.shape != second.shape:
        return False
    return round(255 * float(np.abs(first - second).max())) <= _UNSEEN_LEVELS
