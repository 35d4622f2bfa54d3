"""A few numbers for the shape and orientation of a hand, whatever its size and place."""

import numpy as np

from trackers.segmentation.motion.signals import Array, length

WRIST, THUMB_TIP, INDEX_BASE, INDEX_TIP, MIDDLE_BASE, MIDDLE_TIP, LITTLE_BASE, LITTLE_TIP = 0, 4, 5, 8, 9, 12, 17, 20
FINGER_TIPS = [8, 12, 16, 20]
SHAPE_SIZE = 8
"""How far the index, middle, ring and little fingers and the thumb are out; then pinch and two spreads."""
FORM_SIZE = SHAPE_SIZE + 6
"""The shape, then where the hand points and where its palm faces."""


def hand_form(landmarks: Array, mirror: bool) -> Array:
    """(frames, FORM_SIZE) from (frames, 21, 3) landmarks in square pixels. `mirror` makes a left hand a right one."""
    points = landmarks * np.array([-1 if mirror else 1, 1, 1], np.float32)
    along = points[:, MIDDLE_BASE] - points[:, WRIST]
    across = points[:, INDEX_BASE] - points[:, LITTLE_BASE]
    palm = np.maximum(0.6 * length(along) + 0.6 * length(across), 1e-6)

    def apart(first: int, second: int) -> Array:
        return length(points[:, first] - points[:, second]) / palm

    shape = [apart(tip, WRIST) - 0.8 for tip in FINGER_TIPS]
    shape += [apart(THUMB_TIP, LITTLE_BASE) - 0.4, apart(THUMB_TIP, INDEX_TIP)]
    shape += [0.7 * apart(INDEX_TIP, MIDDLE_TIP), 0.7 * apart(MIDDLE_TIP, LITTLE_TIP)]
    directions = [axis / np.maximum(length(axis), 1e-6)[:, None] for axis in (along, np.cross(along, across))]
    return np.column_stack([np.clip(np.column_stack(shape), -0.5, 2), *directions])
