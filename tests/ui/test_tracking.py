from dataclasses import replace

import numpy as np
import pytest

from app.analysis.signers.roster import remove_video
from app.analysis.signers.signer import Signer
from app.analysis.tracks import sources as motion
from app.document.edits.undo import redo, undo
from app.ui.tracking.settings_dialog import SettingsDialog
from resources.messages import UserError
from tests.bad_videos import empty_room
from tests.ui.driving import (
    PATIENCE_MS,
    answer,
    click_video,
    drag_on_video,
    open_file,
    press,
    wait_for_jobs,
    wait_for_pictures,
)
from trackers.hands.settings import TrackSettings
from trackers.tracks import LEFT, RIGHT


@pytest.fixture
def ready(qtbot, window, synthetic_video):
    open_file(qtbot, window, synthetic_video)
    window.session.edit_signer("Settings", Signer(tracking=TrackSettings("colour"), analyses=("signs",)))
    wait_for_jobs(qtbot, window)
    return window


@pytest.fixture
def tracked(qtbot, ready):
    press(ready, "F5")
    wait_for_jobs(qtbot, ready)
    return ready


def test_cancel_keeps_what_was_tracked_and_track_resumes(qtbot, ready):
    status, runner = ready.features["shell"].toolbar.status, ready.features["tracking"].runner
    ready.commands["analysis.track"].trigger()
    with qtbot.waitSignal(ready.jobs_changed, timeout=PATIENCE_MS):
        pass
    assert status.label.text().startswith("Tracking")
    status.cancel.click()
    wait_for_jobs(qtbot, ready)
    assert not runner.is_complete
    assert not status.cancel.isVisible()
    press(ready, "F5")
    wait_for_jobs(qtbot, ready)
    assert runner.is_complete
    assert len(ready.session.tracks["1"]) == 200


def test_a_click_corrects_the_tracks_is_undone_and_survives_a_rerun(qtbot, tracked):
    session = tracked.session
    before = session.tracks["1"].position.copy()
    session.seek(4000)
    wait_for_pictures(qtbot, tracked)
    press(tracked, "R")
    click_video(tracked, 70, 80)
    wait_for_jobs(qtbot, tracked)
    assert session.tracks["1"].position[100, RIGHT] == pytest.approx((70, 80), abs=3)
    press(tracked, "Ctrl+Z")
    wait_for_jobs(qtbot, tracked)
    np.testing.assert_array_equal(session.tracks["1"].position, before)
    redo(session.document)
    wait_for_jobs(qtbot, tracked)
    answer(tracked, "replace")
    tracked.commands["analysis.restart"].trigger()
    wait_for_jobs(qtbot, tracked)
    assert session.tracks["1"].position[100, RIGHT] == pytest.approx((70, 80), abs=3)


def test_a_new_region_asks_for_tracking_until_it_is_undone(tracked):
    tracked.commands["point.region"].trigger()
    drag_on_video(tracked, (20, 10), (340, 280))
    assert "read again" in tracked.banner.text
    undo(tracked.session.document)
    assert tracked.banner.text == ""


def test_swapping_needs_a_selection(qtbot, tracked):
    before = tracked.session.tracks["1"].position.copy()
    press(tracked, "X")
    assert "Select on the timeline" in tracked.banner.text
    tracked.session.set_range((2000, 3000))
    press(tracked, "X")
    wait_for_jobs(qtbot, tracked)
    assert tracked.session.tracks["1"].position[60, LEFT] == pytest.approx(before[60, RIGHT], abs=8)


def test_one_key_goes_through_the_unsure_stretches(ready):
    ready.session.unsure = [(0, 200), (1000, 1200), (3000, 3400)]
    press(ready, "U")
    assert ready.session.range == (0, 200)
    for keys, span in (("U", (1000, 1200)), ("U", (3000, 3400)), ("U", (3000, 3400)), ("Shift+U", (1000, 1200))):
        press(ready, keys)
        assert (ready.session.playhead, ready.session.range) == (span[0], span)


def test_ticking_an_analysis_proposes_at_once_and_undo_withdraws_it(qtbot, tracked):
    def kinds():
        wait_for_jobs(qtbot, tracked)
        return {proposal.kind for proposal in tracked.session.document.proposals()}

    tracked.commands["analysis.settings"].trigger()
    dialog = tracked.findChild(SettingsDialog)
    assert dialog.dominant.currentText() == "From the motion: right hand"
    dialog.analyses["primitives"].setChecked(True)
    dialog.accept()
    assert "primitive" in kinds()
    undo(tracked.session.document)
    assert "primitive" not in kinds()


