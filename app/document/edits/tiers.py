"""Editing a document's tiers and linguistic types."""

from collections.abc import Container, Sequence
from typing import Any

from app.document.document import Document
from app.document.edits.annotations import add_child, parent_under
from app.document.edits.bulk import copy_annotations, paste_annotations, paste_children
from app.document.edits.hierarchy import put_annotation, remove_with_children
from app.document.edits.provisional import confirm_tier
from app.document.limits import MAX_TIER_DEPTH, MAX_TIERS
from app.document.records import Constraint, EditRefused, LinguisticType, Status, TierSpec, storable
from app.document.store import Table, Write
from app.document.tier import Tier
from resources.messages import tr

DEFAULT_TYPE = "default-lt"  # ELAN's own name for it
_KEEP: Any = object()


def add_tier(
    document: Document,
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
    name = _free_name(document, name)
    rank = _next_rank(document)
    with document.edit(tr("Add tier")):
        if parent is not None:
            participant = participant or document.tier(parent).spec.participant
        if parent is not None and index is None:
            family = [document.tier(parent), *document.descendant_tiers(parent)]
            index = max(map(document.tiers.index, family)) + 1
        type_name = linguistic_type or _type_for(document, Constraint(constraint) if constraint else None, vocabulary)
        spec = TierSpec(name, type_name, rank, parent, _optional(participant), _optional(annotator))
        _check_dependence(document, spec)
        confirm_tier(document, parent)
        document.put(Table.TIER, name, spec)
        if index is not None:
            move_tier(document, name, index)
    return document.store.tiers[name]


def add_provisional_tier(
    document: Document, name: str, participant: str | None = None, like: Tier | None = None
) -> None:
    """A tier for proposals, inside an edit. It has the type of `like`, which must have no parent, or a plain one."""
    spec = TierSpec(name, _type_name(document, None, None), _next_rank(document), None, _optional(participant))
    if like:
        spec = spec._replace(linguistic_type=like.spec.linguistic_type, language=like.spec.language)
    document.put(Table.TIER, name, spec._replace(provisional=True))


def _next_rank(document: Document) -> float:
    if len(document.store.tiers) >= MAX_TIERS:
        raise EditRefused(tr("A document cannot have more than {limit} tiers.", limit=MAX_TIERS))
    return max((tier.spec.rank for tier in document.store.tiers.values()), default=-1) + 1


def rename_tier(document: Document, name: str, new_name: str) -> Tier:
    tier = document.tier(name)
    if new_name.strip() != name:
        new_name = _free_name(document, new_name)
        with document.edit(tr("Rename tier")):
            for status in Status:
                for source in {proposal.source for proposal in document.store.proposal_index[name, status].items}:
                    if source not in document.store.routes and (
                        status is Status.PENDING or _only_on(document, source, name)
                    ):
                        document.put(Table.ROUTE, source, name)
            document.history.write(Write(Table.RENAME, "", name, new_name))
    return tier


def move_tier(document: Document, name: str, index: int) -> None:
    """Put a tier at a position of `tiers`."""
    names = [tier.name for tier in document.tiers if tier is not document.tier(name)]
    names.insert(max(index, 0), name)
    reorder_tiers(document, names)


def reorder_tiers(document: Document, names: Sequence[str]) -> None:
    """List these tiers first, in this order."""
    ordered = dict.fromkeys([*map(document.tier, names), *document.tiers])
    with document.edit(tr("Reorder tiers")):
        for rank, tier in enumerate(ordered):
            document.put(Table.TIER, tier.name, tier.spec._replace(rank=rank))


def delete_tier(document: Document, name: str) -> None:
    """Delete a tier and the tiers under it, with their annotations and all but their rejected proposals."""
    with document.edit(tr("Delete tier")):
        for tier in reversed([document.tier(name), *document.descendant_tiers(name)]):
            for annotation in tier.annotations[::-1]:
                remove_with_children(document, annotation.id)
            for status in (Status.PENDING, Status.ACCEPTED):
                for proposal in document.store.proposal_index[tier.name, status].items[::-1]:
                    document.put(Table.PROPOSAL, proposal.id, None)
            for source in [source for source, target in document.store.routes.items() if target == tier.name]:
                document.put(Table.ROUTE, source, None)
            document.put(Table.TIER, tier.name, None)


def change_tier(
    document: Document,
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
    tier = document.tier(name)
    spec, old_type = tier.spec, tier.linguistic_type
    texts = {"participant": participant, "annotator": annotator, "colour": colour}
    changes: dict[str, Any] = {
        key: _optional(text) for key, text in texts.items() if text is not _KEEP and text != getattr(tier, key)
    }
    given: dict[str, Any] = {"hidden": hidden, "parent": parent, "linguistic_type": linguistic_type}
    spec = spec._replace(**changes, **{key: value for key, value in given.items() if value is not _KEEP})
    with document.edit(tr("Change tier")):
        if linguistic_type is _KEEP:
            if constraint is _KEEP:
                constraint = None if spec.parent is None and tier.parent else old_type.constraint
            vocabulary = old_type.vocabulary if vocabulary is _KEEP else vocabulary or None
            if (constraint, vocabulary) != (old_type.constraint, old_type.vocabulary):
                wanted = Constraint(constraint) if constraint else None
                spec = spec._replace(linguistic_type=_type_for(document, wanted, vocabulary))
        if (spec.parent, spec.linguistic_type) != (tier.parent, old_type.name):
            spec = spec._replace(found_constraint=None, provisional=False)
            _check_dependence(document, spec)
            confirm_tier(document, spec.parent)
        _respecify(document, tier, spec)
        if tier.linguistic_type.vocabulary != old_type.vocabulary:
            relink_values(document, tier)
    return tier


def show_only(document: Document, names: Container[str]) -> None:
    with document.edit(tr("Show or hide tiers")):
        for tier in document.tiers:
            change_tier(document, tier.name, hidden=tier.name not in names)


def set_linguistic_type(
    document: Document, name: str, constraint: Constraint | str | None = None, vocabulary: str | None = None
) -> LinguisticType:
    """Add a type or change one. The constraint of a type in use cannot change."""
    name = checked_name(name)
    check_vocabulary(document, vocabulary)
    old = document.store.types.get(name, LinguisticType(name))
    new = old._replace(constraint=Constraint(constraint) if constraint else None, vocabulary=vocabulary)
    users = [tier for tier in document.tiers if tier.spec.linguistic_type == name]
    if users and new.constraint != old.constraint:
        raise _in_use(name, users[0].name)
    with document.edit(tr("Change tier type")):
        document.put(Table.TYPE, name, new)
        for tier in users if new.vocabulary != old.vocabulary else ():
            relink_values(document, tier)
    return new


def _only_on(document: Document, source: str, tier: str) -> bool:
    proposals = (document.store.proposals[each] for each in document.store.by_source[source])
    return all(proposal.tier == tier for proposal in proposals if proposal.status is not Status.ACCEPTED)


def _free_name(document: Document, name: str) -> str:
    name = checked_name(name)
    if name in document.store.tiers:
        raise EditRefused(tr("There is already a tier named “{tier}”.", tier=name))
    return name


def check_vocabulary(document: Document, name: str | None) -> None:
    if name is not None and name not in document.store.vocabularies:
        raise EditRefused(tr("There is no vocabulary named “{name}”.", name=name))


def _type_for(document: Document, constraint: Constraint | None, vocabulary: str | None) -> str:
    check_vocabulary(document, vocabulary)
    name = _type_name(document, constraint, vocabulary)
    if name not in document.store.types:
        document.put(Table.TYPE, name, LinguisticType(name, constraint, vocabulary))
    return name


def _type_name(document: Document, constraint: Constraint | None, vocabulary: str | None) -> str:
    """That of a type which would serve, or else a free one."""
    for kind in document.store.types.values():
        attributes = dict(kind.attributes)
        is_plain = not {"LEXICON_REF", "EXT_REF", "CONSTRAINTS"} & attributes.keys()
        is_alignable = attributes.get("TIME_ALIGNABLE") != "false"
        if (kind.constraint, kind.vocabulary) == (constraint, vocabulary) and is_plain and (constraint or is_alignable):
            return kind.name
    stem = "-".join(part for part in (vocabulary, constraint and constraint.lower()) if part) or DEFAULT_TYPE
    name, number = stem, 1
    while name in document.store.types:
        number += 1
        name = f"{stem}-{number}"
    return name


def _check_dependence(document: Document, spec: TierSpec) -> None:
    if spec.linguistic_type not in document.store.types:
        raise EditRefused(tr("There is no tier type named “{name}”.", name=spec.linguistic_type))
    view = Tier(spec, document.store.types)
    if (view.linguistic_type.constraint is None) != (spec.parent is None):
        raise EditRefused(tr("A dependent tier needs both a parent and a constraint; other tiers have neither."))
    below = document.descendant_tiers(spec.name)
    if spec.parent is not None:
        if spec.parent in (spec.name, *(tier.name for tier in below)):
            raise EditRefused(tr("A tier cannot depend on itself, nor on a tier under it."))
        if document.depth(spec.parent) + len(below) + 1 >= MAX_TIER_DEPTH:
            raise EditRefused(tr("Tiers cannot be nested more than {limit} deep.", limit=MAX_TIER_DEPTH))
    timed_under_symbolic = spec.parent is not None and document.tier(spec.parent).is_symbolic and not view.is_symbolic
    if timed_under_symbolic or (view.is_symbolic and not all(tier.is_symbolic for tier in below)):
        raise EditRefused(tr("A tier with times of its own cannot depend on a symbolic tier."))


def _respecify(document: Document, tier: Tier, spec: TierSpec) -> None:
    """Store a tier's new attributes, and fit its annotations anew if what they depend on has changed."""
    same_rule = (spec.parent, Tier(spec, document.store.types).constraint) == (tier.parent, tier.constraint)
    clipboard = () if same_rule else copy_annotations(document, (annotation.id for annotation in tier.annotations))
    for annotation in () if same_rule else tier.annotations[::-1]:
        remove_with_children(document, annotation.id)
    document.put(Table.TIER, tier.name, spec)
    for item in clipboard:
        if tier.constraint is Constraint.SYMBOLIC_SUBDIVISION:
            parent = parent_under(document, tier, item.start, item.end)
            paste_children(document, item, add_child(document, parent.id, tier.name, item.value, item.cve_ref))
        else:
            paste_annotations(document, [item])


def relink_values(document: Document, tier: Tier) -> None:
    vocabulary = document.vocabulary_of(tier.name)
    for annotation in list(tier.annotations):
        term = vocabulary.find(annotation.value, tier.spec.language, annotation.cve_ref) if vocabulary else None
        put_annotation(document, annotation._replace(cve_ref=term.id if term else None))


def _optional(text: str | None) -> str | None:
    return storable(text or "").strip() or None


def checked_name(name: str) -> str:
    if not (name := " ".join(storable(name).split())):
        raise EditRefused(tr("The name cannot be empty."))
    return name


def _in_use(name: str, tier: str) -> EditRefused:
    return EditRefused(tr("The type “{name}” is used by the tier “{tier}”.", name=name, tier=tier))
