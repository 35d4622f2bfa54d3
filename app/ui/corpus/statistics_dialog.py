"""Counts and durations per tier, and what each detector saved and missed."""

from collections.abc import Generator
from functools import partial

from app.analysis.corpus import statistics
from app.analysis.corpus.statistics import DETECTOR_COLUMNS, TIER_COLUMNS, DetectorStatistics, TierStatistics
from app.analysis.corpus.wording import detector_cells, percent, tier_cells, whole
from app.ui.corpus.corpus import Corpus
from app.ui.corpus.widgets import CorpusWindow, FolderChoice
from app.ui.table import TableModel, TableView
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

Tables = tuple[list[TierStatistics], list[DetectorStatistics]]


class StatisticsDialog(CorpusWindow):
    def __init__(self, window: Workbench, corpus: Corpus) -> None:
        super().__init__(window, tr("Statistics"), corpus)
        self._corpus = corpus
        self._tables: Tables = ([], [])
        self._documents = 0
        self._request = 0
        self.scope = FolderChoice(corpus)
        self.tiers = TableView(TableModel([tr(text) for text in TIER_COLUMNS.values()], range(1, len(TIER_COLUMNS))))
        self.detectors = TableView(
            TableModel([tr(text) for text in DETECTOR_COLUMNS.values()], range(2, len(DETECTOR_COLUMNS)))
        )
        self.tiers.placeholder = tr("There are no tiers yet.")
        self.detectors.placeholder = tr("Nothing has been proposed yet.")
        for table in (self.tiers, self.detectors):
            table.horizontalHeader().setMinimumSectionSize(84)
        self.verdict = label(wrap=True)
        export_tiers = button(tr("Export as CSV…"), self._export_tiers, "export")
        export_detectors = button(tr("Export as CSV…"), self._export_detectors, "export")
        self.column.addLayout(row_of(self.scope, (self.status, 1)))
        self.column.addLayout(row_of((label(tr("Tiers"), "heading"), 1), export_tiers))
        self.column.addWidget(self.tiers, 1)
        self.column.addLayout(row_of((label(tr("Detectors"), "heading"), 1), export_detectors))
        self.column.addWidget(self.detectors, 1)
        self.column.addWidget(self.verdict)
        self.resize(1080, 640)
        self.scope.currentIndexChanged.connect(self.refresh_soon)
        corpus.status_changed.connect(self._show_count)

    def refresh(self) -> None:
        digests = self.scope.digests()
        self._documents = sum(not digest.error for digest in digests)
        self._request = request = self._request + 1

        def count() -> Generator[None, None, Tables]:
            yield None
            return statistics.tier_statistics(digests), statistics.detector_statistics(digests)

        self._window.run_job("", count, partial(self._take, request), outlives_project=True)

    def _take(self, request: int, tables: Tables) -> None:
        if request != self._request:
            return
        tiers, detectors = tables
        if tables != self._tables:
            self._tables = tables
            self.tiers.rows.show_rows(len(tiers), lambda row: tier_cells(tiers[row]))
            self.detectors.rows.show_rows(len(detectors), lambda row: detector_cells(detectors[row]))
        self.verdict.setText(_verdict(detectors))
        self._show_count()

    def _show_count(self) -> None:
        self.status.setText(self._corpus.status or tr_count("{count} document", "{count} documents", self._documents))

    def _export_tiers(self) -> None:
        rows = statistics.tier_table(self._tables[0])
        self.export_csv(tr("Tiers").lower() + ".csv", lambda: rows)

    def _export_detectors(self) -> None:
        rows = statistics.detector_table(self._tables[1])
        self.export_csv(tr("Detectors").lower() + ".csv", lambda: rows)


def _verdict(detectors: list[DetectorStatistics]) -> str:
    accepted, edited, added = (sum(getattr(row, name) for row in detectors) for name in ("accepted", "edited", "added"))
    if not (total := accepted + edited + added):
        return ""
    return tr(
        "Of the annotations on the detectors' tiers ({total}), {accepted} were accepted as proposed, "
        "{edited} needed a correction, and {added} had to be added.",
        total=whole(total),
        accepted=percent(accepted / total),
        edited=percent(edited / total),
        added=percent(added / total),
    )
