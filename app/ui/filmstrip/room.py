"""Lends the signing space's room to the video while signs are reviewed, and gives it back."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget

from app.ui.workbench import Workbench

Loan = Literal["none", "part", "all"]
NARROW_SHARE = 0.22  # of the window, for a signing space that has something to show


class Room:
    def __init__(self, window: Workbench) -> None:
        self._window = window
        self._loan: Loan = "none"
        self._widths: list[int] | None = None  # of the video and the space, before the loan
        self._hidden: list[QDockWidget] = []  # the space, and the panels in tabs behind it

    def lend(self, loan: Loan) -> None:
        """It acts only when the loan changes, so that a panel that the expert brings back or resizes stays so."""
        if loan == self._loan:
            return
        self._loan, editor = loan, self._window.editor
        docks = video, space = self._window.docks["video"], self._window.docks["space"]
        is_in_front = self._bring_back() or not space.visibleRegion().isEmpty()
        tabs = editor.tabifiedDockWidgets(space)
        is_beside = editor.dockWidgetArea(video) == editor.dockWidgetArea(space) and video not in tabs
        if space.isHidden() or not is_beside or video.isFloating() or space.isFloating():
            self._widths = None
            return
        widths = self._widths = self._widths or [video.width(), space.width()]
        if loan == "none":
            self._widths = None
        elif loan == "all" and is_in_front:
            self._hidden = [dock for dock in (*tabs, space) if not dock.isHidden()]
            for dock in self._hidden:
                dock.hide()
            return
        else:
            narrow = min(widths[1], round(NARROW_SHARE * editor.width()))
            widths = [sum(widths) - narrow, narrow]
        editor.resizeDocks(docks, widths, Qt.Orientation.Horizontal)

    def _bring_back(self) -> bool:
        """Whether that puts the space in front."""
        hidden, self._hidden = self._hidden, []
        front = next((dock for dock in reversed(hidden) if not dock.isHidden()), hidden[-1] if hidden else None)
        for dock in hidden:
            dock.show()
        if front:
            front.raise_()
        return front is self._window.docks["space"]
