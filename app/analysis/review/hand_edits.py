"""Changing which hands a proposed sign has, and cutting or joining signs with all their hands."""

from dataclasses import replace

from app.analysis.review.cursor import Cursor
from app.analysis.review.hands import OPPOSITE, hand_of, hands_of, is_dominant, other_hand, other_source, signer_key_of
from app.analysis.review.items import is_pending
from app.analysis.review.known import DROPPED, signer_of
from app.analysis.run.findings import Findings, add_findings
from app.analysis.signs.analyses import SIGNS
from app.document import Document, EditRefused, Proposal, Status
from app.document.edits.review import merge_proposals, revise_proposal, split_proposal
from app.document.intervals import overlap
from app.document.store import Table
from resources.messages import tr
from trackers.events import Event


def is_pending_sign(item: object) -> bool:
    return isinstance(item, Proposal) and is_pending(item) and item.kind == "sign" and hand_of(item) in OPPOSITE


def change_hands(cursor: Cursor) -> None:
    """From both hands to the dominant one, to the other one, and back to both."""
    document = cursor.document
    first, *second = hands_of(document, _current_sign(cursor))
    with document.edit(tr("Change the hands")):
        if second:
            _drop(document, second[0])
            shown = _revised(document, first, two_handed=False)
        elif is_dominant(first):
            shown = _add_other_hand(document, first, two_handed=False)
            _drop(document, first)
        else:
            shown = _add_other_hand(document, first, two_handed=True)
            _revised(document, first, two_handed=True)
    cursor.select_item(shown)


def switch_hand(cursor: Cursor) -> None:
    """Select the sign's other half. The edges of the non-dominant one move alone, as a held hand needs."""
    if (other := other_hand(cursor.document, _current_sign(cursor))) is None:
        raise EditRefused(tr("This sign has only one hand."))
    cursor.select_item(other)


def split_sign(document: Document, proposal: Proposal, time_ms: int) -> Proposal:
    """Returns the earlier part."""
    other = other_hand(document, proposal)
    with document.edit(tr("Split proposal")):
        if other and other.start < time_ms < other.end:
            split_proposal(document, other.id, time_ms)
        return split_proposal(document, proposal.id, time_ms)[0]


def merge_signs(document: Document, proposal: Proposal, other: Proposal | None = None) -> Proposal:
    """With another sign, by default the signer's next. The whole has every hand that either had."""
    hands = hands_of(document, proposal)
    if (other := other or _next_sign(document, hands)) is None:
        raise EditRefused(tr("There is nothing after this to merge it with."))
    if other in hands:
        return proposal
    by_source: dict[str, list[Proposal]] = {}
    for hand in (*hands, *hands_of(document, other)):
        by_source.setdefault(hand.source, []).append(hand)
    if not by_source.keys() <= {proposal.source, other_source(proposal)}:
        return merge_proposals(document, proposal.id, other.id)
    with document.edit(tr("Merge proposals")):
        joined = [
            merge_proposals(document, first.id, rest[0].id) if rest else first for first, *rest in by_source.values()
        ]
        if len(joined) == 1:
            return joined[0]
        whole = {name: min(getattr(hand, name) for hand in joined) for name in ("start", "original_start")}
        whole |= {name: max(getattr(hand, name) for hand in joined) for name in ("end", "original_end")}
        value = max((hand.value for hand in joined), key=len)
        joined = [revise_proposal(document, hand.id, value=value, **whole) for hand in joined]
        return max((_revised(document, hand, two_handed=True) for hand in joined), key=is_dominant)


def _next_sign(document: Document, hands: list[Proposal]) -> Proposal | None:
    sources = {hands[0].source, other_source(hands[0])}
    tiers = [tier for tier, placed in document.sources_by_tier().items() if placed & sources]
    following = document.next_pending(hands[0], tiers)
    return document.next_pending(following, tiers) if following and following in hands else following


def _current_sign(cursor: Cursor) -> Proposal:
    if not isinstance(current := cursor.current, Proposal) or not is_pending_sign(current):
        raise EditRefused(tr("Select a proposed sign first."))
    return current


def _revised(document: Document, proposal: Proposal, **details: object) -> Proposal:
    return revise_proposal(document, proposal.id, details=proposal.details | details)


def _drop(document: Document, hand: Proposal) -> None:
    """It is kept as rejected, so that no later analysis proposes that hand again."""
    dropped = _revised(document, hand, **{"two_handed": False, DROPPED: True})
    document.put(Table.PROPOSAL, hand.id, replace(dropped, status=Status.REJECTED))


def _add_other_hand(document: Document, sign: Proposal, two_handed: bool) -> Proposal:
    """It takes the place of what that hand had there: one that was dropped, or a proposal of its own."""
    source = other_source(sign)
    for there in document.proposals_between(None, sign.start, sign.end, None):
        is_dropped = there.status is Status.REJECTED and there.details.get(DROPPED)
        is_same = 2 * overlap(there, sign.start, sign.end) >= there.end - there.start
        if there.source == source and is_same and (there.is_untouched or is_dropped):
            document.put(Table.PROPOSAL, there.id, None)
    hand = "left" if hand_of(sign) == "right" else "right"
    event = Event("sign", sign.start, sign.end, sign.confidence, "", hand)  # type: ignore[arg-type]
    added = add_findings(document, Findings(signer_of(document, signer_key_of(sign)), SIGNS, [event], 0))
    if not added:
        raise EditRefused(tr("The other hand already has an annotation there."))
    if added[0].tier == sign.tier:
        raise EditRefused(tr("Both hands go to the tier “{tier}”.", tier=sign.tier))
    kept = {name: getattr(sign, name) for name in ("value", "origin", "original_start", "original_end")}
    return revise_proposal(document, added[0].id, details=sign.details | {"two_handed": two_handed}, **kept)
