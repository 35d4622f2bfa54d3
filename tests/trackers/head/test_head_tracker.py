from dataclasses import replace

import numpy as np
import pytest

from resources.messages import UserError
from tests.trackers.face.scene import TURN, channels_of, head_tracks, scene
from tests.trackers.head.renderer import CAMERAS, CENTRE, Person, lively_moments, write_calibration
from trackers.face.channels import HEAD_POSE
from trackers.face.clicks import FaceClicks
from trackers.face.geometry import angles_of
from trackers.head.frontal import WHOLE_FACE, frontal_view, head_projection
from trackers.head.pose_pass import HeadSettings, head_measure
from trackers.synthetic.signer import write_frames


@pytest.fixture(scope="module")
def studio(tmp_path_factory):
    """Three cameras, the second of which began two frames early."""
    folder, person, moments = tmp_path_factory.mktemp("studio"), Person(2), lively_moments(2, 14)
    views = [list(view) for view in zip(*(person.render(moment, CAMERAS[:3]) for moment in moments), strict=True)]
    views[1][:0] = [views[1][-1]] * 2
    videos = [write_frames(folder / f"take-cam{number + 1}.mp4", iter(view)) for number, view in enumerate(views)]
    clicks = FaceClicks(0, *person.clicks(moments[0], CAMERAS[0]))
    settings = HeadSettings("two-pass", clicks, False, folder / "rig.toml", ((videos[1], 80), (videos[2], 0)))
    return videos[0], head_tracks(person, moments, CAMERAS[0]), settings, moments


@pytest.mark.parametrize(("name", "unit"), [("two-pass", 1), ("annealed", 1000), ("sir", 1)])
def test_three_cameras_give_the_pose(studio, name, unit):
    """From seed to seed the angles are off by 2.2 ± 0.5 degrees, 2.6 ± 0.5 and, in a single pass, 3.2 ± 0.9.

    Each bound is over four standard errors above that for a mean of three runs. The best fixed pose is off by 9.
    """
    video, tracks, settings, moments = studio
    write_calibration(settings.calibration, CAMERAS, unit)
    runs = (head_measure(video, tracks, replace(settings, filter=name, seed=seed)) for seed in range(3))
    poses = np.array([channels_of(run, video, tracks)[HEAD_POSE] for run in runs])
    centres = [100 * CAMERAS[0].to_camera(moment.in_world(CENTRE) / 100) for moment in moments]
    angles = [angles_of(CAMERAS[0].rotation @ moment.turn) for moment in moments]
    assert np.linalg.norm(poses[..., :3] - centres, axis=2).mean(axis=1).max() < 2  # the paper's figure
    assert np.linalg.norm(poses[..., 3:6] - angles, axis=2).mean() < (5.5 if name == "sir" else 4)


def test_a_calibration_of_other_cameras_is_refused(studio):
    video, tracks, settings, _ = studio
    write_calibration(
        settings.calibration, [replace(each, translation=each.translation + 0.1 * n) for n, each in enumerate(CAMERAS)]
    )
    with pytest.raises(UserError, match=r"rig\.toml: the cameras do not see the same face"):
        head_measure(video, tracks, settings)


def test_one_camera_follows_a_turn_and_the_close_up_undoes_it():
    tracks = scene().tracks().cut(0, TURN.stop)
    measure = head_measure(scene().video, tracks, HeadSettings("two-pass", scene().clicks, False))
    tracks.channels |= channels_of(measure, scene().video, tracks)
    yaw = [moment.yaw for moment in scene().moments[: TURN.stop]]
    assert np.abs(tracks.channels[HEAD_POSE][:, 3] - yaw).mean() < 5

    def middle(frame, row):
        return frontal_view(scene().frames[frame], head_projection(tracks, row), WHOLE_FACE, 95)[15:80, 18:54].astype(
            float
        )

    turned = int(np.argmax(yaw))
    steady, unsteady = (np.corrcoef(middle(turned, row).ravel(), middle(0, 0).ravel())[0, 1] for row in (turned, 0))
    assert steady > 0.75 > unsteady
