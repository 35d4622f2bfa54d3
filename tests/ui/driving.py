"""Drives the window as a user does."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

PATIENCE_MS = 300_000


def wait_for_jobs(qtbot, window):
    runner = window.features["tracking"].runner
    qtbot.wait(1)
    qtbot.waitUntil(lambda: not window.jobs and runner.is_idle, timeout=PATIENCE_MS)
    window.commands.refresh()


def open_file(qtbot, window, path):
    window.open_requested.emit(path)
    wait_for_jobs(qtbot, window)
    wait_for_pictures(qtbot, window)


def wait_for_pictures(qtbot, window):
    def are_current():
        playhead = window.session.playhead
        return all(view.picture and view.picture.frame == view.video.frame_at(playhead) for view in window.stage.views)

    qtbot.waitUntil(are_current, timeout=PATIENCE_MS)


def pixels_of(image):
    """The RGB of an image that the player's decoder made."""
    return np.asarray(image.constBits()).reshape(image.height(), image.width(), 4)[..., 2::-1].copy()


def press(window, keys):
    """Keys in Qt's portable form, such as "Ctrl+Z", sent to the widget that has the focus."""
    window.commands.refresh()
    combination = QKeySequence(keys)[0]
    QTest.keyClick(QApplication.focusWidget() or window, combination.key(), combination.keyboardModifiers())
    QApplication.processEvents()


def click_video(window, x, y, view=0):
    """At a place given in the video's pixels."""
    view = window.stage.views[view]
    QTest.mouseClick(view, Qt.MouseButton.LeftButton, pos=view.picture.to_widget(x, y).toPoint())


def drag_on_video(window, start, end, view=0):
    view = window.stage.views[view]
    start, end = (view.picture.to_widget(*place).toPoint() for place in (start, end))
    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(view, end)
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=end)


def answer(window, *keys):
    """Give these answers to the window's next questions. Returns the list that will hold what was asked."""
    asked, answers = [], list(keys)

    def ask(question, _detail, choices):
        asked.append(question)
        assert answers and answers[0] in choices, f"unexpected question: {question}"
        return answers.pop(0)

    window.ask = ask
    return asked
