"""Names and values are shown as they were typed, even when they look like markup."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QTextDocument
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from app.document.edits.tiers import rename_tier
from signing_space.entities import ReferentType
from tests.ui.timeline.desk import desk_fixture  # noqa: F401

NAME = "<b>Léa</b> & <i>"


def as_shown(text, text_format=Qt.TextFormat.AutoText):
    if text_format == Qt.TextFormat.PlainText or (text_format == Qt.TextFormat.AutoText and "<" not in text):
        return text
    document = QTextDocument()
    document.setHtml(text)
    return document.toPlainText()


def mentions(root):
    texts = [as_shown(label.text(), label.textFormat()) for label in root.findChildren(QLabel)]
    texts += [as_shown(each.toolTip()) for kind in (QWidget, QAction) for each in root.findChildren(kind)]
    return [text for text in texts if "Léa" in text]


def test_no_label_or_tooltip_reads_a_name_as_markup(desk):
    desk.propose()
    rename_tier(desk.document, "Right", NAME)
    desk.press("Tab")
    space = desk.window.features["space"]
    space.controller.edit(NAME, lambda editor: editor.create(NAME, ReferentType.PERSON, (0.3, 0.0, 0.3)))
    desk.window.commands.menu("edit").aboutToShow.emit()
    desk.window.warn(NAME)
    assert as_shown(space.panel.caption.toolTip()).startswith(f"{NAME}: create")
    shown = mentions(desk.window)
    assert len(shown) >= 5 and [text for text in shown if NAME not in text] == []


def test_a_question_and_its_detail_are_plain(window):
    shown = []

    def read():
        box = QApplication.activeModalWidget()
        shown.extend(mentions(box))
        box.close()

    QTimer.singleShot(0, read)
    type(window).ask(window, NAME, NAME, {"yes": "Yes", "no": "No"})
    assert shown == [NAME, NAME]
