"""Undo and redo, settled with the proposals that were delivered since the step was made."""

from functools import partial

from app.document.document import Document
from app.document.edits.delivery import repeats
from app.document.edits.tiers import add_provisional_tier
from app.document.records import Change, LinguisticType, Status
from app.document.store import Table


def undo(document: Document) -> bool:
    return document.history.undo(partial(_reconcile, document))


def redo(document: Document) -> bool:
    return document.history.redo(partial(_reconcile, document))


def _reconcile(document: Document, change: Change, restored_proposals: set[str]) -> None:
    for restored in [document.store.proposals[each] for each in restored_proposals]:
        for other in document.proposals_between(None, restored.start, restored.end):
            is_newer = other.source == restored.source and other.id not in restored_proposals
            if is_newer and other.is_untouched and repeats(other, restored):
                document.put(Table.PROPOSAL, other.id, None)
    for tier in document.eaf_tiers if change.structure else ():
        if tier.parent is None and tier.spec.linguistic_type not in document.store.types:
            document.put(Table.TYPE, tier.spec.linguistic_type, LinguisticType(tier.spec.linguistic_type))
    for (name, status), index in list(document.store.proposal_index.items()):
        if status is Status.PENDING and index.items and name not in document.store.tiers:
            add_provisional_tier(document, name)
