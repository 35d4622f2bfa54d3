"""Shows what merging a colleague's file would add, and asks what becomes of the conflicts."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QTreeWidgetItem

from app.document import Annotation
from app.document.edits.merging import Conflict, Keep
from app.document.tier_order import ordered_tiers
from app.formats.eaf.merge import MergeReport, merge_document, read_for_merging
from app.ui.player.clock_text import clock_text
from app.ui.table import TableModel, TableView
from app.ui.tiers.copy_dialogs import some_of
from app.ui.tiers.rehearsed_dialog import RehearsedDialog
from app.ui.tiers.tier_list import indented, tier_table
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import tr


def _side(annotations: Sequence[Annotation]) -> str:
    values = " | ".join(" ".join(each.value.split()) or "∅" for each in annotations)
    return f"{clock_text(annotations[0].start)} – {clock_text(annotations[-1].end)}   {values}"


def _cells(conflict: Conflict) -> list[str]:
    return [conflict.mine[0].tier, _side(conflict.mine), _side(conflict.theirs)]


class MergeDialog(RehearsedDialog):
    def __init__(self, workbench: Workbench, path: Path) -> None:
        self._other = other = read_for_merging(path)
        super().__init__(workbench, tr("Merge {file}", file=path.name), tr("Merge"))
        self._tiers = ordered_tiers(other)
        self.table = tier_table([tr("Their tier"), tr("Goes to"), tr("Added"), tr("Already here"), tr("In conflict")])
        self.table.setMinimumSize(860, 230)
        self.rows = {tier.name: QTreeWidgetItem(self.table, [indented(other, tier)]) for tier in self._tiers}
        self._tick_all(Qt.CheckState.Checked)
        self.conflicts = TableView(TableModel([tr("Tier"), tr("Mine"), tr("Theirs")]), (190, 0, 0), 24)
        self.conflicts.placeholder = tr(
            "No conflict: nothing of yours is at the same place with other times or values."
        )
        self.conflicts.setFixedHeight(128)
        self.keep, self.mark = QComboBox(), QLineEdit(self._colleague(path))
        self.keep.addItem(tr("Keep both: theirs go to tiers of their own"), Keep.BOTH.value)
        self.keep.addItem(tr("Keep mine"), Keep.MINE.value)
        self.keep.addItem(tr("Take theirs"), Keep.THEIRS.value)
        self.form.addRow(self.table)
        self.form.addRow(
            row_of(
                button(tr("Tick all"), lambda: self._tick_all(Qt.CheckState.Checked)),
                button(tr("Untick all"), lambda: self._tick_all(Qt.CheckState.Unchecked)),
                None,
            )
        )
        self.form.addRow(self.conflicts)
        self.form.addRow(tr("In a conflict"), row_of((self.keep, 2), label(tr("Mark their tiers")), (self.mark, 1)))
        self.table.itemChanged.connect(self._follow_tick)
        self.follow(self.table.itemChanged, self.keep.currentIndexChanged, self.mark.textChanged)
        self.forecast.setMinimumHeight(5 * self.fontMetrics().lineSpacing())

    def edit(self) -> MergeReport:
        tiers = [name for name, row in self.rows.items() if row.checkState(0) == Qt.CheckState.Checked]
        self._show(MergeReport())
        mark, keep = self.mark.text().strip() or "2", Keep(self.keep.currentData())
        self._show(report := merge_document(self._document, self._other, mark, keep, tiers))
        return report

    def describe(self, outcome: MergeReport) -> str:
        first = tr("New annotations: {count}.", count=outcome.added.total())
        if outcome.conflicts:
            first += " " + tr("Conflicts: {count}.", count=len(outcome.conflicts)) + " "
            first += {
                Keep.BOTH: tr("Theirs go to tiers of their own, with their parents and dependents."),
                Keep.MINE: tr("Annotations of theirs left out: {count}.", count=outcome.contested.total()),
                Keep.THEIRS: tr("Annotations of yours changed or deleted: {count}.", count=outcome.removed),
            }[Keep(self.keep.currentData())]
        structure = tr(
            "New tiers: {tiers}. New types: {types}. New vocabularies: {vocabularies}. "
            "New entries in yours: {entries}.",
            tiers=len(outcome.new_tiers),
            types=len(outcome.types),
            vocabularies=len(outcome.vocabularies),
            entries=outcome.entries,
        )
        return "\n".join(filter(None, [first, *outcome.remarks, structure, some_of(outcome.new_tiers)]))

    def conclude(self, outcome: MergeReport) -> None:
        if project := self._session.project:
            project.load_vocabularies()

    def _colleague(self, path: Path) -> str:
        mine, theirs = ({tier.annotator for tier in each.tiers} for each in (self._document, self._other))
        if len(annotators := theirs - mine - {""}) == 1:
            return annotators.pop()
        is_namesake = self._session.project is not None and self._session.project.path.stem == path.stem
        return path.parent.name if is_namesake else path.stem

    def _tick_all(self, state: Qt.CheckState) -> None:
        for row in self.rows.values():
            row.setCheckState(0, state)

    def _follow_tick(self, row: QTreeWidgetItem) -> None:
        """A tier cannot come without its parent."""
        tier = self._tiers[self.table.indexOfTopLevelItem(row)]
        if row.checkState(0) == Qt.CheckState.Checked:
            followers = [tier.parent] if tier.parent else []
        else:
            followers = [child.name for child in self._other.child_tiers(tier.name)]
        for name in followers:
            self.rows[name].setCheckState(0, row.checkState(0))

    def _show(self, report: MergeReport) -> None:
        self.table.blockSignals(True)
        for name, row in self.rows.items():
            target = report.targets.get(name, "")
            row.setText(1, tr("{tier} (new)", tier=target) if target in report.new_tiers else target)
            for column, counts in enumerate((report.added, report.same, report.contested), 2):
                row.setText(column, str(counts[name] or ""))
        self.table.blockSignals(False)
        self.conflicts.rows.show_rows(len(report.conflicts), lambda row: _cells(report.conflicts[row]))
