"""Adding, changing and deleting annotations within the constraints of their tiers."""

from collections.abc import Iterable

from app.document.hierarchy import Hierarchy, is_chain, new_edge
from app.document.intervals import overlap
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


class AnnotationEditing(Hierarchy):
    def __init__(self) -> None:
        super().__init__()
        self.external_vocabularies: dict[str, Vocabulary] = {}  # by name, as read from local .ecv files

    def vocabulary_of(self, tier: str) -> Vocabulary | None:
        name = self.tier(tier).linguistic_type.vocabulary or ""
        return self.external_vocabularies.get(name) or self._vocabularies.get(name)

    def complete(self, tier: str, typed: str, limit: int = 50) -> list[Term]:
        """Terms of the tier's vocabulary that match a text; without one, the values already on the tier."""
        vocabulary = self.vocabulary_of(tier)
        if not vocabulary or not vocabulary.terms:
            values = sorted({annotation.value for annotation in self.tier(tier).annotations})
            vocabulary = Vocabulary(tier, tuple(Term(value) for value in values))
        return vocabulary.complete(typed, self.tier(tier).spec.language, limit)

    def add_annotation(
        self, tier: str, start: int, end: int, value: str = "", cve_ref: str | None = None
    ) -> Annotation:
        """On a symbolic tier the times only choose the parent, and the place among its children."""
        target = self.tier(tier)
        start, end = checked_times(start, end)
        with self.edit(tr("Add annotation")):
            new = self._valued(Annotation(self._new_annotation_id(), tier, start, end), value, cve_ref)
            if target.is_symbolic:
                parent = self._parent_under(target, start, end)
                earlier = [child for child in self.children(parent.id, tier) if child.start + child.end <= start + end]
                self._add_symbolic(new, parent, len(earlier))
            elif target.constraint is Constraint.TIME_SUBDIVISION:
                self._add_to_chain(new, self._parent_under(target, start, end))
            else:
                self._add_free(new)
        return self._annotations[new.id]

    def add_child(self, parent_id: str, tier: str, value: str = "", cve_ref: str | None = None) -> Annotation:
        """An annotation over the whole of its parent; in a symbolic subdivision, one more at the end."""
        parent, target = self.annotation(parent_id), self.tier(tier)
        if target.parent != parent.tier:
            raise EditRefused(tr("“{tier}” does not depend on “{parent}”.", tier=tier, parent=parent.tier))
        if not target.is_symbolic:
            return self.add_annotation(tier, parent.start, parent.end, value, cve_ref)
        with self.edit(tr("Add annotation")):
            new = self._valued(Annotation(self._new_annotation_id(), tier, 0, 0), value, cve_ref)
            self._add_symbolic(new, parent, len(self.children(parent_id, tier)))
        return self._annotations[new.id]

    def set_value(self, annotation_id: str, value: str, cve_ref: str | None = None) -> Annotation:
        """CVE_REF follows the value; `cve_ref` chooses among homonyms."""
        with self.edit(tr("Change value")):
            self._store(self._valued(self.annotation(annotation_id), value, cve_ref))
        return self._annotations[annotation_id]

    def set_times(self, annotation_id: str, start: int, end: int) -> Annotation:
        """Move or resize an annotation with its children. In a time subdivision its neighbours give way."""
        annotation = self.annotation(annotation_id)
        if (start, end) == (annotation.start, annotation.end):
            return annotation
        start, end = checked_times(start, end)
        rule = self._rule(annotation)
        if rule in SYMBOLIC:
            raise EditRefused(tr("Annotations on “{tier}” take their times from their parent.", tier=annotation.tier))
        with self.edit(tr("Change times")):
            if rule is Constraint.TIME_SUBDIVISION:
                self._move_in_chain(annotation, start, end)
            else:
                annotation = self._align_run(annotation_id)
                moved = annotation._replace(start=start, end=end)
                self._place(self._fitted(moved, was=annotation))
        return self._annotations[annotation_id]

    def limits(self, annotation_id: str) -> tuple[int, int]:
        """The earliest start and latest end to which an annotation can be dragged without crossing anything."""
        annotation = self.annotation(annotation_id)
        rule, tier = self._rule(annotation), self._tiers[annotation.tier]
        if rule in SYMBOLIC:
            return annotation.start, annotation.end
        parent = self._annotations.get(annotation.parent or "")
        low, high = (parent.start, parent.end) if parent else (0, MAX_TIME)
        yielding = rule is Constraint.TIME_SUBDIVISION
        if before := tier.before(annotation):
            low = max(low, before.start + 1 if yielding else before.end)
        if after := tier.after(annotation):
            high = min(high, after.end - 1 if yielding else after.start)
        return min(low, annotation.start), max(high, annotation.end)

    def time_owner(self, annotation_id: str) -> Annotation:
        """The annotation itself or, if it is symbolic, the nearest ancestor that has times of its own."""
        annotation = self.annotation(annotation_id)
        while annotation.start_slot is None and annotation.parent in self._annotations:
            annotation = self._annotations[annotation.parent]
        return annotation

    def delete_annotation(self, annotation_id: str) -> None:
        """Delete it with its children. In a subdivision its neighbours close the gap."""
        annotation = self.annotation(annotation_id)
        rule = self._rule(annotation)
        parent = self._annotations.get(annotation.parent or "")
        with self.edit(tr("Delete annotation")):
            if rule in (None, Constraint.INCLUDED_IN):
                self._align_run(annotation_id)
            self._remove(annotation_id)
            rest = self.children(parent.id, annotation.tier) if parent else []
            if parent and rest and rule is Constraint.TIME_SUBDIVISION:
                self._lay_out_chain(parent, rest, [child.start_edge for child in rest[1:]])
            elif parent and rule is Constraint.SYMBOLIC_SUBDIVISION:
                self._lay_out_symbolic(parent, rest)

    def delete_annotations(self, annotation_ids: Iterable[str]) -> None:
        with self.edit(tr("Delete annotations")):
            for annotation_id in list(annotation_ids):
                if annotation_id in self._annotations:  # it may have gone with its parent
                    self.delete_annotation(annotation_id)

    def _valued(self, annotation: Annotation, value: str, cve_ref: str | None = None) -> Annotation:
        value = storable(value)
        if value == annotation.value and cve_ref in (None, annotation.cve_ref):
            return annotation
        vocabulary = self.vocabulary_of(annotation.tier)
        language = self._tiers[annotation.tier].spec.language
        if vocabulary and vocabulary.terms:
            term = vocabulary.find(value, language, cve_ref or annotation.cve_ref)
            cve_ref = term.id if term else None
        elif vocabulary and cve_ref is None and value:
            # The external vocabulary is not at hand, but the tier may already say which entry this value is.
            twins = (other for other in self._tiers[annotation.tier].annotations if other.value == value)
            cve_ref = next((twin.cve_ref for twin in twins if twin.cve_ref), None)
        return annotation._replace(value=value, cve_ref=cve_ref if vocabulary else None)

    def _parent_under(self, tier: Tier, start: int, end: int) -> Annotation:
        """The annotation of the parent tier that has most in common with a stretch of time."""
        candidates = self.tier(tier.parent or "").between(start, end)
        parent = max(candidates, key=lambda candidate: overlap(candidate, start, end), default=None)
        if parent is None or overlap(parent, start, end) <= 0:
            raise _outside_parent(tier)
        return parent

    def _fitted(self, annotation: Annotation, was: Annotation | None = None) -> Annotation:
        """The annotation under its parent, unless it would leave it or overlap a neighbour that it did not before."""
        tier, start, end = self._tiers[annotation.tier], annotation.start, annotation.end
        for other in tier.between(start, end):
            tolerated = was is not None and (other.id == was.id or overlap(other, was.start, was.end) > 0)
            if overlap(other, start, end) > 0 and not tolerated:
                raise overlapping(tier.name)
        if tier.parent is None or not self.has_tier(tier.parent):
            return annotation
        parent = self._parent_under(tier, start, end)
        if start < parent.start or end > parent.end:
            raise _outside_parent(tier)
        return annotation._replace(parent=parent.id)

    def _add_free(self, new: Annotation) -> None:
        self._place(self._fitted(new.with_edges(new_edge(new.start), new_edge(new.end))))

    def _add_symbolic(self, new: Annotation, parent: Annotation, position: int) -> None:
        siblings = self.children(parent.id, new.tier)
        if siblings and self._tiers[new.tier].constraint is Constraint.SYMBOLIC_ASSOCIATION:
            raise EditRefused(tr("“{tier}” allows only one annotation for each parent.", tier=new.tier))
        self._lay_out_symbolic(parent, [*siblings[:position], new, *siblings[position:]])

    def _is_filler(self, annotation: Annotation) -> bool:
        """Whether it only holds a place in a time subdivision, and may give it up."""
        is_subdivision = self._tiers[annotation.tier].constraint is Constraint.TIME_SUBDIVISION
        return is_subdivision and not annotation.value and not self._children.get(annotation.id)

    def _add_to_chain(self, new: Annotation, parent: Annotation) -> None:
        """Give the new annotation its times: neighbours are trimmed, and empty annotations fill what is left."""
        siblings = self.children(parent.id, new.tier)
        start, end = max(new.start, parent.start), min(new.end, parent.end)
        if siblings and not is_chain(parent, siblings):
            self._add_free(new._replace(start=start, end=end))
            return
        slots = {sibling.end: sibling.end_slot for sibling in siblings}
        first, last = (Edge(time, slots[time]) if time in slots else new_edge(time) for time in (start, end))
        before = [sibling for sibling in siblings if sibling.start < start]
        after = [sibling for sibling in siblings if sibling.end > end and sibling.start >= start]
        for covered in siblings[len(before) : len(siblings) - len(after)]:
            if not self._is_filler(covered):
                raise overlapping(new.tier)
            self._remove(covered.id)
        if not before and start > parent.start:
            before = [self._filler(new.tier, parent.start_edge, first)]
        if end < (gap_end := after[0].start_edge if after else parent.end_edge).time:
            after.insert(0, self._filler(new.tier, last, gap_end))
        inner = [child.end_edge for child in before[:-1]] + [first] * bool(before)
        inner += [last] * bool(after) + [child.end_edge for child in after[:-1]]
        self._lay_out_chain(parent, [*before, new, *after], inner)

    def _filler(self, tier: str, start: Edge, end: Edge) -> Annotation:
        return Annotation(self._new_annotation_id(), tier, 0, 0).with_edges(start, end)

    def _move_in_chain(self, annotation: Annotation, start: int, end: int) -> None:
        siblings = self._siblings(annotation)
        parent, position = self.annotation(annotation.parent or ""), siblings.index(annotation)
        edges = [parent.start_edge, *(sibling.end_edge for sibling in siblings)]
        for index, time in ((position, start), (position + 1, end)):
            if index in (0, len(siblings)) and time != edges[index].time:
                raise EditRefused(tr("The outer edges of a subdivision follow its parent: move the parent instead."))
            edges[index] = Edge(time, edges[index].slot)
        self._lay_out_chain(parent, siblings, edges[1:-1])


def overlapping(tier: str) -> EditRefused:
    return EditRefused(tr("This would overlap another annotation on “{tier}”.", tier=tier))


def _outside_parent(tier: Tier) -> EditRefused:
    return EditRefused(
        tr("An annotation on “{tier}” must lie within one on “{parent}”.", tier=tier.name, parent=tier.parent)
    )
