"""The order in which tiers are listed: each dependent tier under its parent."""

from collections import defaultdict
from collections.abc import Iterator

from app.document import Document, Tier
from app.document.edits.tiers import reorder_tiers
from app.document.store import Table
from resources.messages import tr


def listed_tiers(document: Document) -> list[Tier]:
    """As ELAN lists them, whatever their parents: by their positions, then the others as the .eaf has them."""
    return sorted(document.tiers, key=lambda tier: (tier.spec.position is None, tier.spec.position or 0))


def ordered_tiers(document: Document) -> list[Tier]:
    children: defaultdict[str | None, list[Tier]] = defaultdict(list)
    for tier in listed_tiers(document):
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
    names = [tier.name for tier in listed_tiers(document) if tier.name != name]
    names.insert(names.index(peers[position]) + (position > peers.index(name)), name)
    _arrange(document, names)


def place_after(document: Document, moved: list[str], name: str) -> None:
    """List some tiers after another and the tiers under it."""
    names = [tier.name for tier in listed_tiers(document) if tier.name not in moved]
    family = [name, *(tier.name for tier in document.descendant_tiers(name) if tier.name not in moved)]
    place = max(map(names.index, family)) + 1
    _arrange(document, [*names[:place], *moved, *names[place:]])


def _arrange(document: Document, names: list[str]) -> None:
    """Where the .pfsx holds the order, the .eaf keeps its own."""
    if all(tier.spec.position is None for tier in document.tiers):
        reorder_tiers(document, names)
        return

    def place(order: list[str]) -> None:
        for position, name in enumerate(order):
            document.put(Table.TIER, name, document.tier(name).spec._replace(position=position))

    with document.edit(tr("Reorder tiers")):
        place(names)
        place([tier.name for tier in ordered_tiers(document)])  # so that ELAN too shows dependent tiers following
