"""Under a spatial proposal's value: the likely referents, each on its key, and the type of a new one."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from app.analysis.space.choosing import MOST_OFFERED, pick_new, pick_referent
from app.ui.editing.texts import menu_text, tooltip
from app.ui.space.controller import Controller
from app.ui.space.panel import TypeChoice
from resources.messages import tr
from signing_space.entities import ReferentType

COLUMNS = 3
_TYPES = [ReferentType(name) for name in ("unknown", "person", "place", "object", "animate", "date")]  # usual first


class ReferentChooser(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._workbench = controller, controller.workbench
        self.buttons = [QPushButton() for _ in range(MOST_OFFERED)]
        self.new, self.types = QPushButton(), TypeChoice(controller)
        self.types.setMaxCount(len(_TYPES))
        self.types.setAccessibleName(tr("Type of new entities"))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for rank, button in enumerate(self.buttons):
            button.clicked.connect(lambda _=False, rank=rank: controller.attempt(partial(self.pick, rank)))
            grid.addWidget(button, *divmod(rank, COLUMNS))
        for button in (*self.buttons, self.new):
            button.setStyleSheet("QPushButton { padding: 3px 5px; text-align: left }")
        for widget in (*self.buttons, self.new, self.types):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        grid.addWidget(self.new, 2, 0)
        grid.addWidget(self.types, 2, 1, 1, COLUMNS - 1)
        for column in range(COLUMNS):
            grid.setColumnStretch(column, 1)
        self.new.clicked.connect(lambda: controller.attempt(self.make_new))
        self.types.activated.connect(lambda: controller.attempt(partial(self.make_new, self.types.chosen)))
        controller.prospect_changed.connect(self._refresh)
        self.hide()

    def pick(self, rank: int) -> None:
        self._workbench.finish_typing()
        if (prospect := self._controller.prospect) and rank < len(prospect.offered):
            pick_referent(self._controller.session.document, prospect, prospect.offered[rank])

    def make_new(self, referent: ReferentType | None = None) -> None:
        self._workbench.finish_typing()
        if prospect := self._controller.prospect:
            pick_new(self._controller.session.document, prospect, referent or prospect.new_type)

    def step(self) -> None:
        """A new referent; if it already is one, the next type."""
        if (prospect := self._controller.prospect) and prospect.referent is None and prospect.new_type in _TYPES:
            self.make_new(_TYPES[(_TYPES.index(prospect.new_type) + 1) % len(_TYPES)])
        else:
            self.make_new()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        prospect = self._controller.prospect
        self.setVisible(prospect is not None)
        if prospect is None:
            return
        state = self._controller.state
        for rank, button in enumerate(self.buttons):
            button.setVisible(rank < len(prospect.offered))
            if rank < len(prospect.offered):
                entity = prospect.offered[rank]
                locus = state.locus_of(entity)
                place = state.settings.describe(locus, entity.depth_seen) if locus else ""
                self._show(button, f"review.suggestion_{rank + 1}", entity.label, entity == prospect.referent)
                button.setToolTip(tooltip(entity.label, f"{entity.type.label} · {place}"))
        self._show(self.new, "space.new_referent", tr("new"), prospect.referent is None)
        self.new.setToolTip(tr("A new referent: type its name as the value. The same key again changes its type."))
        self.types.show_type(prospect.new_type)

    def _show(self, button: QPushButton, action: str, text: str, is_meant: bool) -> None:
        font = self.font()
        font.setBold(is_meant)
        button.setFont(font)
        text = f"{'✓' if is_meant else self._workbench.commands.key_text(action)} {text}"
        if is_meant and button is self.new:
            text = f"{self._workbench.commands.key_text(action)} {text}"
        room = self.width() // COLUMNS - 16
        button.setText(menu_text(button.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)))
