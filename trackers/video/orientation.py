"""From the stored picture to the one shown: the file's display matrix, then the expert's turn."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import av
import numpy as np
from numpy.typing import NDArray

_LEAST_TILT = 1.0  # degrees


@dataclass(frozen=True)
class Orientation:
    flipped: bool = False  # top to bottom, before turning; with half a turn, that makes a mirror image
    degrees: float = 0.0  # clockwise

    @classmethod
    def of(cls, picture: av.VideoFrame) -> Orientation:
        """The matrix takes the stored (x, y) to (a x + c y, b x + d y). Its scale is in the pixel aspect already."""
        matrix = picture.side_data.get("DISPLAYMATRIX")
        if matrix is None:
            return cls()
        a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
        if a * d == b * c:
            return cls()
        return cls(a * d < b * c, math.degrees(math.atan2(b / math.hypot(b, d), a / math.hypot(a, c))))

    def turned(self, degrees: int) -> Orientation:
        return replace(self, degrees=self.degrees + degrees)

    @property
    def quarter_turns(self) -> int:
        return round(self.degrees / 90) % 4

    @property
    def tilt(self) -> float:
        """The degrees that quarter turns leave over."""
        rest = self.degrees - 90 * round(self.degrees / 90)
        return rest if abs(rest) >= _LEAST_TILT else 0.0

    @property
    def is_on_its_side(self) -> bool:
        return self.quarter_turns % 2 == 1

    def applied_to(self, frame: NDArray[np.uint8], pixel_aspect: float) -> NDArray[np.uint8]:
        """`pixel_aspect` is the result's. A tilted picture keeps its size, and so loses its corners."""
        if not (self.flipped or self.degrees):
            return frame
        import cv2  # slow to load, and few videos need it

        shown = cv2.flip(frame, 0) if self.flipped else frame
        if turns := self.quarter_turns:
            shown = cv2.rotate(
                shown, (cv2.ROTATE_90_CLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_COUNTERCLOCKWISE)[turns - 1]
            )
        if self.tilt:
            cos, sin = math.cos(math.radians(self.tilt)), math.sin(math.radians(self.tilt))
            rotation = np.array([[cos, -sin / pixel_aspect], [sin * pixel_aspect, cos]])
            centre = (np.array(shown.shape[1::-1]) - 1) / 2
            shown = cv2.warpAffine(shown, np.column_stack([rotation, centre - rotation @ centre]), shown.shape[1::-1])
        return np.asarray(shown, np.uint8)
