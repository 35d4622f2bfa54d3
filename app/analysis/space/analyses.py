"""The signing space's analyses: triangulation, spatial proposals, and hints back to the tracker."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from app.analysis.run.analysis import Analysis, Inputs
from app.analysis.signers.options import (
    CALIBRATION_STAMP,
)
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import decoded_signs, model_of
from app.analysis.space.building import STEP
from app.analysis.space.known_signs import SignsKnown
from app.analysis.space.store import RULES, SPACE, space_from, transcription_of
from app.document import Document
from app.formats.eaf.videos import video_links
from resources.messages import UserError, tr, tr_later
from signing_space.construction import Suggestion, suggest
from signing_space.entities import ReferentType
from signing_space.geometry import Grid, cell_name
from signing_space.rules import Gesture, rules_with
from signing_space.transcription import Transcription
from trackers.depth.calibration import CALIBRATION_KEY, cameras_for, locate_calibration, read_calibration
from trackers.events import Curve, Event
from trackers.hands.settings import Hint
from trackers.tracks import HANDS, Channels, Tracks

SIGNS_KNOWN = "signs_known"
"""In the inputs' data: the SignsKnown of the document, which no document stores."""
MOST_HINTS = 6  # at one time; more would cover the whole space, and so not help the search
_SHORTEST_MS = 80
_TIERS = {
    "pointing": tr_later("Pointing"),
    "placement": tr_later("Placement"),
    "locus_reuse": tr_later("Placement"),
    "directed_action": tr_later("Spatial action"),
    "implicit_destination": tr_later("Spatial action"),
    "role_shift": tr_later("Role shift"),
}


def propose(inputs: Inputs) -> list[Event]:
    from app.analysis.space.sign_gestures import SignGestures

    if len(inputs.tracks) < 3:
        return []
    signs = inputs.data.get(SIGNS_KNOWN, SignsKnown()).among(decoded_signs(inputs))
    finder = SignGestures(inputs.tracks, inputs.signer, model_of(inputs))
    return events_of(finder.within(signs) + finder.turns, inputs.data, inputs.signer, inputs.origin_ms)


def events_of(gestures: list[Gesture], data: dict[str, Any], signer: Signer, origin_ms: int) -> list[Event]:
    """`data` has the document's rules and space."""
    own_rules = data.get(RULES) or {}
    rules, built_in = rules_with(own_rules.get("text", ""), own_rules.get("name", "")), rules_with()
    space = space_from(data.get(SPACE)).seating([signer.key])
    # The operations keep the document's time, and the tracks their video's.
    space = space.changing(
        *(replace(op, start_ms=op.start_ms + origin_ms, end_ms=op.end_ms + origin_ms) for op in space.operations)
    )
    suggestions = suggest(gestures, rules, Transcription(space), signer.key)
    return _one_at_a_time([_event(found, space.settings.grid, found.rule in built_in) for found in suggestions])


def _event(suggestion: Suggestion, grid: Grid, is_built_in: bool) -> Event:
    gesture, step = suggestion.gesture, suggestion.step
    details = {
        STEP: step.to_json(),
        "rule": suggestion.rule.name,
        "locus": cell_name(grid.cell_at(step.target), step.depth_seen),
        "depth_error_m": round(gesture.depth_error, 3),
        "facts": {name: round(fact, 2) if isinstance(fact, float) else fact for name, fact in gesture.facts.items()},
    }
    if is_built_in and step.aim != "locus":
        details["value"] = step.aim  # the variant, which the conventions word; a user's rule has its own words
    kind = suggestion.rule.kind
    return Event(
        kind, gesture.start_ms, gesture.end_ms, round(suggestion.confidence, 3), suggestion.sentence, None, details
    )


