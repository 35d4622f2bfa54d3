"""Compares two tiers, another annotator's file or the proposals, and steps through the disagreements."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QComboBox, QFormLayout, QGridLayout, QHBoxLayout, QSpinBox, QWidget

from app.analysis.corpus.agreement import Agreement, Comparison, Criteria, measure_agreement
from app.analysis.corpus.agreement_plot import Ink, draw_plot
from app.analysis.corpus.comparing import Tiers, annotations_by_tier, as_proposed, tiers_with_proposals, validated
from app.analysis.corpus.wording import PROBLEMS, agreement_lines, disagreement_table, one_line
from app.document import Status
from app.formats.exchange.listing import ListedAnnotation
from app.ui.corpus.widgets import CorpusWindow
from app.ui.loops.clips import Clip
from app.ui.loops.single import ClipLoop
from app.ui.player.clock_text import clock_text
from app.ui.player.tier_video import video_of_tier
from app.ui.table import TableModel, TableView
from app.ui.theme import colours
from app.ui.widgets import button, label, refill, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count

ANNOTATIONS, PROPOSALS, FILE, CHOOSE = "annotations", "proposals", "file", "choose"
CONTEXT_MS = 200


class AgreementDialog(CorpusWindow):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window, tr("Agreement"))
        self.agreement = Agreement(Criteria())
        self._other_path: Path | None = None
        self._other: Tiers = {}
        self._needs_defaults = True
        self.first_tier, self.source, self.second_tier = QComboBox(), QComboBox(), QComboBox()
        self.overlap = QSpinBox(minimum=1, maximum=100, value=round(100 * Criteria.min_overlap), suffix=" %")
        self.tolerance = QSpinBox(maximum=10_000, singleStep=20, value=Criteria.tolerance_ms, suffix=" ms")
        self._figures = {name: label(wrap=True) for name, _ in agreement_lines(self.agreement)}
        self.plot = _BoundaryPlot(self.agreement)
        self.table = TableView(TableModel([tr("Time"), tr("Disagreement"), "A", "B"]), (110, 170, 0, 0))
        self.video = ClipLoop(window, tr("Click a disagreement to play it."))
        self.video.setMinimumSize(320, 180)
        self._count, self._caveats = label(style="heading"), label(style="muted", wrap=True)
        self.previous = button(tr("Previous"), lambda: self._step(-1), "previous")
        self.next = button(tr("Next"), lambda: self._step(1), "next")
        self._lay_out()

        for box in (self.first_tier, self.second_tier):
            box.currentIndexChanged.connect(self.refresh_soon)
        for spin in (self.overlap, self.tolerance):
            spin.valueChanged.connect(self.refresh_soon)
        self.source.activated.connect(self._choose_source)
        self.table.current_changed.connect(self._visit)
        self.table.clicked.connect(lambda index: self._visit(index.row()))
        self._session.document_changed.connect(self.refresh_soon)
        self._session.project_changed.connect(self._forget)

    def _lay_out(self) -> None:
        choices = QGridLayout()
        for row, widgets in enumerate(
            (
                (
                    label("A", "heading"),
                    label(tr("This document")),
                    self.first_tier,
                    label(tr("Overlap that links")),
                    self.overlap,
                ),
                (label("B", "heading"), self.source, self.second_tier, label(tr("Boundary tolerance")), self.tolerance),
            )
        ):
            for column, widget in enumerate(widgets):
                choices.addWidget(widget, row, column)
        choices.setHorizontalSpacing(12)
        choices.setColumnStretch(1, 1)
        choices.setColumnStretch(2, 1)
        figures = QFormLayout(verticalSpacing=4, horizontalSpacing=14)
        for name, value in self._figures.items():
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            value.setMinimumWidth(270)
            title = label(name, "muted")
            for each in (title, value):
                each.setAlignment(Qt.AlignmentFlag.AlignTop)
            figures.addRow(title, value)
        results = QHBoxLayout()
        results.addLayout(figures)
        results.addWidget(self.plot, 1)
        self.column.addLayout(choices)
        self.column.addSpacing(4)
        self.column.addLayout(results)
        self.column.addLayout(row_of(self._count, (self._caveats, 1), self.previous, self.next))
        self.column.addLayout(row_of((self.table, 2), (self.video, 1)), 1)
        exports = button(tr("Save the plot…"), self._save_plot), button(tr("Export as CSV…"), self._export, "export")
        self.column.addLayout(row_of((self.status, 1), *exports))
        self.resize(1040, 640)

    def _forget(self) -> None:
        self._other_path, self._other, self._needs_defaults = None, {}, True
        self.video.play(None)

    def _choose_source(self) -> None:
        if self.source.currentData() == CHOOSE:
            self.source.setCurrentIndex(0)
            filters = f"{tr('Annotations')} (*.eaf *.TextGrid *.csv *.txt *.tsv *.srt *.vtt)"
            if path := self._window.choose_file(tr("The other annotator's file"), filters):
                self.compare_with(path)
        else:
            self._offer_choices()
            self._suggest_second_tier()
        self.refresh()

    def compare_with(self, path: Path) -> None:
        notes: list[str] = []
        try:
            self._other, self._other_path = annotations_by_tier(path, notes.append), path
        except UserError as error:
            self.status.setText(str(error))
            return
        self.status.setText(" ".join(notes))
        self._offer_choices()
        self.source.setCurrentIndex(self.source.findData(FILE))
        self._offer_choices()
        self._suggest_second_tier()
        self.refresh_soon()

    def _offer_choices(self) -> None:
        document = self._session.document
        own, proposed = [tier.name for tier in document.tiers], tiers_with_proposals(document)
        sources = [(tr("This document"), ANNOTATIONS)]
        sources += [(tr("The proposals, as they were made"), PROPOSALS)] if proposed else []
        sources += [(self._other_path.name, FILE)] if self._other_path else []
        refill(self.source, [*sources, (tr("Another annotator's file…"), CHOOSE)])
        theirs = {PROPOSALS: proposed, FILE: list(self._other)}.get(self.source.currentData(), own)
        for box, names in ((self.first_tier, own), (self.second_tier, theirs)):
            refill(box, ((name, name) for name in names))

    def _suggest_second_tier(self) -> None:
        """The same name elsewhere, and another tier within the document."""
        same = self.second_tier.findData(self.first_tier.currentData())
        if self.source.currentData() == ANNOTATIONS and self.second_tier.count():
            same = (same + 1) % self.second_tier.count()
        self.second_tier.setCurrentIndex(max(same, 0))

    def _choose_defaults(self) -> None:
        self._needs_defaults = False
        self.first_tier.setCurrentIndex(max(self.first_tier.findData(self._session.active_tier), 0))
        if self.first_tier.currentData() in tiers_with_proposals(self._session.document):
            self.source.setCurrentIndex(self.source.findData(PROPOSALS))
            self._offer_choices()
        self._suggest_second_tier()

    def refresh(self) -> None:
        self._offer_choices()
        if self._needs_defaults:
            self._choose_defaults()
        project, row = self._session.project, self.table.current_row
        comparison = Comparison(*self._sides(), project.path if project else None)
        agreement = measure_agreement([comparison], Criteria(self.overlap.value() / 100, self.tolerance.value()))
        if agreement != self.agreement or not agreement.disagreements:
            self.agreement = self.plot.agreement = agreement
            self.table.rows.show_rows(len(agreement.disagreements), self._cells)
            # Keep the place in the list without moving the playhead, since the expert is probably editing there.
            self.table.blockSignals(True)
            self.table.selectRow(min(row, len(agreement.disagreements) - 1))
            self.table.blockSignals(False)
        for name, text in agreement_lines(agreement):
            self._figures[name].setText(text.replace(" ms", "\N{NO-BREAK SPACE}ms"))
        count = len(agreement.disagreements)
        self._count.setText(tr_count("{count} disagreement", "{count} disagreements", count))
        self.table.placeholder = (
            tr("A and B agree everywhere.") if agreement.links else tr("There is nothing to compare.")
        )
        self.previous.setEnabled(count > 0)
        self.next.setEnabled(count > 0)
        self._caveats.setText(" ".join(self._caveat_texts()))
        self.plot.update()

    def _caveat_texts(self) -> Iterator[str]:
        if self.agreement.links and not self.agreement.compares_values:
            yield tr("Kappa needs values on both sides.")
        tier = self.first_tier.currentData()
        pending = self._session.document.count_proposals(tier, Status.PENDING)
        if pending and self.source.currentData() == PROPOSALS and self.second_tier.currentData() == tier:
            yield tr("Proposals not reviewed yet count as disagreements: {count}.", count=pending)

    def _sides(self) -> tuple[list[ListedAnnotation], list[ListedAnnotation]]:
        document, first, second = self._session.document, self.first_tier.currentData(), self.second_tier.currentData()
        if first is None or second is None:
            return [], []
        if self.source.currentData() == FILE:
            return validated(document, first), self._other[second]
        read = as_proposed if self.source.currentData() == PROPOSALS else validated
        return validated(document, first), read(document, second)

    def _cells(self, row: int) -> list[str]:
        item = self.agreement.disagreements[row]
        return [clock_text(item.span[0]), tr(PROBLEMS[item.problem]), _described(item.first), _described(item.second)]

    def _step(self, rows: int) -> None:
        start = self.table.current_row if self.table.current_row >= 0 or rows > 0 else 0
        self.table.selectRow((start + rows) % len(self.agreement.disagreements))

    def _visit(self, row: int) -> None:
        if row >= 0:
            span = self.agreement.disagreements[row].span
            self._session.show(*span)
            self._session.playback.pause()
            self.video.play(self._clip(*span))

    def _clip(self, start: int, end: int) -> Clip:
        """It plays here, since on a small screen this window covers the editor's video."""
        video = video_of_tier(self._session, self.first_tier.currentData())
        return (
            Clip(video.path, start + video.origin_ms, end + video.origin_ms, context_ms=CONTEXT_MS)
            if video
            else Clip(None)
        )

    def _export(self) -> None:
        disagreements = self.agreement.disagreements
        self.export_csv(tr("disagreements") + ".csv", lambda: disagreement_table(disagreements))

    def _save_plot(self) -> None:
        drawing = draw_plot(self.agreement)
        if path := self._window.choose_target(tr("Export"), tr("Agreement").lower() + ".svg", "SVG (*.svg)"):
            self.save(path, lambda: drawing)


def _described(entry: ListedAnnotation | None) -> str:
    if entry is None:
        return "–"
    return f"{one_line(entry.value) or '∅'}   ({clock_text(entry.start)} – {clock_text(entry.end)})"


class _BoundaryPlot(QWidget):
    def __init__(self, agreement: Agreement) -> None:
        super().__init__()
        self.agreement = agreement
        self.setMinimumSize(440, 190)
        self.setAccessibleName(tr("Differences between boundaries"))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        names = [colour.name() for colour in (theme.text, theme.muted, theme.accent, theme.selection, theme.panel)]
        drawing = draw_plot(self.agreement, self.width(), self.height(), Ink(*[*names, self.font().family()]))
        with QPainter(self) as painter:
            QSvgRenderer(QByteArray(drawing.encode())).render(painter, QRectF(self.rect()))
            painter.setPen(theme.border)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
