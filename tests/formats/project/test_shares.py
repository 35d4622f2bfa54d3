"""The two files on a share or in a synced folder, under what those are documented to do."""

import os
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from app.document import Status
from app.document.edits.annotations import set_value
from app.document.edits.review import accept_proposal, reject_proposal
from app.formats.eaf.files import read_eaf
from app.formats.project import places, transfer
from app.formats.project.project import ChangedOnDisk, Project
from tests.formats.project.samples import abandon, files, sql


@pytest.fixture
def colleague(tmp_path, monkeypatch):
    """Runs a function on another computer."""

    def run(function, *arguments):
        with monkeypatch.context() as patch:
            patch.setattr(places, "state_folder", lambda: tmp_path / "colleague")
            return function(*arguments)

    return run


def seen(path, read_only=False):
    with Project.open(path, read_only) as project:
        statuses = [each.status for each in project.document.proposals()]
        return project.warnings, project.recovery, statuses, len(project.store.read("tracks"))


def reject_last(path):
    with Project.open(path) as project:
        reject_proposal(project.document, "p3")
        project.save()


def add_chunks(project, count):
    for frame in range(1, count):
        project.store.put("tracks", frame, {"x": np.full(3000, frame)})


AS_SAVED = ([], None, ["accepted", "rejected", "pending"], 1)
ALL_REVIEWED = ([], None, ["accepted", "rejected", "rejected"], 1)


def test_sqlite_opens_nothing_on_the_share(reviewed, state, monkeypatch):
    """It refuses `file://server/...`, and needs locks and shared memory that SMB may lack."""
    opened, connect = [], sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda name, **options: opened.append(name) or connect(name, **options))
    with Project.open(reviewed) as project:
        reject_proposal(project.document, "p3")
        assert not list(state.glob("*-shm"))  # the home folder may be on a server too
        project.save()
        project.save_as(reviewed.with_name("100% #1?.eaf" if os.name == "posix" else "100% #1.eaf"))
    assert seen(project.path, read_only=True) == seen(reviewed) == ALL_REVIEWED
    assert {Path(name).parent for name in opened} == {state}


def test_a_copy_taken_at_any_moment_is_whole_and_is_no_crash(reviewed, tmp_path, colleague):
    def synced():
        copy = shutil.copytree(reviewed.parent, tmp_path / f"copy {time.monotonic_ns()}")
        assert {each.name for each in copy.glob("[!.]*")} == {"récit.eaf", "récit.signloom"}
        return colleague(seen, copy / reviewed.name)

    with Project.open(reviewed) as project:
        add_chunks(project, 20)
        reject_proposal(project.document, "p3")
        assert synced() == AS_SAVED
        project.save()
        set_value(project.document, "a1", "unsaved")
        assert synced() == (*ALL_REVIEWED[:3], 20)


