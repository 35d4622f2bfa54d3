"""Readies a document for analysis under its corpus's conventions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from app.analysis.conventions.cast import CastMember, cast_by, cast_of
from app.analysis.conventions.people import People
from app.analysis.run.findings import withdraw
from app.analysis.run.plan import linked_videos
from app.analysis.signers.roster import CAST, applied_cast, new_signer_key, signers_of, store_signers, with_roles
from app.analysis.signers.signer import Signer
from app.analysis.signs.corpus_model import corpus_model
from app.document import Document
from app.document.edits.copying import add_participant, set_participant
from app.document.edits.provisional import drop_unused_tiers
from app.document.edits.tiers import rename_tier
from app.document.participants import names_for_participant
from app.formats.conventions.reading import conventions_for
from app.formats.project.project import Project
from resources.messages import UserError, tr


def create_project(path: Path, videos: Sequence[Path], template: Path | None = None) -> Project:
    """From the template given, or that of the videos' corpus. In a dialogue each participant gets its tiers."""
    conventions = conventions_for(videos[0])

    def share_tiers(document: Document) -> None:
        document.conventions = conventions
        names = [role.participant for role in cast_of(document)]
        if len(names) > 1 and document.tiers and not People(document).names:
            _give_tiers_to_each(document, names)

    return Project.create(path, videos, template or conventions.template, share_tiers)


def _give_tiers_to_each(document: Document, participants: list[str]) -> None:
    first, *others = participants
    names = names_for_participant(document, [tier.name for tier in document.tiers], "", first)
    for old, new in names.items():
        rename_tier(document, old, new)
    set_participant(document, names.values(), first)
    for name in others:
        add_participant(document, first, name)


def prepare_analysis(project: Project) -> None:
    """Raises UserError if the conventions, or the model that they name, cannot be read."""
    prepare_cast(project)
    corpus_model(project.document.conventions.sign_model)


def prepare_cast(project: Project) -> None:
    """Give the signers what has changed in the cast since last time. What a person set for them otherwise stays."""
    if project.conventions_error:
        raise UserError(project.conventions_error)
    document = project.document
    roles, applied, before = cast_of(document), applied_cast(document), signers_of(document)
    new = [role for role in roles if role not in applied]
    signers = with_roles(before, new, roles, applied, int(new_signer_key(project)))
    signers = [_in_part(signer, new, project) for signer in signers]
    dropped = {role.participant for role in applied} - {role.participant for role in roles}
    if cast_by(document.conventions.videos, document):
        signers = [signer for signer in signers if signer.name not in dropped] or signers
    else:  # a guess that has changed, as with a calibration, only takes back those who have no proposals yet
        proposed = {signers[0].key, *(source.partition("/")[0] for source in document.sources)}
        signers = [signer for signer in signers if signer.name not in dropped or signer.key in proposed]
    if signers == before == [Signer()]:
        return
    with document.edit(tr("Analyse"), undoable=False):
        store_signers(document, signers)
        document.set_data(CAST, roles)
        for key in {signer.key for signer in before} - {signer.key for signer in signers}:
            withdraw(document, key)
            drop_unused_tiers(document)


def _in_part(signer: Signer, roles: list[CastMember], project: Project) -> Signer:
    role = next((role for role in roles if role.part and role[:2] == (signer.name, signer.video)), None)
    if role is None or (path := linked_videos(project)[role.video].path) is None:
        return signer
    from trackers.video.reader import VideoReader

    with VideoReader(path) as reader:
        width, height = reader.size
    region = {
        "left": (0, 0, width // 2, height),
        "right": (width // 2, 0, width - width // 2, height),
        "top": (0, 0, width, height // 2),
        "bottom": (0, height // 2, width, height - height // 2),
    }[role.part]
    return replace(signer, tracking=replace(signer.tracking, region=region))
