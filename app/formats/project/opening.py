"""Chooses between the .signloom beside a document and the database that an earlier run left on this machine."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from app.document import Document
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.project.journal import Journal, digest
from app.formats.project.keeping import free_name, keep_copy, move_sidecar, place_to_keep
from app.formats.project.places import remove_database
from app.formats.project.sidecar import SidecarEmpty, SidecarUnavailable
from app.formats.project.sidecar_state import belongs_to
from app.formats.project.sidecar_values import MALFORMED
from app.formats.project.transfer import fetch, looking_at
from app.formats.project.working_copy import Shared
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.formats.project.project import Project


def open_sidecar(project: Project, document: Document, content: bytes) -> Document:
    """Give a document just read from `content` its saved state, and the project its offer of recovery."""
    working, places = project.working, project.places
    # A new document ignores a namesake's .signloom, unless that holds the unsaved edits of an .eaf now lost.
    has_shared = os.path.exists(places.beside) and (not project.is_new or places.is_marked_unsaved)
    if _has_earlier_run(project):
        if _resume(project, document) and _prefers_earlier_run(project, has_shared):
            return document
        working.forget()
        project.recovery, document = None, parse_eaf(content, project.path)
    if has_shared:
        try:
            _fetch_shared(project, document)
        except UserError as error:
            working.forget()
            project.recovery, document = None, parse_eaf(content, project.path)
            _report(project, error)
    return document


def _has_earlier_run(project: Project) -> bool:
    places = project.places
    if project.read_only:  # a reader wants what was saved, and nothing of a run that did not finish
        return places.is_marked_unshared and os.path.exists(places.working) and not places.is_in_use
    return os.path.exists(places.working)


def _resume(project: Project, document: Document) -> bool:
    path = project.places.working
    try:
        if project.read_only:
            path = fetch(path, project.eaf.digest)[0]
        project.working.resume(path)
        _restore(project, document)
    except SidecarUnavailable as error:
        project.working.sidecar.place = None  # it may hold unsaved edits, so work goes on elsewhere
        project.warnings.append(str(error))
    except (UserError, *MALFORMED) as error:
        project.working.sidecar.detach()
        if not (project.read_only or isinstance(error, SidecarEmpty)):  # empty: killed as it was being made
            move_sidecar(path, kept := free_name(path, "unread"))
            project.warnings.append(tr("What an earlier run left cannot be read. It is kept as {kept}.", kept=kept))
    else:
        return True
    if path != project.places.working or project.working.sidecar.place:
        remove_database(path)
    return False


def _prefers_earlier_run(project: Project, has_shared: bool) -> bool:
    working = project.working
    has_edits = bool(project.recovery and project.recovery.edits)
    if not has_shared:  # deleted or renamed since, if there ever was one
        return has_edits or working.has_unshared_review or working.shared is None
    if not working.shared_was_changed():
        return True
    try:
        with looking_at(project.places.beside):
            pass
    except UserError as error:
        _report(project, error)
        return True
    if not has_edits and working.has_unshared_review and not project.read_only:
        kept = place_to_keep(project.places, project.places.beside, "replaced")
        with working.whole_copy(working.journal.saved) as (copy, _):
            keep_copy(copy, kept)
        text = tr(
            "Somebody else has saved {file}. The review that was only on this computer is kept as {kept}.",
            file=project.places.beside.name,
            kept=kept,
        )
        project.warnings.append(text)
    return has_edits


def _report(project: Project, fault: UserError) -> None:
    project.working.fault = type(fault)
    project.warnings.append(str(fault))


def _fetch_shared(project: Project, document: Document) -> None:
    working, beside = project.working, project.places.beside
    copy, file = fetch(beside, project.eaf.digest)
    working.adopt(copy)
    _restore(project, document)
    saved = working.journal.saved
    # The first release left its journal and its log there, which must go once the offer has been answered.
    needs_rewriting = not working.journal.is_empty or os.path.exists(f"{beside}-wal")
    working.remember(Shared(file, working.sidecar.revision - needs_rewriting, saved.digest if saved else None))
    if saved and not project.is_new and saved.eaf_digest != project.eaf.digest:
        with suppress(*MALFORMED):
            if belongs_to(document, saved.content) is False:
                text = tr("{file} seems to come from another document: its proposals may be wrong here.", file=beside)
                project.warnings.append(text)


def _restore(project: Project, document: Document) -> None:
    journal = project.working.journal = Journal(project.working.sidecar)
    journal.restore(document, project.eaf.digest)
    project.recovery = None if project.read_only else journal.recovery(project.eaf.digest)
    if project.recovery:
        recovered, _ = journal.recovered(project.path)  # offered only if it can be given
        if project.recovery.eaf_changed and digest(serialise_eaf(recovered)) == project.eaf.digest:
            # The change is our own: a kill came at the very end of a Save As.
            project.recovery = replace(project.recovery, eaf_changed=False)