def _one_at_a_time(events: list[Event]) -> list[Event]:
    """Annotations of one tier cannot overlap. The surer event keeps its times, and the other what is left."""
    kept: dict[str, list[Event]] = {}
    for event in sorted(events, key=lambda event: event.start_ms):
        tier = kept.setdefault(_TIERS.get(event.kind, event.kind), [])
        while tier and tier[-1].end_ms > event.start_ms and tier[-1].confidence < event.confidence:
            earlier = tier.pop()
            if event.start_ms - earlier.start_ms >= _SHORTEST_MS:
                tier.append(replace(earlier, end_ms=event.start_ms))
        start_ms = max(event.start_ms, tier[-1].end_ms) if tier else event.start_ms
        if start_ms == event.start_ms or event.end_ms - start_ms >= _SHORTEST_MS:
            tier.append(replace(event, start_ms=start_ms))
    return sorted((event for tier in kept.values() for event in tier), key=lambda event: event.start_ms)


def hints_for(document: Document, signer: Signer, tracks: Tracks) -> tuple[Hint, ...]:
    """The validated loci that have not faded, as places in the picture where a lost hand may be."""
    transcription = transcription_of(document)
    if not transcription.intervals or not len(tracks):
        return ()
    from trackers.depth.monocular import estimate_framing

    framing = estimate_framing(tracks, signer.tracking.mirrored)
    videos = [media for _, media in video_links(document)]
    origin_ms = videos[signer.video].origin if signer.video < len(videos) else 0
    hints = []
    for interval in transcription.intervals:
        state = interval.state
        end_ms = np.inf if interval.end_ms is None else interval.end_ms
        start, stop = np.searchsorted(tracks.time_ms, [interval.start_ms + origin_ms, end_ms + origin_ms]).tolist()
        present = [
            entity
            for entity in reversed(state.entities.values())
            if entity.point and entity.id not in state.faded and not entity.type.is_a(ReferentType.ACTION)
        ]
        present.sort(key=lambda entity: entity.id not in state.active)
        viewpoint = state.viewpoint(signer.key)
        points = dict.fromkeys(
            viewpoint.inward(state.settings.seat(entity.signer).outward(entity.point))
            for entity in present
            if entity.point and entity.signer == signer.key
        )
        for point in list(points)[: MOST_HINTS if start < stop else 0]:
            x, y = framing.to_pixels(point, start).tolist()
            if not all(tracks.size) or (0 <= x < tracks.size[0] and 0 <= y < tracks.size[1]):
                hints.append(Hint(tracks.first_frame + start, tracks.first_frame + stop, x, y))
    return tuple(hints)


def _curves(inputs: Inputs) -> list[Curve]:
    from trackers.depth.monocular import estimate_body

    body = estimate_body(inputs.tracks, inputs.signer.tracking.mirrored)
    labels = tr("Right hand, depth"), tr("Left hand, depth")
    return [
        Curve(
            f"{hand}_depth",
            labels[index],
            tr("cm"),
            body.time_ms,
            100 * body.hands[:, index, 2],
            tr("Hand depth"),
            hand,
        )
        for index, hand in enumerate(HANDS)
    ]


def _triangulate(inputs: Inputs, start_row: int) -> Iterator[Channels]:
    from trackers.depth.multiview import triangulate_videos

    path = inputs.data.get(CALIBRATION_KEY)
    if not path or inputs.video is None or not inputs.other_videos:
        raise UserError(tr("It needs two videos or more, and their calibration (Space > Camera calibration)."))
    videos = [(inputs.video, 0), *inputs.other_videos]
    # The document's order, which the calibration follows when names do not tell.
    in_order = [video for video, _ in inputs.other_videos]
    in_order.insert(inputs.signer.video, inputs.video)
    cameras = dict(
        zip(in_order, cameras_for(read_calibration(locate_calibration(path, inputs.video)), in_order), strict=True)
    )
    yield from triangulate_videos(videos, [cameras[video] for video, _ in videos], inputs.tracks, start_row)


SPATIAL = Analysis(
    "space",
    tr_later("Signing space"),
    tr_later("Proposes pointings, placements, reused loci, actions between loci and role shifts."),
    version="2",
    tiers=_TIERS,
    propose=propose,
    curves=_curves,
)

ANALYSES = (
    Analysis(
        "triangulation",
        tr_later("Triangulation"),
        tr_later("Measures the hands in 3D from several calibrated cameras."),
        default=False,
        measure=_triangulate,
        measure_options=(CALIBRATION_STAMP.key,),
        cost=2.0,
    ),
    SPATIAL,
)
