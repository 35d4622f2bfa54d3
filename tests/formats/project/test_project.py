import errno
import os
import re
import shutil
import threading
from random import Random

import numpy as np
import pytest

from app.document import Status
from app.document.edits.annotations import add_annotation, set_value
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal, reject_proposal
from app.document.edits.tiers import add_tier
from app.formats.eaf.files import read_eaf
from app.formats.io import atomic
from app.formats.project import places, sidecar
from app.formats.project.project import ChangedOnDisk, DocumentInUse, Project, WriteError, recoverable_documents
from resources import system
from tests.document.samples import proposed, random_edit, visible
from tests.formats.eaf.checks import SMALL, written
from tests.formats.project.samples import abandon, files, sql


@pytest.mark.parametrize("seed", range(4))
def test_saving_or_recovering_restores_everything(path, seed):
    random, project = Random(seed), Project.open(path)
    for turn in range(6):
        for _ in range(25):
            random_edit(project.document, random)
            if random.random() < 0.03:
                project.save()
        expected = visible(project.document)
        if turn % 3 == 2:
            project.save()
        abandon(project)
        project = Project.open(path)
        project.recover()
        assert visible(project.document) == expected
    project.close()


@pytest.mark.parametrize("read_only", [False, True])
def test_looking_leaves_no_trace(reviewed, state, read_only):
    plain = written(reviewed.parent, name="plain.eaf")
    before = files(reviewed)
    for each in (plain, reviewed):
        with Project.open(each, read_only) as project:
            project.store.read("tracks")
            assert not project.modified and files(reviewed) == before
    assert files(reviewed) == before and not list(state.iterdir())


def test_closing_without_saving_leaves_no_trace(path):
    with Project.open(path) as project:
        set_value(project.document, "a1", "dropped")
    assert files(path) == {path.name: SMALL.encode()} and recoverable_documents() == []


def test_unsaved_edits_are_offered_until_answered(path):
    project = Project.open(path)
    set_value(project.document, "a1", "kept")
    assert recoverable_documents() == []
    abandon(project)
    Project.open(path).close()
    assert recoverable_documents() == [path]
    with Project.open(path) as project:
        assert (project.recovery.edits, project.document.annotation("a1").value) == (1, "À l’école")
        project.discard_recovery()
    assert recoverable_documents() == [] and list(files(path)) == [path.name]


def test_working_on_without_answering_puts_the_offered_edits_in_a_file(path):
    project = Project.open(path)
    set_value(project.document, "a1", "kept")
    abandon(project)
    with Project.open(path) as project:
        set_value(project.document, "a2", "other")
    assert read_eaf(path.with_name("récit.recovered-1.eaf")).annotation("a1").value == "kept"


def test_recovery_is_exact_after_elan_changed_the_file_and_does_not_overwrite_it(path):
    project = Project.open(path)
    set_value(project.document, "a1", "mine")
    abandon(project)
    written(path.parent, SMALL.replace('"a1"', '"a9"').replace("ensuite", "theirs"))
    with Project.open(path) as project:
        assert project.recovery.eaf_changed
        project.recover()
        assert [item.value for item in project.document.tier("phrase").annotations] == ["mine", "ensuite"]
        with pytest.raises(ChangedOnDisk):
            project.save()


def test_a_document_never_saved_is_recovered_with_its_tracks(tmp_path, state):
    (folder := tmp_path / "films").mkdir()
    project = Project.create(folder / "a.eaf", [folder / "a.mp4"])
    project.store.put("tracks", 0, {"x": np.ones(2)})
    add_annotation(project.document, add_tier(project.document, "gloss").name, 0, 10, "A")
    expected = visible(project.document)
    abandon(project)
    assert not list(folder.iterdir())
    with Project.open(*recoverable_documents()) as project:
        project.recover()
        assert visible(project.document) == expected and project.is_new
        project.save()
        assert project.store.first_frames("tracks") == [0]
    assert sorted(os.listdir(folder)) == ["a.eaf", "a.signloom"] and not list(state.iterdir())


def test_edits_are_recovered_even_if_the_eaf_was_lost(reviewed):
    project = Project.open(reviewed)
    accept_proposal(project.document, "p3")
    expected = visible(project.document)
    abandon(project)
    reviewed.unlink()
    with Project.open(reviewed) as project:
        project.recover()
        project.save()
    with Project.open(reviewed) as project:
        assert (visible(project.document), project.store.keys()) == (expected, ["tracks"])


def test_proposals_of_a_killed_analysis_come_back_unasked(path):
    project = Project.open(path)
    replace_proposals(project.document, "signs", proposed((0, 400)))
    abandon(project)
    assert recoverable_documents() == []
    with Project.open(path) as project:
        assert (project.recovery, project.modified, project.document.count_proposals()) == (None, True, 1)


