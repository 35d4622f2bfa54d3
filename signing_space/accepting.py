"""From an accepted step to operations."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from resources.messages import tr
from signing_space.editing import Editor
from signing_space.entities import Entity, ReferentType
from signing_space.geometry import Point, clamp_point
from signing_space.matching import OPPOSITE, candidates, participant_aimed_at
from signing_space.operations import Settings
from signing_space.rules import Effect
from signing_space.steps import Step
from signing_space.transcription import Transcription

_NAMESAKE_GAP = 2.0  # a typed name that a referent has means that one, unless it is plainly elsewhere


class Choice(NamedTuple):
    """What the expert said about who is meant. With nothing said, it is the likeliest in that direction."""

    name: str = ""  # typed; that of the action, for an action
    entity: str = ""  # picked among the likely referents
    is_new: bool = False
    type: ReferentType | None = None  # of a new referent


def perform(editor: Editor, step: Step, choice: Choice) -> str:
    """Apply a step to the space as it now stands, and return the entity concerned."""
    if step.effect is Effect.ACT and step.origin:
        agent = _refer(editor, start_of(step), Choice())
        goal = _refer(editor, step, choice._replace(name=""), besides=agent)
        return editor.create_action(choice.name, agent, goal)
    if step.effect is Effect.MOVE and step.origin:
        moved = _refer(editor, start_of(step, step.type), choice)
        editor.displace(moved, *place_of(editor.space.settings, step), depth_seen=step.depth_seen)
        return moved
    if step.effect is Effect.SHIFT:
        person = _refer(editor, step, choice._replace(type=ReferentType.PERSON))
        if editor.entity(person).type is ReferentType.UNKNOWN:
            editor.retype(person, ReferentType.PERSON)
        editor.shift_role(person, editor.moment.end_ms)
        return person
    return _refer(editor, step, choice)


def start_of(step: Step, referent: ReferentType = ReferentType.UNKNOWN) -> Step:
    """The first end of a movement, as a reference of its own."""
    return Step(Effect.REFER, step.signer, step.origin or step.target, type=referent, depth_seen=step.depth_seen)


def meant(transcription: Transcription, step: Step, time_ms: int, choice: Choice, besides: str = "") -> Entity | None:
    """None when accepting makes a new referent."""
    if picked := transcription.state_at(time_ms).entities.get(choice.entity):
        return picked
    if choice.is_new or step.effect is Effect.CREATE:
        return None
    for entity, gap, _ in candidates(transcription, step, time_ms):
        is_namesake = entity.label.casefold() == choice.name.casefold() and gap < _NAMESAKE_GAP
        if entity.id != besides and (is_namesake if choice.name else gap <= 1):
            return entity
    return None


def new_type(step: Step, choice: Choice) -> ReferentType:
    is_person = step.aim != "locus" or step.effect is Effect.SHIFT
    return choice.type or (ReferentType.PERSON if is_person else step.type)


def place_of(settings: Settings, step: Step) -> tuple[Point, str]:
    """Where a new referent stands, in the frame of the signer whose grid holds it."""
    if person := participant_aimed_at(settings, step):
        return person
    shared = settings.seat(step.signer).outward(step.target)
    seen = [(settings.seat(key).inward(shared), key) for key in dict.fromkeys((step.signer, *settings.signers))]
    return min(seen, key=lambda pair: round(math.dist(pair[0], clamp_point(pair[0])), 3))


def _refer(editor: Editor, step: Step, choice: Choice, besides: str = "") -> str:
    if entity := meant(editor.transcription, step, editor.moment.start_ms, choice, besides):
        editor.activate(entity.id)
        return entity.id
    settings, name = editor.space.settings, choice.name
    point, frame = place_of(settings, step)
    if step.aim != "locus":
        name = name or (tr("addressee") if point == OPPOSITE else settings.name_of(frame))
        step = replace(step, depth_seen=True)  # a participant's place is not measured
    return editor.create(name, new_type(step, choice), point, frame, step.depth_seen)
