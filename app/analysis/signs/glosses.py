"""Gloss suggestions and other occurrences of a sign, in a document's terms and times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from app.analysis.signers.signer import Signer
from app.analysis.signs.tiers import TierRoles
from app.document import Document
from trackers.segmentation.scoring import Span, overlap
from trackers.segmentation.similarity import Comparer, Occurrence, likeliest_glosses

LONGEST_SIGN_MS = 4000
MOST_EXAMPLES = 3000  # of one tier, the nearest in time, so that a suggestion never makes the window wait


@dataclass(frozen=True)
class ComparableSigner:
    """A signer whose motion is ready to be compared."""

    signer: Signer
    comparer: Comparer
    origin_ms: int

    def in_tracks(self, span: Span) -> Span:
        return span[0] + self.origin_ms, span[1] + self.origin_ms

    def can_compare(self, span: Span) -> bool:
        return span[1] - span[0] <= LONGEST_SIGN_MS and self.comparer.covers(self.in_tracks(span))


def suggest_glosses(
    document: Document,
    roles: TierRoles,
    tier: str,
    span: Span,
    own: ComparableSigner,
    everyone: Sequence[ComparableSigner],
) -> list[str]:
    """The five likeliest values for a stretch of a tier, from the signs already glossed by any signer."""
    if not roles.may_hold_signs(tier) or not own.can_compare(span):
        return []
    tiers = {tier: own}
    if tier in roles.sign_tiers(own.signer) or roles.receives_signs(tier, own.signer):
        tiers = {name: each for each in everyone for name in roles.sign_tiers(each.signer)} | tiers
    examples = {}
    for name, performer in tiers.items():
        glossed = [each for each in document.tier(name).annotations if each.value.strip()]
        for annotation in sorted(glossed, key=lambda each: abs(each.start - span[0]))[:MOST_EXAMPLES]:
            other = annotation.start, annotation.end
            # The annotation itself is left out, but the other hand's at the same time is a good example.
            if performer.can_compare(other) and not (name == tier and overlap(other, span) > 0.5):
                key = performer.signer.key, other, annotation.value.strip()
                examples[key] = key[2], performer.comparer.sketch(performer.in_tracks(other))
    return likeliest_glosses(own.comparer.sketch(own.in_tracks(span)), list(examples.values()))


def find_occurrences(
    span: Span, own: ComparableSigner, everyone: Sequence[ComparableSigner]
) -> list[tuple[Signer, Occurrence]]:
    """The stretches of any signer that are most like a sign, annotated or not, best first."""
    query = own.in_tracks(span)
    sketch, steps = own.comparer.sketch(query), own.comparer.steps_in(query)
    found = [
        (each.signer, replace(hit, start_ms=max(hit.start_ms - each.origin_ms, 0), end_ms=hit.end_ms - each.origin_ms))
        for each in everyone
        for hit in each.comparer.occurrences(sketch, steps, query if each.signer.key == own.signer.key else None)
        if hit.end_ms > each.origin_ms
    ]
    return sorted(found, key=lambda pair: -pair[1].similarity)
