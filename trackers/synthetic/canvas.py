"""Anti-aliased, shaded shapes on an RGB picture, at sub-pixel positions."""

from functools import lru_cache

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.synthetic.camera import Floats

Colour = tuple[int, int, int]
_SHIFT = 4
_ANGLES = np.linspace(0, 2 * np.pi, 28, endpoint=False)
CIRCLE = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)


@lru_cache(maxsize=4096)
def tone(colour: Colour, factor: float) -> Colour:
    """Darker under 1, lighter above. Shadows keep their red, as they do on skin."""
    red, green, blue = (min(round(c * factor**power), 255) for c, power in zip(colour, (0.85, 1.05, 1.1), strict=True))
    return red, green, blue


def rounded(corners: Floats, passes: int = 2) -> Floats:
    """A closed outline with its corners cut, again and again."""
    for _ in range(passes):
        following = np.concatenate([corners[1:], corners[:1]])
        cuts = np.stack([3 * corners + following, corners + 3 * following], axis=1) / 4
        corners = cuts.reshape(-1, corners.shape[1])
    return corners


@lru_cache(maxsize=32)
def _lit_surface(colour: Colour) -> NDArray[np.uint8]:
    """A rounded surface lit from the upper left."""
    y, x = np.mgrid[-1:1:32j, -1:1:32j]
    light = 1.07 - 0.17 * (x + 0.25) ** 2 - 0.08 * (y + 0.3) ** 2
    return np.array([[tone(colour, value) for value in row] for row in light], np.uint8)


def _fixed(points: Floats) -> NDArray[np.int32]:
    return (points * 2**_SHIFT).astype(np.int32)


class Canvas:
    def __init__(self, picture: NDArray[np.uint8]) -> None:
        self.picture = picture

    def fill(self, outline: Floats, colour: Colour) -> None:
        cv2.fillPoly(self.picture, [_fixed(outline)], colour, cv2.LINE_AA, _SHIFT)

    def disc(self, centre: Floats, radius: float, colour: Colour) -> None:
        self.fill(centre + max(radius - 0.5, 0.1) * CIRCLE, colour)

    def line(self, points: Floats, width: float, colour: Colour, closed: bool = False) -> None:
        cv2.polylines(self.picture, [_fixed(points)], closed, colour, max(round(width - 0.5), 1), cv2.LINE_AA, _SHIFT)

    def shade(self, outline: Floats, colour: Colour, edge: float = 0.72) -> None:
        """Fill an outline as a lit, rounded surface with a darker edge."""
        left, top = np.maximum(outline.min(axis=0), 0).astype(int)
        right, bottom = np.maximum(outline.max(axis=0) + 1, 0).astype(int)
        window = self.picture[top:bottom, left:right]
        if window.size:
            mask = np.zeros(window.shape[:2], np.uint8)
            cv2.fillPoly(mask, [_fixed(outline - (left, top))], (255,), cv2.LINE_8, _SHIFT)
            cv2.copyTo(cv2.resize(_lit_surface(colour), mask.shape[::-1]), mask, window)
        self.line(outline, 1, tone(colour, edge), closed=True)

    def limb(self, joints: Floats, radii: Floats, colour: Colour) -> None:
        """A tapering tube through joints, drawn as ever narrower and lighter layers."""
        rings = radii[:, None, None] * CIRCLE
        for width, light in ((1.0, 0.72), (0.93, 0.88), (0.8, 0.94), (0.62, 0.99), (0.38, 1.03)):
            centres = joints - 0.3 * (1 - width) * radii[:, None]
            points = _fixed(centres[:, None] + width * rings)
            shade = tone(colour, light)
            for bone in range(len(joints) - 1):
                hull = cv2.convexHull(points[bone : bone + 2].reshape(-1, 2))
                cv2.fillConvexPoly(self.picture, hull, shade, cv2.LINE_AA, _SHIFT)
