"""Moves the selection from the keyboard."""

from app.analysis.review.items import items_between, neighbour
from app.document.tier_order import shown_tiers
from app.ui.playback import Span
from app.ui.session import Session


class Selection:
    def __init__(self, session: Session) -> None:
        self._session = session

    def clear(self) -> None:
        self._session.select(())
        self._session.set_range(None)

    def select_all(self) -> None:
        """Everything on the active tier."""
        self._select([self._session.require_active_tier()], (0, self._session.document.end + 1))

    def select_within_range(self) -> None:
        if self._session.range:
            self._select(self._tier_names(), self._session.range)

    def step(self, backwards: bool) -> None:
        """To the next or previous item on the active tier."""
        session = self._session
        tier, current = session.require_active_tier(), session.current
        mark = current if current and current.tier == tier else session.playhead
        if item := neighbour(session.document, tier, mark, backwards):
            session.go_to(item)

    def climb(self, direction: int) -> None:
        """To the item on the nearest tier above (-1) or below (1) that has one at the same time."""
        session = self._session
        current = session.current
        start, end = (current.start, current.end) if current else (session.playhead, session.playhead + 1)
        names = self._tier_names()[::direction]
        origin = current.tier if current else session.active_tier
        for name in names[names.index(origin) + 1 :] if origin in names else names:
            if found := items_between(session.document, name, start, end):
                session.go_to(max(found, key=lambda item: min(item.end, end) - max(item.start, start)))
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
