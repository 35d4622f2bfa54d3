"""Keeps the latest recordings decoded, so that the slider, the one-key sign and suggestions answer at once."""

from __future__ import annotations

import json
import threading
import zlib
from collections import OrderedDict
from functools import cached_property
from typing import Any

from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import settings_of
from resources.messages import UserError, tr
from trackers.likeness.description import Describer
from trackers.segmentation.cues.features import Features, features_of
from trackers.segmentation.models.default import default_model
from trackers.segmentation.models.files import from_json
from trackers.segmentation.models.model import SignModel
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.redecoding import Redecoder
from trackers.segmentation.segmenter import Segmentation
from trackers.tracks import HAND_LANDMARKS, HAND_OUTLINES, Hand, Tracks

RECORDINGS_KEPT = 2  # a dialogue's two signers


class CachedRecording:
    """One signer's tracks, with what has been worked out from them. Any thread may use it."""

    def __init__(self, tracks: Tracks, dominant: Hand | None) -> None:
        self._tracks = tracks
        self.motion = motion_of(tracks, dominant)
        self._decoded: tuple[str, Segmentation] | None = None
        self._decoding = threading.Lock()

    @cached_property
    def features(self) -> Features:
        return features_of(self.motion)

    @cached_property
    def describer(self) -> Describer:
        return Describer(self._tracks)

    def segmentation(self, stored_model: Any) -> Segmentation:
        key = json.dumps(stored_model)
        with self._decoding:
            if self._decoded is None or self._decoded[0] != key:
                self._decoded = key, Segmentation(self.features, model_in(stored_model))
            return self._decoded[1]


_recordings: OrderedDict[tuple[Any, ...], CachedRecording] = OrderedDict()
_lock = threading.Lock()


def recording_of(tracks: Tracks, dominant: Hand | None) -> CachedRecording:
    # By content, since a correction rewrites tracks in place and a refresh reads them anew.
    checksums = [zlib.crc32(array.tobytes()) for array in (tracks.time_ms, tracks.position)]
    key = (
        *checksums,
        dominant,
        tracks.pixel_aspect,
        HAND_LANDMARKS in tracks.channels,
        HAND_OUTLINES in tracks.channels,
    )
    with _lock:
        _recordings[key] = _recordings.pop(key) if key in _recordings else CachedRecording(tracks, dominant)
        while len(_recordings) > RECORDINGS_KEPT:
            _recordings.popitem(last=False)
        return _recordings[key]


def decoder_for(tracks: Tracks, signer: Signer, stored_model: Any, origin_ms: int) -> Redecoder:
    return Redecoder(recording_of(tracks, signer.dominant).segmentation(stored_model), settings_of(signer), origin_ms)


def model_in(stored_model: Any) -> SignModel:
    """The model that a document stores, or the default one."""
    try:
        return default_model() if stored_model is None else from_json(stored_model)
    except UserError as error:
        raise UserError(tr("The document’s sign model cannot be used: {cause}.", cause=error)) from None
