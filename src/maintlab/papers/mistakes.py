"""Naming the file and line of a mistake in a user's study."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from maintlab.core.errors import InputError


def place_of(function: Callable[..., Any]) -> str:
    """The file and line at which ``function`` is defined."""
    return f"{function.__code__.co_filename}, line {function.__code__.co_firstlineno}"


@contextmanager
def mistakes_located(folder: Path | None) -> Iterator[None]:
    """Report an error in the code of a user's ``folder`` as bad input, with its file and line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if folder is None or isinstance(error, MemoryError):
            raise
        frames = traceback.extract_tb(error.__traceback__)
        places = [(frame.filename, frame.lineno) for frame in frames]
        reason = f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError):
            places, reason = [*places, (error.filename or "", error.lineno)], error.msg
        elif isinstance(error, InputError):
            reason = str(error)
        elif isinstance(error, NotImplementedError):
            places.insert(0, (str(folder / "claims.py"), 1))
        for file, line in reversed(places):
            if Path(file).parent == folder:
                raise InputError(f"{file}, line {line}: {reason}") from error
        raise
