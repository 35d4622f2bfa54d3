from dataclasses import replace

import numpy as np
import pytest

from tests.trackers.segmentation.cues.test_outline import finger
from tests.trackers.segmentation.signing import demo, drawn
from trackers.observation.outline import outlines
from trackers.segmentation.motion.motion import DOMINANT
from trackers.segmentation.motion.resampling import motion_of
from trackers.tracks import BODY_LANDMARKS, HAND_LANDMARKS, HAND_OUTLINES


@pytest.mark.parametrize("has_landmarks", [True, False])
def test_a_mirrored_video_gives_the_same_motion(has_landmarks):
    tracks = demo().tracks
    channels = dict(tracks.channels) if has_landmarks else {}
    flipped = {name: values.copy() for name, values in channels.items()}
    for name in {HAND_LANDMARKS, BODY_LANDMARKS} & flipped.keys():
        flipped[name][..., 0] *= -1
    for holder, cut in ((channels, finger(35)), (flipped, finger(35)[:, ::-1])):
        holder[HAND_OUTLINES] = np.tile(outlines([cut]), (len(tracks), 2, 1))
    usual = motion_of(replace(tracks, channels=channels))
    mirrored = motion_of(replace(tracks, position=tracks.position * np.float32([-1, 1]), channels=flipped))
    for name in ("position", "form", "fingertip", "elbow", "outline"):
        np.testing.assert_allclose(getattr(mirrored, name), getattr(usual, name), atol=1e-3)


def test_hands_that_rest_crossed_are_not_a_mirror_image():
    def right(t):
        return (-0.2, -1.4) if t < 50 else (0.4 + 0.2 * np.sin(9 * t), -0.6)

    motion = motion_of(drawn(right, lambda t: (0.1, -1.4), seconds=56, jitter=0.01), "right")
    assert motion.position[-60:, DOMINANT, 0].min() > 0.1
