import pytest

from app.analysis.tracks.store import TrackStore
from app.document import Status
from app.document.edits.annotations import add_annotation, delete_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import reject_proposal
from app.document.edits.undo import undo
from app.formats.eaf.files import read_eaf
from app.formats.project.project import ChangedOnDisk, Project
from app.formats.project.versions import versions_of
from app.ui.files.versions_dialog import VersionsDialog
from tests.analysis.corpus.sample import write_document
from tests.document.samples import proposed
from tests.ui.driving import open_file, wait_for_jobs
from trackers.hands.settings import TrackSettings


@pytest.fixture
def path(tmp_path):
    return write_document(tmp_path / "a.eaf", {"Gloss": [(100, 500, "ÉTÉ")]})


def test_a_timed_version_is_listed_compared_and_restored(qtbot, window, path):
    open_file(qtbot, window, path)
    document, timer = window.session.document, window.features["files"].safeguards.timer
    winter = add_annotation(document, "Gloss", 600, 900, "HIVER")
    timer.timeout.emit()
    timer.timeout.emit()
    assert timer.isActive() and len(versions_of(path)) == 1
    delete_annotation(document, winter.id)
    window.commands["file.restore"].trigger()
    dialog = window.findChild(VersionsDialog)
    wait_for_jobs(qtbot, window)
    when, *cells = (dialog.versions.topLevelItem(0).text(column) for column in range(4))
    assert when.startswith(("Today", "Yesterday")) and cells == ["2", "0", "1 annotation comes back"]
    assert [dialog.details.topLevelItem(0).text(column) for column in (1, 2, 3)] == ["Gloss", "HIVER", "—"]
    dialog.restore_button.click()
    assert document.annotation_count == read_eaf(path).annotation_count == 2 and not window.isWindowModified()
    assert "Restored" in window.banner.text and len(versions_of(path)) > 2


def test_a_renamed_document_is_offered_its_review(qtbot, window, path):
    with Project.open(path) as project:
        replace_proposals(project.document, "signs", proposed((0, 400)))
        reject_proposal(project.document, "p1")
        project.save()
    open_file(qtbot, window, path.rename(path.with_name("b.eaf")))
    assert "a.signloom" in window.banner.text
    window.banner.button.click()
    assert window.session.document.proposal("p1").status == "rejected" and not window.banner.messages


def test_tracks_of_another_video_are_said_to_be(qtbot, window, synthetic_clip, synthetic_video, tmp_path):
    path = write_document(tmp_path / "signer.eaf", {"T": []}, synthetic_video)
    (untrimmed := tmp_path / "untrimmed.mp4").write_bytes(synthetic_video.read_bytes() + bytes(8))
    with Project.open(path) as project:
        TrackStore(project.store, "1").replace_with(synthetic_clip[0].tracks, untrimmed, TrackSettings())
    open_file(qtbot, window, path)
    assert "another video than signer.mp4" in window.banner.text
    window.session.project.relink_media(0, untrimmed)
    wait_for_jobs(qtbot, window)
    assert not any("another video" in message.text for message in window.banner.messages)


def test_a_document_that_elan_has_locked_opens_with_a_warning(qtbot, window, path):
    path.with_name("~a.eaf.lock").touch()
    open_file(qtbot, window, path)
    assert "a.eaf seems to be open in ELAN" in window.banner.text


def test_a_review_is_saved_beside_an_eaf_that_elan_has_changed(qtbot, window, path):
    open_file(qtbot, window, path)
    replace_proposals(window.session.document, "signs", proposed((600, 900)))
    reject_proposal(window.session.document, "p1")
    path.write_bytes(edited := path.read_bytes().replace("ÉTÉ".encode(), b"AUTOMNE"))
    window.commands["file.save"].trigger()
    assert path.read_bytes() == edited and "left as it is" in window.banner.text and not window.isWindowModified()
    with Project.open(path, read_only=True) as saved:
        assert saved.document.count_proposals(status=Status.REJECTED) == 1
    add_annotation(window.session.document, "Gloss", 1000, 1200, "HIVER")
    with pytest.raises(ChangedOnDisk):
        window.session.project.save()
    undo(window.session.document)
