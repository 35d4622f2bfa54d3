"""What the parts of the partition share: the viewport, the rows of tiers and the marked stretches."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QRect, QRectF, Signal
from PySide6.QtGui import QRegion

from app.document import Change, Tier
from app.document.entry_styles import ENTRY_STYLES
from app.document.tier_order import shown_tiers
from app.ui.playback import Span
from app.ui.session import Session
from app.ui.timeline.decimation import covered_columns, runs_of
from app.ui.timeline.drawing.extents import ExtentsByTier
from app.ui.timeline.viewport import TimeViewport

ITEM_MARGIN = 3  # between an item and the edges of its staff, in pixels
ROOMIEST_ROW = 1.4  # how much taller than the least a row gets when there are few tiers


class Spans:
    def __init__(self, spans: Sequence[Span] = ()) -> None:
        self._edges: NDArray[Any] = np.array(spans, np.float64).reshape(-1, 2)

    def __contains__(self, time_ms: int) -> bool:
        return bool(((self._edges[:, 0] <= time_ms) & (time_ms < self._edges[:, 1])).any())

    def runs(self, viewport: TimeViewport) -> list[tuple[int, int]]:
        """Where they are on screen, as (x, width)."""
        if not len(self._edges):
            return []
        left, right = viewport.x_of(self._edges).T
        return runs_of(covered_columns(left, right, viewport.width))


class Sheet(QObject):
    rows_changed = Signal()  # the tiers on show, their height, or how far down they are scrolled
    row_changed = Signal(int, int)  # the top and height of a row whose items changed, or that is active or was
    marks_changed = Signal()  # the unsure or highlighted stretches

    def __init__(self, session: Session, least_row_height: int, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.session = session
        self.viewport = TimeViewport(self)
        self.extents = ExtentsByTier(session.document)
        self.tiers: list[Tier] = []
        self.least_row_height = self.row_height = least_row_height
        self.height = 0  # of the area in which the staves show
        self.scroll = 0
        self.unsure, self.highlights = Spans(), Spans()
        self.held = False  # a drag or typing is under way: the view must not follow the playhead
        self.follows_playback = True
        self._active: str | None = None
        self._rows: dict[str, int] = {}
        session.project_changed.connect(self._open)
        session.document_changed.connect(self._follow_change)
        session.videos_changed.connect(self._measure)
        session.playhead_changed.connect(self._follow_playhead)
        session.reveal_requested.connect(self.viewport.reveal)
        session.active_tier_changed.connect(self._follow_active_tier)
        for signal in (session.tracks_changed, session.signer_changed, session.highlights_changed):
            signal.connect(self._read_marks)

    @property
    def most_scroll(self) -> int:
        return max(len(self.tiers) * self.row_height - self.height, 0)

    def row_of(self, tier: str | None) -> int | None:
        return self._rows.get(tier or "")

    def top_of(self, row: int) -> int:
        return row * self.row_height - self.scroll

    def tier_at(self, y: float) -> Tier | None:
        row = int((y + self.scroll) // self.row_height)
        return self.tiers[row] if 0 <= row < len(self.tiers) else None

    def rows_in(self, region: QRegion) -> list[tuple[int, Tier]]:
        """The top and tier of each row that has a part in a region."""
        rows = ((self.top_of(row), tier) for row, tier in self.rows_on_show())
        width = region.boundingRect().right() + 1
        return [(top, tier) for top, tier in rows if region.intersects(QRect(0, top, width, self.row_height))]

    def rows_on_show(self) -> Iterator[tuple[int, Tier]]:
        stop = min((self.scroll + self.height) // self.row_height + 1, len(self.tiers))
        return ((row, self.tiers[row]) for row in range(self.scroll // self.row_height, stop))

    def box_of(self, tier: str, start: int, end: int) -> QRectF | None:
        """Where such an item is drawn; None on a hidden tier."""
        if (row := self.row_of(tier)) is None:
            return None
        reach = self.viewport.width + 10.0
        left, right = (min(max(self.viewport.x_of(time) // 1, -10.0), reach) for time in (start, end))
        return QRectF(left, self.top_of(row) + ITEM_MARGIN, max(right - left, 2), self.row_height - 2 * ITEM_MARGIN - 1)

    def set_height(self, height: int) -> None:
        self.height = height
        self._fit_rows()

    def scroll_to(self, scroll: int) -> None:
        if (scroll := max(min(scroll, self.most_scroll), 0)) != self.scroll:
            self.scroll = scroll
            self.rows_changed.emit()

    def reveal_active_tier(self) -> None:
        """And the other hand's, if it holds a two-handed sign that is current."""
        hands, active, scroll = (
            [hand.tier for hand in self.session.current_hands],
            self.session.active_tier,
            self.scroll,
        )
        for row in map(self.row_of, [*hands, active] if active in hands else [active]):
            if row is not None and self.height >= self.row_height:
                scroll = max(min(scroll, row * self.row_height), (row + 1) * self.row_height - self.height)
        self.scroll_to(scroll)

    def _open(self) -> None:
        self.extents = ExtentsByTier(self.session.document)
        self.scroll = 0
        self._list_tiers()
        self._measure()
        self.viewport.reset()
        # A corpus file often starts minutes into its video; an empty first page would look like a failure.
        first = next((tier.annotations[0] for tier in self.tiers if tier.annotations), None)
        if first is None:
            return
        if first.start >= self.viewport.end:
            self.viewport.reveal(first.start, first.start)
            self.session.seek(first.start)
        if not self.tiers[0].annotations:
            self.session.set_active_tier(first.tier)
            # To the top, since the height is not final while the window leaves its welcome page.
            self.scroll_to(self._rows[first.tier] * self.row_height)

    def _follow_change(self, change: Change) -> None:
        self.extents.follow(change)
        if change.structure or ENTRY_STYLES in change.keys:
            self._list_tiers()
        # Proposals that arrive may lie beyond the session's duration.
        if change.cause != "edit":
            self._measure()
        elif self.session.duration_ms > self.viewport.duration:
            self.viewport.set_duration(self.session.duration_ms)
        self._touch(change.tiers)

    def _follow_active_tier(self) -> None:
        before, self._active = self._active, self.session.active_tier
        self._touch([before, self._active])
        self.reveal_active_tier()

    def _touch(self, tiers: Iterable[str | None]) -> None:
        for row in map(self.row_of, tiers):
            if row is not None:
                self.row_changed.emit(self.top_of(row), self.row_height)

    def _list_tiers(self) -> None:
        self.tiers = shown_tiers(self.session.document)
        self._rows = {tier.name: row for row, tier in enumerate(self.tiers)}
        self._fit_rows()

    def _fit_rows(self) -> None:
        roomiest = round(self.least_row_height * ROOMIEST_ROW)
        self.row_height = max(min(self.height // max(len(self.tiers), 1), roomiest), self.least_row_height)
        self.scroll = min(self.scroll, self.most_scroll)
        self.rows_changed.emit()

    def _measure(self) -> None:
        self.viewport.set_duration(max(self.session.duration_ms, self.session.document.end))

    def _follow_playhead(self, time_ms: int) -> None:
        playback = self.session.playback
        # The view does not follow a loop: the user may have scrolled elsewhere while it plays.
        in_short_loop = playback.span is not None and playback.span[1] - playback.span[0] < self.viewport.span
        if not self.held and not (playback.playing and (in_short_loop or not self.follows_playback)):
            self.viewport.follow(time_ms)

    def _read_marks(self) -> None:
        self.unsure = Spans(self.session.unsure)
        self.highlights = Spans([span for spans in self.session.highlights.values() for span in spans])
        self.marks_changed.emit()
