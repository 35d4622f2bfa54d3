"""Journals a project's edits as they are made, and answers the offer of those that an earlier run never saved."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from app.document.edits.links import set_media
from app.document.store import Write
from app.formats.eaf.pfsx import take_layout
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.io.atomic import atomic_write, write_error
from app.formats.project.keeping import place_to_keep
from app.formats.project.opening import open_sidecar
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.formats.project.project import Project


class Recorder:
    """A document's `history.journal`, from one save to the next."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._is_marked_unsaved = False
        self._is_failing = False

    def __call__(self, label: str, writes: Sequence[Write]) -> None:
        project = self._project
        try:
            set_aside(project)
            if label and not self._is_marked_unsaved:
                project.places.mark_unsaved()
                self._is_marked_unsaved = True
            project.working.journal.record(label, writes, project.document.store.last_annotation_number)
            if not project.working.is_lasting:
                raise write_error(project.places.working, tr("the file or its folder is protected"))
            self._is_failing = False
        except UserError as error:
            if not self._is_failing:
                self._is_failing = True
                message = tr("Your latest edits would not survive a crash: save soon. {error}", error=error)
                (project.on_journal_error or project.warnings.append)(message)


def start_journal(project: Project) -> None:
    project.working.journal.start_from(project.eaf.content)
    project.document.history.journal = Recorder(project)


def settle_automatic_changes(project: Project) -> None:
    """Proposals that a killed analysis delivered are nothing to ask about."""
    if project.recovery is None:
        project.places.mark_saved()
    elif project.recovery.edits == 0 and project.recovery.eaf_changed:
        project.recovery = None
    elif project.recovery.edits == 0:
        media = project.document.media
        recover(project)
        if project.is_new and media:
            set_media(project.document, media)
            project.document.history.clear()


def recover(project: Project) -> None:
    """Bring back the edits that `recovery` offers. If the files have changed since, saving will ask first."""
    if project.recovery is None:
        return
    recovered, base_digest = project.working.journal.recovered(project.path)
    if project.recovery.eaf_changed:
        project.eaf = project.eaf._replace(digest=base_digest, tables=None)
    project.recovery = None
    project.working.journal.carry_on()
    project.document.become(recovered)
    project.load_vocabularies()


def discard_recovery(project: Project) -> None:
    if project.recovery is None:
        return
    project.working.journal.discard()
    project.recovery = None
    project.places.mark_saved()
    if not project.is_new and project.working.shared_was_changed():  # the edits were all that spoke for our copy
        project.working.sidecar.detach()
        content = project.eaf.content
        saved = open_sidecar(project, parse_eaf(content, project.path), content)
        take_layout(saved, project.path)
        project.document.become(saved)
        project.document.history.mark_saved()
        start_journal(project)


def set_aside(project: Project) -> None:
    """Work that goes on without an answer to the offer must not cost the edits offered: they get a file."""
    if project.recovery is None:
        return
    kept = place_to_keep(project.places, project.path, "recovered")
    atomic_write(kept, serialise_eaf(project.working.journal.recovered(project.path)[0]))
    project.warnings.append(tr("Unsaved edits from an earlier run were written to {file}.", file=kept))
    project.recovery = None
