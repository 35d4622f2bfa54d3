import io
import struct

import numpy as np
import pytest
from pose_format import Pose, PoseHeader
from pose_format.numpy import NumPyPoseBody
from pose_format.pose_header import PoseHeaderComponent, PoseHeaderDimensions
from pose_format.utils.generic import detect_known_pose_format

from app.analysis.signs.cache import recording_of
from app.analysis.tracks.pose_files import BODY, LEFT_HAND, export_pose, import_pose
from resources.messages import UserError
from trackers.segmentation.settings import SignSettings
from trackers.synthetic import SyntheticSigner, demo_script
from trackers.tracks import BODY_LANDMARKS, HAND_LANDMARKS, LEFT, RIGHT, SCALE, State, Tracks


@pytest.fixture
def tracks():
    tracks = SyntheticSigner(demo_script(), size=(360, 288), frame_count=50).tracks
    tracks.channels[HAND_LANDMARKS][10:20, 0], tracks.state[10:20, RIGHT] = np.nan, State.HIDDEN
    tracks.channels[HAND_LANDMARKS][30:, 1], tracks.position[30:, LEFT], tracks.state[30:, LEFT] = (
        np.nan,
        np.nan,
        State.OUT,
    )
    return tracks


def holistic_file(path, tracks, rate=25, body_points=33):
    """As the library writes Holistic's results: a face, the left hand first, and depth in picture widths."""
    body, hands = tracks.channels[BODY_LANDMARKS][:, :body_points], tracks.channels[HAND_LANDMARKS]
    names = {
        "POSE_LANDMARKS": BODY.points[:body_points],
        "FACE_LANDMARKS": [str(number) for number in range(468)],
        "LEFT_HAND_LANDMARKS": LEFT_HAND.points,
        "RIGHT_HAND_LANDMARKS": LEFT_HAND.points,
    }
    components = [
        PoseHeaderComponent(name, list(points), [(0, 1)], [(1, 2, 3)], "XYZC") for name, points in names.items()
    ]
    data = np.hstack([body[..., :3], np.ones((len(tracks), 468, 3)), hands[:, 1], hands[:, 0]]) / (1, 1, 360)
    confidence = np.isfinite(data[..., 0]).astype(np.float32)
    header = PoseHeader(0.2, PoseHeaderDimensions(360, 288, 0), components)
    content = io.BytesIO()
    Pose(header, NumPyPoseBody(rate, np.nan_to_num(data)[:, None], confidence[:, None])).write(content)
    path.write_bytes(content.getvalue())
    return path


def test_the_library_reads_an_export(tracks, tmp_path):
    export_pose(tracks, tmp_path / "a.pose")
    pose = Pose.read((tmp_path / "a.pose").read_bytes())
    assert (pose.body.fps, pose.header.dimensions.width, detect_known_pose_format(pose)) == (25, 360, "holistic")
    right = pose.get_components(["RIGHT_HAND_LANDMARKS"]).body.data[:, 0, :, :2]
    np.testing.assert_array_equal(right.filled(np.nan), tracks.channels[HAND_LANDMARKS][:, 0, :, :2])


def test_an_export_comes_back(tracks, tmp_path):
    export_pose(tracks, tmp_path / "a.pose")
    back = import_pose(tmp_path / "a.pose")
    np.testing.assert_array_equal(back.position, tracks.position)
    np.testing.assert_array_equal(back.time_ms, tracks.time_ms)
    np.testing.assert_array_equal(back.state[:, 1:] == State.OUT, tracks.state[:, 1:] == State.OUT)
    np.testing.assert_allclose(back.channels[HAND_LANDMARKS], tracks.channels[HAND_LANDMARKS], atol=0.01)


def test_positions_alone_come_back(tracks, tmp_path):
    export_pose(Tracks.from_positions(tracks.time_ms, tracks.position), tmp_path / "a.pose")
    back = import_pose(tmp_path / "a.pose")
    np.testing.assert_array_equal(back.position, tracks.position)
    assert back.channels == {}


@pytest.mark.parametrize("body_points", [33, 25])
def test_holistics_lost_hands_are_filled_from_its_arms(tracks, tmp_path, body_points):
    found = import_pose(holistic_file(tmp_path / "a.pose", tracks, body_points=body_points))
    assert found.position[:30] == pytest.approx(tracks.position[:30], abs=float(tracks.channels[SCALE][0]) / 4)
    assert found.state[:30, RIGHT].tolist() == [State.SEEN] * 10 + [State.HIDDEN] * 10 + [State.SEEN] * 10


