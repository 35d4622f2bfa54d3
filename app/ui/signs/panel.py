"""The Signs panel: how signs are proposed, and the model that proposes them."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from app.analysis.signers.options import LEAD_IN, SIGN_SENSITIVITY, SIGN_TIERS
from app.analysis.signs.analyses import MODEL_KEY, is_sign_source, settings_of
from app.analysis.signs.tiers import TierRoles
from app.document import Change, Status
from app.ui.actions import OWN_KEYS
from app.ui.signs.tuning import Tuning
from app.ui.widgets import label, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

if TYPE_CHECKING:
    from app.analysis.signs.learning import Report

SLIDER_STEPS = 20
TIER_ROWS, TIER_SPACING = 5, 2
REFRESH_MS = 30
TIER_NAME = Qt.ItemDataRole.UserRole


class SignsPanel(QScrollArea):
    def __init__(self, workbench: Workbench, tuning: Tuning) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._workbench, self._session, self._tuning = workbench, workbench.session, tuning
        self._is_in_front = False
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(body := QWidget())
        layout = QVBoxLayout(body)
        self._build_proposing(layout)
        layout.addSpacing(10)
        self._build_learning(layout)
        layout.addStretch()

        self._timer = QTimer(self, singleShot=True, interval=REFRESH_MS)
        self._timer.timeout.connect(self.refresh)
        for signal in (self._session.signer_changed, self._session.tracks_changed):
            signal.connect(self.refresh_soon)
        self._session.project_changed.connect(self.report.hide)
        self._session.document_changed.connect(self._follow)

    def _build_proposing(self, layout: QVBoxLayout) -> None:
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(SLIDER_STEPS)
        self.slider.setValue(SLIDER_STEPS // 2)
        self.slider.setPageStep(2)
        self.slider.setAccessibleName(tr("Balance between false proposals and misses"))
        self.slider.setProperty(OWN_KEYS, True)
        self.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._slide)
        fewer_misses = label(tr("Fewer misses"), "muted", wrap=True)
        fewer_misses.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.count = label(wrap=True)
        self.lead_in = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.lead_in.setAccessibleName(tr("The movement into a sign"))
        self.lead_in.setProperty(OWN_KEYS, True)
        self.lead_in.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.lead_in.addItem(tr("is left to the model"), "model")
        self.lead_in.addItem(tr("is part of the sign"), "include")
        self.lead_in.addItem(tr("is not part of the sign"), "exclude")
        self.lead_in.activated.connect(
            lambda: self._tuning.set_option(tr("Change where signs start"), LEAD_IN, self.lead_in.currentData())
        )
        self.heading = label("", "heading", wrap=True)
        layout.addWidget(self.heading)
        layout.addWidget(self.slider)
        layout.addLayout(row_of(label(tr("Fewer false proposals"), "muted"), fewer_misses))
        layout.addWidget(self.count)
        layout.addSpacing(4)
        layout.addWidget(label(tr("The movement into a sign"), wrap=True))
        layout.addWidget(self.lead_in)

    def _build_learning(self, layout: QVBoxLayout) -> None:
        self.model = label(wrap=True)
        self.tiers = QListWidget()
        self.tiers.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.tiers.setSpacing(TIER_SPACING)
        self.tiers.setAccessibleName(tr("Tiers that hold the signs"))
        self.tiers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tiers.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tiers.setProperty(OWN_KEYS, True)
        self.tiers.itemChanged.connect(self._tick_tiers)
        self.learn = self._button(tr("Learn from my annotations"), "signs.learn")
        self.learn.setProperty("primary", True)
        self.report = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.report.hide()
        layout.addWidget(label(tr("Sign model"), "heading", wrap=True))
        layout.addWidget(self.model)
        layout.addLayout(
            row_of(
                self._button(tr("Load…"), "signs.load_model"),
                self._button(tr("Share…"), "signs.save_model"),
                self._button(tr("Built-in"), "signs.default_model"),
            )
        )
        layout.addSpacing(4)
        layout.addWidget(label(tr("Tiers that hold the signs"), wrap=True))
        for widget in (self.tiers, self.learn, self.report):
            layout.addWidget(widget)

    def _button(self, text: str, action_id: str) -> QPushButton:
        action, button = self._workbench.commands[action_id], QPushButton(text)
        button.setToolTip(action.toolTip())
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        button.clicked.connect(action.trigger)
        action.enabledChanged.connect(button.setEnabled)
        return button

    def show_report(self, report: Report) -> None:
        def line(row: list[str]) -> str:
            figures = "".join(f"<td align='right'>{escape(cell)}</td>" for cell in row[1:])
            return f"<tr><td>{escape(row[0])}</td>{figures}</tr>"

        caption = escape(tr("Measured on signs kept out of the learning:"))
        self.report.setText(
            f"{caption}<table width='100%' cellpadding='2'>{''.join(map(line, report.table()))}</table>"
        )
        self.report.setVisible(bool(report.table()))

    def set_in_front(self, is_in_front: bool) -> None:
        self._is_in_front = is_in_front
        self.refresh_soon()

    def refresh_soon(self) -> None:
        self._timer.start()

    def _follow(self, change: Change) -> None:
        if MODEL_KEY in change.keys:
            self.report.hide()
        self._timer.start()

    def refresh(self) -> None:
        session, signer = self._session, self._session.signer
        settings = settings_of(signer)
        several = len(session.signers) > 1
        self.heading.setText(
            tr("Signs proposed for {signer}", signer=signer.label) if several else tr("Proposed signs")
        )
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(settings.sensitivity * SLIDER_STEPS))
            self.slider.blockSignals(False)
        self.lead_in.setCurrentIndex(self.lead_in.findData(settings.lead_in))
        self.model.setText(self._describe_model())
        # What follows reads every proposal, which would slow each review key, so it waits until the panel shows.
        if not self._is_in_front:
            return
        pending = session.document.proposals(status=Status.PENDING)
        signs = len({(each.start, each.end) for each in pending if is_sign_source(each.source, signer.key)})
        if signer.key in session.tracks:
            self.count.setText(tr_count("{count} sign to review", "{count} signs to review", signs))
        else:
            self.count.setText(tr("Track the video to get proposals."))
        self._list_tiers()

    def _describe_model(self) -> str:
        model = self._tuning.model_for(self._session.signer)
        if not isinstance(model, dict):
            return tr("Built-in model. As you accept signs, Signloom learns where you put their edges.")
        about = model.get("about", {})
        if not isinstance(about, dict) or not {"signs", "date"} <= about.keys():
            return tr("Learnt model.")
        return tr("Learnt from {signs} signs on {date}.", signs=about["signs"], date=about["date"])

    def _list_tiers(self) -> None:
        roles = TierRoles(self._session.document, self._session.signers)
        ticked, scrolled = roles.sign_tiers(self._session.signer), self.tiers.verticalScrollBar().value()
        current = self.tiers.currentRow()
        self.tiers.clear()
        for tier in roles.choices(self._session.signer):
            item = QListWidgetItem(f"{tier.name} ({len(tier.annotations)})")
            item.setData(TIER_NAME, tier.name)
            item.setCheckState(Qt.CheckState.Checked if tier.name in ticked else Qt.CheckState.Unchecked)
            self.tiers.addItem(item)
        self.tiers.setCurrentRow(current)
        self.tiers.verticalScrollBar().setValue(scrolled)
        row_height = max(self.tiers.sizeHintForRow(0), self.fontMetrics().height()) + 2 * TIER_SPACING
        self.tiers.setFixedHeight(min(max(self.tiers.count(), 1), TIER_ROWS) * row_height + 8)

    def _tick_tiers(self) -> None:
        items = [self.tiers.item(row) for row in range(self.tiers.count())]
        names = [item.data(TIER_NAME) for item in items if item.checkState() == Qt.CheckState.Checked]
        self._tuning.set_option(tr("Choose the tiers of signs"), SIGN_TIERS, names)

    def _slide(self) -> None:
        sensitivity = self.slider.value() / SLIDER_STEPS
        if self.slider.isSliderDown():
            self._tuning.preview(sensitivity)
        else:
            self._tuning.set_option(tr("Change the balance of sign proposals"), SIGN_SENSITIVITY, sensitivity)
