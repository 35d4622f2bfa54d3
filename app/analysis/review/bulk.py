"""Reviewing many proposals of one kind at a look: the wrong ones are struck out, and the rest accepted."""

from collections.abc import Collection, Sequence

from app.analysis.nonmanual import TIERS
from app.analysis.review import decisions
from app.analysis.review.decisions import Acceptance
from app.document import Document, Proposal, Status
from resources.messages import UserError, tr


def signals_by_source(document: Document) -> dict[str, list[Proposal]]:
    """The pending non-manual proposals on show, one kind and signer at a time.

    Those with the same value come together, so that one that differs stands out.
    """
    groups: dict[str, list[Proposal]] = {}
    for tier in signal_tiers(document):
        for proposal in document.proposals(tier, Status.PENDING):
            if proposal.kind in TIERS:
                groups.setdefault(proposal.source, []).append(proposal)
    return {source: sorted(group, key=lambda each: (each.value, each.start)) for source, group in groups.items()}


def signal_tiers(document: Document) -> list[str]:
    sources = document.sources_by_tier()
    return [
        tier.name
        for tier in document.tiers
        if not tier.hidden
        and any(source.rpartition("/")[2] in TIERS for source in sources.get(tier.name, ()))
        and document.count_proposals(tier.name, Status.PENDING)
    ]


def decide_page(document: Document, page: Sequence[Proposal], struck: Collection[str]) -> Acceptance:
    """One undo step. A proposal that does not fit its tier stays pending."""
    with document.edit(tr("Review a page of close-ups")):
        decisions.reject(document, [each for each in page if each.id in struck])
        try:
            return decisions.accept_all(document, [each for each in page if each.id not in struck])
        except UserError as refusal:
            return Acceptance([], [refusal])
