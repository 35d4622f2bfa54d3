"""An item as its signer's camera shows it, and the line of frames around each of its edges."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from app.analysis.review.items import Item, Span
from app.analysis.signers.signer import Signer
from app.ui.player.framings import shot_of
from app.ui.player.tier_video import signer_shown
from app.ui.session import Session, Video
from trackers.framing import Shot

USUAL_FRAME_MS = 38  # faster video shows every second frame or so, since neighbours hardly differ


@dataclass(frozen=True)
class Subject:
    item: Item
    signer: Signer
    video: Video

    @classmethod
    def of(cls, session: Session, item: Item | None) -> Subject | None:
        """None if no video shows it."""
        if item is None or not session.videos:
            return None
        signer = signer_shown(session, item)
        video = session.video_of(signer)
        is_filmed = video and item.end > video.time_of(0) and item.start < video.time_of(len(video.times_ms))
        return cls(item, signer, video) if video and is_filmed else None

    @cached_property
    def shot(self) -> Shot:
        return shot_of(self.item)

    @cached_property
    def frames(self) -> range:
        return self.frames_of((self.item.start, self.item.end))

    def frames_of(self, span: Span) -> range:
        start, stop = map(self._frame_from, span)
        return range(start, max(stop, start + 1))

    @property
    def stride(self) -> int:
        return max(round(USUAL_FRAME_MS * len(self.video.times_ms) / max(self.video.duration_ms, 1)), 1)

    def edge(self, is_start: bool) -> int:
        """The frame just after it."""
        return self.frames.start if is_start else self.frames.stop

    def _frame_from(self, time_ms: int) -> int:
        frame = self.video.frame_at(time_ms)
        return min(frame, frame + 1, key=lambda each: abs(self.video.time_of(each) - time_ms))


@dataclass(frozen=True)
class Line:
    """Cells side by side. Joins are the places between them, numbered from 0 before the first."""

    is_start: bool
    middle: int  # the frame just after the middle join
    reach: int  # cells on each side
    stride: int  # frames from one cell to the next

    @cached_property
    def joins(self) -> range:
        """The frame just after each."""
        span = self.reach * self.stride
        return range(self.middle - span, self.middle + span + 1, self.stride)

    @cached_property
    def frames(self) -> list[int]:
        """One a cell. An end shows the last frame before each join, and a start the first after."""
        return [join + (0 if self.is_start else self.stride - 1) for join in self.joins[:-1]]

    def showing(self, edge: int) -> Line:
        """The frames stay where they are for as long as there are enough on both sides of the edge."""
        margin = 2 if self.reach > 3 else 1
        return self if edge in self.joins[margin:-margin] else replace(self, middle=edge)

    def scrolled(self, cells: int) -> Line:
        return replace(self, middle=self.middle + cells * self.stride)
