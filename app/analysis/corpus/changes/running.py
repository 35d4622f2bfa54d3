"""Previews a change of many documents, then carries it out, one whole document at a time.

The generators open the documents themselves, and may run on any thread. The document that is open in this process
goes through `preview_open` and `carry_out_open` instead, on the thread that edits it.
"""

import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Protocol

from app.analysis.corpus.changes.differences import Difference
from app.errors import explain
from app.formats.eaf.elan_lock import elan_lock_remark
from app.formats.io.atomic import is_writable
from app.formats.project.places import Places, remove_database
from app.formats.project.project import DocumentInUse, Project
from resources.messages import UserError, tr
from trackers.progress import Progress


@dataclass
class DocumentPreview:
    """What would change in one document, and then what became of it."""

    path: Path
    differences: list[Difference] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    obstacle: str = ""  # why it cannot be changed for now, or was not
    declined: set[Difference] = field(default_factory=set)  # by the user
    is_done: bool = False

    @cached_property
    def is_divisible(self) -> bool:
        """Whether some of its differences can be declined without the others."""
        return all(difference.item for difference in self.differences)

    @property
    def is_pending(self) -> bool:
        return not self.is_done and any(difference not in self.declined for difference in self.differences)


class CorpusChange(Protocol):
    title: str
    can_decline: bool

    def rehearse(self, project: Project) -> DocumentPreview:
        """Leaves the document as it is."""

    def running(self, previews: Sequence[DocumentPreview]) -> AbstractContextManager[None]:
        """Around `carry_out`. `previews` are all those of the change, in this run or not."""

    def carry_out(self, project: Project, preview: DocumentPreview, is_open: bool) -> None:
        """Edits and saves. A UserError means that the files are as they were."""


class ChangePlan(NamedTuple):
    change: CorpusChange
    paths: list[Path]  # the documents that are worth opening for it


def preview(change: CorpusChange, paths: Sequence[Path]) -> Generator[Progress, None, list[DocumentPreview]]:
    """Of the documents in which something would change, or about which something is to be said."""
    previews = []
    for number, path in enumerate(paths):
        yield Progress(number / len(paths), path.name)
        try:
            with Project.open(path, read_only=True) as project:
                found = change.rehearse(project)
            found.obstacle = _obstacle(path) if found.differences else ""
        except UserError as error:
            found = DocumentPreview(path, obstacle=str(error))
        if found.differences or found.remarks or found.obstacle:
            previews.append(found)
    return previews


def preview_open(change: CorpusChange, project: Project) -> list[DocumentPreview]:
    """With its unsaved edits."""
    try:
        found = change.rehearse(project)
    except UserError as error:
        found = DocumentPreview(project.path, obstacle=str(error))
    return [found] if found.differences or found.remarks or found.obstacle else []


def carry_out(
    change: CorpusChange, previews: Sequence[DocumentPreview], but: Path | None = None
) -> Generator[Progress, None, None]:
    """Each preview is told what became of it. Running again takes up those that are still pending."""
    pending = [each for each in previews if each.is_pending and each.path != but]
    with change.running(previews):
        for number, each in enumerate(pending):
            yield Progress(number / len(pending), each.path.name)
            with _noting_outcome(each):
                _carry_out_closed(change, each)


def carry_out_open(change: CorpusChange, previews: Sequence[DocumentPreview], project: Project) -> None:
    """As one step of its own history. It is saved too, unless that would also save edits of the user's."""
    for each in previews:
        if each.is_pending and each.path == project.path:
            with change.running(previews), _noting_outcome(each):
                change.carry_out(project, each, is_open=True)
            if each.is_done and project.modified:
                each.remarks.append(tr("It is changed in the editor, and has yet to be saved."))


@contextmanager
def _noting_outcome(document: DocumentPreview) -> Iterator[None]:
    try:
        yield
    except DocumentInUse:
        document.obstacle = tr("It is open in another Signloom.")
    except (UserError, OSError) as error:
        document.obstacle = explain(error)
    else:
        document.obstacle, document.is_done = "", True


def _carry_out_closed(change: CorpusChange, document: DocumentPreview) -> None:
    if obstacle := _obstacle(document.path):
        raise UserError(obstacle)
    project = Project.open(document.path)
    try:
        if project.recovery or project.is_new:
            raise UserError(_unsaved_edits())
        # After a kill the document is wholly old or wholly new, and there is no edit to offer for recovery.
        project.document.history.journal = None
        had_sidecar, told = os.path.exists(project.sidecar_path), len(project.warnings)
        change.carry_out(project, document, is_open=False)
        document.remarks += project.warnings[told:]
        if not (had_sidecar or project.store.keys() or project.document.sources or project.document.data_keys()):
            remove_database(project.sidecar_path)  # a corpus of plain ELAN files stays one
    finally:
        project.close()


def _obstacle(path: Path) -> str:
    places = Places(path)
    if places.is_in_use:
        return tr("It is open in another Signloom.")
    if remark := elan_lock_remark(path):
        return remark
    if places.is_marked_unsaved:
        return _unsaved_edits()
    return "" if is_writable(path) else tr("The file or its folder is protected.")


def _unsaved_edits() -> str:
    return tr("It has edits that were never saved: open it first, to recover or discard them.")
