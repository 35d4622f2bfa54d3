import shutil
import unicodedata

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from app.document import Proposal
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.links import set_time_origin
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.formats.eaf.files import read_eaf
from app.formats.project.project import Project
from app.ui.files.recent import recent_files
from app.ui.files.videos_dialog import VideosDialog
from resources.messages import UserError
from tests.bad_videos import KINDS, bad_video
from tests.shared import DATA, needs_shared
from tests.ui.driving import answer, open_file, press, wait_for_jobs, wait_for_pictures


@pytest.fixture
def document(synthetic_video):
    with Project.create(synthetic_video.with_suffix(".eaf"), media=[synthetic_video]) as project:
        add_tier(project.document, "Gloss")
        add_annotation(project.document, "Gloss", 100, 500, "ÉTÉ")
        project.save()
    return project.path


def drop(window, *paths):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    rest = Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    middle = window.rect().center()
    entering = QDragEnterEvent(QPointF(middle), *rest)
    QApplication.sendEvent(window.windowHandle(), entering)
    assert entering.isAccepted()
    QApplication.sendEvent(window.windowHandle(), QDropEvent(QPointF(middle), *rest))


def values(document):
    return [annotation.value for annotation in document.tier("Gloss").annotations]


def test_a_bad_file_is_named_and_leaves_the_open_document_alone(qtbot, window, document, synthetic_video, tmp_path):
    open_file(qtbot, window, document)
    (tmp_path / "broken.eaf").write_text("<ANNOTATION_DOCUMENT><TIER>")
    for path in [*(bad_video(kind, tmp_path, synthetic_video) for kind in KINDS), tmp_path / "broken.eaf"]:
        open_file(qtbot, window, path)
        assert path.name in window.banner.text
        assert "Unexpected" not in window.banner.text
        assert window.session.project.path == document


def test_closing_asks_about_unsaved_edits(qtbot, window, document):
    open_file(qtbot, window, document)
    add_annotation(window.session.document, "Gloss", 600, 900, "HIVER")
    answer(window, "cancel", "save")
    press(window, "Ctrl+W")
    assert window.session.project is not None
    press(window, "Ctrl+W")
    assert window.session.project is None
    assert values(read_eaf(document)) == ["ÉTÉ", "HIVER"]
    assert recent_files() == [document]


def test_edits_come_back_after_a_crash(qtbot, window, document):
    project = Project.open(document)
    add_annotation(project.document, "Gloss", 600, 900, "HIVER")
    project.close(keep_unsaved=True)
    window.features["files"].opener.offer_recovery()
    while document.name not in window.banner.text:
        window.banner.dismiss()
        assert window.banner.messages
    answer(window, "cancel", "recover")
    window.banner.button.click()
    assert window.session.project is None
    open_file(qtbot, window, document)
    assert values(window.session.document) == ["ÉTÉ", "HIVER"]
    assert window.isWindowModified()


def test_a_change_by_another_program_is_not_overwritten(qtbot, window, document, tmp_path):
    open_file(qtbot, window, document)
    add_annotation(window.session.document, "Gloss", 600, 900, "HIVER")
    document.write_text(document.read_text(encoding="utf-8").replace("ÉTÉ", "AUTOMNE"), encoding="utf-8")
    answer(window, "copy")
    window.choose_target = lambda *_: tmp_path / "copy.eaf"
    press(window, "Ctrl+S")
    assert values(read_eaf(document)) == ["AUTOMNE"]
    assert values(read_eaf(tmp_path / "copy.eaf")) == ["ÉTÉ", "HIVER"]


def test_a_second_window_is_told_and_cannot_overwrite(qtbot, window, document):
    with Project.open(document):
        open_file(qtbot, window, document)
        assert "another Signloom" in window.banner.text
        assert window.session.project.read_only


def test_a_lost_video_is_asked_for_while_editing_goes_on(qtbot, window, document, synthetic_video, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    moved = synthetic_video.rename(tmp_path / "elsewhere" / unicodedata.normalize("NFD", "vidéo.mp4"))
    open_file(qtbot, window, document)
    assert "signer.mp4 cannot be found" in window.banner.text
    press(window, "Right")
    assert window.session.playhead == 40
    window.choose_file = lambda *_: moved
    window.banner.button.click()
    wait_for_jobs(qtbot, window)
    assert [video.path for video in window.session.videos] == [moved]


def test_dropped_videos_share_one_clock_with_their_offsets(qtbot, window, synthetic_video, tmp_path):
    paths = [synthetic_video, *(shutil.copy(synthetic_video, tmp_path / f"camera{number}.mp4") for number in (2, 3, 4))]
    drop(window, *paths)
    qtbot.waitUntil(lambda: len(window.session.videos) == 4, timeout=60_000)
    window.commands.refresh()
    window.commands["file.videos"].trigger()
    window.findChild(VideosDialog).offsets[2].setValue(1000)
    wait_for_jobs(qtbot, window)
    window.session.seek(2000)
    wait_for_pictures(qtbot, window)
    assert [view.picture.frame for view in window.stage.views] == [50, 50, 75, 50]
    undo(window.session.document)
    wait_for_jobs(qtbot, window)
    wait_for_pictures(qtbot, window)
    assert [view.picture.frame for view in window.stage.views] == [50] * 4


def test_a_new_document_from_the_lsf_template(qtbot, window, synthetic_video):
    window.choose_files = lambda *_: [synthetic_video]
    press(window, "Ctrl+N")
    wait_for_jobs(qtbot, window)
    assert any(tier.parent for tier in window.session.document.tiers)
    assert window.session.videos[0].path == synthetic_video


@pytest.mark.parametrize("typed", ["other", "other.v2"])
def test_a_name_typed_without_its_extension_overwrites_nothing_unasked(qtbot, window, document, monkeypatch, typed):
    other = document.with_name(f"{typed}.eaf")
    other.write_text("years of work")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(document.with_name(typed)), ""))
    open_file(qtbot, window, document)
    answer(window, "cancel", "replace")
    press(window, "Ctrl+Shift+S")
    assert other.read_text() == "years of work"
    press(window, "Ctrl+Shift+S")
    assert values(read_eaf(other)) == ["ÉTÉ"]


