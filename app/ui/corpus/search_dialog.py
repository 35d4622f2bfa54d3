"""Search across the corpus: hits in their context, each with a thumbnail, played on a click."""

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QSplitter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from app.analysis.corpus.counts import ValueCount, count_table
from app.analysis.corpus.digest import Digest
from app.analysis.corpus.files import short_name
from app.analysis.corpus.search import CSV_HEADER, Hit, Hits, Query, search
from app.analysis.corpus.wording import one_line, percent, whole
from app.formats.exchange.listing import PROPOSED
from app.ui.corpus.corpus import Corpus
from app.ui.corpus.counts_page import CountsPage
from app.ui.corpus.exports import ClipsDialog
from app.ui.corpus.opening import show_in_editor
from app.ui.corpus.pictures import THUMBNAIL, Preview, Thumbnails
from app.ui.corpus.query_form import QueryForm
from app.ui.corpus.widgets import CorpusWindow, FolderChoice
from app.ui.jobs import Job
from app.ui.player.clock_text import clock_text
from app.ui.table import AnyIndex, TableModel, TableView
from app.ui.theme import colours
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count

PICTURE, BEFORE, VALUE, AFTER = range(4)
SLOW_RATE = 0.5


class SearchDialog(CorpusWindow):
    def __init__(self, window: Workbench, corpus: Corpus) -> None:
        super().__init__(window, tr("Search the corpus"), corpus)
        self._corpus = corpus
        self.hits = search([], Query())
        self.hit: Callable[[int], Hit] = self.hits.__getitem__
        self._asked: tuple[Query, list[int]] | None = None
        self._searched: list[Digest] = []
        self._job: Job | None = None
        self._to_play: Hit | None = None
        self.scope = FolderChoice(corpus)
        self.form = QueryForm(self.scope)
        self.thumbnails, self.preview = Thumbnails(window), Preview(window)
        rows = TableModel(["", tr("Before"), tr("Value"), tr("After"), tr("Document, tier and time")], [BEFORE])
        rows.decoration = self._thumbnail
        self.table = TableView(rows, (THUMBNAIL.width() + 16, 0, 130, 0, 220))
        self.table.verticalHeader().setDefaultSectionSize(THUMBNAIL.height() + 6)
        self.table.setItemDelegate(_Concordance(self.table))
        self._detail = label(wrap=True)
        self._slow = QCheckBox(tr("Half speed"))
        self.open_button = button(tr("Open in the editor"), self.open_current, "open")
        self.export_button = button(tr("Export as CSV…"), self._export, "export")
        self.clips_button = button(tr("A clip for each hit…"), self._offer_clips, "video")
        self.replace_button = button(tr("Replace…"), self._replace, "swap")
        self.stop_button = button(tr("Stop"), self._stop_cutting)
        self.counts, self.pages = CountsPage(window), QTabWidget(documentMode=True)
        self._cutting: Job | None = None
        self._lay_out()

        self.form.changed.connect(self.refresh_soon)
        self.scope.currentIndexChanged.connect(self.refresh_soon)
        self.thumbnails.arrived.connect(self.table.viewport().update)
        self.table.current_changed.connect(self._select)
        self.table.pressed.connect(self.preview.replay)
        self.table.activated.connect(self.open_current)
        self.counts.chosen.connect(self._show_hits_of)
        self.pages.currentChanged.connect(self._follow_page)
        self._slow.toggled.connect(self._set_speed)
        corpus.status_changed.connect(self._show_count)
        self._session.videos_changed.connect(self._play_in_editor)
        self._select(-1)
        self.form.wanted.text.setFocus()

    def _lay_out(self) -> None:
        side = QWidget()
        beside = QVBoxLayout(side)
        beside.setContentsMargins(10, 0, 0, 0)
        beside.addWidget(self.preview, 3)
        beside.addLayout(row_of(button(tr("Play again"), self.preview.replay, "play"), self._slow, None))
        beside.addWidget(self._detail)
        beside.addStretch(1)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=0)
        splitter.addWidget(self.table)
        splitter.addWidget(side)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([830, 320])
        self.column.addWidget(self.form)
        self.pages.addTab(splitter, tr("Hits"))
        self.pages.addTab(self.counts, tr("Counts by value"))
        self.column.addWidget(self.pages, 1)
        buttons = self.stop_button, self.replace_button, self.clips_button, self.export_button, self.open_button
        self.column.addLayout(row_of((self.status, 1), *buttons))
        self.stop_button.hide()
        self.resize(1180, 640)

    @property
    def is_settled(self) -> bool:
        return super().is_settled and self._job is None

    def refresh(self) -> None:
        digests, query = self.scope.digests(), self.form.query()
        if self._asked == (query, list(map(id, digests))):
            return
        self._asked, self._searched = (query, list(map(id, digests))), digests
        self.form.wanted.offer(digests)
        self.form.other.offer(digests)

        def find() -> Generator[None, None, Hits | str]:
            yield None
            try:
                return search(digests, query)
            except UserError as error:
                return str(error)

        if self._job:
            self._job.cancel()
        self._job = self._window.run_job("", find, self._take, outlives_project=True)
        self._job.ended.connect(partial(self._end, self._job))

    def _end(self, job: Job) -> None:
        if job is self._job:
            self._job = None

    def _take(self, found: Hits | str) -> None:
        current = self.hit(self.table.current_row) if self.table.current_row >= 0 else None
        row = self.table.current_row
        self.table.rows.show_rows(0, self._cells)
        self.hits = search([], Query()) if isinstance(found, str) else found
        self.hit = lru_cache(200)(self.hits.__getitem__)
        self.table.placeholder = found if isinstance(found, str) else tr("Nothing matches.")
        self.table.rows.show_rows(len(self.hits), self._cells)
        self.counts.show_hits(self.hits)
        self.export_button.setEnabled(len(self.hits) > 0)
        self.clips_button.setEnabled(len(self.hits) > 0 and self._cutting is None)
        # After an edit in the editor, the expert goes on from the same place in the list.
        if current and row < len(self.hits) and self.hit(row).entry.start == current.entry.start:
            self.table.selectRow(row)
        else:
            self._select(-1)
        self._show_count()

    def _show_count(self) -> None:
        hits = tr_count("{number} hit", "{number} hits", len(self.hits), number=whole(len(self.hits)))
        parts = [hits, tr_count("{count} document", "{count} documents", self.hits.document_count)]
        if unread := sum(bool(digest.error) for digest in self._searched):
            parts.append(tr_count("{count} document could not be read", "{count} documents could not be read", unread))
        self.status.setText(self._corpus.status or "  ·  ".join(parts))

    def _cells(self, row: int) -> list[str]:
        hit = self.hit(row)
        entry = hit.entry
        value = one_line(entry.value)[:200] or "∅"
        value += f"\n({tr('proposal')})" if entry.status == PROPOSED else ""
        place = f"{short_name(hit.digest.path, self.scope.folder)}\n{entry.tier} · {clock_text(entry.start)}"
        return ["", _joined(hit.before), value, _joined(hit.after), place]

    def _thumbnail(self, row: int, column: int) -> QPixmap | None:
        return self.thumbnails.of(self.hit(row)) if column == PICTURE else None

    def _select(self, row: int) -> None:
        hit = self.hit(row) if row >= 0 else None
        self.open_button.setEnabled(hit is not None)
        self.preview.play(hit)
        lines = []
        for entry in filter(None, (hit.entry, hit.other) if hit else ()):
            times = f"{clock_text(entry.start)} – {clock_text(entry.end)}  ({entry.end - entry.start} ms)"
            lines.append(f"{entry.tier} · {one_line(entry.value)[:200] or '∅'}\n{times}")
        self._detail.setText("\n\n".join(lines))

    def _set_speed(self, slow: bool) -> None:
        self.preview.rate = SLOW_RATE if slow else 1.0
        self.preview.replay()

    def _export(self) -> None:
        hits, folder, counts = self.hits, self.scope.folder, list(self.counts.counts)
        if self.pages.currentWidget() is self.counts:
            self.export_csv(tr("values") + ".csv", lambda: count_table(counts))
            return
        self.export_csv(tr("hits") + ".csv", lambda: chain([CSV_HEADER], (hit.csv_row(folder) for hit in hits)))

    def _follow_page(self) -> None:
        self.open_button.setVisible(self.pages.currentWidget() is not self.counts)

    def _show_hits_of(self, row: ValueCount) -> None:
        if not row.value.strip():
            wanted = replace(self.form.wanted.filter(), text=r"^\s*$", match="pattern")
        else:
            wanted = replace(self.form.wanted.filter(), text=row.value, match="exact")
        self.form.wanted.show_filter(
            replace(wanted, tier=next(iter(row.tiers))) if self.counts.by_tier.isChecked() else wanted
        )
        self.form.match_case.setChecked(True)
        self.pages.setCurrentIndex(0)

    def _replace(self) -> None:
        query = self.form.query()
        if self.scope.currentData() == "document":
            self.give_way()
            self._window.features["editing"].find(replacing=True)
            self._window.features["editing"].grid.wanted.setText(query.wanted.text)
        else:
            self.hide()
            self._window.features["corpus"].replace(query)

    def _offer_clips(self) -> None:
        dialog = ClipsDialog(self, self._window, self.hits, self.scope.folder)
        dialog.accepted.connect(lambda: self._follow_cutting(dialog.job))
        dialog.open()

    def _follow_cutting(self, job: Job | None) -> None:
        """Here too, since this window may cover the toolbar."""
        self._cutting = job
        self.stop_button.setVisible(job is not None)
        self.clips_button.setEnabled(job is None and len(self.hits) > 0)
        if job:
            job.progressed.connect(lambda: self.status.setText(f"{job.title} {percent(job.progress.fraction)}"))
            job.succeeded.connect(lambda cut: self.status.setText(" ".join([cut.summary, *cut.problems[:1]])))
            job.failed.connect(self.status.setText)
            job.ended.connect(lambda: self._follow_cutting(None))

    def _stop_cutting(self) -> None:
        if self._cutting:
            self._cutting.cancel()
            self._show_count()

    def open_current(self) -> None:
        if self.table.current_row < 0:
            return
        if self._show_in_editor(hit := self.hit(self.table.current_row)):
            self._to_play = hit
            self._play_in_editor()
            self.give_way()
            self._window.notify(
                tr("{keys} brings the search back.", keys=self._window.commands.key_text("corpus.search"))
            )

    def _show_in_editor(self, hit: Hit) -> bool:
        return show_in_editor(self._window, hit.digest.path, hit.entry.tier, (hit.entry.start, hit.entry.end))

    def _play_in_editor(self) -> None:
        """Once the document's videos are there, which is a little after the document."""
        hit, project = self._to_play, self._session.project
        if hit and self._session.videos:
            self._to_play = None
            if project and project.path == hit.digest.path:
                self._show_in_editor(hit)
                self._session.playback.play_span(hit.entry.start, hit.entry.end)

    def hideEvent(self, event: QHideEvent) -> None:
        self.preview.stop()
        super().hideEvent(event)


def _joined(values: tuple[str, ...]) -> str:
    return " · ".join(one_line(value)[:80] or "∅" for value in values)


class _Concordance(QStyledItemDelegate):
    """The hit in bold between its muted neighbours, of which the nearest stay in view."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: AnyIndex) -> None:
        super().initStyleOption(option, index)
        option.font.setBold(index.column() == VALUE)
        if index.column() in (BEFORE, AFTER):
            option.palette.setColor(option.palette.ColorRole.Text, colours().muted)
        if index.column() == BEFORE:
            option.textElideMode = Qt.TextElideMode.ElideLeft
