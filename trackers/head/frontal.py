"""The face as if seen from the front by a camera fixed to the head."""

from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.face.channels import APPEARANCE, HEAD_PROJECTION, QUICK
from trackers.face.shape import RIGID, TYPICAL, Floats
from trackers.head.surface import Surface
from trackers.tracks import Tracks

Extent = tuple[float, float, float, float]
"""Left, top, right and bottom, in centimetres on the typical head."""
WHOLE_FACE: Extent = (-7.2, -6.0, 7.2, 13.0)
MOUTH: Extent = (-5.5, 2.5, 5.5, 12.0)
_NODES = 40
_DEEPEST_CM = 3.0  # flatter sides stretch less when the head turns them away


def head_projection(tracks: Tracks, row: int) -> Floats | None:
    """(3, 4) from the typical head to pixels: the head tracker's, or else the one that the face's points give."""
    tracked = tracks.channels.get(HEAD_PROJECTION)
    if tracked is not None and np.isfinite(tracked[row]).all():
        return tracked[row].astype(np.float64)
    # The face tracker holds under a hand, where the network slides.
    for way in (APPEARANCE, QUICK):
        points = tracks.channels.get(way.points)
        if points is not None and np.isfinite(points[row]).all():
            rigid = np.column_stack([TYPICAL[RIGID], np.ones(len(RIGID))])
            return np.vstack([np.linalg.lstsq(rigid, points[row, RIGID], rcond=None)[0].T, [0, 0, 0, 1]])
    return None


@cache
def _nodes(extent: Extent) -> Floats:
    """(nodes, nodes, 4) homogeneous points at the centres of a grid's cells."""
    left, top, right, bottom = extent
    shares = (np.arange(_NODES) + 0.5) / _NODES
    places = np.dstack(np.meshgrid(left + shares * (right - left), top + shares * (bottom - top)))
    points = Surface(TYPICAL).points(places)
    points[..., 2] = np.minimum(points[..., 2], _DEEPEST_CM)
    return np.dstack([points, np.ones(points.shape[:2])])


def frontal_view(picture: NDArray[np.uint8], projection: Floats, extent: Extent, height: int) -> NDArray[np.uint8]:
    """The picture laid on the head's surface. Only the head's pose is undone, so the lips keep their shape."""
    seen = _nodes(extent) @ projection.T
    width = round(height * (extent[2] - extent[0]) / (extent[3] - extent[1]))
    nodes = (seen[..., :2] / seen[..., 2:] - 0.5).astype(np.float32)
    # Enlarging repeats the outer half cell, which is cut off.
    margin_x, margin_y = width // _NODES // 2 + 1, height // _NODES // 2 + 1
    places = cv2.resize(nodes, (width + 2 * margin_x, height + 2 * margin_y))[margin_y:-margin_y, margin_x:-margin_x]
    return np.asarray(cv2.remap(picture, places[..., 0], places[..., 1], cv2.INTER_CUBIC), np.uint8)
