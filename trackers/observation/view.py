"""An upright box of the video's picture at another size: what a tracker without networks works on."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from trackers.video.reader import Frame


class View:
    """Points are pixel indices, in the view as in the video. For a turned square, see `networks.Crop`."""

    def __init__(self, corner: ArrayLike, extent: ArrayLike, size: ArrayLike, video_size: ArrayLike) -> None:
        """The box of `extent` video pixels from `corner`, seen at `size`. Each is across, then down."""
        self._corner, self._extent, self._video_size = np.array(corner), np.array(extent), np.array(video_size)
        self.size = np.array(size, int)
        self.zoom = self.size / self._extent

    def cut(self, frame: Frame) -> Frame:
        """From a whole frame, which may already have been scaled."""
        box = np.array([self._corner, self._corner + self._extent]) * frame.shape[1::-1] / self._video_size
        (left, top), (right, bottom) = np.rint(box).astype(int)
        picture = frame[top:bottom, left:right]
        # Halving is the only averaging resize that is quick.
        while (picture.shape[1::-1] >= 2 * self.size).all():
            picture = np.asarray(cv2.resize(picture, (picture.shape[1] // 2, picture.shape[0] // 2)), np.uint8)
        return np.asarray(cv2.resize(picture, self.size.tolist()), np.uint8)

    def from_video(self, points: ArrayLike) -> NDArray[Any]:
        return (np.asarray(points) - self._corner + 0.5) * self.zoom - 0.5

    def to_video(self, points: ArrayLike) -> NDArray[Any]:
        return (np.asarray(points) + 0.5) / self.zoom - 0.5 + self._corner
