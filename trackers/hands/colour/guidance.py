"""The expert's clicks and hints, in working pixels, and the skin colours learnt from the clicks."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from trackers.filtering import Floats
from trackers.hands.colour.shapes import Face, window
from trackers.hands.settings import TrackSettings
from trackers.observation.skin import Bins, Map, colour_bins, colour_density
from trackers.observation.view import View
from trackers.tracks import Part
from trackers.video.reader import Frame

_SKIN_SAMPLE_FRAMES = 4


class Guidance:
    def __init__(self, settings: TrackSettings, view: View, read: Callable[[int], Frame]) -> None:
        """`read` gives a frame of the video; it is called only for frames with clicks."""
        self._view, self._read = view, read
        self._hints = [(range(h.start_frame, h.stop_frame), view.from_video((h.x, h.y))) for h in settings.hints]
        self._clicks: dict[int, dict[Part, Floats]] = defaultdict(dict)
        self._bins: dict[int, Bins] = {}
        for point in settings.points:
            place = np.clip(view.from_video((point.x, point.y)), 0, view.size - 1)
            self._clicks[point.frame][point.part] = place

    def clicks(self, frame: int) -> dict[Part, Floats]:
        return self._clicks.get(frame, {})

    def hints(self, frame: int) -> list[Floats]:
        return [place for frames, place in self._hints if frame in frames]

    def nearest_head(self, frames: range) -> tuple[int, Floats] | None:
        """The frame and place of the click on the head that is nearest in time."""
        clicked = (frame for frame in self._by_distance(frames) if "head" in self._clicks[frame])
        frame = next(clicked, None)
        return None if frame is None else (frame, self._clicks[frame]["head"])

    def moves_head(self, frames: range, face: Face) -> bool:
        """Whether a click on these frames puts the head far from the face being followed."""
        click = self.nearest_head(frames)
        return click is not None and click[0] in frames and not face.is_near(*click[1])

    def skin_colours(self, of_face: Map, face_width: float, frames: range) -> Map:
        """The face's colours, joined in equal part by those around the clicks nearest in time."""
        samples = []
        for frame in self._by_distance(frames)[:_SKIN_SAMPLE_FRAMES]:
            if frame not in self._bins:
                self._bins[frame] = colour_bins(self._view.cut(self._read(frame)))
            bins, radius = self._bins[frame], 0.12 * face_width
            samples += [bins[window(bins.shape, x, y, radius, radius)].ravel() for x, y in self._clicks[frame].values()]
        return (of_face + colour_density(np.concatenate(samples))) / np.float32(2) if samples else of_face

    def _by_distance(self, frames: range) -> list[int]:
        return sorted(self._clicks, key=lambda frame: (max(frames.start - frame, frame - frames.stop + 1, 0), frame))
