"""Non-manual signals: the default analysis, and the face and head trackers that can feed it or stand alone."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from app.analysis.run.analysis import Analysis, Inputs
from app.analysis.signers.options import (
    ALL_CAMERAS,
    FACE_CLICKS,
    FACE_NETWORKS,
    HEAD_FILTER,
    KEEPS_DOUBLES,
    NEUTRAL_MS,
    SIGNAL_SENSITIVITY,
    TEXTURE,
    wants_networks,
)
from app.analysis.signers.signer import Signer
from resources.messages import tr, tr_later
from trackers.depth.calibration import CALIBRATION_KEY, locate_calibration
from trackers.events import Curve, Event
from trackers.face.channels import APPEARANCE, APPEARANCE_PARTICLES, GAZE, HEAD_POSE, QUICK, FacePart
from trackers.face.clicks import FaceClicks

if TYPE_CHECKING:
    from trackers.hands.settings import TrackSettings
    from trackers.measuring import FrameMeasure
    from trackers.nonmanual.face import FaceSignals
    from trackers.nonmanual.torso import TorsoSignals
    from trackers.series import Clock

FACE_TIERS = {
    "eyes_closed": tr_later("Eyes closed"),
    "brows_raised": tr_later("Brows raised"),
    "brows_lowered": tr_later("Brows lowered"),
    "mouth_open": tr_later("Mouth open"),
    "hand_over_face": tr_later("Hand over face"),
}
HEAD_TIERS = {
    "head_nod": tr_later("Head nod"),
    "head_shake": tr_later("Head shake"),
    "head_tilt": tr_later("Head tilt"),
    "head_turn": tr_later("Head turn"),
}
TORSO_TIERS = {
    "torso_lean": tr_later("Torso lean"),
    "torso_turn": tr_later("Torso turn"),
    "shoulders_raised": tr_later("Shoulders raised"),
}
TIERS = FACE_TIERS | {"gaze": tr_later("Gaze")} | HEAD_TIERS | TORSO_TIERS

_MOSTLY_READ = 0.75
_CHANNELS = {
    "nonmanual": (QUICK.readings, QUICK.cover, GAZE),
    "face": (APPEARANCE.readings, APPEARANCE.cover),
    "head": (HEAD_POSE,),
}


def with_face_clicks(signer: Signer, clicks: FaceClicks | None) -> Signer:
    return FACE_CLICKS.set(signer, clicks.to_json() if clicks else None)


def _chosen(inputs: Inputs) -> tuple[str, ...]:
    return ("nonmanual",) if inputs.signer.analyses is None else inputs.signer.analyses


def _signals(inputs: Inputs, name: str) -> tuple[FaceSignals, TorsoSignals, Clock]:
    if name not in inputs.shared:
        inputs.shared[name] = _compute_signals(inputs, name)
    signals: tuple[FaceSignals, TorsoSignals, Clock] = inputs.shared[name]
    return signals


def _compute_signals(inputs: Inputs, name: str) -> tuple[FaceSignals, TorsoSignals, Clock]:
    from trackers.nonmanual.face import face_signals
    from trackers.nonmanual.torso import torso_signals
    from trackers.series import Clock

    # Measures stay stored when their analysis is unticked, and must then stop counting.
    unused = {channel for other in _CHANNELS.keys() - {name, *_chosen(inputs)} for channel in _CHANNELS[other]}
    tracks = replace(
        inputs.tracks, channels={key: rows for key, rows in inputs.tracks.channels.items() if key not in unused}
    )
    clock = Clock(tracks.time_ms, NEUTRAL_MS.of(inputs.signer))
    face = face_signals(tracks, clock)
    return face, torso_signals(tracks, clock, face.size, inputs.signer.tracking.mirrored), clock


def _kinds(inputs: Inputs, name: str) -> set[str]:
    """The kinds that an analysis proposes. Each kind is left to one analysis, so that nothing is proposed twice."""
    chosen = _chosen(inputs)
    if name == "nonmanual":
        return set(TIERS)
    if "nonmanual" in chosen:
        return set()
    if name == "head":
        return set(HEAD_TIERS)
    return set(FACE_TIERS if "head" in chosen else FACE_TIERS | HEAD_TIERS)


def _propose(name: str, inputs: Inputs) -> list[Event]:
    from trackers.nonmanual.detection import detect
    from trackers.nonmanual.doubles import without_doubles

    kinds = _kinds(inputs, name)
    if not kinds or not len(inputs.tracks):
        return []
    sensitivity = SIGNAL_SENSITIVITY.of(inputs.signer)
    events = [event for event in detect(*_signals(inputs, name), sensitivity) if event.kind in kinds]
    return events if KEEPS_DOUBLES.of(inputs.signer) else without_doubles(events)


def _caveats(name: str, inputs: Inputs) -> list[str]:
    """What could not be looked for, so that an empty tier is never taken to mean that nothing happened."""
    kinds = _kinds(inputs, name)
    if not kinds or not len(inputs.tracks):
        return []
    face, torso, _ = _signals(inputs, name)
    texts = []
    features = np.isfinite([face.eyes, face.brows, face.mouth]).any(axis=0)
    read = float((features if kinds & FACE_TIERS.keys() else np.isfinite(face.yaw)).mean())
    if read == 0 and name == "nonmanual":
        missing = (
            tr("eyes, brows and mouth were not examined.")
            if np.isfinite(face.yaw).any()
            else tr("eyes, brows, mouth, gaze and head were not examined.")
        )
        advice = tr(
            "The face network is unavailable or found no face. Click the eyes and the mouth "
            "(Analysis > Face and head), then track again with the face tracker."
        )
        texts.append(f"{missing} {advice}")
    elif read < _MOSTLY_READ:
        text = tr("the face could be read in only {percent} % of the frames; the gaps in its curves were not examined.")
        texts.append(text.format(percent=int(100 * read)))
    if kinds & TORSO_TIERS.keys() and not np.isfinite(torso.shoulders).any():
        texts.append(tr("torso and shoulders were not examined. Add the upper-body tracker (--with default,body)."))
    return texts


def _curves(name: str, inputs: Inputs) -> list[Curve]:
    kinds, channels = _kinds(inputs, name), inputs.tracks.channels
    rows = [row[1:] for row in _signal_curves(inputs, name) if row[0] in kinds] if kinds and len(inputs.tracks) else []
    if name == "face" and APPEARANCE_PARTICLES in channels:
        rows.append(("face_particles", tr("Face tracker's particles"), "", channels[APPEARANCE_PARTICLES], ""))
    if name == "head" and HEAD_POSE in channels:
        rows.append(("head_match", tr("Head tracker's match"), "%", 100 * channels[HEAD_POSE][:, 6], ""))
    return [
        Curve(curve, label, unit, inputs.tracks.time_ms, values.astype(np.float32), group)
        for curve, label, unit, values, group in rows
        if np.isfinite(values).any()
    ]


def _signal_curves(inputs: Inputs, name: str) -> list[tuple[str, str, str, str, Any, str]]:
    """The kind of event that each curve explains, then its name, label, unit, values and group."""
    face, torso, _ = _signals(inputs, name)
    head, gaze, trunk = tr("Head angles"), tr("Gaze"), tr("Torso")
    return [
        ("eyes_closed", "eye_opening", tr("Eye opening"), "%", 100 * face.eyes, ""),
        ("brows_raised", "brow_height", tr("Brow height"), "%", face.brows, ""),
        ("mouth_open", "mouth_opening", tr("Mouth opening"), "%", face.mouth, ""),
        ("hand_over_face", "face_cover", tr("Face covered"), "%", 100 * face.cover[:, FacePart.FACE], ""),
        ("gaze", "gaze_yaw", tr("Gaze to the right"), "°", face.gaze_yaw, gaze),
        ("gaze", "gaze_pitch", tr("Gaze upwards"), "°", face.gaze_pitch, gaze),
        ("head_turn", "head_yaw", tr("Head turned right"), "°", face.yaw, head),
        ("head_nod", "head_pitch", tr("Head raised"), "°", face.pitch, head),
        ("head_tilt", "head_roll", tr("Head tilted right"), "°", face.roll, head),
        ("torso_turn", "torso_turn", tr("Torso turned right"), "°", torso.turn, trunk),
        ("torso_lean", "torso_lean_right", tr("Torso leaning right"), "°", torso.lean_right, trunk),
        ("torso_lean", "torso_lean_forward", tr("Torso leaning forwards"), "°", torso.lean_forward, trunk),
        ("shoulders_raised", "shoulder_height", tr("Shoulder height"), "%", torso.shoulders, ""),
    ]


def _quick_measure(settings: TrackSettings) -> FrameMeasure:
    from trackers.face.quick_pass import quick_measure

    return quick_measure(settings.mirrored)


def _face_measure(inputs: Inputs) -> FrameMeasure:
    from trackers.face.appearance_pass import FaceSettings, face_measure

    assert inputs.video is not None
    signer, tracking = inputs.signer, inputs.signer.tracking
    clicks = FaceClicks.from_json(FACE_CLICKS.of(signer))
    settings = FaceSettings(
        TEXTURE.of(signer), clicks, _uses_networks(inputs, clicks), tracking.mirrored, tracking.seed
    )
    return face_measure(inputs.video, inputs.tracks, settings)


def _head_measure(inputs: Inputs) -> FrameMeasure:
    from trackers.head.pose_pass import HeadSettings, head_measure

    assert inputs.video is not None
    signer, tracking, calibration = inputs.signer, inputs.signer.tracking, inputs.data.get(CALIBRATION_KEY)
    clicks = FaceClicks.from_json(FACE_CLICKS.of(signer))
    settings = HeadSettings(
        HEAD_FILTER.of(signer),
        clicks,
        _uses_networks(inputs, clicks),
        locate_calibration(calibration, inputs.video) if calibration and ALL_CAMERAS.of(signer) else None,
        inputs.other_videos,
        tracking.mirrored,
        tracking.seed,
    )
    return head_measure(inputs.video, inputs.tracks, settings)


def _uses_networks(inputs: Inputs, clicks: FaceClicks | None) -> bool:
    """Without clicks there is nothing else to start from."""
    return clicks is None or wants_networks(inputs.signer, FACE_NETWORKS)


ANALYSES = (
    Analysis(
        "nonmanual",
        tr_later("Non-manual signals"),
        tr_later("Blinks, brows, mouth, gaze, head, torso and shoulders, by the fastest route"),
        tiers=TIERS,
        while_tracking=_quick_measure,
        propose=partial(_propose, "nonmanual"),
        caveats=partial(_caveats, "nonmanual"),
        curves=partial(_curves, "nonmanual"),
        cost=0.3,
    ),
    Analysis(
        "face",
        tr_later("Face tracker"),
        tr_later("Learns this signer's face, follows it under a hand and tells which parts are covered"),
        default=False,
        tiers=FACE_TIERS | HEAD_TIERS,
        after_tracking=_face_measure,
        measure_options=(FACE_CLICKS.key, TEXTURE.key, FACE_NETWORKS.key),
        propose=partial(_propose, "face"),
        caveats=partial(_caveats, "face"),
        curves=partial(_curves, "face"),
        cost=0.5,
    ),
    Analysis(
        "head",
        tr_later("Head pose tracker"),
        tr_later("Follows a 3D model of the head with one camera, or several calibrated ones"),
        default=False,
        tiers=HEAD_TIERS,
        after_tracking=_head_measure,
        measure_options=(FACE_CLICKS.key, HEAD_FILTER.key, FACE_NETWORKS.key, ALL_CAMERAS.key),
        measure_data=(CALIBRATION_KEY,),
        propose=partial(_propose, "head"),
        caveats=partial(_caveats, "head"),
        curves=partial(_curves, "head"),
        cost=0.6,
    ),
)
