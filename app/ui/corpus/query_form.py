"""The fields of a search."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QSpinBox, QWidget

from app.analysis.corpus.digest import Digest
from app.analysis.corpus.relations import RELATIONS
from app.analysis.corpus.search import Filter, Query
from app.analysis.corpus.wording import kind_label
from app.document import fold
from app.ui.corpus.widgets import FolderChoice
from app.ui.widgets import label, refill, row_of
from resources.messages import tr


class FilterFields:
    def __init__(self) -> None:
        self.text = QLineEdit(placeholderText=tr("Any value"), clearButtonEnabled=True)
        self.match = QComboBox()
        for text, match in (
            (tr("Part of the value"), "contains"),
            (tr("Whole value"), "exact"),
            (tr("Pattern"), "pattern"),
        ):
            self.match.addItem(text, match)
        self.tier, self.participant = _names(tr("Any tier")), _names(tr("Any participant"))
        self.kind = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.widgets: list[QWidget] = [self.text, self.match, self.tier, self.participant, self.kind]

    def offer(self, digests: Sequence[Digest]) -> None:
        kinds = {kind for digest in digests for kind in digest.kinds if kind}
        refill(self.kind, [(tr("Any kind"), ""), *sorted((kind_label(kind), kind) for kind in kinds)])
        for box, attribute in ((self.tier, "tiers"), (self.participant, "participants")):
            names = {name for digest in digests for name in getattr(digest, attribute)} | {""}
            refill(box, ((name, name) for name in sorted(names, key=fold)))

    def show_filter(self, wanted: Filter) -> None:
        self.text.setText(wanted.text)
        self.match.setCurrentIndex(self.match.findData(wanted.match))
        self.tier.setEditText(wanted.tier)
        self.participant.setEditText(wanted.participant)

    def filter(self) -> Filter:
        tier, participant = (box.currentText().strip() for box in (self.tier, self.participant))
        return Filter(
            self.text.text().strip(), self.match.currentData(), tier, participant, self.kind.currentData() or ""
        )


def _names(placeholder: str) -> QComboBox:
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, minimumContentsLength=13)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    if field := box.lineEdit():
        field.setPlaceholderText(placeholder)
    box.setAccessibleName(placeholder)
    box.setToolTip(tr("* stands for any letters"))
    return box


class QueryForm(QWidget):
    changed = Signal()

    def __init__(self, scope: FolderChoice) -> None:
        super().__init__()
        self.wanted, self.other = FilterFields(), FilterFields()
        self.relation = QComboBox()
        self.relation.addItem(tr("no relation"), None)
        for relation, text in RELATIONS.items():
            self.relation.addItem(tr(text), relation)
        self.gap = QSpinBox(maximum=600_000, singleStep=100, value=Query.gap_ms, prefix="≤ ", suffix=" ms")
        self.gap.setToolTip(tr("the longest gap for before and after"))
        self.same_participant = QCheckBox(tr("Same participant"))
        self.match_case = QCheckBox(tr("Match case and accents"))
        self.proposals = QCheckBox(tr("Include proposals"))

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        for row, (lead, fields) in enumerate(
            ((label(tr("Find"), "heading"), self.wanted), (self.relation, self.other))
        ):
            for column, widget in enumerate([lead, *fields.widgets]):
                grid.addWidget(widget, row, column)
            fields.text.textChanged.connect(self._follow)
            for box in (fields.match, fields.tier, fields.participant, fields.kind):
                box.currentTextChanged.connect(self._follow)
        options = row_of(scope, self.match_case, self.proposals, self.same_participant, self.gap, None)
        options.setSpacing(18)
        grid.addLayout(options, 2, 0, 1, 6)
        for check in (self.same_participant, self.match_case, self.proposals):
            check.toggled.connect(self._follow)
        self.relation.currentIndexChanged.connect(self._follow)
        self.gap.valueChanged.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        relation = self.relation.currentData()
        for widget in self.other.widgets:
            widget.setEnabled(relation is not None)
        self.same_participant.setVisible(relation is not None)
        self.gap.setVisible(relation in ("before", "after"))
        self.changed.emit()

    def query(self) -> Query:
        return Query(
            self.wanted.filter(),
            self.relation.currentData(),
            self.other.filter(),
            self.gap.value(),
            self.same_participant.isChecked(),
            self.match_case.isChecked(),
            self.proposals.isChecked(),
        )
