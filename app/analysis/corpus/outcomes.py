"""What became of each detector's proposals in one document."""

from collections import Counter, defaultdict

from app.document import Annotation, Document, Proposal, Status
from app.formats.exchange.listing_documents import was_corrected

OUTCOMES = ("pending", "accepted", "edited", "rejected", "added")
DetectorKey = tuple[str, str]
"""A detector's name and the kind of event."""


def outcome_of(proposal: Proposal, document: Document) -> str:
    if proposal.status is not Status.ACCEPTED:
        return proposal.status.value
    if proposal.annotation_id and document.has_annotation(proposal.annotation_id):
        return "edited" if was_corrected(proposal, document.annotation(proposal.annotation_id)) else "accepted"
    # Its annotation is gone: merged into another, or deleted on second thoughts.
    middle = (proposal.start + proposal.end) // 2
    return "edited" if document.has_tier(proposal.tier) and document.tier(proposal.tier).at(middle) else "rejected"


def count_outcomes(document: Document) -> dict[DetectorKey, Counter[str]]:
    """ "added" counts the annotations of a detector's tiers that came from no proposal: its misses."""
    counts: dict[DetectorKey, Counter[str]] = defaultdict(Counter)
    by_tier: dict[str, list[Proposal]] = defaultdict(list)
    pieces: dict[tuple[DetectorKey, str, int, int], set[str]] = defaultdict(set)
    for proposal in document.proposals():
        by_tier[proposal.tier].append(proposal)
        as_proposed = _detector(proposal), proposal.source, proposal.original_start, proposal.original_end
        pieces[as_proposed].add(outcome_of(proposal, document))
    for (detector, *_), outcomes in pieces.items():  # the pieces of a split proposal count once
        counts[detector][next(name for name in ("edited", "accepted", "pending", "rejected") if name in outcomes)] += 1
    for tier, proposals in by_tier.items():
        usual = Counter(map(_detector, proposals)).most_common(1)[0][0]
        by_value = {proposal.original_value: _detector(proposal) for proposal in proposals}
        from_proposals = {proposal.annotation_id for proposal in proposals}
        for annotation in document.tier(tier).annotations if document.has_tier(tier) else ():
            if annotation.id not in from_proposals and not _is_piece_of_accepted(annotation, document):
                counts[by_value.get(annotation.value, usual)]["added"] += 1
    return dict(counts)


def _detector(proposal: Proposal) -> DetectorKey:
    return proposal.origin.detector or proposal.source, proposal.kind


def _is_piece_of_accepted(annotation: Annotation, document: Document) -> bool:
    middle = (annotation.start + annotation.end) // 2
    return bool(document.proposals_between(annotation.tier, middle, middle + 1, Status.ACCEPTED))
