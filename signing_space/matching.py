"""Which referents a gesture may mean: those in its direction, and among them the one used last."""

from __future__ import annotations

import math
from typing import NamedTuple

from signing_space.entities import Entity, ReferentType
from signing_space.geometry import HIGH, LOW, Point, angle_at
from signing_space.operations import Settings
from signing_space.rules import Effect
from signing_space.steps import Step
from signing_space.transcription import Transcription

SAME_LOCUS_M = 0.15
POINTING_CONE_DEG = 20
PARTNER_CONE_DEG = 30  # wider, since the distance between the signers is assumed
CHEST: Point = (0.0, -0.1, LOW[2])
"""Where a signer stands as a referent, in their own grid."""
OPPOSITE: Point = (0.0, 0.0, HIGH[2])
"""Where an addressee who has no grid stands."""
_UNSEEN_DEPTH_M = 0.25  # a difference of depth that one camera cannot be trusted to tell
_BEHIND_SHOULDERS: Point = (0.0, 0.0, -0.1)  # directions from here depend little on a point's depth
_RECENT_MS = 10_000
_STALENESS = 0.6  # what having gone unused for long costs, in widths of the cone


class Candidate(NamedTuple):
    entity: Entity
    gap: float  # up to 1, the gesture is towards it
    idle_ms: int  # since it was last referred to

    @property
    def cost(self) -> float:
        idleness = math.inf if self.entity.deactivated else self.idle_ms
        return self.gap + _STALENESS * (1 - math.exp(-idleness / _RECENT_MS))


def candidates(transcription: Transcription, step: Step, time_ms: int) -> list[Candidate]:
    """Every referent of both partners. Those that the gesture is towards come first, and the likeliest among them."""
    state, last_ms = transcription.state_at(time_ms), transcription.last_references(time_ms)
    played = state.roles.get(step.signer) if step.aim == "self" else None
    found = []
    for entity in reversed(state.entities.values()):
        is_playable = entity.type in (ReferentType.PERSON, ReferentType.UNKNOWN)
        if entity.point and not entity.type.is_a(ReferentType.ACTION) and (is_playable or step.effect != Effect.SHIFT):
            gap = 2.0 * (entity.id != played) if played else direction_gap(state.settings, step, entity)
            found.append(Candidate(entity, gap, max(time_ms - last_ms.get(entity.id, 0), 0)))
    return sorted(found, key=lambda candidate: (candidate.gap > 1, candidate.cost))


def direction_gap(settings: Settings, step: Step, entity: Entity) -> float:
    """How far a placed entity is from where a step aims: 0 right there, 1 at the limit of what can be meant."""
    assert entity.point is not None
    if person := participant_aimed_at(settings, step):
        point, frame = person
        return 0.0 if entity.signer == frame and math.dist(entity.point, point) < 0.01 else 2.0
    seat, is_own = settings.seat, entity.signer == step.signer
    x, y, z = point = entity.point if is_own else seat(step.signer).inward(seat(entity.signer).outward(entity.point))
    doubt = 0.0 if step.depth_seen and entity.depth_seen else _UNSEEN_DEPTH_M
    depth = max(abs(z - step.target[2]) - doubt, 0)
    gap = math.hypot(x - step.target[0], y - step.target[1], depth) / SAME_LOCUS_M
    if step.ray is None:
        return gap
    # A finger gives a direction and no distance. From one camera, the side to which the arm goes is as good a guide.
    angles = [angle_at(*step.ray, point)] + [angle_at(_BEHIND_SHOULDERS, step.target, point)] * (not step.depth_seen)
    return min(gap, min(angles) / (POINTING_CONE_DEG if is_own else PARTNER_CONE_DEG))


def participant_aimed_at(settings: Settings, step: Step) -> tuple[Point, str] | None:
    """The place, and whose frame it is in. One partner's "you" is the other's "I"."""
    if step.aim == "locus":
        return None
    if step.aim == "self":
        return CHEST, step.signer
    seat = settings.seat
    ray = step.ray or (_BEHIND_SHOULDERS, step.target)
    others = [key for key in settings.signers if key != step.signer]
    partner = min(
        others, key=lambda key: angle_at(*ray, seat(step.signer).inward(seat(key).outward(CHEST))), default=""
    )
    return (CHEST, partner) if partner else (OPPOSITE, step.signer)
