"""Learning which signs are pointings, from a team's glosses and from the proposals that it decided on."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from app.analysis.signers.signer import Signer
from app.analysis.space.gloss_kinds import GlossKinds
from app.analysis.space.known_signs import Sign, SignReader
from app.document import Document, Status
from app.document.intervals import Intervals, overlap
from app.formats.lexicon.entries import POINTING
from resources.messages import tr, tr_count
from trackers.progress import Progress

if TYPE_CHECKING:
    from trackers.tracks import Tracks

_NOISE = 0.02  # of a cross-validated F1


class PointingExamples(NamedTuple):
    """One signer's."""

    signs: Sequence[tuple[Sign, bool]] = ()  # each with whether it is a pointing
    mirrored: bool = False


@dataclass(frozen=True)
class PointingReport:
    count: int = 0  # of pointings
    model: dict[str, Any] | None = None  # in its stored form; None with too few examples, or if it did worse
    learnt_f1: float | None = None  # cross-validated
    built_in_f1: float | None = None

    def summary(self) -> str:
        if self.learnt_f1 is None or self.built_in_f1 is None:
            return tr("There are too few pointings, or other signs, to learn which is which.") if self.count else ""
        sentence = tr_count(
            "From {count} pointing, the F1 on pointings is {new} %, against {old} % built in.",
            "From {count} pointings, the F1 on pointings is {new} %, against {old} % built in.",
            self.count,
            new=round(100 * self.learnt_f1),
            old=round(100 * self.built_in_f1),
        )
        return sentence if self.model else f"{sentence} {tr('Pointings are judged as before.')}"


def examples_in(
    document: Document, tiers: Iterable[str], signer: Signer, origin_ms: int, kind_of: GlossKinds
) -> PointingExamples:
    """A sign with no gloss counts only if a pointing proposed on it was accepted or rejected."""
    reader = SignReader(document, signer, origin_ms, kind_of)
    own = (each for each in document.proposals() if each.kind == POINTING and each.source.startswith(f"{signer.key}/"))
    decided = Intervals(each for each in own if each.status is not Status.PENDING)
    annotations = [each for name in tiers for each in document.tier(name).annotations]
    examples = []
    for is_glossed in (True, False):
        for sign in reader.signs_of(each for each in annotations if bool(each.value.strip()) == is_glossed):
            start, end = sign.start - origin_ms, sign.end - origin_ms
            verdicts = [
                each.status is Status.ACCEPTED and document.has_annotation(each.annotation_id)
                for each in decided.between(start, end)
                if 2 * overlap(each, start, end) >= end - start
            ]
            if is_glossed or verdicts:
                examples.append((sign, sign.gloss == POINTING or any(verdicts)))
    return PointingExamples(sorted(examples), signer.tracking.mirrored)


def learn_pointings(sources: Sequence[tuple[Tracks, PointingExamples]]) -> Generator[Progress, None, PointingReport]:
    from trackers.depth.monocular import estimate_body
    from trackers.pointing.cues import SignCues
    from trackers.pointing.judging import likeliest_hands
    from trackers.pointing.model import can_fit, cross_validated_f1, fit

    if not any(is_pointing for _, examples in sources for _, is_pointing in examples.signs):
        return PointingReport()
    tables, labels = [], []
    for number, (tracks, examples) in enumerate(sources):
        yield Progress(number / len(sources), tr("Learning the pointings"))
        tracked = [
            (sign, label)
            for sign, label in (examples.signs if len(tracks) > 2 else ())
            if sign.end > tracks.time_ms[0] and sign.start <= tracks.time_ms[-1]
        ]
        if tracked:
            cues = SignCues(tracks, estimate_body(tracks, examples.mirrored))
            tables.append(likeliest_hands(cues, [sign[:3] for sign, _ in tracked])[1])
            labels += [label for _, label in tracked]
    is_pointing = np.array(labels, float)
    if not can_fit(is_pointing):
        return PointingReport(sum(labels))
    table = {name: np.concatenate([each[name] for each in tables]) for name in tables[0]}
    learnt, built_in = cross_validated_f1(table, is_pointing)
    model = fit(table, is_pointing).to_json() if learnt >= built_in - _NOISE else None
    return PointingReport(sum(labels), model, learnt, built_in)
