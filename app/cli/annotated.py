"""Reads the signs of a document's tiers with their signers' motion, for `learn` and `evaluate`."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from app.analysis.conventions.people import People
from app.analysis.conventions.preparing import prepare_cast
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.learning import AnnotatedTracks, marks_of
from app.analysis.signs.owners import named_tiers, signers_by_tier, unknown_video
from app.analysis.space.gloss_kinds import gloss_kinds, lexicon_for
from app.analysis.space.learning import examples_in
from app.analysis.tracks.sources import tracks_for_document
from app.cli.options import warn
from app.formats.project.project import Project


class AnnotatedSigner(NamedTuple):
    signer: Signer
    origin_ms: int
    annotated: AnnotatedTracks


def annotated_signers(path: Path, wanted: list[str], pointing_glosses: Sequence[str] = ()) -> list[AnnotatedSigner]:
    """One for each signer who has some of the tiers, with their own video."""
    with Project.open(path, read_only=True) as project:
        prepare_cast(project)
        document = project.document
    owners = signers_by_tier(document, named_tiers(document, path, wanted))
    for name in (name for name, owner in owners.items() if owner is None):
        raise unknown_video(path, People(document).owner(document.tier(name)))
    kind_of = gloss_kinds(document, lexicon_for(path, document), pointing_glosses)
    annotated = []
    for signer in signers_of(document):
        if tiers := [name for name, owner in owners.items() if owner == signer]:
            tracks, origin_ms = tracks_for_document(path, warn, signer)
            marks = marks_of(document, tiers, signer.key, origin_ms)
            pointings = examples_in(document, tiers, signer, origin_ms, kind_of)
            annotated.append(
                AnnotatedSigner(signer, origin_ms, AnnotatedTracks(tracks, signer.dominant, marks, pointings))
            )
    return annotated
