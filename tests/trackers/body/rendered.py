"""The upper-body tracker on the synthetic signer, whose joints are known."""

import numpy as np

from trackers.body.skeleton import CLICKED, BodyPose, network_skeleton
from trackers.body.tracker import BodyTracker


def clicks_on(joints, frame=0):
    """Stand-ins for the expert's clicks: the true joints of one frame, to the nearest pixel."""
    return BodyPose.from_clicks(frame, np.rint(joints[frame, CLICKED]))


def joint_errors(frames, tracks, settings=None):
    """(frames - 1, 8) distances in pixels, from clicks on the first frame and nothing else."""
    truth = network_skeleton(tracks)[: len(frames)]
    tracker = BodyTracker(frames[0], clicks_on(truth).joints, settings=settings)
    return np.linalg.norm(np.array([tracker.step(frame) for frame in frames[1:]]) - truth[1:], axis=2)
