"""The forms that make annotations from others: overlaps, gaps, empty children and words."""

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox

from app.document import Constraint
from app.document.edits.copying import unused_name
from app.document.edits.deriving import (
    Outcome,
    Stretch,
    add_empty_children,
    annotate_stretches,
    gaps,
    overlaps,
    tokenise,
)
from app.document.edits.tiers import add_tier, checked_name
from app.document.tier_order import ordered_tiers
from app.ui.editing.form_dialog import note
from app.ui.tiers.rehearsed_dialog import RehearsedDialog
from app.ui.tiers.tier_dialog import CONSTRAINTS
from app.ui.tiers.tier_list import TierList, tier_box
from app.ui.widgets import row_of
from app.ui.workbench import Workbench
from resources.messages import tr


def _described(outcome: Outcome, skipped: str) -> str:
    made = tr("New annotations: {count}.", count=outcome.made)
    return f"{made} {skipped}" if outcome.skipped else made


def _target_box() -> QComboBox:
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setCompleter(None)  # type: ignore[arg-type]  # it would turn a new name into that of a tier
    return box


class _StretchesDialog(RehearsedDialog):
    """Annotates stretches that the ticked tiers give."""

    def __init__(self, workbench: Workbench, title: str, explanation: str, tier_name: str) -> None:
        super().__init__(workbench, title, tr("Create"))
        document = self._document
        self.tiers = TierList(document, [self._session.active_tier], 200)
        self.target, self.values, self.text = _target_box(), QComboBox(), QLineEdit()
        free = [tier.name for tier in ordered_tiers(document) if tier.constraint in (None, Constraint.INCLUDED_IN)]
        self.target.addItems([unused_name(document, tier_name), *free])
        self.values.addItem(tr("This text"), "text")
        self.values.addItem(tr("Its duration in milliseconds"), "duration")
        self.values.currentIndexChanged.connect(lambda: self.text.setVisible(self.values.currentData() == "text"))
        self.shortest = QSpinBox(maximum=600_000, singleStep=40, suffix=" ms")
        self.form.addRow(note(explanation))
        self.form.addRow(self.tiers)

    def finish_form(self, *signals: SignalInstance) -> None:
        self.form.addRow(tr("At least"), self.shortest)
        self.form.addRow(tr("Value"), row_of((self.values, 1), (self.text, 1)))
        self.form.addRow(tr("On the tier"), self.target)
        self.follow(self.tiers.itemChanged, self.target.currentTextChanged, self.shortest.valueChanged, *signals)

    def stretches(self) -> list[Stretch]:
        raise NotImplementedError

    def edit(self) -> Outcome:
        document, name = self._document, self._target_name()
        stretches = [each for each in self.stretches() if each.end - each.start >= self.shortest.value()]
        with document.edit(self.windowTitle()):
            if stretches and not document.has_tier(name):
                participants = {document.tier(each).participant for each in self.tiers.ticked()}
                add_tier(document, name, participant=participants.pop() if len(participants) == 1 else None)
            return annotate_stretches(document, name, stretches, self._value) if stretches else Outcome(0, 0)

    def describe(self, outcome: Outcome) -> str:
        return _described(outcome, tr("Left out for lack of room on the tier: {count}.", count=outcome.skipped))

    def conclude(self, outcome: Outcome) -> None:
        if outcome.made and not self._document.tier(self._target_name()).hidden:
            self._session.set_active_tier(self._target_name())

    def _target_name(self) -> str:
        return name if self._document.has_tier(name := self.target.currentText()) else checked_name(name)

    def _value(self, stretch: Stretch) -> str:
        if self.values.currentData() == "values":
            return " + ".join(dict.fromkeys(filter(None, stretch.values)))
        return self.text.text() if self.values.currentData() == "text" else str(stretch.end - stretch.start)


class OverlapsDialog(_StretchesDialog):
    def __init__(self, workbench: Workbench) -> None:
        explanation = tr("Makes an annotation wherever all the ticked tiers have one at the same time.")
        super().__init__(workbench, tr("Annotations from overlaps"), explanation, tr("Overlaps"))
        self.values.insertItem(0, tr("The values that overlap"), "values")
        self.values.setCurrentIndex(0)
        self.condition = QComboBox()
        for text, is_same in ((tr("Any values"), None), (tr("The same value"), True), (tr("Different values"), False)):
            self.condition.addItem(text, is_same)
        self.form.addRow(tr("With"), self.condition)
        self.finish_form(self.condition.currentIndexChanged)

    def stretches(self) -> list[Stretch]:
        found = overlaps(self._document, self.tiers.ticked())
        return [each for each in found if self.condition.currentData() in (None, len(set(each.values)) == 1)]


