import errno
import os
import stat

import pytest

from app.formats.io.atomic import WriteError, atomic_write, check_writable, is_writable, os_cause, remove_leftovers
from tests.drives import windows_error


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "récit.eaf"
    path.write_text("old")
    return path


def refused(path, cause):
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with pytest.raises(WriteError, match=cause):
        atomic_write(path, "new")
    return {file: file.read_bytes() for file in path.parent.iterdir()} == before


def test_a_folder_that_windows_marks_read_only_is_written_in(old, drive):
    drive.be_windows()
    drive.report(st_mode=lambda true: stat.S_IFDIR | 0o555 if stat.S_ISDIR(true.st_mode) else true.st_mode)
    assert is_writable(old)
    atomic_write(old, "new")
    assert (old.read_text(), os.listdir(old.parent)) == ("new", [old.name])


def test_a_share_that_refuses_whatever_its_modes_say_is_found_out_beforehand(old, drive):
    drive.protect(old.parent)
    assert not is_writable(old)
    with pytest.raises(WriteError, match="protected"):
        check_writable(old)
    assert refused(old, "protected")


def test_a_file_marked_read_only_is_kept(old):
    old.chmod(0o444)
    assert refused(old, "protected")


def test_a_file_that_an_antivirus_holds_for_a_moment_is_replaced(old, drive):
    drive.hold(old, times=4)
    atomic_write(old, "new")
    assert old.read_text() == "new"


def test_a_file_that_stays_open_elsewhere_is_said_to_be_in_use(old, drive):
    drive.be_windows()
    with old.open():
        assert refused(old, "in use by another program")


@pytest.mark.parametrize("name", ["prise 10:30.eaf", "quoi?.csv", "NUL.csv", "con.tar.gz"])
def test_a_name_that_windows_would_misread_is_refused(old, drive, name):
    drive.be_windows()
    assert refused(old.with_name(name), "Windows does not allow this name")


@pytest.mark.parametrize(("number", "is_saved"), [(errno.ENOTSUP, True), (errno.EINVAL, True), (errno.ENOSPC, False)])
def test_a_drive_that_cannot_sync_saves_but_one_that_fails_to_does_not(old, monkeypatch, number, is_saved):
    def fail(*_):
        raise OSError(number, "")

    monkeypatch.setattr(os, "fsync", fail)
    monkeypatch.setattr("sys.platform", "win32")  # macOS has a call of its own
    if is_saved:
        atomic_write(old, "new")
    assert old.read_text() == "new" if is_saved else refused(old, "full")


@pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="needs a second group")
def test_a_teams_file_keeps_its_group_and_mode(old):
    os.chown(old, -1, 4321)
    old.chmod(0o660)
    atomic_write(old, "new")
    assert (old.stat().st_gid, stat.S_IMODE(old.stat().st_mode)) == (4321, 0o660)


def test_leftovers_are_found_on_a_drive_that_decomposes_accents(old):
    old.with_name(".re\u0301cit.eaf.part-0123abcd.eaf").touch()
    remove_leftovers(old)
    assert os.listdir(old.parent) == [old.name]


def test_the_errors_of_windows_are_given_their_true_cause(old, drive):
    drive.be_windows()
    assert "network drive" in os_cause(windows_error(53, errno.ENOENT, old))
    assert "too long" in os_cause(windows_error(3, errno.ENOENT, old.with_name("a" * 250)))
    assert "does not exist" in os_cause(windows_error(2, errno.ENOENT, "a.eaf"))
    assert os_cause(windows_error(5, errno.EACCES, old.parent)) == "it is a folder"


@pytest.mark.parametrize("mark", [{"st_file_attributes": 0x400020}, {"st_flags": 0x40000000}])
def test_a_placeholder_that_cannot_be_read_is_said_to_be_online(old, drive, mark):
    drive.report(**mark)
    assert "online only" in os_cause(OSError(errno.EINVAL, "Invalid argument", str(old)))
