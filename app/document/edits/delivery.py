"""Taking in what detectors propose, without touching what a person decided."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial

from app.document.document import Document
from app.document.edits.fitting import fitting_value, in_gap
from app.document.edits.tiers import add_provisional_tier
from app.document.intervals import Intervals, overlap
from app.document.records import MAX_TIME, Annotation, Proposal, Status, storable
from app.document.store import Table
from app.document.tier import Tier
from resources.messages import tr


def replace_proposals(
    document: Document,
    source: str,
    proposals: Iterable[Proposal],
    span: tuple[int, int] | None = None,
    *,
    participant: str | None = None,
    models: Mapping[str, Tier | None] | None = None,
    obstacles: Callable[[Proposal], Iterable[Annotation]] = lambda _proposal: (),
) -> list[Proposal]:
    """Deliver a detector's findings in place of its untouched ones, or of those that start within `span`.

    This is not an undo step. What a person decided or annotated stays, and is not proposed again. A proposal
    found again at the same times keeps its id. A missing tier is made provisionally, for `participant`, like its
    entry in `models`. `obstacles` gives the annotations of other tiers that a proposal must also keep clear of.
    Returns the proposals that were kept.
    """
    low, high = span or (0, MAX_TIME)
    proposals = list(proposals)
    reach = max([high, *(found.end for found in proposals)])
    known = [document.store.proposals[each] for each in document.store.by_source[source]]
    near = [item for item in known if max(item.end, item.original_end) > low and item.start < reach]
    stale = {item.id: item for item in near if item.is_untouched and low <= item.original_start < high}
    # What is untouched beyond the span is older than these findings, and gives way to them.
    beyond = Intervals(item for item in near if item.is_untouched and item.original_start >= high)
    standing = [item for item in near if not item.is_untouched or item.original_start < low]
    as_proposed = [replace(item, start=item.original_start, end=item.original_end) for item in known if item.edited]
    taken = Intervals(standing + as_proposed)
    same_times = {(item.start, item.end, item.kind): item.id for item in stale.values()}
    kept, fitted = [], cache(partial(fitting_value, document))
    with document.edit(tr("Deliver proposals"), undoable=False):
        for found in proposals:
            whole = _as_delivered(document, found, source)
            new = in_gap(document, whole, obstacles(whole)) if whole.start < whole.end else None
            if new is None:
                continue
            if any(repeats(new, other) for other in taken.between(new.start, new.end)):
                continue
            stale |= {other.id: other for other in beyond.between(new.start, new.end) if repeats(new, other)}
            new = replace(new, id=same_times.pop((new.start, new.end, new.kind), "") or new_proposal_id(document))
            stale.pop(new.id, None)
            kept.append(_place(document, new, fitted, participant, (models or {}).get(new.tier)))
        for proposal_id in stale:
            document.put(Table.PROPOSAL, proposal_id, None)
    return kept


def add_proposal(
    document: Document, source: str, found: Proposal, participant: str | None = None, model: Tier | None = None
) -> Proposal | None:
    """Inside an edit, for one that was found knowing what a person decided: it replaces nothing and repeats nothing.

    It is trimmed to what its tier's annotations and its source's pending proposals leave free. None if that is little.
    """
    whole = _as_delivered(document, found, source)
    others = [each for each in document.proposals_between(whole.tier, whole.start, whole.end) if each.source == source]
    if (new := in_gap(document, whole, others)) is None:
        return None
    new = replace(new, id=new_proposal_id(document))
    return _place(document, new, partial(fitting_value, document), participant, model)


def _place(
    document: Document, new: Proposal, fitted: Callable[[str, str], str], participant: str | None, model: Tier | None
) -> Proposal:
    if new.tier not in document.store.tiers:
        add_provisional_tier(document, new.tier, participant, model)
    elif (spec := document.tier(new.tier).spec).provisional and not spec.participant:
        document.put(Table.TIER, new.tier, spec._replace(participant=participant))
    new = replace(new, value=(value := fitted(new.tier, new.value)), original_value=value)
    document.put(Table.PROPOSAL, new.id, new)
    return new


def _as_delivered(document: Document, found: Proposal, source: str) -> Proposal:
    start, end, value = max(int(found.start), 0), min(int(found.end), MAX_TIME), storable(found.value)
    return replace(
        found,
        source=source,
        tier=document.store.routes.get(source) or _tier_name(document, found.tier),
        start=start,
        end=end,
        value=value,
        confidence=float(found.confidence),
        status=Status.PENDING,
        annotation_id=None,
        edited=False,
        original_start=start,
        original_end=end,
        original_value=value,
    )


def _tier_name(document: Document, name: str) -> str:
    return name if name in document.store.tiers else " ".join(storable(name).split())


def new_proposal_id(document: Document) -> str:
    document.store.last_proposal_number += 1
    return f"p{document.store.last_proposal_number}"


def repeats(new: Proposal, known: Proposal) -> bool:
    """Whether a fresh proposal is about the same stretch as one already there."""
    length = new.end - new.start
    # A short false alarm that was rejected must not hide a longer event around it.
    if known.status is not Status.REJECTED:
        length = min(length, known.end - known.start)
    return 2 * overlap(known, new.start, new.end) >= length
