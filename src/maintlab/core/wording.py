"""Counts, lists and names as they stand in a sentence."""

import textwrap
from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as "1 failure" or "1,200 failures"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def first_few(items: Sequence[object], most: int) -> str:
    """The first ``most`` items with commas between them, and how many more there are."""
    listed = ", ".join(map(str, items[:most]))
    return f"{listed} and {len(items) - most:,} more" if len(items) > most else listed


def filled(text: str, width: int, indent: str = "") -> str:
    """A paragraph wrapped for the terminal. An option such as --time-limit is never split."""
    return textwrap.fill(
        text, width, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def shortened(name: str, longest: int = 40) -> str:
    """``name`` on one line of at most ``longest`` characters."""
    name = " ".join(name.split())
    return name if len(name) <= longest else name[: longest - 1] + "…"
