"""Spatial proposals follow their signs: a stretch whose signs or glosses changed is judged again."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from app.analysis.review.items import Item, Span, is_pending
from app.analysis.run.findings import Findings
from app.analysis.signers.signer import Signer
from app.analysis.space.analyses import SPATIAL, events_of
from app.analysis.space.known_signs import Sign, SignReader
from app.analysis.space.store import RULES, space_data
from app.document import Change
from app.document.records import MAX_TIME
from app.document.store import Table
from resources.messages import tr

if TYPE_CHECKING:
    from app.analysis.space.sign_gestures import SignGestures

EVERYWHERE: Span = (0, MAX_TIME)
_NEIGHBOURS_MS = 1000  # a sign's gestures depend on the next one's start
_CONTEXT_MS = 30_000  # the loci proposed this long before decide between a placement and a reuse


class SignWatch:
    """Remembers where a signer's signs were, since a change names only the ids of what moved or went."""

    def __init__(self, reader: SignReader) -> None:
        self.reader, known = reader, reader.known
        self._document = known.document
        signs: list[Item] = [*known.annotations(*EVERYWHERE), *known.proposals(*EVERYWHERE)]
        self._signs = {item.id: item for item in signs}
        self.stale: Span | None = None  # what has to be judged again
        self._retimed: list[tuple[Span, Span]] = []

    def note(self, change: Change) -> None:
        for item_id in change.annotations | change.proposals:
            before, after = self._signs.pop(item_id, None), self._sign(item_id)
            if after:
                self._signs[item_id] = after
            if before != after:
                self.outdate(*((item.start, item.end) for item in (before, after) if item))
            if before and after and (before.start, before.end) != (after.start, after.end):
                self._retimed.append(((before.start, before.end), (after.start, after.end)))

    def outdate(self, *spans: Span) -> None:
        starts, ends = zip(*spans, *filter(None, [self.stale]), strict=True)
        self.stale = min(starts), max(ends)

    def retime_touched(self) -> None:
        """A proposal that the expert has named is not judged again, but keeps to its sign's edges. No undo step."""
        document, retimed, self._retimed = self._document, self._retimed, []
        prefix = f"{self.reader.known.signer.key}/{SPATIAL.name}/"
        tiers = [tier for tier, sources in document.sources_by_tier().items() if _any_starts(sources, prefix)]
        with document.edit(tr("Deliver proposals"), undoable=False):
            for before, (start, end) in retimed:
                for each in [each for tier in tiers for each in document.proposals_between(tier, *before)]:
                    if each.edited and each.source.startswith(prefix) and (each.start, each.end) == before:
                        document.put(Table.PROPOSAL, each.id, replace(each, start=start, end=end))

    def take_question(self, origin_ms: int) -> Question:
        """About the stale stretch, which then counts as fresh."""
        assert self.stale
        (start, end), self.stale = self.stale, None
        start, end = max(start - _NEIGHBOURS_MS, 0), min(end + _NEIGHBOURS_MS, MAX_TIME)
        signs = self.reader.within(start - _CONTEXT_MS, end + _NEIGHBOURS_MS)
        data = {RULES: self._document.get_data(RULES, None), **space_data(self._document)}
        return Question(self.reader.known.signer, signs, data, origin_ms, (start + origin_ms, end + origin_ms))

    def _sign(self, item_id: str) -> Item | None:
        store = self._document.store
        item: Item | None = store.annotations.get(item_id)
        if item is None and (proposal := store.proposals.get(item_id)) and proposal.kind == "sign":
            item = proposal if is_pending(proposal) else None
        return item if item and item.tier in self.reader.known.tiers else None


@dataclass(frozen=True)
class Question:
    """A snapshot, safe to answer off the GUI thread. Its times are those of the tracks."""

    signer: Signer
    signs: list[Sign]
    data: dict[str, Any]
    origin_ms: int
    span: Span

    def answer(self, finder: SignGestures) -> Findings:
        start, end = self.span
        turns = [turn for turn in finder.turns if start - _CONTEXT_MS <= turn.start_ms < end]
        events = events_of(finder.within(self.signs) + turns, self.data, self.signer, self.origin_ms)
        within = [event for event in events if start <= event.start_ms < end]
        return Findings(self.signer, SPATIAL, within, self.origin_ms, self.span)


def _any_starts(sources: Iterable[str], prefix: str) -> bool:
    return any(source.startswith(prefix) for source in sources)
