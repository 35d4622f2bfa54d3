"""Frame N of a video, exactly, in any order, with its true time."""

from __future__ import annotations

import math
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import av
import numpy as np
from numpy.typing import NDArray

from resources.messages import tr
from trackers.video.colours import RgbConverter
from trackers.video.container import VideoError
from trackers.video.decoder import Decoder, Numbered
from trackers.video.index_cache import index_of
from trackers.video.orientation import Orientation
from trackers.video.presentation import presentation_of
from trackers.video.shared_frames import SharedFrames, pictures_in

__all__ = ["Frame", "VideoError", "VideoReader"]

Frame = NDArray[np.uint8]
"""(height, width, 3) RGB."""

CACHE_BYTES = 160 * 2**20
_MOST_CACHED = 64
_SEEK_COST_FRAMES = 8


class VideoReader:
    """A video file, turned and on the track that its path is `presented` with.

    Use one reader a thread; readers of one file share its index.
    """

    def __init__(
        self,
        path: Path | str,
        cache_bytes: int = CACHE_BYTES,
        threads: int = 0,
        draft: bool = False,
        shared: SharedFrames | None = None,
    ) -> None:
        """`threads` is the number of decoding threads, 0 for as many as suit the machine.

        `draft` saves time by leaving some frames slightly blocky, for callers that shrink them anyway.
        Readers that are given the same `shared` frames decode them only once.
        """
        self.path = path if isinstance(path, Path) else Path(path)
        index = self._index = index_of(self.path)
        width, height = index.coded_size
        self._orientation = Orientation(index.flipped, index.degrees).turned(presentation_of(self.path).turn)
        on_its_side = self._orientation.is_on_its_side
        self.size = (height, width) if on_its_side else (width, height)
        self.pixel_aspect = 1 / index.coded_aspect if on_its_side else index.coded_aspect
        self.times_ms = index.times_ms
        self.frame_count = len(index.times_ms)
        self.duration_ms = index.duration_ms
        self.start_seconds = index.start_seconds
        self.has_audio = index.has_audio
        self.interlaced = index.interlaced
        self.lead_ms = index.lead_ms
        self.track_count = index.track_count
        self._threads, self._draft, self._shared = threads, draft, shared
        self._decoder: Decoder | None = None
        self._pictures: Numbered = iter(())
        self._position = self.frame_count  # the last picture decoded
        self._cache: OrderedDict[int, av.VideoFrame] = OrderedDict()
        self._capacity = min(max(pictures_in(cache_bytes, self.size), 2), _MOST_CACHED)
        self._last_read = 0
        self._converter = RgbConverter()

    def __enter__(self) -> VideoReader:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._pictures, self._position = iter(()), self.frame_count
        self._cache.clear()
        if self._decoder is not None:
            self._decoder.close()
            self._decoder = None

    @property
    def warnings(self) -> list[str]:
        """They include the damage that other readers of the file have met, since a tracker uses several."""
        file, warnings = self.path.name, []
        if self._index.ends_abruptly:
            warnings.append(tr("{file}: the video ends abruptly and may be truncated", file=file))
        if self._index.damaged:
            warnings.append(tr("{file}: some frames are damaged, and are replaced by their neighbours", file=file))
        return warnings

    def frame_at(self, time_ms: float) -> int:
        """The frame on show at a time, clamped to the frames that exist."""
        return max(int(np.searchsorted(self.times_ms, time_ms, side="right")) - 1, 0)

    def scaled_size(self, max_height: int | None) -> tuple[int, int]:
        """The width and height of the frames given for `max_height`."""
        width, height = self.size
        if max_height is None or height <= max_height:
            return self.size
        return max(round(width * max_height / height), 1), max_height

    def read(self, number: int, max_height: int | None = None) -> Frame:
        """One frame, counted from 0 in display order."""
        if not 0 <= number < self.frame_count:
            text = tr("{file}: there is no frame {frame}; frames run from 0 to {last}")
            raise VideoError(text.format(file=self.path.name, frame=number, last=self.frame_count - 1))
        steps_back = 0 < self._last_read - number <= 4
        self._last_read = number
        picture = self._picture(number, self._capacity - 1 if steps_back else 0, self._capacity)
        with self._shared.converting(number) if self._shared else nullcontext():
            return self._to_rgb(picture, max_height)

    def read_part(self, number: int, box: tuple[int, int, int, int], height: int) -> Frame:
        """A box (x, y, width, height) of one frame, scaled to `height` and to square pixels."""
        import cv2  # slow to load, and only close-ups need it

        frame = self.read(number, math.ceil(self.size[1] * height / box[3]))
        rows, columns = frame.shape[:2]
        scale = columns / self.size[0], rows / self.size[1]
        left, top = (min(max(round(box[axis] * scale[axis]), 0), (columns, rows)[axis] - 1) for axis in (0, 1))
        part = frame[top : top + max(round(box[3] * scale[1]), 1), left : left + max(round(box[2] * scale[0]), 1)]
        width = max(round(height * box[2] * self.pixel_aspect / box[3]), 1)
        return np.asarray(cv2.resize(part, (width, height)), np.uint8)

    def decode(self, number: int) -> None:
        """Leave a frame among the shared ones, without converting it."""
        self._picture(number, 0, 2)

    def key_frame_before(self, number: int) -> int:
        """The latest frame, up to this one, that decodes by itself and so at once."""
        return self._opened().key_frame_before(number)

    def frames(self, start: int = 0, stop: int | None = None, max_height: int | None = None) -> Iterator[Frame]:
        """The frames in [start, stop), shrunk to `max_height` if they are taller."""
        for number in range(max(start, 0), self.frame_count if stop is None else min(stop, self.frame_count)):
            yield self._to_rgb(self._picture(number, 0, 2), max_height)

    def _picture(self, number: int, earlier: int, capacity: int) -> av.VideoFrame:
        """Decode up to a frame. If that takes a seek, keep the `earlier` frames before it as well."""
        if found := self._cache.get(number) or (self._shared.get(number) if self._shared else None):
            if self._shared:
                self._shared.offer(number, found)
            return found
        key_frame = self.key_frame_before(number)
        if number <= self._position or key_frame > self._position + _SEEK_COST_FRAMES:
            self._pictures = self._opened().decode_from(max(number - earlier, key_frame))
        for position, picture in self._pictures:
            self._position = position
            self._remember(position, picture, capacity)
            if position >= number:
                break
        else:
            self._position = self.frame_count
        found = self._cache.get(number) or self._stand_in(number)
        self._remember(number, found, capacity)
        return found

    def _opened(self) -> Decoder:
        if self._decoder is None:
            self._decoder = Decoder(self.path, self._index, self._threads, self._draft)
        return self._decoder

    def _remember(self, number: int, picture: av.VideoFrame, capacity: int) -> None:
        if self._shared:
            self._shared.offer(number, picture)
        self._cache[number] = picture
        self._cache.move_to_end(number)
        while len(self._cache) > capacity:
            self._cache.popitem(last=False)

    def _stand_in(self, number: int) -> av.VideoFrame:
        """The nearest picture to one that cannot be decoded, as a player would show."""
        if not self._cache:
            raise VideoError(tr("{file}: the video is damaged at frame {frame}", file=self.path.name, frame=number))
        self._index.damaged.add(number)
        return self._cache[min(self._cache, key=lambda cached: (abs(cached - number), cached))]

    def _to_rgb(self, picture: av.VideoFrame, max_height: int | None) -> Frame:
        width, height = self.scaled_size(max_height)[:: -1 if self._orientation.is_on_its_side else 1]
        return self._orientation.applied_to(self._converter(picture, width, height), self.pixel_aspect)
