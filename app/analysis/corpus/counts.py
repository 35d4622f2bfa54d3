"""How often each value occurs among the hits of a search."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.analysis.corpus.search import Hits
from app.analysis.corpus.wording import one_line, percent, whole
from app.document import fold
from resources.messages import tr_later

COUNT_COLUMNS = {
    "value": tr_later("Value"),
    "tier": tr_later("Tier"),
    "count": tr_later("Frequency"),
    "share": tr_later("Proportion"),
    "documents": tr_later("Documents"),
    "participants": tr_later("Participants"),
    "mean_ms": tr_later("Mean (ms)"),
    "total_ms": tr_later("Total (ms)"),
}


@dataclass
class ValueCount:
    value: str
    tiers: dict[str, None] = field(default_factory=dict)  # in order
    count: int = 0
    share: float = 0.0  # of the hits; when tiers are counted apart, of those on its tier
    total_ms: int = 0
    documents: set[int] = field(default_factory=set)
    participants: set[str] = field(default_factory=set)

    def figures(self) -> list[Any]:
        """In the order of COUNT_COLUMNS."""
        places = len(self.documents), len(self.participants - {""})
        return [
            self.value,
            ", ".join(self.tiers),
            self.count,
            round(self.share, 4),
            *places,
            round(self.total_ms / self.count),
            self.total_ms,
        ]

    def cells(self) -> list[str]:
        value, tiers, count, _, *others = self.figures()
        return [one_line(value)[:200] or "∅", tiers, whole(count), percent(self.share), *map(whole, others)]


def count_values(hits: Hits, by_tier: bool = False) -> list[ValueCount]:
    """Most frequent first. Spellings are counted apart, since finding the odd ones is one use of this."""
    counts: dict[tuple[str, str], ValueCount] = {}
    totals: dict[str, int] = {}
    for number, (digest, rows) in enumerate(hits.by_document()):
        pairs, inverse = np.unique(rows["tier"].astype(np.int64) << 32 | rows["value"], return_inverse=True)
        uses, lengths = np.bincount(inverse), np.bincount(inverse, rows["end"] - rows["start"])
        for pair, count, length in zip(pairs.tolist(), uses.tolist(), lengths.tolist(), strict=True):
            tier, value = digest.tiers[pair >> 32], digest.values[pair & 0xFFFFFFFF]
            group = tier if by_tier else ""
            if (row := counts.get((group, value))) is None:
                row = counts[group, value] = ValueCount(value)
            row.count, row.total_ms, row.tiers[tier] = row.count + count, row.total_ms + round(length), None
            row.documents.add(number)
            row.participants.add(digest.participants[pair >> 32])
            totals[group] = totals.get(group, 0) + count
    for (group, _), row in counts.items():
        row.share = row.count / totals[group]
    order = {group: position for position, group in enumerate(totals)}
    return [counts[key] for key in sorted(counts, key=lambda key: (order[key[0]], -counts[key].count, fold(key[1])))]


def count_table(counts: Sequence[ValueCount]) -> list[Sequence[Any]]:
    """With fixed English headings, for CSV."""
    return [list(COUNT_COLUMNS), *(row.figures() for row in counts)]
