"""Entities, the types of their referents, and what each type allows."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from resources.messages import tr, tr_later
from signing_space.geometry import Point


class Function(StrEnum):
    ACTANT = "actant"
    LOCATIVE = "locative"
    TEMPORAL = "temporal"

    @property
    def label(self) -> str:
        return tr(_FUNCTION_LABELS[self])


class ReferentType(StrEnum):
    UNKNOWN = "unknown"
    DATE = "date"
    PLACE = "place"
    OBJECT = "object"
    ANIMATE = "animate"
    PERSON = "person"
    ACTION = "action"
    SELF_ACTION = "self_reflexive_action"

    @property
    def label(self) -> str:
        return tr(_TYPE_LABELS[self])

    def is_a(self, other: ReferentType) -> bool:
        """Whether this type is `other` or one of its subtypes."""
        return other in _LINEAGES[self]

    @property
    def can_move(self) -> bool:
        return self is ReferentType.UNKNOWN or self.is_a(ReferentType.OBJECT)

    @property
    def allowed_functions(self) -> tuple[Function, ...]:
        """The functions that it can take, its usual one first."""
        return _FUNCTIONS.get(self) or _PARENTS[self].allowed_functions

    @property
    def usual_functions(self) -> tuple[Function, ...]:
        undecided = self is ReferentType.UNKNOWN or self.is_a(ReferentType.ACTION)
        return () if undecided else self.allowed_functions[:1]


_PARENTS = {
    ReferentType.ANIMATE: ReferentType.OBJECT,
    ReferentType.PERSON: ReferentType.ANIMATE,
    ReferentType.SELF_ACTION: ReferentType.ACTION,
}


def _lineage(referent: ReferentType) -> tuple[ReferentType, ...]:
    return (referent, *_lineage(_PARENTS[referent])) if referent in _PARENTS else (referent,)


_LINEAGES = {referent: _lineage(referent) for referent in ReferentType}
_FUNCTIONS = {
    ReferentType.UNKNOWN: tuple(Function),
    ReferentType.DATE: (Function.TEMPORAL,),
    ReferentType.PLACE: (Function.LOCATIVE, Function.ACTANT),
    ReferentType.OBJECT: (Function.ACTANT, Function.LOCATIVE),
    ReferentType.ACTION: (Function.ACTANT,),
}
_FUNCTION_LABELS = {
    Function.ACTANT: tr_later("actant"),
    Function.LOCATIVE: tr_later("locative"),
    Function.TEMPORAL: tr_later("temporal"),
}
_TYPE_LABELS = {
    ReferentType.UNKNOWN: tr_later("unknown"),
    ReferentType.DATE: tr_later("date"),
    ReferentType.PLACE: tr_later("place"),
    ReferentType.OBJECT: tr_later("object"),
    ReferentType.ANIMATE: tr_later("animate"),
    ReferentType.PERSON: tr_later("person"),
    ReferentType.ACTION: tr_later("action"),
    ReferentType.SELF_ACTION: tr_later("self-reflexive action"),
}


@dataclass(frozen=True)
class Link:
    target: str
    function: Function  # what the target is for the entity that holds the link


@dataclass(frozen=True)
class Entity:
    """An entity as it stands in one interval."""

    id: str
    label: str
    type: ReferentType
    signer: str  # whose frame `point` is in
    point: Point | None  # None for an action that lies between its protagonists
    functions: tuple[Function, ...] = ()
    links: tuple[Link, ...] = ()
    has_moved: bool = False
    deactivated: bool = False
    depth_seen: bool = True  # False when one camera placed it: its layer is a guess

    @property
    def protagonists(self) -> tuple[str, ...]:
        """An action's actants, agent first."""
        if not self.type.is_a(ReferentType.ACTION):
            return ()
        return tuple(link.target for link in self.links if link.function is Function.ACTANT)