def test_the_video_overrules_a_wrong_rate_and_refuses_a_strangers_file(synthetic_clip, tracks, tmp_path):
    signer, video = synthetic_clip
    found = import_pose(holistic_file(tmp_path / "a.pose", signer.tracks, rate=1000), video)
    np.testing.assert_array_equal(found.time_ms, signer.tracks.time_ms)
    with pytest.raises(UserError, match=r"b\.pose: its 50 frames do not match the 200"):
        import_pose(holistic_file(tmp_path / "b.pose", tracks), video)


def test_version_one_is_read(tracks, tmp_path):
    path = holistic_file(tmp_path / "a.pose", tracks)
    expected, content = import_pose(path), path.read_bytes()
    older = content[4:].replace(struct.pack("<fIH", 25, 50, 1), struct.pack("<3H", 25, 50, 1), 1)
    path.write_bytes(struct.pack("<f", 0.1) + older)
    np.testing.assert_array_equal(import_pose(path).position, expected.position)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda content: b"", "not a pose file"),
        (lambda content: b"frame,time_ms\n" * 40, "not a pose file"),
        (lambda content: content[:300], "truncated"),
        (lambda content: content[:-8], "truncated"),
        (lambda content: struct.pack("<f", 0.3) + content[4:], "version 0.3"),
        (lambda content: content.replace(b"_LANDMARKS", b"_keypoints"), "no body or hand"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tracks, tmp_path, spoil, cause):
    path = holistic_file(tmp_path / "bad.pose", tracks)
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(UserError, match=rf"bad\.pose: .*{cause}"):
        import_pose(path)


def rewritten(path, change):
    pose = Pose.read(path.read_bytes())
    pose.body.data = pose.body.data.copy()
    change(pose)
    with path.open("wb") as file:
        pose.write(file)
    return path


def signs_of(tracks):
    return np.array(
        [(sign.start_ms, sign.end_ms) for sign in recording_of(tracks, None).segmentation(None).signs(SignSettings())]
    )


@pytest.mark.parametrize("scale", [1, 300])
def test_a_file_normalised_to_the_shoulders_gives_the_same_signs(synthetic_clip, tmp_path, scale):
    signer, video = synthetic_clip
    path, warnings = holistic_file(tmp_path / "a.pose", signer.tracks), []
    expected = signs_of(import_pose(path))
    rewritten(path, lambda pose: pose.normalize(scale_factor=scale))
    assert len(expected) and signs_of(import_pose(path, warn=warnings.append)) == pytest.approx(expected, abs=40)
    assert "normalised to the shoulders" in warnings[0]
    with pytest.raises(UserError, match="cannot be placed on the video"):
        import_pose(path, video)


def test_fractions_of_the_picture_become_pixels(tracks, tmp_path):
    path = holistic_file(tmp_path / "a.pose", tracks)
    expected = import_pose(path)
    rewritten(path, lambda pose: setattr(pose.body, "data", pose.body.data / (360, 288, 1)))
    np.testing.assert_allclose(import_pose(path).position, expected.position, atol=0.01)


def test_a_file_normalised_point_by_point_is_refused(tracks, tmp_path):
    def standardise(pose):
        pose.body.data += np.random.default_rng(0).normal(size=pose.body.data.shape)
        pose.normalize_distribution()

    with pytest.raises(UserError, match="normalised one by one"):
        import_pose(rewritten(holistic_file(tmp_path / "a.pose", tracks), standardise))


def test_an_impossible_rate_needs_the_video_beside_the_file(synthetic_clip, synthetic_video, tmp_path):
    tracks, warnings = synthetic_clip[0].tracks, []
    with pytest.raises(UserError, match="1000 frames a second cannot be true"):
        import_pose(holistic_file(tmp_path / "alone.pose", tracks, rate=1000))
    found = import_pose(holistic_file(synthetic_video.with_suffix(".pose"), tracks, rate=1000), warn=warnings.append)
    np.testing.assert_array_equal(found.time_ms, tracks.time_ms)
    assert "times are taken from signer.mp4" in warnings[0]


def test_a_rate_cut_to_a_whole_number_is_restored(tracks, tmp_path):
    assert import_pose(holistic_file(tmp_path / "a.pose", tracks, rate=29)).time_ms[30] == 1001
