"""The window as features see it: where they add actions, panels, overlays and background jobs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QFileDialog,
    QLabel,
    QMainWindow,
    QMessageBox,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from app.analysis.run.progress import Notice
from app.ui import preferences
from app.ui.actions import Action, Actions
from app.ui.banner import Banner
from app.ui.editing.value_field import EntryField
from app.ui.icons import icon
from app.ui.jobs import Job, Work
from app.ui.player.stage import Overlay, Stage
from app.ui.session import Session
from resources import system
from resources.messages import UserError, tr

Place = Literal["video", "stage", "side", "below"]
STATUS_MS = 8000


class Workbench(QMainWindow):
    jobs_changed = Signal()
    theme_changed = Signal()
    shown = Signal()  # once, after the first paint: the time to import what is slow
    closing = Signal()  # the time to stop timers and join threads
    saved = Signal()  # the open document
    open_requested = Signal(Path)
    files_dropped = Signal(list)
    refresh_requested = Signal(str)  # propose again from the stored tracks, for this analysis or for all ("")

    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(icon("signloom"))
        self.setAcceptDrops(True)
        self.session = Session(self)
        self.commands = Actions(self, lambda: self.session.project is not None)
        self.commands.refused.connect(self.warn)
        self.features: dict[str, Any] = {}  # what each feature's install returned
        self.jobs: list[Job] = []
        self.may_close: Callable[[], bool] = lambda: True
        self.stage = Stage(self.session)
        self.banner = Banner()
        self.docks: dict[str, QDockWidget] = {}
        self.places: dict[str, tuple[Place, bool]] = {}  # where each dock starts, and whether it starts open
        self._project_jobs: set[Job] = set()
        self._was_shown = False

        # The panels live in a window of their own, so that the welcome page can take their place whole.
        self.editor = QMainWindow(dockNestingEnabled=True)
        self.editor.setWindowFlags(Qt.WindowType.Widget)
        self.editor.setCorner(Qt.Corner.TopRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        self.editor.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        self.editor.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.editor.setCentralWidget(QWidget())
        self.pages = QStackedWidget()
        self.pages.addWidget(self.editor)
        self.setCentralWidget(self.banner.above(self.pages))
        self.statusBar().setSizeGripEnabled(False)

        session = self.session
        for signal in (
            session.project_changed,
            session.document_changed,
            session.videos_changed,
            session.range_changed,
            session.selection_changed,
            session.active_tier_changed,
            session.queue_changed,
            session.signer_changed,
            session.tracks_changed,
            self.jobs_changed,
        ):
            signal.connect(self.commands.refresh_soon)

    def add_action(self, record: Action) -> QAction:
        return self.commands.add(record)

    def run_command(self, action_id: str) -> None:
        """Run an action at once: its QAction is only enabled on the next turn of the event loop."""
        with self.saying_why():
            self.commands.records[action_id].run()

    def set_partition(self, widget: QWidget) -> None:
        self.editor.setCentralWidget(widget)

    def focus_partition(self) -> None:
        if partition := self.editor.centralWidget():
            partition.setFocus()

    def finish_typing(self) -> None:
        """What is on screen is what the user expects to find in the document, and menus do not take the focus."""
        if isinstance(field := self.focusWidget(), EntryField):
            field.left.emit()

    def add_dock(self, name: str, title: str, widget: QWidget, place: Place, visible: bool = True) -> QDockWidget:
        """Docks of one place share it as tabs: beside the video, down the right side, or below the partition."""
        dock = QDockWidget(title, self.editor)
        dock.setObjectName(name)
        dock.setWidget(widget)
        self.places[name] = place, visible
        dock.toggleViewAction().triggered.connect(dock.raise_)
        self.commands.place(dock.toggleViewAction(), "view/panels")
        self.docks[name] = dock
        return dock

    def show_dock(self, name: str) -> None:
        self.docks[name].show()
        self.docks[name].raise_()

    def add_overlay(self, name: str, title: str, draw: Overlay, visible: bool = True) -> QAction:
        """Something drawn over the videos, with its switch in the View menu."""

        def switch(on: bool) -> None:
            preferences.remember(f"overlays/{name}", on)
            self.stage.set_overlay(name, draw if on else None)

        visible = preferences.flag(f"overlays/{name}", visible)
        self.stage.set_overlay(name, draw if visible else None)
        return self.add_action(Action(f"overlay.{name}", title, switch, "view/overlays", checked=visible))

    def run_job(
        self,
        title: str,
        work: Work,
        on_done: Callable[[Any], object] | None = None,
        on_item: Callable[[Any], object] | None = None,
        outlives_project: bool = False,
    ) -> Job:
        """Run a generator off the GUI thread. With a title, the toolbar shows its progress and can cancel it."""
        job = Job(title, work, self)

        def take(item: Any) -> None:
            if isinstance(item, Notice):
                self.banner.say(item.text)
            elif on_item:
                on_item(item)

        def forget() -> None:
            self.jobs.remove(job)
            self._project_jobs.discard(job)
            self.jobs_changed.emit()

        job.produced.connect(take)
        if on_done:
            job.succeeded.connect(on_done)
        job.failed.connect(self.show_error)
        job.ended.connect(forget)
        self.jobs.append(job)
        if not outlives_project:
            self._project_jobs.add(job)
        job.start()
        self.jobs_changed.emit()
        return job

    def stop_jobs(self, everything: bool = False) -> None:
        """Cancel the jobs that use the open project, and wait until they have let go of it."""
        jobs = list(self.jobs if everything else self._project_jobs)
        for job in jobs:
            job.cancel()
        for job in jobs:
            job.wait()

    def notify(self, text: str) -> None:
        self.statusBar().showMessage(text, STATUS_MS)

    def warn(self, text: str) -> None:
        """Say why something was refused, without stopping the user."""
        self.banner.say(text, warning=True, brief=True)

    @contextmanager
    def saying_why(self) -> Iterator[None]:
        """Show the reason for a refused edit made outside an action."""
        try:
            yield
        except UserError as error:
            self.warn(str(error))

    def show_error(self, text: str) -> None:
        """Say what failed, until the user dismisses it."""
        self.banner.say(text, warning=True)

    def ask(self, question: str, detail: str, choices: dict[str, str]) -> str:
        """The key of the button chosen. The first is the default, and closing the box chooses the last."""
        box = QMessageBox(QMessageBox.Icon.NoIcon, "Signloom", question, parent=self)
        box.setInformativeText(detail)
        box.setTextFormat(Qt.TextFormat.PlainText)
        for label in box.findChildren(QLabel):  # not every Qt gives the box's format to the detail too
            label.setTextFormat(Qt.TextFormat.PlainText)
        buttons = {key: box.addButton(label, QMessageBox.ButtonRole.ActionRole) for key, label in choices.items()}
        for button in buttons.values():
            # The box shrinks to its minimum, and the style sheet's least width replaces the one that the text needs.
            button.ensurePolished()
            button.setMinimumWidth(button.sizeHint().width())
        keys = list(buttons)
        box.setDefaultButton(buttons[keys[0]])
        box.setEscapeButton(buttons[keys[-1]])
        box.exec()
        return next((key for key, button in buttons.items() if button is box.clickedButton()), keys[-1])

    def choose_file(self, title: str, filters: str) -> Path | None:
        return self._chosen(QFileDialog.getOpenFileName(self, title, str(self._folder()), filters)[0])

    def choose_files(self, title: str, filters: str) -> list[Path]:
        names = QFileDialog.getOpenFileNames(self, title, str(self._folder()), filters)[0]
        return [path for name in names if (path := self._chosen(name))]

    def choose_folder(self, title: str) -> Path | None:
        return self._chosen(QFileDialog.getExistingDirectory(self, title, str(self._folder())))

    def choose_target(self, title: str, name: str, filters: str) -> Path | None:
        """Where to write a file. `name` is proposed, and gives its extension to a choice that `filters` exclude."""
        proposed = self._folder() / name
        proposed = proposed.with_stem(system.portable_name(proposed.stem))
        path = self._chosen(QFileDialog.getSaveFileName(self, title, str(proposed), filters)[0])
        allowed = {Path(name).suffix.lower(), *re.findall(r"\*(\.\w+)", filters.lower())}
        if path is None or path.suffix.lower() in allowed:
            return path
        # The file dialog has only checked the name as it was typed.
        path = path.with_name(path.name + Path(name).suffix)
        question = tr("{file} already exists. Replace it?", file=path.name)
        choices = {"replace": tr("Replace"), "cancel": tr("Cancel")}
        return None if path.exists() and self.ask(question, "", choices) != "replace" else path

    def _folder(self) -> Path:
        project = self.session.project
        return project.path.parent if project else Path(preferences.text("folder", str(Path.home())))

    def _chosen(self, name: str) -> Path | None:
        if not name:
            return None
        preferences.remember("folder", str(Path(name).parent))
        return Path(name)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and not self._was_shown:
            self._was_shown = True
            QTimer.singleShot(0, self, self.shown.emit)
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Later, since the program that they were dragged from waits until the drop returns.
        QTimer.singleShot(0, self, lambda: self.files_dropped.emit(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.may_close():
            event.ignore()
            return
        self.session.playback.pause()
        self.stop_jobs(everything=True)
        self.closing.emit()
        self.stage.close_videos()
        event.accept()
