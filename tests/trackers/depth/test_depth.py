from dataclasses import replace

import numpy as np
import pytest

from tests.shared import DATA, needs_shared
from trackers.depth.body import TRIANGULATED
from trackers.depth.calibration import Camera, read_calibration, rotation_matrix
from trackers.depth.monocular import estimate_body
from trackers.depth.triangulation import triangulate
from trackers.synthetic import SyntheticSigner, demo_script
from trackers.tracks import BODY_LANDMARKS, HAND_LANDMARKS, SCALE


@pytest.fixture(scope="module")
def signer():
    return SyntheticSigner(demo_script(), frame_count=300)


def ring_of_cameras():
    matrix = np.array([[900.0, 0, 640], [0, 900, 360], [0, 0, 1]])
    distortions, translation = np.array([-0.1, 0.02, 0, 0]), np.array([0, 0, 3.0])
    return [
        Camera("", (1280, 720), matrix, distortions, rotation_matrix((0, turn, 0)), translation)
        for turn in (-0.7, 0, 0.6)
    ]


def test_one_camera_finds_the_hands_and_is_less_sure_with_fewer_cues(signer):
    body = estimate_body(signer.tracks)
    assert (np.nanmean(np.abs(body.hands - signer.hand_positions), axis=(0, 1)) < (0.01, 0.01, 0.04)).all()
    bare = estimate_body(replace(signer.tracks, channels={SCALE: signer.tracks.channels[SCALE]}))
    assert np.nanmin(bare.depth_error) > 1.5 * np.nanmax(body.depth_error)
    assert np.nanmean(np.abs(bare.hands - signer.hand_positions)[..., 2] < bare.depth_error) > 0.68


def test_loci_project_back_onto_the_picture(signer):
    body = estimate_body(signer.tracks)
    assert body.framing.to_pixels(body.hands[100], 100) == pytest.approx(signer.tracks.position[100, 1:], abs=0.01)


@pytest.mark.parametrize(("stretch", "mirrored"), [(0.75, False), (-1, True)])
def test_wide_pixels_and_mirrored_pictures_give_the_same_hands(signer, stretch, mirrored):
    tracks = signer.tracks

    def changed(points):
        points = points.copy()
        points[..., 0] = points[..., 0] * stretch + (tracks.size[0] if mirrored else 0)
        return points

    channels = tracks.channels | {name: changed(tracks.channels[name]) for name in (BODY_LANDMARKS, HAND_LANDMARKS)}
    size = round(tracks.size[0] * abs(stretch)), tracks.size[1]
    other = replace(
        tracks, position=changed(tracks.position), channels=channels, size=size, pixel_aspect=1 / abs(stretch)
    )
    assert estimate_body(other, mirrored).hands == pytest.approx(estimate_body(tracks).hands, abs=1e-3, nan_ok=True)


def test_the_upper_body_tracker_moves_the_elbows(signer):
    skeleton = signer.tracks.channels[BODY_LANDMARKS][:, [0, 0, 12, 14, 16, 11, 13, 15], :2]
    body = estimate_body(replace(signer.tracks, channels={"skeleton": skeleton}))
    assert np.abs(body.elbows - signer.motion.elbows)[..., :2].mean() < 0.02


def test_triangulation_leaves_out_a_wrong_view_and_needs_two():
    cameras, points = ring_of_cameras(), np.random.default_rng(0).uniform(-0.5, 0.5, (4, 3))
    pixels = np.array([camera.project(points) for camera in cameras])
    pixels[0, 1] += (40, 150)
    pixels[1, 2] = pixels[1:, 3] = np.nan
    found = triangulate(cameras, pixels)
    assert found[:3, :3] == pytest.approx(points[:3], abs=1e-5)
    assert np.isnan(found[3]).all() and found[0, 3] < found[1, 3] < 0.05


def test_triangulated_hands_replace_the_estimate_whatever_the_world_s_axes_and_unit(signer):
    hips = np.broadcast_to([(0.12, -0.55, 0), (-0.12, -0.55, 0)], (300, 2, 3))
    own = np.concatenate([signer.motion.shoulders, hips, signer.hand_positions], axis=1)
    world = 1000 * (own * (1, 1, -1)) @ rotation_matrix((0.7, 1.0, -0.3)) + 700
    joints = np.dstack([world, np.full((300, 6), 10.0)])
    body = estimate_body(replace(signer.tracks, channels={TRIANGULATED: joints}))
    assert np.median(np.abs(body.hands - signer.hand_positions)) < 0.005
    assert body.depth_error == pytest.approx(0.01, abs=0.001)


@needs_shared
def test_real_cameras_give_a_body_of_human_size():
    from app.analysis.run.analysis import Inputs
    from app.analysis.signers.signer import Signer
    from app.analysis.space.analyses import ANALYSES
    from trackers.hands.settings import TrackSettings
    from trackers.hands.tracking import track
    from trackers.tracks import join

    cameras = read_calibration(DATA / "multiview" / "calibration.toml")
    videos = [(DATA / "multiview" / f"{camera.name}.mp4", 0) for camera in cameras]
    tracks = join(list(track(videos[0][0], TrackSettings(), 0, 4)))
    data = {"calibration": str(DATA / "multiview" / "calibration.toml")}
    [chunk] = ANALYSES[0].measure(Inputs(videos[0][0], tracks, Signer(), data, tuple(videos[:0:-1])), 0)
    joints = chunk[TRIANGULATED]
    assert np.linalg.norm(joints[:, 0, :3] - joints[:, 1, :3], axis=1) == pytest.approx(0.36, abs=0.06)
    assert np.nanmedian(np.linalg.norm(cameras[0].project(joints[:, 4:, :3]) - tracks.position[:, 1:], axis=-1)) < 25
