"""Offers the pages of close-ups while there are non-manual signals to review."""

from app.analysis.review.bulk import signal_tiers
from app.ui.actions import Action
from app.ui.signals.pages import SignalPages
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
        window.features["review"].panel.more.addAction(action)

    def open(self) -> None:
        self.pages = self.pages or SignalPages(self._window)
        self.pages.begin()


def install(window: Workbench) -> Signals:
    return Signals(window)
