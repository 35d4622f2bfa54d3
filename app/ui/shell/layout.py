"""Where the panels are: the first arrangement, and the user's own between runs."""

from PySide6.QtCore import QByteArray, QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QWidget

from app.ui.preferences import preferences
from app.ui.shell.screen import give_first_size
from app.ui.workbench import Place, Workbench

VERSION = 1
AREAS = {"side": Qt.DockWidgetArea.RightDockWidgetArea, "below": Qt.DockWidgetArea.BottomDockWidgetArea}
SIDE_WIDTH = 310
TOP_SHARE = 0.58
VIDEO_SHARE = 0.57


class DockLayout(QObject):
    def __init__(self, window: Workbench, welcome: QWidget) -> None:
        super().__init__(window)
        self._window, self._welcome = window, welcome
        self._fronts = self._dock_panels()
        self._first_state = window.editor.saveState(VERSION)
        self._arranged = False
        self._movable = False
        window.pages.addWidget(welcome)
        geometry = preferences().value("window/geometry")
        if not (isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)):
            give_first_size(window, window.screen().availableGeometry())
        window.session.project_changed.connect(self._show_page)
        window.closing.connect(self._remember)
        self._show_page()

    def reset(self) -> None:
        self._window.editor.restoreState(self._first_state, VERSION)
        QTimer.singleShot(0, self._window, self._share_room)

    def set_movable(self, movable: bool) -> None:
        self._movable = movable
        self._show_titles()

    def _dock_panels(self) -> dict[Place, QDockWidget]:
        """Returns the dock in front at each place."""
        editor, fronts = self._window.editor, dict[Place, QDockWidget]()
        for name, (place, visible) in sorted(self._window.places.items(), key=lambda item: not item[1][1]):
            dock = self._window.docks[name]
            editor.addDockWidget(AREAS.get(place, Qt.DockWidgetArea.TopDockWidgetArea), dock)
            if fronts.setdefault(place, dock) is not dock:
                editor.tabifyDockWidget(fronts[place], dock)
            if not visible:
                dock.hide()
            for signal in (dock.visibilityChanged, dock.topLevelChanged):
                signal.connect(self._show_titles, Qt.ConnectionType.QueuedConnection)
        for dock in fronts.values():
            dock.raise_()
        return fronts

    def _show_titles(self) -> None:
        """A tab already names its panel, so the title bar, by which panels are dragged, only shows on demand."""
        editor = self._window.editor
        for dock in self._window.docks.values():
            has_tab = not dock.isFloating() and any(not other.isHidden() for other in editor.tabifiedDockWidgets(dock))
            blank = dock.titleBarWidget()
            if has_tab and not self._movable and blank is None:
                dock.setTitleBarWidget(QWidget(dock))
            elif (self._movable or not has_tab) and blank is not None:
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                blank.deleteLater()

    def _show_page(self) -> None:
        window = self._window
        if window.session.project is None:
            window.pages.setCurrentWidget(self._welcome)
            return
        window.pages.setCurrentWidget(window.editor)
        if not self._arranged:
            self._arranged = True
            state = preferences().value("window/panels")
            if not (isinstance(state, QByteArray) and window.editor.restoreState(state, VERSION)):
                self._share_room()
        window.focus_partition()

    def _share_room(self) -> None:
        window, across = self._window, Qt.Orientation.Horizontal
        room = window.pages.size()
        video, stage, side = (self._fronts.get(place) for place in ("video", "stage", "side"))
        side_width = max(SIDE_WIDTH, room.width() // 5)
        width = room.width() - side_width
        if side:
            window.editor.resizeDocks([side], [side_width], across)
        if video and stage:
            window.editor.resizeDocks(
                [video, stage], [round(width * VIDEO_SHARE), round(width * (1 - VIDEO_SHARE))], across
            )
        if video:
            window.editor.resizeDocks([video], [round(room.height() * TOP_SHARE)], Qt.Orientation.Vertical)

    def _remember(self) -> None:
        preferences().setValue("window/geometry", self._window.saveGeometry())
        if self._arranged:
            preferences().setValue("window/panels", self._window.editor.saveState(VERSION))
