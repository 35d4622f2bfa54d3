"""The form that adds a tier or changes one."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QLineEdit

from app.document import Constraint, Tier
from app.document.edits.tiers import add_tier, change_tier, rename_tier
from app.document.tier_order import ordered_tiers
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.workbench import Workbench
from resources.messages import tr, tr_later

CONSTRAINTS = {
    Constraint.SYMBOLIC_ASSOCIATION: (
        tr_later("Symbolic association"),
        tr_later("One annotation for each parent, with the same times: a translation, a category."),
    ),
    Constraint.INCLUDED_IN: (
        tr_later("Included in"),
        tr_later("Annotations with their own times inside the parent, with gaps allowed."),
    ),
    Constraint.TIME_SUBDIVISION: (
        tr_later("Time subdivision"),
        tr_later("Annotations that divide the parent's time without gaps: the phases of a sign."),
    ),
    Constraint.SYMBOLIC_SUBDIVISION: (
        tr_later("Symbolic subdivision"),
        tr_later("Ordered parts of the parent, without times of their own."),
    ),
}


def _choose(box: QComboBox, value: str | None) -> None:
    box.setCurrentIndex(max(box.findData(value), 0))


class TierDialog(FormDialog):
    def __init__(self, workbench: Workbench, tier: Tier | None = None, parent_tier: str | None = None) -> None:
        super().__init__(
            workbench, tr("Tier properties") if tier else tr("New tier"), tr("Apply") if tier else tr("Add")
        )
        self._session, self._tier = workbench.session, tier
        self._document = document = workbench.session.document
        self.name, self.annotator = QLineEdit(), QLineEdit()
        self.parent_tier, self.constraint, self.vocabulary, self.kind = (QComboBox() for _ in range(4))
        self.participant = QComboBox(editable=True)
        self._explanation = note()
        self._explanation.setMinimumHeight(2 * self.fontMetrics().lineSpacing())

        barred = [tier, *document.descendant_tiers(tier.name)] if tier else []
        self.parent_tier.addItem(tr("None: an independent tier"))
        for other in ordered_tiers(document):
            if other not in barred:
                self.parent_tier.addItem("   " * document.depth(other.name) + other.name, other.name)
        for constraint, (label, _) in CONSTRAINTS.items():
            self.constraint.addItem(tr(label), constraint.value)
        self.vocabulary.addItem(tr("None: free text"))
        for vocabulary in document.vocabularies:
            self.vocabulary.addItem(vocabulary.name, vocabulary.name)
        self.participant.addItems(["", *document.participants])

        self.form.addRow(tr("Name"), self.name)
        self.form.addRow(tr("Parent tier"), self.parent_tier)
        self.form.addRow(tr("Constraint"), self.constraint)
        self.form.addRow("", self._explanation)
        self.form.addRow(tr("Tier type"), self.kind)
        self.form.addRow(tr("Vocabulary"), self.vocabulary)
        self.form.addRow(tr("Participant"), self.participant)
        self.form.addRow(tr("Annotator"), self.annotator)

        _choose(self.parent_tier, tier.parent if tier else parent_tier)
        _choose(self.constraint, tier.constraint.value if tier and tier.constraint else None)
        self._offer_types()
        self.parent_tier.currentIndexChanged.connect(self._offer_types)
        self.constraint.currentIndexChanged.connect(self._offer_types)
        self.kind.activated.connect(self._take_vocabulary_of_type)
        self.vocabulary.currentIndexChanged.connect(self._leave_unsuited_type)
        if tier:
            self._fill(tier)
        self.name.setFocus()

    def apply(self) -> None:
        document, tier = self._document, self._tier
        parent, kind = self.parent_tier.currentData(), self.kind.currentData()
        people: dict[str, Any] = {"participant": self.participant.currentText(), "annotator": self.annotator.text()}
        typed = {"linguistic_type": kind} if kind else {"vocabulary": self.vocabulary.currentData()}
        if tier is None:
            tier = add_tier(document, self.name.text(), parent, self._chosen_constraint(), **people, **typed)
        else:
            with document.edit(tr("Change tier")):
                rename_tier(document, tier.name, self.name.text())
                change_tier(document, tier.name, parent=parent, constraint=self._chosen_constraint(), **people, **typed)
        self._session.set_active_tier(tier.name)

    def _fill(self, tier: Tier) -> None:
        self.name.setText(tier.name)
        self.name.selectAll()
        self.participant.setCurrentText(tier.participant)
        self.annotator.setText(tier.annotator)
        _choose(self.vocabulary, tier.linguistic_type.vocabulary)
        _choose(self.kind, tier.linguistic_type.name)

    def _chosen_constraint(self) -> Constraint | None:
        return Constraint(self.constraint.currentData()) if self.parent_tier.currentData() else None

    def _offer_types(self) -> None:
        constraint, chosen = self._chosen_constraint(), self.kind.currentData()
        self.constraint.setEnabled(constraint is not None)
        self._explanation.setText(
            tr(CONSTRAINTS[constraint][1]) if constraint else tr("Only a dependent tier has a constraint.")
        )
        self.kind.clear()
        self.kind.addItem(tr("Chosen automatically"))
        for kind in self._document.linguistic_types:
            if kind.constraint == constraint:
                self.kind.addItem(kind.name, kind.name)
        _choose(self.kind, chosen)

    def _vocabulary_of_type(self) -> str | None:
        types = self._document.linguistic_types
        return next((kind.vocabulary for kind in types if kind.name == self.kind.currentData()), None)

    def _take_vocabulary_of_type(self) -> None:
        if self.kind.currentData():
            _choose(self.vocabulary, self._vocabulary_of_type())

    def _leave_unsuited_type(self) -> None:
        """A type is shared by tiers, so another vocabulary means another type rather than a change to this one."""
        if self.vocabulary.currentData() != self._vocabulary_of_type():
            self.kind.setCurrentIndex(0)
