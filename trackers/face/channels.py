"""The channels that the face and head measures add to tracks. Angles are degrees, from facing the camera."""

from dataclasses import dataclass
from enum import IntEnum

GAZE = "gaze"
"""(frames, 2) yaw and pitch of the line of sight, head included; positive towards the signer's right and up."""
FACE_LOG_ODDS = "face_log_odds"
"""(frames,) how sure the face network is of its points. Files of earlier versions lack it."""
HEAD_POSE = "head_pose"
"""(frames, 7) from the head tracker: centre x, y, z in centimetres from the camera, yaw, pitch, roll, correlation."""
HEAD_PROJECTION = "head_projection"
"""(frames, 3, 4) from the head tracker: the matrix from centimetres on the typical head to pixels."""
APPEARANCE_PARTICLES = "appearance_particles"
"""(frames,) the number of particles that the face tracker spent."""


HIDDEN = 0.3
"""The covered share from which a region is not read."""


class Reading(IntEnum):
    """Columns of a readings channel. Lengths are shares of the span between the outer corners of the eyes."""

    YAW = 0  # towards the signer's right
    PITCH = 1  # up
    ROLL = 2  # towards the signer's right shoulder
    RIGHT_EYE = 3  # any measure that falls towards zero as the eye closes
    LEFT_EYE = 4
    RIGHT_BROW = 5  # height above the inner corners of the eyes
    LEFT_BROW = 6
    MOUTH = 7  # gap between the lips
    SIZE = 8  # the span itself, in vertical pixels


class FacePart(IntEnum):
    """Columns of a cover channel: the share of each region that is hidden."""

    FACE = 0
    RIGHT_EYE = 1
    LEFT_EYE = 2
    RIGHT_BROW = 3
    LEFT_BROW = 4
    MOUTH = 5


@dataclass(frozen=True)
class FaceChannels:
    """The names under which one way of measuring the face stores its results."""

    points: str  # (frames, points, 2) pixels, in the order of `shape.POINTS`
    readings: str  # (frames, Reading)
    cover: str  # (frames, FacePart)


QUICK = FaceChannels("face_points", "face_readings", "face_cover")
APPEARANCE = FaceChannels("appearance_points", "appearance_readings", "appearance_cover")
