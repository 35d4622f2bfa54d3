"""Giving every annotation of a file its times and its parent, whatever the file leaves unsaid."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from app.document import Annotation, Constraint, Tier
from app.document.edits.hierarchy import even_cuts
from app.document.intervals import Intervals, in_chain_order, overlap


class SlotTimes:
    """The time of each slot: its own, or an estimate for an unaligned one."""

    def __init__(self, order: list[str], aligned: dict[str, int]) -> None:
        self._order = order
        self._aligned = aligned
        self._known = dict(aligned)
        self._by_order: dict[str, int] | None = None

    def timed(self, annotations: list[Annotation]) -> list[Annotation]:
        """One tier's annotations with times. Parents go first: their estimates bound those of their children."""
        known, aligned = self._known, self._aligned
        following = {item.start_slot or "": item.end_slot or "" for item in annotations}
        for first in [slot for slot, end in following.items() if slot in known and end not in known]:
            run = [first]
            while run[-1] in following and (len(run) == 1 or run[-1] not in known):
                run.append(following.pop(run[-1]))
            if run[-1] in known:
                known.update(zip(run[1:-1], even_cuts(known[first], known[run[-1]], len(run) - 1)[1:], strict=False))
        return [
            item._replace(
                start=self._time(item.start_slot or ""),
                end=self._time(item.end_slot or ""),
                start_aligned=item.start_slot in aligned,
                end_aligned=item.end_slot in aligned,
            )
            for item in annotations
        ]

    def _time(self, slot: str) -> int:
        if slot not in self._known:
            self._known[slot] = self._estimates_by_order().get(slot, 0)
        return self._known[slot]

    def _estimates_by_order(self) -> dict[str, int]:
        """The last resort: even steps between the aligned slots around each one in the file's list."""
        if self._by_order is None:
            anchors = [(index, self._aligned[slot]) for index, slot in enumerate(self._order) if slot in self._aligned]
            last_index, last_time = anchors[-1] if anchors else (-1, 0)
            unbounded = len(self._order) - last_index
            self._by_order = {}
            for (a, start), (b, end) in pairwise([(-1, 0), *anchors, (len(self._order), last_time + 100 * unbounded)]):
                cuts = even_cuts(start, max(start, end), b - a)
                self._by_order.update(zip(self._order[a + 1 : b], cuts[1:], strict=False))
        return self._by_order


def under_parents(annotations: list[Annotation], parents: list[Annotation]) -> list[Annotation]:
    """Timed annotations, each with the parent that holds it, or failing that most of it."""
    index = Intervals(parents)

    def adopted(child: Annotation) -> Annotation:
        nearest = index.before(child.start + 1)
        if nearest is None or nearest.end < child.end:
            candidates = index.between(child.start, max(child.end, child.start + 1))
            nearest = max(candidates, key=lambda parent: overlap(parent, child.start, child.end), default=None)
        return child._replace(parent=nearest.id) if nearest else child

    return [adopted(child) for child in annotations]


def symbolic_generations(
    timed: Iterable[Annotation], symbolic: list[Annotation], tiers: dict[str, Tier]
) -> Iterable[list[Annotation]]:
    """Symbolic annotations with their parents' times, a generation at a time. Orphans are left out."""
    families: defaultdict[str | None, defaultdict[str, list[Annotation]]] = defaultdict(lambda: defaultdict(list))
    for annotation in symbolic:
        families[annotation.parent][annotation.tier].append(annotation)
    subdivided = {name for name, tier in tiers.items() if tier.constraint is Constraint.SYMBOLIC_SUBDIVISION}
    parents = list(timed)
    while parents and families:
        children: list[Annotation] = []
        for parent in parents:
            for tier, family in families.pop(parent.id).items() if parent.id in families else ():
                if tier in subdivided:
                    times = pairwise(even_cuts(parent.start, parent.end, len(family)))
                    parts = zip(in_chain_order(family), times, strict=True)
                    children += [child._replace(start=start, end=end) for child, (start, end) in parts]
                else:
                    children += [child._replace(start=parent.start, end=parent.end) for child in family]
        yield children
        parents = children
