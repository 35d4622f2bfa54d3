"""From a video to a reviewed ELAN file, through the window."""

import shutil
from pathlib import Path

import numpy as np
import pympi
import pytest
from lxml import etree
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.document import Status
from tests.shared import DATA, needs_shared
from tests.ui.driving import click_video, drag_on_video, open_file, press, wait_for_jobs


def state_of(session):
    document = session.document
    return (
        [(tier.name, [(each.start, each.end, each.value) for each in tier.annotations]) for tier in document.tiers],
        document.proposals(),
        session.signers,
    )


@pytest.fixture(params=["synthetic", pytest.param("real", marks=needs_shared)])
def clip(request, synthetic_clip, tmp_path):
    """A video, a region, and where the head, right hand and left hand are on its first frame."""
    if request.param == "real":
        video = shutil.copyfile(DATA / "video" / "lsf-dialogue-1.mp4", tmp_path / "dialogue.mp4")
        return Path(video), ((90, 10), (640, 570)), [(370, 135), (430, 455), (335, 425)]
    signer, video = synthetic_clip
    return Path(shutil.copy(video, tmp_path)), ((10, 5), (350, 284)), signer.tracks.position[0]


def test_from_video_to_saved_annotations_and_back(qtbot, make_window, clip):
    video, corners, places = clip
    window = make_window()
    session = window.session
    open_file(qtbot, window, video)
    _point, track, review = window.features["shell"].toolbar.steps

    window.commands["point.region"].trigger()
    drag_on_video(window, *corners)
    for key, place in zip("HRL", places, strict=True):
        press(window, key)
        click_video(window, *place)
    assert session.signer.tracking.region[:2] == pytest.approx(corners[0], abs=3)
    assert [point.part for point in session.signer.tracking.points] == ["head", "right", "left"]

    wait_for_jobs(qtbot, window)
    qtbot.mouseClick(track, Qt.MouseButton.LeftButton)
    wait_for_jobs(qtbot, window)
    tracks = session.tracks["1"]
    assert len(tracks) == len(session.videos[0].times_ms)
    assert np.linalg.norm(tracks.position[0] - places, axis=1).max() < 20
    assert {"right_speed", "left_speed"} <= {curve.name for curve in session.curves}
    assert session.document.annotation_count == 0

    qtbot.mouseClick(review, Qt.MouseButton.LeftButton)
    first = session.document.proposal(session.selection[-1])
    assert first.kind == "sign"
    press(window, "Return")
    second = session.document.proposal(session.selection[-1])
    press(window, "Del")
    third = session.document.proposal(session.selection[-1])
    press(window, "F2")
    qtbot.keyClicks(QApplication.focusWidget(), "MAISON")
    press(window, "Return")
    if session.document.proposal(third.id).status is Status.PENDING:
        press(window, "Return")
    decided = [session.document.proposal(each.id).status for each in (first, second, third)]
    assert decided == [Status.ACCEPTED, Status.REJECTED, Status.ACCEPTED]

    assert window.isWindowModified()
    press(window, "Ctrl+S")
    assert not window.isWindowModified()
    saved = state_of(session)
    assert window.close()

    document = video.with_suffix(".eaf")
    assert document.with_suffix(".signloom").exists()
    other_reader = pympi.Elan.Eaf(str(document))
    read = sorted(
        row for tier in other_reader.get_tier_names() for row in other_reader.get_annotation_data_for_tier(tier)
    )
    accepted = [(each.start, each.end, each.value) for each in saved[1] if each.status is Status.ACCEPTED]
    assert read == sorted(accepted)  # a two-handed sign is an annotation on each hand's tier
    assert set(read) == {(first.start, first.end, first.value), (third.start, third.end, "MAISON")}
    if DATA.is_dir():
        etree.XMLSchema(file=str(DATA / "formats" / "xsd" / "EAFv3.0.xsd")).assertValid(etree.parse(document))

    window = make_window()
    open_file(qtbot, window, video)
    assert state_of(window.session) == saved
    np.testing.assert_array_equal(window.session.tracks["1"].position, tracks.position)
    assert window.features["tracking"].runner.is_complete
    assert not window.isWindowModified()
