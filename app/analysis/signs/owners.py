"""The tiers that a command names, and the signer whose hands each of them describes."""

from collections.abc import Sequence
from pathlib import Path

from app.analysis.conventions.cast import video_names
from app.analysis.conventions.people import People
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.tiers import TierRoles
from app.document import Document, Tier
from app.formats.io.text import file_error
from resources.messages import UserError, tr


def named_tiers(document: Document, path: Path, wanted: Sequence[str]) -> list[Tier]:
    """By their names, or by patterns such as Gloss-{participant}."""
    people = People(document)
    if present := [tier for tier in document.tiers if tier.name in wanted or people.pattern_of(tier) in wanted]:
        return present
    names = ", ".join(tier.name for tier in document.tiers)
    raise file_error(path, tr("it has no tier “{tier}”; its tiers are: {tiers}", tier=wanted[0], tiers=names))


def signers_by_tier(document: Document, tiers: Sequence[Tier]) -> dict[str, Signer | None]:
    """By tier. None rather than a guess: somebody else's hands would make wrong examples, or a wrong model."""
    signers, people = signers_of(document), People(document)
    roles, is_alone = TierRoles(document, signers), not signers[0].name and len(video_names(document)) <= 1
    return {
        tier.name: roles.signer_of(tier.name) or (signers[0] if is_alone or not people.owner(tier) else None)
        for tier in tiers
    }


def unknown_video(path: Path, participant: str) -> UserError:
    text = tr("nothing tells which video shows {name}; say it in the corpus's conventions", name=participant)
    return file_error(path, text)
