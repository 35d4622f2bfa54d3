"""A form for an edit of whole tiers, which says what the edit will do before it is made."""

from typing import Any

from PySide6.QtCore import Qt, QTimer, SignalInstance
from PySide6.QtGui import QShowEvent

from app.ui.editing.form_dialog import FormDialog
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import UserError

PAUSE_MS = 200


class RehearsedDialog(FormDialog):
    def __init__(self, workbench: Workbench, title: str, verb: str) -> None:
        super().__init__(workbench, title, verb)
        self._workbench, self._session, self._document = workbench, workbench.session, workbench.session.document
        self.setMinimumWidth(520)
        self.forecast = label(wrap=True)
        self.forecast.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.forecast.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self.rehearse)

    def edit(self) -> Any:
        """Make the edit that the form asks for, as one step, and return what `describe` needs."""
        raise NotImplementedError

    def describe(self, outcome: Any) -> str:
        raise NotImplementedError

    def conclude(self, outcome: Any) -> None:
        """What follows the real edit only."""

    def follow(self, *signals: SignalInstance) -> None:
        """End the form with the forecast, which these signals bring up to date."""
        self.form.addRow(self.forecast)
        for signal in signals:
            signal.connect(lambda *_: self._pause.start())

    def rehearse(self) -> None:
        self.problem.hide()
        try:
            self.forecast.setText(self.describe(self._document.rehearse(self.edit)))
        except UserError as error:
            self.forecast.setText(str(error))
        # A form does not make room by itself for text that wraps. It only grows, so that the buttons keep still.
        needed = self.forecast.heightForWidth(self.forecast.width())
        self.forecast.setMinimumHeight(max(needed, self.forecast.minimumHeight()))

    def apply(self) -> None:
        self._pause.stop()
        self.forecast.clear()
        outcome = self.edit()
        self._workbench.notify(self.describe(outcome).partition("\n")[0])
        self.conclude(outcome)

    def showEvent(self, event: QShowEvent) -> None:
        self.rehearse()
        super().showEvent(event)
