"""Keeping dependent annotations within their constraints while their parents change."""

import secrets
from collections.abc import Sequence
from itertools import count, pairwise

from app.document.document import Document
from app.document.edits.provisional import confirm_tier
from app.document.records import Annotation, Constraint, Edge, EditRefused
from app.document.store import Table
from resources.messages import tr

NEW_SLOT_PREFIX = "+"  # such slots get their real ids when the file is written
_slot_numbers = count(secrets.randbits(40))  # random, so that slots recovered from a journal stay distinct


def new_edge(time: int) -> Edge:
    return Edge(time, f"{NEW_SLOT_PREFIX}{next(_slot_numbers):x}")


def even_cuts(start: int, end: int, parts: int) -> list[int]:
    """The edges of equal parts of [start, end), both ends included."""
    return [start + (end - start) * index // parts for index in range(parts + 1)]


def is_chain(parent: Annotation, children: Sequence[Annotation]) -> bool:
    """Whether the children cover the parent without gap or overlap, as a time subdivision should."""
    return [parent.start, *(child.end for child in children)] == [*(child.start for child in children), parent.end]


def new_annotation_id(document: Document) -> str:
    while True:
        document.store.last_annotation_number += 1
        if (annotation_id := f"a{document.store.last_annotation_number}") not in document.store.annotations:
            return annotation_id


def put_annotation(document: Document, annotation: Annotation) -> None:
    confirm_tier(document, annotation.tier)
    document.put(Table.ANNOTATION, annotation.id, annotation)


def remove_with_children(document: Document, annotation_id: str) -> None:
    """Remove an annotation and all that depends on it."""
    for child in document.children(annotation_id):
        remove_with_children(document, child.id)
    document.put(Table.ANNOTATION, annotation_id, None)


def families_of(document: Document, annotation_id: str) -> list[list[Annotation]]:
    """The children of an annotation, tier by tier."""
    tiers = {document.store.annotations[child].tier for child in document.store.children.get(annotation_id, ())}
    return [document.children(annotation_id, tier) for tier in sorted(tiers)]


def rule_of(document: Document, annotation: Annotation) -> Constraint | None:
    """The constraint that holds for an annotation, which in an odd file is not always that of its tier."""
    constraint = document.store.tiers[annotation.tier].constraint
    if annotation.start_slot is None:
        is_subdivision = constraint is Constraint.SYMBOLIC_SUBDIVISION
        return Constraint.SYMBOLIC_SUBDIVISION if is_subdivision else Constraint.SYMBOLIC_ASSOCIATION
    if constraint is None:
        return None
    parent = document.store.annotations.get(annotation.parent or "")
    if constraint is Constraint.TIME_SUBDIVISION and parent and is_chain(parent, siblings_of(document, annotation)):
        return constraint
    return Constraint.INCLUDED_IN


def siblings_of(document: Document, annotation: Annotation) -> list[Annotation]:
    """The annotations of its tier under the same parent, itself included."""
    return document.children(annotation.parent, annotation.tier) if annotation.parent else [annotation]


def place_annotation(document: Document, new: Annotation) -> None:
    """Store an annotation and bring everything that depends on it along."""
    old = document.store.annotations.get(new.id)
    if new.end <= new.start and (old is None or old.end > old.start):
        raise EditRefused(tr("This leaves no room for the annotations on “{tier}”.", tier=new.tier))
    moved = old is not None and (old.start_edge, old.end_edge) != (new.start_edge, new.end_edge)
    families = [(rule_of(document, family[0]), family) for family in families_of(document, new.id)] if moved else []
    put_annotation(document, new)
    for rule, family in families:
        assert old is not None
        if rule is Constraint.TIME_SUBDIVISION:
            _carry_chain(document, old, new, family)
        elif rule in (Constraint.INCLUDED_IN, None):
            _carry_included(document, old, new, family)
        else:
            lay_out_symbolic(document, new, family)


def _carry_chain(document: Document, old: Annotation, new: Annotation, children: list[Annotation]) -> None:
    """Inner edges stay where they are when the parent is resized around them, and otherwise move with it."""
    inner = [child.end_edge for child in children[:-1]]
    moved_whole = new.end - new.start == old.end - old.start
    if moved_whole or not _rising(_interpolated([new.start_edge, *inner, new.end_edge])):
        inner = [edge._replace(time=_carried(edge.time, old, new)) for edge in inner]
    lay_out_chain(document, new, children, inner)


def _carry_included(document: Document, old: Annotation, new: Annotation, children: list[Annotation]) -> None:
    """Children are clipped by a resized parent; if one would vanish, all are scaled, so that none is lost."""
    times = [(max(child.start, new.start), min(child.end, new.end)) for child in children]
    if new.end - new.start == old.end - old.start or any(end <= start for start, end in times):
        times = [(_carried(child.start, old, new), _carried(child.end, old, new)) for child in children]
    for child, (start, end) in zip(children, times, strict=True):
        if (start, end) != (child.start, child.end):
            place_annotation(document, child.with_edges(Edge(start, child.start_slot), Edge(end, child.end_slot)))


def lay_out_chain(
    document: Document, parent: Annotation, children: list[Annotation], inner: list[Edge] | None = None
) -> None:
    """Make the children a time subdivision of the parent, cut at `inner` or else at their own ends."""
    if inner is None:
        inner = [child.end_edge for child in children[:-1]]
    ends = [edge if edge.slot else new_edge(edge.time) for edge in (parent.start_edge, parent.end_edge)]
    edges = _interpolated([ends[0], *inner, ends[1]])
    for child, (start, end) in zip(children, pairwise(edges), strict=False):
        place_annotation(document, child.with_edges(start, end)._replace(parent=parent.id))


def lay_out_symbolic(document: Document, parent: Annotation, children: list[Annotation]) -> None:
    if not children:
        return
    if rule_of(document, children[0]) is Constraint.SYMBOLIC_ASSOCIATION:
        for child in children:
            place_annotation(document, child._replace(start=parent.start, end=parent.end, parent=parent.id))
        return
    previous = None
    cuts = even_cuts(parent.start, parent.end, len(children))
    for child, (start, end) in zip(children, pairwise(cuts), strict=True):
        place_annotation(document, child._replace(start=start, end=end, parent=parent.id, previous=previous))
        previous = child.id


def align_run(document: Document, annotation_id: str) -> Annotation:
    """Fix the estimated times that an annotation shares with its neighbours, before it parts from them."""
    annotation = document.annotation(annotation_id)
    tier = document.store.tiers[annotation.tier]
    run = [annotation]
    while not run[0].start_aligned and (before := tier.before(run[0])) and before.end_slot == run[0].start_slot:
        run.insert(0, before)
    while not run[-1].end_aligned and (after := tier.after(run[-1])) and after.start_slot == run[-1].end_slot:
        run.append(after)
    for member in run:
        place_annotation(document, member._replace(start_aligned=True, end_aligned=True))
    return document.store.annotations[annotation_id]


def _interpolated(edges: list[Edge]) -> list[Edge]:
    anchors = [index for index, edge in enumerate(edges) if edge.aligned or index in (0, len(edges) - 1)]
    times = [time for a, b in pairwise(anchors) for time in even_cuts(edges[a].time, edges[b].time, b - a)[:-1]]
    return [edge._replace(time=time) for edge, time in zip(edges, [*times, edges[-1].time], strict=True)]


def _rising(edges: list[Edge]) -> bool:
    return all(first.time < second.time for first, second in pairwise(edges))


def _carried(time: int, old: Annotation, new: Annotation) -> int:
    return new.start + (time - old.start) * (new.end - new.start) // max(old.end - old.start, 1)
