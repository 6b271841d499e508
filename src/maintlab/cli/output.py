"""What the commands print and parse alike."""

import argparse
import json
from collections.abc import Callable
from typing import Any

from maintlab.core.strict_json import json_ready


def print_json(document: Any) -> None:
    """Print one strict JSON document."""
    print(json.dumps(json_ready(document), indent=2, allow_nan=False))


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
