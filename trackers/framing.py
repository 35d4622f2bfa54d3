"""Boxes that frame a tracked signer, for close-ups. They are in the video's pixels, and inside its picture."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from trackers.hands.settings import Box
from trackers.tracks import HEAD, SCALE, Tracks

Shot = Literal["face", "bust", "signing"]

# Room around the head's centre and each hand's, in shoulder widths: to either side, above and below.
_AROUND_HEAD: dict[Shot, tuple[float, float, float]] = {
    "face": (0.36, 0.38, 0.42),
    "bust": (0.8, 0.5, 1.1),
    "signing": (0.55, 0.42, 1.1),
}
_AROUND_HAND = 0.3
_SHOULDERS_IN_HEIGHT = 0.3  # for tracks that hold no scale


def frame_signer(tracks: Tracks, start_ms: int, end_ms: int, shot: Shot) -> Box | None:
    """What a stretch needs to be seen whole. None if nobody was seen."""
    rows = slice(*np.searchsorted(tracks.time_ms, (start_ms, end_ms + 1)))
    places = tracks.position[rows] * np.array([tracks.pixel_aspect, 1.0])
    if not all(tracks.size) or (head := _extent(places[:, HEAD])) is None:
        return None
    scales = tracks.channels[SCALE][rows] if SCALE in tracks.channels else np.empty(0)
    scales = scales[scales > 0]
    shoulders = float(np.median(scales)) if len(scales) else _SHOULDERS_IN_HEIGHT * tracks.size[1]
    side, above, below = _AROUND_HEAD[shot]
    low, high = head[0] - shoulders * np.array([side, above]), head[1] + shoulders * np.array([side, below])
    if shot == "signing" and (hands := _extent(places[:, HEAD + 1 :].reshape(-1, 2))) is not None:
        low = np.minimum(low, hands[0] - shoulders * _AROUND_HAND)
        high = np.maximum(high, hands[1] + shoulders * _AROUND_HAND)
    corners = np.clip(np.array([low, high]) / (tracks.pixel_aspect, 1.0), 0, tracks.size).round().astype(int)
    left, top, right, bottom = corners.ravel().tolist()
    return (left, top, right - left, bottom - top) if right > left and bottom > top else None


def with_shape(box: Box, shape: float, bounds: Box, pixel_aspect: float = 1.0) -> Box:
    """The box grown until it is `shape` times as wide as it is tall on screen, as far as `bounds` allow."""
    left, top, width, height = box
    wide = min(max(width, round(height * shape / pixel_aspect)), bounds[2])
    tall = min(max(height, round(width * pixel_aspect / shape)), bounds[3])
    left = min(max(left - (wide - width) // 2, bounds[0]), bounds[0] + bounds[2] - wide)
    top = min(max(top - (tall - height) // 2, bounds[1]), bounds[1] + bounds[3] - tall)
    return left, top, wide, tall


def united(boxes: Sequence[Box]) -> Box:
    left, top = (min(box[axis] for box in boxes) for axis in (0, 1))
    right, bottom = (max(box[axis] + box[axis + 2] for box in boxes) for axis in (0, 1))
    return left, top, right - left, bottom - top


def _extent(points: NDArray[np.floating]) -> NDArray[np.floating] | None:
    """(2, 2) the least and the greatest x and y."""
    known = points[np.isfinite(points).all(axis=1)]
    return np.array([known.min(axis=0), known.max(axis=0)]) if len(known) else None
