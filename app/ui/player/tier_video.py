"""Who a tier or an item is about, and which of the open videos shows them."""

from app.analysis.review.items import Item
from app.analysis.signers.signer import Signer
from app.document import Proposal
from app.document.participants import participant_of
from app.ui.session import Session, Video


def signer_of_tier(session: Session, tier: str) -> Signer:
    """Its participant, else the one whose proposals it receives, else the current signer."""
    document, signers = session.document, session.signers
    if len(signers) == 1 or not document.has_tier(tier):
        return session.signer
    name = participant_of(document, document.tier(tier))
    keys = {source.partition("/")[0] for source in document.sources_by_tier().get(tier, ())}
    found = [each for each in signers if name and each.name == name] or [each for each in signers if each.key in keys]
    return found[0] if found else session.signer


def signer_shown(session: Session, item: Item) -> Signer:
    key = item.source.partition("/")[0] if isinstance(item, Proposal) else ""
    return next((each for each in session.signers if each.key == key), None) or signer_of_tier(session, item.tier)


def video_of_tier(session: Session, tier: str) -> Video | None:
    return session.video_of(signer_of_tier(session, tier)) or next(iter(session.videos), None)
