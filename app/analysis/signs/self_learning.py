"""Learning one person's signs as they are accepted. The window does it in the background, `evaluate` between keys."""

from collections.abc import Generator
from typing import Any, NamedTuple

from app.analysis.review.known import KnownSigns, one_sequence
from app.analysis.signs.analyses import settings_of
from app.document.records import MAX_TIME
from resources.messages import UserError
from trackers.progress import Progress
from trackers.segmentation.scoring import Score, Span
from trackers.segmentation.settings import SignSettings
from trackers.tracks import Hand, Tracks

FIRST_SIGNS = 20  # fewer cannot show that a model is better
GROWTH = 1.4  # it learns again when there are this many times as many signs
MOST_EARLIER_FRAMES = 50_000  # about half an hour, which is as much as is ever learnt at once
LEAST_SAVING = 0.02  # of the corrections; a smaller lead is luck


class Reviewed(NamedTuple):
    """A snapshot of one signer's review, in the time of the tracks."""

    tracks: Tracks
    dominant: Hand | None
    signs: list[Span]
    rejected: list[Span]
    pending: list[Span]


def reviewed_so_far(known: KnownSigns, tracks: Tracks, origin_ms: int) -> Reviewed:
    signs, pending = one_sequence(known.annotations(0, MAX_TIME)), known.proposals(0, MAX_TIME)
    marks = signs, known.rejected(0, MAX_TIME), [(each.start, each.end) for each in pending]
    in_tracks = ([(start + origin_ms, end + origin_ms) for start, end in spans] for spans in marks)
    return Reviewed(tracks, known.signer.dominant, *in_tracks)


def corrections_for(score: Score) -> int:
    """The edges to move and the proposals to reject."""
    return 2 * score.signs - score.edges + score.proposals - score.found


class SelfLearning:
    """For one person, through the documents that are reviewed one after another."""

    def __init__(self) -> None:
        self._earlier: dict[str, Reviewed] = {}  # by document, the latest last
        self._tried_with = 0  # signs
        self._proven: tuple[Any, dict[str, Any]] | None = None  # a model to start from, and the one that beat it

    def open(self, name: str, own_model: Any = None) -> None:
        """The document's signs are read from it again. `own_model` is what it holds from an earlier sitting."""
        self._earlier.pop(name, None)
        about = own_model.get("about") if isinstance(own_model, dict) else None
        if isinstance(about, dict) and isinstance(about.get("signs"), int):
            self._tried_with = max(self._tried_with, about["signs"])

    def close(self, name: str, reviewed: Reviewed) -> None:
        if reviewed.signs:
            self._earlier[name] = reviewed
        while sum(len(each.tracks) for each in self._earlier.values()) > MOST_EARLIER_FRAMES:
            forgotten = self._earlier.pop(next(iter(self._earlier)))
            self._tried_with = max(self._tried_with - len(forgotten.signs), 0)

    def model_over(self, base_model: Any) -> dict[str, Any] | None:
        """The latest that proved better than this one."""
        return self._proven[1] if self._proven and self._proven[0] == base_model else None

    def is_due(self, known: KnownSigns) -> bool:
        return self._count(known) >= max(FIRST_SIGNS, GROWTH * self._tried_with)

    def attempt(
        self, known: KnownSigns, tracks: Tracks, origin_ms: int, base_model: Any
    ) -> Generator[Progress, None, dict[str, Any] | None]:
        """Reads the document at once; the work can run on any thread. It returns a model only if that needs fewer
        corrections than `base_model`, on signs that it had not learnt from."""
        self._tried_with = self._count(known)
        reviewed = [*self._earlier.values(), reviewed_so_far(known, tracks, origin_ms)]
        return self._learn(reviewed, base_model, settings_of(known.signer))

    def _learn(
        self, reviewed: list[Reviewed], base_model: Any, settings: SignSettings
    ) -> Generator[Progress, None, dict[str, Any] | None]:
        from app.analysis.signs.learning import AnnotatedTracks, learn_from
        from trackers.segmentation.training.excerpts import Marks

        annotated = [AnnotatedTracks(tracks, dominant, Marks(*marks)) for tracks, dominant, *marks in reviewed]
        try:
            report = yield from learn_from(annotated, base_model, settings)
        except UserError:
            return None  # too few of the annotations are signs, and nobody asked
        if report.is_sparse or not report.learnt or not report.current:
            return None
        if corrections_for(report.learnt) >= (1 - LEAST_SAVING) * corrections_for(report.current):
            return None
        self._proven = base_model, report.model
        return report.model

    def _count(self, known: KnownSigns) -> int:
        return known.count + sum(len(each.signs) for each in self._earlier.values())
