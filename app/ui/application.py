"""Starts Qt in the user's language and theme, and runs the editor."""

import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLocale
from PySide6.QtGui import QSurfaceFormat
from PySide6.QtWidgets import QApplication

from app.errors import explain
from app.ui import preferences
from app.ui.qt_texts import install_qt_texts
from app.ui.shell.screen import fit_when_first_seen
from app.ui.theme import apply_theme
from resources import system
from resources.messages import UserError, language, set_language, tr


def chosen_language() -> str:
    choice = os.environ.get("SIGNLOOM_LANGUAGE") or preferences.text("language", "system")
    return (QLocale.system().uiLanguages()[0] if choice == "system" else choice)[:2].lower()


def create_application() -> QApplication:
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        system.name_process("Signloom")
        # macOS only honours a surface format that is set before the application exists.
        surface = QSurfaceFormat()
        surface.setDepthBufferSize(24)
        surface.setStencilBufferSize(8)
        QSurfaceFormat.setDefaultFormat(surface)
        application = QApplication(["Signloom"])
        # A repaint enters Python dozens of times, and would wait 5 ms each time for a worker to give way.
        sys.setswitchinterval(0.0005)
    application.focusWindowChanged.connect(fit_when_first_seen)
    application.setApplicationName("Signloom")
    application.setDesktopFileName("signloom")
    set_language(chosen_language())
    if language() == "fr":
        QLocale.setDefault(QLocale(QLocale.Language.French))
    install_qt_texts(application, language())
    apply_theme()
    return application


def run_editor(files: list[Path], demo: bool = False) -> int:
    if not system.has_screen():
        raise UserError(tr("There is no screen to open the window on. The other commands work without one."))
    application = create_application()
    from app.ui.window import create_window

    window = create_window()

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if not isinstance(error, UserError):
            traceback.print_exception(kind, error, trace)
        window.show_error(explain(error))

    def start() -> None:
        opener = window.features["files"].opener
        if demo:
            opener.open_demo()
        elif files:
            opener.open_all(files)
        else:
            opener.offer_recovery()

    sys.excepthook = report
    # Every edit is already in the journal, so Ctrl+C may end the program at once.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.shown.connect(start)
    window.show()
    return application.exec()
