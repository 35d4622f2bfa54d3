"""Learning the sign segmenter from documents: the window and `signloom learn` both come here."""

from __future__ import annotations

import zlib
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from app.analysis.signs.analyses import is_sign_source
from app.analysis.signs.cache import model_in, recording_of
from app.analysis.space.learning import PointingExamples, PointingReport, learn_pointings
from app.document import Annotation, Document, Proposal, Status
from resources.messages import UserError, tr, tr_count
from trackers.pointing.model import KEY as POINTING_KEY
from trackers.progress import Progress, as_part
from trackers.segmentation.models.files import to_json
from trackers.segmentation.scoring import Score, Span
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training.excerpts import Excerpt, Marks, excerpts_of, merge_tiers
from trackers.segmentation.training.learning import learn
from trackers.tracks import Hand, Tracks

FEWEST_SIGNS = 5
READING_SHARE = 0.1
MOST_UNMARKED = 0.24  # of the excerpts' slow steps; fully annotated recordings leave about half as much


@dataclass(frozen=True)
class AnnotatedTracks:
    """One signer's motion and what the expert made of it: a snapshot, safe to use off the GUI thread."""

    tracks: Tracks
    dominant: Hand | None
    marks: Marks
    pointings: PointingExamples = field(default_factory=PointingExamples)


@dataclass(frozen=True)
class Report:
    model: dict[str, Any]  # in its stored form
    signs: int
    learnt: Score | None  # cross-validated; None when the signs all lie in one short stretch
    current: Score | None
    current_has_seen: bool  # the current model learnt from some of the same recordings
    repeated: int  # signs left out because an earlier document annotates the same stretch
    is_sparse: bool  # so much signing is unannotated that some signs must have been skipped
    pointings: PointingReport = field(default_factory=PointingReport)

    @property
    def is_worse(self) -> bool:
        return bool(self.learnt and self.current and not self.current_has_seen and self.learnt.mf1s < self.current.mf1s)

    def summary(self) -> str:
        sentences = [tr_count("Learnt from {count} sign.", "Learnt from {count} signs.", self.signs)]
        if self.repeated:
            sentences.append(
                tr_count(
                    "{count} more was left out, since another document annotates the same stretch.",
                    "{count} more were left out, since another document annotates the same stretches.",
                    self.repeated,
                )
            )
        if self.learnt and self.current:
            sentences.append(
                tr(
                    "Cross-validated score: {new}, against {old} for the previous model.",
                    new=_percent(self.learnt.mf1s),
                    old=_percent(self.current.mf1s),
                )
            )
            if self.current_has_seen:
                sentences.append(tr("The previous model had learnt from the same recordings, which flatters it."))
        else:
            sentences.append(tr("They lie too close together to be cross-validated."))
        if self.is_sparse:
            sentences.append(tr("Much of the signing between them is not annotated, so the new model may skip signs."))
        return " ".join([*sentences, self.pointings.summary()]).rstrip()

    def table(self) -> list[list[str]]:
        if not self.learnt or not self.current:
            return []
        pair = (self.current, self.learnt)
        return [
            ["", tr("Previous model"), tr("New model")],
            [tr("Score (mF1S)"), *(_percent(each.mf1s) for each in pair)],
            [tr("Signs found"), *(_percent(each.signs_found) for each in pair)],
            [tr("Edges right"), *(_percent(each.edges_right) for each in pair)],
            [tr("Proposals per 100 signs"), *(f"{100 * each.proposals_per_sign:.0f}" for each in pair)],
        ]


def _percent(share: float) -> str:
    return tr("{percent} %", percent=round(100 * share))


def marks_of(document: Document, tiers: Sequence[str], signer_key: str, origin_ms: int) -> Marks:
    """The annotations of some tiers, and what became of the signs proposed for a signer."""

    def spans(items: Iterable[Annotation | Proposal]) -> list[Span]:
        return [(item.start + origin_ms, item.end + origin_ms) for item in items]

    def proposed(status: Status) -> list[Span]:
        return spans(each for each in document.proposals(status=status) if is_sign_source(each.source, signer_key))

    signs = merge_tiers([spans(document.tier(name).annotations) for name in tiers])
    return Marks(signs, proposed(Status.REJECTED), proposed(Status.PENDING))


