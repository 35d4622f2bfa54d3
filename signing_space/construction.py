"""From gestures to suggested steps of construction."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from resources.messages import tr
from signing_space.accepting import place_of
from signing_space.entities import ReferentType
from signing_space.geometry import Locus, Point, angle_at, clamp_point
from signing_space.matching import CHEST, OPPOSITE, POINTING_CONE_DEG, SAME_LOCUS_M
from signing_space.operations import Kind, Settings
from signing_space.rules import Effect, Fact, Gesture, Rule
from signing_space.state import SpaceState
from signing_space.steps import Aim, Step
from signing_space.transcription import Transcription

_UNCONFIRMED_CONE_DEG = 12  # narrower for a locus not yet accepted, so that a false one attracts few pointings
_DEPTH_WEIGHT = 0.35  # one camera measures depth much worse than side and height
_NOTED_AS = {Effect.ACT: (Kind.LINK,), Effect.MOVE: (Kind.MOVE,), Effect.SHIFT: (Kind.SHIFT,)}
_MEMORY_MS = 30_000  # how long a locus not yet accepted is remembered, when fading is off


@dataclass(frozen=True)
class Suggestion:
    gesture: Gesture
    rule: Rule
    step: Step
    confidence: float
    sentence: str


@dataclass(frozen=True)
class _Known:
    """A place in use: an entity's, or one that an earlier suggestion would create."""

    point: Point
    label: str = ""
    entity: str = ""
    can_be_played: bool = True
    last_ms: int = 0
    is_participant: bool = False  # a signer, or the addressee


def _gap(first: Point, second: Point) -> float:
    return math.hypot(first[0] - second[0], first[1] - second[1], _DEPTH_WEIGHT * (first[2] - second[2]))


def _validated(state: SpaceState, signer: str) -> list[_Known]:
    """Both signers' entities in one signer's frame. Those in use come first, and the newest first among them."""
    seat = state.settings.seat
    entities = sorted(state.entities.values(), key=lambda entity: entity.id not in state.faded)
    playable = (ReferentType.PERSON, ReferentType.UNKNOWN)
    return [
        _Known(
            seat(signer).inward(seat(entity.signer).outward(entity.point)),
            entity.label,
            entity.id,
            entity.type in playable,
            is_participant=entity.point in (CHEST, OPPOSITE),
        )
        for entity in reversed(entities)
        if entity.point is not None and not entity.type.is_a(ReferentType.ACTION)
    ]


def _near(known: Iterable[_Known], point: Point) -> list[_Known]:
    # Rounded, so that the entities of one locus keep their order.
    return sorted(
        (place for place in known if _gap(place.point, point) <= SAME_LOCUS_M),
        key=lambda place: round(_gap(place.point, point) / 0.08),
    )


def _meant(known: list[_Known], facts: dict[str, Fact], target: Point, origin: Point | None) -> _Known | None:
    """The place in use that a gesture's target stands for."""
    if facts["gesture"] == "turn":
        on_that_side = [place for place in known if place.can_be_played and place.point[0] * target[0] > 0.03]
        return min(on_that_side, key=lambda place: (not place.entity, _gap(place.point, target)), default=None)
    if facts.get("points_at") == "self":
        return None
    if facts.get("points_at") == "addressee":  # unless the expert has set something there
        known = [place for place in known if place.entity and not place.is_participant]
    if near := _near(known, target):
        return near[0]
    if facts["gesture"] == "stop" and origin is not None and facts.get("aim") == "out":
        # A finger gives a direction but no distance, so any locus along it will do.
        aimed = [(angle_at(origin, target, place.point), place) for place in known]
        aimed = [pair for pair in aimed if pair[0] <= (POINTING_CONE_DEG if pair[1].entity else _UNCONFIRMED_CONE_DEG)]
        return min(aimed, key=lambda pair: pair[0])[1] if aimed else None
    return None


def _is_other_half(gesture: Gesture, target: Point, earlier: Iterable[Suggestion]) -> bool:
    """The two hands of one sign stop together, and make one suggestion."""
    return gesture.facts.get("other_hand") == "beside" and any(
        other.gesture.end_ms > gesture.start_ms
        and other.gesture.facts.get("hand") != gesture.facts.get("hand")
        and _gap(other.step.target, target) <= SAME_LOCUS_M
        for other in earlier
    )


