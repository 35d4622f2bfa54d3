"""Notices a video that lies on its side or upside down, from the way up of its faces."""

import math
from dataclasses import replace
from statistics import fmean

from trackers.observation.networks import Crop, FaceDetector, NetworksUnavailable
from trackers.observation.networks.crop import RgbImage
from trackers.video.presentation import TURNS
from trackers.video.reader import VideoReader

_SAMPLED_FRAMES = 3
_HEIGHT = 480
_MOST_LEAN = math.radians(35)
_PLAIN_FACE = 0.8  # the detector's score; it gives up to about 0.7 to a face that is the wrong way up
_LEAST_LEAD = 0.15  # of a turned face's mean score over any other way up


def turn_needed(reader: VideoReader) -> int:
    """The degrees clockwise that would set the signer upright. Zero as well when there is no telling."""
    try:
        detector = FaceDetector(full_range=True)
    except NetworksUnavailable:
        return 0
    scores: dict[int, list[float]] = {turn: [] for turn in TURNS}
    for sample in range(_SAMPLED_FRAMES):
        picture = reader.read(reader.frame_count * (2 * sample + 1) // (2 * _SAMPLED_FRAMES), _HEIGHT)
        for turn in TURNS:
            score = _face_score(detector, picture, reader.pixel_aspect, turn)
            if turn == 0 and score >= _PLAIN_FACE:
                return 0
            scores[turn].append(score)
    best, second = sorted(TURNS, key=lambda turn: fmean(scores[turn]), reverse=True)[:2]
    is_plain = max(scores[best]) >= _PLAIN_FACE and fmean(scores[best]) >= fmean(scores[second]) + _LEAST_LEAD
    return best if is_plain else 0


def _face_score(detector: FaceDetector, picture: RgbImage, pixel_aspect: float, turn: int) -> float:
    """That of the best face that stands upright once the picture is turned."""
    crop = replace(Crop.whole(picture, pixel_aspect), angle=-math.radians(turn))
    upright = (
        face for face in detector(picture, crop) if math.cos(face.crop.angle - crop.angle) > math.cos(_MOST_LEAN)
    )
    return max((face.score for face in upright), default=0.0)
