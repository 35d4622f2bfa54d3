"""The fastest way to read a face: the face and eyelid networks alone. It can run while the hands are tracked."""

from functools import partial

import numpy as np

from trackers.face.channels import FACE_LOG_ODDS, GAZE, HIDDEN, QUICK, FacePart, Reading
from trackers.face.cover import hand_cover
from trackers.face.eyes import EyeReader
from trackers.face.geometry import read_face, unmirror
from trackers.face.mesh import MeshFace, MeshFollower
from trackers.face.shape import POINTS, Floats
from trackers.measuring import FrameMeasure, Row
from trackers.observation.networks import NetworksUnavailable
from trackers.tracks import Tracks

_IRIS_SHOWS_ABOVE = 0.035


def quick_measure(mirrored: bool = False) -> FrameMeasure:
    """Gives the QUICK channels, GAZE and FACE_LOG_ODDS. Without the networks, only the cover of a rough face."""
    finish = partial(_row, mirrored)
    try:
        follower, read_eyes = MeshFollower(), EyeReader()
    except NetworksUnavailable:
        return FrameMeasure(None, finish)
    return FrameMeasure(
        lambda frames: ((face, read_eyes(each, face)) for each, face in follower.through(frames)), finish
    )


def _row(mirrored: bool, tracks: Tracks, row: int, reading: tuple[MeshFace | None, Floats] | None) -> Row:
    face, eyes = reading or (None, np.empty(0))
    if face is None:
        return {
            QUICK.points: np.full((len(POINTS), 2), np.nan),
            QUICK.readings: np.full(len(Reading), np.nan),
            QUICK.cover: hand_cover(tracks, row, None),
            GAZE: np.full(2, np.nan),
            FACE_LOG_ODDS: np.nan,
        }
    cover = hand_cover(tracks, row, face.points[:, :2], face.placement.scale)
    opening, sight = eyes[:, 0], eyes[:, 1:]
    readings = read_face(face.placement, face.placement.remove(face.points), opening)
    usable = (opening > _IRIS_SHOWS_ABOVE) & (cover[FacePart.RIGHT_EYE : FacePart.LEFT_EYE + 1] < HIDDEN)
    gaze = sight[usable].mean(axis=0) if usable.any() else readings[: Reading.PITCH + 1].copy()
    return {
        QUICK.points: face.points[:, :2] / (tracks.pixel_aspect, 1),
        QUICK.readings: unmirror(readings) if mirrored else readings,
        QUICK.cover: cover,
        GAZE: gaze * (-1 if mirrored else 1, 1),
        FACE_LOG_ODDS: face.log_odds,
    }
