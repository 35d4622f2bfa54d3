"""Adding, changing and deleting annotations within the constraints of their tiers."""

from collections.abc import Iterable

from app.document.document import Document
from app.document.edits.hierarchy import (
    align_run,
    is_chain,
    lay_out_chain,
    lay_out_symbolic,
    new_annotation_id,
    new_edge,
    place_annotation,
    put_annotation,
    remove_with_children,
    rule_of,
    siblings_of,
)
from app.document.intervals import overlap
from app.document.limits import MAX_TEXT_BYTES
from app.document.records import MAX_TIME, SYMBOLIC, Annotation, Constraint, Edge, EditRefused, storable
from app.document.tier import Tier
from app.document.vocabulary import Term, Vocabulary
from resources.messages import tr


def checked_times(start: float, end: float) -> tuple[int, int]:
    if not (0 <= start <= MAX_TIME and 0 <= end <= MAX_TIME):
        raise EditRefused(tr("An annotation cannot lie outside the recording."))
    if round(end) <= round(start):
        raise EditRefused(tr("An annotation must end after it starts."))
    return round(start), round(end)


def overlapping(tier: str) -> EditRefused:
    return EditRefused(tr("This would overlap another annotation on “{tier}”.", tier=tier))


def completions(document: Document, tier: str, typed: str, limit: int = 50) -> list[Term]:
    """Terms of the tier's vocabulary that match a text; without one, the values already on the tier."""
    vocabulary = document.vocabulary_of(tier)
    if not vocabulary or not vocabulary.terms:
        values = sorted({annotation.value for annotation in document.tier(tier).annotations})
        vocabulary = Vocabulary(tier, tuple(Term(value) for value in values))
    return vocabulary.complete(typed, document.tier(tier).spec.language, limit)


def add_annotation(
    document: Document, tier: str, start: int, end: int, value: str = "", cve_ref: str | None = None
) -> Annotation:
    """On a symbolic tier the times only choose the parent, and the place among its children."""
    target = document.tier(tier)
    start, end = checked_times(start, end)
    with document.edit(tr("Add annotation")):
        new = with_value(document, Annotation(new_annotation_id(document), tier, start, end), value, cve_ref)
        if target.is_symbolic:
            parent = parent_under(document, target, start, end)
            earlier = [child for child in document.children(parent.id, tier) if child.start + child.end <= start + end]
            add_symbolic(document, new, parent, len(earlier))
        elif target.constraint is Constraint.TIME_SUBDIVISION:
            _add_to_chain(document, new, parent_under(document, target, start, end))
        else:
            _add_free(document, new)
    return document.store.annotations[new.id]


def add_child(document: Document, parent_id: str, tier: str, value: str = "", cve_ref: str | None = None) -> Annotation:
    """An annotation over the whole of its parent; in a symbolic subdivision, one more at the end."""
    parent, target = document.annotation(parent_id), document.tier(tier)
    if target.parent != parent.tier:
        raise EditRefused(tr("“{tier}” does not depend on “{parent}”.", tier=tier, parent=parent.tier))
    if not target.is_symbolic:
        return add_annotation(document, tier, parent.start, parent.end, value, cve_ref)
    with document.edit(tr("Add annotation")):
        new = with_value(document, Annotation(new_annotation_id(document), tier, 0, 0), value, cve_ref)
        add_symbolic(document, new, parent, len(document.children(parent_id, tier)))
    return document.store.annotations[new.id]


def set_value(document: Document, annotation_id: str, value: str, cve_ref: str | None = None) -> Annotation:
    """CVE_REF follows the value; `cve_ref` chooses among homonyms."""
    with document.edit(tr("Change value")):
        put_annotation(document, with_value(document, document.annotation(annotation_id), value, cve_ref))
    return document.store.annotations[annotation_id]


