"""Where the expert is in a document. The window's session is a cursor that signals its changes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from app.analysis.review.hands import SecondHands, hands_of
from app.analysis.review.items import Item, Span, find_item, is_pending
from app.analysis.review.queue import EVERYTHING, SIGNS, Queue, Scope, first_scope_with_work, row_counts, scopes_of
from app.document import Annotation, Change, Document, EditRefused, Proposal, Status
from app.document.intervals import in_time_order
from app.document.tier_order import shown_tiers
from resources.messages import tr

if TYPE_CHECKING:
    from trackers.segmentation.redecoding import Redecoder

STEP_WITHOUT_VIDEO_MS = 40
MOST_CHANGES_SHOWN = 100  # an undo that changes more than this has no one place to show


class Cursor:
    """The playhead, the selection and the review queue. Times are the document's."""

    def __init__(self) -> None:
        self.open(Document())

    def open(self, document: Document) -> None:
        self.document = document
        self.frame_edges: NDArray[np.int64] | None = None  # each frame's start, then the last one's end
        self.range: Span | None = None
        self.selection: tuple[str, ...] = ()  # ids of annotations and proposals; the last is the current one
        self.active_tier = next((tier.name for tier in shown_tiers(document)), None)
        self.queue = Queue(first_scope_with_work(document) or SIGNS)
        self.decoders: dict[str, Redecoder] = {}  # by signer key, for those whose signs are ready to be decoded again
        self.second_hands = SecondHands(document)
        self.last_accepted_id: str | None = None  # the annotation of a sign
        self._queue_was_chosen = False
        self._current_span: Span | None = None
        self._playhead = 0
        document.history.subscribe(lambda change: self._follow(change) if document is self.document else None)

    def _announce(self, signal: str, *arguments: object) -> None:
        """For a subclass that has views to tell."""

    # Time

    @property
    def playhead(self) -> int:
        return self._playhead

    def seek(self, time_ms: int) -> None:
        self._playhead = max(time_ms, 0)

    @property
    def frames(self) -> NDArray[np.int64] | None:
        """The edges of the video's frames or, without a video, of the tracks' frames."""
        of_tracks = (decoder.frame_edges for decoder in self.decoders.values())
        return next(of_tracks, None) if self.frame_edges is None else self.frame_edges

    def stepped(self, time_ms: int, frames: int) -> int:
        """The start of the frame so many frames away from the one shown at a time."""
        if (edges := self.frames) is None:
            return max(time_ms + frames * STEP_WITHOUT_VIDEO_MS, 0)
        frame = max(int(np.searchsorted(edges[:-1], time_ms, side="right")) - 1, 0)
        return max(int(edges[min(max(frame + frames, 0), len(edges) - 1)]), 0)

    def frames_from(self, edge_ms: int, frames: int) -> int:
        """For an edge, which may end the last frame or lie between two. One step back is then the frame's start."""
        frame_start = self.stepped(edge_ms, 0)
        return frame_start if frames < 0 and frame_start < edge_ms else self.stepped(edge_ms, frames)

    def nearest_frame_time(self, time_ms: int) -> int:
        return min(self.stepped(time_ms, 0), self.stepped(time_ms, 1), key=lambda edge: abs(edge - time_ms))

    def show(self, start_ms: int, end_ms: int) -> None:
        """Go to a stretch: select it, put the playhead at its start and bring it into view."""
        self.set_range((start_ms, end_ms))
        self.seek(start_ms)
        self._announce("reveal_requested", start_ms, end_ms)

    # Selection

    @property
    def current(self) -> Item | None:
        return find_item(self.document, self.selection[-1]) if self.selection else None

    def require_current(self) -> Item:
        if (item := self.current) is None:
            raise EditRefused(tr("Select an annotation or a proposal first."))
        return item

    @property
    def current_hands(self) -> list[Item]:
        """The current item. For a two-handed proposal, both its halves, the dominant hand's first."""
        return hands_of(self.document, current) if (current := self.current) else []

    @property
    def last_accepted(self) -> Annotation | None:
        return self.document.store.annotations.get(self.last_accepted_id or "")

    def selected_items(self) -> list[Item]:
        return [item for item_id in self.selection if (item := find_item(self.document, item_id))]

    def selected_annotations(self) -> list[str]:
        return list(filter(self.document.has_annotation, self.selection))

    def require_active_tier(self) -> str:
        if self.active_tier is None or not self.document.has_tier(self.active_tier):
            raise EditRefused(tr("Add a tier first, or click the name of one."))
        return self.active_tier

    def set_range(self, span: Span | None) -> None:
        if span != self.range:
            self.range = span
            self._announce("range_changed")

    def set_active_tier(self, name: str | None) -> None:
        if name != self.active_tier:
            self.active_tier = name
            self._announce("active_tier_changed")

    def select(self, ids: Iterable[str]) -> None:
        """The queue goes to where a lone proposal is picked."""
        if (ids := tuple(ids)) != self.selection:
            self.selection = ids
            self._note_current_span()
            if len(ids) == 1 and isinstance(current := self.current, Proposal):
                is_held = self.queue.scope.holds(self.document, current)
                self.choose_queue(self.queue.scope if is_held else scopes_of(self.document, current)[0], current.status)
            self._announce("selection_changed")

    def select_item(self, item: Item) -> None:
        """As in ELAN, its stretch of time becomes the selection and its tier the active one."""
        self.set_range((item.start, item.end))
        self.select([item.id])
        if self.document.has_tier(item.tier):
            self.set_active_tier(item.tier)

    def go_to(self, item: Item) -> None:
        self.select_item(item)
        self.show(item.start, item.end)

    def choose_queue(self, scope: Scope, status: Status = Status.PENDING) -> None:
        """Proposals that arrive later leave a chosen queue as it is."""
        self._queue_was_chosen = True
        self._set_queue(Queue(scope, status))

    def rows_ahead(self, count: int) -> list[Proposal]:
        """The next rows of the queue, as they stand: a decision on the current one may move them."""
        hands, rows = self.current_hands, dict[str, Proposal]()
        mark: Item | int = hands[0] if hands else self.playhead
        while len(rows) < count and (row := self.queue.following(self.document, mark)):
            if row.id in rows or row in hands:
                break
            mark = rows[row.id] = row
        return list(rows.values())

    def row_counts(self) -> dict[Scope, int]:
        return row_counts(self.document, self.second_hands)

    def left_to_review(self) -> int:
        """The signs, unless the queue holds something else or they are all reviewed."""
        counts = self.row_counts()
        chosen = SIGNS if self.queue.scope.signs else self.queue.scope
        return counts.get(chosen) or counts.get(SIGNS) or counts.get(EVERYTHING, 0)

    def _set_queue(self, queue: Queue) -> None:
        if queue != self.queue:
            self.queue = queue
            self._announce("queue_changed")

    def _note_current_span(self) -> None:
        self._current_span = (current.start, current.end) if (current := self.current) else None

    # Following the document

    def _follow(self, change: Change) -> None:
        self.second_hands.follow(change.proposals)
        self._announce("document_changed", change)
        self._follow_tiers(change)
        range_was_current = self.range is not None and self.range == self._current_span
        changed = change.annotations | change.proposals
        if gone := {each for each in changed.intersection(self.selection) if not find_item(self.document, each)}:
            self.select(each for each in self.selection if each not in gone)
        self._note_current_span()
        if range_was_current and self._current_span:
            self.set_range(self._current_span)
        # The first acceptance on a tier changes the structure too: it brings the tier into the .eaf.
        has_one_place = not change.structure or (0 < len(change.annotations) <= 2 and bool(change.proposals))
        if change.cause in ("undo", "redo") and len(changed) <= MOST_CHANGES_SHOWN and has_one_place:
            restored = filter(None, (find_item(self.document, each) for each in changed))
            self._show_restored([item for item in restored if item.id in change.annotations or is_pending(item)])

    def _follow_tiers(self, change: Change) -> None:
        scope = self.queue.scope
        if scope.tier in change.renamed:
            scope = Scope(change.renamed[scope.tier])
        is_gone = scope.tier is not None and not self.document.has_tier(scope.tier)
        if is_gone or (change.cause in ("automatic", "recovery") and not self._queue_was_chosen):
            scope = first_scope_with_work(self.document) or SIGNS
        self._set_queue(Queue(scope, self.queue.status))
        if change.structure:
            active = change.renamed.get(self.active_tier or "", self.active_tier)
            names = [tier.name for tier in shown_tiers(self.document)]
            self.set_active_tier(active if active in names else next(iter(names), None))

    def _show_restored(self, items: list[Item]) -> None:
        """An undo that happens out of sight looks like no undo at all."""
        if not items:
            return
        first = min(items, key=lambda item: (self.document.depth(item.tier), in_time_order(item)))
        # The proposals after a decision are restored with it, and one of them is likely to be selected.
        shown = hands_of(self.document, first) if is_pending(first) else items
        if not any(item.id in self.selection for item in shown):
            self.select_item(shown[0] if is_pending(first) else first)
        if current := self.current:
            self._announce("reveal_requested", current.start, current.end)
