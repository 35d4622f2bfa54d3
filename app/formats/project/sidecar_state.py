"""The saved part of a document that the .eaf has no place for, and fitting it to an .eaf changed elsewhere."""

import json
from collections import Counter
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from app.document import Document, Status, fold
from app.document.document import to_json
from app.document.edits.tiers import add_provisional_tier
from app.document.records import TierSpec
from app.document.store import Table
from app.formats.eaf.media import file_name
from app.formats.eaf.writer import remainder_of
from app.formats.project.anchors import Anchor, count_unchanged, find_again
from app.formats.project.sidecar_values import decode, encode

FEWEST_LOST_ANCHORS = 3  # fewer may simply have been deleted in ELAN


def capture_state(document: Document) -> str:
    proposals = [encode(Table.PROPOSAL, proposal) for proposal in document.store.tables[Table.PROPOSAL].values()]
    origins: dict[str, int] = {}
    anchors, routes = {}, document.store.routes
    for plain in proposals:
        plain["origin"] = origins.setdefault(to_json(plain["origin"]), len(origins))
        if document.has_annotation(plain["annotation_id"]):
            annotation = document.annotation(plain["annotation_id"])
            anchors[annotation.id] = (annotation.tier, annotation.start, annotation.end, annotation.value)
    tiers = {
        tier.name: {"rank": float(tier.spec.rank), "colour": tier.colour, "hidden": tier.hidden}
        | ({} if tier.spec.position is None else {"position": tier.spec.position})
        for tier in document.eaf_tiers
    }
    provisional = [
        encode(Table.TIER, tier.spec._replace(rank=float(tier.spec.rank)))
        for tier in document.tiers
        if tier.spec.provisional and (document.count_proposals(tier.name) or tier.name in routes.values())
    ]
    agreed = remainder_of(document).agreed_layout
    return to_json(
        {
            "proposals": proposals,
            "origins": [json.loads(origin) for origin in origins],
            "anchors": anchors,
            "tiers": tiers,
            "media": _media_names(document),
            "routes": routes,
            "data": {key: document.get_data(key) for key in document.data_keys()},
        }
        | ({"provisional_tiers": provisional} if provisional else {})
        | ({} if agreed is None else {"pfsx": sorted(agreed.items())})
    )


def restore_state(document: Document, content: str, *, eaf_changed: bool) -> None:
    """Fill a document just read from its .eaf. A malformed state raises before anything is changed."""
    state = json.loads(content)
    proposals = [
        decode(Table.PROPOSAL, plain | {"origin": state["origins"][plain["origin"]]}) for plain in state["proposals"]
    ]
    routes = {source: decode(Table.ROUTE, tier) for source, tier in state["routes"].items()}
    data = {key: to_json(value) for key, value in state["data"].items()}
    provisional = [decode(Table.TIER, plain) for plain in state.get("provisional_tiers", ())]
    looks: dict[str, dict[str, Any]] = state["tiers"]
    if eaf_changed:
        anchors = _anchors(state)
        names = _renamed_tiers(document, list(looks), list(anchors.values()))
        renamed = {key: anchor._replace(tier=names.get(anchor.tier, anchor.tier)) for key, anchor in anchors.items()}
        ids = find_again(document, renamed)
        proposals = [
            replace(each, tier=names.get(each.tier, each.tier), annotation_id=ids.get(each.annotation_id or ""))
            for each in proposals
        ]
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
            position=int(look["position"]) if "position" in look else None,
        )
        for tier in document.tiers
        if (look := looks.get(tier.name))
    }
    agreed = {tuple(setting): value for setting, value in state["pfsx"]} if "pfsx" in state else None
    specs |= _still_provisional(document, provisional, eaf_changed)
    document.store.load(Table.TIER, specs.items())
    homeless = {each.tier for each in proposals if each.status is Status.PENDING and not document.has_tier(each.tier)}
    with document.edit("", undoable=False):
        for name in sorted(homeless):
            add_provisional_tier(document, name)
    document.store.load(Table.PROPOSAL, {proposal.id: proposal for proposal in proposals}.items())
    document.store.load(Table.ROUTE, routes.items())
    document.store.load(Table.DATA, data.items())
    remainder_of(document).agreed_layout = agreed


def _still_provisional(document: Document, stored: list[TierSpec], eaf_changed: bool) -> dict[str, TierSpec]:
    """A tier of the same name that the .eaf has gained takes the proposals, and its other new tiers come first."""
    shift = len(document.tiers) if eaf_changed else 0
    return {
        spec.name: spec._replace(rank=float(spec.rank) + shift) for spec in stored if not document.has_tier(spec.name)
    }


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


def belongs_to(document: Document, content: str) -> bool | None:
    """Whether a state saved with other .eaf bytes is of this document. None when nothing tells."""
    state = json.loads(content)
    anchors = _anchors(state)
    unchanged = count_unchanged(document, anchors)
    if anchors and 2 * unchanged >= len(anchors):
        return True
    if not unchanged and sum(document.has_tier(anchor.tier) for anchor in anchors.values()) >= FEWEST_LOST_ANCHORS:
        return False
    theirs, own = set(state.get("media", ())), set(_media_names(document))
    if theirs and own and not unchanged:
        return False if theirs.isdisjoint(own) else (None if anchors else True)
    return None


def count_decisions(content: str) -> int:
    return sum(plain["status"] != Status.PENDING for plain in json.loads(content)["proposals"])


def _anchors(state: dict[str, Any]) -> dict[str, Anchor]:
    rows = state["anchors"].items()
    return {key: Anchor(tier, int(start), int(end), value) for key, (tier, start, end, value) in rows}


def _media_names(document: Document) -> list[str]:
    """Without their extensions, since a converted video is still the same recording."""
    return [fold(PurePath(file_name(media)).stem) for media in document.media]
