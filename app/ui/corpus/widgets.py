"""What the corpus windows share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QVBoxLayout,
)

from app.analysis.corpus.digest import Digest
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_write
from app.ui import preferences
from app.ui.corpus.corpus import Corpus
from app.ui.widgets import label, refill
from app.ui.workbench import Workbench
from resources.messages import language, tr

SETTLE_MS = 200


class CorpusWindow(QDialog):
    """A window beside the editor that brings itself up to date, but only while it is on show."""

    def __init__(self, window: Workbench, title: str, corpus: Corpus | None = None) -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._window, self._session, self._watched = window, window.session, corpus
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(14, 12, 14, 12)
        self.column.setSpacing(8)
        self.status = label(style="muted", wrap=True)
        self._settling = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settling.timeout.connect(self.refresh)
        self._session.project_changed.connect(self.refresh_soon)
        window.closing.connect(self.close)
        if corpus:
            corpus.changed.connect(self.refresh_soon)

    @property
    def is_settled(self) -> bool:
        return not self._settling.isActive() and not (self._watched and self._watched.is_indexing)

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_soon(self) -> None:
        if self.isVisible():
            self._settling.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._watched:
            self._watched.refresh()
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        # Coming back from the editor, or from ELAN, is when things may have changed.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow() and self._watched:
            self._watched.refresh()
            self.refresh_soon()
        super().changeEvent(event)

    def give_way(self) -> None:
        """Going to the editor: this window goes, and so do the other corpus windows that lie over it."""
        editor = self._window.frameGeometry()
        for other in self._window.findChildren(CorpusWindow):
            if other is self or other.frameGeometry().intersects(editor):
                other.hide()
        self._window.activateWindow()

    def export_csv(self, name: str, rows: Callable[[], Iterable[Sequence[object]]]) -> None:
        """`rows` is called off the GUI thread. The form follows the last choice made in File › Export › CSV."""
        spreadsheet = language() if preferences.flag("export/spreadsheet", False) else None
        if path := self._window.choose_target(tr("Export"), name, f"{tr('CSV table')} (*.csv)"):
            self.save(path, lambda: render_csv(rows(), spreadsheet))

    def save(self, path: Path, content: Callable[[], bytes | str]) -> None:
        def write() -> Iterator[None]:
            ready = content()
            yield None
            atomic_write(path, ready)

        job = self._window.run_job(tr("Export"), write, outlives_project=True)
        job.succeeded.connect(lambda _: self.status.setText(tr("Saved {file}", file=path)))
        job.failed.connect(self.status.setText)


class FolderChoice(QComboBox):
    """Chooses between the corpus folder and the open document."""

    def __init__(self, corpus: Corpus) -> None:
        super().__init__()
        self._corpus = corpus
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(self._choose_folder)

    def digests(self) -> list[Digest]:
        """Also brings the list up to date."""
        folder, live = self._corpus.folder, self._corpus.open_digest()
        choices = [(tr("Folder: {name}", name=folder.name), "folder")] if folder else []
        choices += [(tr("This document"), "document")] if live else []
        refill(self, [*choices, (tr("Another folder…"), "choose")])
        if self.currentData() == "choose":
            self.setCurrentIndex(0)
        return [live] if live and self.currentData() == "document" else self._corpus.digests()

    @property
    def folder(self) -> Path | None:
        """The one from which documents are named."""
        live = self._corpus.open_digest()
        return live.path.parent if live and self.currentData() == "document" else self._corpus.folder

    def _choose_folder(self) -> None:
        if self.currentData() == "choose":
            self._corpus.choose_folder()
            self.digests()
            self.setCurrentIndex(0)