def test_the_file_asked_for_last_is_the_one_that_stays_open(qtbot, window, document, synthetic_video, tmp_path):
    window.open_requested.emit(shutil.copy(synthetic_video, tmp_path / "slow.mp4"))
    open_file(qtbot, window, document)
    assert window.session.project.path == document


def test_warnings_go_once_their_cause_is_mended(qtbot, window, document, synthetic_video, tmp_path, monkeypatch):
    def refuse(**_):
        raise UserError("the disk is full")

    moved = synthetic_video.rename(tmp_path / "renamed.mp4")
    open_file(qtbot, window, document)
    with monkeypatch.context() as patch:
        patch.setattr(window.session.project, "save", refuse)
        press(window, "Ctrl+S")
    assert len(window.banner.messages) == 2
    window.session.project.relink_media(0, moved)
    press(window, "Ctrl+S")
    assert not window.banner.messages


def test_without_its_video_a_document_keeps_its_offset_and_reaches_its_proposals(
    qtbot, window, document, synthetic_video
):
    with Project.open(document) as project:
        set_time_origin(project.document, 0, 700)
        replace_proposals(project.document, "1/signs/sign/right", [Proposal(tier="Gloss", start=60_000, end=60_400)])
        project.save()
    synthetic_video.unlink()
    open_file(qtbot, window, document)
    press(window, "F6")
    assert window.session.playhead == 60_000
    assert window.session.origin_of(window.session.signer) == 700


def test_the_welcome_page_takes_escape_and_drops_and_subtitles_are_imported(qtbot, window, document, tmp_path):
    subtitles = tmp_path / "français.srt"
    subtitles.write_text("1\n00:00:01,000 --> 00:00:02,000\nBonjour\n", encoding="utf-8")
    drop(window, subtitles)
    qtbot.waitUntil(lambda: "français.srt to import it" in window.banner.text)
    press(window, "Esc")
    assert not window.banner.messages
    for path in (document, subtitles):
        drop(window, path)
        wait_for_jobs(qtbot, window)
    window.features["exchange"].importer.dialog.accept()
    wait_for_jobs(qtbot, window)
    assert [each.value for tier in window.session.document.tiers for each in tier.annotations] == ["ÉTÉ", "Bonjour"]


@pytest.mark.parametrize("action", ["file.save", "file.close"])
def test_a_gloss_still_being_typed_is_saved(qtbot, window, document, action):
    open_file(qtbot, window, document)
    window.session.select([window.session.document.tier("Gloss").annotations[0].id])
    press(window, "F2")
    qtbot.keyClicks(QApplication.focusWidget(), "HIVER")
    answer(window, "save")
    window.commands[action].trigger()
    assert values(read_eaf(document)) == ["HIVER"]


@needs_shared
def test_a_corpus_file_opens_on_its_first_annotation(qtbot, window, tmp_path):
    open_file(qtbot, window, shutil.copy(DATA / "formats/eaf/lsfb_CLSFB2912_S059.eaf", tmp_path / "lsfb.eaf"))
    sheet, session = window.editor.centralWidget().sheet, window.session
    on_show = [tier for _, tier in sheet.rows_on_show()]
    assert any(tier.between(session.playhead, session.playhead + 1) for tier in on_show)
    assert sheet.viewport.start <= session.playhead < sheet.viewport.end
    assert "cannot be found" in window.stage.placeholder


def test_finding_one_camera_finds_those_beside_it(qtbot, window, synthetic_video, tmp_path):
    videos = [synthetic_video, shutil.copy(synthetic_video, tmp_path / "côté.mp4")]
    with Project.create(tmp_path / "two.eaf", media=videos) as project:
        project.save()
    (tmp_path / "disk").mkdir()
    moved = [video.rename(tmp_path / "disk" / video.name) for video in videos]
    open_file(qtbot, window, project.path)
    window.choose_file = lambda *_: moved[0]
    window.banner.button.click()
    wait_for_jobs(qtbot, window)
    assert [video.path for video in window.session.videos] == moved
    assert not window.banner.messages