def set_times(document: Document, annotation_id: str, start: int, end: int) -> Annotation:
    """Move or resize an annotation with its children. In a time subdivision its neighbours give way."""
    annotation = document.annotation(annotation_id)
    if (start, end) == (annotation.start, annotation.end):
        return annotation
    start, end = checked_times(start, end)
    rule = rule_of(document, annotation)
    if rule in SYMBOLIC:
        raise EditRefused(tr("Annotations on “{tier}” take their times from their parent.", tier=annotation.tier))
    with document.edit(tr("Change times")):
        if rule is Constraint.TIME_SUBDIVISION:
            _move_in_chain(document, annotation, start, end)
        else:
            annotation = align_run(document, annotation_id)
            moved = annotation._replace(start=start, end=end)
            place_annotation(document, _fitted(document, moved, was=annotation))
    return document.store.annotations[annotation_id]


def drag_limits(document: Document, annotation_id: str) -> tuple[int, int]:
    """The earliest start and latest end to which an annotation can be dragged without crossing anything."""
    annotation = document.annotation(annotation_id)
    rule, tier = rule_of(document, annotation), document.store.tiers[annotation.tier]
    if rule in SYMBOLIC:
        return annotation.start, annotation.end
    parent = document.store.annotations.get(annotation.parent or "")
    low, high = (parent.start, parent.end) if parent else (0, MAX_TIME)
    yielding = rule is Constraint.TIME_SUBDIVISION
    if before := tier.before(annotation):
        low = max(low, before.start + 1 if yielding else before.end)
    if after := tier.after(annotation):
        high = min(high, after.end - 1 if yielding else after.start)
    return min(low, annotation.start), max(high, annotation.end)


def time_owner(document: Document, annotation_id: str) -> Annotation:
    """The annotation itself or, if it is symbolic, the nearest ancestor that has times of its own."""
    annotation = document.annotation(annotation_id)
    while annotation.start_slot is None and annotation.parent in document.store.annotations:
        annotation = document.store.annotations[annotation.parent]
    return annotation


def delete_annotation(document: Document, annotation_id: str) -> None:
    """Delete it with its children. In a subdivision its neighbours close the gap."""
    annotation = document.annotation(annotation_id)
    rule = rule_of(document, annotation)
    parent = document.store.annotations.get(annotation.parent or "")
    with document.edit(tr("Delete annotation")):
        if rule in (None, Constraint.INCLUDED_IN):
            align_run(document, annotation_id)
        remove_with_children(document, annotation_id)
        rest = document.children(parent.id, annotation.tier) if parent else []
        if parent and rest and rule is Constraint.TIME_SUBDIVISION:
            lay_out_chain(document, parent, rest, [child.start_edge for child in rest[1:]])
        elif parent and rule is Constraint.SYMBOLIC_SUBDIVISION:
            lay_out_symbolic(document, parent, rest)


def delete_annotations(document: Document, annotation_ids: Iterable[str]) -> None:
    with document.edit(tr("Delete annotations")):
        for annotation_id in list(annotation_ids):
            if annotation_id in document.store.annotations:  # it may have gone with its parent
                delete_annotation(document, annotation_id)


