"""Which proposals are reviewed together, and in what order. Going from a sign to a blink and back is tiring."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from app.analysis.review.hands import SecondHands, first_hand, signer_key_of
from app.analysis.review.items import Item
from app.analysis.signers.roster import signers_of
from app.document import Document, Proposal, Status
from app.document.intervals import in_time_order
from app.document.tier_order import shown_tiers
from resources.messages import tr


@dataclass(frozen=True)
class Scope:
    """One tier, or the signs of every hand, or, with neither set, everything on show; of one signer or of all."""

    tier: str | None = None
    signs: bool = False
    signer_key: str = ""
    signer_label: str = field(default="", compare=False)

    @property
    def label(self) -> str:
        label = self.tier or (tr("Signs") if self.signs else tr("All tiers"))
        return f"{self.signer_label} – {label}" if self.signer_key else label

    def admits(self, proposal: Proposal) -> bool:
        """Whatever its tier."""
        return (proposal.kind == "sign" or not self.signs) and self.signer_key in ("", signer_key_of(proposal))

    def admitted_tiers(self, document: Document) -> set[str]:
        """One proposal speaks for its source, so that an hour of blinks is not read in search of a sign."""
        store = document.store
        return {
            tier
            for tier, source in +store.placements
            if self.admits(store.proposals[next(iter(store.by_source[source]))])
        }

    def covers(self, document: Document, tier: str) -> bool:
        if self.tier is not None:
            return tier == self.tier
        return not (document.has_tier(tier) and document.tier(tier).hidden)

    def holds(self, document: Document, proposal: Proposal) -> bool:
        return self.admits(proposal) and self.covers(document, proposal.tier)


SIGNS, EVERYTHING = Scope(signs=True), Scope()


class Queue(NamedTuple):
    """The rows of a scope that have one status: a row a proposal, but one for both hands of a sign.

    It keeps no list: the document's indexes answer.
    """

    scope: Scope
    status: Status = Status.PENDING

    def holds(self, document: Document, proposal: Proposal) -> bool:
        is_listed = proposal.status is self.status and self.scope.holds(document, proposal)
        return is_listed and self.row_of(document, proposal) is proposal

    def row_of(self, document: Document, item: Item) -> Item:
        """What stands for it in this queue."""
        first = first_hand(document, item)
        return first if first and self.scope.holds(document, first) else item

    def is_last(self, document: Document, mark: Item) -> bool:
        return self._beyond(document, in_time_order(mark), backwards=False) is None

    def proposals(self, document: Document) -> list[Proposal]:
        return [each for each in document.proposals(self.scope.tier, self.status) if self.holds(document, each)]

    def following(self, document: Document, mark: Item | int, backwards: bool = False) -> Proposal | None:
        """The proposal after or before an item, or from a time on; past the end, it starts over."""
        key = (mark,) if isinstance(mark, int) else in_time_order(self.row_of(document, mark))
        found = self._beyond(document, key, backwards)
        if isinstance(mark, int) and not backwards and not (found and found.start == mark):
            under_way = self._beyond(document, key, backwards=True)
            found = under_way if under_way and under_way.end > mark else found
        return found or self._beyond(document, (math.inf if backwards else -math.inf,), backwards)

    def _beyond(self, document: Document, key: tuple[float, ...], backwards: bool) -> Proposal | None:
        tiers, admitted = [], self.scope.admitted_tiers(document)
        for (tier, status), index in document.store.proposal_index.items():
            if status is self.status and tier in admitted and self.scope.covers(document, tier):
                items = index.items
                if backwards:
                    beyond = items[: bisect_left(items, key, key=in_time_order)][::-1]
                else:
                    beyond = items[bisect_right(items, key, key=in_time_order) :]
                tiers.append(filter(self.scope.admits, beyond))
        in_order = heapq.merge(*tiers, key=in_time_order, reverse=backwards)
        return next((each for each in in_order if self.holds(document, each)), None)


def pending_counts(document: Document) -> dict[Scope, int]:
    """Of the scopes that have work: signs first, then each tier on show, then all of them together.

    In a dialogue each signer's come before everybody's.
    """
    counts: dict[Scope, int] = {}
    signs: Counter[str] = Counter()
    totals: Counter[str] = Counter()
    for tier in shown_tiers(document):
        if first := document.next_pending(0, [tier.name]):
            count = counts[Scope(tier.name)] = document.count_proposals(tier.name, Status.PENDING)
            totals[signer_key_of(first)] += count
            signs[signer_key_of(first)] += count if first.kind == "sign" else 0
    signers = signers_of(document) if len({source.partition("/")[0] for source in document.sources}) > 1 else []
    own_signs = {Scope(None, True, each.key, each.label): signs[each.key] for each in signers}
    own_totals = {Scope(None, False, each.key, each.label): totals[each.key] for each in signers}
    counts = {**own_signs, SIGNS: signs.total(), **counts, **own_totals, EVERYTHING: totals.total()}
    return {scope: count for scope, count in counts.items() if count}


def row_counts(document: Document, second_hands: SecondHands) -> dict[Scope, int]:
    """As `pending_counts`, but a two-handed sign counts once."""
    counts = pending_counts(document)
    for (key, *tiers), shared in (+second_hands.counts).items():
        for scope in counts:
            if scope.signer_key in ("", key) and all(scope.covers(document, tier) for tier in tiers):
                counts[scope] -= shared
    return counts


def signs_left(document: Document) -> int:
    """For a document that has no cursor: it reads every proposal."""
    return row_counts(document, SecondHands(document)).get(SIGNS, 0)


def scopes_of(document: Document, proposal: Proposal) -> list[Scope]:
    """Those in which it would be reviewed, the most fitting first."""
    own = [scope for scope in pending_counts(document) if scope.signs and scope.signer_key]
    return [scope for scope in (*own, SIGNS, Scope(proposal.tier)) if scope.holds(document, proposal)]


def first_scope_with_work(document: Document) -> Scope | None:
    return next(iter(pending_counts(document)), None)
