"""Annotation › Table for translating and coding."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.ui.actions import Action
from app.ui.coding.panel import CodingPanel
from app.ui.workbench import Workbench
from resources.messages import tr

HEIGHT_SHARE = 0.38


class CodingDock:
    def __init__(self, window: Workbench) -> None:
        self._window = window
        self.panel = CodingPanel(window)
        self._dock = window.add_dock("coding", tr("Translating and coding"), self.panel, "below", visible=False)
        self._was_sized = False
        text = tr("Table for translating and coding")
        window.add_action(Action("annotation.table", text, self._switch, "annotation", ("F7",), 9, "grid"))

    def _switch(self) -> None:
        """The key that goes to the table also puts it away."""
        if self.panel.isVisible() and (self.panel.isAncestorOf(QApplication.focusWidget() or self._window)):
            self._dock.hide()
            self._window.focus_partition()
            return
        was_hidden, editor = self._dock.isHidden(), self._window.editor
        self._window.finish_typing()
        self._window.show_dock("coding")
        if was_hidden and not self._was_sized:
            self._was_sized = True
            editor.resizeDocks([self._dock], [round(editor.height() * HEIGHT_SHARE)], Qt.Orientation.Vertical)
        self.panel.view.setFocus()
        self.panel.view.start()
