"""Editing a document's tiers, linguistic types and vocabularies."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from app.document.bulk import BulkEditing
from app.document.records import Constraint, EditRefused, LinguisticType, Status, TierSpec, storable
from app.document.state import Table, Write
from app.document.tier import Tier
from app.document.vocabulary import Term, Vocabulary
from resources.messages import tr

DEFAULT_TYPE = "default-lt"  # ELAN's own name for it
MAX_TIER_DEPTH = 50
_KEEP: Any = object()


class StructureEditing(BulkEditing):
    @property
    def linguistic_types(self) -> list[LinguisticType]:
        return list(self._types.values())

    @property
    def vocabularies(self) -> list[Vocabulary]:
        """As the document declares them; `vocabulary_of` gives an external one with the terms of its file."""
        return list(self._vocabularies.values())

    @property
    def participants(self) -> list[str]:
        return sorted({tier.participant for tier in self.tiers} - {""})

    def descendant_tiers(self, name: str) -> list[Tier]:
        """The tiers under one, each before its own children."""
        return [tier for child in self.child_tiers(name) for tier in (child, *self.descendant_tiers(child.name))]

    def depth(self, name: str) -> int:
        parent = self.tier(name).parent
        return 1 + self.depth(parent) if parent in self._tiers else 0

    def add_tier(
        self,
        name: str,
        parent: str | None = None,
        constraint: Constraint | str | None = None,
        *,
        linguistic_type: str | None = None,
        vocabulary: str | None = None,
        participant: str | None = None,
        annotator: str | None = None,
        index: int | None = None,
    ) -> Tier:
        """Without `linguistic_type`, a type with that constraint and vocabulary is found or made."""
        name = self._free_name(name)
        with self.edit(tr("Add tier")):
            rank = max((tier.spec.rank for tier in self._tiers.values()), default=-1) + 1
            if parent is not None:
                participant = participant or self.tier(parent).spec.participant
            if parent is not None and index is None:
                family = [self.tier(parent), *self.descendant_tiers(parent)]
                index = max(map(self.tiers.index, family)) + 1
            type_name = linguistic_type or self._type_for(Constraint(constraint) if constraint else None, vocabulary)
            spec = TierSpec(name, type_name, rank, parent, _optional(participant), _optional(annotator))
            self._check_dependence(spec)
            self._put(Table.TIER, name, spec)
            if index is not None:
                self.move_tier(name, index)
        return self._tiers[name]

    def rename_tier(self, name: str, new_name: str) -> Tier:
        tier = self.tier(name)
        if new_name.strip() != name:
            new_name = self._free_name(new_name)
            with self.edit(tr("Rename tier")):
                for status in Status:
                    for source in {proposal.source for proposal in self._proposal_index[name, status].items}:
                        if source not in self._routes and (status is Status.PENDING or self._only_on(source, name)):
                            self._put(Table.ROUTE, source, name)
                self._write(Write(Table.RENAME, "", name, new_name))
        return tier

    def move_tier(self, name: str, index: int) -> None:
        """Put a tier at a position of `tiers`."""
        names = [tier.name for tier in self.tiers if tier is not self.tier(name)]
        names.insert(max(index, 0), name)
        self.reorder_tiers(names)

    def reorder_tiers(self, names: Sequence[str]) -> None:
        """List these tiers first, in this order."""
        ordered = dict.fromkeys([*map(self.tier, names), *self.tiers])
        with self.edit(tr("Reorder tiers")):
            for rank, tier in enumerate(ordered):
                self._put(Table.TIER, tier.name, tier.spec._replace(rank=rank))

    def delete_tier(self, name: str) -> None:
        """Delete a tier and the tiers under it, with their annotations and all but their rejected proposals."""
        with self.edit(tr("Delete tier")):
            for tier in reversed([self.tier(name), *self.descendant_tiers(name)]):
                for annotation in tier.annotations[::-1]:
                    self._remove(annotation.id)
                for status in (Status.PENDING, Status.ACCEPTED):
                    for proposal in self._proposal_index[tier.name, status].items[::-1]:
                        self._put(Table.PROPOSAL, proposal.id, None)
                for source in [source for source, target in self._routes.items() if target == tier.name]:
                    self._put(Table.ROUTE, source, None)
                self._put(Table.TIER, tier.name, None)

    def change_tier(
        self,
        name: str,
        *,
        participant: str | None = _KEEP,
        annotator: str | None = _KEEP,
        colour: str | None = _KEEP,
        hidden: bool = _KEEP,
        parent: str | None = _KEEP,
        constraint: Constraint | str | None = _KEEP,
        vocabulary: str | None = _KEEP,
        linguistic_type: str = _KEEP,
    ) -> Tier:
        """Change the attributes given. Under a new parent or constraint, the annotations must all fit."""
        tier = self.tier(name)
        spec, old_type = tier.spec, tier.linguistic_type
        texts = {"participant": participant, "annotator": annotator, "colour": colour}
        changes: dict[str, Any] = {
            key: _optional(text) for key, text in texts.items() if text is not _KEEP and text != getattr(tier, key)
        }
        given: dict[str, Any] = {"hidden": hidden, "parent": parent, "linguistic_type": linguistic_type}
        spec = spec._replace(**changes, **{key: value for key, value in given.items() if value is not _KEEP})
        with self.edit(tr("Change tier")):
            if linguistic_type is _KEEP:
                if constraint is _KEEP:
                    constraint = None if spec.parent is None and tier.parent else old_type.constraint
                vocabulary = old_type.vocabulary if vocabulary is _KEEP else vocabulary or None
                if (constraint, vocabulary) != (old_type.constraint, old_type.vocabulary):
                    wanted = Constraint(constraint) if constraint else None
                    spec = spec._replace(linguistic_type=self._type_for(wanted, vocabulary))
            if (spec.parent, spec.linguistic_type) != (tier.parent, old_type.name):
                spec = spec._replace(found_constraint=None)
                self._check_dependence(spec)
            self._respecify(tier, spec)
            if tier.linguistic_type.vocabulary != old_type.vocabulary:
                self._relink_values(tier)
        return tier

    def set_linguistic_type(
        self, name: str, constraint: Constraint | str | None = None, vocabulary: str | None = None
    ) -> LinguisticType:
        """Add a type or change one. The constraint of a type in use cannot change."""
        name = _checked_name(name)
        self._check_vocabulary(vocabulary)
        old = self._types.get(name, LinguisticType(name))
        new = old._replace(constraint=Constraint(constraint) if constraint else None, vocabulary=vocabulary)
        users = [tier for tier in self.tiers if tier.spec.linguistic_type == name]
        if users and new.constraint != old.constraint:
            raise _in_use(name, users[0].name)
        with self.edit(tr("Change tier type")):
            self._put(Table.TYPE, name, new)
            for tier in users if new.vocabulary != old.vocabulary else ():
                self._relink_values(tier)
        return new

    def delete_linguistic_type(self, name: str) -> None:
        for tier in self.tiers:
            if tier.spec.linguistic_type == name:
                raise _in_use(name, tier.name)
        with self.edit(tr("Delete tier type")):
            self._put(Table.TYPE, name, None)

    def set_vocabulary(self, vocabulary: Vocabulary) -> Vocabulary:
        """Add a vocabulary or replace the one of that name. Terms without an id get one."""
        name = _checked_name(vocabulary.name)
        terms = tuple(_identified(term, name) for term in vocabulary.terms if term.value)
        terms = tuple({(term.id, term.language): term for term in terms}.values())
        vocabulary = replace(vocabulary, name=name, terms=terms, description=storable(vocabulary.description))
        with self.edit(tr("Change vocabulary")):
            self._put(Table.VOCABULARY, name, vocabulary)
        return vocabulary

    def rename_vocabulary(self, name: str, new_name: str) -> None:
        """Its entries keep their ids, so annotations still point at them."""
        self._check_vocabulary(name)
        if new_name == name or (new_name := _checked_name(new_name)) == name:
            return
        if self._vocabularies[name].url:
            raise EditRefused(tr("“{name}” is an external vocabulary: change it in its own file.", name=name))
        if new_name in self._vocabularies:
            raise EditRefused(tr("There is already a vocabulary named “{name}”.", name=new_name))
        with self.edit(tr("Change vocabulary")):
            self._put(Table.VOCABULARY, new_name, replace(self._vocabularies[name], name=new_name))
            for kind in self.linguistic_types:
                if kind.vocabulary == name:
                    self._put(Table.TYPE, kind.name, kind._replace(vocabulary=new_name))
            self._put(Table.VOCABULARY, name, None)

    def delete_vocabulary(self, name: str) -> None:
        with self.edit(tr("Delete vocabulary")):
            for kind in self.linguistic_types:
                if kind.vocabulary == name:
                    self.set_linguistic_type(kind.name, kind.constraint, None)
            self._put(Table.VOCABULARY, name, None)

    def _only_on(self, source: str, tier: str) -> bool:
        proposals = (self._proposals[each] for each in self._by_source[source])
        return all(proposal.tier == tier for proposal in proposals if proposal.status is not Status.ACCEPTED)

    def _free_name(self, name: str) -> str:
        name = _checked_name(name)
        if name in self._tiers:
            raise EditRefused(tr("There is already a tier named “{tier}”.", tier=name))
        return name

    def _check_vocabulary(self, name: str | None) -> None:
        if name is not None and name not in self._vocabularies:
            raise EditRefused(tr("There is no vocabulary named “{name}”.", name=name))

    def _type_for(self, constraint: Constraint | None, vocabulary: str | None) -> str:
        self._check_vocabulary(vocabulary)
        for kind in self._types.values():
            attributes = dict(kind.attributes)
            is_plain = not {"LEXICON_REF", "EXT_REF", "CONSTRAINTS"} & attributes.keys()
            is_alignable = attributes.get("TIME_ALIGNABLE") != "false"
            if (
                (kind.constraint, kind.vocabulary) == (constraint, vocabulary)
                and is_plain
                and (constraint or is_alignable)
            ):
                return kind.name
        stem = "-".join(part for part in (vocabulary, constraint and constraint.lower()) if part) or DEFAULT_TYPE
        name, number = stem, 1
        while name in self._types:
            number += 1
            name = f"{stem}-{number}"
        self._put(Table.TYPE, name, LinguisticType(name, constraint, vocabulary))
        return name

    def _check_dependence(self, spec: TierSpec) -> None:
        if spec.linguistic_type not in self._types:
            raise EditRefused(tr("There is no tier type named “{name}”.", name=spec.linguistic_type))
        view = Tier(spec, self._types)
        if (view.linguistic_type.constraint is None) != (spec.parent is None):
            raise EditRefused(tr("A dependent tier needs both a parent and a constraint; other tiers have neither."))
        below = self.descendant_tiers(spec.name)
        if spec.parent is not None:
            if spec.parent in (spec.name, *(tier.name for tier in below)):
                raise EditRefused(tr("A tier cannot depend on itself, nor on a tier under it."))
            if self.depth(spec.parent) + len(below) + 1 >= MAX_TIER_DEPTH:
                raise EditRefused(tr("Tiers cannot be nested more than {limit} deep.", limit=MAX_TIER_DEPTH))
        timed_under_symbolic = spec.parent is not None and self.tier(spec.parent).is_symbolic and not view.is_symbolic
        if timed_under_symbolic or (view.is_symbolic and not all(tier.is_symbolic for tier in below)):
            raise EditRefused(tr("A tier with times of its own cannot depend on a symbolic tier."))

    def _respecify(self, tier: Tier, spec: TierSpec) -> None:
        """Store a tier's new attributes, and fit its annotations anew if what they depend on has changed."""
        same_rule = (spec.parent, Tier(spec, self._types).constraint) == (tier.parent, tier.constraint)
        clipboard = () if same_rule else self.copy(annotation.id for annotation in tier.annotations)
        for annotation in () if same_rule else tier.annotations[::-1]:
            self._remove(annotation.id)
        self._put(Table.TIER, tier.name, spec)
        for item in clipboard:
            if tier.constraint is Constraint.SYMBOLIC_SUBDIVISION:
                parent = self._parent_under(tier, item.start, item.end)
                self._paste_children(item, self.add_child(parent.id, tier.name, item.value, item.cve_ref))
            else:
                self.paste([item])

    def _relink_values(self, tier: Tier) -> None:
        vocabulary = self.vocabulary_of(tier.name)
        for annotation in list(tier.annotations):
            term = vocabulary.find(annotation.value, tier.spec.language, annotation.cve_ref) if vocabulary else None
            self._store(annotation._replace(cve_ref=term.id if term else None))


def _optional(text: str | None) -> str | None:
    return storable(text or "").strip() or None


def _checked_name(name: str) -> str:
    if not (name := " ".join(storable(name).split())):
        raise EditRefused(tr("The name cannot be empty."))
    return name


def _identified(term: Term, vocabulary: str) -> Term:
    value = storable(term.value)
    term_id = term.id or "cveid_" + hashlib.sha256(f"{vocabulary}\n{value}".encode()).hexdigest()[:16]
    return term._replace(value=value, description=storable(term.description), id=term_id)


def _in_use(name: str, tier: str) -> EditRefused:
    return EditRefused(tr("The type “{name}” is used by the tier “{tier}”.", name=name, tier=tier))