def with_value(document: Document, annotation: Annotation, value: str, cve_ref: str | None = None) -> Annotation:
    value = storable(value)
    if value == annotation.value and cve_ref in (None, annotation.cve_ref):
        return annotation
    if len(value.encode()) > MAX_TEXT_BYTES:
        raise EditRefused(tr("A value cannot be longer than {limit} MB.", limit=MAX_TEXT_BYTES // 1_000_000))
    vocabulary = document.vocabulary_of(annotation.tier)
    language = document.store.tiers[annotation.tier].spec.language
    if vocabulary and (vocabulary.terms or not vocabulary.url):
        term = vocabulary.find(value, language, cve_ref or annotation.cve_ref)
        cve_ref = term.id if term else None
    elif vocabulary and cve_ref is None and value:
        # The external vocabulary is not at hand, but the tier may already say which entry this value is.
        twins = (other for other in document.store.tiers[annotation.tier].annotations if other.value == value)
        cve_ref = next((twin.cve_ref for twin in twins if twin.cve_ref), None)
    return annotation._replace(value=value, cve_ref=cve_ref if vocabulary else None)


def parent_under(document: Document, tier: Tier, start: int, end: int) -> Annotation:
    """The annotation of the parent tier that has most in common with a stretch of time."""
    candidates = document.tier(tier.parent or "").between(start, end)
    parent = max(candidates, key=lambda candidate: overlap(candidate, start, end), default=None)
    if parent is None or overlap(parent, start, end) <= 0:
        raise _outside_parent(tier)
    return parent


def _fitted(document: Document, annotation: Annotation, was: Annotation | None = None) -> Annotation:
    """The annotation under its parent, unless it would leave it or overlap a neighbour that it did not before."""
    tier, start, end = document.store.tiers[annotation.tier], annotation.start, annotation.end
    for other in tier.between(start, end):
        tolerated = was is not None and (other.id == was.id or overlap(other, was.start, was.end) > 0)
        if overlap(other, start, end) > 0 and not tolerated:
            raise overlapping(tier.name)
    if tier.parent is None or not document.has_tier(tier.parent):
        return annotation
    parent = parent_under(document, tier, start, end)
    if start < parent.start or end > parent.end:
        raise _outside_parent(tier)
    return annotation._replace(parent=parent.id)


def _add_free(document: Document, new: Annotation) -> None:
    place_annotation(document, _fitted(document, new.with_edges(new_edge(new.start), new_edge(new.end))))


def add_symbolic(document: Document, new: Annotation, parent: Annotation, position: int) -> None:
    siblings = document.children(parent.id, new.tier)
    if siblings and document.store.tiers[new.tier].constraint is Constraint.SYMBOLIC_ASSOCIATION:
        raise EditRefused(tr("“{tier}” allows only one annotation for each parent.", tier=new.tier))
    lay_out_symbolic(document, parent, [*siblings[:position], new, *siblings[position:]])


def is_filler(document: Document, annotation: Annotation) -> bool:
    """Whether it only holds a place in a time subdivision, and may give it up."""
    is_subdivision = document.store.tiers[annotation.tier].constraint is Constraint.TIME_SUBDIVISION
    return is_subdivision and not annotation.value and not document.store.children.get(annotation.id)


def _add_to_chain(document: Document, new: Annotation, parent: Annotation) -> None:
    """Give the new annotation its times: neighbours are trimmed, and empty annotations fill what is left."""
    siblings = document.children(parent.id, new.tier)
    start, end = max(new.start, parent.start), min(new.end, parent.end)
    if siblings and not is_chain(parent, siblings):
        _add_free(document, new._replace(start=start, end=end))
        return
    slots = {sibling.end: sibling.end_slot for sibling in siblings}
    first, last = (Edge(time, slots[time]) if time in slots else new_edge(time) for time in (start, end))
    before = [sibling for sibling in siblings if sibling.start < start]
    after = [sibling for sibling in siblings if sibling.end > end and sibling.start >= start]
    for covered in siblings[len(before) : len(siblings) - len(after)]:
        if not is_filler(document, covered):
            raise overlapping(new.tier)
        remove_with_children(document, covered.id)
    if not before and start > parent.start:
        before = [_filler(document, new.tier, parent.start_edge, first)]
    if end < (gap_end := after[0].start_edge if after else parent.end_edge).time:
        after.insert(0, _filler(document, new.tier, last, gap_end))
    inner = [child.end_edge for child in before[:-1]] + [first] * bool(before)
    inner += [last] * bool(after) + [child.end_edge for child in after[:-1]]
    lay_out_chain(document, parent, [*before, new, *after], inner)


def _filler(document: Document, tier: str, start: Edge, end: Edge) -> Annotation:
    return Annotation(new_annotation_id(document), tier, 0, 0).with_edges(start, end)


def _move_in_chain(document: Document, annotation: Annotation, start: int, end: int) -> None:
    siblings = siblings_of(document, annotation)
    parent, position = document.annotation(annotation.parent or ""), siblings.index(annotation)
    edges = [parent.start_edge, *(sibling.end_edge for sibling in siblings)]
    for index, time in ((position, start), (position + 1, end)):
        if index in (0, len(siblings)) and time != edges[index].time:
            raise EditRefused(tr("The outer edges of a subdivision follow its parent: move the parent instead."))
        edges[index] = Edge(time, edges[index].slot)
    lay_out_chain(document, parent, siblings, edges[1:-1])


def _outside_parent(tier: Tier) -> EditRefused:
    return EditRefused(
        tr("An annotation on “{tier}” must lie within one on “{parent}”.", tier=tier.name, parent=tier.parent)
    )
