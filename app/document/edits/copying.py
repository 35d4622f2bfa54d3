"""Copying tiers with their dependent tiers, for the same participant or for a new one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count

from app.document.document import Document
from app.document.edits.hierarchy import new_annotation_id, new_edge, put_annotation
from app.document.edits.tiers import add_tier, change_tier, checked_name
from app.document.edits.vocabularies import namesake_vocabulary
from app.document.participants import names_for_participant, tiers_by_participant
from app.document.records import Annotation, Edge, EditRefused
from app.document.store import Table
from app.document.tier import Tier
from app.document.tier_order import ordered_tiers, place_after
from resources.messages import tr


def copy_tier(
    document: Document, name: str, new_name: str, *, dependents: bool = True, annotations: bool = True
) -> list[Tier]:
    """The copy goes below the original, under the same parent. Returns it, then the copies of its dependent tiers."""
    names = names_for_copy(document, name, checked_name(new_name))
    with document.edit(tr("Copy tier")):
        copies = copy_tiers(document, names if dependents else {name: names[name]}, annotations=annotations)
        place_after(document, [tier.name for tier in copies], name)
    return copies


def names_for_copy(document: Document, name: str, new_name: str) -> dict[str, str]:
    """Dependent tiers are renamed as their ancestor is: with the same addition, or else with its new name."""
    before, is_kept, after = new_name.partition(name)
    names = {name: new_name}
    for tier in document.descendant_tiers(name):
        if is_kept:
            wanted = before + tier.name + after
        else:
            wanted = tier.name.replace(name, new_name) if name in tier.name else f"{tier.name} ({new_name})"
        names[tier.name] = unused_name(document, wanted, names.values())
    return names


def unused_name(document: Document, wanted: str, reserved: Iterable[str] = ()) -> str:
    taken = {*document.store.tiers, *reserved}
    names = (checked_name(f"{wanted} {number}" if number > 1 else wanted) for number in count(1))
    return next(name for name in names if name not in taken)


def add_participant(
    document: Document,
    model: str,
    participant: str,
    names: Mapping[str, str] | None = None,
    *,
    annotations: bool = False,
) -> list[Tier]:
    """Give a new participant tiers like those of `model`; "" stands for the tiers of nobody in particular.

    `names` says which tiers to copy and what to call them, in place of all of them and the team's pattern.
    """
    participant = checked_name(participant)
    if names is None:
        own = [tier.name for tier in tiers_by_participant(document).get(model, [])]
        names = names_for_participant(document, own, model, participant)
    if not names:
        raise EditRefused(tr("Choose at least one tier."))
    with document.edit(tr("Add participant")):
        copies = copy_tiers(document, names, annotations=annotations)
        set_participant(document, [tier.name for tier in copies], participant)
    return copies


def set_participant(document: Document, tiers: Iterable[str], participant: str) -> None:
    with document.edit(tr("Change tier")):
        for name in tiers:
            change_tier(document, name, participant=participant)


def copy_tiers(document: Document, names: Mapping[str, str], *, annotations: bool) -> list[Tier]:
    """`names` has each copy's name by that of its original. A tier whose parent is not copied keeps that parent."""
    models = [document.tier(name) for name in names]
    models.sort(key=ordered_tiers(document).index)
    copies: dict[str, Tier] = {}
    with document.edit(tr("Copy tier")):
        for model in models:
            parent = copies[model.parent].name if model.parent in copies else model.parent
            copy = copies[model.name] = add_tier_like(document, model, names[model.name], parent)
            attributes = tuple(pair for pair in model.spec.attributes if pair[0] != "PARENT_REF")
            spec = copy.spec._replace(language=model.spec.language, attributes=attributes, hidden=False)
            document.put(Table.TIER, copy.name, spec)
        copier = Copier(document, document, {name: copy.name for name, copy in copies.items()})
        for model in models if annotations else ():
            families: dict[str | None, list[Annotation]] = {}
            for item in model.annotations:
                if item.parent is None or model.parent not in copies:
                    families.setdefault(item.parent, []).append(item)
            for parent_id, family in families.items():
                copier.copy(family, document.store.annotations.get(parent_id or ""))
    return list(copies.values())


def add_tier_like(document: Document, model: Tier, name: str, parent: str | None) -> Tier:
    """An empty tier. The model may be of another document, whose type serves if this one has the same."""
    wanted = model.linguistic_type
    vocabulary = namesake_vocabulary(document, wanted.vocabulary) if wanted.vocabulary else None
    namesake = document.store.types.get(wanted.name)
    is_same = namesake is not None and (namesake.constraint, namesake.vocabulary) == (model.constraint, vocabulary)
    with document.edit(tr("Add tier")):
        tier = add_tier(
            document,
            name,
            parent,
            model.constraint,
            linguistic_type=wanted.name if is_same else None,
            vocabulary=vocabulary,
            participant=model.participant,
            annotator=model.annotator,
        )
        return change_tier(document, tier.name, colour=model.colour, hidden=model.hidden)


class Copier:
    """Copies annotations as they are, unaligned times included, to where there is room for them. Use in an edit."""

    def __init__(
        self,
        document: Document,
        source: Document,
        tiers: Mapping[str, str],
        adapt: Callable[[Annotation, str], Annotation] = lambda annotation, _tier: annotation,
    ) -> None:
        """`tiers` has the receiving tiers by the source's names. `adapt` fits an annotation to one of them."""
        self._document, self._source, self._tiers, self._adapt = document, source, tiers, adapt
        self._edges: dict[Edge, Edge] = {}
        self.made: set[str] = set()

    def copy(self, siblings: Sequence[Annotation], parent: Annotation | None = None) -> None:
        """With their dependents. `parent` is of the receiving document, and has the times of their own."""
        if parent and (old := self._source.store.annotations.get(siblings[0].parent or "")):
            self._edges |= {old.start_edge: parent.start_edge, old.end_edge: parent.end_edge}
        ids = {item.id: new_annotation_id(self._document) for item in siblings}
        self.made.update(ids.values())
        for item in siblings:
            tier = self._tiers[item.tier]
            new = self._adapt(item, tier)
            new = new._replace(
                id=ids[item.id],
                tier=tier,
                parent=parent.id if parent else None,
                previous=ids.get(item.previous or ""),
                attributes=tuple(pair for pair in new.attributes if pair[0] != "ANNOTATION_ID"),
            ).with_edges(self._edge(item.start_edge), self._edge(item.end_edge))
            put_annotation(self._document, new)
            for name in dict.fromkeys(child.tier for child in self._source.children(item.id)):
                if name in self._tiers:
                    self.copy(self._source.children(item.id, name), new)

    def _edge(self, edge: Edge) -> Edge:
        if edge.slot is None:
            return edge
        if edge not in self._edges:
            self._edges[edge] = new_edge(edge.time)._replace(aligned=edge.aligned)
        return self._edges[edge]
