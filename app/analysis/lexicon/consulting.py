"""The lexicon as the open document makes it: with its unsaved glosses, and ready to compare its signs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from app.analysis.lexicon.comparing import Ranker, TrackedSigner
from app.analysis.lexicon.following import Following
from app.analysis.lexicon.performances import Performance
from app.analysis.lexicon.suggesting import COUNT, Match, Speller, own_examples
from app.analysis.lexicon.unglossed import unglossed_of
from app.document import Vocabulary
from app.formats.lexicon.changes import LexiconChange, joined
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.vocabulary import vocabulary_of
from trackers.hands.settings import Box
from trackers.likeness.signers import SignerProfile
from trackers.tracks import Tracks


@dataclass
class OpenDocument:
    """What a worker needs of it, taken on the thread that edits it."""

    path: Path
    performances: Sequence[Performance]
    tracks: Mapping[str, Tracks]  # by signer key
    tracking: dict[str, TrackedSigner] = field(default_factory=dict)  # by signer key; kept while the tracks stay

    def tracked_signer(self, performance: Performance) -> TrackedSigner | None:
        key = performance.signer.key if performance.signer else ""
        if key in self.tracks and key not in self.tracking:
            self.tracking[key] = TrackedSigner(self.tracks[key])
        return self.tracking.get(key)

    def profile_of(self, performance: Performance) -> SignerProfile | None:
        tracked, spans = self.tracked_signer(performance), [_in_video(performance, m[:2]) for m in performance.marks]
        return tracked.profile(spans, performance.signer.dominant) if tracked and performance.signer else None

    def saved_change(self, lexicon: Lexicon) -> LexiconChange:
        """Nothing for a document that has never had a gloss."""
        if any(each.glossed for each in self.performances) or lexicon.address_of(self.path) in lexicon.source_facts:
            return Following(lexicon, self.path, self.performances).saved_change(self.tracked_signer)
        return LexiconChange()

    def unglossed(self, lexicon: Lexicon) -> LexiconChange:
        return joined([unglossed_of(lexicon, each, self.tracked_signer(each)) for each in self.performances])


class Consultation:
    """Made by a worker. Its answers are then quick enough for the GUI thread."""

    def __init__(self, stored: Lexicon, opened: OpenDocument | None, earlier: Consultation | None = None) -> None:
        self.stored, self.opened = stored, opened
        unsaved = (
            Following(stored, opened.path, opened.performances).change(opened.tracked_signer)
            if opened
            else LexiconChange()
        )
        self._unsaved: LexiconChange = unsaved
        self._profiles = (
            {each.signer.key: opened.profile_of(each) for each in opened.performances if each.signer} if opened else {}
        )
        if not (earlier and earlier.stored is stored and _is_same(earlier._unsaved, unsaved)):
            earlier = None
        self.lexicon: Lexicon = earlier.lexicon if earlier else stored.with_changes(unsaved)
        self.ranker: Ranker = earlier.ranker if earlier else Ranker(self.lexicon)
        self.speller: Speller = earlier.speller if earlier else Speller(self.lexicon)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.lexicon)

    def performance_on(self, tier: str) -> Performance | None:
        """None for a tier that holds no glosses."""
        return next((each for each in self.opened.performances if tier in each.tiers), None) if self.opened else None

    def matches(
        self,
        performance: Performance,
        span: tuple[int, int],
        among: Sequence[int] | None = None,
        most: int | None = COUNT,
    ) -> list[Match]:
        """For a stretch of the open document, in its time. None where it is not tracked."""
        tracked = self.opened.tracked_signer(performance) if self.opened else None
        if tracked is None or (sign := tracked.describe(_in_video(performance, span))) is None:
            return []
        signer = performance.signer_name(self.lexicon)
        profile = self._profiles.get(performance.signer.key if performance.signer else "")
        return self.ranker.rank(
            [sign], profile, own_examples(self.lexicon, performance.document, signer, span), among, most
        )

    def box(self, performance: Performance, span: tuple[int, int]) -> Box | None:
        tracked = self.opened.tracked_signer(performance) if self.opened else None
        return tracked.box(_in_video(performance, span)) if tracked else None


def _in_video(performance: Performance, span: tuple[int, int]) -> tuple[int, int]:
    return span[0] + performance.origin_ms, span[1] + performance.origin_ms


def _is_same(first: LexiconChange, second: LexiconChange) -> bool:
    """But for the ids, which are drawn at random."""
    columns = [name for name in first.rows.dtype.names or () if name != "id"]
    return (
        (first.texts, first.retracted) == (second.texts, second.retracted)
        and np.array_equal(first.rows[columns], second.rows[columns])
        and np.array_equal(first.descriptions, second.descriptions)
    )
