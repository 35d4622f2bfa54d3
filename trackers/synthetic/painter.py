"""Drawing the synthetic signer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.synthetic.camera import Floats, SyntheticCamera
from trackers.synthetic.canvas import CIRCLE, Canvas, Colour, rounded, tone
from trackers.synthetic.motion import SyntheticMotion

LABEL = "SYNTHETIC SIGNER / SIGNEUR DE SYNTHESE"
"""In both languages and in capitals without accents, which every OpenCV can draw."""


@dataclass(frozen=True)
class Look:
    skin: Colour = (224, 168, 136)
    hair: Colour = (52, 42, 44)
    shirt: Colour = (38, 84, 112)
    wall: Colour = (196, 210, 220)
    bare_forearms: bool = False


def _symmetric(half: list[tuple[float, float, float]], passes: int = 2) -> Floats:
    """A rounded outline, in metres, from its right half in centimetres."""
    points = np.array(half) / 100
    return rounded(np.concatenate([points, points[::-1] * (-1, 1, 1)]), passes)


_TORSO = _symmetric(
    [(5, 8, 0), (9, 6, 0), (19.5, 4, 0), (20.5, -12, 0), (17, -34, 0), (18, -54, 0), (18.5, -58, 0), (10, -59, 0)]
)
_LEGS = _symmetric([(17, -50, 0), (19.5, -70, 0), (17, -150, 0), (3, -150, 0), (0.5, -72, 0)])
_NECK = _symmetric([(4.4, 17, 0), (4.3, 8.5, 0), (6, 6, 0), (3.5, 2, 1)])
_COLLAR = _symmetric([(5, 9.5, 0), (8, 6.3, 0), (4.6, 0.2, 1)])
_FACE = _symmetric([(4, 11, 2), (7.8, 7.5, 1), (7.8, -1, 1), (6.7, -7, 3), (2.6, -11.6, 6)])
_HAIR = _symmetric([(4, 13.6, 0), (9.6, 9.5, 0), (9.4, 1, -1), (6, -3.5, -2)])
_FRINGE = rounded(np.array([
    (8.3, 0, 1), (8.8, 8.5, 0), (4, 12.6, 1), (-4, 12.6, 1), (-8.8, 8.5, 0), (-8.3, 0, 1), (-7, 2.5, 2), (-6.2, 6, 4),
    (-1, 6.2, 7), (3.4, 8.4, 6), (4, 8.4, 6), (6.6, 5.6, 4), (7.2, 2, 2),
]) / 100)  # fmt: skip
_ARC = np.linspace(-1, 1, 9)
_BULGE = 1 - _ARC**2
_PALM = [0, 1, 5, 9, 13, 17]


class Painter:
    def __init__(self, motion: SyntheticMotion, camera: SyntheticCamera, look: Look) -> None:
        self._motion, self._camera, self._look = motion, camera, look
        self._backdrop = self._draw_backdrop()

    def draw(self, frame: int) -> NDArray[np.uint8]:
        canvas = Canvas(self._backdrop.copy())
        self._draw_torso(canvas, frame)
        self._draw_head(canvas, frame)
        pieces = self._arm_pieces(canvas, frame, 0) + self._arm_pieces(canvas, frame, 1)
        for _, draw in sorted(pieces, key=lambda piece: piece[0]):
            draw()
        return canvas.picture

    def _draw_backdrop(self) -> NDArray[np.uint8]:
        width, height = self._camera.size
        y, x = np.ogrid[-1 : 1 : height * 1j, -1 : 1 : width * 1j]  # type: ignore[misc]
        light = 1.06 - 0.14 * (x + 0.15) ** 2 - 0.08 * (y + 0.3) ** 2
        picture = np.clip(light[..., None] * self._look.wall, 0, 255).astype(np.uint8)
        ink = (60, 72, 86) if np.mean(self._look.wall) > 110 else (200, 206, 214)
        corner = (height // 36, height // 22)
        cv2.putText(picture, LABEL, corner, cv2.FONT_HERSHEY_SIMPLEX, height / 1300, ink, 1, cv2.LINE_AA)
        Canvas(picture).shade(self._camera.project(_LEGS), (48, 52, 64))
        return picture

    def _draw_torso(self, canvas: Canvas, frame: int) -> None:
        look = self._look
        for outline, colour in (
            (_TORSO, look.shirt),
            (_COLLAR, tone(look.shirt, 0.75)),
            (_NECK, tone(look.skin, 0.86)),
        ):
            canvas.shade(self._camera.project(self._motion.on_torso(outline, frame)), colour)

    def _arm_pieces(self, canvas: Canvas, frame: int, side: int) -> list[tuple[float, Callable[[], None]]]:
        """The upper arm, the forearm and the hand, each with how far forward it is."""
        look, hand = self._look, self._motion.hands[frame, side]
        # The sleeve's round top stays within the line of the shoulders.
        shoulder = self._motion.shoulders[frame, side] * (0.93, 1, 1) - (0, 0.012, 0)
        elbow, wrist = self._motion.elbows[frame, side], hand[0]

        def limb(ends: Floats, radii: tuple[float, float], colour: Colour) -> Callable[[], None]:
            widths = np.array(radii) * self._camera.pixels_per_metre(ends[:, 2])
            return partial(canvas.limb, self._camera.project(ends), widths, colour)

        sleeve = tone(look.shirt, 1.08)
        if look.bare_forearms:
            forearm = limb(np.array([elbow, wrist]), (0.036, 0.024), look.skin)
        else:
            forearm = limb(np.array([elbow, wrist + 0.08 * (elbow - wrist)]), (0.042, 0.031), sleeve)
        depth = max((elbow[2] + wrist[2]) / 2, 0)
        return [
            (depth - 1, limb(np.array([shoulder, elbow]), (0.05, 0.043), sleeve)),
            (depth, forearm),
            (max(hand[9, 2], depth), partial(self._draw_hand, canvas, hand)),
        ]

    def _draw_hand(self, canvas: Canvas, joints: Floats) -> None:
        skin = self._look.skin
        points = self._camera.project(joints)
        metre = float(self._camera.pixels_per_metre(joints[9, 2]))
        edge, width = tone(skin, 0.68), 0.018 * metre
        radii = np.array([0.023, 0.016, 0.011, 0.011, 0.011, 0.011]) * metre
        rim = (points[_PALM, None] + radii[:, None, None] * CIRCLE).reshape(-1, 2).astype(np.float32)
        canvas.shade(cv2.convexHull(rim)[:, 0].astype(np.float64), skin, 0.68)
        fingers = np.arange(1, 21).reshape(5, 4)
        for finger in fingers[np.argsort(joints[fingers[:, 3], 2])]:
            bones = points[finger]
            # The outline starts past the knuckle, so that the finger grows out of the palm.
            canvas.line(np.vstack([(bones[0] + bones[1]) / 2, bones[1:]]), width + 2, edge)
            canvas.line(bones, width, tone(skin, 0.97))
            canvas.line(bones - 0.1 * width, width / 2, tone(skin, 1.04))

    def _draw_head(self, canvas: Canvas, frame: int) -> None:
        motion, look = self._motion, self._look
        skin = look.skin
        centimetre = float(self._camera.pixels_per_metre(0.08)) / 100

        def seen(points: Floats) -> Floats:
            return self._camera.project(motion.on_head(points, frame))

        def on_face(x: Floats, y: Floats, relief: float = 0) -> Floats:
            """Pixels of points of the face given in centimetres."""
            return seen(np.stack([x, y, 8 + relief - 0.06 * x * x], axis=1) / 100)

        def lens(x: float, half_width: float, upper: Floats, lower: Floats) -> Floats:
            return on_face(x + half_width * np.concatenate([_ARC, -_ARC]), np.concatenate([upper, lower]))

        canvas.shade(seen(_HAIR), look.hair)
        for side in (1, -1):
            canvas.fill(
                seen(np.c_[CIRCLE * (1.2, 2.4) + (7.9 * side, -0.8), np.zeros(len(CIRCLE))] / 100), tone(skin, 0.85)
            )
        canvas.shade(seen(_FACE), skin)
        canvas.fill(seen(_FRINGE), look.hair)
        opening, brows = motion.eyes_open[frame], motion.brows[frame]
        across, up = np.clip(motion.eyes[frame] / 45, -1, 1) * (0.7, 0.22)
        for side in (1, -1):
            x = 3.2 * side
            lower = 0.8 - 0.5 * _BULGE
            upper = lower + 1.25 * opening * _BULGE
            canvas.fill(lens(x, 1.8, 0.9 + 1.15 * _BULGE, lower - 0.2 * _BULGE), tone(skin, 0.9))
            if opening > 0.4:
                canvas.fill(lens(x, 1.45, upper, lower), (240, 238, 236))
                iris = on_face(np.array([x + across]), np.array([0.92 + up]))[0]
                canvas.disc(iris, 0.62 * centimetre * opening, (70, 84, 92))
                canvas.disc(iris, 0.3 * centimetre * opening, (16, 16, 20))
            canvas.fill(lens(x, 1.55, upper + 0.08 * _BULGE, upper), tone(look.hair, 0.9))
            brow = 2.6 + 0.4 * _BULGE + brows * (0.6 - 0.25 * side * _ARC)
            canvas.fill(on_face(x + 1.9 * np.r_[_ARC, -_ARC], np.r_[brow + 0.3 * _BULGE**0.5, brow[::-1]]), look.hair)
        bridge = on_face(np.array([-0.4, -0.75, -1.45, -0.2]), np.array([0.6, -1.5, -3.2, -2.9]), 0.8)
        canvas.fill(bridge, tone(skin, 0.92))
        canvas.fill(lens(0, 1.5, -3.3 - 0.1 * _BULGE, -3.3 - 0.55 * _BULGE), tone(skin, 0.76))
        smile, gap = -5.8 - 0.45 * _BULGE, 1.5 * motion.mouth[frame] * _BULGE**0.6
        lips = (round(skin[0] * 0.85), round(skin[1] * 0.64), round(skin[2] * 0.74))
        canvas.fill(lens(0, 2.4, smile + 0.55 * _BULGE, smile - gap - 0.75 * _BULGE), lips)
        canvas.fill(lens(0, 2.2, smile, smile - gap), tone(lips, 0.5))