def test_a_read_only_folder_is_edited_journalled_and_saved_elsewhere(reviewed, tmp_path, drive):
    before = files(reviewed)
    drive.protect(reviewed.parent)
    project = Project.open(reviewed)
    accept_proposal(project.document, "p3")
    with pytest.raises(WriteError, match="protected"):
        project.save()
    abandon(project)
    with Project.open(reviewed) as project:
        project.recover()
        project.save_as(tmp_path / "mine.eaf")
    assert files(reviewed) == before
    with Project.open(tmp_path / "mine.eaf") as project:
        assert project.document.count_proposals(status=Status.ACCEPTED) == 2
        assert project.store.read("tracks")[0]["x"].tolist() == [0, 1, 2]


@pytest.mark.parametrize("failing", ["eaf", "signloom"])
def test_a_full_disk_leaves_the_old_files_whole_and_the_edits_recoverable(reviewed, monkeypatch, failing):
    def full(_):
        raise OSError(errno.ENOSPC, "")

    project = Project.open(reviewed)
    saved, content = visible(project.document), reviewed.read_bytes()
    accept_proposal(project.document, "p3")
    project.document.set_data("large", "x" * 100_000)
    with monkeypatch.context() as patch:
        if failing == "eaf":
            patch.setattr(atomic, "flush", full)
        else:
            project.working.sidecar.query("PRAGMA max_page_count = 1")
        with pytest.raises(WriteError, match="disk is full"):
            project.save()
    edited = visible(project.document)
    abandon(project)
    assert reviewed.read_bytes() == content and sorted(files(reviewed)) == ["récit.eaf", "récit.signloom"]
    with Project.open(reviewed) as project:
        assert visible(project.document) == saved
        project.recover()
        assert visible(project.document) == edited


def test_a_kill_between_the_two_files_of_a_first_save_loses_no_review(path, monkeypatch):
    def die_at_signloom(source, target):
        if target.suffix == ".signloom":
            raise KeyboardInterrupt
        os.replace(source, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt), Project.open(path) as project:
        replace_proposals(project.document, "signs", proposed((0, 400)))
        accept_proposal(project.document, "p1")
        patch.setattr(system, "replace_file", die_at_signloom)
        project.save()
    with Project.open(path) as project:
        assert project.document.has_annotation(project.document.proposal("p1").annotation_id)
    assert sorted(files(path)) == ["récit.eaf", "récit.signloom"]


def test_a_journal_that_cannot_be_written_says_so_once_and_catches_up(reviewed):
    project, messages = Project.open(reviewed), []
    project.on_journal_error = messages.append
    set_value(project.document, "a1", "first")
    project.working.sidecar.query("PRAGMA max_page_count = 1")
    project.document.set_data("large", "x" * 100_000)
    set_value(project.document, "a1", "second")
    assert len(messages) == 1 and "disk is full" in messages[0]
    project.working.sidecar.query("PRAGMA max_page_count = 100000")
    set_value(project.document, "a2", "third")
    expected = visible(project.document)
    abandon(project)
    with Project.open(reviewed) as project:
        project.recover()
        assert visible(project.document) == expected


def test_a_change_by_another_program_is_noticed_before_overwriting(path):
    with Project.open(path) as project:
        written(path.parent)
        assert not project.changed_on_disk()
        written(path.parent, SMALL.replace("ensuite", "enfuite"))
        with pytest.raises(ChangedOnDisk):
            project.save()
        assert b"enfuite" in path.read_bytes()
        project.save(overwrite=True)
        assert not project.changed_on_disk()


def test_a_new_document_does_not_overwrite_a_namesake_unasked(path):
    with Project.create(path) as project, pytest.raises(ChangedOnDisk):
        project.save()


def test_a_second_signloom_may_only_read(reviewed, tmp_path):
    with Project.open(reviewed) as first:
        reject_proposal(first.document, "p3")
        with pytest.raises(DocumentInUse):
            Project.open(reviewed)
        with Project.open(reviewed, read_only=True) as second:
            assert second.document.proposal("p3").status is Status.PENDING
            with pytest.raises(WriteError, match="reading only"):
                second.save_as(reviewed)
            second.save_as(tmp_path / "copy.eaf")
            assert second.store.keys() == ["tracks"]


def test_two_users_of_a_shared_folder_do_not_overwrite_each_other(reviewed, tmp_path, monkeypatch):
    first = Project.open(reviewed)
    monkeypatch.setattr(places, "state_folder", lambda: tmp_path / "other user")
    with Project.open(reviewed) as second:
        reject_proposal(first.document, "p3")
        second.document.set_data("region", [0])
        with pytest.raises(DocumentInUse):
            second.save()
        first.save()
        first.close()
        with pytest.raises(ChangedOnDisk):
            second.save()


def test_an_eaf_renumbered_and_renamed_in_elan(reviewed):
    text = re.sub(r'"a(\d+)"', lambda match: f'"a{100 - int(match[1])}"', reviewed.read_text(encoding="utf-8"))
    written(reviewed.parent, text.replace('"right"', '"MD"').replace("MAISON", "CHEZ"))
    with Project.open(reviewed) as project:
        document = project.document
        assert document.annotation(document.proposal("p1").annotation_id).value == "CHEZ"
        replace_proposals(document, "signs", proposed((0, 400), (500, 900), (1000, 1400)))
        assert [(each.tier, each.status) for each in document.proposals()] == [
            ("MD", status) for status in (Status.ACCEPTED, Status.REJECTED, Status.PENDING)
        ]


