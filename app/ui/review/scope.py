"""Which proposals are reviewed together. Going from a sign to a blink and back would break the expert's attention."""

from dataclasses import dataclass

from app.document import Document, Proposal, Status
from app.document.tier_order import shown_tiers
from resources.messages import tr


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


SIGNS, EVERYTHING = Scope(signs=True), Scope()


def scope_of(document: Document, proposal: Proposal) -> Scope:
    return SIGNS if SIGNS.holds(document, proposal) else Scope(proposal.tier)


def pending_counts(document: Document) -> dict[Scope, int]:
    """Of the scopes that have work: signs first, then each tier on show, then all of them together."""
    counts, signs = {}, 0
    for tier in shown_tiers(document):
        if count := document.count_proposals(tier.name, Status.PENDING):
            counts[Scope(tier.name)] = count
            first = document.next_pending(0, [tier.name])
            signs += count if first and first.kind == "sign" else 0
    counts = {SIGNS: signs, **counts, EVERYTHING: sum(counts.values())}
    return {scope: count for scope, count in counts.items() if count}


def first_scope_with_work(document: Document) -> Scope | None:
    return next(iter(pending_counts(document)), None)
