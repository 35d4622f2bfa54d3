"""How alike signs are, in a lexicon's terms: its examples' numbers and its entries' ranks."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.analysis.lexicon.suggesting import COUNT, Match
from app.formats.lexicon.changes import DOMINANT_HANDS, Description, Example
from app.formats.lexicon.lexicon import Lexicon, Numbers
from trackers.framing import frame_signer
from trackers.hands.settings import Box
from trackers.likeness.description import Describer
from trackers.likeness.index import GlossIndex
from trackers.likeness.layout import DTYPE, SIZE, VERSION
from trackers.likeness.places import BodyLocation, places_and_hands
from trackers.likeness.signers import SignerProfile, profile_of
from trackers.tracks import Hand, Tracks

DESCRIPTOR = VERSION  # when it rises, stored descriptions are made again
LONGEST_SIGN_MS = 4000
MOST_SIGNS_IN_PROFILE = 300
MOST_EXAMPLES_IN_FORM = 5

Span = tuple[int, int]


class Form(NamedTuple):
    place: BodyLocation
    hands: int


class TrackedSigner:
    """One signer in one recording. Times are those of the tracks."""

    def __init__(self, tracks: Tracks) -> None:
        self._tracks, self._describer = tracks, Describer(tracks)

    def describe(self, span: Span) -> Description | None:
        """None for what is too long to be one sign, or shows no hand."""
        return self._describer.describe(span) if span[1] - span[0] <= LONGEST_SIGN_MS else None

    def box(self, span: Span) -> Box | None:
        return frame_signer(self._tracks, *span, "signing")

    def described(self, example: Example) -> tuple[Example, Description] | None:
        """With the part of the picture that shows it."""
        span = example.start + example.origin, example.end + example.origin
        if (description := self.describe(span)) is None:
            return None
        return example._replace(box=self.box(span) or example.box), description

    def profile(self, spans: Sequence[Span], dominant: Hand | None) -> SignerProfile | None:
        return profile_from(map(self.describe, spans[:: len(spans) // MOST_SIGNS_IN_PROFILE + 1]), dominant)


def profile_from(signs: Iterable[Description | None], dominant: Hand | None = None) -> SignerProfile | None:
    """What sets a signer apart, from some of their signs: one seldom shows which hand leads."""
    rows = [each for each in signs if each is not None]
    return profile_of(np.array(rows), dominant) if rows else None


class Ranker:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self._numbers = np.flatnonzero(lexicon.descriptors == DESCRIPTOR)
        self.has_examples = bool(len(self._numbers))
        self._entries = lexicon.entry_of[self._numbers]
        signers, hands = _signers(lexicon, self._numbers), lexicon.rows["dominant"][self._numbers]
        stated = zip(signers[hands > 0].tolist(), hands[hands > 0].tolist(), strict=True)
        dominant = {signer: hand for signer, code in sorted(set(stated)) if (hand := DOMINANT_HANDS[code])}
        self._index = GlossIndex(_rows(lexicon, self._numbers), self._entries, signers, dominant)

    def rank(
        self,
        signs: Sequence[Description],
        profile: SignerProfile | None = None,
        leave_out: Numbers | None = None,
        among: Sequence[int] | None = None,
        most: int | None = COUNT,
    ) -> list[Match]:
        """The likeliest entries, best first, for one or more productions of a sign."""
        if not self.has_examples or (among is not None and not among):
            return []
        rows = np.array(signs)
        left_out = () if leave_out is None else np.flatnonzero(np.isin(self._numbers, leave_out))
        ranking = self._index.rank(rows, profile or profile_of(rows), among, left_out)
        return list(map(Match, ranking.glosses[:most].tolist(), self._numbers[ranking.examples[:most]].tolist()))

    def least_typical_first(self, entry: int) -> Numbers:
        """All of an entry's examples. Those that cannot be compared come last."""
        own = np.flatnonzero(self._entries == entry)
        own = own[np.argsort(self._index.typicality(own), kind="stable")] if len(own) > 1 else own
        others = np.setdiff1d(np.flatnonzero(self.lexicon.entry_of == entry), self._numbers[own])
        return np.concatenate([self._numbers[own], others])

    def likeliest_of(self, entry: int, unglossed: Lexicon) -> Numbers:
        """The unglossed signs, those that are most like an entry first. None if it cannot be compared."""
        numbers = np.arange(len(unglossed.rows))
        if entry not in self._entries:
            return numbers[:0]
        likeness = self._index.likeness_to(entry, _rows(unglossed, numbers), _signers(unglossed, numbers))
        return np.argsort(-likeness, kind="stable")

    def groups_in(self, unglossed: Lexicon) -> list[Numbers]:
        """Of unglossed signs that look alike, the largest first."""
        numbers = np.arange(len(unglossed.rows))
        return self._index.groups(_rows(unglossed, numbers), _signers(unglossed, numbers))

    @cached_property
    def forms(self) -> dict[int, set[Form]]:
        """By entry: where its examples are made and with how many hands, leaving out what few of them do."""
        order = np.argsort(self._entries, kind="stable")
        rank_in_entry = np.arange(len(order)) - np.searchsorted(self._entries[order], self._entries[order])
        sample, seen = order[rank_in_entry < MOST_EXAMPLES_IN_FORM], dict[int, list[Form]]()
        for part in np.array_split(sample, len(sample) // 2000 + 1) if len(sample) else ():
            places, hands = places_and_hands(_rows(self.lexicon, self._numbers[part]))
            for entry, near, count in zip(self._entries[part].tolist(), places, hands.tolist(), strict=True):
                seen.setdefault(entry, []).extend(Form(place, count) for place in near)
        return {entry: {f for f in own if 2 * own.count(f) > max(map(own.count, own))} for entry, own in seen.items()}


def _rows(lexicon: Lexicon, numbers: Numbers) -> NDArray[Any]:
    return lexicon.descriptions(numbers) if len(numbers) else np.empty((0, SIZE), DTYPE)


def _signers(lexicon: Lexicon, numbers: Numbers) -> Numbers:
    return np.unique(lexicon.rows["signer"][numbers], return_inverse=True)[1]
