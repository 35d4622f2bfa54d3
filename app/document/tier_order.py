"""The order in which tiers are listed: each dependent tier under its parent."""

from collections import defaultdict
from collections.abc import Iterator

from app.document import Document, Tier
from app.document.edits.tiers import reorder_tiers


def ordered_tiers(document: Document) -> list[Tier]:
    children: defaultdict[str | None, list[Tier]] = defaultdict(list)
    for tier in document.tiers:
        children[tier.parent if tier.parent and document.has_tier(tier.parent) else None].append(tier)

    def below(parent: str | None) -> Iterator[Tier]:
        for tier in children[parent]:
            yield tier
            yield from below(tier.name)

    return list(below(None))


def shown_tiers(document: Document) -> list[Tier]:
    return [tier for tier in ordered_tiers(document) if not tier.hidden]


def siblings(document: Document, name: str) -> list[str]:
    """The shown tiers among which one can move, itself included."""
    return [tier.name for tier in shown_tiers(document) if tier.parent == document.tier(name).parent]


def move_among_siblings(document: Document, name: str, position: int) -> None:
    """Give a tier the place of one of `siblings`. Its dependent tiers go with it."""
    peers = siblings(document, name)
    if name not in peers or not 0 <= position < len(peers) or peers[position] == name:
        return
    names = [tier.name for tier in document.tiers if tier.name != name]
    names.insert(names.index(peers[position]) + (position > peers.index(name)), name)
    reorder_tiers(document, names)
