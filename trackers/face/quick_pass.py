"""The fastest way to read a face: the face network on one thread, the eyelid network on another."""

from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from trackers.face.channels import GAZE, QUICK, Reading, Region
from trackers.face.cover import hand_cover
from trackers.face.geometry import read_face, unmirror
from trackers.face.mesh import MeshFace, MeshFollower
from trackers.face.passes import ahead, in_chunks, pictures
from trackers.face.shape import EYE_CORNERS, EYE_SPAN_CM, POINTS, Floats
from trackers.observation.networks import IrisLandmarks
from trackers.observation.networks.crop import Picture
from trackers.tracks import HANDS, Channels, Tracks

_EYEBALL_RADIUS_CM = 1.2
_EYEBALL_CENTRE = np.array([0.0, -0.12, 0.55])  # from the point between the eye's corners
_LOWER_LID, _UPPER_LID = slice(3, 6), slice(11, 14)
_IRIS_SHOWS_ABOVE = 0.035
_HIDDEN = 0.3


def measure_quickly(video: Path, tracks: Tracks, start_frame: int, mirrored: bool = False) -> Iterator[Channels]:
    """Yield the QUICK channels and GAZE. Without the networks only the cover of a rough face is measured."""
    follower = MeshFollower.if_available(tracks)
    if follower is None:
        rows = range(max(start_frame - tracks.first_frame, 0), len(tracks))
        return in_chunks(_faceless(tracks, row) for row in rows)
    return in_chunks(_rows(video, tracks, start_frame, follower, mirrored))


def _rows(
    video: Path, tracks: Tracks, start_frame: int, follower: MeshFollower, mirrored: bool
) -> Generator[dict[str, Any], None, None]:
    iris = IrisLandmarks()
    frames = pictures(video, tracks, start_frame)
    with closing(frames), closing(ahead((row, frame, follower(frame, row)) for row, frame in frames)) as faces:
        for row, picture, face in faces:
            if face is None:
                yield _faceless(tracks, row)
                continue
            cover = hand_cover(tracks, row, face.points[:, :2], face.placement.scale)
            opening, sight = _read_eyes(iris, picture, face, tracks.pixel_aspect)
            readings = read_face(face.placement, face.placement.remove(face.points), opening)
            usable = (opening > _IRIS_SHOWS_ABOVE) & (cover[Region.RIGHT_EYE : Region.LEFT_EYE + 1] < _HIDDEN)
            gaze = sight[usable].mean(axis=0) if usable.any() else readings[: Reading.PITCH + 1].copy()
            yield {
                QUICK.points: face.points[:, :2] / (tracks.pixel_aspect, 1),
                QUICK.readings: unmirror(readings) if mirrored else readings,
                QUICK.cover: cover,
                GAZE: gaze * (-1 if mirrored else 1, 1),
            }


def _faceless(tracks: Tracks, row: int) -> dict[str, Any]:
    return {
        QUICK.points: np.full((len(POINTS), 2), np.nan),
        QUICK.readings: np.full(len(Reading), np.nan),
        QUICK.cover: hand_cover(tracks, row, None),
        GAZE: np.full(2, np.nan),
    }


def _read_eyes(iris: IrisLandmarks, picture: Picture, face: MeshFace, pixel_aspect: float) -> tuple[Floats, Floats]:
    """The opening (2,) of each eye, and the yaw and pitch (2, 2) in which each looks."""
    square, scale = np.array([pixel_aspect, 1.0]), face.placement.scale
    opening, sight = np.empty(2), np.empty((2, 2))
    for index, side in enumerate(HANDS):
        eye = iris(picture, face.mesh, side, pixel_aspect)
        lids = eye.contour[:, :2] * square
        gap = lids[_LOWER_LID].mean(axis=0) - lids[_UPPER_LID].mean(axis=0)
        opening[index] = np.hypot(*gap) / (scale * EYE_SPAN_CM)
        corners = (face.points[EYE_CORNERS[index], :2].mean(axis=0) + (lids[0] + lids[8]) / 2) / 2
        centre = corners + scale * (face.placement.turn @ _EYEBALL_CENTRE)[:2]
        towards = (centre - eye.iris[0, :2] * square) / (scale * _EYEBALL_RADIUS_CM)
        sight[index] = np.degrees(np.arcsin(np.clip(towards, -0.95, 0.95)))
    return opening, sight
