"""Eyes and mouth read straight from the pixels, for when no network taught the model how they open."""

import numpy as np

from trackers.face.shape import EYE_CORNERS, EYE_SPAN_CM, Floats, both, named
from trackers.face.window import Window
from trackers.video.reader import Frame

_EYE_ALONG, _EYE_ACROSS = np.linspace(0.05, 0.95, 15), np.linspace(-0.2, 0.12, 5)  # in lengths of the eye
_MOUTH_ALONG, _MOUTH_DOWN = np.linspace(-0.8, 0.8, 5), np.arange(-1.0, 3.0, 0.2)  # centimetres
_LIP_DARKNESS, _MOUTH_DARKNESS = 0.4, 0.9  # log brightness below the skin's


def eye_contrast(picture: Frame, points: Floats, scale: float, pixel_aspect: float) -> Floats:
    """An open eye changes along its length, from white to iris to white. A closed one is a level line."""
    window = Window.cut(picture, points[EYE_CORNERS].mean(axis=(0, 1)), 0.45 * scale, pixel_aspect)
    contrast = np.empty(2)
    for index, corners in enumerate(EYE_CORNERS):
        start, end = np.array(sorted(points[corners].tolist()))
        profile = _grid(window, start, end - start, _EYE_ALONG, _EYE_ACROSS).mean(axis=1)
        contrast[index] = np.abs(profile[2:-2] - (profile[:-4] + profile[4:]) / 2).mean()
    return contrast**0.8  # so that a blink lowers it about as much as it lowers the lids


def mouth_gap(window: Window, points: Floats, scale: float) -> float:
    """The height of the dark between the lips, as a share of the span of the eyes. Teeth do not count."""
    right, left = points[both("eye_outer")]
    along = scale * (left - right) / np.linalg.norm(left - right)
    (centre,) = points[named("upper_lip_inside")]
    skin = np.median(window.sample(points[both("cheek", "jowl", "cheekbone")]))
    darkness = skin - _grid(window, centre, along, _MOUTH_ALONG, _MOUTH_DOWN).mean(axis=0)
    inside = np.clip((darkness - _LIP_DARKNESS) / (_MOUTH_DARKNESS - _LIP_DARKNESS), 0, 1)
    return float(inside.mean() * np.ptp(_MOUTH_DOWN) / EYE_SPAN_CM)


def _grid(window: Window, origin: Floats, unit: Floats, along: Floats, across: Floats) -> Floats:
    """(along, across) samples, at multiples of a vector and of its perpendicular."""
    places = origin + along[:, None, None] * unit + across[:, None] * np.array([-unit[1], unit[0]])
    return window.sample(places.reshape(-1, 2)).reshape(len(along), -1)
