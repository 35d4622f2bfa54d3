from dataclasses import replace

import numpy as np
import pytest

from app.analysis.body import clicked_poses, regions_of
from tests.ui.driving import click_video, drag_on_video, open_file, press, wait_for_jobs, wait_for_pictures
from trackers.body.skeleton import CLICKED, SKELETON, network_skeleton
from trackers.depth.monocular import estimate_body
from trackers.synthetic import SyntheticSigner, move, rest
from trackers.tracks import RIGHT

SIGNER = SyntheticSigner(
    [rest(300), move("GO", (0.25, -0.1, 0.3), (0.05, -0.1, 0.3), "right")], (360, 288), frame_count=60
)


@pytest.fixture
def opened(qtbot, window, tmp_path):
    """The window on a short video, set to run no network and no other analysis."""
    open_file(qtbot, window, SIGNER.write_video(tmp_path / "signer.mp4"))
    signer = window.session.signer
    window.session.edit_signer("", replace(signer, tracking=replace(signer.tracking, method="colour"), analyses=()))
    window.session.seek(int(SIGNER.time_ms[30]))
    wait_for_jobs(qtbot, window)
    wait_for_pictures(qtbot, window)
    return window


def run(qtbot, window, command):
    window.commands.refresh()
    window.commands[command].trigger()
    wait_for_jobs(qtbot, window)


def test_clicked_joints_give_a_skeleton_that_moves_the_figure(qtbot, opened):
    session, truth = opened.session, network_skeleton(SIGNER.tracks)
    run(qtbot, opened, "body.click")
    for place in truth[30, CLICKED]:
        click_video(opened, *place)
    assert [pose.frame for pose in clicked_poses(session.signer)] == [30]
    assert opened.commands["body.follow"].isChecked() and opened.commands["overlay.skeleton"].isChecked()
    assert not opened.commands["body.networks"].isChecked()

    run(qtbot, opened, "analysis.track")
    tracks = session.tracks["1"]
    assert np.linalg.norm(tracks.channels[SKELETON] - truth, axis=2).mean() < 4.4
    assert np.abs(estimate_body(tracks).elbows - SIGNER.motion.elbows)[..., :2].mean() < 0.04
    assert "right_elbow_bend" in {curve.name for curve in session.curves}
    with_skeleton = opened.stage.grab().toImage()
    run(qtbot, opened, "overlay.skeleton")
    assert opened.stage.grab().toImage() != with_skeleton

    run(qtbot, opened, "edit.undo")
    assert not clicked_poses(session.signer) and not opened.commands["body.follow"].isChecked()
    assert SKELETON not in session.tracks["1"].channels


def test_regions_are_drawn_followed_renamed_removed_and_restored(qtbot, opened):
    session, panel = opened.session, opened.features["body"].regions
    for centre in (SIGNER.tracks.position[30, RIGHT], np.array([60, 14])):
        run(qtbot, opened, "region.draw")
        drag_on_video(opened, centre - (22, 13), centre + np.array([22, 13]))
    assert [region.name for region in regions_of(session.signer)] == ["Region 1", "Region 2"]

    def tiers():
        return {proposal.tier for proposal in session.document.proposals() if proposal.kind == "region_movement"}

    run(qtbot, opened, "analysis.track")
    assert tiers() == {"Region movement – Region 1"}
    assert {"region1_speed", "region2_match", "region1_scale"} <= {curve.name for curve in session.curves}

    for name, kept in (("Region 2", "Region 1"), (" ", "Region 1"), ("hand", "hand")):
        panel.list.item(0).setText(name)
        wait_for_jobs(qtbot, opened)
        assert panel.list.item(0).text() == regions_of(session.signer)[0].name == kept
    assert tiers() == {tier.name for tier in session.document.tiers} == {"Region movement – hand"}
    for command, name in (("edit.undo", "Region 1"), ("edit.redo", "hand")):
        run(qtbot, opened, command)
        assert tiers() == {tier.name for tier in session.document.tiers} == {f"Region movement – {name}"}

    panel.list.setCurrentRow(0)
    panel.remove.click()
    wait_for_jobs(qtbot, opened)
    assert not tiers() and panel.list.count() == 1
    opened.focus_partition()
    press(opened, "Ctrl+Z")
    wait_for_jobs(qtbot, opened)
    assert tiers() == {"Region movement – hand"} and panel.list.count() == 2
