"""The dock beside the video: a row of tools, the 3D view, and a line that says what a click would do."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QMenu, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from app.ui.editing.texts import tooltip
from app.ui.space.commands import view_names
from app.ui.space.controller import Controller
from app.ui.space.drawing.orbit import VIEWS
from app.ui.space.drawing.pictures import type_icon
from app.ui.space.view import SpaceView
from app.ui.theme import colours
from app.ui.widgets import icon_button
from resources.messages import tr, tr_count
from signing_space.entities import ReferentType
from signing_space.wording import Wording


class TypeChoice(QComboBox):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(7)
        self.addItems([referent.label for referent in ReferentType])
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 40)
        self._paint_icons()
        controller.workbench.theme_changed.connect(self._paint_icons)

    @property
    def chosen(self) -> ReferentType:
        return list(ReferentType)[self.currentIndex()]

    def show_type(self, referent: ReferentType) -> None:
        self.setCurrentIndex(list(ReferentType).index(referent))

    def _paint_icons(self) -> None:
        for index, referent in enumerate(ReferentType):
            self.setItemIcon(index, type_icon(referent, colours().dark))


class _Caption(QLabel):
    """One line, shortened to fit rather than widening the dock."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(colours().muted)
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class SpacePanel(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self.view = SpaceView(controller)
        tools = self.view.tools
        self.types = TypeChoice(controller)
        self.types.activated.connect(lambda: tools.set_type(self.types.chosen))
        self.rows = QComboBox()
        self.rows.activated.connect(lambda index: tools.set_row(self.rows.count() - 1 - index))
        for choice, text in (
            (self.types, tr("Type of new entities")),
            (self.rows, tr("Height at which the mouse works")),
        ):
            choice.setToolTip(text)
            choice.setAccessibleName(text)
            choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.view_buttons = {name: icon_button(f"view-{name}", text) for name, text in view_names().items()}
        for name, button in self.view_buttons.items():
            button.setCheckable(True)
            button.clicked.connect(partial(self._look_from, name))
        more, menu = icon_button("more", tr("Commands and keys")), QMenu(self)
        menu.aboutToShow.connect(lambda: self.view.fill_menu(menu))
        more.setMenu(menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.caption = _Caption()
        self.breakages = icon_button("warning", tr("Show the broken operations"), "danger")
        self.breakages.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.breakages.clicked.connect(controller.show_inspector)

        top, bottom, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.setContentsMargins(6, 2, 4, 4)
        top.setSpacing(3)
        top.addWidget(self.types)
        top.addWidget(self.rows)
        top.addStretch()
        for button in (*self.view_buttons.values(), more):
            top.addWidget(button)
        bottom.setContentsMargins(8, 3, 4, 3)
        bottom.addWidget(self.caption, 1)
        bottom.addWidget(self.breakages)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(self.view, 1)
        column.addLayout(bottom)
        self.setFocusProxy(self.view)

        for signal in (tools.changed, controller.changed, controller.prospect_changed, self.view.orbit_changed):
            signal.connect(self._refresh)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(380, 330)

    def _look_from(self, name: str) -> None:
        self.view.set_orbit(VIEWS[name])

    def _refresh(self) -> None:
        tools, rows = self.view.tools, self.controller.state.settings.grid.rows
        self.types.show_type(tools.new_type)
        if self.rows.count() != rows:
            self.rows.clear()
            numbered = [tr("level {number}", number=row) for row in range(rows, 0, -1)]
            self.rows.addItems([tr("high"), tr("middle"), tr("low")] if rows == 3 else numbered)
        self.rows.setCurrentIndex(rows - 1 - tools.cursor.cell[1])
        for name, button in self.view_buttons.items():
            button.setChecked((self.view.orbit.yaw, self.view.orbit.pitch) == (VIEWS[name].yaw, VIEWS[name].pitch))
        broken = len(self.controller.transcription.broken)
        problems = len(self.controller.reading.problems)
        self.breakages.setVisible(bool(broken or problems))
        self.breakages.setText(
            tr_count("{count} broken", "{count} broken operations", broken)
            if broken
            else tr("{count} to mend", count=problems)
        )
        self.caption.setText(self._caption())
        self.caption.setToolTip(tooltip(self.caption.text()))

    def _caption(self) -> str:
        view, state = self.view, self.controller.state
        if view.tools.name_box.isVisible():
            return tr("Up and Down change the type; Escape cancels.")
        if view.tools.joining:
            return tr("Click the other entity, or press E, then Enter.")
        if entity := state.entities.get(view.pointed or ""):
            return tr("{entity} ({type}): drag to move or link", entity=entity.label, type=entity.type.label)
        if view.cursor_locus:
            return state.settings.describe(view.cursor_locus)
        if prospect := self.controller.prospect:
            return f"{prospect.title} · {state.settings.describe(prospect.locus, prospect.depth_seen)}"
        transcription = self.controller.transcription
        interval = transcription.interval_at(self.controller.session.playhead)
        if interval and interval.operations:
            return Wording(transcription.space).operations(interval.operations)
        return tr("Click a locus to place an entity; drag to turn.")
