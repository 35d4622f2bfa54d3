import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.shared import DATA, ROOT, needs_shared
from trackers.observation.networks import (
    Crop,
    FaceDetector,
    FaceLandmarks,
    HandLandmarks,
    IrisLandmarks,
    NetworksUnavailable,
    PalmDetector,
    PoseDetector,
    PoseLandmarks,
    runtime,
)
from trackers.observation.networks.face import eye_crop
from trackers.synthetic import SyntheticSigner, demo_script
from trackers.video.reader import VideoReader


@given(st.floats(-3.2, 3.2), st.sampled_from([0.75, 1.0, 1.33]), st.booleans())
def test_a_spot_found_in_a_cut_out_maps_back_to_where_it_is(angle, aspect, flipped):
    picture = np.zeros((200, 300, 3), np.uint8)
    picture[88:92, 168:172] = 255
    crop = Crop(150, 100, 120, angle, aspect, flipped)
    cut = crop.cut(picture, 128)[..., 0].astype(float)
    spot = (np.indices(cut.shape)[::-1] * cut).sum(axis=(1, 2)) / cut.sum() + 0.5
    assert crop.to_picture(spot[None], 128)[0] == pytest.approx((170, 90), abs=0.2)


@pytest.mark.parametrize("content", [None, b"", b"not a network" * 20])
@pytest.mark.parametrize("network", [PoseLandmarks, PoseDetector, HandLandmarks])
def test_a_missing_or_broken_network_is_named(monkeypatch, tmp_path, content, network):
    if content is not None:
        for name in ("pose_landmark_full", "pose_detection", "hand_landmark_lite"):
            (tmp_path / f"{name}.tflite").write_bytes(content)
    monkeypatch.setattr(runtime, "NETWORKS_FOLDER", tmp_path)
    with pytest.raises(NetworksUnavailable, match=r"(pose|hand)_\w+\.tflite"):
        network()


def test_loading_prints_nothing():
    code = "from trackers.observation.networks import PoseLandmarks; PoseLandmarks()"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True).stderr == b""


def test_dropping_outputs_leaves_the_others_as_they_were():
    picture = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)
    whole, short = runtime.Network("pose_landmark_full"), runtime.Network("pose_landmark_full", outputs=2)
    for network in (whole, short):
        network.run(picture, Crop.whole(picture))
    assert short.output(0) == pytest.approx(whole.output(0), abs=1e-3)


def test_the_quantised_hand_network_agrees_with_the_original():
    signer = SyntheticSigner(demo_script(), frame_count=60)
    networks = [runtime.Network("hand_landmark_lite", integers=integers) for integers in (False, True)]
    gaps = []
    for frame in range(20, 60, 5):
        picture = signer.frame(frame)
        for palm in PalmDetector()(picture):
            for network in networks:
                network.run(picture, palm.crop, replicate=True)
            exact, rounded = (network.output(0).reshape(21, 3)[:, :2] for network in networks)
            gaps.append(np.linalg.norm(exact - rounded, axis=1).mean())
    assert len(gaps) >= 4
    assert 0 < np.median(gaps) < 2  # pixels of a crop of 224


@needs_shared
def test_the_networks_agree_on_a_frame_with_wide_pixels():
    with VideoReader(DATA / "video" / "lsf-bare-arms-2.webm") as reader:
        picture, aspect = reader.read(reader.frame_count - 1), reader.pixel_aspect
    whole = Crop.whole(picture, aspect)
    (person,), (face,) = PoseDetector()(picture, whole), FaceDetector(full_range=True)(picture, whole)
    body = PoseLandmarks()(picture, person.crop).landmarks[:, :2]
    mesh = FaceLandmarks()(picture, face.crop).landmarks
    assert mesh[1, :2] == pytest.approx(face.keypoints[2], abs=10)
    assert body[0] == pytest.approx(face.keypoints[2], abs=float(face.box[3]) / 3)
    for side, eye in (("right", 0), ("left", 1)):
        assert IrisLandmarks()(picture, eye_crop(mesh, side, aspect)).iris[0, :2] == pytest.approx(
            face.keypoints[eye], abs=10
        )
    hand = HandLandmarks()(picture, PalmDetector()(picture, whole)[0].crop)
    assert hand.presence > 0.9
    assert hand.landmarks[0, :2] == pytest.approx(body[16 if hand.rightness > 0.5 else 15], abs=20)