@pytest.mark.parametrize("newer", ["closed", "still open", "saved here"])
def test_an_old_log_never_rolls_back_a_newer_file(reviewed, tmp_path, newer):
    """The first release worked in the file itself, as is done here."""
    beside, later = reviewed.with_suffix(".signloom"), tmp_path / "later"
    with closing(sqlite3.connect(beside, isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("UPDATE chunks SET first_frame = 99")
        database.execute("INSERT INTO signatures VALUES ('tracks', '1')")
        old_log = Path(f"{beside}-wal").read_bytes()
        for frame in range(1, 20):
            database.execute("INSERT INTO chunks SELECT key, ?, arrays FROM chunks LIMIT 1", (frame,))
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        if newer == "closed":
            database.execute("PRAGMA journal_mode = DELETE")
        shutil.copy(beside, later)
    later.replace(beside)
    if newer == "saved here":
        reject_last(reviewed)
    Path(f"{beside}-wal").write_bytes(old_log)
    assert seen(reviewed, read_only=True)[3] == seen(reviewed)[3] == 20
    assert sorted(files(reviewed)) == ["récit.eaf", "récit.signloom"]


def test_the_log_of_another_document_is_ignored(reviewed):
    sql(reviewed, "PRAGMA journal_mode = WAL")
    shutil.copy(
        Path(__file__).with_name("version_1_crashed") / "crashed.signloom-wal", reviewed.with_suffix(".signloom-wal")
    )
    assert seen(reviewed) == AS_SAVED


def test_a_busy_database_opens_and_saves_with_its_unsaved_edits(reviewed):
    project = Project.open(reviewed)
    reject_proposal(project.document, "p3")
    abandon(project)
    with closing(sqlite3.connect(reviewed.with_suffix(".signloom"), isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert seen(reviewed, read_only=True) == AS_SAVED
        project = Project.open(reviewed)
    with project:
        project.recover()
        project.save()
    assert seen(reviewed, read_only=True) == ALL_REVIEWED


def test_a_file_that_cannot_be_read_for_now_is_said_and_never_replaced(reviewed, monkeypatch):
    def unreachable(*_):
        raise TimeoutError(0, "timed out")

    review = files(reviewed)["récit.signloom"]
    with monkeypatch.context() as patch:
        patch.setattr(transfer, "copy_file", unreachable)
        project = Project.open(reviewed)
    with project:
        assert "cannot be read: timed out" in project.warnings[0]
        set_value(project.document, "a1", "edited")
        project.save()
    assert files(reviewed)["récit.signloom"] == review and read_eaf(reviewed).annotation("a1").value == "edited"
    (warning,), *rest = seen(reviewed)
    assert "récit.replaced-1.signloom" in warning and tuple(rest) == AS_SAVED[1:]


@pytest.mark.parametrize("ids", ["zero", "equal", "changing"])
def test_file_ids_do_not_matter_and_no_open_file_is_replaced(reviewed, drive, ids):
    drive.give_ids(ids)
    drive.be_windows()
    with Project.open(reviewed) as project, Project.open(reviewed, read_only=True):
        project.save()
        reject_proposal(project.document, "p3")
        assert not project.changed_on_disk()
        project.save()
        project.save_as(reviewed.with_name("other.eaf"))
    assert project.warnings == [] and seen(reviewed) == seen(project.path) == ALL_REVIEWED


@pytest.mark.parametrize("obstacle", ["held", "read-only"])
def test_a_signloom_that_cannot_be_replaced_does_not_block_the_eaf(reviewed, drive, colleague, obstacle):
    beside = reviewed.with_suffix(".signloom")
    drive.hold(beside) if obstacle == "held" else beside.chmod(0o444)
    with Project.open(reviewed) as project:
        set_value(project.document, "a1", "edited")
        reject_proposal(project.document, "p3")
        project.save()
        (warning,) = project.warnings
    assert "The annotations are saved" in warning and ("in use" if obstacle == "held" else "protected") in warning
    assert read_eaf(reviewed).annotation("a1").value == "edited"
    assert seen(reviewed, read_only=True) == ALL_REVIEWED and colleague(seen, reviewed) == AS_SAVED
    drive.lift()
    beside.chmod(0o644)
    assert seen(reviewed) == colleague(seen, reviewed) == ALL_REVIEWED


def test_a_sync_client_that_changes_only_the_time_changes_nothing(reviewed):
    with Project.open(reviewed) as project:
        os.utime(project.sidecar_path, (1e9, 1e9))
        assert not project.changed_on_disk()


@pytest.mark.parametrize("answer", ["recover", "discard"])
def test_a_colleague_saved_between_a_crash_and_its_recovery(reviewed, colleague, answer):
    project = Project.open(reviewed)
    accept_proposal(project.document, "p3")
    abandon(project)
    colleague(reject_last, reviewed)
    theirs = files(reviewed)["récit.signloom"]
    with Project.open(reviewed) as project:
        if answer == "discard":
            project.discard_recovery()
            assert project.document.proposal("p3").status is Status.REJECTED
            assert not (project.modified or project.changed_on_disk())
            return
        project.recover()
        with pytest.raises(ChangedOnDisk, match=r"récit\.signloom"):
            project.save()
        project.save(overwrite=True)
    assert files(reviewed)["récit.replaced-1.signloom"] == theirs and seen(reviewed)[2][-1] == "accepted"


def test_only_the_file_that_changed_is_written(reviewed):
    def rewritten(act):
        pair = reviewed, reviewed.with_suffix(".signloom")
        for each in pair:
            os.utime(each, (1e9, 1e9))
        with Project.open(reviewed) as project:
            act(project)
            project.save()
        return [each.suffix for each in pair if each.stat().st_mtime != 1e9]

    reviewed.write_bytes(reviewed.read_bytes().replace(b"\n", b"\r\n"))
    assert rewritten(lambda project: reject_proposal(project.document, "p3")) == [".signloom"]
    assert rewritten(lambda project: project.store.set_signature("tracks", None)) == []
    assert rewritten(lambda project: add_chunks(project, 2)) == [".signloom"]
    assert rewritten(lambda project: project.save(rewrite=True)) == [".eaf", ".signloom"]


def test_old_tracks_are_cleaned_from_this_machine_but_never_unsaved_edits(reviewed, state, monkeypatch):
    edited, tracked = Project.open(reviewed), Project.create(reviewed.with_name("new.eaf"))
    set_value(edited.document, "a1", "unsaved")
    add_chunks(tracked, 2)
    abandon(edited)
    abandon(tracked)
    scratch = places.scratch_file()
    places.clean_state_folder()
    assert scratch.exists() and tracked.places.working.exists()
    monkeypatch.setattr(time, "time", lambda now=time.time: now() + 100 * places.DAY)
    places.clean_state_folder()
    assert not scratch.exists() and not tracked.places.working.exists() and seen(reviewed)[1].edits == 1
