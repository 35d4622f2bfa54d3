"""Keeps the selection true to the document, and moves it from the keyboard."""

from app.document import Change
from app.document.tier_order import shown_tiers
from app.ui.editing.items import (
    Item,
    current_item,
    find_item,
    go_to_item,
    is_pending,
    items_between,
    neighbour,
    require_active_tier,
    select_item,
    time_order,
)
from app.ui.playback import Span
from app.ui.session import Session

MOST_CHANGES_FOLLOWED = 50  # an undo that changes more than this has no one place to show


class Selection:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._current_span: Span | None = None
        session.selection_changed.connect(self._note_current_span)
        session.document_changed.connect(self._follow_change)

    def clear(self) -> None:
        self._session.select(())
        self._session.set_range(None)

    def select_all(self) -> None:
        """Everything on the active tier."""
        self._select([require_active_tier(self._session)], (0, self._session.document.end + 1))

    def select_within_range(self) -> None:
        if self._session.range:
            self._select(self._tier_names(), self._session.range)

    def step(self, backwards: bool) -> None:
        """To the next or previous item on the active tier."""
        session = self._session
        tier, current = require_active_tier(session), current_item(session)
        mark = current if current and current.tier == tier else session.playhead
        if item := neighbour(session.document, tier, mark, backwards):
            go_to_item(session, item)

    def climb(self, direction: int) -> None:
        """To the item on the nearest tier above (-1) or below (1) that has one at the same time."""
        session = self._session
        current = current_item(session)
        start, end = (current.start, current.end) if current else (session.playhead, session.playhead + 1)
        names = self._tier_names()[::direction]
        origin = current.tier if current else session.active_tier
        for name in names[names.index(origin) + 1 :] if origin in names else names:
            if found := items_between(session.document, name, start, end):
                go_to_item(session, max(found, key=lambda item: min(item.end, end) - max(item.start, start)))
                return

    def change_active_tier(self, direction: int) -> None:
        if names := self._tier_names():
            active = self._session.active_tier
            self._session.set_active_tier(
                names[(names.index(active) + direction) % len(names) if active in names else 0]
            )

    def _tier_names(self) -> list[str]:
        return [tier.name for tier in shown_tiers(self._session.document)]

    def _select(self, tiers: list[str], span: Span) -> None:
        document = self._session.document
        self._session.select(item.id for tier in tiers for item in items_between(document, tier, *span))

    def _note_current_span(self) -> None:
        current = current_item(self._session)
        self._current_span = (current.start, current.end) if current else None

    def _follow_change(self, change: Change) -> None:
        session, document = self._session, self._session.document
        if change.structure:
            active = change.renamed.get(session.active_tier or "", session.active_tier)
            names = self._tier_names()
            session.set_active_tier(active if active in names else next(iter(names), None))
        range_was_current = session.range is not None and session.range == self._current_span
        changed = change.annotations | change.proposals
        if gone := {each for each in changed.intersection(session.selection) if not find_item(document, each)}:
            session.select(each for each in session.selection if each not in gone)
        self._note_current_span()
        if range_was_current and self._current_span:
            session.set_range(self._current_span)
        if change.cause in ("undo", "redo") and len(changed) <= MOST_CHANGES_FOLLOWED:
            self._show_restored([item for each in changed if (item := find_item(document, each))], change)

    def _show_restored(self, items: list[Item], change: Change) -> None:
        """An undo that happens out of sight looks like no undo at all."""
        session = self._session
        items = [item for item in items if item.id in change.annotations or is_pending(item)]
        if items and not change.structure:
            if not any(item.id in session.selection for item in items):
                select_item(session, min(items, key=lambda item: (session.document.depth(item.tier), time_order(item))))
            if current := current_item(session):
                session.reveal_requested.emit(current.start, current.end)
