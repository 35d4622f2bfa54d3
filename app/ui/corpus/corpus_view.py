"""Every recording of the corpus with its state, and the controls of the background queue."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QLineEdit,
    QPlainTextEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
)

from app.analysis.batch.recording_task import RecordingOutcome, discard_work
from app.analysis.batch.recordings import Recording
from app.analysis.corpus.digest import Digest
from app.analysis.corpus.files import short_name
from app.analysis.corpus.wording import percent, whole
from app.document import fold
from app.ui.corpus.corpus import Corpus
from app.ui.corpus.queue import AnalysisQueue
from app.ui.corpus.widgets import CorpusWindow
from app.ui.icons import icon
from app.ui.table import AnyIndex, TableModel, TableView
from app.ui.theme import colours
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count, tr_later

STATES = {
    "new": (tr_later("Not analysed"), "video", "muted"),
    "waiting": (tr_later("Waiting"), "more", "accent"),
    "running": (tr_later("Running"), "detect", "accent"),
    "review": (tr_later("To review"), "edit", "warning"),
    "done": (tr_later("Done"), "accept", "success"),
    "no_video": (tr_later("No video"), "document", "muted"),
    "failed": (tr_later("Failed"), "warning", "danger"),
}
STATE_COLUMN, BAR_COLUMN = 1, 2


@dataclass(frozen=True)
class Standing:
    state: str
    text: str
    fraction: float | None = None  # of the analysis while it runs, then of the review
    detail: str = ""


def standing_of(recording: Recording, digest: Digest | None, queue: AnalysisQueue) -> Standing:
    def plain(state: str, fraction: float | None = None, detail: str = "") -> Standing:
        return Standing(state, tr(STATES[state][0]), fraction, detail or " ".join(queue.remarks.get(recording, [])))

    if recording in queue.fractions:
        if (fraction := queue.fractions[recording]) is None:
            return plain("waiting")
        return Standing("running", tr("Running, {share}", share=percent(fraction)), fraction)
    if error := queue.errors.get(recording) or (digest and digest.error):
        return plain("failed", detail=error)
    if digest and digest.pending:
        proposed = sum(count for *_, counts in digest.outcomes for name, count in counts.items() if name != "added")
        text = tr_count("{count} proposal left", "{count} proposals left", digest.pending)
        if digest.signs_left:
            text = tr_count("{count} sign left", "{count} signs left", digest.signs_left)
        return Standing("review", text, max(1 - digest.pending / proposed, 0), plain("review").detail)
    if digest and digest.analysed:
        return plain("done", 1.0)
    return plain("new" if recording.video or recording.video_bytes else "no_video")


class CorpusView(CorpusWindow):
    def __init__(self, window: Workbench, corpus: Corpus) -> None:
        super().__init__(window, tr("Recordings"), corpus)
        self._corpus = corpus
        self.queue = AnalysisQueue(window)
        self.shown: list[Recording] = []
        self._digests: dict[Path, Digest] = {}
        self._unread: set[Path] = set()  # analysed, but only the disk can tell whether anything is left to review
        self._title, self._summary = label(style="heading"), label(style="muted")
        self.filter = QLineEdit(placeholderText=tr("Filter by name"), clearButtonEnabled=True)
        self.state = QComboBox()
        self.state.addItem(tr("All states"), "")
        for state, (text, icon_name, role) in STATES.items():
            self.state.addItem(icon(icon_name, role), tr(text), state)
        rows = TableModel([tr("Recording"), tr("State"), tr("Progress"), tr("Annotations"), tr("Tiers")], (3, 4))
        rows.decoration = self._icon
        self.table = TableView(rows, (0, 220, 130, 100, 70))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.setItemDelegateForColumn(BAR_COLUMN, _Bar(self))
        self.analyse_all = button(tr("Analyse all new"), lambda: self.queue.add(self._new()), primary=True)
        self.analyse = button(tr("Analyse the selection"), lambda: self.queue.add(self._selected()))
        self.stop = button(tr("Stop analysing"), self._stop)
        self.open_button = button(tr("Open in the editor"), self.open_current, "open")

        search = button(tr("Search…"), window.commands["corpus.search"].trigger, "search")
        statistics = button(tr("Statistics…"), window.commands["corpus.statistics"].trigger)
        another = button(tr("Another folder…"), corpus.choose_folder, "folder")
        self.column.addLayout(row_of((self._title, 1), search, statistics, another))
        self.column.addLayout(row_of((self.filter, 1), self.state))
        self.column.addWidget(self.table, 1)
        self.left_out = button("", self._show_left_out)
        self.column.addLayout(row_of((self._summary, 1), self.left_out))
        self.column.addWidget(self.status)
        self.column.addLayout(row_of(self.analyse_all, self.analyse, self.stop, None, self.open_button))
        self.resize(900, 540)
        self.table.setFocus()

        self.filter.textChanged.connect(self.refresh_soon)
        self.state.currentIndexChanged.connect(self.refresh_soon)
        self.table.activated.connect(self.open_current)
        self.table.selectionModel().selectionChanged.connect(self._show_state)
        self.queue.changed.connect(self._show_state)
        self.queue.finished.connect(self._take_outcome)
        corpus.status_changed.connect(self._follow_indexing)

    def standing(self, recording: Recording) -> Standing:
        if recording.target in self._unread:
            return Standing("running", tr("Running, {share}", share=percent(1.0)), 1.0)
        return standing_of(recording, self._digests.get(recording.target), self.queue)

    def refresh(self) -> None:
        folder = self._corpus.folder
        self._digests = {digest.path: digest for digest in self._corpus.digests()}
        self._title.setText(folder.name if folder else "")
        words, state = fold(self.filter.text()), self.state.currentData()
        shown = [
            recording
            for recording in self._corpus.recordings
            if words in fold(short_name(recording.source, folder)) and state in ("", self.standing(recording).state)
        ]
        if shown != self.shown:
            selected, scrolled = {item.target for item in self._selected()}, self.table.verticalScrollBar().value()
            self.table.rows.show_rows(0, self._cells)
            self.shown = shown
            self.table.rows.show_rows(len(shown), self._cells)
            flags = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows
            for row in (row for row, recording in enumerate(shown) if recording.target in selected):
                self.table.selectionModel().setCurrentIndex(self.table.rows.index(row, 0), flags)
            self.table.verticalScrollBar().setValue(scrolled)
        self._show_state()

    def _cells(self, row: int) -> list[str]:
        recording = self.shown[row]
        digest = self._digests.get(recording.target)
        counts = [whole(digest.annotation_count), whole(len(digest.tiers))] if digest and not digest.error else ["", ""]
        name = short_name(recording.source, self._corpus.folder)
        name = tr("{name} (in the editor)", name=name) if self.queue.is_open(recording) else name
        return [name, self.standing(recording).text, "", *counts]

    def _icon(self, row: int, column: int) -> QIcon | None:
        return icon(*STATES[self.standing(self.shown[row]).state][1:]) if column == STATE_COLUMN else None

    def _selected(self) -> list[Recording]:
        return [self.shown[index.row()] for index in self.table.selectionModel().selectedRows()]

    def _new(self) -> list[Recording]:
        return [item for item in self.shown if self.standing(item).state == "new" and not self.queue.is_open(item)]

    def _show_state(self) -> None:
        if not self.isVisible():
            return
        recordings, selected = self._corpus.recordings, self._selected()
        states = Counter(self.standing(recording).state for recording in recordings)
        parts = [tr_count("{count} recording", "{count} recordings", len(recordings))]
        parts += [
            tr("{state}: {count}", state=tr(text), count=states[state])
            for state, (text, *_) in STATES.items()
            if states[state]
        ]
        self._summary.setText("  ·  ".join(parts))
        count = len(self._corpus.left_out)
        self.left_out.setText(tr_count("{count} file left out…", "{count} files left out…", count))
        self.left_out.setVisible(count > 0)
        self.status.setText(self._corpus.status or (self.standing(selected[0]).detail if selected else ""))
        self.status.setVisible(bool(self.status.text()))
        nothing = tr("No recording matches.") if recordings else tr("This folder holds no video and no ELAN file.")
        self.table.placeholder = "" if self._corpus.is_indexing and not recordings else nothing
        self.analyse_all.setEnabled(bool(self._new()))
        self.analyse.setEnabled(any(not self.queue.is_open(recording) for recording in selected))
        self.stop.setEnabled(bool(self.queue.fractions))
        self.open_button.setEnabled(len(selected) == 1)
        self.table.viewport().update()

    def _show_left_out(self) -> None:
        folder = self._corpus.folder
        lines = [
            tr("{file}: {cause}", file=short_name(file, folder), cause=cause)
            for file, cause in self._corpus.left_out.items()
        ]
        dialog = QDialog(self)
        dialog.setWindowTitle(tr("Files that are not recordings"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        QVBoxLayout(dialog).addWidget(QPlainTextEdit("\n".join(lines), readOnly=True))
        dialog.resize(640, 300)
        dialog.show()

    def _stop(self) -> None:
        """The selection if any of it is queued, and otherwise everything."""
        queued = self.queue.fractions
        self.queue.remove([recording for recording in self._selected() if recording in queued] or list(queued))

    def _take_outcome(self, outcome: RecordingOutcome) -> None:
        self._corpus.refresh()
        if outcome.error:
            self._window.notify(outcome.error)
        elif outcome.state == "analysed":
            self._window.notify(tr("{file} is ready for review.", file=outcome.recording.target.name))
            self._unread.add(outcome.recording.target)

    def _follow_indexing(self) -> None:
        if self._unread and not self._corpus.is_indexing:
            self._unread.clear()
            self.refresh()
        self._show_state()

    def open_current(self) -> None:
        if not (selected := self._selected()):
            return
        recording = selected[0]
        if self.queue.fractions.get(recording) is not None:
            question = tr("{file} is being analysed.", file=recording.source.name)
            choices = {"open": tr("Stop and open"), "cancel": tr("Let it finish")}
            if self._window.ask(question, tr("To open it now, its analysis has to stop."), choices) != "open":
                return
            self.queue.remove([recording])
            discard_work(recording)
        self.queue.remove([recording])
        has_document = recording.target.exists()
        paths = [recording.target] if has_document and not recording.video else [recording.target, recording.video]
        self._window.features["files"].opener.open_all(paths)
        self.give_way()


class _Bar(QStyledItemDelegate):
    def __init__(self, view: CorpusView) -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: AnyIndex) -> None:
        super().paint(painter, option, index)
        standing = self._view.standing(self._view.shown[index.row()])
        if standing.fraction is None:
            return
        track = QRectF(option.rect.x() + 6, option.rect.center().y() - 2, option.rect.width() - 18, 6)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for share, colour in (
            (1.0, colours().border),
            (standing.fraction, getattr(colours(), STATES[standing.state][2])),
        ):
            painter.setBrush(colour)
            painter.drawRoundedRect(QRectF(track.x(), track.y(), track.width() * share, track.height()), 3, 3)
        painter.restore()
