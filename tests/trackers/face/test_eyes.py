from dataclasses import replace

import numpy as np
import pytest

from tests.trackers.face.scene import BLINK, scene
from trackers.face.eyes import EyeReader
from trackers.face.mesh import MeshFollower
from trackers.measuring import SignerFrame
from trackers.observation.networks import IrisLandmarks


@pytest.mark.parametrize("closed", [5, 6])
def test_still_eyes_are_seldom_read_and_a_blink_of_one_frame_is_not_skipped(monkeypatch, closed):
    runs, run = [], IrisLandmarks.__call__
    monkeypatch.setattr(IrisLandmarks, "__call__", lambda *arguments: runs.append(1) or run(*arguments))
    still = SignerFrame.along(scene().tracks(), 0, scene().frames[0])
    face, read = MeshFollower()(still), EyeReader()
    frames = [replace(still, time_ms=40 * row) for row in range(12)]
    frames[closed].picture = scene().frames[BLINK.start]
    opening = np.array([read(frame, face)[:, 0].mean() for frame in frames])
    assert np.flatnonzero(opening < 0.74 * opening[0]).tolist() == [closed]
    assert len(runs) <= 8
