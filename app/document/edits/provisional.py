"""A tier made for proposals stays out of the .eaf until a person puts something on it or under it."""

from app.document.document import Document
from app.document.records import LinguisticType
from app.document.store import Table


def confirm_tier(document: Document, name: str | None) -> None:
    """Inside the edit that needs the tier in the .eaf, so that undoing it takes the tier and its type out again."""
    tier = document.store.tiers.get(name or "")
    if tier is None or not tier.spec.provisional:
        return
    if tier.spec.linguistic_type not in document.store.types:
        document.put(Table.TYPE, tier.spec.linguistic_type, LinguisticType(tier.spec.linguistic_type))
    document.put(Table.TIER, tier.name, tier.spec._replace(provisional=False))


def drop_unused_tiers(document: Document) -> None:
    """Remove the provisional tiers that hold no proposal."""
    for tier in document.tiers:
        is_unused = tier.spec.provisional and not document.count_proposals(tier.name)
        if is_unused and tier.name not in document.store.routes.values():
            document.put(Table.TIER, tier.name, None)
