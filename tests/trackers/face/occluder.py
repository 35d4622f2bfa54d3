"""A drawn hand to hide faces with."""

import cv2
import numpy as np

# Each stroke is its two ends and its width, in centimetres from the middle of the hand, fingers up.
_STROKES = (
    ((0, 5), (0, 16), 5.5),
    ((0, 1.5), (0, 3.5), 8.0),
    ((-3.0, 4), (-6.2, 0), 2.1),
    ((-2.9, 0), (-3.4, -6.5), 1.9),
    ((-1.0, 0), (-1.1, -7.5), 1.9),
    ((1.0, 0), (1.1, -7.0), 1.9),
    ((2.9, 0), (3.3, -5.0), 1.7),
)


def draw_hand(picture, centre, scale, angle, skin):
    """A copy of the picture with a shaded hand, `scale` pixels a centimetre."""
    reach = int(20 * scale)
    left, top = (max(int(value) - reach, 0) for value in centre)
    result = picture.copy()
    part = result[top : int(centre[1]) + reach, left : int(centre[0]) + reach]
    turn = scale * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    mask = np.zeros(part.shape[:2], np.uint8)
    for start, end, width in _STROKES:
        ends = np.rint(np.array([start, end]) @ turn + centre - (left, top)).astype(int).tolist()
        cv2.line(mask, *ends, 1, max(round(width * scale), 1))
    shade = 0.65 + 0.35 * np.sqrt(np.minimum(cv2.distanceTransform(mask, cv2.DIST_L2, 3) / (1.2 * scale), 1))
    opacity = cv2.GaussianBlur(mask.astype(np.float32), (0, 0), 0.8)[..., None]
    part[:] = part * (1 - opacity) + opacity * shade[..., None] * np.asarray(skin)
    return result
