"""Which of a document's tiers hold a signer's signs."""

import re
from statistics import median

from app.analysis.conventions.people import people_of
from app.analysis.conventions.routing import Router
from app.analysis.signers.options import SIGN_TIERS
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import is_sign_source
from app.document import Document, Tier, fold
from trackers.tracks import HANDS

SIGN_WORDS = re.compile(r"glos|lemm|(?<![a-z])(signe?s?|hands?|mains?|rh|lh|md|mg)(?![a-z])")
LONGEST_USUAL_SIGN_MS = 1500


class TierRoles:
    """A snapshot: make a new one after the document has changed."""

    def __init__(self, document: Document, signers: list[Signer]) -> None:
        self._document, self._signers = document, signers
        self._sources, self._people = document.sources_by_tier(), people_of(document)

    def signer_of(self, tier: str) -> Signer | None:
        """Whose tier it is, by the proposals that it received or by its participant; None when nothing says."""
        keys = {source.partition("/")[0] for source in self._sources.get(tier, ())}
        participant = self._people.owner(self._document.tier(tier))
        by_key = (signer for signer in self._signers if signer.key in keys)
        by_name = (
            signer for signer in self._signers if signer.name and self._people.name_of(signer.name) == participant
        )
        return next(by_key, None) or next(by_name, None)

    def receives_signs(self, tier: str, signer: Signer, hand: str = "") -> bool:
        return any(is_sign_source(each, signer.key) and each.endswith(hand) for each in self._sources.get(tier, ()))

    def may_hold_signs(self, tier: str) -> bool:
        """False for the tier of another detector, such as blinks."""
        return tier not in self._sources or any(self.receives_signs(tier, signer) for signer in self._signers)

    def choices(self, signer: Signer) -> list[Tier]:
        """The tiers that could hold the signer's signs."""
        return [
            tier
            for tier in self._document.tiers
            if not tier.is_symbolic and self.may_hold_signs(tier.name) and self.signer_of(tier.name) in (None, signer)
        ]

    def sign_tiers(self, signer: Signer) -> list[str]:
        """Those that the expert ticked; by default those that receive signs, or that look like gloss tiers."""
        choices = self.choices(signer)
        ticked = SIGN_TIERS.of(signer)
        if ticked is not None and (not ticked or any(tier.name in ticked for tier in choices)):
            return [tier.name for tier in choices if tier.name in ticked]
        named = [tier for tier in choices if _looks_like_glosses(tier)]
        # Glosses that may be another participant's would teach the wrong times: the expert must tick those.
        participants = {tier.participant for tier in named if tier.participant}
        if len(participants) > 1 or len(self._signers) > 1:
            named = [tier for tier in named if self.signer_of(tier.name) == signer]
        router = Router(self._document, signer, signers=self._signers)
        ruled = {place.tier for hand in HANDS if (place := router.team_tier("sign", hand))}
        names = {tier.name for tier in named} | {
            tier.name for tier in choices if tier.name in ruled and tier.annotations
        }
        return [tier.name for tier in choices if self.receives_signs(tier.name, signer) or tier.name in names]


def _looks_like_glosses(tier: Tier) -> bool:
    if not tier.annotations or not SIGN_WORDS.search(fold(tier.name)):
        return False
    return median(each.end - each.start for each in tier.annotations[:200]) <= LONGEST_USUAL_SIGN_MS
