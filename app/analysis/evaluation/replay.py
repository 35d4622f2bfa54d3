"""Reviews finished documents again, one after another, from a blank document and by the window's own keys."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.analysis.evaluation.expert import is_false_alarm, keys_for
from app.analysis.review import keys, listening, reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.items import Span
from app.analysis.review.known import KnownSigns, one_sequence
from app.analysis.review.queue import SIGNS as SIGN_ROWS
from app.analysis.run.analysis import Inputs
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.roster import store_signer
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import MODEL_KEY, SIGNS
from app.analysis.signs.cache import decoder_for
from app.analysis.signs.self_learning import SelfLearning, reviewed_so_far
from app.document.records import MAX_TIME
from resources.messages import tr
from trackers.progress import Progress, as_part
from trackers.segmentation.scoring import EDGE_TOLERANCE_MS
from trackers.tracks import Hand, Tracks

MARKS = 2  # by hand, Shift+Enter at the start and again at the end


@dataclass(frozen=True)
class Finished:
    """One signer's finished work, in the document's time."""

    name: str
    person: str  # what is learnt in one document serves the later ones of the same person
    tracks: Tracks
    origin_ms: int
    dominant: Hand | None
    signs: Sequence[Span]  # in order


@dataclass(frozen=True)
class Replayed:
    keys: list[str]
    signs: list[Span]  # those that the keys accept
    unreachable: list[Span]  # true signs that no keys can make, such as those beyond the tracks
    left_pending: int  # proposals still in the queue when the last sign is accepted
    keys_by_hand: int


class Replay:
    def __init__(self, model: Any = None, learns: bool = True) -> None:
        """`model` is the one to start from, in its stored form; None is the built-in one."""
        self._model, self._learns = model, learns
        self._people: dict[str, SelfLearning] = {}
        self.models_adopted = 0

    def review(self, finished: Finished) -> Generator[Progress, None, Replayed]:
        learning, signer = self._people.setdefault(finished.person, SelfLearning()), Signer(dominant=finished.dominant)
        cursor = analysed(finished, signer, learning.model_over(self._model) or self._model)
        pressed, unreachable = [], []
        reviewing.start(cursor)
        for index, sign in enumerate(finished.signs):
            yield Progress(index / len(finished.signs), tr("Reviewing"))
            if sign[1] > cursor.decoders[signer.key].span[1] + EDGE_TOLERANCE_MS:
                unreachable.append(sign)
                continue
            while is_false_alarm(cursor, sign):
                keys.REJECT.run(cursor)
                pressed.append(keys.REJECT.name)
            following = finished.signs[index + 1] if index + 1 < len(finished.signs) else None
            if (way := keys_for(cursor, sign, following)) is None:
                unreachable.append(sign)
                continue
            for key in way:
                key.run(cursor)
                pressed.append(key.name)
            if self._learns and learning.is_due(known := KnownSigns(cursor.document, signer.key)):
                attempt = learning.attempt(known, finished.tracks, finished.origin_ms, self._model)
                if model := (yield from as_part(attempt, index / len(finished.signs), 0)):
                    self.models_adopted += 1
                    cursor.decoders[signer.key] = decoder_for(finished.tracks, signer, model, finished.origin_ms)
                    list(listening.refresh(cursor, signer.key))
        known = KnownSigns(cursor.document, signer.key)
        learning.close(finished.name, reviewed_so_far(known, finished.tracks, finished.origin_ms))
        reached = [sign for sign in finished.signs if sign not in unreachable]
        by_hand = keys_by_hand(reached, cursor.decoders[signer.key].frame_edges)
        left = cursor.row_counts().get(SIGN_ROWS, 0)
        return Replayed(pressed, one_sequence(known.annotations(0, MAX_TIME)), unreachable, left, by_hand)


def analysed(finished: Finished, signer: Signer, model: Any) -> Cursor:
    """A new document, as the window has it after tracking."""
    cursor, origin_ms = Cursor(), finished.origin_ms
    store_signer(cursor.document, signer)
    assert SIGNS.propose is not None
    events = SIGNS.propose(Inputs(None, finished.tracks, signer, {MODEL_KEY: model}, origin_ms=origin_ms))
    deliver(cursor.document, Findings(signer, SIGNS, [event for event in events if event.kind == "sign"], origin_ms))
    cursor.decoders[signer.key] = decoder_for(finished.tracks, signer, model, origin_ms)
    return cursor


def keys_by_hand(signs: Sequence[Span], frame_edges: NDArray[np.int64]) -> int:
    """Stepping from each edge to the next by whole seconds and then by frames, and marking both."""
    frames = np.searchsorted((frame_edges[1:] + frame_edges[:-1]) / 2, [0, *(edge for sign in signs for edge in sign)])
    per_second = max(round(1000 * (len(frame_edges) - 1) / (frame_edges[-1] - frame_edges[0])), 1)
    seconds, steps = np.divmod(np.abs(np.diff(frames)), per_second)
    return int(seconds.sum() + steps.sum()) + MARKS * len(signs)
