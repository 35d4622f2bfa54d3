"""Imports files one after the other: each is read in a job, shown, and added as one undo step."""

from __future__ import annotations

from collections.abc import Callable, Generator
from pathlib import Path
from typing import TYPE_CHECKING

from app.analysis.run.progress import Progress
from app.formats.exchange.annotation_tables import TableReading
from app.formats.exchange.convert import examine
from app.formats.exchange.listing import ReadOptions
from app.formats.exchange.listing_documents import add_listing
from app.formats.io.text import AmbiguousInput, located
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.ui.exchange.import_dialog import ImportDialog


class Importer:
    def __init__(self, window: Workbench, tell: Callable[[list[str]], None]) -> None:
        self._window, self._tell = window, tell
        self._waiting: list[tuple[Path, TableReading]] = []
        self.dialog: ImportDialog | None = None
        window.session.project_changed.connect(self._give_up)

    def offer(self, path: Path) -> None:
        def read() -> Generator[Progress, None, TableReading]:
            yield Progress(0.0)
            return examine(path, ReadOptions())

        def queue(reading: TableReading) -> None:
            if reading.problem and reading.cells is None and not isinstance(reading.problem, AmbiguousInput):
                self._window.show_error(str(reading.problem))  # no choice would mend it
            else:
                self._waiting.append((path, reading))
                self._show_next()

        self._window.run_job(tr("Import {file}", file=path.name), read, queue)

    def _show_next(self) -> None:
        from app.ui.exchange.import_dialog import ImportDialog

        if self.dialog is None and self._waiting:
            path, reading = self._waiting.pop(0)
            self.dialog = ImportDialog(self._window, path, reading)
            self.dialog.finished.connect(lambda is_accepted: self._finish(path, bool(is_accepted)))
            self.dialog.open()

    def _finish(self, path: Path, is_accepted: bool) -> None:
        dialog, self.dialog = self.dialog, None
        assert dialog is not None
        dialog.deleteLater()
        if is_accepted and (listing := dialog.reading.listing):
            try:
                self._tell(add_listing(self._window.session.document, listing, tr("Import {file}", file=path.name)))
            except UserError as error:
                self._window.show_error(located(path, str(error)))
        self._show_next()

    def _give_up(self) -> None:
        self._waiting.clear()
        if self.dialog:
            self.dialog.reject()
