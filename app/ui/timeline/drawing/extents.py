"""The times of a tier's items as arrays, so that drawing never loops over items too small to see."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.analysis.review.items import Item, find_item, is_pending
from app.document import Change, Document, Status

MOST_ITEMS_PATCHED = 500  # beyond this, reading the tier again is quicker


class Extents:
    """In no particular order, so that an edit touches one row. A freed row has NaN times."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.items = list(items)
        self.starts = np.fromiter(map(attrgetter("start"), items), np.float64, len(items))
        self.ends = np.fromiter(map(attrgetter("end"), items), np.float64, len(items))
        self._rows = dict(zip(map(attrgetter("id"), items), range(len(items)), strict=True))
        self._free: list[int] = []

    @property
    def has_free_rows(self) -> bool:
        return bool(self._free)

    def rows_between(self, start: float, end: float) -> NDArray[Any]:
        return np.flatnonzero((self.ends >= start) & (self.starts <= end))

    def remove(self, item_id: str) -> None:
        if (row := self._rows.pop(item_id, None)) is not None:
            self.starts[row] = self.ends[row] = np.nan
            self._free.append(row)

    def add(self, item: Item) -> None:
        if not self._free:
            self._free.append(len(self.items))
            self.items.append(item)
            self.starts, self.ends = np.append(self.starts, np.nan), np.append(self.ends, np.nan)
        row = self._rows[item.id] = self._free.pop()
        self.items[row], self.starts[row], self.ends[row] = item, item.start, item.end


class ExtentsByTier:
    """Made when a tier is first drawn, then kept in step with the document."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._annotations: dict[str, Extents] = {}
        self._proposals: dict[str, Extents] = {}

    def annotations(self, tier: str) -> Extents:
        if tier not in self._annotations:
            self._annotations[tier] = Extents(self._document.tier(tier).annotations)
        return self._annotations[tier]

    def proposals(self, tier: str) -> Extents:
        if tier not in self._proposals:
            self._proposals[tier] = Extents(self._document.proposals(tier, Status.PENDING))
        return self._proposals[tier]

    def follow(self, change: Change) -> None:
        for known, ids in ((self._annotations, change.annotations), (self._proposals, change.proposals)):
            touched = change.tiers & known.keys()
            if change.renamed or len(ids) > MOST_ITEMS_PATCHED:
                for tier in touched:
                    del known[tier]
                continue
            for item_id in ids:
                for tier in touched:
                    known[tier].remove(item_id)
                item = find_item(self._document, item_id)
                if item and item.tier in known and (known is self._annotations or is_pending(item)):
                    known[item.tier].add(item)
