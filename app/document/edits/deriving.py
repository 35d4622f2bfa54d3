"""Annotations made from others: where tiers overlap, where they leave gaps, under every parent, one for each word."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from app.document.document import Document
from app.document.edits.annotations import add_annotation, add_child, with_value
from app.document.edits.hierarchy import (
    even_cuts,
    lay_out_chain,
    lay_out_symbolic,
    new_annotation_id,
    new_edge,
    place_annotation,
    remove_with_children,
)
from app.document.intervals import overlap
from app.document.records import Annotation, Constraint, EditRefused
from resources.messages import tr


class Stretch(NamedTuple):
    start: int
    end: int
    values: tuple[str, ...] = ()  # of the annotations that overlap there, one for each tier


class Outcome(NamedTuple):
    made: int
    skipped: int


def overlaps(document: Document, tiers: Sequence[str]) -> list[Stretch]:
    """Where each of the tiers has an annotation."""
    if len(tiers) < 2:
        raise EditRefused(tr("Choose at least two tiers."))
    found = [Stretch(item.start, item.end, (item.value,)) for item in document.tier(tiers[0]).annotations]
    for tier in map(document.tier, tiers[1:]):
        found = [
            Stretch(max(start, item.start), min(end, item.end), (*values, item.value))
            for start, end, values in found
            for item in tier.between(start, end)
            if overlap(item, start, end) > 0
        ]
    return found


def gaps(document: Document, tiers: Sequence[str], within: tuple[int, int] | None = None) -> list[Stretch]:
    """Where none of the tiers has an annotation: by default, between the first and the last."""
    if not tiers:
        raise EditRefused(tr("Choose at least one tier."))
    taken = sorted((item.start, item.end) for name in tiers for item in document.tier(name).annotations)
    if not (taken or within):
        return []
    time, stop = within or (taken[0][0], max(end for _, end in taken))
    found = []
    for start, end in [*taken, (stop, stop)]:
        if time < min(start, stop):
            found.append(Stretch(time, min(start, stop)))
        time = max(time, end)
    return found


def annotate_stretches(
    document: Document, tier: str, stretches: Iterable[Stretch], value_of: Callable[[Stretch], str]
) -> Outcome:
    """Those for which the tier has no room are skipped: nothing that it holds is trimmed or replaced."""
    target = document.tier(tier)
    if target.constraint not in (None, Constraint.INCLUDED_IN):
        raise EditRefused(tr("Annotations on “{tier}” take their times from their parent.", tier=tier))
    made = skipped = 0
    with document.edit(tr("Add annotations")):
        for stretch in stretches:
            try:
                add_annotation(document, tier, stretch.start, stretch.end, value_of(stretch))
                made += 1
            except EditRefused:
                skipped += 1
    return Outcome(made, skipped)


def add_empty_children(document: Document, tiers: Iterable[str]) -> Outcome:
    """On each dependent tier, an annotation under every parent that has none, parents made on the way included."""
    chosen = sorted(tiers, key=document.depth)
    if not chosen:
        raise EditRefused(tr("Choose at least one tier."))
    made = skipped = 0
    with document.edit(tr("Add annotations")):
        for name in chosen:
            for parent in list(_parents_for(document, name)):
                if document.children(parent.id, name):
                    continue
                try:
                    add_child(document, parent.id, name)
                    made += 1
                except EditRefused:  # the parent has no length, or overlaps another
                    skipped += 1
    return Outcome(made, skipped)


def tokens_of(text: str, separators: str = "") -> list[str]:
    """Cut at white space, and at each of the separators."""
    return [token for token in re.split(f"[\\s{re.escape(separators)}]+", text) if token]


def tokenise(document: Document, tier: str, separators: str = "", *, replace: bool = False) -> Outcome:
    """Fill a dependent tier with an annotation for each word of each parent.

    A parent is skipped if it is too short, or if it has parts that hold something, unless `replace`.
    """
    parents = list(_parents_for(document, tier))
    if document.tier(tier).constraint is Constraint.SYMBOLIC_ASSOCIATION:
        raise EditRefused(tr("“{tier}” allows only one annotation for each parent.", tier=tier))
    made = skipped = 0
    with document.edit(tr("Tokenise")):
        for parent in parents:
            tokens, old = tokens_of(parent.value, separators), document.children(parent.id, tier)
            if not tokens or tokens == [part.value for part in old]:
                continue
            if len(tokens) > parent.end - parent.start or not (
                replace or all(is_blank(document, each) for each in old)
            ):
                skipped += 1
                continue
            for part in old:
                remove_with_children(document, part.id)
            _subdivide(document, parent, tier, tokens)
            made += len(tokens)
    return Outcome(made, skipped)


def is_blank(document: Document, annotation: Annotation) -> bool:
    """Whether neither it nor anything under it has a value."""
    return not annotation.value and all(is_blank(document, child) for child in document.children(annotation.id))


def _parents_for(document: Document, tier: str) -> Sequence[Annotation]:
    if (parent := document.tier(tier).parent) is None:
        raise EditRefused(tr("“{tier}” is not a dependent tier.", tier=tier))
    return document.tier(parent).annotations


def _subdivide(document: Document, parent: Annotation, tier: str, values: list[str]) -> None:
    parts = [with_value(document, Annotation(new_annotation_id(document), tier, 0, 0), value) for value in values]
    cuts = even_cuts(parent.start, parent.end, len(parts))
    if document.tier(tier).is_symbolic:
        lay_out_symbolic(document, parent, parts)
    elif document.tier(tier).constraint is Constraint.TIME_SUBDIVISION:
        # Nobody has looked at these boundaries yet, which the file says by giving them no time.
        lay_out_chain(document, parent, parts, [new_edge(time)._replace(aligned=False) for time in cuts[1:-1]])
    else:
        for part, (start, end) in zip(parts, pairwise(cuts), strict=True):
            place_annotation(document, part.with_edges(new_edge(start), new_edge(end))._replace(parent=parent.id))
