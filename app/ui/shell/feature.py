"""Puts the toolbar and the welcome page around the panels, and fills the View and Help menus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup, QGuiApplication
from PySide6.QtWidgets import QDialog, QMessageBox

from app.ui import preferences
from app.ui.actions import Action
from app.ui.shell.guide import GuideWindow
from app.ui.shell.keys_dialog import KeysDialog
from app.ui.shell.layout import DockLayout
from app.ui.shell.toolbar import Toolbar
from app.ui.shell.welcome import Welcome
from app.ui.theme import apply_theme
from app.ui.workbench import Workbench
from resources.messages import tr


class Shell:
    def __init__(self, window: Workbench) -> None:
        self._window = window
        self.toolbar = Toolbar(window)
        window.addToolBar(self.toolbar)
        window.addToolBarBreak()
        window.addToolBar(window.features["tracking"].bar)
        window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.welcome = Welcome(window)
        self.layout = DockLayout(window, self.welcome)
        system = tr("As the system")
        self._add_choice("theme", {"system": system, "light": tr("Light"), "dark": tr("Dark")}, self._apply_theme)
        self._add_choice("language", {"system": system, "fr": "Français", "en": "English"}, self._announce_language)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)
        window.closing.connect(lambda: QGuiApplication.styleHints().colorSchemeChanged.disconnect(self._apply_theme))

        window.add_action(Action("view.reset", tr("Put the panels back in place"), self.layout.reset, "view", group=7))
        move = Action("view.move", tr("Move the panels"), self.layout.set_movable, "view", group=7, checked=False)
        window.add_action(move)
        always = partial(Action, needs_document=False)
        for action in (
            always("escape", tr("Leave the tool or clear the selection"), self._escape, "edit", ("Esc",), 9),
            always("help.guide", tr("Guide"), lambda: self._show(GuideWindow(window)), "help", ("F1",), 0),
            always("help.keys", tr("Keys…"), self._show_keys, "help", ("Shift+F1",), 0),
            always("help.launcher", tr("Add Signloom to the applications"), self._install_launcher, "help"),
            always("help.about", tr("About Signloom"), self._about, "help", group=9),
        ):
            window.add_action(action)

    def _add_choice(self, name: str, choices: dict[str, str], then: Callable[[], None]) -> None:
        def choose(key: str, _checked: bool) -> None:
            preferences.remember(name, key)
            then()

        group, current = QActionGroup(self._window), preferences.text(name, "system")
        for key, label in choices.items():
            record = Action(
                f"{name}.{key}",
                label,
                partial(choose, key),
                f"view/{name}",
                checked=key == current,
                needs_document=False,
            )
            group.addAction(self._window.add_action(record))

    def _apply_theme(self, *_: object) -> None:
        apply_theme()
        self._window.theme_changed.emit()
        self._window.update()

    def _announce_language(self) -> None:
        self._window.banner.say(tr("The language will change the next time Signloom starts."))

    def _escape(self) -> None:
        window = self._window
        if window.stage.picking:
            window.stage.end_pick()
        elif window.session.range or window.session.selection:
            window.session.playback.pause()
            window.session.select(())
            window.session.set_range(None)
        else:
            window.banner.dismiss()

    def _show(self, dialog: QDialog) -> None:
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.show()

    def _show_keys(self) -> None:
        self._show(KeysDialog(self._window.commands, self._window))

    def _install_launcher(self) -> None:
        from app.launcher import install_launcher

        self._window.banner.say(tr("The launcher is installed: {file}", file=install_launcher()))

    def _about(self) -> None:
        from app.version import version

        lines = (
            f"<h3>Signloom {version()}</h3>",
            tr("An editor for sign language video that tracks the signer and proposes annotations."),
            tr("The landmark networks come from Google's MediaPipe, under the Apache 2.0 licence."),
        )
        QMessageBox.about(self._window, tr("About Signloom"), "<p>".join(lines))


def install(window: Workbench) -> Shell:
    return Shell(window)