def _is_noted(gesture: Gesture, rule: Rule, step: Step, transcription: Transcription) -> bool:
    """Whether the expert already has an operation there during this gesture, which accepting would only repeat."""
    middle_ms, signer = (gesture.start_ms + gesture.end_ms) // 2, step.signer
    interval = transcription.interval_at(middle_ms)
    if interval is None:
        return False
    kinds = _NOTED_AS.get(rule.effect, tuple(Kind))
    signed = [op for op in interval.operations if op.signer == signer and op.end_ms > middle_ms and op.kind in kinds]
    named = {name for op in signed for name in op.entities}
    there = _near(_validated(interval.state, signer), step.target)
    return bool(named) if step.aim != "locus" else any(place.entity in named for place in there)


def _aim(rule: Rule, facts: dict[str, Fact], there: _Known | None) -> Aim:
    if rule.kind != "pointing":
        return "locus"
    if facts.get("points_at") == "self":
        return "self"
    return "addressee" if facts.get("points_at") == "addressee" and there is None else "locus"


def _name(place: _Known, step: Step, settings: Settings) -> str:
    if step.aim != "locus":
        return tr("oneself") if step.aim == "self" else tr("the addressee")
    if place.label:
        return f"“{place.label}”"
    point, frame = place_of(settings, replace(step, target=place.point))
    return settings.describe(Locus(frame, settings.grid.cell_at(point)), step.depth_seen)


def suggest(
    gestures: Sequence[Gesture], rules: Sequence[Rule], transcription: Transcription, signer: str
) -> list[Suggestion]:
    """The first rule that fits each gesture. In a sign, a movement is tried before the stops, and uses them up."""
    suggestions: list[Suggestion] = []
    suggested: list[_Known] = []
    used: set[int] = set()
    settings = transcription.space.settings
    for gesture in sorted(gestures, key=lambda gesture: (gesture.start_ms, gesture.facts["gesture"] != "movement")):
        if gesture.parts & used and gesture.facts["gesture"] != "movement":
            continue
        state = transcription.state_at(gesture.start_ms - 1)
        suggested = [
            place for place in suggested if gesture.start_ms - place.last_ms < (settings.fade_ms or _MEMORY_MS)
        ]
        known = _validated(state, signer) + suggested
        # In a role shift the signer points from the person's place.
        viewpoint = state.viewpoint(signer).then(settings.seat(signer).inverse())
        target = viewpoint.outward(gesture.target)
        origin = viewpoint.outward(gesture.origin) if gesture.origin else None
        there = _meant(known, gesture.facts, target, origin)
        here = next(iter(_near(known, origin)), None) if origin and gesture.facts["gesture"] == "movement" else None
        if here is not None and here is there:
            if gesture.facts.get("gloss") != "directional":
                continue
            there = None
        facts = gesture.facts | {"locus": "occupied" if there else "empty", "origin": "occupied" if here else "empty"}
        matches = ((rule, rule.confidence_for(facts)) for rule in rules)
        rule, confidence = next(((rule, sure) for rule, sure in matches if sure is not None), (None, 0.0))
        if rule is None:
            continue
        ends = [there or _Known(clamp_point(target))]
        if origin and facts["gesture"] == "movement":
            ends.append(here or _Known(clamp_point(origin)))
        used |= gesture.parts
        ray = gesture.ray and (viewpoint.outward(gesture.ray[0]), viewpoint.outward(gesture.ray[1]))
        start = ends[1].point if len(ends) > 1 else None
        aim = _aim(rule, facts, there)
        step = Step(rule.effect, signer, ends[0].point, start, rule.type, ray, gesture.depth_seen, aim)
        if _is_other_half(gesture, step.target, suggestions[-2:]) or _is_noted(gesture, rule, step, transcription):
            continue
        names = [_name(end, step, settings) for end in ends]
        suggestions.append(
            Suggestion(
                replace(gesture, facts=facts),
                rule,
                step,
                confidence * gesture.sureness,
                rule.sentence(names[0], names[-1]),
            )
        )
        suggested = [place for place in suggested if place not in ends]
        suggested += [replace(end, last_ms=gesture.end_ms) for end in ends if not end.entity and step.aim == "locus"]
    return suggestions
