"""The stage that must run in order: decoding, finding cuts, keeping to the same person, and filling blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trackers.hands.fused.block import Block
from trackers.hands.fused.body import Body, gap
from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import TrackSettings
from trackers.measuring import SignerFrame
from trackers.observation.cuts import CutDetector
from trackers.observation.networks.crop import RgbImage
from trackers.people.choice import SignerChoice
from trackers.people.persons import ALIKE
from trackers.people.search import SignerSearch
from trackers.tracks import PARTS
from trackers.video.reader import VideoReader

BLOCK_ROWS = 40
ROWS_A_SECOND = 25  # faster video is looked at on every second, third... frame
BODY_WITHIN_MS = 282
SEARCH_WITHIN_MS = 500  # while nobody is in view
CLICK_REACH_MS = 800
MOST_PROBES = 30
WALKING, JUMP = 0.4, 1.2  # shoulder widths that the head moves between two looks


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

    def __init__(self, reader: VideoReader, viewport: Viewport, settings: TrackSettings, choice: SignerChoice) -> None:
        self._reader, self._viewport, self._settings, self._choice = reader, viewport, settings, choice
        self._search = SignerSearch(viewport, settings.region, choice)
        self._body: Body | None = None

    def sees_anybody(self, first_frame: int) -> bool:
        """Whether somebody was surveyed, or else is on this frame or on one of a few others across the video."""
        reader = self._reader
        probes = np.linspace(0, reader.frame_count - 1, min(reader.duration_ms // 500 + 2, MOST_PROBES)).astype(int)
        return self._choice.target_at(first_frame).person is not None or any(
            self._search.people(self._viewport.read(reader, frame), frame)
            for frame in dict.fromkeys([first_frame, *probes.tolist()])
        )

    def frames(self, starts: list[int], stop_frame: int, full_size: bool) -> Iterator[LocatedFrame]:
        """Each frame with its block. A block begins at each of `starts`, at each cut, and where the head jumps.

        Without `full_size`, the picture of a large frame is left at the size that the tracker works at.
        """
        reader, viewport, cuts = self._reader, self._viewport, CutDetector()
        stride, edges = row_stride(reader), set(starts)
        row_ms = stride * frame_interval_ms(reader)
        clicked = {point.frame for point in self._settings.points}
        clicked_heads = {point.frame for point in self._settings.points if point.part == "head"}
        block, looked_ms = Block(starts[0], starts[0], starts_shot=False), 0
        for frame, decoded in enumerate(reader.frames(starts[0], stop_frame, viewport.max_height), starts[0]):
            time_ms, is_cut = int(reader.times_ms[frame]), cuts.is_cut(decoded)
            if is_cut or frame in edges or frame in clicked or (frame - block.start_frame) % stride == 0:
                picture, before = viewport.prepare(decoded), self._body
                if is_cut := is_cut or bool(before and self._search.is_replaced(before, block.pictures[-1], picture)):
                    self._search.restart()
                    self._body = None
                afresh = is_cut or frame in edges or frame in clicked_heads
                is_due = time_ms + row_ms - looked_ms > (BODY_WITHIN_MS if self._body else SEARCH_WITHIN_MS)
                # An entrance is traced back within its block only, so the block's last row must not miss one.
                if looks := afresh or is_due or (not self._body and frame + stride in edges):
                    self._body, looked_ms = self._look(picture, frame, afresh), time_ms
                if (starts_shot := is_cut or (looks and self._has_jumped(block))) or frame in edges:
                    block = Block(frame, frame, starts_shot, starts_shot and self._is_another(before, block, picture))
                self._add_row(block, frame, picture)
                if looks:
                    self._add_body(block)
            block.stop_frame = frame + 1
            # The reader still holds the frame, so this converts it again without decoding it.
            whole = reader.read(frame) if full_size and len(decoded) < reader.size[1] else decoded
            x, y, width = viewport.to_video(np.append(self._body.head, self._body.unit)) if self._body else [np.nan] * 3
            yield LocatedFrame(frame, time_ms, whole, reader.pixel_aspect, np.array([x, y]), float(width), block)

    def _add_row(self, block: Block, frame: int, picture: RgbImage) -> None:
        row, place = len(block.frames), self._viewport.from_video
        block.frames.append(frame)
        block.seconds.append(self._reader.times_ms[frame] / 1000)
        block.pictures.append(picture)
        block.clicks += [(row, PARTS.index(p.part), place(p.x, p.y)) for p in self._settings.points if p.frame == frame]
        block.hints += [(row, place(h.x, h.y)) for h in self._settings.hints if h.start_frame <= frame < h.stop_frame]

    def _look(self, picture: RgbImage, frame: int, afresh: bool) -> Body | None:
        """Each block begins with a fresh detection, which undoes any drift and makes it independent of the last."""
        if afresh and (found := self._search.find(picture, frame, self._body)):
            return found
        if self._body and (body := self._search.follow(picture, frame, self._body)):
            return body
        return None if afresh else self._search.find(picture, frame)

    def _has_jumped(self, block: Block) -> bool:
        """Then nothing may be smoothed across, or the head would glide from one place to the other."""
        last = next(filter(None, reversed(block.bodies.values())), None)
        return bool(last and self._body and gap(last.head, self._body.head) > JUMP * min(last.unit, self._body.unit))

    def _is_another(self, before: Body | None, block: Block, picture: RgbImage) -> bool:
        if before is None or self._body is None:
            return False
        return self._search.unlikeness(before, block.pictures[max(block.bodies)], self._body, picture) > ALIKE

    def _add_body(self, block: Block) -> None:
        """Somebody who has just come in, or is walking, is also followed back through the rows before."""
        row, body = len(block.frames) - 1, self._body
        block.bodies[row] = body
        last_row = max((known for known in block.bodies if known < row and block.bodies[known]), default=-1)
        last = block.bodies.get(last_row)
        was_followed = last is not None and all(block.bodies[known] for known in block.bodies if known > last_row)
        if body is None or (was_followed and last and gap(last.head, body.head) < WALKING * body.unit):
            return
        for earlier in range(row - 1, last_row, -1):
            if (body := self._search.follow(block.pictures[earlier], block.frames[earlier], body, True)) is None:
                break
            block.bodies[earlier] = body
        block.bodies = dict(sorted(block.bodies.items()))
