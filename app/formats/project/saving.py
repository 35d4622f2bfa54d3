"""Writes a project's two files. Both are on the disk in full before either takes the place of the old one."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from app.document import Document
from app.document.edits.links import set_linked_files, set_media
from app.document.store import Table
from app.formats.eaf.media import rebased_links
from app.formats.eaf.pfsx import sharing_layout
from app.formats.eaf.writer import remainder_of, serialise_eaf
from app.formats.io.atomic import (
    WriteError,
    atomic_path,
    check_writable,
    flush,
    is_writable,
    os_cause,
    remove_leftovers,
)
from app.formats.project import links, recovery, versions
from app.formats.project.journal import SavedState, digest
from app.formats.project.keeping import free_name, keep_copy, kept_note, move_sidecar
from app.formats.project.places import Places
from app.formats.project.sidecar import SidecarDamaged
from app.formats.project.sidecar_state import capture_state
from app.formats.project.working_copy import Shared, replacing_shared
from resources import system
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.formats.project.project import Project


class ChangedOnDisk(UserError):
    """Saving would overwrite what another program wrote."""


class SavedEaf(NamedTuple):
    """The .eaf that a document came from, or was last saved as."""

    content: bytes
    digest: str | None  # None: there is no file yet
    tables: list[Any] | None  # what `eaf_tables` gave for it


def eaf_tables(document: Document) -> list[Any]:
    """All that an edit can change in the .eaf, in a form that is quick to compare."""
    tiers = [tier.spec._replace(colour=None, hidden=False, rank=0, position=None) for tier in document.eaf_tiers]
    others = (Table.TIER, Table.PROPOSAL, Table.ROUTE, Table.DATA)
    return [tiers, *(dict(rows) for table, rows in document.store.tables.items() if table not in others)]


def changed_on_disk(project: Project) -> bool:
    """Whether another program has written either file since the document was opened or saved here."""
    return _eaf_was_changed(project) or (not project.is_new and project.working.shared_was_changed())


def _eaf_was_changed(project: Project) -> bool:
    return _digest_on_disk(project.path) not in (None, project.eaf.digest)


def _digest_on_disk(path: Path) -> str | None:
    try:
        return digest(path.read_bytes())
    except OSError:
        return None  # nothing is there to be overwritten, or saving will say what is wrong


def save(project: Project, overwrite: bool = False, rewrite: bool = False) -> None:
    """Raises ChangedOnDisk, DocumentInUse and WriteError. With `overwrite`, what another program wrote is kept aside.

    An .eaf in which nothing was edited stays byte for byte as it is, unless `rewrite`.
    """
    document, eaf = project.document, project.eaf
    is_unedited = not (rewrite or project.is_new) and eaf_tables(document) == eaf.tables
    content = eaf.content if is_unedited else serialise_eaf(document)
    with sharing_layout(document, project.path, project.warnings):
        write_files(project, content, capture_state(document), overwrite)


def save_review_alone(project: Project) -> bool:
    """When another program has saved the .eaf and nothing in it was edited here, nobody's work has to give way.

    False in any other case. The next opening fits the review to the new .eaf.
    """
    working = project.working
    is_unedited = not project.is_new and eaf_tables(project.document) == project.eaf.tables
    if not is_unedited or project.read_only or project.recovery or working.fault or working.shared_was_changed():
        return False
    project.places.lock_folder()
    working.journal.confirm(working.journal.stage(digest(project.eaf.content), capture_state(project.document)))
    try:
        working.share()
    except UserError as error:
        _warn_unshared(project, error)
    project.places.mark_unshared(working.has_unshared_review)
    _note_saved(project, project.eaf.content)
    text = tr("{file} was changed by another program, and is left as it is. Close it and open it again to see that.")
    project.warnings.append(text.format(file=project.path.name))
    return True


def write_files(project: Project, content: bytes, state: str, overwrite: bool, shown: Document | None = None) -> None:
    """`shown` is what the project's document then becomes, if the files were not made from it."""
    if project.read_only:
        raise WriteError(tr("{file} is open for reading only: save it under another name.", file=project.path))
    working, earlier = project.working, project.working.journal.saved
    project.places.lock_folder()
    _refuse_if_changed(project, overwrite)
    recovery.set_aside(project)
    is_replacing = not project.is_new and content != project.eaf.content
    if is_replacing:
        with suppress(UserError, OSError):  # an earlier version that cannot be kept must not prevent a save
            versions.keep(project.path, project.eaf.content, earlier, project.path.stat().st_mtime)
    try:
        _write_both(project, content, state, overwrite)
    except WriteError:
        if not working.sidecar.is_corrupt:
            raise
        # Damage that opening did not see must not keep the annotations from being saved.
        text = tr("Some tracks in {file} are damaged and must be computed again.", file=project.sidecar_path)
        project.warnings.append(text)
        working.forget()
        working.fault = working.fault or SidecarDamaged
        _write_both(project, content, state, overwrite)
    if shown:
        project.document.become(shown)
    _note_saved(project, content)
    if is_replacing:
        with suppress(UserError):
            versions.keep(project.path, content, working.journal.saved)


