"""One writer at a time in an output folder."""

import logging
import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from maintlab.core.errors import InputError

LOCK = ".maintlab-lock"
_held: set[tuple[int, Path]] = set()


def check_folder_writable(folder: Path) -> None:
    """Refuse a folder that cannot be written or made. It tries, since permissions can mislead."""
    nearest = next(path for path in (folder / "_").absolute().parents if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{nearest} is not a folder; choose another place for the output")
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(
            f"{nearest} cannot be written ({error.strerror}); choose another place for the output"
        ) from None


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other run writes ``folder``, and keep the others out until the block ends.

    The operating system releases the lock of a killed process. A folder that was made for the
    lock alone is removed again.
    """
    folder = folder.resolve()
    holder = (threading.get_ident(), folder)
    if holder in _held:
        yield
        return
    check_folder_writable(folder)
    new_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        # Python shows this on standard error, unless the program has set up logging of its own.
        logging.getLogger(__name__).warning("Waiting for another run to finish with %s", folder)
        lock.acquire()
    _held.add(holder)
    try:
        yield
    finally:
        _held.discard(holder)
        # Deleted while still held, so that a waiting run locks a new file and not this one.
        with suppress(OSError):
            (folder / LOCK).unlink()
        lock.release()
        with suppress(OSError):
            for path in new_folders:
                path.rmdir()
