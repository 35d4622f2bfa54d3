"""The two changes that there are: an edit made to many documents, and its undoing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

from app.analysis.corpus.changes.differences import Difference, described, snapshot, writes_since
from app.analysis.corpus.changes.records import ChangedDocument, ChangeRecord, begin_record
from app.analysis.corpus.changes.reverting import take_back
from app.analysis.corpus.changes.running import DocumentPreview
from app.document import Document
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.project.journal import digest
from app.formats.project.project import Project
from app.formats.project.saving import write_files
from app.formats.project.sidecar_state import capture_state, restore_state
from resources.messages import UserError, tr

Edit = Callable[[Document], Sequence[str]]
"""Edits one document, the same way each time, and returns remarks for the user. A UserError leaves that one out."""


class CorpusEdit:
    can_decline = True

    def __init__(self, title: str, edit: Edit) -> None:
        self.title, self._edit = title, edit
        self.record: ChangeRecord | None = None  # once it has begun

    def edit_of(self, path: Path) -> Edit:
        """A subclass may give each document its own."""
        return self._edit

    def rehearse(self, project: Project) -> DocumentPreview:
        watched = partial(_watched, project, self.edit_of(project.path))
        return DocumentPreview(project.path, *project.document.rehearse(watched))

    def running(self, previews: Sequence[DocumentPreview]) -> AbstractContextManager[None]:
        self.record = self.record or begin_record(self.title, [each.path for each in previews])
        return self.record.running()

    def carry_out(self, project: Project, preview: DocumentPreview, is_open: bool) -> None:
        assert self.record is not None
        document, before = project.document, snapshot(project.document)
        is_saved = _is_saved(project, is_open)
        with document.edit(self.title):
            # Work done elsewhere in the document since the preview does no harm, so the effect is what is compared.
            if _watched(project, self.edit_of(project.path))[0] != preview.differences:
                raise UserError(tr("It has changed since the preview: preview again."))
            for table, key in (each.item for each in preview.declined if each.item):
                document.put(table, key, before[table][key])
            earlier = project.eaf.content if is_saved else None
            later = digest(serialise_eaf(document)) if is_saved else ""
            self.record.keep(project.path, ChangedDocument(writes_since(before, document), earlier, later))
        try:
            if is_saved:
                project.save()
        except UserError as error:
            if not is_open:
                self.record.forget(project.path)
                raise
            preview.remarks.append(str(error))


class CorpusUndo:
    """A document that nobody has saved since comes back byte for byte. Any other keeps the later work."""

    can_decline = False

    def __init__(self, record: ChangeRecord) -> None:
        self.title, self.record = tr("Undo: {edit}", edit=record.title), record

    def rehearse(self, project: Project) -> DocumentPreview:
        entry = self.record.entry(project.path)
        if _is_untouched(project, entry) and not project.modified:
            return DocumentPreview(project.path, described([write.inverse() for write in entry.writes]))
        edit = partial(take_back, writes=entry.writes)
        differences, remarks = project.document.rehearse(partial(_watched, project, edit))
        # With nothing left to take back it still has to be struck off the record.
        return DocumentPreview(
            project.path, differences or [Difference(tr("Nothing to take back"), None, None)], remarks
        )

    @contextmanager
    def running(self, previews: Sequence[DocumentPreview]) -> Iterator[None]:
        from app.analysis.lexicon.undoing import follow_undo

        try:
            with self.record.running():
                yield
        finally:
            if any(each.is_done for each in previews):
                follow_undo(self.record.place)

    def carry_out(self, project: Project, preview: DocumentPreview, is_open: bool) -> None:
        document, entry = project.document, self.record.entry(project.path)
        is_saved = _is_saved(project, is_open)
        with document.edit(self.title):
            remarks = take_back(document, entry.writes)
        # An open document takes the old file's place only as a last resort, since that clears its history.
        if entry.earlier is not None and is_saved and _is_untouched(project, entry) and (remarks or not is_open):
            earlier = parse_eaf(entry.earlier, project.path)
            restore_state(earlier, capture_state(document), eaf_changed=False)
            write_files(project, entry.earlier, capture_state(earlier), overwrite=False, shown=earlier)
            remarks = []
        elif is_saved:
            project.save()
        preview.remarks = remarks
        if is_saved:  # otherwise closing without saving would bring the change back, with no way to undo it
            self.record.forget(project.path)


def _watched(project: Project, edit: Edit) -> tuple[list[Difference], list[str]]:
    before = snapshot(project.document)
    remarks = list(edit(project.document))
    return described(writes_since(before, project.document)), remarks


def _is_saved(project: Project, is_open: bool) -> bool:
    """Whether saving would write nothing but the change. A closed one may hold proposals that a kill left."""
    return not (is_open and (project.modified or project.is_new))


def _is_untouched(project: Project, entry: ChangedDocument) -> bool:
    return entry.earlier is not None and project.eaf.digest == entry.later_digest
