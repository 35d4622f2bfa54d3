"""The strip under the toolbar that carries messages, so that none of them blocks the window."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QToolButton, QVBoxLayout, QWidget

from app.ui.icons import icon
from resources.messages import tr

BRIEF_MS = 6000


@dataclass(frozen=True)
class Message:
    text: str
    warning: bool
    brief: bool
    button: tuple[str, Callable[[], object]] | None


class Banner(QFrame):
    """Shows the newest message; dismissing it uncovers the one before."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.messages: list[Message] = []
        self._sign = QLabel()
        self._label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button = QPushButton()
        self.button.clicked.connect(self._act)
        close = QToolButton()
        close.setIcon(icon("reject"))
        close.setToolTip(tr("Dismiss"))
        close.clicked.connect(self.dismiss)
        self._timer = QTimer(self, singleShot=True, interval=BRIEF_MS)
        self._timer.timeout.connect(self.dismiss)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 4, 8, 4)
        row.addWidget(self._sign)
        row.addWidget(self._label, 1)
        row.addWidget(self.button)
        row.addWidget(close)
        self.hide()

    def above(self, widget: QWidget) -> QWidget:
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self)
        column.addWidget(widget, 1)
        return holder

    @property
    def text(self) -> str:
        return self.messages[-1].text if self.messages else ""

    def say(
        self,
        text: str,
        warning: bool = False,
        brief: bool = False,
        button: tuple[str, Callable[[], object]] | None = None,
    ) -> None:
        self.messages = [message for message in self.messages if message.text != text and not message.brief]
        self.messages.append(Message(text, warning, brief, button))
        self._show_newest()

    def dismiss(self) -> None:
        del self.messages[-1:]
        self._show_newest()

    def withdraw(self, text: str) -> None:
        self.messages = [message for message in self.messages if message.text != text]
        self._show_newest()

    def clear(self) -> None:
        self.messages.clear()
        self._show_newest()

    def _act(self) -> None:
        button = self.messages[-1].button
        self.dismiss()
        if button:
            button[1]()

    def _show_newest(self) -> None:
        self._timer.stop()
        self.setVisible(bool(self.messages))
        if not self.messages:
            return
        message = self.messages[-1]
        self._sign.setPixmap((icon("warning", "warning") if message.warning else icon("info", "accent")).pixmap(20, 20))
        self._label.setText(message.text)
        self.button.setVisible(message.button is not None)
        self.button.setText(message.button[0] if message.button else "")
        if message.brief:
            self._timer.start()
