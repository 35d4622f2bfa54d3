import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.ui.files.videos_dialog import VideosDialog
from tests.trackers.video.numbered import Clip, number_on
from tests.trackers.video.odd_videos import on_its_side, two_tracks
from tests.ui.driving import open_file, press, wait_for_jobs, wait_for_pictures
from trackers.video.reader import VideoReader


def shown(qtbot, window, view=0):
    wait_for_jobs(qtbot, window)
    wait_for_pictures(qtbot, window)
    return window.stage.views[view].picture.pixels


def act_on(window, words):
    while words not in window.banner.text:
        assert window.banner.messages
        window.banner.dismiss()
    window.banner.button.click()


def test_a_sideways_picture_is_noticed_turned_and_turned_back(qtbot, window, synthetic_video, tmp_path):
    open_file(qtbot, window, on_its_side(tmp_path / "sideways.mp4", synthetic_video))
    act_on(window, "on its side")
    assert np.abs(shown(qtbot, window) - VideoReader(synthetic_video).read(0).astype(int)).mean() < 3
    assert not [message for message in window.banner.messages if "seems" in message.text]
    press(window, "Ctrl+Z")
    assert shown(qtbot, window).shape[:2] == (360, 288)


def test_a_second_track_is_offered_and_can_be_chosen(qtbot, window, tmp_path):
    open_file(qtbot, window, two_tracks(tmp_path / "a.mov"))
    act_on(window, "2 video tracks")
    dialog = window.findChild(VideosDialog)
    QTest.keyClick(dialog.tracks[0], Qt.Key.Key_Down)
    assert number_on(shown(qtbot, window)) == 100 and window.session.duration_ms == 2400
    QTest.keyClick(dialog.turns[0], Qt.Key.Key_Down)
    assert number_on(np.rot90(shown(qtbot, window))) == 100
    dialog.close()


def test_a_late_picture_is_said_and_a_camera_that_has_ended_is_marked(qtbot, window, tmp_path):
    open_file(qtbot, window, Clip("mp4", count=50, first_tick=25, audio="aac").write(tmp_path))
    assert any("starts 1000 ms into the file" in message.text for message in window.banner.messages)
    window.features["files"].links.add([Clip("flv", "flv", count=10).write(tmp_path)])
    wait_for_jobs(qtbot, window)
    for time_ms, absence in ((399, ""), (400, "This video has ended"), (0, "")):
        window.session.seek(time_ms)
        assert [view.absence for view in window.stage.views] == ["", absence]


def test_a_video_opens_its_own_document_beside_that_of_its_namesake(qtbot, window, tmp_path):
    mov, mp4 = (Clip(extension, count=3).write(tmp_path, "a") for extension in ("mov", "mp4"))
    open_file(qtbot, window, mov)
    press(window, "Ctrl+S")
    for video, document in ((mp4, "a-2.eaf"), (mov, "a.eaf")):
        open_file(qtbot, window, video)
        assert (window.session.project.path.name, [each.path for each in window.session.videos]) == (document, [video])


@pytest.mark.parametrize("name", ["flash.flv", "theora.ogg"])
def test_a_video_opens_under_any_name(qtbot, window, tmp_path, name):
    open_file(qtbot, window, Clip("flv", "flv", count=3).write(tmp_path).rename(tmp_path / name))
    assert number_on(shown(qtbot, window)) == 0 and len(window.session.document.media) == 1
    assert not [message for message in window.banner.messages if message.warning]
