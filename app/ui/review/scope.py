"""Which proposals are reviewed together. Going from a sign to a blink and back would break the expert's attention."""

from dataclasses import dataclass

from app.document import Document, Proposal, Status
from app.ui.tiers.order import shown_tiers
from resources.messages import tr


def _is_sign_tier(document: Document, tier: str) -> bool:
    first = document.next_pending(0, [tier])
    return first is not None and first.kind == "sign"


@dataclass(frozen=True)
class Scope:
    """One tier, or the signs of every hand, or, with neither set, everything on show."""

    tier: str | None = None
    signs: bool = False

    @property
    def label(self) -> str:
        return self.tier or (tr("Signs") if self.signs else tr("All tiers"))

    def holds(self, document: Document, proposal: Proposal) -> bool:
        if self.tier is not None:
            return proposal.tier == self.tier
        is_hidden = document.has_tier(proposal.tier) and document.tier(proposal.tier).hidden
        return not is_hidden and (proposal.kind == "sign" or not self.signs)

    def proposals(self, document: Document, status: Status) -> list[Proposal]:
        return [proposal for proposal in document.proposals(self.tier, status) if self.holds(document, proposal)]

    def pending_count(self, document: Document) -> int:
        tiers = [self.tier] if self.tier else [tier.name for tier in shown_tiers(document)]
        wanted = (name for name in tiers if not self.signs or _is_sign_tier(document, name))
        return sum(document.count_proposals(name, Status.PENDING) for name in wanted)


SIGNS, EVERYTHING = Scope(signs=True), Scope()


def scope_of(document: Document, proposal: Proposal) -> Scope:
    return SIGNS if SIGNS.holds(document, proposal) else Scope(proposal.tier)


def scopes_with_work(document: Document) -> list[Scope]:
    """Signs first, then each tier on show that has pending proposals."""
    tiers = [tier.name for tier in shown_tiers(document) if document.count_proposals(tier.name, Status.PENDING)]
    return [SIGNS] * any(_is_sign_tier(document, name) for name in tiers) + [Scope(name) for name in tiers]
