"""The window in which a change of many documents is previewed, carried out and undone."""

from collections.abc import Callable, Generator
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QGridLayout, QProgressBar, QVBoxLayout, QWidget

from app.analysis.corpus.changes import running
from app.analysis.corpus.changes.editing import CorpusEdit
from app.analysis.corpus.changes.running import ChangePlan, CorpusChange, DocumentPreview
from app.analysis.corpus.changes.wording import summary
from app.formats.project.project import Project
from app.ui.corpus.changes.preview_table import PreviewTable
from app.ui.jobs import Job, Work
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr
from trackers.progress import Progress, as_part

Planner = Callable[[], Generator[Progress, None, ChangePlan]]
PLANNING_SHARE = 0.3


class PreviewDialog(QDialog):
    """A subclass puts its fields in `form`, connects them to `forget_preview`, and gives `planner`.

    It is modal, so that the open document stays the same from the preview to the change.
    """

    carried_out = Signal()  # after each run, be it cancelled: `previews` say what was done

    def __init__(self, window: Workbench, title: str, verb: str, folder: Path | None) -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window, self.folder = window, folder
        self.change: CorpusChange | None = None
        self.previews: list[DocumentPreview] = []
        self._job: Job | None = None
        self._problem = ""
        self._closes_when_idle = False
        self._fields = QWidget()
        self.form = QGridLayout(self._fields)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setColumnStretch(1, 1)
        self.table = PreviewTable()
        self.status = label(wrap=True)
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self.stop_button = button(tr("Stop"), self._stop)
        self.preview_button = button(tr("Preview"), self.start_preview, "eye")
        self.apply_button = button(verb, self._carry_out, primary=True)
        self.undo_button = button(tr("Undo this change…"), self._undo, "undo")
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 12, 14, 12)
        column.setSpacing(8)
        column.addWidget(self._fields)
        column.addWidget(self.table, 1)
        column.addLayout(row_of((self.status, 2), (self._bar, 1), self.stop_button))
        close = button(tr("Close"), self.reject)
        column.addLayout(row_of(self.undo_button, None, self.preview_button, self.apply_button, close))
        self.resize(940, 580)
        self.table.preview.ticked.connect(self._show_state)
        self.forget_preview()

    def set_first_field(self, field: QWidget) -> None:
        self._fields.setFocusProxy(field)
        field.setFocus()

    def planner(self) -> Planner:
        """Reads the form. What it returns runs off the GUI thread."""
        raise NotImplementedError

    def covers(self, path: Path) -> bool:
        """Whether the open document takes part. The plan cannot tell, since it only sees what is saved."""
        return self.folder is not None and path.is_relative_to(self.folder)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def forget_preview(self) -> None:
        self.change, self.previews, self._problem = None, [], ""
        self._show_previews()

    def start_preview(self) -> None:
        if self._job:
            return
        self.forget_preview()
        try:
            plan = self.planner()
        except UserError as error:
            self._fail(str(error))
            return
        project = self._open_project()
        open_path = project and project.path

        def work() -> Generator[Progress, None, tuple[CorpusChange, list[DocumentPreview]]]:
            change, paths = yield from as_part(plan(), 0, PLANNING_SHARE)
            closed = running.preview(change, [path for path in paths if path != open_path])
            return change, (yield from as_part(closed, PLANNING_SHARE, 1 - PLANNING_SHARE))

        self._run(work).succeeded.connect(self._take_preview)

    def _open_project(self) -> Project | None:
        """One that is open for reading only belongs to another Signloom, and is treated like any file."""
        project = self._window.session.project
        return project if project and not project.read_only and self.covers(project.path) else None

    def _take_preview(self, found: tuple[CorpusChange, list[DocumentPreview]]) -> None:
        self.change, self.previews = found
        if project := self._open_project():
            self.previews[:0] = running.preview_open(self.change, project)

    def _carry_out(self) -> None:
        assert self.change is not None
        self._problem = ""
        if project := self._open_project():
            try:
                running.carry_out_open(self.change, self.previews, project)
            except UserError as error:
                self._fail(str(error))
                return
            is_changed = any(each.is_done and each.path == project.path for each in self.previews)
            if is_changed and not (project.modified or project.is_new):
                self._window.features["files"].opener.show_saved()
        work = partial(running.carry_out, self.change, self.previews, project.path if project else None)
        self._run(work).ended.connect(self.carried_out)

    def _undo(self) -> None:
        assert isinstance(self.change, CorpusEdit)
        self.accept()
        self._window.features["corpus"].undo(self.change.record)

    def _run(self, work: Work) -> Job:
        self._job = job = Job("", work, self)
        job.progressed.connect(self._show_progress)
        job.failed.connect(self._fail)
        job.ended.connect(self._end)
        self._window.closing.connect(self._stop_now)
        job.start()
        self._show_state()
        return job

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()

    def _stop_now(self) -> None:
        if self._job:
            self._job.cancel()
            self._job.wait()

    def _fail(self, text: str) -> None:
        self._problem = text
        self._show_state()

    def _end(self) -> None:
        self._window.closing.disconnect(self._stop_now)
        self._job = None
        self._show_previews()
        (self.table if self.previews else self._fields).setFocus()
        if self._closes_when_idle:
            self.reject()

    def reject(self) -> None:
        """The document that is being written is finished first."""
        if self._job:
            self._closes_when_idle = True
            self._job.cancel()
            return
        if any(each.is_done for each in self.previews):
            self._window.notify(summary([each for each in self.previews if each.is_done]))
        super().reject()

    def _show_progress(self) -> None:
        if self._job:
            self._bar.setValue(round(1000 * self._job.progress.fraction))
            self.status.setText(tr("Cancelling…") if self._job.cancelled else self._job.progress.text)

    def _show_previews(self) -> None:
        self.table.show_previews(self.previews, self.folder)
        self._show_state()

    def _show_state(self) -> None:
        is_idle, is_done = self._job is None, any(each.is_done for each in self.previews)
        self.table.preview.can_tick = is_idle and bool(self.change and self.change.can_decline)
        waiting = tr("Nothing is changed until you have seen the preview.")
        self.table.placeholder = self._problem or (summary([]) if self.change else waiting if is_idle else "")
        self.status.setText((self._problem or summary(self.previews)) if self.previews and is_idle else "")
        self._bar.setValue(0)
        for widget in (self._bar, self.stop_button):
            widget.setVisible(not is_idle)
        self._fields.setEnabled(is_idle)
        self.preview_button.setEnabled(is_idle)
        self.apply_button.setEnabled(is_idle and any(each.is_pending for each in self.previews))
        self.undo_button.setVisible(is_idle and is_done and isinstance(self.change, CorpusEdit))
