"""The Point step's row of tools, under the toolbar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar

from app.ui.icons import icon
from app.ui.player.transport import pad, tool_button
from app.ui.tracking.overlays import PART_NAMES
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr
from trackers.tracks import PARTS


class PointBar(QToolBar):
    def __init__(self, window: Workbench) -> None:
        super().__init__(tr("Point"), movable=False, iconSize=QSize(18, 18))
        self.setObjectName("point")
        pad(self)
        self._window, self._session = window, window.session
        self.signers = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.signers.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.signers.activated.connect(lambda: self._session.set_signer(self.signers.currentData()))
        self.addWidget(self.signers)
        self.addWidget(tool_button(window, "signer.add"))
        self.addSeparator()
        self._add_tool("point.detect", tr("Detect"))
        self._add_tool("point.region", tr("Region"))
        for part in PARTS:
            window.commands[f"point.{part}"].setIcon(icon("point", part))
            self._add_tool(f"point.{part}", tr(PART_NAMES[part]))
        self._add_tool("point.clear", tr("Clear"))
        self.addSeparator()
        self._add_tool("overlay.skin", tr("Skin"))
        self._hint = label(style="muted")
        self._hint.setContentsMargins(12, 0, 0, 0)
        self._hint.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._hint.setMinimumWidth(1)
        self.addWidget(self._hint)
        self._session.signer_changed.connect(self._show_state)
        self._session.tracks_changed.connect(self._show_state)
        self._show_state()

    def _add_tool(self, action_id: str, text: str) -> None:
        self._window.commands[action_id].setIconText(text)
        button = tool_button(self._window, action_id)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addWidget(button)

    def _show_state(self) -> None:
        self.signers.clear()
        for signer in self._session.signers:
            self.signers.addItem(icon("person"), signer.label, signer.key)
        self.signers.setCurrentIndex(self.signers.findData(self._session.signer.key))
        if self._session.signer.key in self._session.tracks:
            self._hint.setText(tr("A click on any frame corrects the tracks around it."))
        else:
            self._hint.setText(tr("Optional: Track finds the signer by itself."))
