"""The fastest way to read a face: the face network on one thread, the eyelid network on another."""

from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from trackers.face.channels import GAZE, HIDDEN, QUICK, Reading, Region
from trackers.face.cover import hand_cover
from trackers.face.eyes import with_eyes
from trackers.face.geometry import read_face, unmirror
from trackers.face.mesh import MeshFollower
from trackers.face.passes import ahead, in_chunks, pictures
from trackers.face.shape import POINTS
from trackers.tracks import Channels, Tracks

_IRIS_SHOWS_ABOVE = 0.035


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
    frames = pictures(video, tracks, start_frame, draft=True)
    with closing(frames), closing(ahead(follower.through(frames))) as faces:
        for row, _, face, eyes in with_eyes(faces, tracks):
            if face is None:
                yield _faceless(tracks, row)
                continue
            cover = hand_cover(tracks, row, face.points[:, :2], face.placement.scale)
            opening, sight = eyes[:, 0], eyes[:, 1:]
            readings = read_face(face.placement, face.placement.remove(face.points), opening)
            usable = (opening > _IRIS_SHOWS_ABOVE) & (cover[Region.RIGHT_EYE : Region.LEFT_EYE + 1] < HIDDEN)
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
