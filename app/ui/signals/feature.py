"""Offers the pages of close-ups while there are non-manual signals to review."""

from PySide6.QtCore import Qt

from app.analysis.review.bulk import signal_tiers
from app.ui.actions import Action
from app.ui.signals.pages import SignalPages
from app.ui.widgets import button
from app.ui.workbench import Workbench
from resources.messages import tr


class Signals:
    def __init__(self, window: Workbench) -> None:
        self._window = window
        self.pages: SignalPages | None = None
        action = window.add_action(
            Action(
                "review.close_ups",
                tr("Review non-manual signals by the page…"),
                self.open,
                "review",
                ("Shift+F6",),
                3,
                "grid",
                enabled=lambda: bool(window.session.videos and signal_tiers(window.session.document)),
            )
        )
        self._panel = window.features["review"].panel
        self._panel.more.addAction(action)
        self.offer = button(tr("Non-manual signals by the page…"), action.trigger, "grid")
        self.offer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.offer.setStyleSheet("margin: 4px 10px")
        self.offer.hide()
        self._panel.under_list.addWidget(self.offer)
        for signal in (window.commands.refreshed, window.session.queue_changed):
            signal.connect(self._show_offer)

    def _show_offer(self) -> None:
        """Not while there are signs in the list."""
        is_on_signs = self._window.session.queue.scope.signs and self._panel.list.model().rowCount() > 0
        self.offer.setVisible(not is_on_signs and self._window.commands["review.close_ups"].isEnabled())

    def open(self) -> None:
        self.pages = self.pages or SignalPages(self._window)
        self.pages.begin()


def install(window: Workbench) -> Signals:
    return Signals(window)
