"""Counts, lists and names as they stand in a sentence."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as "1 failure" or "1,200 failures"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def first_few(items: Sequence[object], most: int) -> str:
    """The first ``most`` items with commas between them, and how many more there are."""
    listed = ", ".join(map(str, items[:most]))
    return f"{listed} and {len(items) - most:,} more" if len(items) > most else listed


def shortened(name: str, longest: int = 40) -> str:
    """``name`` on one line of at most ``longest`` characters."""
    name = " ".join(name.split())
    return name if len(name) <= longest else name[: longest - 1] + "…"
