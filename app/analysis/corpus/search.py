"""Search across documents by value, pattern, tier, participant and kind, and by relation between tiers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from app.analysis.corpus.digest import PROPOSED_CODE, Digest
from app.analysis.corpus.files import short_name
from app.analysis.corpus.relations import NONE, Integers, Relation, partners
from app.document import SearchPattern, fold
from app.document.patterns import folded_pattern
from app.formats.exchange.listing import ListedAnnotation

Match = Literal["contains", "exact", "pattern"]
CONTEXT = 3  # annotations on each side
CSV_HEADER = (
    *("tier", "start_ms", "end_ms", "value", "status", "kind", "participant", "file", "before", "after"),
    *("other_tier", "other_start_ms", "other_end_ms", "other_value"),
)
_GROUP_SPAN = 1 << 36  # times of different groups are set this far apart, so that they never relate


@dataclass(frozen=True)
class Filter:
    """An empty field allows everything. Tiers, participants and kinds take * and ? as wildcards."""

    text: str = ""
    match: Match = "contains"
    tier: str = ""
    participant: str = ""
    kind: str = ""


@dataclass(frozen=True)
class Query:
    wanted: Filter = Filter()
    relation: Relation | None = None
    other: Filter = Filter()
    gap_ms: int = 500  # for "before" and "after"
    same_participant: bool = False
    match_case: bool = False  # and accents
    include_proposed: bool = False


@dataclass(frozen=True)
class Hit:
    digest: Digest
    entry: ListedAnnotation
    participant: str
    before: tuple[str, ...]
    after: tuple[str, ...]
    other: ListedAnnotation | None

    def csv_row(self, folder: Path | None) -> tuple[object, ...]:
        entry, other = self.entry, self.other
        return (
            *(entry.tier, entry.start, entry.end, entry.value, entry.status, entry.kind, self.participant),
            *(short_name(self.digest.path, folder), " ".join(self.before), " ".join(self.after)),
            *((other.tier, other.start, other.end, other.value) if other else (None,) * 4),
        )


class Hits:
    """By document, then time. A hit is only built when it is looked at, for there may be a million."""

    def __init__(self, digests: Sequence[Digest], rows: Integers, others: Integers) -> None:
        self._digests = digests
        self._offsets = np.cumsum([0, *(len(digest.rows) for digest in digests)])
        self._rows, self._others = rows, others
        self._documents = np.searchsorted(self._offsets, rows, side="right") - 1
        self._tier_rows = lru_cache(256)(self._find_tier_rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Hit]:
        return (self[number] for number in range(len(self)))

    def __getitem__(self, number: int) -> Hit:
        document = int(self._documents[number])
        digest, offset, other = self._digests[document], self._offsets[document], self._others[number]
        row = int(self._rows[number] - offset)
        tier = int(digest.rows["tier"][row])
        neighbours = self._tier_rows(document, tier)
        values = digest.rows["value"]
        first, stop = np.searchsorted(neighbours, [row, row + 1])
        return Hit(
            digest,
            digest.entry(row),
            digest.participants[tier],
            tuple(digest.values[value] for value in values[neighbours[max(first - CONTEXT, 0) : first]]),
            tuple(digest.values[value] for value in values[neighbours[stop : stop + CONTEXT]]),
            None if other == NONE else digest.entry(other - offset),
        )

    def by_document(self) -> Iterator[tuple[Digest, NDArray[Any]]]:
        """Each digest that has hits, with their rows."""
        edges = np.searchsorted(self._documents, np.arange(len(self._digests) + 1))
        for digest, offset, first, stop in zip(self._digests, self._offsets, edges, edges[1:], strict=False):
            if stop > first:
                yield digest, digest.rows[self._rows[first:stop] - offset]

    @property
    def document_count(self) -> int:
        return int(np.count_nonzero(np.diff(self._documents, prepend=-1)))

    def _find_tier_rows(self, document: int, tier: int) -> Integers:
        rows = self._digests[document].rows
        return np.flatnonzero((rows["tier"] == tier) & (rows["status"] != PROPOSED_CODE))


def search(digests: Sequence[Digest], query: Query) -> Hits:
    rows = _select(digests, query.wanted, query)
    if query.relation is None or not len(rows):
        return Hits(digests, rows, np.full(len(rows), NONE))
    shift = _groups(digests, query.same_participant) * _GROUP_SPAN
    start, end = (np.concatenate([digest.rows[edge] for digest in digests]) + shift for edge in ("start", "end"))
    gap_ms = min(query.gap_ms, _GROUP_SPAN // 2)
    others = partners(start, end, rows, _select(digests, query.other, query), query.relation, gap_ms)
    kept = (others == NONE) if query.relation == "without" else (others != NONE)
    return Hits(digests, rows[kept], others[kept])


def _groups(digests: Sequence[Digest], by_participant: bool) -> Integers:
    """For each row, a number that it shares with the rows to which it may relate."""
    groups, first = [], 0
    for digest in digests:
        of_tier = [digest.participants.index(name) if by_participant else 0 for name in digest.participants]
        groups.append(first + np.array(of_tier, np.int64)[digest.rows["tier"]])
        first += max(of_tier, default=0) + 1
    return np.concatenate(groups)


def _select(digests: Sequence[Digest], wanted: Filter, query: Query) -> Integers:
    """Row numbers, counted through all the digests."""
    values = _ValueTest(wanted, query.match_case)
    masks = [np.zeros(0, bool)]
    for digest in digests:
        rows = digest.rows
        tiers = _named(digest.tiers, wanted.tier) & _named(digest.participants, wanted.participant)
        mask = tiers[rows["tier"]]
        if wanted.kind:
            mask &= _named(digest.kinds, wanted.kind)[rows["kind"]]
        if digest.pending and not query.include_proposed:
            mask &= rows["status"] != PROPOSED_CODE
        if wanted.text and mask.any():
            mask &= values.passing(digest)[rows["value"]]
        masks.append(mask)
    return np.flatnonzero(np.concatenate(masks))


def _named(names: list[str], wanted: str) -> NDArray[np.bool_]:
    return np.array([name_matches(name, wanted) for name in names], bool)


@cache
def name_matches(name: str, wanted: str) -> bool:
    return not wanted or fnmatchcase(fold(name), fold(wanted).replace("[", "[[]"))


class _ValueTest:
    def __init__(self, wanted: Filter, match_case: bool) -> None:
        self._match, self._match_case = wanted.match, match_case
        self._text = wanted.text if match_case else fold(wanted.text)
        if wanted.match == "pattern":
            self._is_in = _pattern_test(wanted.text if match_case else folded_pattern(wanted.text), match_case)

    def passing(self, digest: Digest) -> NDArray[np.bool_]:
        """For each of the digest's distinct values."""
        values, text = digest.values if self._match_case else digest.folded_values, self._text
        if self._match == "pattern":
            return np.fromiter(map(bool, map(self._is_in, values)), bool, len(values))
        if self._match == "exact":
            return np.array([value.strip() == text for value in values])
        return np.array([text in value for value in values])


def _pattern_test(pattern: str, match_case: bool) -> Callable[[str], object]:
    """A time limit makes each test ten times slower, so it is kept for patterns that could run away."""
    import regex

    guarded = SearchPattern(pattern, match_case=match_case)
    if re.search(r"\)\s*[*+{]", pattern) or len(re.findall(r"[*+{]", pattern)) > 2 or pattern.count("?") > 8:
        return cache(guarded.is_in)
    return regex.compile(pattern, 0 if match_case else regex.IGNORECASE).search
