"""Counts of each referent's mentions, under their chart and the map of the loci."""

from __future__ import annotations

from collections.abc import Generator
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QMenu

from app.analysis.corpus.digest import Digest
from app.analysis.run.progress import Progress
from app.analysis.space import referents
from app.analysis.space.referents import COUNT_COLUMNS, TABLES, Count, Discourse, DocumentSpace
from app.ui.corpus.corpus import Corpus
from app.ui.corpus.widgets import CorpusWindow, FolderChoice
from app.ui.jobs import Job
from app.ui.space.files import SpaceFiles
from app.ui.space.referents.charts import Charts
from app.ui.table import TableModel, TableView
from app.ui.theme import colours
from app.ui.widgets import button, label, refill, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count
from signing_space.mentions import Mention

Found = tuple[dict[Path, tuple[Digest, DocumentSpace]], list[Discourse], list[Count]]


class ReferentsDialog(CorpusWindow):
    def __init__(self, window: Workbench, corpus: Corpus, files: SpaceFiles) -> None:
        super().__init__(window, tr("Referents"), corpus)
        self._corpus, self._files = corpus, files
        self._spaces: dict[Path, tuple[Digest, DocumentSpace]] = {}  # a digest stays the same object until it changes
        self._job: Job | None = None
        self.discourses: list[Discourse] = []
        self.counts: list[Count] = []
        self._charted: Discourse | None = None
        self.scope, self.owner, self.charts = FolderChoice(corpus), QComboBox(), Charts()
        self.owner.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.owner.setAccessibleName(tr("Whose space the map shows"))
        self.pause = QDoubleSpinBox(decimals=1, maximum=600, singleStep=0.5, suffix=" s")
        self.pause.setValue(files.continued_ms / 1000)
        self.pause.setAccessibleName(tr("Continued after a pause of at most"))
        self.table = TableView(TableModel([tr(text) for text in COUNT_COLUMNS.values()], range(4, len(COUNT_COLUMNS))))
        self.table.placeholder = tr("No referent has been placed in the signing space yet.")
        self.table.horizontalHeader().setMinimumSectionSize(100)
        self.totals = label(style="heading")
        export, self.exports = button(tr("Export"), lambda: None, "export"), QMenu(self)
        export.setMenu(self.exports)
        for name, text in (
            ("referents", tr("Counts (CSV)…")),
            ("mentions", tr("Every mention (CSV)…")),
            ("loci", tr("Loci used (CSV)…")),
        ):
            self.exports.addAction(text, partial(self._export_table, name))
        self.exports.addAction(tr("Chart and map (PNG, SVG)…"), self._export_picture)
        self.column.addLayout(
            row_of(self.scope, label(tr("Continued after a pause of at most")), self.pause, None, self.owner)
        )
        self.column.addWidget(self.charts, 3)
        self.column.addLayout(row_of((self.totals, 1), export))
        self.column.addWidget(self.table, 2)
        self.column.addWidget(self.status)
        self.resize(1080, 630)
        self.scope.currentIndexChanged.connect(self.refresh_soon)
        self.pause.valueChanged.connect(self._set_pause)
        self.owner.activated.connect(self._draw)
        self.table.current_changed.connect(self._follow_row)
        self.charts.chosen.connect(self._go)
        self._session.document_changed.connect(self.refresh_soon)
        window.theme_changed.connect(self._draw)

    def show_for(self, scope: str) -> None:
        self.scope.digests()
        self.scope.setCurrentIndex(max(self.scope.findData(scope), 0))
        self.show()
        self.raise_()
        self.activateWindow()

    def refresh(self) -> None:
        digests, folder, known = self.scope.digests(), self.scope.folder, dict(self._spaces)
        if (live := self._corpus.open_digest()) and self._session.project:
            known[live.path] = live, DocumentSpace.of(self._session.document, live.path)
        continued_ms = self._files.continued_ms

        def count() -> Generator[Progress, None, Found]:
            stale = [each for each in digests if each.path not in known or known[each.path][0] is not each]
            spaces = yield from referents.read_spaces([each.path for each in stale])
            known.update({digest.path: (digest, space) for digest, space in zip(stale, spaces, strict=True)})
            wanted = {each.path: known[each.path] for each in digests}
            discourses = referents.discourses_of((space for _, space in wanted.values()), folder, continued_ms)
            return wanted, discourses, referents.count_mentions(discourses)

        if self._job:
            self._job.cancel()
        job = self._job = self._window.run_job("", count, outlives_project=True)
        job.progressed.connect(
            lambda: self.status.setText(tr("Indexing {percent} %…", percent=round(100 * job.progress.fraction)))
        )
        job.succeeded.connect(partial(self._take, job))
        job.ended.connect(partial(self._forget, job))

    def hideEvent(self, event: object) -> None:
        if self._job:
            self._job.cancel()

    def _forget(self, job: Job) -> None:
        if job is self._job:
            self._job = None

    def _take(self, job: Job, found: Found) -> None:
        if job is not self._job:
            return
        spaces, discourses, counts = found
        self._spaces |= spaces
        remarks = [space.remark for _, space in spaces.values() if space.remark]
        documents = tr_count("{count} document", "{count} documents", len(spaces))
        self.status.setText(" · ".join([self._corpus.status or documents, *remarks[:2], *["…"] * (len(remarks) > 2)]))
        self.totals.setText(referents.totals_text(counts))
        self.charts.setVisible(bool(discourses))
        if discourses == self.discourses:
            return
        self.discourses, self.counts = discourses, counts
        self.table.rows.show_rows(len(counts), lambda row: _cells(counts[row]))
        owners = sorted({each.signer(key) for each in discourses for key in each.settings.signers})
        refill(
            self.owner, [(tr("Map: every space"), ""), *((tr("Map: {signer}", signer=name), name) for name in owners)]
        )
        self.owner.setVisible(len(owners) > 1)
        path = self._charted.path if self._charted else self._session.project and self._session.project.path
        self._charted = next((each for each in discourses if each.path == path), next(iter(discourses), None))
        self._draw()

    def _set_pause(self, seconds: float) -> None:
        self._files.continued_ms = round(1000 * seconds)
        self.refresh_soon()

    def _follow_row(self, row: int) -> None:
        if 0 <= row < len(self.counts):
            if self.counts[row].discourse is not self._charted:
                self._charted = self.counts[row].discourse
                self._draw()
            self.charts.bring_into_view(self.counts[row].entity)

    def _draw(self) -> None:
        owner = self.owner.currentData()
        points = [
            each.referent.point
            for discourse in self.discourses
            for each in discourse.mentions
            if each.referent.point and each.has_locus and owner in ("", discourse.signer(each.referent.signer))
        ]
        self.charts.draw(self._charted, points, colours())

    def _go(self, mention: Mention) -> None:
        assert self._charted is not None
        path = self._charted.path
        if not (self._session.project and self._session.project.path == path):
            self._window.open_requested.emit(path)
        if self._session.project and self._session.project.path == path:
            self._session.show(mention.start_ms, mention.end_ms)
            self._window.features["space"].controller.select(mention.referent.id)
            self.give_way()

    def _export_table(self, name: str) -> None:
        self.export_csv(f"{name}.csv", partial(TABLES[name], self.discourses))

    def _export_picture(self) -> None:
        if path := self._window.choose_target(tr("Export"), "mentions.png", "PNG (*.png);;SVG (*.svg)"):
            picture = self.charts.picture(path)
            self.save(path, lambda: picture)


def _cells(count: Count) -> list[str]:
    cells = list(map(str, count.cells))
    cells[list(COUNT_COLUMNS).index("type")] = count.type.label
    return cells
