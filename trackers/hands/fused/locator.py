"""The stage that must run in order: decoding, finding cuts, keeping to the same person, and filling blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trackers.hands.fused.block import Block
from trackers.hands.fused.body import Body, gap
from trackers.hands.fused.networks import PeopleNetworks
from trackers.hands.fused.people import SignerSearch
from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import TrackSettings
from trackers.measuring import SignerFrame
from trackers.observation.cuts import CutDetector
from trackers.observation.networks.crop import RgbImage
from trackers.tracks import PARTS
from trackers.video.reader import VideoReader

BLOCK_ROWS = 40
ROWS_A_SECOND = 25  # faster video is looked at on every second, third... frame
BODY_WITHIN_MS = 282
SEARCH_WITHIN_MS = 500  # while nobody is in view
CLICK_REACH_MS = 800


def frame_interval_ms(reader: VideoReader) -> float:
    return max(float(np.median(np.diff(reader.times_ms))), 1.0) if reader.frame_count > 1 else 1000.0


def row_stride(reader: VideoReader) -> int:
    return max(int(1000 / frame_interval_ms(reader) / ROWS_A_SECOND + 0.2), 1)


def block_starts(reader: VideoReader, settings: TrackSettings) -> list[int]:
    """Fixed for a video and its clicks, so that resumed work gives the same tracks. A click keeps its stretch whole."""
    length = BLOCK_ROWS * row_stride(reader)
    clicked = reader.times_ms[[point.frame for point in settings.points if 0 <= point.frame < reader.frame_count]]
    starts = [0]
    for frame in range(length, reader.frame_count, length):
        if frame - starts[-1] >= 3 * length or not (np.abs(clicked - reader.times_ms[frame]) < CLICK_REACH_MS).any():
            starts.append(frame)
    return starts


@dataclass
class LocatedFrame(SignerFrame):
    block: Block  # whole once a frame of the next block has come


class SignerLocator:
    """The settings' points name the hands as they look in the picture, before mirroring and swaps."""

    def __init__(self, reader: VideoReader, viewport: Viewport, settings: TrackSettings) -> None:
        self._reader, self._viewport, self._settings = reader, viewport, settings
        self._networks = PeopleNetworks(viewport)
        self.search = SignerSearch(reader, viewport, settings, self._networks)
        self._body: Body | None = None

    def frames(self, starts: list[int], stop_frame: int, full_size: bool) -> Iterator[LocatedFrame]:
        """Each frame with its block. A block begins at each of `starts` and at each cut.

        Without `full_size`, the picture of a large frame is left at the size that the tracker works at.
        """
        reader, viewport, cuts = self._reader, self._viewport, CutDetector()
        stride, edges = row_stride(reader), set(starts)
        row_ms = stride * frame_interval_ms(reader)
        clicked = {point.frame for point in self._settings.points}
        clicked_heads = {point.frame for point in self._settings.points if point.part == "head"}
        block, looked_ms = None, 0
        for frame, decoded in enumerate(reader.frames(starts[0], stop_frame, viewport.max_height), starts[0]):
            time_ms, is_cut = int(reader.times_ms[frame]), cuts.is_cut(decoded)
            if is_cut:
                self.search.restart()
                self._body = None
            if block is None or is_cut or frame in edges:
                block = Block(frame, frame, starts_shot=is_cut)
            block.stop_frame = frame + 1
            if (frame - block.start_frame) % stride == 0 or frame in clicked:
                picture = viewport.prepare(decoded)
                row = self._add_row(block, frame, picture)
                search = row == 0 or frame in clicked_heads
                if search or time_ms + row_ms - looked_ms > (BODY_WITHIN_MS if self._body else SEARCH_WITHIN_MS):
                    self._body = block.bodies[row] = self._look(picture, frame, search)
                    looked_ms = time_ms
            # The reader still holds the frame, so this converts it again without decoding it.
            whole = reader.read(frame) if full_size and len(decoded) < reader.size[1] else decoded
            x, y, width = viewport.to_video(np.append(self._body.head, self._body.unit)) if self._body else [np.nan] * 3
            yield LocatedFrame(frame, time_ms, whole, reader.pixel_aspect, np.array([x, y]), float(width), block)

    def _add_row(self, block: Block, frame: int, picture: RgbImage) -> int:
        row, place = len(block.frames), self._viewport.from_video
        block.frames.append(frame)
        block.seconds.append(self._reader.times_ms[frame] / 1000)
        block.pictures.append(picture)
        block.clicks += [(row, PARTS.index(p.part), place(p.x, p.y)) for p in self._settings.points if p.frame == frame]
        block.hints += [(row, place(h.x, h.y)) for h in self._settings.hints if h.start_frame <= frame < h.stop_frame]
        return row

    def _look(self, picture: RgbImage, frame: int, search: bool) -> Body | None:
        """Each block begins with a fresh detection, which undoes any drift and makes it independent of the last."""
        if search and (found := self.search.find(picture, frame, is_followed=self._body is not None)):
            return found
        if self._body and (body := self._networks.body(picture, self._body.crop)):
            if gap(body.head, self._body.head) > 0.3 * body.unit:  # the crop was stale
                body = self._networks.body(picture, body.crop) or body
            self.search.expect(body.head)
            return body
        return None if search else self.search.find(picture, frame)
