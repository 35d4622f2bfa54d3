"""Which of the open videos shows what a tier describes."""

from app.ui.session import Session, Video


def video_of_tier(session: Session, tier: str) -> Video | None:
    """That of its participant, or else the current signer's."""
    participant = session.document.tier(tier).participant if session.document.has_tier(tier) else ""
    signer = next((each for each in session.signers if participant and each.name == participant), session.signer)
    return session.video_of(signer) or next(iter(session.videos), None)
