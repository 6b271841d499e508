import shutil

import pytest

from maintlab import InputError
from maintlab.core.files import RECORD, checksum, write_files


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }


def test_own_output_is_replaced(tmp_path):
    out = tmp_path / "new é" / "out"
    write_files(out, {"a/b.txt": b"1", "c.txt": b"2"})
    write_files(out, {"a/b.txt": b"3"})
    write_files(out, {"c.txt": b"4"})
    found = contents(out)
    assert found.pop(RECORD)
    assert found == {"a": None, "a/b.txt": b"3", "c.txt": b"4"}


@pytest.mark.parametrize("name", ["written.txt", "never written.txt"])
def test_users_work_is_kept_unless_forced(tmp_path, name):
    write_files(tmp_path, {"written.txt": b"1", "other.txt": b"1"})
    (tmp_path / name).write_bytes(b"mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name}.*--force"):
        write_files(tmp_path, {"other.txt": b"2", name: b"2"})
    assert contents(tmp_path) == before
    write_files(tmp_path, {name: b"2"}, force=True)
    assert (tmp_path / name).read_bytes() == b"2"


def test_identical_or_replaceable_content_needs_no_force(tmp_path):
    (tmp_path / "same").write_bytes(b"1")
    (tmp_path / "known").write_bytes(b"old")
    write_files(tmp_path, {"same": b"1", "known": b"new"}, replaceable={"known": checksum(b"old")})
    assert (tmp_path / "known").read_bytes() == b"new"


def test_obsolete_output_goes_unless_edited(tmp_path):
    write_files(tmp_path, {"a": b"1", "b": b"1", "c": b"1"})
    (tmp_path / "b").write_bytes(b"mine")
    write_files(tmp_path, {"c": b"2"}, obsolete=["a", "b", "c"])
    assert set(contents(tmp_path)) == {RECORD, "b", "c"}


@pytest.mark.parametrize("failing_move", range(7))
@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_a_failure_at_any_step_changes_nothing(tmp_path, monkeypatch, failing_move, error):
    write_files(tmp_path, {"a": b"1", "b/c": b"1"})
    before, moves, move = contents(tmp_path), iter(range(99)), shutil.move

    def faulty(source, target):
        if next(moves) == failing_move:
            raise error
        move(source, target)

    monkeypatch.setattr(shutil, "move", faulty)
    with pytest.raises(error):
        write_files(tmp_path, {"a": b"2", "new/deep/d": b"2", "b/c": b"2"})
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["../out", "folder", "file/below", ""])
def test_impossible_places_are_refused_even_by_force(tmp_path, name):
    root = tmp_path / "root"
    (root / "folder").mkdir(parents=True)
    (root / "file").touch()
    with pytest.raises(InputError):
        write_files(root, {name: b"1"}, force=True)
