"""Noticing a cut between two shots."""

import cv2
import numpy as np

from trackers.observation.motion import colour_difference
from trackers.video.reader import Frame

CHANGED_LEVELS = 24
CUT_SHARE = 0.3  # of the picture: more than two arms sweep in one frame


class CutDetector:
    def __init__(self) -> None:
        self._thumbnail: Frame | None = None
        self._usual_share = 0.1

    def is_cut(self, picture: Frame) -> bool:
        """Whether much of this picture differs from the last one, and suddenly: a pan changes every frame alike."""
        sampled = cv2.resize(picture, (96, 72), interpolation=cv2.INTER_NEAREST)
        thumbnail = np.asarray(cv2.resize(sampled, (24, 18), interpolation=cv2.INTER_AREA), np.uint8)
        previous, self._thumbnail = self._thumbnail, thumbnail
        if previous is None:
            return False
        share = float((colour_difference(thumbnail, previous) > CHANGED_LEVELS).mean())
        usual = self._usual_share
        self._usual_share += 0.3 * (share - usual)
        return share > max(CUT_SHARE, 0.15 + 2 * usual)
