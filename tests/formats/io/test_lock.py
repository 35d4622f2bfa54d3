import errno
import os
import subprocess
import sys

import filelock
import pytest

from app.formats.io.lock import Lock
from tests.shared import ROOT

HOLDER = """
import pathlib, sys
from app.formats.io.lock import Lock
print(Lock(pathlib.Path(sys.argv[1])).acquire(), flush=True)
sys.stdin.read()
"""


@pytest.mark.parametrize("condition", ["plain", "windows", "zero", "equal", "changing", "no link count"])
def test_one_holder_at_a_time_and_no_file_left(tmp_path, drive, condition):
    if condition == "windows":
        drive.be_windows()
    elif condition == "no link count":
        drive.report(st_nlink=0)
    elif condition != "plain":
        drive.give_ids(condition)
    first, second = Lock(tmp_path / "lock"), Lock(tmp_path / "lock")
    assert not second.is_held_elsewhere() and not os.listdir(tmp_path)
    assert first.acquire() and first.is_mine and not first.is_held_elsewhere()
    assert second.is_held_elsewhere() and not second.acquire()
    first.release()
    assert second.acquire()
    second.release()
    assert not os.listdir(tmp_path)


def test_a_killed_process_frees_its_lock(tmp_path):
    lock = Lock(tmp_path / "lock")
    command = [sys.executable, "-c", HOLDER, lock.path]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "True\n"
        assert not lock.acquire()
        holder.kill()
    assert lock.acquire()
    lock.release()


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP])
def test_work_goes_on_where_a_share_has_no_locks_even_after_a_crash(tmp_path, monkeypatch, number):
    def fail(*_, **__):
        raise OSError(number, "")

    monkeypatch.setattr(filelock, "lock_descriptor", fail)
    monkeypatch.setattr(filelock, "unlock_descriptor", fail)
    lock = Lock(tmp_path / "lock")
    lock.path.touch()
    assert not lock.is_held_elsewhere() and lock.acquire()
    lock.release()
    assert not os.listdir(tmp_path)


def test_a_lock_file_deleted_by_its_last_holder_is_made_again(tmp_path, monkeypatch):
    leaving, coming = Lock(tmp_path / "lock"), Lock(tmp_path / "lock")
    leaving.acquire()
    take = filelock.lock_descriptor
    monkeypatch.setattr(filelock, "lock_descriptor", lambda *a, **k: leaving.release() or take(*a, **k))
    assert coming.acquire()
    assert leaving.is_held_elsewhere()
    coming.release()
