"""Gloss suggestions and other occurrences of a sign, in a document's terms and times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from app.analysis.signers.signer import Signer
from app.analysis.signs.tiers import TierRoles
from app.document import Document
from trackers.likeness.description import Describer
from trackers.likeness.index import GlossIndex
from trackers.likeness.layout import Array
from trackers.likeness.signers import profile_of
from trackers.segmentation.scoring import Span, overlap

if TYPE_CHECKING:
    from trackers.likeness.occurrences import Occurrence

LONGEST_SIGN_MS = 4000
SUGGESTIONS = 5
MOST_EXAMPLES = 3000  # of one tier, the nearest in time, so that a suggestion never makes the window wait


@dataclass(frozen=True)
class ComparableSigner:
    """A signer whose motion is ready to be compared."""

    signer: Signer
    describer: Describer
    origin_ms: int

    def in_tracks(self, span: Span) -> Span:
        return span[0] + self.origin_ms, span[1] + self.origin_ms

    def describe(self, span: Span) -> Array | None:
        return self.describer.describe(self.in_tracks(span)) if span[1] - span[0] <= LONGEST_SIGN_MS else None

    def can_compare(self, span: Span) -> bool:
        return self.describe(span) is not None


def suggest_glosses(
    document: Document,
    roles: TierRoles,
    tier: str,
    span: Span,
    own: ComparableSigner,
    everyone: Sequence[ComparableSigner],
) -> list[str]:
    """The five likeliest values for a stretch of a tier, from the signs already glossed by any signer."""
    if not roles.may_hold_signs(tier) or (sign := own.describe(span)) is None:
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
            if (row := performer.describe(other)) is not None and not (name == tier and overlap(other, span) > 0.5):
                examples[performer.signer.key, other, annotation.value.strip()] = row
    return _likeliest(sign, own.signer, examples, [each.signer for each in (own, *everyone)]) if examples else []


def _likeliest(
    sign: Array, own: Signer, examples: dict[tuple[str, Span, str], Array], signers: list[Signer]
) -> list[str]:
    """The examples are by signer's key, span and gloss."""
    numbers = {signer.key: number for number, signer in enumerate(signers)}
    rows, performers = np.array(list(examples.values())), np.array([numbers[key] for key, _, _ in examples])
    names, glosses = np.unique([gloss for _, _, gloss in examples], return_inverse=True)
    index = GlossIndex(
        rows, glosses, performers, {numbers[each.key]: each.dominant for each in signers if each.dominant}
    )
    profile = profile_of(np.vstack([sign, rows[performers == numbers[own.key]]]), own.dominant)
    return [str(names[gloss]) for gloss in index.rank(sign[None], profile).glosses[:SUGGESTIONS]]


def find_occurrences(
    span: Span, own: ComparableSigner, everyone: Sequence[ComparableSigner]
) -> list[tuple[Signer, Occurrence]]:
    """The stretches of any signer that are most like a sign, annotated or not, best first."""
    from trackers.likeness.occurrences import occurrences_of

    found = [
        (each.signer, replace(hit, start_ms=max(hit.start_ms - each.origin_ms, 0), end_ms=hit.end_ms - each.origin_ms))
        for each in everyone
        for hit in occurrences_of(own.in_tracks(span), own.describer, each.describer)
        if hit.end_ms > each.origin_ms
    ]
    return sorted(found, key=lambda pair: -pair[1].similarity)
