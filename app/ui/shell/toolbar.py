"""The toolbar: files, the three steps of the main job, and the state of background work."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel, QPushButton, QToolBar

from app.ui.icons import icon
from app.ui.player.transport import pad, tool_button
from app.ui.shell.job_status import JobStatus
from app.ui.workbench import Workbench
from resources.messages import tr, tr_later

STEPS = (
    ("analysis.point", tr_later("Point")),
    ("analysis.track", tr_later("Track")),
    ("analysis.review", tr_later("Review")),
)


class Toolbar(QToolBar):
    def __init__(self, window: Workbench) -> None:
        super().__init__(tr("Toolbar"), movable=False, iconSize=QSize(20, 20))
        self.setObjectName("main")
        pad(self)
        self._window = window
        opener = tool_button(window, "file.open")
        opener.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        window.commands["file.open"].setIconText(tr("Open"))
        self.addWidget(opener)
        for action_id in ("file.save", "edit.undo", "edit.redo"):
            self.addWidget(tool_button(window, action_id))
        self.addSeparator()
        self.steps = [self._add_step(number, *step) for number, step in enumerate(STEPS, 1)]
        self.addSeparator()
        self.addWidget(tool_button(window, "analysis.settings"))
        self.status = JobStatus(window)
        self.addWidget(self.status)
        window.commands.refreshed.connect(self._mark_next_step)

    def _add_step(self, number: int, action_id: str, name: str) -> QPushButton:
        if number > 1:
            arrow = QLabel()
            arrow.setPixmap(icon("next", "muted").pixmap(16, 16))
            self.addWidget(arrow)
        action = self._window.commands[action_id]
        button = QPushButton(f"{number}  {tr(name)}")
        button.setProperty("step", True)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setCheckable(action.isCheckable())
        button.setToolTip(action.toolTip())
        button.clicked.connect(action.trigger)
        action.enabledChanged.connect(button.setEnabled)
        action.toggled.connect(button.setChecked)
        self.addWidget(button)
        return button

    def _mark_next_step(self) -> None:
        tracking = self._window.features["tracking"]
        tracked, pending = tracking.runner.is_complete, self._window.session.left_to_review()
        _point, track, review = self.steps
        review.setText(f"3  {tr('Review')}" + (f"  ({pending})" if pending else ""))
        track.setIcon(icon("accept", "success") if tracked else QIcon())
        for button, is_next in ((track, not tracked and not pending), (review, pending > 0)):
            if button.property("primary") != is_next:
                button.setProperty("primary", is_next)
                button.style().unpolish(button)
                button.style().polish(button)
