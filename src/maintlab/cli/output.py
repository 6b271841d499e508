"""What the commands print and parse alike."""

import argparse
import json
import math
from collections.abc import Callable, Mapping
from typing import Any


def print_json(document: Any) -> None:
    """Print strict JSON: NumPy values as plain ones, and null for NaN and infinity."""
    print(json.dumps(_plain(document), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def number(check: str, **bounds: int) -> Callable[[str], Any]:
    """An argparse type that applies the named check of ``core.checks``, e.g. ``"positive"``."""

    def parse(text: str) -> Any:
        from maintlab.core import checks

        try:
            value = int(text) if text.isdecimal() else float(text)
        except ValueError:
            message = f"{text!r} is not a number; write it as 1234.5, without separators"
            raise argparse.ArgumentTypeError(message) from None
        try:
            return getattr(checks, check)("the value", value, **bounds)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse
