"""The forms that copy a tier, and that add a participant."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QTreeWidget, QTreeWidgetItem

from app.document import Tier
from app.document.edits.copying import add_participant, copy_tier, set_participant, unused_name
from app.document.participants import names_for_participant, next_participant, participant_of, tiers_by_participant
from app.document.tier_order import ordered_tiers
from app.ui.editing.form_dialog import note
from app.ui.tiers.rehearsed_dialog import RehearsedDialog
from app.ui.tiers.tier_list import indented, ticked_if, tier_box, tier_table
from app.ui.workbench import Workbench
from resources.messages import tr

MOST_NAMES_SHOWN = 8


def some_of(names: list[str]) -> str:
    return ", ".join(names[:MOST_NAMES_SHOWN]) + "…" * (len(names) > MOST_NAMES_SHOWN)


class _CopyingDialog(RehearsedDialog):
    def copy(self) -> list[Tier]:
        raise NotImplementedError

    def edit(self) -> dict[str, int]:
        return {tier.name: len(tier.annotations) for tier in self.copy()}

    def describe(self, outcome: dict[str, int]) -> str:
        counts = tr("New tiers: {tiers}. New annotations: {count}.", tiers=len(outcome), count=sum(outcome.values()))
        return f"{counts}\n{some_of(list(outcome))}"

    def conclude(self, outcome: dict[str, int]) -> None:
        self._session.set_active_tier(next(iter(outcome)))


class CopyTierDialog(_CopyingDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Copy tier"), tr("Copy"))
        self.tier = tier_box(self._document, ordered_tiers(self._document), self._session.active_tier)
        self.name = QLineEdit()
        self.dependents = QCheckBox(tr("With its dependent tiers"))
        self.annotations = QCheckBox(tr("With the annotations"))
        self.dependents.setChecked(True)
        self.annotations.setChecked(True)
        self.form.addRow(tr("Tier"), self.tier)
        self.form.addRow(tr("Name of the copy"), self.name)
        self.form.addRow("", self.dependents)
        self.form.addRow("", self.annotations)
        self.tier.currentIndexChanged.connect(self._propose_name)
        self._propose_name()
        self.follow(self.name.textChanged, self.dependents.toggled, self.annotations.toggled)
        self.name.setFocus()

    def copy(self) -> list[Tier]:
        dependents, annotations = self.dependents.isChecked(), self.annotations.isChecked()
        return copy_tier(
            self._document, self.tier.currentData(), self.name.text(), dependents=dependents, annotations=annotations
        )

    def _propose_name(self) -> None:
        self.name.setText(unused_name(self._document, tr("{tier} (copy)", tier=self.tier.currentData())))
        self.name.selectAll()
        self.dependents.setEnabled(bool(self._document.child_tiers(self.tier.currentData())))


class ParticipantDialog(_CopyingDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Add participant"), tr("Add"))
        document = self._document
        self._tiers, self._owners = ordered_tiers(document), tiers_by_participant(document)
        self._proposed: dict[str, str] = {}
        self.model, self.name, self.first = QComboBox(), QLineEdit(), QLineEdit()
        for participant in sorted(self._owners, key=lambda name: (not name, name)):
            self.model.addItem(participant or tr("The tiers without a participant"), participant)
        if self._session.active_tier and (own := participant_of(document, document.tier(self._session.active_tier))):
            self.model.setCurrentIndex(self.model.findData(own))
        self.first.setPlaceholderText(tr("Optional: written on those that have no participant"))
        self.annotations = QCheckBox(tr("With the annotations"))
        self.table = tier_table([tr("Tier"), tr("Name of the copy")])
        self.table.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.table.setMinimumSize(580, 280)
        self.rows = {tier.name: QTreeWidgetItem(self.table, [indented(document, tier)]) for tier in self._tiers}
        for row in self.rows.values():
            row.setFlags(row.flags() | Qt.ItemFlag.ItemIsEditable)
        self.form.addRow(tr("New participant"), self.name)
        self.form.addRow(tr("With tiers like those of"), self.model)
        self.form.addRow(self.table)
        self.form.addRow(note(tr("Tick other tiers to copy them too. Double-click a name to change it.")))
        self.form.addRow(tr("The originals belong to"), self.first)
        self.form.addRow("", self.annotations)
        self._take_model()
        self.model.currentIndexChanged.connect(self._take_model)
        self.name.textChanged.connect(self._propose_names)
        self.table.itemChanged.connect(self._follow_tick)
        self.table.itemActivated.connect(lambda row: self.table.editItem(row, 1))
        self.follow(self.table.itemChanged, self.name.textChanged, self.annotations.toggled)
        self.name.setFocus()

    def copy(self) -> list[Tier]:
        document, names = self._document, {name: self.rows[name].text(1) for name in self._ticked()}
        with document.edit(tr("Add participant")):
            model, annotations = self.model.currentData(), self.annotations.isChecked()
            copies = add_participant(document, model, self.name.text(), names, annotations=annotations)
            set_participant(
                document, [name for name in names if not document.tier(name).participant], self.first.text()
            )
        return copies

    def _ticked(self) -> list[str]:
        return [name for name, row in self.rows.items() if row.checkState(0) == Qt.CheckState.Checked]

    def _take_model(self) -> None:
        own = self._owners[self.model.currentData()]
        self.table.blockSignals(True)
        for tier in self._tiers:
            self.rows[tier.name].setCheckState(0, ticked_if(tier in own))
        self.table.blockSignals(False)
        if not self.name.isModified():
            self.name.setText(next_participant(self._document, self.model.currentData()))
            self.name.selectAll()
        self._propose_names()
        first = self.rows[own[0].name]  # once the table has its size
        QTimer.singleShot(0, self, lambda: self.table.scrollToItem(first, QTreeWidget.ScrollHint.PositionAtCenter))

    def _follow_tick(self, row: QTreeWidgetItem, column: int) -> None:
        if column == 0:
            for child in self._document.child_tiers(self._tiers[self.table.indexOfTopLevelItem(row)].name):
                self.rows[child.name].setCheckState(0, row.checkState(0))
            self._propose_names()

    def _propose_names(self) -> None:
        """A name that the user has typed stays."""
        participant, model = self.name.text().strip(), self.model.currentData()
        names = names_for_participant(self._document, self._ticked(), model, participant) if participant else {}
        for name, row in self.rows.items():
            if row.text(1) == self._proposed.get(name, ""):
                row.setText(1, names.get(name, ""))
        self._proposed = names
