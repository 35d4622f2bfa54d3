"""Finds the signer's joints in each of several calibrated videos, and triangulates them."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from trackers.depth.body import TRIANGULATED, Floats
from trackers.depth.calibration import Camera
from trackers.depth.triangulation import triangulate
from trackers.observation.networks import Crop, PoseDetector, PoseLandmarks, pose
from trackers.tracks import BODY_LANDMARKS, Channels, Tracks
from trackers.video.reader import VideoReader

_CHUNK_FRAMES = 25
_HANDS = np.array([pose.WRISTS, pose.INDEX_FINGERS, pose.LITTLE_FINGERS])
_MOST_PEOPLE = 3


def joints_of(landmarks: Floats) -> Floats:
    """(6, 2) pixels of the shoulders, hips and hands. The network guesses hidden hips well enough to tell up."""
    points = np.where(landmarks[:, 3:] > 0.3, landmarks[:, :2], np.nan)
    return np.concatenate([points[list(pose.SHOULDERS)], landmarks[list(pose.HIPS), :2], points[_HANDS].mean(axis=0)])


class _CameraFollower:
    """Follows one person in one video."""

    def __init__(self, reader: VideoReader, camera: Camera, offset_ms: int) -> None:
        self.camera = camera.resized(reader.size)
        self._reader, self._offset_ms = reader, offset_ms
        self._detector, self._landmarks = PoseDetector(), PoseLandmarks()
        self._crop: Crop | None = None

    def candidates(self, time_ms: int) -> list[tuple[Floats, Crop]]:
        """The person being followed, or else everyone in view."""
        if not 0 <= time_ms + self._offset_ms < self._reader.duration_ms:
            return []
        # Timestamps of synchronised cameras can differ by a rounding.
        picture = self._reader.read(self._reader.frame_at(time_ms + self._offset_ms + 2))
        crops = [self._crop] if self._crop else [found.crop for found in self._detector(picture)[:_MOST_PEOPLE]]
        results = [self._landmarks(picture, crop) for crop in crops]
        return [(joints_of(result.landmarks), result.crop) for result in results if result.presence > 0.5]

    def follow(self, time_ms: int, reference: Camera, seen_there: Floats) -> Floats:
        """The joints of the person who agrees best with the reference view."""

        def agreement(candidate: tuple[Floats, Crop]) -> int:
            return int(
                np.isfinite(triangulate([reference, self.camera], np.array([seen_there, candidate[0]]))[:, 0]).sum()
            )

        best = max(self.candidates(time_ms), key=agreement, default=None)
        if best is None or (np.isfinite(seen_there).any() and agreement(best) < 2):
            self._crop = None
            return np.full((6, 2), np.nan)
        self._crop = best[1]
        return best[0]


def triangulate_videos(
    videos: Sequence[tuple[Path, int]], cameras: Sequence[Camera], tracks: Tracks, start_row: int = 0
) -> Iterator[Channels]:
    """The first video is the tracks' own. Each comes with the milliseconds to add to the tracks' time."""
    with ExitStack() as stack:
        views = [
            _CameraFollower(stack.enter_context(VideoReader(path, cache_bytes=16 << 20)), camera, offset_ms)
            for (path, offset_ms), camera in zip(videos, cameras, strict=True)
        ]
        own, unseen = views[0], np.full((6, 2), np.nan)
        for first in range(start_row, len(tracks), _CHUNK_FRAMES):
            rows = range(first, min(first + _CHUNK_FRAMES, len(tracks)))
            pixels = np.zeros((len(views), len(rows), 6, 2))
            for index, row in enumerate(rows):
                time_ms = int(tracks.time_ms[row])
                if BODY_LANDMARKS in tracks.channels:
                    seen = joints_of(tracks.channels[BODY_LANDMARKS][row])
                else:
                    seen = own.follow(time_ms, own.camera, unseen)
                seen[4:] = tracks.position[row, 1:]
                pixels[:, index] = [seen, *(view.follow(time_ms, own.camera, seen) for view in views[1:])]
            joints = triangulate([view.camera for view in views], pixels.reshape(len(views), -1, 2))
            yield {TRIANGULATED: joints.reshape(len(rows), 6, 4).astype(np.float32)}
