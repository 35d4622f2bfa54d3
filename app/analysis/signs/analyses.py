"""The analyses that propose signs and utterances, and those that show each cue behind them."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from app.analysis.run.analysis import Analysis, Inputs
from app.analysis.signers.options import LEAD_IN, SIGN_SENSITIVITY
from app.analysis.signers.signer import Signer
from resources.messages import tr_later, wording_in
from trackers.events import Curve, Event, per_hand
from trackers.segmentation.cues.names import CUE_LABELS
from trackers.segmentation.settings import SignSettings

if TYPE_CHECKING:
    from app.analysis.signs.cache import CachedRecording


MODEL_KEY = "sign_model"
"""Where a document keeps its learnt model. Without one, the default model serves."""


def learnt_model_key(signer_key: str) -> str:
    """Where it keeps the model that was learnt from one signer as their signs were reviewed. That one comes first."""
    return f"{MODEL_KEY}/{signer_key}"


def settings_of(signer: Signer) -> SignSettings:
    return SignSettings(SIGN_SENSITIVITY.of(signer), LEAD_IN.of(signer))


def _recording(inputs: Inputs) -> CachedRecording:
    from app.analysis.signs.cache import recording_of

    return recording_of(inputs.tracks, inputs.signer.dominant)


def model_of(inputs: Inputs) -> Any:
    """In its stored form; None for the built-in one."""
    return inputs.data.get(learnt_model_key(inputs.signer.key)) or inputs.data.get(MODEL_KEY)


def decoded_signs(inputs: Inputs) -> list[Event]:
    """For another analysis: those that the signer's settings give, each once whatever its hands."""
    return _recording(inputs).segmentation(model_of(inputs)).signs(settings_of(inputs.signer))


def _propose_signs(inputs: Inputs) -> list[Event]:
    segmentation = _recording(inputs).segmentation(model_of(inputs))
    signs = segmentation.signs(settings_of(inputs.signer))
    return per_hand(signs) + segmentation.utterances(signs)


def _cue_events(cue: str, inputs: Inputs) -> list[Event]:
    from trackers.segmentation.cues.features import CUES

    motion = _recording(inputs).motion
    with wording_in(inputs.language):
        return sorted(CUES[cue].events(motion), key=lambda event: event.start_ms)


def _curves(inputs: Inputs) -> list[Curve]:
    from trackers.segmentation.cues.features import CUES

    motion = _recording(inputs).motion
    return [curve for cue in CUES.values() for curve in cue.curves(motion)]


def is_sign_source(source: str, signer_key: str) -> bool:
    return source.startswith(f"{signer_key}/{SIGNS.name}/sign/")


def _cue_analysis(cue: str, description: str, tiers: dict[str, str]) -> Analysis:
    return Analysis(cue, CUE_LABELS[cue], description, default=False, tiers=tiers, propose=partial(_cue_events, cue))


SIGNS = Analysis(
    "signs",
    tr_later("Signs"),
    tr_later("The signs of each hand, and the utterances between rests."),
    version="2",
    tiers={
        "sign/right": tr_later("Right hand"),
        "sign/left": tr_later("Left hand"),
        "utterance": tr_later("Utterances"),
    },
    propose=_propose_signs,
    curves=_curves,
)

ANALYSES: tuple[Analysis, ...] = (
    SIGNS,
    _cue_analysis(
        "symmetry",
        tr_later("Where the hands move as mirror images, in parallel or about a centre, and where they stop doing so."),
        {"symmetry": tr_later("Symmetry"), "symmetry_break": tr_later("Symmetry breaks")},
    ),
    _cue_analysis(
        "repetition",
        tr_later("Repeated movements, with their count."),
        {"repetition/right": tr_later("Repetition (right)"), "repetition/left": tr_later("Repetition (left)")},
    ),
    _cue_analysis(
        "singular_points",
        tr_later("Contacts with the other hand, the face or the body, and sudden starts, stops and turns."),
        {
            "contact/right": tr_later("Contact (right)"),
            "contact/left": tr_later("Contact (left)"),
            "velocity_change/right": tr_later("Sudden change (right)"),
            "velocity_change/left": tr_later("Sudden change (left)"),
        },
    ),
    _cue_analysis(
        "stillness",
        tr_later("Holds, and the non-dominant hand moving from one still position to another."),
        {
            "hand_shift": tr_later("Non-dominant hand moves"),
            "hold/right": tr_later("Hold (right)"),
            "hold/left": tr_later("Hold (left)"),
        },
    ),
    _cue_analysis(
        "handshape",
        tr_later("Where a hand changes shape. Needs the tracker that finds the fingers."),
        {
            "handshape_change/right": tr_later("Handshape (right)"),
            "handshape_change/left": tr_later("Handshape (left)"),
        },
    ),
    _cue_analysis(
        "primitives",
        tr_later("Straight movements, arcs and circles, with their direction."),
        {"primitive/right": tr_later("Movement (right)"), "primitive/left": tr_later("Movement (left)")},
    ),
)
