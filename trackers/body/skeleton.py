"""The skeleton's joints, the expert's clicks on them, and their places according to the other trackers."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from resources.messages import UserError, tr
from trackers.tracks import BODY_LANDMARKS, HEAD, Tracks

Floats = NDArray[np.float64]

SKELETON = "skeleton"
"""(frames, 8, 2) the first eight of `Joint`, in pixels; NaN outside the picture."""
SKELETON_JOINTS = 8


class Joint(IntEnum):
    HEAD = 0  # the middle of the face
    NECK = 1  # halfway between the shoulders
    RIGHT_SHOULDER = 2
    RIGHT_ELBOW = 3
    RIGHT_WRIST = 4
    LEFT_SHOULDER = 5
    LEFT_ELBOW = 6
    LEFT_WRIST = 7
    RIGHT_HAND = 8  # the middle of the hand
    LEFT_HAND = 9


SHOULDERS, ELBOWS, WRISTS, PALMS = [2, 5], [3, 6], [4, 7], [8, 9]
CLICKED = [0, 2, 3, 4, 5, 6, 7]
"""The joints that the expert clicks, in order."""
_NETWORK_ARMS = [12, 14, 16, 11, 13, 15]
_VISIBLE = 0.5
_NARROWEST_SHOULDERS = 12  # pixels


@dataclass(frozen=True)
class BodyPose:
    """Where the joints are on one frame."""

    frame: int
    joints: Floats  # (8, 2) pixels

    @classmethod
    def from_clicks(cls, frame: int, places: Any) -> BodyPose:
        """`places` holds x and y for each of CLICKED."""
        joints = np.zeros((SKELETON_JOINTS, 2))
        joints[CLICKED] = places
        joints[Joint.NECK] = joints[SHOULDERS].mean(axis=0)
        if not np.isfinite(joints).all() or shoulder_width(joints) < _NARROWEST_SHOULDERS:
            raise UserError(
                tr("The shoulders are too close together. Click the joints on a frame seen from the front.")
            )
        return cls(frame, joints)

    @classmethod
    def from_json(cls, stored: Any) -> BodyPose:
        try:
            return cls.from_clicks(int(stored["frame"]), stored["joints"])
        except (KeyError, TypeError, ValueError) as error:
            raise UserError(tr("The stored clicks on the joints cannot be read. Click them again.")) from error

    def to_json(self) -> dict[str, Any]:
        return {"frame": self.frame, "joints": self.joints[CLICKED].round(1).tolist()}


def shoulder_width(joints: Floats, pixel_aspect: float = 1.0) -> Floats:
    """Of (..., joints, 2), in vertical pixels."""
    across = joints[..., Joint.RIGHT_SHOULDER, :] - joints[..., Joint.LEFT_SHOULDER, :]
    return np.asarray(np.hypot(across[..., 0] * pixel_aspect, across[..., 1]))


def network_skeleton(tracks: Tracks, visible: float = _VISIBLE) -> Floats:
    """(frames, 8, 2) the tracked head, with the joints that the body network sees. NaN elsewhere."""
    joints = np.full((len(tracks), SKELETON_JOINTS, 2), np.nan)
    joints[:, Joint.HEAD] = tracks.position[:, HEAD]
    if (body := tracks.channels.get(BODY_LANDMARKS)) is not None:
        arms = body[:, _NETWORK_ARMS]
        joints[:, Joint.RIGHT_SHOULDER :] = np.where(arms[..., 3:] >= visible, arms[..., :2], np.nan)
        joints[:, Joint.NECK] = joints[:, SHOULDERS].mean(axis=1)
    return joints
