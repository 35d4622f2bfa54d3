"""The space at one moment, and how each operation changes it or is refused."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from resources.messages import tr
from signing_space.entities import Entity, Function, Link, ReferentType
from signing_space.geometry import Locus, Pose, viewpoint_of
from signing_space.operations import Kind, Operation, Settings, SpaceRefused


@dataclass
class SpaceState:
    """Only a transcription that is being built changes a state; everyone else reads it."""

    settings: Settings = field(default_factory=Settings)
    entities: dict[str, Entity] = field(default_factory=dict)
    active: dict[str, int] = field(
        default_factory=dict
    )  # the entities just referred to, and until when they are signed
    faded: set[str] = field(default_factory=set)
    roles: dict[str, str] = field(default_factory=dict)  # by signer, the person whose role they have taken

    def copy(self) -> SpaceState:
        return SpaceState(self.settings, dict(self.entities), dict(self.active), set(self.faded), dict(self.roles))

    def locus_of(self, entity: Entity) -> Locus | None:
        return None if entity.point is None else Locus(entity.signer, self.settings.grid.cell_at(entity.point))

    def loci(self) -> dict[Locus, list[Entity]]:
        """The relevant loci, which are those that hold an entity."""
        held: dict[Locus, list[Entity]] = {}
        for entity in self.entities.values():
            if locus := self.locus_of(entity):
                held.setdefault(locus, []).append(entity)
        return held

    def any_active(self, entities: Iterable[Entity]) -> bool:
        return any(entity.id in self.active for entity in entities)

    def all_faded(self, entities: Iterable[Entity]) -> bool:
        return all(entity.id in self.faded for entity in entities)

    def viewpoint(self, signer: str) -> Pose:
        """The frame that a signer signs from, within the first signer's: their seat, or their role's place."""
        if signer in self.roles:
            person = self.entities[self.roles[signer]]
            if person.point is not None:
                return viewpoint_of(person.point).then(self.settings.seat(person.signer))
        return self.settings.seat(signer)

    def apply(self, operation: Operation) -> list[str]:
        """Perform an operation and return the entities that it refers to. A refused one changes nothing."""
        referred = _EFFECTS[operation.kind](self, operation)
        if referred:
            # A reference that is still being signed, as by the other hand, stays active.
            self.active = {name: end for name, end in self.active.items() if end > operation.start_ms}
        for name in referred:
            self.active[name] = max(operation.end_ms, self.active.get(name, 0))
            self.faded.discard(name)
        return referred

    def fade(self, entity: str) -> None:
        self.active.pop(entity, None)
        self.faded.add(entity)


def _existing(state: SpaceState, name: str | None) -> Entity:
    if name not in state.entities:
        raise SpaceRefused(tr("The entity does not exist yet at that time."))
    return state.entities[name]


def _present(state: SpaceState, name: str | None) -> Entity:
    entity = _existing(state, name)
    if entity.deactivated:
        raise SpaceRefused(tr("“{entity}” was deactivated: recall it first.", entity=entity.label))
    return entity


def _check_function(entity: Entity, function: Function) -> None:
    if function not in entity.type.allowed_functions:
        raise SpaceRefused(
            tr(
                "“{entity}” ({type}) cannot have the {function} function.",
                entity=entity.label,
                type=entity.type.label,
                function=function.label,
            )
        )


def _check(entity: Entity) -> None:
    for function in entity.functions:
        _check_function(entity, function)
    if entity.point is None and not entity.type.is_a(ReferentType.ACTION):
        raise SpaceRefused(tr("“{entity}” needs a locus: only an action can do without.", entity=entity.label))
    if entity.type is ReferentType.SELF_ACTION and entity.protagonists:
        raise SpaceRefused(tr("“{entity}” is self-reflexive: the signer is its only protagonist.", entity=entity.label))


def _with_functions(entity: Entity, functions: Iterable[Function]) -> Entity:
    return replace(entity, functions=tuple(dict.fromkeys([*entity.functions, *functions])))


def _create(state: SpaceState, op: Operation) -> list[str]:
    if op.entity in state.entities:
        raise SpaceRefused(tr("“{entity}” already exists.", entity=op.label))
    referent = op.type or ReferentType.UNKNOWN
    functions = referent.usual_functions if op.functions is None else op.functions
    label, frame = op.label or op.entity, op.frame or op.signer
    entity = Entity(op.entity, label, referent, frame, op.point, functions, depth_seen=op.depth_seen)
    _check(entity)
    state.entities[entity.id] = entity
    return [entity.id]


def _activate(state: SpaceState, op: Operation) -> list[str]:
    entity = _existing(state, op.entity)
    state.entities[entity.id] = replace(entity, deactivated=False)
    return [entity.id]


def _move(state: SpaceState, op: Operation) -> list[str]:
    entity = _present(state, op.entity)
    if not entity.type.can_move:
        raise SpaceRefused(
            tr(
                "“{entity}” ({type}) cannot move: only objects, animates and persons change locus.",
                entity=entity.label,
                type=entity.type.label,
            )
        )
    moved = replace(entity, point=op.point, signer=op.frame or op.signer, has_moved=True, depth_seen=op.depth_seen)
    _check(moved)
    state.entities[entity.id] = moved
    return [entity.id]


def _retype(state: SpaceState, op: Operation) -> list[str]:
    entity = _existing(state, op.entity)
    referent = op.type or entity.type
    if entity.has_moved and not referent.can_move:
        raise SpaceRefused(
            tr("“{entity}” has moved, which the type “{type}” forbids.", entity=entity.label, type=referent.label)
        )
    if entity.id in state.roles.values() and referent is not ReferentType.PERSON:
        raise SpaceRefused(tr("“{entity}” must stay a person during the role shift.", entity=entity.label))
    functions = op.functions
    if functions is None:
        functions = tuple(kept for kept in entity.functions if kept in referent.allowed_functions)
        functions = functions or referent.usual_functions
    linked_as = [link.function for other in state.entities.values() for link in other.links if link.target == entity.id]
    retyped = _with_functions(replace(entity, type=referent, functions=functions), linked_as)
    _check(retyped)
    state.entities[entity.id] = retyped
    return []


def _link(state: SpaceState, op: Operation) -> list[str]:
    source, target = _present(state, op.entity), _present(state, op.target)
    if source is target:
        raise SpaceRefused(tr("An entity cannot be linked to itself."))
    link = Link(target.id, op.function or target.type.allowed_functions[0])
    if link in source.links:
        raise SpaceRefused(tr("“{entity}” is already linked to “{target}”.", entity=source.label, target=target.label))
    _check_function(target, link.function)
    linked = replace(source, links=(*source.links, link))
    _check(linked)
    state.entities[source.id] = linked
    state.entities[target.id] = _with_functions(target, [link.function])
    return [source.id, target.id]


def _unlink(state: SpaceState, op: Operation) -> list[str]:
    source, target = _existing(state, op.entity), _existing(state, op.target)
    kept = tuple(link for link in source.links if link.target != target.id or op.function not in (None, link.function))
    if kept == source.links:
        raise SpaceRefused(tr("“{entity}” is not linked to “{target}”.", entity=source.label, target=target.label))
    state.entities[source.id] = replace(source, links=kept)
    return []


def _deactivate(state: SpaceState, op: Operation) -> list[str]:
    entity = _existing(state, op.entity)
    if entity.deactivated:
        raise SpaceRefused(tr("“{entity}” is already deactivated.", entity=entity.label))
    if entity.id in state.roles.values():
        raise SpaceRefused(tr("End the role shift before deactivating “{entity}”.", entity=entity.label))
    state.entities[entity.id] = replace(entity, deactivated=True)
    state.fade(entity.id)
    return []


def _shift(state: SpaceState, op: Operation) -> list[str]:
    entity = _present(state, op.entity)
    if entity.type is not ReferentType.PERSON:
        raise SpaceRefused(
            tr(
                "A role shift needs a person, and “{entity}” ({type}) is not one.",
                entity=entity.label,
                type=entity.type.label,
            )
        )
    state.roles[op.signer] = entity.id
    return [entity.id]


def _unshift(state: SpaceState, op: Operation) -> list[str]:
    if op.signer not in state.roles:
        raise SpaceRefused(tr("There is no role shift to end at that time."))
    return [state.roles.pop(op.signer)]


_EFFECTS = {
    Kind.CREATE: _create,
    Kind.ACTIVATE: _activate,
    Kind.MOVE: _move,
    Kind.RETYPE: _retype,
    Kind.LINK: _link,
    Kind.UNLINK: _unlink,
    Kind.DEACTIVATE: _deactivate,
    Kind.SHIFT: _shift,
    Kind.UNSHIFT: _unshift,
}