class GapsDialog(_StretchesDialog):
    def __init__(self, workbench: Workbench) -> None:
        explanation = tr("Makes an annotation wherever none of the ticked tiers has one.")
        super().__init__(workbench, tr("Annotations from gaps"), explanation, tr("Gaps"))
        self.within = QComboBox()
        self._spans = {tr("Between the first annotation and the last"): None} | {
            text: span
            for text, span in (
                (tr("In the whole recording"), (0, self._session.duration_ms) if self._session.videos else None),
                (tr("In the selected stretch"), self._session.range),
            )
            if span
        }
        self.within.addItems(list(self._spans))
        self.form.addRow(tr("Where"), self.within)
        self.finish_form(self.within.currentIndexChanged)

    def stretches(self) -> list[Stretch]:
        return gaps(self._document, self.tiers.ticked(), self._spans[self.within.currentText()])


class EmptyChildrenDialog(RehearsedDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Empty annotations on dependent tiers"), tr("Create"))
        document, active = self._document, self._session.active_tier
        self.tiers = TierList(document, [active, *(tier.name for tier in document.descendant_tiers(active or ""))], 280)
        self.tiers.bar([tier.name for tier in document.tiers if tier.parent is None])
        self.form.addRow(
            note(tr("On the ticked tiers, every parent without an annotation gets an empty one to fill in."))
        )
        self.form.addRow(self.tiers)
        self.follow(self.tiers.itemChanged)

    def edit(self) -> Outcome:
        return add_empty_children(self._document, self.tiers.ticked())

    def describe(self, outcome: Outcome) -> str:
        return _described(outcome, tr("Left out for lack of room on the tier: {count}.", count=outcome.skipped))


class TokeniseDialog(RehearsedDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Tokenise"), tr("Create"))
        self.source = tier_box(self._document, ordered_tiers(self._document), self._session.active_tier)
        self.target, self.constraint, self.separators = _target_box(), QComboBox(), QLineEdit()
        self.separators.setPlaceholderText(tr("Other characters, such as - or ,"))
        self.replace = QCheckBox(tr("Replace the annotations that are already there"))
        self.form.addRow(note(tr("Makes a dependent annotation for each word of each annotation.")))
        self.form.addRow(tr("Words of the tier"), self.source)
        self.form.addRow(tr("Cut at spaces and at"), self.separators)
        self.form.addRow(tr("On the tier"), self.target)
        self.form.addRow(tr("Constraint"), self.constraint)
        self.form.addRow("", self.replace)
        self.source.currentIndexChanged.connect(self._offer_targets)
        self.target.currentTextChanged.connect(self._follow_target)
        self._offer_targets()
        self.follow(self.target.currentTextChanged, self.separators.textChanged, self.replace.toggled)

    def edit(self) -> Outcome:
        document, source, name = self._document, self.source.currentData(), self.target.currentText()
        with document.edit(tr("Tokenise")):
            if not document.has_tier(name) or document.tier(name).parent != source:
                name = add_tier(document, name, source, self.constraint.currentData()).name
            return tokenise(document, name, self.separators.text(), replace=self.replace.isChecked())

    def describe(self, outcome: Outcome) -> str:
        return _described(outcome, tr("Parents left as they are: {count}.", count=outcome.skipped))

    def _offer_targets(self) -> None:
        source = self._document.tier(self.source.currentData())
        self.constraint.clear()
        for constraint in [Constraint.SYMBOLIC_SUBDIVISION] + [Constraint.TIME_SUBDIVISION] * (not source.is_symbolic):
            self.constraint.addItem(tr(CONSTRAINTS[constraint][0]), constraint.value)
        children = self._document.child_tiers(source.name)
        self.target.clear()
        self.target.addItem(unused_name(self._document, tr("{tier} (words)", tier=source.name)))
        self.target.addItems([tier.name for tier in children if tier.constraint is not Constraint.SYMBOLIC_ASSOCIATION])

    def _follow_target(self, name: str) -> None:
        self.form.setRowVisible(self.constraint, not self._document.has_tier(name))
        self.form.setRowVisible(self.replace, self._document.has_tier(name))
