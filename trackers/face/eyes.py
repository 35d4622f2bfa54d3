"""How open the eyes are, and where they look, from the eyelid network."""

from dataclasses import dataclass

import cv2
import numpy as np

from trackers.face.mesh import MeshFace
from trackers.face.shape import EYE_CORNERS, EYE_SPAN_CM, Floats
from trackers.measuring import SignerFrame
from trackers.observation.networks import Crop, IrisLandmarks
from trackers.observation.networks.crop import RgbImage
from trackers.observation.networks.face import eye_crop
from trackers.tracks import HANDS

_EYEBALL_RADIUS_CM = 1.2
_EYEBALL_CENTRE = np.array([0.0, -0.12, 0.55])  # from the point between the eye's corners
_LOWER_LID, _UPPER_LID = slice(3, 6), slice(11, 14)
_THUMBNAIL = 36  # pixels across the network's crop
_EYE, _AROUND_EYE = np.s_[12:24, 8:28], np.s_[10:26, 6:30]  # in the thumbnail
_UNCHANGED_CORRELATION = 0.92
_STALE_MS = 200


@dataclass(frozen=True)
class _EyeReading:
    time_ms: int
    thumbnail: RgbImage
    values: Floats


class EyeReader:
    """Give it frames in order. The network reads an eye again when its picture has changed, so no blink is skipped."""

    def __init__(self) -> None:
        self._network = IrisLandmarks()
        self._last: dict[int, _EyeReading] = {}

    def __call__(self, frame: SignerFrame, face: MeshFace | None) -> Floats:
        """(2, 3) each eye's opening, and the yaw and pitch in which it looks. NaN without a face."""
        if face is None:
            self._last.clear()
            return np.full((2, 3), np.nan)
        for index, side in enumerate(HANDS):
            crop, last = eye_crop(face.mesh, side, frame.pixel_aspect), self._last.get(index)
            thumbnail = np.asarray(
                cv2.cvtColor(crop.cut(frame.picture, _THUMBNAIL, True), cv2.COLOR_RGB2GRAY), np.uint8
            )
            if last is None or frame.time_ms - last.time_ms > _STALE_MS or _has_changed(last.thumbnail, thumbnail):
                self._last[index] = _EyeReading(frame.time_ms, thumbnail, self._read(frame, face, index, crop))
        return np.array([self._last[index].values for index in range(2)])

    def _read(self, frame: SignerFrame, face: MeshFace, index: int, crop: Crop) -> Floats:
        square, scale = np.array([frame.pixel_aspect, 1.0]), face.placement.scale
        eye = self._network(frame.picture, crop)
        lids = eye.contour[:16, :2] * square
        opening = np.hypot(*(lids[_LOWER_LID] - lids[_UPPER_LID]).sum(axis=0)) / (3 * scale * EYE_SPAN_CM)
        corners = (face.points[EYE_CORNERS[index], :2].sum(axis=0) + lids[0] + lids[8]) / 4
        centre = corners + scale * (face.placement.turn @ _EYEBALL_CENTRE)[:2]
        towards = (centre - eye.iris[0, :2] * square) / (scale * _EYEBALL_RADIUS_CM)
        return np.array([opening, *np.degrees(np.arcsin(towards.clip(-0.95, 0.95)))])


def _has_changed(before: RgbImage, after: RgbImage) -> bool:
    """Allowing for a small shift, since the face's points are interpolated on some frames."""
    correlations = cv2.matchTemplate(after[_AROUND_EYE], before[_EYE], cv2.TM_CCOEFF_NORMED)
    return bool(correlations.max() < _UNCHANGED_CORRELATION)
