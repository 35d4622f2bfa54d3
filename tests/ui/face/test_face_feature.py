import shutil
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QImage

from app.document.edits.undo import undo
from app.ui.face.options_dialog import OptionsDialog
from tests.trackers.face.scene import FRAMES, scene
from tests.ui.driving import click_video, open_file, wait_for_jobs
from trackers.face.channels import GAZE, QUICK, FacePart, Reading
from trackers.face.clicks import FaceClicks
from trackers.face.geometry import fit_clicks


@pytest.fixture
def editor(qtbot, window, tmp_path):
    open_file(qtbot, window, Path(shutil.copy(scene().video, tmp_path)))
    return window


def test_three_clicks_are_one_undoable_step_that_ticks_the_face_tracker(editor):
    editor.commands["face.click"].trigger()
    for _ in range(3):
        click_video(editor, 200, 150)
    assert editor.session.signer.options == {}

    editor.commands["face.click"].trigger()
    for place in scene().clicks.in_picture_order():
        click_video(editor, *place)
    signer = editor.session.signer
    stored = FaceClicks.from_json(signer.options["head"]["clicks"])
    assert np.array(stored.in_picture_order()) == pytest.approx(np.array(scene().clicks.in_picture_order()), abs=1.5)
    assert {"nonmanual", "face"} <= set(signer.analyses)
    undo(editor.session.document)
    assert (editor.session.signer.options, editor.session.signer.analyses) == ({}, None)


def test_options_and_the_neutral_pose_are_stored(qtbot, editor):
    OptionsDialog(editor).accept()
    assert editor.session.signer.options == {}

    dialog = OptionsDialog(editor)
    dialog.head.setChecked(True)
    dialog.filter.setCurrentIndex(dialog.filter.findData("sir"))
    dialog.networks.setChecked(False)
    dialog.accept()
    assert "click the eyes" in dialog.problem.text()
    dialog.networks.setChecked(True)
    dialog.accept()
    editor.session.seek(800)
    editor.commands["face.neutral"].trigger()
    wait_for_jobs(qtbot, editor)
    assert "head" in editor.session.signer.analyses
    assert editor.session.signer.options["head"] == {"filter": "sir", "neutral_ms": 800}


def test_the_close_up_and_overlays_show_a_measured_face(editor):
    close_up, tracks = editor.features["face"].close_up, scene().tracks()
    editor.commands["face.close_up"].trigger()
    assert "Track the signer" in close_up.content()
    editor.session.set_tracks("1", tracks)
    assert "No face" in close_up.content()

    placement, rest = fit_clicks(np.array(scene().clicks.in_picture_order()))
    tracks.channels |= {
        QUICK.points: np.tile(placement.place(rest)[:, :2], (FRAMES, 1, 1)),
        QUICK.cover: np.zeros((FRAMES, len(FacePart))),
        QUICK.readings: np.full((FRAMES, len(Reading)), 50.0),
        GAZE: np.full((FRAMES, 2), 20.0),
    }
    close_up.mouth_button.click()
    mouth = close_up.content()
    assert isinstance(mouth, QImage)
    lip = mouth.pixelColor(mouth.width() // 2, round(0.51 * mouth.height()))
    assert lip.red() > 1.6 * lip.green()
    for overlay in ("overlay.face", "overlay.gaze"):
        before = editor.stage.grab().toImage()
        editor.commands[overlay].trigger()
        assert editor.stage.grab().toImage() != before