def learn_from(
    annotated: Sequence[AnnotatedTracks], stored_model: Any, settings: SignSettings, seed: int = 0
) -> Generator[Progress, None, Report]:
    """Fit a model, and compare it with the current one: `stored_model`, or the default when that is None."""
    excerpts, repeated = yield from _excerpts_in(annotated)
    signs = sum(len(excerpt.usable_signs) for excerpt in excerpts)
    if signs < FEWEST_SIGNS:
        text = tr(
            "Learning needs at least {needed} signs of 0.1 to 3 s where the hands are tracked, and found {count}.",
            needed=FEWEST_SIGNS,
            count=signs,
        )
        raise UserError(text)
    current = model_in(stored_model)
    trained = yield from as_part(learn(excerpts, current, settings, seed), READING_SHARE, 1 - 2 * READING_SHARE)
    examples = [(each.tracks, each.pointings) for each in annotated]
    pointings = yield from as_part(learn_pointings(examples), 1 - READING_SHARE, READING_SHARE)
    recordings = sorted({_fingerprint(each.tracks) for each in annotated})
    trained.model.about = {
        "signs": signs,
        "date": date.today().isoformat(),
        "seed": seed,
        "cross_validated_mf1s": trained.learnt and round(trained.learnt.mf1s, 3),
        "recordings": recordings,
    }
    has_seen = has_learnt_from(stored_model, [each.tracks for each in annotated])
    is_sparse = sum(each.unmarked_steps for each in excerpts) > MOST_UNMARKED * sum(
        each.slow_steps for each in excerpts
    )
    stored = with_pointings(to_json(trained.model), pointings.model or (stored_model or {}).get(POINTING_KEY))
    return Report(stored, signs, trained.learnt, trained.current, has_seen, repeated, is_sparse, pointings)


def with_pointings(stored_model: Any, pointing_model: Any) -> dict[str, Any]:
    """Both in their stored forms. A `stored_model` of None is the built-in one."""
    return dict(stored_model or to_json(model_in(None))) | ({POINTING_KEY: pointing_model} if pointing_model else {})


def has_learnt_from(stored_model: Any, recordings: Iterable[Tracks]) -> bool:
    """From any of them."""
    about = stored_model.get("about") if isinstance(stored_model, dict) else None
    seen = about.get("recordings") if isinstance(about, dict) else None
    return isinstance(seen, list) and any(_fingerprint(tracks) in seen for tracks in recordings)


def _excerpts_in(annotated: Sequence[AnnotatedTracks]) -> Generator[Progress, None, tuple[list[Excerpt], int]]:
    """And the number of signs left out. A stretch is learnt once, or its copy would leak into cross-validation."""
    by_recording: dict[int, list[Excerpt]] = {}
    repeated = 0
    for number, source in enumerate(annotated):
        yield Progress(READING_SHARE * number / len(annotated), tr("Reading the cues"))
        earlier = by_recording.setdefault(zlib.crc32(source.tracks.position.tobytes()), [])
        features = earlier[0].features if earlier else recording_of(source.tracks, source.dominant).features
        own = excerpts_of(features, source.marks)
        new = [excerpt for excerpt in own if not any(map(excerpt.overlaps, earlier))]
        repeated += sum(len(each.usable_signs) for each in own) - sum(len(each.usable_signs) for each in new)
        earlier += new
    return [excerpt for excerpts in by_recording.values() for excerpt in excerpts], repeated


def _fingerprint(tracks: Tracks) -> str:
    """Tells recordings apart without naming them, since a model is shared."""
    return f"{zlib.crc32(np.nan_to_num(tracks.position[:250]).round().tobytes()):08x}"
