"""A two-handed sign is a proposal on each hand's tier, and one row of the review. The dominant hand's comes first."""

from collections import Counter
from collections.abc import Iterable
from typing import TypeVar

from app.document import Annotation, Document, Proposal, Status
from app.document.intervals import overlap

AnyItem = TypeVar("AnyItem", bound=Annotation | Proposal)
OPPOSITE = {"right": "left", "left": "right"}


def signer_key_of(proposal: Proposal) -> str:
    return proposal.source.partition("/")[0]


def hand_of(proposal: Proposal) -> str:
    return proposal.source.rpartition("/")[2]


def other_source(proposal: Proposal) -> str:
    return f"{proposal.source.rpartition('/')[0]}/{OPPOSITE.get(hand_of(proposal), '')}"


def is_dominant(proposal: Proposal) -> bool:
    return bool(hand_of(proposal) == proposal.details.get("dominant", "right"))


def other_hand(document: Document, item: Annotation | Proposal | None) -> Proposal | None:
    """The other half of a two-handed sign that is pending, or that was rejected."""
    if not isinstance(item, Proposal) or item.status is Status.ACCEPTED or not item.details.get("two_handed"):
        return None
    # An edge that was moved may reach over the next sign, so it is the times as proposed that tell which is whose.
    halves = [
        other
        for other in _of_other_hand(document, item)
        if other.details.get("two_handed")
        and min(other.original_end, item.original_end) > max(other.original_start, item.original_start)
    ]
    return max(halves, key=lambda other: overlap(other, item.start, item.end), default=None)


def first_hand(document: Document, item: Annotation | Proposal) -> Proposal | None:
    """The half whose row stands for this one. None if it has a row of its own."""
    return other_hand(document, item) if isinstance(item, Proposal) and not is_dominant(item) else None


def hands_of(document: Document, item: AnyItem) -> list[AnyItem | Proposal]:
    """The whole sign, dominant hand first. Anything else is alone."""
    if (other := other_hand(document, item)) is None:
        return [item]
    return [other, item] if is_dominant(other) else [item, other]


def signs_among(document: Document, items: Iterable[AnyItem]) -> list[list[AnyItem | Proposal]]:
    """The hands of each, once."""
    signs: list[list[AnyItem | Proposal]] = []
    seen: set[str] = set()
    for item in items:
        if item.id not in seen:
            signs.append([hand for hand in hands_of(document, item) if hand.id not in seen])
            seen.update(hand.id for hand in signs[-1])
    return signs


def _of_other_hand(document: Document, proposal: Proposal) -> list[Proposal]:
    source = other_source(proposal)
    return [
        other
        for (tier, placed), count in document.store.placements.items()
        if count and placed == source
        for other in document.proposals_between(tier, proposal.start, proposal.end, proposal.status)
        if other.source == source
    ]


class SecondHands:
    """Counts the pending proposals that share another's row, without reading an hour's worth at each key."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self.counts: Counter[tuple[str, str, str]] = Counter()  # by signer's key, tier, and the first hand's tier
        self.touched: set[str] = set()  # the proposals that the last change may have given a row, or taken it from
        self._counted: dict[str, tuple[str, str, str]] = {}
        self._firsts: dict[str, Proposal] = {}  # as they were when counted
        self._recount(document.store.proposals)

    def follow(self, changed: set[str]) -> None:
        proposals, self.touched = self._document.store.proposals, set(changed)
        for proposal_id in changed:
            for first in filter(None, (self._firsts.pop(proposal_id, None), proposals.get(proposal_id))):
                if first.details.get("two_handed") and is_dominant(first):
                    self.touched.update(other.id for other in _of_other_hand(self._document, first))
        self._recount(self.touched)

    def _recount(self, ids: Iterable[str]) -> None:
        for proposal_id in ids:
            if key := self._counted.pop(proposal_id, None):
                self.counts[key] -= 1
            second = self._document.store.proposals.get(proposal_id)
            if second and second.status is Status.PENDING and (first := first_hand(self._document, second)):
                key = self._counted[proposal_id] = signer_key_of(second), second.tier, first.tier
                self.counts[key] += 1
                self._firsts[first.id] = first
