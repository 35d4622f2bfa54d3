"""The working picture: the signer's surroundings in square pixels, with shoulders SPAN wide."""

import cv2
import numpy as np

from trackers.body.limbs import SPAN
from trackers.body.skeleton import Floats, Joint, shoulder_width
from trackers.video.reader import Frame

_REACH = np.array([[-2.4, -1.7], [2.4, 2.3]])  # from the neck to the corners


class View:
    def __init__(self, skeleton: Floats, size: tuple[int, int], pixel_aspect: float) -> None:
        """`skeleton` is in the pixels of a video of this size."""
        self._video_size = np.array(size)
        span = float(shoulder_width(skeleton, pixel_aspect)) / np.array([pixel_aspect, 1])
        near, far = np.rint(skeleton[Joint.NECK] + _REACH * span)
        self._corner = np.clip(near, 0, self._video_size - 8)
        self._extent = np.clip(far, self._corner + 8, self._video_size) - self._corner
        self.size = np.maximum(np.rint(self._extent * SPAN / span), 8).astype(int)

    def cut(self, frame: Frame) -> Frame:
        (left, top), (right, bottom) = self._corner.astype(int), (self._corner + self._extent).astype(int)
        picture = frame[top:bottom, left:right]
        # Halving is the only averaging resize that is quick.
        while picture.shape[0] >= 2 * self.size[1]:
            picture = np.asarray(cv2.resize(picture, (picture.shape[1] // 2, picture.shape[0] // 2)), np.uint8)
        return np.asarray(cv2.resize(picture, self.size.tolist()), np.uint8)

    def from_video(self, points: Floats) -> Floats:
        return (points - self._corner + 0.5) * self.size / self._extent - 0.5

    def to_video(self, points: Floats) -> Floats:
        return (points + 0.5) * self._extent / self.size - 0.5 + self._corner
