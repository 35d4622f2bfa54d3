"""The signers of a document."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from app.analysis.conventions.cast import CastMember, cast_of
from app.analysis.signers.signer import Signer
from app.document import Document
from app.document.edits.links import remove_media
from resources.messages import tr

if TYPE_CHECKING:
    from app.formats.project.project import Project

SIGNERS = "signers"
CAST = "cast"  # the roles that the stored signers have been given


def signers_of(document: Document) -> list[Signer]:
    """Never empty. Until some are stored, they are those of the cast, with default settings."""
    if stored := document.get_data(SIGNERS, []):
        return list(map(Signer.from_json, stored))
    # Proposals without stored signers are those of one signer, in the first video.
    signers, roles = [Signer()] if document.sources else [], cast_of(document)
    return with_roles(signers, roles, roles, [], len(signers) + 1)


def applied_cast(document: Document) -> list[CastMember]:
    return [CastMember(*stored) for stored in document.get_data(CAST, [])]


def with_roles(
    signers: list[Signer], new: list[CastMember], cast: list[CastMember], former: list[CastMember], next_key: int
) -> list[Signer]:
    """Each new role goes to the signer of that name, else to one in its video who is nobody yet, else to a new one."""
    signers = list(signers)
    vacant = {"", *(role.participant for role in former)} - {role.participant for role in cast}
    for role in new:
        namesake = next((each for each in signers if each.name and each.name == role.participant), None)
        there = [each for each in signers if each.video == role.video]
        nobody = next((each for each in there if each.name in vacant), None)
        if namesake:
            if namesake.video != role.video:
                signers[signers.index(namesake)] = namesake.on_another_video(role.video)
        elif nobody and (role.part or len(there) == 1):
            signers[signers.index(nobody)] = replace(nobody, name=role.participant)
        elif not signers or (role.participant and (role.part or not there)):
            signers.append(Signer(str(next_key), role.participant, role.video))
            next_key += 1
    return signers


def store_signers(document: Document, signers: list[Signer]) -> None:
    with document.edit(tr("Change settings")):
        if not document.get_data(SIGNERS):  # so that whoever a person has left out is not brought back
            document.set_data(CAST, [role._replace(part="") for role in cast_of(document)])
        document.set_data(SIGNERS, [signer.to_json() for signer in signers])


def store_signer(document: Document, signer: Signer) -> None:
    """Replace the signer who has the same key, or add this one."""
    by_key = {known.key: known for known in signers_of(document)} | {signer.key: signer}
    store_signers(document, list(by_key.values()))


def remove_video(document: Document, video_index: int, media_index: int) -> None:
    """Unlink a video, keeping each signer of a later video on theirs. Its own signers go to the first that is left."""

    def moved(signer: Signer) -> Signer:
        if signer.video == video_index:
            return signer.on_another_video(0)
        return replace(signer, video=signer.video - (signer.video > video_index))

    signers = signers_of(document)
    with document.edit(tr("Remove a video")):
        remove_media(document, media_index)
        if (changed := list(map(moved, signers))) != signers and (document.get_data(SIGNERS) or document.sources):
            store_signers(document, changed)


def new_signer_key(project: Project) -> str:
    """One that no signer has, nor any proposal or tracks left by a signer who was removed."""
    left = [name.partition("/")[0] for name in (*project.document.sources, *project.store.keys())]
    used = [signer.key for signer in signers_of(project.document)] + left
    return str(max(int(key) for key in used if key.isdecimal()) + 1)
