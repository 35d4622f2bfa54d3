"""The signs that the signing space asks about: a document's, with their hands and what their glosses say."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from app.analysis.conventions.routing import Router
from app.analysis.review.hands import hand_of
from app.analysis.review.items import Item, Span
from app.analysis.review.known import KnownSigns
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.tiers import TierRoles
from app.analysis.space.gloss_kinds import UNKNOWN, GlossKinds, gloss_kinds, lexicon_for
from app.document import Document, Proposal
from app.document.intervals import Intervals, overlap
from app.document.records import MAX_TIME
from trackers.events import Event
from trackers.tracks import HANDS

if TYPE_CHECKING:
    from app.formats.project.project import Project

BOTH = (0, 1)
_SAME_SIGN = 0.7  # the share of their joint time for which two hands' items make one sign


class Sign(NamedTuple):
    start: int  # in the tracks' time
    end: int
    hands: tuple[int, ...] = BOTH  # that may be making it: 0 right, 1 left
    gloss: str = UNKNOWN  # its kind
    pause_ms: int = 0  # after it, as far as that matters


def _are_one(first: Sign, second: Sign) -> bool:
    shared, joint = min(first.end, second.end) - second.start, max(first.end, second.end) - first.start
    return shared >= _SAME_SIGN * joint and (first.gloss == second.gloss or UNKNOWN in (first.gloss, second.gloss))


class SignReader:
    """One signer's. A snapshot of which tiers to read: make a new one after the document's tiers have changed."""

    def __init__(self, document: Document, signer: Signer, origin_ms: int, kind_of: GlossKinds) -> None:
        self.known, self._origin_ms, self._kind_of = KnownSigns(document, signer.key), origin_ms, kind_of
        roles, router = TierRoles(document, signers_of(document)), Router(document, signer)
        ruled = [place and place.tier for place in (router.team_tier("sign", hand) for hand in HANDS)]
        # A team that has one tier of glosses puts either hand's signs on it.
        has_two = len(self.known.tiers) > 1
        self._hands = {
            tier: tuple(
                n for n in BOTH if has_two and (tier == ruled[n] or roles.receives_signs(tier, signer, HANDS[n]))
            )
            for tier in self.known.tiers
        }

    def within(self, start: int, end: int) -> list[Sign]:
        """Annotated or proposed, in a stretch of the document."""
        return self.signs_of([*self.known.annotations(start, end), *self.known.proposals(start, end)])

    def signs_of(self, items: Iterable[Item]) -> list[Sign]:
        signs: list[Sign] = []
        for sign in sorted(self._sign(item) for item in items if item.end > item.start):
            if signs and _are_one(last := signs[-1], sign):
                glossed = sign if last.gloss == UNKNOWN != sign.gloss else last
                signs[-1] = glossed._replace(hands=tuple(sorted({*last.hands, *sign.hands})))
            else:
                signs.append(sign)
        return signs

    def _sign(self, item: Item) -> Sign:
        hands = self._hands.get(item.tier) or BOTH
        if isinstance(item, Proposal) and hand_of(item) in HANDS:
            hands = BOTH if item.details.get("two_handed") and hands == BOTH else (HANDS.index(hand_of(item)),)
        return Sign(item.start + self._origin_ms, item.end + self._origin_ms, hands, self._kind_of(item.value))


@dataclass(frozen=True)
class SignsKnown:
    """What a person decided, in the tracks' time. An analysis decodes the rest anew."""

    settled: Sequence[Sign] = ()  # annotations, and proposals that were corrected
    rejected: Sequence[Span] = ()

    def among(self, decoded: Iterable[Event]) -> list[Sign]:
        """With the decoded signs that delivery would keep beside them, trimmed as it would trim them."""
        settled, rejected = _as_intervals(self.settled), _as_intervals(self.rejected)
        signs = list(self.settled)
        for event in decoded:
            start, end = event.start_ms, event.end_ms
            gaps = []
            for other in sorted(settled.between(start, end), key=lambda other: other.start):
                gaps.append((start, other.start))
                start = max(start, other.end)
            start, end = max([*gaps, (start, end)], key=lambda gap: gap[1] - gap[0])
            is_rejected = any(2 * overlap(other, start, end) >= end - start for other in rejected.between(start, end))
            if 2 * (end - start) >= event.end_ms - event.start_ms and not is_rejected:
                signs.append(Sign(start, end, BOTH if event.details["two_handed"] else (int(event.hand == "left"),)))
        return sorted(signs)


def _as_intervals(spans: Sequence[Sign | Span]) -> Intervals[Proposal]:
    return Intervals(Proposal(id=str(number), tier="", start=span[0], end=span[1]) for number, span in enumerate(spans))


def signs_for_analysis(project: Project, signer: Signer, origin_ms: int) -> SignsKnown:
    document = project.document
    reader = SignReader(document, signer, origin_ms, gloss_kinds(document, lexicon_for(project.path, document)))
    known = reader.known
    settled: list[Item] = [
        *known.annotations(0, MAX_TIME),
        *(each for each in known.proposals(0, MAX_TIME) if each.edited),
    ]
    rejected = [(start + origin_ms, end + origin_ms) for start, end in known.rejected(0, MAX_TIME)]
    return SignsKnown(reader.signs_of(settled), rejected)
