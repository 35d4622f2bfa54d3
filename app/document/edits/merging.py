"""Merging another document's annotations into tiers that may have their own."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from app.document.document import Document
from app.document.edits.annotations import delete_annotation
from app.document.edits.copying import Copier
from app.document.edits.deriving import is_blank
from app.document.edits.hierarchy import put_annotation, remove_with_children
from app.document.intervals import overlap
from app.document.records import Annotation, Constraint
from app.document.vocabulary import composed


class Keep(StrEnum):
    """What becomes of annotations that conflict."""

    BOTH = "both"  # theirs go to tiers of their own
    MINE = "mine"
    THEIRS = "theirs"


class Conflict(NamedTuple):
    """Annotations at the same place with other values or other times."""

    mine: Sequence[Annotation]
    theirs: Sequence[Annotation]


class Merger:
    """Use in an edit. The counts are by the other document's tiers, but for `removed`."""

    def __init__(
        self,
        document: Document,
        other: Document,
        tiers: Mapping[str, str],
        keep: Keep,
        adapt: Callable[[Annotation, str], Annotation],
    ) -> None:
        """`tiers` has the receiving tiers by the other document's names; they have the same hierarchy."""
        self._document, self._other, self._tiers, self._keep, self._adapt = document, other, tiers, keep, adapt
        self._copier = Copier(document, other, tiers, adapt)
        self.conflicts: list[Conflict] = []
        self.added: Counter[str] = Counter()  # empty annotations that were given a value included
        self.same: Counter[str] = Counter()
        self.contested: Counter[str] = Counter()  # theirs in a conflict, with the dependents that share their fate
        self.removed = 0  # mine that were deleted or given another value

    def merge(self, root: Annotation) -> bool:
        """An annotation of an independent tier, with its dependents. Returns whether any of them conflicts."""
        before = len(self.conflicts)
        self._merge_timed(root, None)
        return len(self.conflicts) > before

    def _merge_timed(self, theirs: Annotation, parent: Annotation | None) -> None:
        tier = self._document.tier(self._tiers[theirs.tier])
        near = tier.between(theirs.start, max(theirs.end, theirs.start + 1))
        near = [each for each in near if each.id not in self._copier.made]
        twins = [each for each in near if (each.start, each.end) == (theirs.start, theirs.end)]
        if twins:
            self._merge_twins(min(twins, key=lambda twin: twin.value != theirs.value), theirs)
        elif rivals := [each for each in near if overlap(each, theirs.start, theirs.end) > 0]:
            self._settle(rivals, [theirs], parent, delete_annotation)
        else:
            self._add([theirs], parent)

    def _merge_twins(self, mine: Annotation, theirs: Annotation) -> None:
        if composed(theirs.value) in ("", composed(mine.value)):
            self.same[theirs.tier] += 1
        elif not mine.value:
            self.added[theirs.tier] += 1
            self._take_value(mine, theirs)
        else:
            self.conflicts.append(Conflict([mine], [theirs]))
            self.contested[theirs.tier] += 1
            if self._keep is Keep.THEIRS:
                self.removed += 1
                self._take_value(mine, theirs)
        for tier in self._other.child_tiers(theirs.tier):
            if tier.name in self._tiers and (family := self._other.children(theirs.id, tier.name)):
                self._merge_family(family, mine)

    def _merge_family(self, theirs: list[Annotation], parent: Annotation) -> None:
        tier = self._document.tier(self._tiers[theirs[0].tier])
        if tier.constraint is Constraint.INCLUDED_IN:
            for each in theirs:
                self._merge_timed(each, parent)
            return
        mine = self._document.children(parent.id, tier.name)
        if [(each.start, each.end) for each in mine] == [(each.start, each.end) for each in theirs]:
            for own, other in zip(mine, theirs, strict=True):
                self._merge_twins(own, other)
        elif not mine or (len(mine) == 1 and is_blank(self._document, mine[0])):
            for placeholder in mine:
                remove_with_children(self._document, placeholder.id)
            self._add(theirs, parent)
        elif len(theirs) == 1 and is_blank(self._other, theirs[0]):
            self.same += self._count(theirs)
        else:
            self._settle(mine, theirs, parent, remove_with_children)

    def _settle(
        self,
        mine: list[Annotation],
        theirs: list[Annotation],
        parent: Annotation | None,
        remove: Callable[[Document, str], None],
    ) -> None:
        self.conflicts.append(Conflict(mine, theirs))
        self.contested += self._count(theirs)
        if self._keep is Keep.THEIRS:
            before = self._document.annotation_count
            for each in mine:
                remove(self._document, each.id)
            self.removed += before - self._document.annotation_count
            self._copier.copy(theirs, parent)

    def _add(self, theirs: list[Annotation], parent: Annotation | None) -> None:
        self._copier.copy(theirs, parent)
        self.added += self._count(theirs)

    def _take_value(self, mine: Annotation, theirs: Annotation) -> None:
        adapted = self._adapt(theirs, mine.tier)
        put_annotation(self._document, mine._replace(value=adapted.value, cve_ref=adapted.cve_ref))

    def _count(self, annotations: Sequence[Annotation]) -> Counter[str]:
        counts: Counter[str] = Counter()
        for each in annotations:
            if each.tier in self._tiers:
                counts[each.tier] += 1
                counts.update(self._count(self._other.children(each.id)))
        return counts
