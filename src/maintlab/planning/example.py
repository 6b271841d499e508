"""The synthetic plant that ships with maintlab."""

import os
from pathlib import Path

from maintlab.core.bundled import RAW_DATA


def example_files() -> tuple[Path, Path]:
    """The synthetic event log and cost sheet that ship with maintlab.

    Returns
    -------
    (Path, Path)
        The log and the cost sheet.

    Examples
    --------
    >>> from maintlab.planning import example_files
    >>> [path.name for path in example_files()]
    ['plant.csv', 'costs.csv']
    """
    return RAW_DATA / "example" / "plant.csv", RAW_DATA / "example" / "costs.csv"


def is_example(log: object) -> bool:
    """Whether a log is the synthetic example, or a copy of it.

    Parameters
    ----------
    log : path
        The file. Anything else, such as a DataFrame, is not the example.

    Returns
    -------
    bool
        True if the file has the example's content.

    Examples
    --------
    >>> from maintlab.planning import example_files, is_example
    >>> [is_example(path) for path in example_files()]
    [True, False]
    """
    if not isinstance(log, str | os.PathLike) or not Path(log).is_file():
        return False
    example = example_files()[0].read_bytes()
    with Path(log).open("rb") as file:
        return file.read(2 * len(example)).splitlines() == example.splitlines()
