"""File › Restore an earlier version: when each was kept, what it holds, and how it differs from the document."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QDate, QDateTime, QLocale, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QLabel, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from app.document import Annotation
from app.formats.exchange.text_numbers import format_clock
from app.formats.project import versions
from app.formats.project.project import Project
from app.formats.project.restoring import Outline, VersionDifference, differences, outline_of, restore
from app.formats.project.versions import Version
from app.ui.workbench import Workbench
from resources.messages import UserError, language, tr, tr_count

MOST_DIFFERENCES = 500


@dataclass(frozen=True)
class VersionComparison:
    row: int
    summary: str  # or why the version cannot be read
    counts: tuple[int, int] | None = None  # of annotations and of reviewed proposals
    listed: list[VersionDifference] = field(default_factory=list)
    unlisted: int = 0


def _compare(kept: list[Version], path: Path, current: Outline) -> Iterator[VersionComparison]:
    for row, version in enumerate(kept):
        try:
            earlier = outline_of(versions.read(version, path)[1])
        except UserError:
            yield VersionComparison(row, tr("Damaged"))
            continue
        found = differences(earlier, current)
        counts, listed = (len(earlier.annotations), earlier.decisions), found[:MOST_DIFFERENCES]
        yield VersionComparison(row, _summary(found, earlier, current), counts, listed, len(found) - len(listed))


def _summary(found: list[VersionDifference], earlier: Outline, current: Outline) -> str:
    back, gone = sum(each.current is None for each in found), sum(each.earlier is None for each in found)
    changed = len(found) - back - gone
    tiers_back, tiers_gone = len({*earlier.tiers} - {*current.tiers}), len({*current.tiers} - {*earlier.tiers})
    parts = (
        back and tr_count("{count} annotation comes back", "{count} annotations come back", back),
        gone and tr_count("{count} annotation goes", "{count} annotations go", gone),
        changed and tr_count("{count} annotation changes", "{count} annotations change", changed),
        tiers_back and tr_count("{count} tier comes back", "{count} tiers come back", tiers_back),
        tiers_gone and tr_count("{count} tier goes", "{count} tiers go", tiers_gone),
    )
    return ", ".join(part for part in parts if part) or tr("The annotations stay the same")


def when_text(time: float) -> str:
    moment, locale = QDateTime.fromSecsSinceEpoch(int(time)), QLocale(language())
    clock, days = moment.toString("HH:mm:ss"), moment.date().daysTo(QDate.currentDate())
    if days in (0, 1):
        return tr("Yesterday, {time}", time=clock) if days else tr("Today, {time}", time=clock)
    return f"{locale.toString(moment.date(), 'd MMM yyyy')}, {clock}"


def _cell(annotation: Annotation | None, other: Annotation | None) -> str:
    if annotation is None:
        return "—"
    text = " ".join(annotation.value.split()) or tr("(no value)")
    if other and (other.start, other.end) != (annotation.start, annotation.end):
        text += f"  ({format_clock(annotation.start)} – {format_clock(annotation.end)})"
    return text


def _table(name: str, headings: list[str], stretching: tuple[int, ...]) -> QTreeWidget:
    table = QTreeWidget()
    table.setRootIsDecorated(False)
    table.setUniformRowHeights(True)
    table.setAllColumnsShowFocus(True)
    table.setStyleSheet("QTreeView::item { padding: 4px 10px 4px 3px; }")
    table.setAccessibleName(name)
    table.setHeaderLabels(headings)
    table.header().setStretchLastSection(False)
    for column in range(len(headings)):
        mode = QHeaderView.ResizeMode.Stretch if column in stretching else QHeaderView.ResizeMode.ResizeToContents
        table.header().setSectionResizeMode(column, mode)
    return table


class VersionsDialog(QDialog):
    def __init__(self, window: Workbench, project: Project) -> None:
        super().__init__(window)
        self.setWindowTitle(tr("Restore an earlier version"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setModal(True)
        self.resize(940, 580)
        self._window, self._project = window, project
        self._kept = versions.versions_of(project.path)
        self._comparisons: dict[int, VersionComparison] = {}
        self.versions = _table(
            tr("Earlier versions"),
            [tr("When"), tr("Annotations"), tr("Proposals reviewed"), tr("If you restore it")],
            (3,),
        )
        self.versions.addTopLevelItems([QTreeWidgetItem([when_text(each.time), "", "", "…"]) for each in self._kept])
        self.details = _table(tr("Differences"), [tr("Time"), tr("Tier"), tr("In that version"), tr("Now")], (2, 3))
        current = outline_of(project.document)
        heading = QLabel(self._heading(current), wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        hint = QLabel(
            tr("Restoring saves the document, and adds the current version to this list first."), wordWrap=True
        )
        hint.setProperty("muted", True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.restore_button = buttons.addButton(tr("Restore"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.restore_button.setProperty("primary", True)
        buttons.accepted.connect(self._restore)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget, stretch in ((heading, 0), (self.versions, 1), (self.details, 1), (hint, 0), (buttons, 0)):
            column.addWidget(widget, stretch)
        self.versions.currentItemChanged.connect(self._show_details)
        if first := self.versions.topLevelItem(0):
            self.versions.setCurrentItem(first)
        self._show_details()
        kept, path = self._kept, project.path
        self._job = window.run_job("", lambda: _compare(kept, path, current))
        self._job.produced.connect(self._take)
        window.session.project_changed.connect(self.reject)

    def done(self, result: int) -> None:
        if self._job.running:
            self._job.cancel()
        super().done(result)

    def _heading(self, current: Outline) -> str:
        name = self._project.path.name
        if not self._kept:
            return tr(
                "This computer has no earlier version of {file} yet. One is kept at each save, and every five minutes "
                "while you edit.",
                file=name,
            )
        count = len(current.annotations)
        return tr_count("{file} has {count} annotation now.", "{file} has {count} annotations now.", count, file=name)

    @property
    def _row(self) -> int:
        return self.versions.currentIndex().row()

    def _take(self, comparison: VersionComparison) -> None:
        self._comparisons[comparison.row] = comparison
        item = self.versions.topLevelItem(comparison.row)
        assert item is not None
        for column, count in enumerate(comparison.counts or (), 1):
            item.setText(column, str(count))
        item.setText(3, comparison.summary)
        item.setToolTip(3, comparison.summary)
        if comparison.row == self._row:
            self._show_details()

    def _show_details(self) -> None:
        comparison = self._comparisons.get(self._row)
        self.restore_button.setEnabled(bool(comparison and comparison.counts))
        self.details.clear()
        if comparison is None:
            return
        rows = [
            [format_clock(each.either.start), each.either.tier, _cell(*each), _cell(each.current, each.earlier)]
            for each in comparison.listed
        ]
        if comparison.unlisted:
            rows.append(["…", "", tr_count("and {count} other", "and {count} others", comparison.unlisted), ""])
        self.details.addTopLevelItems([QTreeWidgetItem(row) for row in rows])

    def _restore(self) -> None:
        version, window = self._kept[self._row], self._window
        self.accept()
        window.session.playback.pause()
        window.session.select([])
        try:
            restore(self._project, version)
        except UserError as error:
            window.show_error(str(error))
            return
        window.features["files"].opener.show_saved()
        text = tr("Restored: {when}. The version that it replaces is in the same list.", when=when_text(version.time))
        window.banner.say(text)
