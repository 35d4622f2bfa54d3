"""Choosing the time slots of a file to be written, so that those no edit touched stay as they were."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, count

from app.document import Annotation, Constraint, Document
from app.document.records import Attributes, Edge
from app.formats.eaf.remainder import Remainder


class SlotPlan:
    def __init__(self, document: Document, remainder: Remainder) -> None:
        self._remainder = remainder
        self._edges: dict[str, tuple[Edge, Edge]] = {}
        for tier in sorted(document.tiers, key=lambda tier: document.depth(tier.name)):
            timed = [item for item in tier.annotations if item.start_slot is not None]
            self._edges.update((item.id, (item.start_edge, item.end_edge)) for item in timed)
            if tier.constraint is Constraint.TIME_SUBDIVISION:
                self._share_edges(timed)
        edges = dict.fromkeys(edge for pair in self._edges.values() for edge in pair)
        self._ids = {edge: edge.slot or "" for edge in edges if self._is_as_read(edge)}
        self._untouched = set(self._ids.values())
        self._changed = sorted((edge for edge in edges if edge not in self._ids), key=lambda edge: edge.time)
        self._name_changed_edges(document)

    def slots_of(self, annotation: Annotation) -> tuple[str, str]:
        start, end = self._edges[annotation.id]
        return self._ids[start], self._ids[end]

    def slots(self) -> Iterator[Attributes]:
        """The attributes of each slot: the untouched ones in their old order, the others among them by time."""
        remainder = self._remainder
        kept = [slot for slot in remainder.slots if slot.id in self._untouched or slot.id not in remainder.edges]
        reached = list(accumulate((remainder.slot_times.get(slot.id, 0) for slot in kept), max))
        written = 0
        for edge in self._changed:
            position = bisect_right(reached, edge.time)
            # An unaligned slot has no time to compare, but its estimate says which side of the new one it is on.
            while position > written and self._is_estimated_after(kept[position - 1].id, edge.time):
                position -= 1
            yield from (slot.attributes for slot in kept[written:position])
            written = max(written, position)
            yield (("TIME_SLOT_ID", self._ids[edge]), *([("TIME_VALUE", str(edge.time))] if edge.aligned else []))
        yield from (slot.attributes for slot in kept[written:])

    def _is_estimated_after(self, slot: str, time: int) -> bool:
        edge = self._remainder.edges.get(slot)
        return edge is not None and not edge.aligned and edge.time > time

    def _is_as_read(self, edge: Edge) -> bool:
        return self._remainder.edges.get(edge.slot or "") == edge

    def _share_edges(self, children: list[Annotation]) -> None:
        """ELAN follows a subdivision from slot to slot, so edges that meet there must be one slot."""

        def shared(own: Edge, other: Edge) -> Edge:
            is_edited = not (self._is_as_read(own) and self._is_as_read(other))
            return other if own.time == other.time and is_edited else own

        reached: dict[str, Edge] = {}
        for child in children:
            if child.parent in self._edges:
                parent_start, parent_end = self._edges[child.parent]
                start = shared(child.start_edge, reached.get(child.parent, parent_start))
                reached[child.parent] = shared(child.end_edge, parent_end)
                self._edges[child.id] = (start, reached[child.parent])

    def _name_changed_edges(self, document: Document) -> None:
        """A slot that moved keeps its id, unless an annotation that did not move still uses it."""
        in_file = {slot.id for slot in self._remainder.slots}
        reusable = (in_file & self._remainder.edges.keys()) - self._untouched
        numbered = (f"ts{number}" for number in count(len(in_file) + 1))
        taken = in_file | self._remainder.edges.keys()
        fresh = (name for name in numbered if name not in taken and not document.has_annotation(name))
        for edge in self._changed:
            if edge.slot in reusable:
                reusable.remove(edge.slot)
                self._ids[edge] = edge.slot
            else:
                self._ids[edge] = next(fresh)
