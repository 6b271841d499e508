import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from maintlab import InputError
from maintlab.core.files import RECORD, check_writable, read_checksums, write_files
from maintlab.core.locking import locked

HOLDER = """
import pathlib, sys
from maintlab.core.locking import locked
with locked(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""
WRITER = """
import sys
from maintlab.core.files import write_files
write_files(sys.argv[1], {"a.txt": b"1"})
"""


def test_a_second_run_says_that_it_waits_until_the_first_is_killed(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, tmp_path], **pipes) as first:
        first.stdout.readline()
        second = subprocess.Popen([sys.executable, "-c", WRITER, tmp_path], stderr=subprocess.PIPE)
        with second:
            said = second.stderr.readline()
            written_early = (tmp_path / "a.txt").exists()
            first.kill()
    assert said.startswith(b"Waiting for another run")
    assert not written_early
    assert sorted(path.name for path in tmp_path.iterdir()) == [RECORD, "a.txt"]


def test_writers_at_once_lose_nothing(tmp_path):
    out, names, start = tmp_path / "new", [f"{n}.txt" for n in range(8)], threading.Barrier(8)

    def write(name):
        start.wait()
        write_files(out, {name: b"1"})

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, names))
    assert sorted(read_checksums(out / RECORD)) == names
    assert sorted(path.name for path in out.iterdir()) == [RECORD, *names]


def test_a_folder_made_for_the_lock_alone_is_removed(tmp_path):
    with locked(tmp_path / "a" / "b"), locked(tmp_path / "a" / "b"):
        assert (tmp_path / "a" / "b").is_dir()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="needs a folder that even root cannot write")
def test_a_folder_that_cannot_be_written_is_refused_first():
    with pytest.raises(InputError, match="cannot be written"):
        check_writable("/proc/maintlab", [])
