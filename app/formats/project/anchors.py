"""Finds the annotations of accepted proposals again in an .eaf that another program has changed."""

from collections import Counter, defaultdict
from typing import NamedTuple

from app.document import Annotation, Document
from app.document.intervals import overlap


class Anchor(NamedTuple):
    """An annotation as it was when the review was saved."""

    tier: str
    start: int
    end: int
    value: str


def find_again(document: Document, anchors: dict[str, Anchor]) -> dict[str, str]:
    """Today's ids by those of then. Ids come first, unless a tier's were renumbered; times find the rest."""
    by_tier: defaultdict[str, dict[str, Anchor]] = defaultdict(dict)
    for key, anchor in anchors.items():
        if document.has_tier(anchor.tier):
            by_tier[anchor.tier][key] = anchor
    found: dict[str, str] = {}
    for own in by_tier.values():
        keeps_ids = _count_by_id(document, own) >= _count_in_place(document, own)
        followed = {
            key for key, anchor in own.items() if keeps_ids and _is_same(_namesake(document, key, anchor), anchor)
        }
        for key, anchor in own.items():
            if key in followed:
                found[key] = key
            elif annotation := _at_its_time(document, anchor, followed):
                found[key] = annotation.id
            elif (namesake := _namesake(document, key, anchor)) and anchor.value and namesake.value == anchor.value:
                found[key] = key
    return found


def count_unchanged(document: Document, anchors: dict[str, Anchor]) -> int:
    """How many are still there, perhaps shifted, renumbered or on a renamed tier."""
    spans = {(annotation.start, annotation.end) for annotation in document.store.annotations.values()}
    return max(_count_by_id(document, anchors), sum((each.start, each.end) in spans for each in anchors.values()))


def _namesake(document: Document, key: str, anchor: Anchor) -> Annotation | None:
    annotation = document.annotation(key) if document.has_annotation(key) else None
    return annotation if annotation and annotation.tier == anchor.tier else None


def _is_same(annotation: Annotation | None, anchor: Anchor) -> bool:
    """An id alone does not do: that of a deleted annotation may be given again."""
    return annotation is not None and (
        annotation.end - annotation.start == anchor.end - anchor.start
        or (bool(anchor.value) and annotation.value == anchor.value)
        or overlap(annotation, anchor.start, anchor.end) > 0
    )


def _count_by_id(document: Document, anchors: dict[str, Anchor]) -> int:
    """Those whose id still names them, in place or moved by the one shift that most of them share."""
    shifts = Counter(
        annotation.start - anchor.start
        for key, anchor in anchors.items()
        if (annotation := _namesake(document, key, anchor))
        and (annotation.value, annotation.end - annotation.start) == (anchor.value, anchor.end - anchor.start)
    )
    return shifts.pop(0, 0) + max(shifts.values(), default=0)


def _count_in_place(document: Document, anchors: dict[str, Anchor]) -> int:
    return sum(
        any(
            (each.start, each.end, each.value) == (start, end, value)
            for each in document.tier(tier).between(start, end)
        )
        for tier, start, end, value in anchors.values()
    )


def _at_its_time(document: Document, anchor: Anchor, taken: set[str]) -> Annotation | None:
    tier, start, end, value = anchor
    nearby = [each for each in document.tier(tier).between(start, end) if each.id not in taken]
    best = max(nearby, key=lambda item: (overlap(item, start, end), item.value == value), default=None)
    return best if best and 2 * overlap(best, start, end) >= min(end - start, best.end - best.start) else None
