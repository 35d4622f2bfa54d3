"""An action is one record; its menu entry, its keys and its line in Help all come from it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QActionEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QKeySequenceEdit,
    QLineEdit,
    QMainWindow,
    QMenu,
    QPlainTextEdit,
    QTextEdit,
    QWidget,
)

from app.ui import preferences
from app.ui.icons import icon
from resources import system
from resources.messages import UserError, tr, tr_later

MENUS = {
    "file": tr_later("&File"),
    "edit": tr_later("&Edit"),
    "annotation": tr_later("&Annotation"),
    "tier": tr_later("&Tier"),
    "playback": tr_later("&Playback"),
    "analysis": tr_later("Anal&ysis"),
    "review": tr_later("&Review"),
    "space": tr_later("&Space"),
    "corpus": tr_later("&Corpus"),
    "lexicon": tr_later("&Lexicon"),
    "view": tr_later("&View"),
    "help": tr_later("&Help"),
}
SUBMENUS = {
    "file/recent": (tr_later("Open recent"), 0),
    "file/examples": (tr_later("Open an example"), 0),
    "file/import": (tr_later("Import"), 3),
    "file/export": (tr_later("Export"), 4),
    "view/panels": (tr_later("Panels"), 7),
    "view/overlays": (tr_later("Drawn on the video"), 7),
    "view/theme": (tr_later("Theme"), 8),
    "view/language": (tr_later("Language"), 8),
}
GROUPS = 10
# macOS moves these to the application's menu. Left to guess, Qt would also move "Quitter l'outil" and "Réglages".
MENU_ROLES = {"file.quit": QAction.MenuRole.QuitRole, "help.about": QAction.MenuRole.AboutRole}
OWN_KEYS = "ownKeys"
"""Set this property on a widget that needs Enter, Tab, Delete, arrows and letters for itself while it has the focus."""
COMMAND_MODIFIERS = (
    Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
)


@dataclass(frozen=True)
class Action:
    id: str  # never changes: rebound keys are stored under it
    text: str  # translated
    run: Callable[..., object]  # takes the new state if the action is checkable, otherwise nothing
    menu: str  # a key of MENUS or SUBMENUS
    # Menus show the first key: put Enter before Return, whose French name reads as Backspace.
    keys: tuple[str, ...] = ()  # in Qt's portable form, where Ctrl is Cmd on macOS
    group: int = 5  # from 0 to 9; a line separates the groups of a menu
    icon: str = ""
    checked: bool | None = None  # None: not checkable
    enabled: Callable[[], bool] | None = None
    needs_document: bool = True


def takes_plain_keys(widget: QWidget | None) -> bool:
    typing = (QLineEdit, QTextEdit, QPlainTextEdit, QAbstractSpinBox, QKeySequenceEdit)
    if isinstance(widget, typing) or (isinstance(widget, QComboBox) and widget.isEditable()):
        return True
    while widget is not None:
        if widget.property(OWN_KEYS):
            return True
        widget = widget.parentWidget()
    return False


def is_plain(keys: QKeySequence) -> bool:
    first = keys[0]  # type: ignore[index]
    return not first.keyboardModifiers() & COMMAND_MODIFIERS and not Qt.Key.Key_F1 <= first.key() <= Qt.Key.Key_F35


def _default_keys(record: Action) -> list[str]:
    return [key for key in record.keys if key not in system.reserved_keys()]


class Actions(QObject):
    refused = Signal(str)  # an action raised a UserError
    keys_changed = Signal()
    refreshed = Signal()  # the session changed, and the actions have followed

    def __init__(self, window: QMainWindow, has_document: Callable[[], bool]) -> None:
        super().__init__(window)
        self.records: dict[str, Action] = {}
        self._window = window
        self._has_document = has_document
        self._actions: dict[str, QAction] = {}
        self._keys: dict[str, list[QKeySequence]] = {}
        self._menus: dict[str, QMenu] = {}
        self._group_ends: dict[str, list[QAction]] = {}
        self._typing = False
        self._refresh_timer = QTimer(self, singleShot=True, interval=0)
        self._refresh_timer.timeout.connect(self.refresh)
        for key, title in MENUS.items():
            self._register_menu(key, window.menuBar().addMenu(tr(title)))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    def __getitem__(self, action_id: str) -> QAction:
        return self._actions[action_id]

    def add(self, record: Action) -> QAction:
        action = QAction(record.text, self._window)
        action.setObjectName(record.id)
        if record.icon:
            action.setIcon(icon(record.icon))
        if record.checked is not None:
            action.setCheckable(True)
            action.setChecked(record.checked)
        action.triggered.connect(lambda: self._run(record))
        self.records[record.id], self._actions[record.id] = record, action
        rebound = preferences.preferences().contains(f"keys/{record.id}")
        self._set_keys(record.id, preferences.texts(f"keys/{record.id}") if rebound else _default_keys(record))
        self.place(action, record.menu, record.group)
        self._window.addAction(action)
        self.refresh_soon()
        return action

    def menu(self, key: str) -> QMenu:
        if key not in self._menus:
            title, group = SUBMENUS[key]
            self.add_submenu(key, tr(title), group)
        return self._menus[key]

    def add_submenu(self, key: str, title: str, group: int = 5) -> QMenu:
        """`key` is "menu/name"."""
        submenu = QMenu(title, self._window)
        self._register_menu(key, submenu)
        self.place(submenu.menuAction(), key.rpartition("/")[0], group)
        return submenu

    def place(self, action: QAction, menu: str, group: int = 5) -> None:
        self.menu(menu).insertAction(self._group_ends[menu][group], action)

    def keys(self, action_id: str) -> list[QKeySequence]:
        return self._keys[action_id]

    def key_text(self, action_id: str) -> str:
        """The first key of an action as the user's system writes it, for hints."""
        keys = self._keys.get(action_id)
        return keys[0].toString(QKeySequence.SequenceFormat.NativeText) if keys else ""

    def owner_of(self, keys: QKeySequence) -> str | None:
        return next((action_id for action_id, bound in self._keys.items() if keys in bound), None)

    def rebind(self, action_id: str, keys: list[QKeySequence]) -> None:
        """Give an action these keys, taking them from any other action that had them."""
        for other, bound in self._keys.items():
            if other != action_id and any(key in bound for key in keys):
                self._store_keys(other, [key for key in bound if key not in keys])
        self._store_keys(action_id, keys)
        self.keys_changed.emit()

    def reset_keys(self) -> None:
        preferences.preferences().remove("keys")
        for record in self.records.values():
            self._set_keys(record.id, _default_keys(record))
        self.keys_changed.emit()

    def refresh_soon(self) -> None:
        self._refresh_timer.start()

    def refresh(self) -> None:
        """Enable each action that can run now."""
        has_document = self._has_document()
        for record in self.records.values():
            usable = has_document or not record.needs_document
            self._actions[record.id].setEnabled(usable and (record.enabled is None or bool(record.enabled())))
        self.refreshed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Whoever puts an action in a menu, it gets its role before macOS sees it."""
        if event.type() == QEvent.Type.ActionAdded and isinstance(event, QActionEvent):
            event.action().setMenuRole(MENU_ROLES.get(event.action().objectName(), QAction.MenuRole.NoRole))
        return False

    def _register_menu(self, key: str, menu: QMenu) -> None:
        self._menus[key] = menu
        menu.menuAction().setMenuRole(QAction.MenuRole.NoRole)
        menu.installEventFilter(self)
        # Qt hides the separators around empty groups.
        self._group_ends[key] = [menu.addSeparator() for _ in range(GROUPS)]
        menu.aboutToShow.connect(self.refresh)

    def _run(self, record: Action) -> None:
        try:
            if record.checked is None:
                record.run()
            else:
                record.run(self._actions[record.id].isChecked())
        except UserError as error:
            self.refused.emit(str(error))
        self.refresh_soon()

    def _store_keys(self, action_id: str, keys: list[QKeySequence]) -> None:
        written = [key.toString() for key in keys]
        preferences.remember(f"keys/{action_id}", written or "")
        self._set_keys(action_id, written)

    def _set_keys(self, action_id: str, keys: list[str]) -> None:
        self._keys[action_id] = [QKeySequence(key) for key in keys if key]
        label, first = self.records[action_id].text.rstrip("…"), self.key_text(action_id)
        self._actions[action_id].setToolTip(f"{label} ({first})" if first else label)
        self._apply_keys(action_id)

    def _apply_keys(self, action_id: str) -> None:
        self._actions[action_id].setShortcuts(
            [key for key in self._keys[action_id] if not (self._typing and is_plain(key))]
        )

    def _follow_focus(self, _old: QWidget | None, new: QWidget | None) -> None:
        if new is not None and takes_plain_keys(new) != self._typing:
            self._typing = not self._typing
            for action_id, keys in self._keys.items():
                if any(is_plain(key) for key in keys):
                    self._apply_keys(action_id)