def test_a_tier_deleted_in_elan_comes_back_for_its_pending_proposals(reviewed):
    written(reviewed.parent)
    with Project.open(reviewed) as project:
        assert project.document.proposal("p1").annotation_id is None
        assert accept_proposal(project.document, "p3").tier == "right"


def test_a_newer_sidecar_is_reported_and_never_touched(reviewed):
    sql(reviewed, "PRAGMA user_version = 99")
    newer = files(reviewed)["récit.signloom"]
    with Project.open(reviewed) as project:
        assert "newer Signloom" in project.warnings[0] and project.document.annotation_count == 7
        project.document.set_data("mine", 1)
        project.save()
    with Project.open(reviewed) as project:
        assert project.document.get_data("mine") == 1
    assert files(reviewed)["récit.signloom"] == newer


@pytest.mark.parametrize("damage", ["garbage", "truncated", "UPDATE states SET content = '{}'", "DROP TABLE chunks"])
def test_a_damaged_sidecar_is_reported_and_kept(reviewed, damage):
    beside = reviewed.with_suffix(".signloom")
    if " " in damage:
        sql(reviewed, damage)
    else:
        beside.write_bytes(b"garbage" * 100 if damage == "garbage" else beside.read_bytes()[:9000])
    damaged = beside.read_bytes()
    with Project.open(reviewed) as project:
        assert "damaged" in project.warnings[0] and project.document.annotation_count == 7
        project.document.set_data("mine", 1)
        project.save()
    assert files(reviewed)["récit.unread-1.signloom"] == damaged
    with Project.open(reviewed) as project:
        assert (project.warnings, project.document.get_data("mine")) == ([], 1)


def test_whatever_is_wrong_with_the_sidecar_the_eaf_opens_and_saves(reviewed, tmp_path, monkeypatch):
    monkeypatch.setattr(sidecar, "_MAX_CHECKED_BYTES", 0)  # as for a large file
    random, sound = Random(0), reviewed.with_suffix(".signloom").read_bytes()
    used = [index for index, byte in enumerate(sound) if byte]
    for turn in range(20):
        content = bytearray(sound)
        for index in random.sample(used, random.choice([1, 3, 30])):
            content[index] = random.randrange(256)
        copy = tmp_path / f"{turn}.eaf"
        shutil.copy(reviewed, copy)
        copy.with_suffix(".signloom").write_bytes(content)
        with Project.open(copy) as project:
            project.store.read("tracks")
            set_value(project.document, "a1", "edited")
            project.save()
        assert read_eaf(copy).annotation("a1").value == "edited"


def test_a_sidecar_deleted_while_open_is_written_again(reviewed):
    with Project.open(reviewed) as project:
        reject_proposal(project.document, "p3")
        reviewed.with_suffix(".signloom").unlink()
        project.save()
    with Project.open(reviewed) as project:
        assert (project.document.count_proposals(status=Status.REJECTED), project.store.keys()) == (2, ["tracks"])


def test_an_older_sidecar_is_upgraded_when_first_written(reviewed, monkeypatch):
    monkeypatch.setattr(sidecar, "MIGRATIONS", (*sidecar.MIGRATIONS, ("CREATE TABLE later (x)",)))
    with Project.open(reviewed) as project:
        assert sql(reviewed, "PRAGMA user_version") == [(len(sidecar.MIGRATIONS) - 1,)]
        reject_proposal(project.document, "p3")
        project.save()
    assert sql(reviewed, "SELECT count(*) FROM chunks LEFT JOIN later") == [(1,)]


def test_a_worker_stores_chunks_while_the_document_is_edited_and_saved(tmp_path):
    def work():
        for frame in range(0, 400, 10):
            project.store.put("1/hands", frame, {"file": np.full((10, 2), frame, np.float32)})

    with Project.create(tmp_path / "a.eaf") as project:
        project.store.set_signature("1/hands", {"seed": np.int64(1)})
        (worker := threading.Thread(target=work)).start()
        for number in range(20):
            project.document.set_data("n", number)
            if number % 7 == 1:
                project.save_as(tmp_path / f"{number}.eaf")
        worker.join()
        project.store.delete("1/hands", from_frame=300)
        with pytest.raises(ValueError, match="pickle"):
            project.store.put("objects", 0, {"x": np.array([{}])})
    with Project.open(project.path) as project:
        assert [chunk["file"][0, 0] for chunk in project.store.read("1/hands")] == list(range(0, 300, 10))
        assert (project.store.signature("1/hands"), project.store.keys("1/")) == ({"seed": 1}, ["1/hands"])


def test_a_damaged_chunk_ends_the_tracks_with_a_warning(reviewed):
    sql(reviewed, "INSERT INTO chunks VALUES ('tracks', 3, x'00')")
    with Project.open(reviewed) as project:
        assert len(project.store.read("tracks")) == 1 and "computed again" in project.warnings[0]
