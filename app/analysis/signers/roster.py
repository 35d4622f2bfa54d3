"""The signers of a document."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from app.analysis.signers.signer import Signer
from app.document import Document
from app.document.edits.links import remove_media
from resources.messages import tr

if TYPE_CHECKING:
    from app.formats.project.project import Project

SIGNERS = "signers"


def signers_of(document: Document) -> list[Signer]:
    """Never empty: a document starts with one signer, with default settings."""
    return [Signer.from_json(stored) for stored in document.get_data(SIGNERS, [])] or [Signer()]


def store_signers(document: Document, signers: list[Signer]) -> None:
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
        if (changed := list(map(moved, signers))) != signers:
            store_signers(document, changed)


def new_signer_key(project: Project) -> str:
    """One that no signer has, nor any proposal or tracks left by a signer who was removed."""
    left = [name.partition("/")[0] for name in (*project.document.sources, *project.store.keys())]
    used = [signer.key for signer in signers_of(project.document)] + left
    return str(max(int(key) for key in used if key.isdecimal()) + 1)
