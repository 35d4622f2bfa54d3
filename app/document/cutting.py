"""Splitting and merging annotations, with their children."""

from app.document.annotations import AnnotationEditing
from app.document.hierarchy import new_edge
from app.document.records import SYMBOLIC, Annotation, Constraint, Edge, EditRefused
from app.document.state import Table
from resources.messages import tr


def joined_values(first: str, second: str) -> str:
    return first if first == second else " ".join(value for value in (first, second) if value)


def check_cut(start: int, time: int, end: int) -> None:
    if not start < time < end:
        raise EditRefused(tr("To split, put the playhead between the start and the end."))


class Cutting(AnnotationEditing):
    def split(self, annotation_id: str, time: float) -> tuple[Annotation, Annotation]:
        """Cut in two, both with the value. Timed children are cut too; an associated one stays with the first."""
        annotation, time = self.annotation(annotation_id), round(time)
        check_cut(annotation.start, time, annotation.end)
        rule = self._rule(annotation)
        parent = self._annotations.get(annotation.parent or "")
        if rule is Constraint.SYMBOLIC_ASSOCIATION or (rule in SYMBOLIC and parent is None):
            raise EditRefused(tr("Annotations on “{tier}” take their times from their parent.", tier=annotation.tier))
        with self.edit(tr("Split annotation")):
            if parent and rule is Constraint.SYMBOLIC_SUBDIVISION:
                second = self._twin(annotation)
                self._add_symbolic(second, parent, self._siblings(annotation).index(annotation) + 1)
            elif parent and rule is Constraint.TIME_SUBDIVISION:
                second = self._cut(annotation, edge := new_edge(time), edge)
                self._lay_out_chain(parent, self._siblings(annotation))
            else:
                second = self._cut(self._align_run(annotation_id), new_edge(time), new_edge(time))
        return self._annotations[annotation_id], self._annotations[second.id]

    def merge(self, annotation_id: str, other_id: str | None = None) -> Annotation:
        """Join an annotation with a neighbour, by default the next. Values are joined and children kept."""
        first = self.annotation(annotation_id)
        tier = self._tiers[first.tier]
        second = self.annotation(other_id) if other_id else tier.after(first)
        if second is None:
            raise EditRefused(tr("There is nothing after this to merge it with."))
        if second.start < first.start:
            first, second = second, first
        rule = self._rule(first)
        if tier.after(first) != second or first.parent != second.parent or rule is not self._rule(second):
            raise EditRefused(tr("Only neighbours on one tier, under the same parent, can be merged."))
        with self.edit(tr("Merge annotations")):
            if rule in (None, Constraint.INCLUDED_IN):
                self._align_run(first.id)
                self._align_run(second.id)
            self._join(self._annotations[first.id], self._annotations[second.id])
            parent = self._annotations.get(first.parent or "")
            if parent and rule is Constraint.TIME_SUBDIVISION:
                self._lay_out_chain(parent, self._siblings(first))
            elif parent and rule is Constraint.SYMBOLIC_SUBDIVISION:
                self._lay_out_symbolic(parent, self._siblings(first))
        return self._annotations[first.id]

    def _twin(self, annotation: Annotation) -> Annotation:
        attributes = tuple(pair for pair in annotation.attributes if pair[0] != "ANNOTATION_ID")
        return annotation._replace(id=self._new_annotation_id(), attributes=attributes, foreign_xml=None)

    def _cut(self, annotation: Annotation, first_end: Edge, second_start: Edge) -> Annotation:
        """Cut a timed annotation and share out its children. Returns the second part."""
        time = first_end.time
        families = [(self._rule(family[0]), family) for family in self._families(annotation.id)]
        first = annotation.with_edges(annotation.start_edge, first_end)
        second = self._twin(annotation).with_edges(second_start, annotation.end_edge)
        self._store(first)
        self._store(second)
        for rule, family in families:
            if rule in SYMBOLIC:
                staying = [
                    child
                    for child in family
                    if rule is Constraint.SYMBOLIC_ASSOCIATION or child.start + child.end <= 2 * time
                ]
                self._lay_out_symbolic(first, staying)
                self._lay_out_symbolic(second, family[len(staying) :])
                continue
            is_chain = rule is Constraint.TIME_SUBDIVISION
            edges = (first_end, second_start) if is_chain else (new_edge(time), new_edge(time))
            parts = [self._cut(child, *edges) for child in family if child.start < time < child.end]
            for child in parts + [child for child in family if child.start >= time]:
                self._store(child._replace(parent=second.id))
            for parent in (first, second) if is_chain else ():
                self._lay_out_chain(parent, self.children(parent.id, family[0].tier))
        return second

    def _join(self, first: Annotation, second: Annotation) -> None:
        families = self._families(first.id) + self._families(second.id)
        rules = {family[0].tier: self._rule(family[0]) for family in families}
        merged = first.with_edges(first.start_edge, second.end_edge if second.end >= first.end else first.end_edge)
        merged = self._valued(merged, joined_values(first.value, second.value), None if first.value else second.cve_ref)
        self._store(merged)
        for child in self.children(second.id):
            self._store(child._replace(parent=merged.id))
        self._put(Table.ANNOTATION, second.id, None)
        for tier, rule in rules.items():
            children = self.children(merged.id, tier)
            if rule is Constraint.SYMBOLIC_ASSOCIATION:
                for other in children[1:]:
                    self._join(self._annotations[children[0].id], other)
            if rule in SYMBOLIC:
                self._lay_out_symbolic(merged, self.children(merged.id, tier))
            elif rule is Constraint.TIME_SUBDIVISION:
                self._lay_out_chain(merged, children)
