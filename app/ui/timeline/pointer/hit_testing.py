"""What lies under the pointer on the staves."""

from enum import Enum, auto
from typing import NamedTuple

from PySide6.QtCore import QPointF

from app.analysis.review.items import Item, items_between
from app.document import Proposal
from app.ui.timeline.sheet import Sheet

EDGE_REACH = 5  # pixels


class ItemPart(Enum):
    START = auto()
    BODY = auto()
    END = auto()


class PointerHit(NamedTuple):
    item: Item
    part: ItemPart


def hit_at(sheet: Sheet, point: QPointF) -> PointerHit | None:
    """Where several qualify: a selected item, then one that holds the pointer, then a proposal, then the shortest."""
    tier, viewport = sheet.tier_at(point.y()), sheet.viewport
    if tier is None:
        return None
    time = viewport.start + point.x() * viewport.ms_per_pixel
    reach = EDGE_REACH * viewport.ms_per_pixel
    near = items_between(sheet.session.document, tier.name, time - reach, time + reach)
    if not near:
        return None

    def rank(item: Item) -> tuple[bool, float, bool, int]:
        distance = max(item.start - time, time - item.end, 0)
        is_current = (item.id,) == sheet.session.selection[-1:]
        has_handles = item.end - item.start >= 3 * reach
        return not (is_current and has_handles), distance, not isinstance(item, Proposal), item.end - item.start

    item = min(near, key=rank)
    if tier.is_symbolic and not isinstance(item, Proposal):
        return PointerHit(item, ItemPart.BODY)
    # The middle of a narrow item still moves it.
    inside = min(reach, (item.end - item.start) / 4)
    if time <= item.start + inside:
        return PointerHit(item, ItemPart.START)
    return PointerHit(item, ItemPart.END if time >= item.end - inside else ItemPart.BODY)
