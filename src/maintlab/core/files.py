"""Writing output files: all or none, and never over a user's own work.

Each output folder keeps a record of the checksums of what was written there. A file that no longer
matches its checksum was edited, and a file without one is the user's own.
"""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Collection, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path, PureWindowsPath

from maintlab.core.errors import InputError
from maintlab.core.interrupts import termination_as_interrupt
from maintlab.core.locking import check_folder_writable, locked
from maintlab.core.wording import first_few

RECORD = ".maintlab-checksums"


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def format_checksums(checksums: Mapping[str, str]) -> bytes:
    """Checksums by file name, in the format of ``sha256sum``."""
    lines = (f"{checksums[name]}  {name}\n" for name in sorted(checksums))
    return "".join(lines).encode("utf-8", "surrogateescape")


def read_checksums(path: Path) -> dict[str, str]:
    """What ``format_checksums`` wrote, or nothing if there is no such file."""
    if not path.is_file():
        return {}
    lines = path.read_text(encoding="utf-8", errors="surrogateescape").split("\n")
    pairs = (line.partition("  ") for line in lines)
    return {name: digest for digest, _, name in pairs if _stays_inside(name)}


def check_writable(
    directory: str | os.PathLike[str],
    names: Iterable[str],
    *,
    force: bool = False,
    replaceable: Mapping[str, str] | None = None,
) -> None:
    """Refuse now what ``write_files`` would refuse, before a long computation."""
    root = Path(directory)
    recorded = read_checksums(root / RECORD)
    users, folders = [], {root}
    for name in names:
        if not _stays_inside(name):
            raise InputError(f"{name!r} is not the name of a file inside {root}")
        path = root / name
        folders.add(path.parent)
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file; choose another name for the output")
        known = (recorded.get(name), (replaceable or {}).get(name))
        if not force and path.exists() and checksum(path.read_bytes()) not in known:
            users.append(str(path))
    for folder in sorted(folders):
        check_folder_writable(folder)
    if users:
        raise InputError(
            f"will not overwrite what was edited or made outside maintlab: {first_few(users, 3)}. "
            "Choose another place for the output, or overwrite with --force"
        )


def write_files(
    directory: str | os.PathLike[str],
    files: Mapping[str, bytes],
    *,
    force: bool = False,
    replaceable: Mapping[str, str] | None = None,
    obsolete: Collection[str] = (),
) -> None:
    """Write ``files``, named by relative paths with forward slashes, under ``directory``.

    ``replaceable`` gives further checksums, by name, of contents that are not the user's own.
    ``obsolete`` names earlier outputs to delete; those that were edited stay.
    """
    root = Path(directory)
    with termination_as_interrupt(), locked(root):
        changes: dict[str, bytes | None] = {
            name: content for name, content in files.items() if _content(root / name) != content
        }
        check_writable(root, changes, force=force, replaceable=replaceable)
        record = read_checksums(root / RECORD)
        for name in set(obsolete) - set(files):
            known = (record.pop(name, None), (replaceable or {}).get(name))
            if (content := _content(root / name)) is not None and checksum(content) in known:
                changes[name] = None
        record |= {name: checksum(content) for name, content in files.items()}
        _apply(root, changes | {RECORD: format_checksums(record)})


def _apply(root: Path, changes: Mapping[str, bytes | None]) -> None:
    """Stage every file beside its place, then swap them in; any failure undoes every step."""
    with ExitStack() as undo:
        staging = Path(tempfile.mkdtemp(prefix=".maintlab-staging-", dir=root))
        undo.callback(shutil.rmtree, staging, ignore_errors=True)
        for index, content in enumerate(changes.values()):
            if content is not None:
                (staging / f"new-{index}").write_bytes(content)
        for index, (name, content) in enumerate(changes.items()):
            path, old, new = root / name, staging / f"old-{index}", staging / f"new-{index}"
            _make_folder(path.parent, undo)
            if os.path.lexists(path):
                if content is not None and path.exists():
                    shutil.copymode(path, new)
                _move(path, old, undo)
            if content is not None:
                _move(new, path, undo)
        undo.pop_all()
    shutil.rmtree(staging, ignore_errors=True)


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    def move_back() -> None:
        if os.path.lexists(target):
            shutil.move(target, source)

    # Registered first, since an interrupt may arrive between the two lines.
    undo.callback(move_back)
    shutil.move(source, target)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent, undo)
        if not folder.is_dir():
            folder.mkdir()
            undo.callback(folder.rmdir)


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def _stays_inside(name: str) -> bool:
    # Windows paths know both separators and drives, so they are the stricter test.
    path = PureWindowsPath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\n" not in name
