"""Splitting and merging annotations, with their children."""

from app.document.document import Document
from app.document.edits.annotations import add_symbolic, with_value
from app.document.edits.hierarchy import (
    align_run,
    families_of,
    lay_out_chain,
    lay_out_symbolic,
    new_annotation_id,
    new_edge,
    put_annotation,
    rule_of,
    siblings_of,
)
from app.document.records import SYMBOLIC, Annotation, Constraint, Edge, EditRefused
from app.document.store import Table
from resources.messages import tr


def joined_values(first: str, second: str) -> str:
    return first if first == second else " ".join(value for value in (first, second) if value)


def check_cut(start: int, time: int, end: int) -> None:
    if not start < time < end:
        raise EditRefused(tr("To split, put the playhead between the start and the end."))


def split_annotation(document: Document, annotation_id: str, time: float) -> tuple[Annotation, Annotation]:
    """Cut in two, both with the value. Timed children are cut too; an associated one stays with the first."""
    annotation, time = document.annotation(annotation_id), round(time)
    check_cut(annotation.start, time, annotation.end)
    rule = rule_of(document, annotation)
    parent = document.store.annotations.get(annotation.parent or "")
    if rule is Constraint.SYMBOLIC_ASSOCIATION or (rule in SYMBOLIC and parent is None):
        raise EditRefused(tr("Annotations on “{tier}” take their times from their parent.", tier=annotation.tier))
    with document.edit(tr("Split annotation")):
        if parent and rule is Constraint.SYMBOLIC_SUBDIVISION:
            second = _twin(document, annotation)
            add_symbolic(document, second, parent, siblings_of(document, annotation).index(annotation) + 1)
        elif parent and rule is Constraint.TIME_SUBDIVISION:
            second = _cut(document, annotation, edge := new_edge(time), edge)
            lay_out_chain(document, parent, siblings_of(document, annotation))
        else:
            second = _cut(document, align_run(document, annotation_id), new_edge(time), new_edge(time))
    return document.store.annotations[annotation_id], document.store.annotations[second.id]


def merge_annotations(document: Document, annotation_id: str, other_id: str | None = None) -> Annotation:
    """Join an annotation with a neighbour, by default the next. Values are joined and children kept."""
    first = document.annotation(annotation_id)
    tier = document.store.tiers[first.tier]
    second = document.annotation(other_id) if other_id else tier.after(first)
    if second is None:
        raise EditRefused(tr("There is nothing after this to merge it with."))
    if second.start < first.start:
        first, second = second, first
    rule = rule_of(document, first)
    if tier.after(first) != second or first.parent != second.parent or rule is not rule_of(document, second):
        raise EditRefused(tr("Only neighbours on one tier, under the same parent, can be merged."))
    with document.edit(tr("Merge annotations")):
        if rule in (None, Constraint.INCLUDED_IN):
            align_run(document, first.id)
            align_run(document, second.id)
        _join(document, document.store.annotations[first.id], document.store.annotations[second.id])
        parent = document.store.annotations.get(first.parent or "")
        if parent and rule is Constraint.TIME_SUBDIVISION:
            lay_out_chain(document, parent, siblings_of(document, first))
        elif parent and rule is Constraint.SYMBOLIC_SUBDIVISION:
            lay_out_symbolic(document, parent, siblings_of(document, first))
    return document.store.annotations[first.id]


def _twin(document: Document, annotation: Annotation) -> Annotation:
    attributes = tuple(pair for pair in annotation.attributes if pair[0] != "ANNOTATION_ID")
    return annotation._replace(id=new_annotation_id(document), attributes=attributes, foreign_xml=None)


def _cut(document: Document, annotation: Annotation, first_end: Edge, second_start: Edge) -> Annotation:
    """Cut a timed annotation and share out its children. Returns the second part."""
    time = first_end.time
    families = [(rule_of(document, family[0]), family) for family in families_of(document, annotation.id)]
    first = annotation.with_edges(annotation.start_edge, first_end)
    second = _twin(document, annotation).with_edges(second_start, annotation.end_edge)
    put_annotation(document, first)
    put_annotation(document, second)
    for rule, family in families:
        if rule in SYMBOLIC:
            staying = [
                child
                for child in family
                if rule is Constraint.SYMBOLIC_ASSOCIATION or child.start + child.end <= 2 * time
            ]
            lay_out_symbolic(document, first, staying)
            lay_out_symbolic(document, second, family[len(staying) :])
            continue
        is_chain = rule is Constraint.TIME_SUBDIVISION
        edges = (first_end, second_start) if is_chain else (new_edge(time), new_edge(time))
        parts = [_cut(document, child, *edges) for child in family if child.start < time < child.end]
        for child in parts + [child for child in family if child.start >= time]:
            put_annotation(document, child._replace(parent=second.id))
        for parent in (first, second) if is_chain else ():
            lay_out_chain(document, parent, document.children(parent.id, family[0].tier))
    return second


def _join(document: Document, first: Annotation, second: Annotation) -> None:
    families = families_of(document, first.id) + families_of(document, second.id)
    rules = {family[0].tier: rule_of(document, family[0]) for family in families}
    merged = first.with_edges(first.start_edge, second.end_edge if second.end >= first.end else first.end_edge)
    merged = with_value(
        document, merged, joined_values(first.value, second.value), None if first.value else second.cve_ref
    )
    put_annotation(document, merged)
    for child in document.children(second.id):
        put_annotation(document, child._replace(parent=merged.id))
    document.put(Table.ANNOTATION, second.id, None)
    for tier, rule in rules.items():
        children = document.children(merged.id, tier)
        if rule is Constraint.SYMBOLIC_ASSOCIATION:
            for other in children[1:]:
                _join(document, document.store.annotations[children[0].id], other)
        if rule in SYMBOLIC:
            lay_out_symbolic(document, merged, document.children(merged.id, tier))
        elif rule is Constraint.TIME_SUBDIVISION:
            lay_out_chain(document, merged, children)
