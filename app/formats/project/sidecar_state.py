"""The saved part of a document that the .eaf has no place for, and fitting it to an .eaf changed elsewhere."""

import json
from collections import Counter
from dataclasses import replace
from typing import Any

from app.document import Annotation, Document, Proposal, Status
from app.document.document import to_json
from app.document.edits.tiers import add_tier
from app.document.intervals import overlap
from app.document.store import Table
from app.formats.project.sidecar_values import decode, encode

Anchor = tuple[str, int, int, str]
"""The tier, start, end and value of an annotation, by which it is found again when its id has changed."""


def capture_state(document: Document) -> str:
    proposals = [encode(Table.PROPOSAL, proposal) for proposal in document.store.tables[Table.PROPOSAL].values()]
    origins: dict[str, int] = {}
    anchors = {}
    for plain in proposals:
        plain["origin"] = origins.setdefault(to_json(plain["origin"]), len(origins))
        if document.has_annotation(plain["annotation_id"]):
            annotation = document.annotation(plain["annotation_id"])
            anchors[annotation.id] = (annotation.tier, annotation.start, annotation.end, annotation.value)
    tiers = {
        tier.name: {"rank": tier.spec.rank, "colour": tier.colour, "hidden": tier.hidden} for tier in document.tiers
    }
    return to_json(
        {
            "proposals": proposals,
            "origins": [json.loads(origin) for origin in origins],
            "anchors": anchors,
            "tiers": tiers,
            "routes": document.store.tables[Table.ROUTE],
            "data": {key: document.get_data(key) for key in document.data_keys()},
        }
    )


def restore_state(document: Document, content: str, *, eaf_changed: bool) -> None:
    """Fill a document just read from its .eaf. A malformed state raises before anything is changed."""
    state = json.loads(content)
    proposals = [
        decode(Table.PROPOSAL, plain | {"origin": state["origins"][plain["origin"]]}) for plain in state["proposals"]
    ]
    routes = {source: decode(Table.ROUTE, tier) for source, tier in state["routes"].items()}
    data = {key: to_json(value) for key, value in state["data"].items()}
    looks: dict[str, dict[str, Any]] = state["tiers"]
    if eaf_changed:
        anchors = {
            key: (tier, int(start), int(end), value) for key, (tier, start, end, value) in state["anchors"].items()
        }
        names = _renamed_tiers(document, list(looks), list(anchors.values()))
        proposals = [_refitted(document, proposal, anchors, names) for proposal in proposals]
        routes = {source: names.get(tier, tier) for source, tier in routes.items()}
        routes |= {
            each.source: each.tier
            for each in proposals
            if each.tier in names.values() and each.status is Status.PENDING
        }
        looks = {names.get(name, name): look for name, look in looks.items()}
    specs = {
        tier.name: tier.spec._replace(
            colour=decode(Table.DATA, look["colour"]),
            hidden=bool(look["hidden"]),
            rank=tier.spec.rank if eaf_changed else float(look["rank"]),
        )
        for tier in document.tiers
        if (look := looks.get(tier.name))
    }
    homeless = {each.tier for each in proposals if each.status is Status.PENDING and not document.has_tier(each.tier)}
    with document.edit("", undoable=False):
        for name in sorted(homeless):
            add_tier(document, name)
    document.store.load(Table.TIER, specs.items())
    document.store.load(Table.PROPOSAL, {proposal.id: proposal for proposal in proposals}.items())
    document.store.load(Table.ROUTE, routes.items())
    document.store.load(Table.DATA, data.items())


def _renamed_tiers(document: Document, old_names: list[str], anchors: list[Anchor]) -> dict[str, str]:
    """New names by old: of the tier that now holds its accepted annotations, or else that took its place."""
    new_names = [tier.name for tier in document.tiers]
    appeared = [name for name in new_names if name not in old_names]
    renamed = {}
    for position, old in enumerate(old_names):
        if document.has_tier(old):
            continue
        own = [(start, end) for tier, start, end, _ in anchors if tier == old]
        votes = Counter(
            name
            for name in appeared
            for times in own
            if any((found.start, found.end) == times for found in document.tier(name).between(*times))
        )
        if votes:
            renamed[old] = votes.most_common(1)[0][0]
        elif len(new_names) == len(old_names) and new_names[position] in appeared and not own:
            renamed[old] = new_names[position]
        else:
            continue
        appeared.remove(renamed[old])
    return renamed


def _refitted(document: Document, proposal: Proposal, anchors: dict[str, Anchor], names: dict[str, str]) -> Proposal:
    annotation = None
    if proposal.annotation_id in anchors:
        tier, start, end, value = anchors[proposal.annotation_id]
        annotation = _found_again(document, proposal.annotation_id, (names.get(tier, tier), start, end, value))
    return replace(
        proposal, tier=names.get(proposal.tier, proposal.tier), annotation_id=annotation.id if annotation else None
    )


def _found_again(document: Document, annotation_id: str, anchor: Anchor) -> Annotation | None:
    """ELAN may renumber annotations, so an id counts only with the same tier and value, when times find nothing."""
    tier, start, end, value = anchor
    if not document.has_tier(tier):
        return None
    nearby = document.tier(tier).between(start, end)
    best = max(nearby, key=lambda item: (overlap(item, start, end), item.value == value), default=None)
    if best and 2 * overlap(best, start, end) >= min(end - start, best.end - best.start):
        return best
    namesake = document.annotation(annotation_id) if document.has_annotation(annotation_id) else None
    return namesake if namesake and value and (namesake.tier, namesake.value) == (tier, value) else None
