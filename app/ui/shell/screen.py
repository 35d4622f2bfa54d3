"""Keeps windows within small screens, title bar included: 1366x768, or 1920x1080 at 150 %."""

from PySide6.QtCore import QMargins, QRect, QSize, Qt
from PySide6.QtGui import QWindow
from PySide6.QtWidgets import QWidget

ROOMY = QSize(1680, 1000)
USUAL_FRAME = QMargins(8, 40, 8, 8)  # the true one is not known until a window has been shown
_WAS_FITTED = "wasFitted"


def give_first_size(window: QWidget, room: QRect) -> None:
    """On a small screen it starts maximised, and its ordinary size fits too."""
    inside = room.marginsRemoved(USUAL_FRAME)
    first = QRect(inside.topLeft(), ROOMY.boundedTo(inside.size()))
    first.moveCenter(inside.center())
    window.setGeometry(first)
    if first.size() != ROOMY:
        window.setWindowState(Qt.WindowState.WindowMaximized)


def fit_when_first_seen(handle: QWindow | None) -> None:
    """For every dialog, when it first takes the focus. Afterwards its size and place are the user's."""
    if handle and handle.type() == Qt.WindowType.Dialog and not handle.property(_WAS_FITTED):
        handle.setProperty(_WAS_FITTED, True)
        if handle.windowState() == Qt.WindowState.WindowNoState:
            inside = handle.screen().availableGeometry().marginsRemoved(handle.frameMargins())
            if not inside.contains(handle.geometry()):
                handle.setGeometry(fitted(handle.geometry(), inside, handle.minimumSize()))


def fitted(box: QRect, room: QRect, least: QSize) -> QRect:
    """If it cannot be made small enough, its title bar at least stays within reach."""
    size = box.size().boundedTo(room.size()).expandedTo(least)
    left = max(min(box.left(), room.right() + 1 - size.width()), room.left())
    top = max(min(box.top(), room.bottom() + 1 - size.height()), room.top())
    return QRect(left, top, size.width(), size.height())
