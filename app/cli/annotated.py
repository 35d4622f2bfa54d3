"""Reads the signs of a document's tiers with their signers' motion, for `learn` and `evaluate`."""

from pathlib import Path
from typing import NamedTuple

from app.analysis.conventions.cast import video_names
from app.analysis.conventions.people import People
from app.analysis.conventions.preparing import prepare_cast
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.learning import AnnotatedTracks, marks_of
from app.analysis.signs.tiers import TierRoles
from app.analysis.tracks.sources import tracks_for_document
from app.cli.options import warn
from app.document import Document, Tier
from app.formats.io.text import file_error
from app.formats.project.project import Project
from resources.messages import tr


class AnnotatedSigner(NamedTuple):
    signer: Signer
    origin_ms: int
    annotated: AnnotatedTracks


def annotated_signers(path: Path, wanted: list[str]) -> list[AnnotatedSigner]:
    """One for each signer who has some of the tiers, with their own video."""
    with Project.open(path, read_only=True) as project:
        prepare_cast(project)
        document = project.document
    people = People(document)
    present = [tier for tier in document.tiers if tier.name in wanted or people.pattern_of(tier) in wanted]
    if not present:
        names = ", ".join(tier.name for tier in document.tiers)
        raise file_error(path, tr("it has no tier “{tier}”; its tiers are: {tiers}", tier=wanted[0], tiers=names))
    signers = signers_of(document)
    roles = TierRoles(document, signers)
    owners = {tier.name: roles.signer_of(tier.name) or _only_signer(path, tier, signers, document) for tier in present}
    annotated = []
    for signer in signers:
        if tiers := [name for name, owner in owners.items() if owner == signer]:
            tracks, origin_ms = tracks_for_document(path, warn, signer)
            marks = marks_of(document, tiers, signer.key, origin_ms)
            annotated.append(AnnotatedSigner(signer, origin_ms, AnnotatedTracks(tracks, signer.dominant, marks)))
    return annotated


def _only_signer(path: Path, tier: Tier, signers: list[Signer], document: Document) -> Signer:
    """For a tier that nothing ties to a signer. Learning from somebody else's hands would give a wrong model."""
    owner = People(document).owner(tier)
    if owner and (signers[0].name or len(video_names(document)) > 1):
        text = tr("nothing tells which video shows {name}; say it in the corpus's conventions", name=owner)
        raise file_error(path, text)
    return signers[0]
