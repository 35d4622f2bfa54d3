"""Draws a dragged edge to nearby edges and to frames, when the user has asked for it."""

from collections.abc import Collection

from PySide6.QtCore import Qt

from app.analysis.review.items import items_between
from app.ui import preferences
from app.ui.timeline.sheet import Sheet

TO_FRAMES, TO_NEIGHBOURS = "timeline/snap_to_frames", "timeline/snap_to_neighbours"
DEFAULTS = {TO_FRAMES: False, TO_NEIGHBOURS: True}
REACH = 6  # pixels


class Snapper:
    """For one drag. Neighbours are on the tier itself, its parent and the staves just above and below."""

    def __init__(self, sheet: Sheet, tier: str | None = None, moving: Collection[str] = ()) -> None:
        self._sheet, self._moving = sheet, set(moving)
        self._to_frames = preferences.flag(TO_FRAMES, DEFAULTS[TO_FRAMES]) and bool(sheet.session.videos)
        self._tiers: set[str] = set()
        if (row := sheet.row_of(tier)) is not None and preferences.flag(TO_NEIGHBOURS, DEFAULTS[TO_NEIGHBOURS]):
            near = {each.name for each in sheet.tiers[max(row - 1, 0) : row + 2]} | {sheet.tiers[row].parent or ""}
            self._tiers = set(filter(sheet.session.document.has_tier, near))

    def snapped(self, time_ms: int, modifiers: Qt.KeyboardModifier) -> int:
        return time_ms + self.correction([time_ms], modifiers)

    def correction(self, edges: list[int], modifiers: Qt.KeyboardModifier) -> int:
        """What to add to edges that move together. Holding Alt turns snapping off."""
        if modifiers & Qt.KeyboardModifier.AltModifier:
            return 0
        session, reach = self._sheet.session, REACH * self._sheet.viewport.ms_per_pixel
        offsets = [
            target - edge
            for edge in edges
            for tier in self._tiers
            for item in items_between(session.document, tier, edge - reach - 1, edge + reach + 1)
            if item.id not in self._moving and getattr(item, "parent", None) not in self._moving
            for target in (item.start, item.end)
            if abs(target - edge) <= reach
        ]
        if offsets:
            return min(sorted(offsets), key=abs)
        return session.nearest_frame_time(edges[0]) - edges[0] if self._to_frames else 0