def _write_both(project: Project, content: bytes, state: str, overwrite: bool) -> None:
    working, beside = project.working, project.places.beside
    staged = working.journal.stage(digest(content), state)
    is_eaf_saved = False
    try:
        with ExitStack() as stack:
            is_sharing = not working.is_shared_with(staged) and _may_share(project)
            if is_sharing:
                stack.enter_context(working.sharing(staged))
            with _writing_eaf(project.path, content):
                _refuse_if_changed(project, overwrite)  # again, as late as can be
                is_foreign = bool(working.fault) or working.shared_was_changed()
                note = "unread" if working.fault else "replaced"
                _keep_others(project, project.places, _eaf_was_changed(project), is_sharing and is_foreign, note)
            is_eaf_saved = True
    except UserError as error:
        if not is_eaf_saved:
            with suppress(UserError):
                working.journal.unstage()
            raise
        _warn_unshared(project, error)
    with suppress(UserError):  # the staged state counts without it, since the .eaf has its digest
        working.journal.confirm(staged)
    project.places.mark_unshared(working.has_unshared_review)
    remove_leftovers(beside)


def _may_share(project: Project) -> bool:
    """A .signloom that cannot be replaced does not keep the annotations from being saved. A closed folder does."""
    beside = project.places.beside
    if not project.working.may_replace_shared:
        return False
    try:
        check_writable(beside)
    except WriteError as error:
        if not is_writable(free_name(beside)):
            check_writable(project.path)
            raise
        _warn_unshared(project, error)
        return False
    return True


def _warn_unshared(project: Project, error: UserError) -> None:
    cause = os_cause(error.__cause__) if isinstance(error.__cause__, OSError) else str(error)
    text = tr(
        "The annotations are saved, but {file} could not be written: {cause}. "
        "The proposals and tracks stay on this computer until it can be.",
        file=project.places.beside,
        cause=cause,
    )
    project.warnings.append(text)


@contextmanager
def _writing_eaf(path: Path, content: bytes) -> Iterator[None]:
    """The block runs just before the file is replaced. One that has this content already is left alone."""
    if _digest_on_disk(path) == digest(content):
        yield
        return
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)
        flush(temporary)
        yield


def _refuse_if_changed(project: Project, overwrite: bool) -> None:
    if not overwrite and changed_on_disk(project):
        file = project.path if _eaf_was_changed(project) else project.sidecar_path
        raise ChangedOnDisk(tr("{file} was changed by another program since it was opened.", file=file))


def _keep_others(project: Project, places: Places, eaf: bool, sidecar: bool, note: str = "replaced") -> None:
    """Keep the files that are about to be replaced, and are not this project's own."""
    kept = free_name(places.document, note)
    if eaf and _has_content(places.document):
        keep_copy(places.document, kept)
        project.warnings.append(kept_note(places.document, kept))
    if sidecar and _has_content(places.beside):
        move_sidecar(places.beside, kept.with_suffix(".signloom"))
        project.warnings.append(kept_note(places.beside, kept.with_suffix(".signloom")))


def _has_content(path: Path) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0


def save_as(project: Project, path: Path | str) -> None:
    """Save under another name, keeping aside what is there, and go on working in that. Tracks come along."""
    places, document = Places(Path(os.path.abspath(path))), project.document
    if places.beside == places.document:
        raise WriteError(tr("{file} cannot be the name of a document: end it with .eaf.", file=path))
    if system.same_file(places.document, project.path):
        save(project, overwrite=True)
        return
    places.lock()
    try:
        places.lock_folder()
        check_writable(places.document)
        recovery.set_aside(project)
        moved = rebased_links(document, project.path, places.document)
        links.keep_vocabularies_found(project, places.document)
        content = serialise_eaf(document, moved)
        layout = sharing_layout(document, places.document, project.warnings, moved_from=project.path)
        with layout, project.working.sidecar.lock:  # so that no chunk is written to the database that is being left
            _move_to(project, places, content, SavedState(digest(content), 0, capture_state(document)))
    except BaseException:
        places.unlock()
        raise
    remainder_of(document).path = project.path
    document.history.journal = None
    with document.edit(tr("Change media"), undoable=False):
        set_media(document, moved.get("media", ()))
        set_linked_files(document, moved.get("files", ()))
    _note_saved(project, content)


def _move_to(project: Project, places: Places, content: bytes, state: SavedState) -> None:
    working = project.working
    with working.whole_copy(state) as (copy, _):
        with replacing_shared(places.beside, copy) as file, _writing_eaf(places.document, content):
            _keep_others(project, places, eaf=True, sidecar=True)
        if os.path.exists(places.working) and (places.is_marked_unsaved or places.is_marked_unshared):
            move_sidecar(places.working, kept := free_name(places.working))
            project.warnings.append(kept_note(places.working, kept))
        if not project.read_only:
            with suppress(UserError):
                working.journal.discard()
            project.places.mark_saved()
        working.leave(keep_tracks=False)
        project.places.unlock()
        project.path, project.read_only = places.document, False
        working.move_to(places, copy, Shared(file, 0, state.digest), state)


def _note_saved(project: Project, content: bytes) -> None:
    project.eaf, project.is_new = SavedEaf(content, digest(content), eaf_tables(project.document)), False
    recovery.start_journal(project)
    project.places.mark_saved()
    project.document.history.mark_saved()
    remove_leftovers(project.path)
