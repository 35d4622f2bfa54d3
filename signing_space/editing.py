"""The expert's edits: each gives a new space, or is refused with the reason.

While the playhead is within the sign that set something, changing it corrects that operation.
Later, the same change is an event of the utterance, and becomes a new operation.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from resources.messages import tr
from signing_space.entities import Entity, Function, ReferentType
from signing_space.geometry import Point, clamp_point
from signing_space.operations import Kind, Operation, Space, SpaceRefused
from signing_space.transcription import Transcription


@dataclass(frozen=True)
class Moment:
    """Who signs, and when."""

    start_ms: int
    end_ms: int
    signer: str = "1"


class Editor:
    """Edits at one moment. Each one replaces `space`; a refused edit leaves it as it was."""

    def __init__(self, transcription: Transcription, moment: Moment) -> None:
        self.space, self._transcription = transcription.space, transcription
        self.moment = moment

    @property
    def transcription(self) -> Transcription:
        if self._transcription.space is not self.space:
            self._transcription = Transcription(self.space, self._transcription)
        return self._transcription

    def entity(self, name: str) -> Entity:
        entities = self.transcription.state_at(self.moment.start_ms).entities
        if name not in entities:
            raise SpaceRefused(tr("The entity does not exist yet at that time."))
        return entities[name]

    def create(
        self, label: str, referent: ReferentType, point: Point | None, frame: str | None = None, depth_seen: bool = True
    ) -> str:
        name = self.space.new_entity_id()
        label = " ".join(label.split()) or f"{referent.label} {name[1:]}"
        self._add(Kind.CREATE, name, label=label, type=referent, depth_seen=depth_seen, **self._placing(point, frame))
        return name

    def activate(self, name: str) -> None:
        signed = self._under_way(name, Kind.CREATE, Kind.ACTIVATE)
        if not signed or signed.signer != self.moment.signer or self.entity(name).deactivated:
            self._add(Kind.ACTIVATE, name)

    def deactivate(self, name: str) -> None:
        self._add(Kind.DEACTIVATE, name)

    def move(self, name: str, point: Point, frame: str | None = None) -> None:
        if placing := self._under_way(name, Kind.CREATE, Kind.MOVE):
            self._amend(replace(placing, depth_seen=True, **self._placing(point, frame, placing.signer)))
            return
        try:
            self.displace(name, point, frame)
        except SpaceRefused as refusal:
            raise SpaceRefused(f"{refusal} {tr('To correct its locus, go to the sign that created it.')}") from None

    def displace(self, name: str, point: Point, frame: str | None = None, depth_seen: bool = True) -> None:
        """A move that is an event of the utterance, even within the sign that placed the entity."""
        self._add(Kind.MOVE, name, depth_seen=depth_seen, **self._placing(point, frame))

    def retype(self, name: str, referent: ReferentType, functions: tuple[Function, ...] | None = None) -> None:
        if typing := self._under_way(name, Kind.CREATE, Kind.RETYPE):
            self._amend(replace(typing, type=referent, functions=functions))
        else:
            self._add(Kind.RETYPE, name, type=referent, functions=functions)
        unwanted = [] if functions is None else [kept for kept in self.entity(name).functions if kept not in functions]
        if unwanted:
            raise SpaceRefused(
                tr(
                    "A link gives “{entity}” the {function} function.",
                    entity=self.entity(name).label,
                    function=unwanted[0].label,
                )
            )

    def rename(self, name: str, label: str) -> None:
        creation = self.space.creation_of(name)
        if creation is None or not label.strip():
            raise SpaceRefused(tr("An entity needs a name."))
        self._amend(replace(creation, label=" ".join(label.split())))

    def link(self, source: str, target: str, function: Function | None = None) -> None:
        """Link two entities. With no function given, an action holds the link whichever end it is."""
        if function is None:
            if self._is_action(target) and not self._is_action(source):
                source, target = target, source
            function = self._usual_function(self.entity(source), self.entity(target))
        self._add(Kind.LINK, source, target=target, function=function)

    def unlink(self, source: str, target: str, function: Function | None = None) -> None:
        made = self._under_way(source, Kind.LINK, target=target)
        if made and function in (None, made.function):
            self.remove(made)
        else:
            self._add(Kind.UNLINK, source, target=target, function=function)

    def create_action(self, label: str, *protagonists: str) -> str:
        name = self.create(label, ReferentType.ACTION, None)
        for protagonist in protagonists:
            self.link(name, protagonist, Function.ACTANT)
        return name

    def shift_role(self, name: str, until_ms: int | None = None) -> None:
        self._add(Kind.SHIFT, name)
        if until_ms is not None:
            self._add(Kind.UNSHIFT, name, start_ms=until_ms, end_ms=until_ms + 200)

    def end_role(self) -> None:
        roles = self.transcription.state_at(self.moment.start_ms).roles
        self._add(Kind.UNSHIFT, roles.get(self.moment.signer, ""))

    def remove(self, *operations: Operation) -> None:
        self.space = self.space.without(operations)

    def delete(self, name: str) -> None:
        """Take an entity out of the whole transcription, with every operation that names it."""
        self.remove(*self.space.mentions(name))

    def retime(self, operation: Operation) -> None:
        self._amend(replace(operation, start_ms=self.moment.start_ms, end_ms=self.moment.end_ms))

    def configure(self, **settings: Any) -> None:
        self.space = replace(self.space, settings=replace(self.space.settings, **settings))

    def _is_action(self, name: str) -> bool:
        return self.entity(name).type.is_a(ReferentType.ACTION)

    @staticmethod
    def _usual_function(source: Entity, target: Entity) -> Function:
        # The first two ends of an action are who acts and towards what; a place beyond those is where it happens.
        lacks_protagonist = source.type is ReferentType.ACTION and len(source.protagonists) < 2
        if lacks_protagonist and Function.ACTANT in target.type.allowed_functions:
            return Function.ACTANT
        return target.type.allowed_functions[0]

    def _placing(self, point: Point | None, frame: str | None, signer: str | None = None) -> dict[str, Any]:
        own = frame == (signer or self.moment.signer)
        return {"point": None if point is None else clamp_point(point), "frame": None if own else frame}

    def _under_way(self, name: str, *kinds: Kind, target: str | None = None) -> Operation | None:
        """The latest working operation of these kinds on an entity, if it is still being signed."""
        earlier = [
            op
            for op in self.space.mentions(name)
            if op.kind in kinds and op.entity == name and op.target == target
            if op.start_ms <= self.moment.start_ms and op.id not in self.transcription.broken
        ]
        return earlier[-1] if earlier and self.moment.start_ms < earlier[-1].end_ms else None

    def _add(self, kind: Kind, name: str, **fields: Any) -> None:
        operation = Operation(kind, self.moment.start_ms, self.moment.end_ms, name, self.moment.signer)
        space = self.space.adding(replace(operation, **fields))
        self._adopt(space, space.operations[-1])

    def _amend(self, operation: Operation) -> None:
        self._adopt(self.space.changing(operation), operation)

    def _adopt(self, space: Space, operation: Operation) -> None:
        # What comes after an operation cannot forbid it.
        so_far = space.without(op for op in space.operations if op.start_ms > operation.start_ms)
        if breakage := Transcription(so_far, self._transcription).broken.get(operation.id):
            raise SpaceRefused(breakage.reason)
        self.space = space
