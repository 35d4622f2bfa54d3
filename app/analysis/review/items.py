"""Annotations and proposals handled alike: an item is either."""

from collections.abc import Sequence

from app.analysis.review.hands import is_dominant, other_hand, signs_among
from app.document import Annotation, Document, Proposal, Status
from app.document.edits import annotations as annotation_edits
from app.document.edits.bulk import shift_annotations
from app.document.edits.review import revise_proposal, set_proposal_times, set_proposal_value
from app.document.intervals import in_time_order
from resources.messages import tr

Item = Annotation | Proposal
Span = tuple[int, int]
SHORTEST_LOOP_MS = 240  # a shorter loop only flickers


def find_item(document: Document, item_id: str) -> Item | None:
    """None once it is gone. An accepted proposal is gone too: its annotation has taken its place."""
    if document.has_annotation(item_id):
        return document.annotation(item_id)
    if document.has_proposal(item_id) and (proposal := document.proposal(item_id)).status is not Status.ACCEPTED:
        return proposal
    return None


def is_pending(item: Item | None) -> bool:
    return isinstance(item, Proposal) and item.status is Status.PENDING


def is_unlisted(document: Document, tier: str, value: str) -> bool:
    """Whether a value is outside its tier's vocabulary. An external one that is not at hand allows anything."""
    vocabulary = document.vocabulary_of(tier) if value and document.has_tier(tier) else None
    return bool(vocabulary and vocabulary.terms and not vocabulary.find(value))


def loop_of(item: Item) -> Span:
    padding = max(SHORTEST_LOOP_MS - (item.end - item.start), 0) // 2
    return max(item.start - padding, 0), item.end + padding


def items_between(document: Document, tier: str, start: float, end: float) -> list[Item]:
    """What a staff shows there: annotations, then pending proposals."""
    return [*document.tier(tier).between(start, end), *document.proposals_between(tier, start, end)]


def neighbour(document: Document, tier: str, mark: Item | int, backwards: bool = False) -> Item | None:
    """The annotation or pending proposal that comes after, or before, an item or a time."""
    staff = document.tier(tier)
    # Both indexes order by the same key, so either kind of item can mark a place in the other.
    annotation = staff.before(mark) if backwards else staff.after(mark)  # type: ignore[arg-type]
    proposal = document.next_pending(mark, [tier], backwards=backwards)  # type: ignore[arg-type]
    found: list[Item] = [item for item in (annotation, proposal) if item]
    return (max if backwards else min)(found, key=in_time_order, default=None)


def next_childless(document: Document, tier: str, place: Span, backwards: bool = False) -> Annotation | None:
    """The first annotation of the parent tier, beyond a stretch, that has nothing on this one yet."""
    if not document.has_tier(name := document.tier(tier).parent or ""):
        return None
    parents = document.tier(name).annotations
    beyond = (
        (each for each in reversed(parents) if each.end <= place[0])
        if backwards
        else (each for each in parents if each.start >= place[1])
    )
    return next((each for each in beyond if not items_between(document, tier, each.start + 0.5, each.end - 0.5)), None)


def set_times(document: Document, item: Item, start: int, end: int) -> None:
    """A proposed sign's dominant hand takes along the edges that the other shares with it. The other moves alone."""
    if not isinstance(item, Proposal):
        annotation_edits.set_times(document, item.id, start, end)
        return
    other = other_hand(document, item)
    with document.edit(tr("Change times")):
        moved = set_proposal_times(document, item.id, start, end)
        if other and moved != item:
            low, high = other.start, other.end
            if is_dominant(item):
                low, high = moved.start if low == item.start else low, moved.end if high == item.end else high
                if min(high, moved.end) <= max(low, moved.start):
                    low, high = moved.start, moved.end
            revise_proposal(document, other.id, start=low, end=high)


def set_value(document: Document, item: Item, value: str, cve_ref: str | None = None) -> None:
    """Both hands of a proposed sign take it, unless the non-dominant one has edges or a value of its own."""
    if not isinstance(item, Proposal):
        annotation_edits.set_value(document, item.id, value, cve_ref)
        return
    other = other_hand(document, item)
    with document.edit(tr("Change value")):
        if set_proposal_value(document, item.id, value) != item and other:
            is_shared = is_dominant(item) or (other.start, other.end) == (item.start, item.end)
            if is_shared and other.value == item.value:
                set_proposal_value(document, other.id, value)
            revise_proposal(document, other.id)


def shift(document: Document, items: Sequence[Item], offset: int) -> None:
    with document.edit(tr("Shift annotations")):
        shift_annotations(document, [item.id for item in items if isinstance(item, Annotation)], offset)
        for hands in signs_among(document, [item for item in items if isinstance(item, Proposal)]):
            for hand in hands:
                set_proposal_times(document, hand.id, hand.start + offset, hand.end + offset)
