"""The units of a `.pose` file. Its header does not say that it was normalised, and its frame rate is often wrong."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.formats.exchange.pose import PoseFile
from resources.messages import UserError, tr

Warn = Callable[[str], None]

_LEAST_PIXELS = 20  # a person whose points span less is not measured in pixels
_SHOULDERS = 11, 12
_WRISTS = 16, 15  # right, then left
# A file in shoulder widths is drawn into a made-up picture, with room for outstretched arms.
_PICTURE, _NECK, _SHOULDER_PIXELS = (1200, 1200), (600, 500), 200
_CAMERA_RATES = 4, 300
_TRUNCATED_RATES = (23, 29, 59, 119)  # of 24000/1001 and its like, by tools that store a whole number


def in_pixels(
    pose: PoseFile, body: NDArray[Any], hands: NDArray[Any], path: Path, picture: tuple[int, int] | None, warn: Warn
) -> PoseFile:
    """The same object if it is in pixels already. `picture` is the size of the video that it has to be placed in.

    `body` is (frames, 33, 2) and `hands` (frames, 2, 21, 2), in the file's units and NaN where missing.
    """
    points = _known(np.concatenate([body.reshape(-1, 2), hands.reshape(-1, 2)]))
    if not len(points):
        return pose
    is_small = np.ptp(np.percentile(points, (1, 99), axis=0), axis=0).max() < _LEAST_PIXELS
    across = _known(body[:, _SHOULDERS[0]] - body[:, _SHOULDERS[1]])
    width = float(np.median(np.hypot(*across.T))) if len(across) else 0.0
    neck = np.median(_known(body[:, _SHOULDERS].mean(axis=1)), axis=0) if width else np.zeros(2)
    is_centred = np.hypot(*neck) < width / 4
    if not (is_small or is_centred):
        return pose
    hand_gaps = _known(np.hypot(*(hands[:, :, 0] - body[:, _WRISTS]).reshape(-1, 2).T)[:, None])
    if width and (np.hypot(*across.mean(axis=0)) < width / 3 or (len(hand_gaps) and np.median(hand_gaps) > width / 2)):
        raise _unusable(path)
    middle = np.median(points, axis=0)
    if not is_centred and width < 0.9 and ((middle > 0) & (middle < 1)).all():
        return _from_fractions(pose, path, picture)
    if not width:
        raise _unusable(path)
    if picture:
        text = tr("{file}: it is normalised to the shoulders, so its points cannot be placed on the video", file=path)
        raise UserError(text)
    warn(tr("{file}: it is normalised to the shoulders, so hands that leave the picture cannot be told", file=path))
    return _from_shoulder_widths(pose, neck, width)


def _known(rows: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(rows[np.isfinite(rows).all(axis=1)])


def _unusable(path: Path) -> UserError:
    text = tr("{file}: its parts were normalised one by one, which loses the hands' places; use the original file")
    return UserError(text.format(file=path))


def _from_fractions(pose: PoseFile, path: Path, picture: tuple[int, int] | None) -> PoseFile:
    size = picture or pose.size
    if min(size) < _LEAST_PIXELS:
        text = tr("{file}: its points are fractions of a picture whose size it does not give; import it onto its video")
        raise UserError(text.format(file=path))
    coordinates = pose.coordinates.copy()
    coordinates[..., :2] *= np.array(size, np.float32)
    return replace(pose, size=size, coordinates=coordinates)


def _from_shoulder_widths(pose: PoseFile, neck: NDArray[Any], width: float) -> PoseFile:
    coordinates = pose.coordinates * np.float32(_SHOULDER_PIXELS / width)
    coordinates[..., :2] += np.float32(_NECK - neck * _SHOULDER_PIXELS / width)
    # Normalising divides depth like the rest, though Holistic gives it in picture widths.
    depth = coordinates[..., 2:3]
    is_in_picture_widths = np.abs(np.nan_to_num(depth[pose.confidence > 0])).max(initial=0) < _SHOULDER_PIXELS / 10
    depth *= (max(pose.size[0], 1) if is_in_picture_widths else 1) / _PICTURE[0]
    return replace(pose, size=_PICTURE, coordinates=coordinates)


def true_rate(pose: PoseFile, path: Path, warn: Warn) -> float | None:
    """Frames a second, or None when the file's is no camera's, as the 1000 that a variable-rate WebM declares."""
    if pose.rate in _TRUNCATED_RATES:
        rate = (pose.rate + 1) * 1000 / 1001
        warn(
            tr(
                "{file}: its {stamped:g} frames a second are taken for {rate:.2f}",
                file=path,
                stamped=pose.rate,
                rate=rate,
            )
        )
        return rate
    return pose.rate if _CAMERA_RATES[0] <= pose.rate <= _CAMERA_RATES[1] else None
