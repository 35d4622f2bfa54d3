"""A document's tables and indexes, and the one primitive that changes them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

from app.document.intervals import Intervals
from app.document.records import Annotation, Change, LinguisticType, Proposal, Status, TierSpec
from app.document.tier import Tier
from app.document.vocabulary import Vocabulary

Derived = TypeVar("Derived")


class Table(StrEnum):
    ANNOTATION = "annotation"
    TIER = "tier"
    TYPE = "type"
    VOCABULARY = "vocabulary"
    DECLARATION = "declaration"  # by id; only those added since the file was read
    LINKS = "links"  # "media" and "files", each a tuple of descriptors
    PROPOSAL = "proposal"
    ROUTE = "route"  # the tier that a source's proposals go to
    DATA = "data"  # JSON texts
    RENAME = "rename"  # not a table: a write that renames a tier wherever it is named


class Write(NamedTuple):
    """One value replaced by another; None stands for no value."""

    table: Table
    key: str
    old: Any
    new: Any

    def inverse(self) -> "Write":
        return Write(self.table, self.key, self.new, self.old)


class Store:
    def __init__(self) -> None:
        self.tables: dict[Table, dict[str, Any]] = {table: {} for table in Table}
        self.writes = 0  # rises at each, even within an edit: what was derived at the same count still holds
        self.last_annotation_number = 0
        self.last_proposal_number = 0
        self.annotations: dict[str, Annotation] = self.tables[Table.ANNOTATION]
        self.proposals: dict[str, Proposal] = self.tables[Table.PROPOSAL]
        self.types: dict[str, LinguisticType] = self.tables[Table.TYPE]
        self.vocabularies: dict[str, Vocabulary] = self.tables[Table.VOCABULARY]
        self.routes: dict[str, str] = self.tables[Table.ROUTE]
        self.tiers: dict[str, Tier] = {}
        self._tier_order: list[Tier] | None = None
        self.children: defaultdict[str, set[str]] = defaultdict(set)
        self.proposal_index: defaultdict[tuple[str, Status], Intervals[Proposal]] = defaultdict(Intervals)
        self.by_source: defaultdict[str, set[str]] = defaultdict(set)
        self.placements: Counter[tuple[str, str]] = Counter()  # proposals by tier and source
        self._derived: dict[Hashable, Any] = {}

    def derived(self, key: Hashable, work_out: Callable[[], Derived]) -> Derived:
        """Kept until anything but an annotation or a proposal is written, so it must not depend on those."""
        known = self._derived
        if key not in known:
            known[key] = work_out()
        value: Derived = known[key]
        return value

    @property
    def ordered_tiers(self) -> list[Tier]:
        if self._tier_order is None:
            self._tier_order = sorted(self.tiers.values(), key=lambda tier: (tier.spec.rank, tier.name))
        return list(self._tier_order)

    def load(self, table: Table, values: Iterable[tuple[str, Any]]) -> None:
        """Fill a table from a file: no checks, no history, no notice."""
        if table is not Table.ANNOTATION:
            unheard = Change()
            for key, value in values:
                self.apply(Write(table, key, None, value), unheard)
            return
        self.writes += 1
        self.annotations.update(values)
        by_tier = defaultdict(list)
        for annotation in self.annotations.values():
            by_tier[annotation.tier].append(annotation)
            if annotation.parent is not None:
                self.children[annotation.parent].add(annotation.id)
        for name, annotations in by_tier.items():
            self.tiers[name].index = Intervals(annotations)

    def apply(self, write: Write, change: Change) -> None:
        self.writes += 1
        table, key, _, new = write
        if table is not Table.ANNOTATION and table is not Table.PROPOSAL:
            self._derived = {}
        if table is Table.RENAME:
            self._rename(write.old, new, change)
            return
        rows = self.tables[table]
        old = rows.get(key)
        if new is None:
            rows.pop(key, None)
        else:
            rows[key] = new
        if table is Table.ANNOTATION:
            self._index_annotation(old, new)
            change.annotations.add(key)
            change.tiers.update(item.tier for item in (old, new) if item)
        elif table is Table.PROPOSAL:
            self._index_proposal(old, new)
            change.proposals.add(key)
            change.tiers.update(item.tier for item in (old, new) if item)
        elif table is Table.DATA:
            change.keys.add(key)
        elif table is Table.LINKS:
            change.media = True
        else:
            change.structure = True
            if table is Table.TIER:
                self._index_tier(key, new)
                change.tiers.add(key)

    def _index_annotation(self, old: Annotation | None, new: Annotation | None) -> None:
        if old:
            self.tiers[old.tier].index.remove(old)
            if old.parent is not None:
                self.children[old.parent].discard(old.id)
        if new:
            self.tiers[new.tier].index.add(new)
            if new.parent is not None:
                self.children[new.parent].add(new.id)

    def _index_proposal(self, old: Proposal | None, new: Proposal | None) -> None:
        if old:
            self.proposal_index[old.tier, old.status].remove(old)
            self.by_source[old.source].discard(old.id)
            self.placements[old.tier, old.source] -= 1
        if new:
            self.proposal_index[new.tier, new.status].add(new)
            self.by_source[new.source].add(new.id)
            self.placements[new.tier, new.source] += 1
            # An id is never given twice, since the history may still name a proposal that is gone.
            if new.id[1:].isdecimal():
                self.last_proposal_number = max(self.last_proposal_number, int(new.id[1:]))

    def _index_tier(self, name: str, spec: TierSpec | None) -> None:
        self._tier_order = None
        if spec is None:
            self.tiers.pop(name, None)
        elif name in self.tiers:
            self.tiers[name].spec = spec
        else:
            self.tiers[name] = Tier(spec, self.types)

    def _rename(self, old: str, new: str, change: Change) -> None:
        """Done on whatever is there now, so that undo also carries proposals that came after the renaming."""
        if old not in self.tiers:  # a provisional tier, dropped since
            return
        tier = self.tiers[new] = self.tiers.pop(old)
        del self.tables[Table.TIER][old]
        self.apply(Write(Table.TIER, new, None, tier.spec._replace(name=new)), change)
        for child in [child for child in self.ordered_tiers if child.parent == old]:
            self.apply(Write(Table.TIER, child.name, None, child.spec._replace(parent=new)), change)
        tier.index = Intervals(annotation._replace(tier=new) for annotation in tier.annotations)
        self.annotations.update((annotation.id, annotation) for annotation in tier.annotations)
        for status in Status:
            for proposal in self.proposal_index[old, status].items[::-1]:
                self.apply(Write(Table.PROPOSAL, proposal.id, None, replace(proposal, tier=new)), change)
        self.routes.update({source: new for source, name in self.routes.items() if name == old})
        change.tiers.add(old)
        change.renamed[old] = new