def test_detection_fills_in_the_clicks_and_the_skin_is_learnt_from_them(qtbot, ready, synthetic_clip):
    truth, skin = synthetic_clip[0].tracks.position[0], ready.features["tracking"].skin
    ready.commands["point.detect"].trigger()
    wait_for_jobs(qtbot, ready)
    found = {point.part: (point.x, point.y) for point in ready.session.signer.tracking.points}
    assert np.linalg.norm([found[part] for part in ("head", "right", "left")] - truth, axis=1).max() < 25
    ready.commands["overlay.skin"].trigger()
    qtbot.waitUntil(lambda: skin.model is not None, timeout=PATIENCE_MS)
    likely = skin.model.probability(ready.stage.picture(0).pixels)
    assert likely[round(truth[RIGHT, 1]), round(truth[RIGHT, 0])] > 0.5 > likely[140, 10]


def test_a_second_signer_gets_tiers_of_their_own(qtbot, tracked):
    tracked.session.edit_signer("Add", replace(tracked.session.signer, key="2", name="B"))
    wait_for_jobs(qtbot, tracked)
    press(tracked, "F5")
    wait_for_jobs(qtbot, tracked)
    document = tracked.session.document
    assert document.tier("B – Right hand").participant == "B"
    assert document.count_proposals("B – Right hand") == document.count_proposals("Right hand") > 0
    for tier, key in (("B – Right hand", "2"), ("Right hand", "1")):
        tracked.session.select([document.proposals(tier)[0].id])
        assert tracked.session.signer.key == key


@pytest.mark.parametrize(("action", "name"), [("tracks.export_csv", "out.csv"), ("tracks.export_pose", "out.pose")])
def test_exported_tracks_import_again(action, name, qtbot, tracked, tmp_path):
    before = tracked.session.tracks["1"]
    tracked.choose_target = tracked.choose_file = lambda *_: tmp_path / name
    answer(tracked, "replace")
    for step in (action, "tracks.import"):
        tracked.commands[step].trigger()
        wait_for_jobs(qtbot, tracked)
    assert tracked.session.tracks["1"] is not before
    assert np.nanmedian(np.abs(tracked.session.tracks["1"].position - before.position)) < 1


def test_nobody_in_the_video_is_said(qtbot, window, tmp_path):
    open_file(qtbot, window, empty_room(tmp_path))
    press(window, "F5")
    wait_for_jobs(qtbot, window)
    assert "empty-room.mp4" in window.banner.text
    assert "nobody" in window.banner.text.lower()
    assert not window.session.tracks


def test_tracking_again_asks_first_and_keeps_the_tracks_until_new_ones_come(qtbot, tracked, monkeypatch):
    def refuse(*_):
        raise UserError("unreadable")

    monkeypatch.setattr(motion, "tracked_chunks", refuse)
    runner = tracked.features["tracking"].runner
    answer(tracked, "cancel", "replace")
    for told in ("", "unreadable"):
        tracked.commands["analysis.restart"].trigger()
        wait_for_jobs(qtbot, tracked)
        assert tracked.banner.text == told
        assert len(runner.plan(tracked.session.signer).store.read()) == 200


def test_tracks_and_clicks_are_not_carried_to_another_video(qtbot, tracked, tmp_path):
    session = tracked.session
    tracked.commands["point.region"].trigger()
    drag_on_video(tracked, (20, 10), (340, 280))
    session.project.add_media(empty_room(tmp_path))
    remove_video(session.document, 0, 0)
    wait_for_jobs(qtbot, tracked)
    assert not session.tracks and session.signer.tracking.region is None
    undo(session.document)
    wait_for_jobs(qtbot, tracked)
    assert len(session.tracks["1"]) == 200 and session.signer.tracking.region


def test_a_new_signer_does_not_inherit_the_tracks_of_a_removed_one(qtbot, ready, synthetic_clip):
    session, runner = ready.session, ready.features["tracking"].runner
    ready.commands["signer.add"].trigger()
    plan = runner.plan(session.signer)
    plan.store.replace_with(synthetic_clip[0].tracks, plan.video, session.signer.tracking)
    for action in ("signer.remove", "signer.add"):
        wait_for_jobs(qtbot, ready)
        ready.commands[action].trigger()
    wait_for_jobs(qtbot, ready)
    assert len(session.signers) == 2 and not session.tracks
