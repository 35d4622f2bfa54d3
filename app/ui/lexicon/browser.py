"""The lexicon's window: its entries on the left, and on the right their signs, one entry, or the unglossed signs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QDialog, QMenu, QProgressBar, QPushButton, QSplitter, QTabWidget, QVBoxLayout

from app.analysis.lexicon.adding import outdated_sources, size_text
from app.analysis.lexicon.performances import Performance
from app.analysis.review import items
from app.document.edits.annotations import add_annotation
from app.formats.lexicon.changes import Example
from app.ui.corpus.opening import show_in_editor
from app.ui.editing.texts import tooltip
from app.ui.icons import icon
from app.ui.jobs import Job
from app.ui.lexicon.clips import own_clip
from app.ui.lexicon.commands import LexiconCommands
from app.ui.lexicon.entry_dialogs import NewEntryDialog
from app.ui.lexicon.entry_list import EntryList
from app.ui.lexicon.entry_page import EntryPage
from app.ui.lexicon.gallery import Gallery
from app.ui.lexicon.unglossed_page import UnglossedPage
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr


class LookUp(NamedTuple):
    performance: Performance
    span: tuple[int, int]
    tier: str
    item_id: str | None  # None for a selected stretch


class LexiconBrowser(QDialog):
    def __init__(self, window: Workbench, commands: LexiconCommands) -> None:
        super().__init__(window)
        self._window, self._session, self._commands, self._live = window, window.session, commands, commands.live
        self._look_up: LookUp | None = None
        self._job: Job | None = None
        self._when_read: Callable[[], object] | None = None
        self.setWindowTitle(tr("Lexicon: {name}", name=self._live.folder.lexicon.name))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.entries, self.gallery = EntryList(), Gallery(window)
        self.entry_page, self.unglossed = EntryPage(window, commands), UnglossedPage(window, commands)
        self.tabs, self.size_label, self.status = QTabWidget(), label(style="muted"), label(wrap=True)
        self.undo_button = self._button(tr("Undo"), commands.undo, "undo")
        self.update_button = self._button(tr("Describe the old examples again"), commands.describe_again)
        self._bar, self._stop = QProgressBar(textVisible=False, maximum=1000), button(tr("Stop"), self._cancel)
        self._lay_out()
        self._connect()
        self._follow_history()
        self._show_progress()

    def present(self) -> None:
        self.show()
        self.raise_()
        self.activateWindow()

    def group(self) -> None:
        self.present()
        self.tabs.setCurrentWidget(self.unglossed)
        self._when_read = None if self._live.consultation else self.unglossed.search
        if self._live.consultation:
            self.unglossed.search()

    def look_up(self) -> None:
        """The selected annotation or proposal, or else the selected stretch."""
        session, consultation, item = self._session, self._live.ready, self._session.current
        span, tier = ((item.start, item.end), item.tier) if item else (session.range, session.active_tier or "")
        performance = consultation.performance_on(tier) or self._current_performance()
        if span is None or performance is None or not consultation.matches(performance, span):
            reason = tr("Select one sign, of 4 s or less, where the hands are tracked.")
            raise UserError(reason if consultation.ranker.has_examples else tr("The lexicon has no example yet."))
        self._look_up = LookUp(performance, span, tier, item.id if item else None)
        self.gallery.show_sign(own_clip(consultation, performance, span))
        self.entries.search.clear()
        self.tabs.setCurrentWidget(self.gallery)
        self.present()
        self._refresh()
        self.gallery.page.go_to(0)
        self.gallery.page.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
        self._commands.catch_up()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            if not self._live.is_busy:
                self._live.update()
            self._follow_history()

    def _current_performance(self) -> Performance | None:
        session, video = self._session, self._session.video_of(self._session.signer)
        if session.project is None:
            return None
        signer, origin_ms = session.signer, session.origin_of(session.signer)
        return Performance(session.project.path, signer, signer.name, video.path if video else None, origin_ms, (), ())

    def _lay_out(self) -> None:
        for page, title in ((self.gallery, tr("Signs")), (self.entry_page, tr("Entry"))):
            self.tabs.addTab(page, title)
        self.tabs.addTab(self.unglossed, tr("Unglossed signs"))
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.entries)
        splitter.addWidget(self.tabs)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([350, 890])
        add, menu = QPushButton(icon("add"), tr("Add"), autoDefault=False), QMenu(self)
        menu.addAction(tr("New entry…"), partial(self._try, self._new_entry))
        for name in ("add_documents", "add_videos", "add_lists"):
            record = self._window.commands.records[f"lexicon.{name}"]
            menu.addAction(record.text, partial(self._try, record.run))
        add.setMenu(menu)
        export = self._button(tr("Export the entries…"), self._commands.export, "export")
        column = QVBoxLayout(self)
        column.addLayout(row_of(add, export, self.undo_button, self.update_button, None, self.size_label))
        column.addWidget(splitter, 1)
        column.addLayout(row_of((self.status, 2), (self._bar, 1), self._stop, button(tr("Close"), self.close)))
        self.resize(1270, 630)
        self.entries.search.setFocus()

    def _connect(self) -> None:
        self._live.changed.connect(self._refresh)
        self._session.project_changed.connect(self._end_look_up)
        self._window.closing.connect(self.close)
        self._commands.history_changed.connect(self._follow_history)
        for signal in (self._commands.said, self.entry_page.refused):
            signal.connect(self.status.setText)
        for signal in (self._commands.job_started, self.unglossed.job_started):
            signal.connect(self._follow_job)
        self.entries.narrowed.connect(self._show_gallery)
        self.entries.current_changed.connect(self._show_entry)
        self.entries.table.pressed.connect(
            lambda: None if self._look_up else self.tabs.setCurrentWidget(self.entry_page)
        )
        self.gallery.page.current_changed.connect(self._follow_gallery)
        self.gallery.page.chosen.connect(lambda _: self.tabs.setCurrentWidget(self.entry_page))
        self.gallery.taken.connect(partial(self._try, self._give_gloss))
        self.gallery.dismissed.connect(self._end_look_up)
        self.entry_page.more_wanted.connect(self._find_more)
        self.entry_page.opened.connect(self._open_example)
        QShortcut(QKeySequence.StandardKey.Undo, self, self.undo_button.click)

    @contextmanager
    def _saying_why(self) -> Iterator[None]:
        self.status.clear()
        try:
            yield
        except UserError as error:
            self.status.setText(str(error))

    def _try(self, act: Callable[[], object]) -> None:
        with self._saying_why():
            act()

    def _button(self, text: str, act: Callable[[], object], icon_name: str = "") -> QPushButton:
        return button(text, partial(self._try, act), icon_name)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        consultation, sought = self._live.consultation, self._look_up
        order = consultation.matches(sought.performance, sought.span, most=None) if consultation and sought else None
        self.entries.show_lexicon(consultation, order)
        self._show_entry()
        self.size_label.setText(size_text(consultation.lexicon) if consultation else "")
        self.update_button.setVisible(bool(consultation and outdated_sources(consultation.stored)))
        if problems := list(filter(None, (self._live.failure, *self._live.folder.problems[:2]))):
            self.status.setText("\n".join(problems))
        if consultation and (act := self._when_read):
            self._when_read = None
            act()

    def _show_gallery(self) -> None:
        if (consultation := self._live.consultation) is None:
            self.gallery.show_entries(
                self._live.folder.lexicon, [], self._live.failure or tr("The lexicon is still being read.")
            )
            return
        empty = tr("The lexicon is empty. Add glossed documents, videos of signs, a vocabulary or a table.")
        placeholder = tr("No entry fits.") if consultation.lexicon.entries else empty
        self.gallery.show_entries(consultation.lexicon, self.entries.matches, placeholder)

    def _show_entry(self) -> None:
        self.entry_page.show_entry(self.entries.current)
        self.gallery.take_button.setEnabled(self.entries.current is not None)

    def _follow_gallery(self, row: int) -> None:
        if row >= 0:
            self.entries.go_to(self._commands.lexicon.entries[self.entries.matches[row].entry].gloss)

    def _follow_history(self) -> None:
        step = self._commands.last_step
        self.undo_button.setEnabled(step is not None)
        self.undo_button.setToolTip(tooltip(tr("Undo: {edit}", edit=step.title)) if step else "")

    def _new_entry(self) -> None:
        dialog = NewEntryDialog(self, self._commands, self.entries.search.text())
        dialog.accepted.connect(lambda: self.entries.go_to(dialog.gloss.text()))
        dialog.accepted.connect(partial(self.tabs.setCurrentWidget, self.entry_page))
        dialog.open()

    def _find_more(self) -> None:
        self.tabs.setCurrentWidget(self.unglossed)
        self.unglossed.search(self.entries.gloss)

    def _give_gloss(self) -> None:
        assert self._look_up is not None
        document, (_, span, tier, item_id), gloss = self._session.document, self._look_up, self.entries.gloss
        if item := items.find_item(document, item_id or ""):
            items.set_value(document, item, gloss)
        elif tier:
            add_annotation(document, tier, *span, gloss)
        else:
            raise UserError(tr("Choose a tier first."))
        self._end_look_up()
        self.close()

    def _end_look_up(self) -> None:
        self._look_up = None
        self.gallery.show_sign(None)
        self._refresh()

    def _open_example(self, example: Example) -> None:
        path = self._commands.lexicon.file_at(example.source)
        if example.tier and show_in_editor(self._window, path, example.tier, (example.start, example.end)):
            self.hide()
            self._window.activateWindow()

    def _follow_job(self, job: Job) -> None:
        self._job = job
        job.progressed.connect(self._show_progress)
        job.ended.connect(self._show_progress)
        job.failed.connect(self.status.setText)
        self._show_progress()

    def _show_progress(self) -> None:
        job = self._job if self._job and self._job.running else None
        if job:
            self._bar.setValue(round(1000 * job.progress.fraction))
            self.status.setText(tr("Cancelling…") if job.cancelled else f"{job.title}  ·  {job.progress.text}")
        elif self._job and self.status.text().startswith((self._job.title, tr("Cancelling…"))):
            self.status.clear()
        for widget in (self._bar, self._stop):
            widget.setVisible(job is not None)

    def _cancel(self) -> None:
        if self._job:
            self._job.cancel()
