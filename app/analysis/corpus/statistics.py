"""Counts and durations per tier, and per detector what the automation saved and missed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.analysis.corpus.digest import PROPOSED_CODE, Digest
from app.analysis.corpus.outcomes import OUTCOMES, DetectorKey
from resources.messages import tr_later

TIER_COLUMNS = {
    "tier": tr_later("Tier"),
    "documents": tr_later("Documents"),
    "annotations": tr_later("Annotations"),
    "distinct_values": tr_later("Distinct values"),
    "total_ms": tr_later("Total time"),
    "mean_ms": tr_later("Mean (ms)"),
    "median_ms": tr_later("Median (ms)"),
    "shortest_ms": tr_later("Shortest (ms)"),
    "longest_ms": tr_later("Longest (ms)"),
}
DETECTOR_COLUMNS = {
    "detector": tr_later("Detector"),
    "kind": tr_later("Kind"),
    "proposed": tr_later("Proposals"),
    "pending": tr_later("To review"),
    "accepted": tr_later("Accepted as is"),
    "edited": tr_later("Accepted after editing"),
    "rejected": tr_later("Rejected proposals"),
    "added": tr_later("Added by the expert"),
}
SHARED_OUT = ("accepted", "edited", "rejected", "added")


@dataclass(frozen=True)
class TierStatistics:
    tier: str
    documents: int
    annotations: int
    distinct_values: int  # the empty one aside
    total_ms: int
    mean_ms: int | None = None
    median_ms: int | None = None
    shortest_ms: int | None = None
    longest_ms: int | None = None


@dataclass(frozen=True)
class DetectorStatistics:
    detector: str
    kind: str
    pending: int
    accepted: int
    edited: int
    rejected: int
    added: int

    @property
    def proposed(self) -> int:
        return self.pending + self.accepted + self.edited + self.rejected

    def share(self, outcome: str) -> float | None:
        """Of the reviewed proposals; for "added", of the annotations that the expert ended up with."""
        whole = self.accepted + self.edited + (self.added if outcome == "added" else self.rejected)
        return getattr(self, outcome) / whole if whole else None


def tier_statistics(digests: Sequence[Digest]) -> list[TierStatistics]:
    """Tiers of one name are pooled. Proposals do not count."""
    durations: dict[str, list[NDArray[Any]]] = defaultdict(list)
    values: dict[str, set[str]] = defaultdict(set)
    for digest in digests:
        annotations = digest.rows[digest.rows["status"] != PROPOSED_CODE]
        for number, tier in enumerate(digest.tiers):
            rows = annotations[annotations["tier"] == number]
            durations[tier].append(rows["end"] - rows["start"])
            values[tier].update(digest.values[value] for value in set(rows["value"].tolist()))
    table = []
    for tier, parts in durations.items():
        lengths = np.concatenate(parts)
        spread = [round(measure(lengths)) for measure in (np.mean, np.median, np.min, np.max) if len(lengths)]
        distinct = len(values[tier] - {""})
        table.append(TierStatistics(tier, len(parts), len(lengths), distinct, int(lengths.sum()), *spread))
    return table


def detector_statistics(digests: Sequence[Digest]) -> list[DetectorStatistics]:
    totals: dict[DetectorKey, Counter[str]] = defaultdict(Counter)
    for digest in digests:
        for detector, kind, counts in digest.outcomes:
            totals[detector, kind].update(counts)
    return [DetectorStatistics(*key, *(totals[key][outcome] for outcome in OUTCOMES)) for key in sorted(totals)]


def tier_table(table: Sequence[TierStatistics]) -> list[Sequence[Any]]:
    """With fixed English headings, for CSV and JSON."""
    return [list(TIER_COLUMNS), *([getattr(row, name) for name in TIER_COLUMNS] for row in table)]


def detector_table(table: Sequence[DetectorStatistics]) -> list[Sequence[Any]]:
    rows: list[Sequence[Any]] = [[*DETECTOR_COLUMNS, *(f"{outcome}_share" for outcome in SHARED_OUT)]]
    for row in table:
        shares = (None if (share := row.share(outcome)) is None else round(share, 4) for outcome in SHARED_OUT)
        rows.append([*(getattr(row, name) for name in DETECTOR_COLUMNS), *shares])
    return rows
