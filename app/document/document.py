"""The document: everything that a person edits. Only one thread may use it."""

import json
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from typing import Any, TypeVar

from app.document.conventions import Conventions
from app.document.history import History
from app.document.intervals import Intervals, in_chain_order, in_time_order
from app.document.records import Annotation, EditRefused, LinguisticType, Media, Proposal, Status
from app.document.store import Store, Table, Write
from app.document.tier import Tier
from app.document.vocabulary import Vocabulary
from resources.messages import tr

_FILL_ORDER = [Table.TIER, *(table for table in Table if table is not Table.TIER)]

Result = TypeVar("Result")


class _Rehearsed(Exception):
    pass


def to_json(value: Any) -> str:
    """Compact JSON, in which numpy's numbers and arrays become plain ones."""
    return json.dumps(value, separators=(",", ":"), default=_plain)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be stored as JSON")


class Document:
    """A store, its history, and the questions that can be asked of it. The functions of `edits` change it."""

    def __init__(self) -> None:
        self.store = Store()
        self.history = History(self.store)
        self.external_vocabularies: dict[str, Vocabulary] = {}  # by name, as read from local .ecv files
        self.conventions = Conventions()  # of its corpus, as read from their file
        self.warnings: list[str] = []  # what was odd in the file that it was read from
        self.file_remainder: Any = None  # what the file holds and Signloom does not edit, for its writer

    def edit(self, label: str, *, undoable: bool = True) -> AbstractContextManager[None]:
        """Make everything inside one step; an exception takes it all back. Inner edits join the outer one."""
        return self.history.edit(label, undoable=undoable)

    def put(self, table: Table, key: str, value: Any) -> None:
        """Replace one value, unchecked, inside an edit; None removes it."""
        self.history.put(table, key, value)

    def rehearse(self, edit: Callable[[], Result]) -> Result:
        """What an edit would return. It is taken back before anybody hears of it."""
        last_number, at_hand = self.store.last_annotation_number, dict(self.external_vocabularies)
        try:
            with suppress(_Rehearsed), self.edit(""):
                result = edit()
                raise _Rehearsed
        finally:
            self.store.last_annotation_number, self.external_vocabularies = last_number, at_hand
        return result

    def become(self, other: "Document") -> None:
        """Take another document's content, as one change that clears the history. Subscribers stay."""
        filled = [
            Write(table, key, None, value) for table in _FILL_ORDER for key, value in other.store.tables[table].items()
        ]
        emptied = [
            Write(table, key, None, None)
            for table in reversed(_FILL_ORDER)
            for key in self.store.tables[table].keys() - other.store.tables[table].keys()
        ]
        self.file_remainder = other.file_remainder
        self.store.last_annotation_number = max(self.store.last_annotation_number, other.store.last_annotation_number)
        self.history.clear()
        self.history.replay(filled + emptied)

    @property
    def tiers(self) -> list[Tier]:
        return self.store.ordered_tiers

    @property
    def eaf_tiers(self) -> list[Tier]:
        """Without those that only hold proposals."""
        return [tier for tier in self.tiers if not tier.spec.provisional]

    def has_tier(self, name: str) -> bool:
        return name in self.store.tiers

    def tier(self, name: str) -> Tier:
        if name not in self.store.tiers:
            raise EditRefused(tr("There is no tier named “{tier}”.", tier=name))
        return self.store.tiers[name]

    def child_tiers(self, name: str) -> list[Tier]:
        return [tier for tier in self.tiers if tier.parent == name]

    def descendant_tiers(self, name: str) -> list[Tier]:
        """The tiers under one, each before its own children."""
        return [tier for child in self.child_tiers(name) for tier in (child, *self.descendant_tiers(child.name))]

    def depth(self, name: str) -> int:
        parent = self.tier(name).parent
        return 1 + self.depth(parent) if parent in self.store.tiers else 0

    @property
    def participants(self) -> list[str]:
        return sorted({tier.participant for tier in self.tiers} - {""})

    @property
    def linguistic_types(self) -> list[LinguisticType]:
        return list(self.store.types.values())

    @property
    def vocabularies(self) -> list[Vocabulary]:
        """As the document declares them; `vocabulary` gives an external one with the terms of its file."""
        return list(self.store.vocabularies.values())

    def vocabulary_of(self, tier: str) -> Vocabulary | None:
        return self.vocabulary(self.tier(tier).linguistic_type.vocabulary or "")

    def vocabulary(self, name: str) -> Vocabulary | None:
        declared, copy = self.store.vocabularies.get(name), self.external_vocabularies.get(name)
        return copy if copy and declared and copy.url == declared.url else declared  # a link may have been undone

    def has_annotation(self, annotation_id: str | None) -> bool:
        return annotation_id in self.store.annotations

    def annotation(self, annotation_id: str) -> Annotation:
        if annotation_id not in self.store.annotations:
            raise EditRefused(tr("This annotation no longer exists."))
        return self.store.annotations[annotation_id]

    def children(self, annotation_id: str, tier: str | None = None) -> list[Annotation]:
        """The annotations that depend directly on one, by start."""
        children = (self.store.annotations[child] for child in self.store.children.get(annotation_id, ()))
        found = sorted((child for child in children if tier in (None, child.tier)), key=in_time_order)
        # Times cannot order the parts of a parent that has fewer milliseconds than parts.
        return in_chain_order(found) if tier and found and found[0].start == found[0].end else found

    @property
    def annotation_count(self) -> int:
        return len(self.store.annotations)

    def has_proposal(self, proposal_id: str | None) -> bool:
        return proposal_id in self.store.proposals

    def proposal(self, proposal_id: str) -> Proposal:
        if proposal_id not in self.store.proposals:
            raise EditRefused(tr("This proposal no longer exists."))
        return self.store.proposals[proposal_id]

    def proposals(
        self, tier: str | None = None, status: Status | None = None, source: str | None = None
    ) -> list[Proposal]:
        """By start."""
        found = [proposal for index in self._indexes(tier, status) for proposal in index.items]
        return sorted((item for item in found if source in (None, item.source)), key=in_time_order)

    def proposals_between(
        self, tier: str | None, start: float, end: float, status: Status | None = Status.PENDING
    ) -> list[Proposal]:
        found = [index.between(start, end) for index in self._indexes(tier, status)]
        return found[0] if len(found) == 1 else sorted((item for each in found for item in each), key=in_time_order)

    def count_proposals(self, tier: str | None = None, status: Status | None = None) -> int:
        return sum(len(index.items) for index in self._indexes(tier, status))

    def next_pending(
        self, mark: Proposal | int = 0, tiers: Iterable[str] | None = None, *, backwards: bool = False
    ) -> Proposal | None:
        """The pending proposal after or before another, which may be gone or decided, or a time."""
        names: Iterable[str | None] = [None] if tiers is None else tiers
        indexes = [index for name in names for index in self._indexes(name, Status.PENDING)]
        nearest = [found for index in indexes if (found := index.before(mark) if backwards else index.after(mark))]
        return (max if backwards else min)(nearest, key=in_time_order, default=None)

    @property
    def sources(self) -> list[str]:
        return sorted(source for source, ids in self.store.by_source.items() if ids)

    def sources_by_tier(self) -> dict[str, set[str]]:
        """For the tiers that hold proposals. It takes no longer when there are many."""
        sources: dict[str, set[str]] = {}
        for tier, source in +self.store.placements:
            sources.setdefault(tier, set()).add(source)
        return sources

    def tier_of_source(self, source: str) -> str | None:
        """The tier that holds a source's latest proposal."""
        tiers = [tier for tier, placed in +self.store.placements if placed == source and tier in self.store.tiers]
        if len(tiers) <= 1:
            return next(iter(tiers), None)
        known = [self.store.proposals[each] for each in self.store.by_source[source]]
        latest = max((item for item in known if item.tier in self.store.tiers), key=in_time_order, default=None)
        return latest.tier if latest else None

    def redirection(self, source: str) -> str | None:
        """The tier that a person chose for a source's proposals, if any."""
        return self.store.routes.get(source)

    @property
    def end(self) -> int:
        """When the last annotation or proposal ends."""
        ends = [tier.index.end for tier in self.tiers] + [index.end for index in self.store.proposal_index.values()]
        return max(ends, default=0)

    @property
    def media(self) -> tuple[Media, ...]:
        return self.store.tables[Table.LINKS].get("media", ())

    @property
    def linked_files(self) -> tuple[Media, ...]:
        """Secondary files, such as curves. ASSOCIATED_WITH is among their `attributes`."""
        return self.store.tables[Table.LINKS].get("files", ())

    def get_data(self, key: str, default: Any = None) -> Any:
        """A fresh copy of a value kept in the .signloom."""
        text = self.store.tables[Table.DATA].get(key)
        return default if text is None else json.loads(text)

    def set_data(self, key: str, value: Any, label: str | None = None, *, undoable: bool = True) -> None:
        """Keep a JSON value in the .signloom; None removes it."""
        with self.edit(label or tr("Change settings"), undoable=undoable):
            self.put(Table.DATA, key, None if value is None else to_json(value))

    def data_keys(self, prefix: str = "") -> list[str]:
        return sorted(key for key in self.store.tables[Table.DATA] if key.startswith(prefix))

    def _indexes(self, tier: str | None, status: Status | None) -> list[Intervals[Proposal]]:
        if tier is not None and status is not None:
            return [self.store.proposal_index[tier, status]]
        indexes = self.store.proposal_index.items()
        return [index for (name, state), index in indexes if tier in (None, name) and status in (None, state)]
