"""The small widgets that panels and dialogs are made of."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QToolButton, QWidget

from app.ui.icons import icon


def label(text: str = "", style: str = "", wrap: bool = False) -> QLabel:
    """Always plain, since values and file names may look like markup. `style` is "heading" or "muted"."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if style:
        widget.setProperty(style, True)
    return widget


def button(text: str, act: Callable[[], object], icon_name: str = "", primary: bool = False) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("primary", primary)
    if icon_name:
        widget.setIcon(icon(icon_name))
    widget.clicked.connect(lambda: act())
    return widget


def icon_button(icon_name: str, text: str, role: str = "text") -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(icon_name, role))
    button.setIconSize(QSize(17, 17))
    button.setToolTip(text)
    button.setAccessibleName(text)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


def row_of(*parts: QWidget | tuple[QWidget, int] | None) -> QHBoxLayout:
    """Widgets side by side, some with a stretch factor. None is a spring."""
    row = QHBoxLayout()
    for part in parts:
        if part is None:
            row.addStretch(1)
        elif isinstance(part, tuple):
            row.addWidget(*part)
        else:
            row.addWidget(part)
    return row


def refill(box: QComboBox, items: Iterable[tuple[str, Any]]) -> None:
    """Replace a list's texts and values silently, keeping the choice if it is still there."""
    items = list(items)
    if items == [(box.itemText(row), box.itemData(row)) for row in range(box.count())]:
        return
    chosen, typed = box.currentData(), box.currentText()
    box.blockSignals(True)
    box.clear()
    for text, value in items:
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    if box.isEditable():
        box.setEditText(typed)
    box.blockSignals(False)
