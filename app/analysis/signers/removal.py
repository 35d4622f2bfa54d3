"""Removes a signer, with their untouched proposals and the tiers that this leaves empty."""

from app.analysis.run.findings import withdraw
from app.analysis.signers.roster import signers_of, store_signers
from app.analysis.signers.signer import Signer
from app.analysis.space.store import stored_tiers
from app.document import Document, Status, Tier
from app.document.edits.tiers import delete_tier
from resources.messages import tr


def remove_signer(document: Document, signer: Signer) -> None:
    """One undo step. What a person annotated or edited stays, on its tier."""
    others = [other for other in signers_of(document) if other.key != signer.key]
    lanes, showing = stored_tiers(document)
    own = _tiers_of(document, signer, lanes).difference(showing, *(_tiers_of(document, each, lanes) for each in others))
    with document.edit(tr("Remove this signer")):
        store_signers(document, others)
        withdraw(document, signer.key)
        for tier in document.tiers:
            if tier.name in own and _is_spare(document, tier, lanes.get(signer.key, [])):
                delete_tier(document, tier.name)


def _tiers_of(document: Document, signer: Signer, lanes: dict[str, list[str]]) -> set[str]:
    sources = document.sources_by_tier()
    return {
        tier.name
        for tier in document.tiers
        if any(source.startswith(f"{signer.key}/") for source in sources.get(tier.name, ()))
        or tier.name in lanes.get(signer.key, ())
        or tier.name.startswith(f"{signer.label} – ")
        or (signer.name and tier.participant == signer.name)
    }


def _is_spare(document: Document, tier: Tier, lanes: list[str]) -> bool:
    """A hierarchy is somebody's design, such as a template's, even while it is empty. The space's is our own."""
    is_in_hierarchy = tier.parent is not None or (document.child_tiers(tier.name) and tier.name not in lanes)
    return not (tier.annotations or document.count_proposals(tier.name, Status.PENDING) or is_in_hierarchy)
