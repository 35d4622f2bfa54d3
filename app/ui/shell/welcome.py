"""The page shown while no document is open."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from app.ui.editing.form_dialog import note
from app.ui.files.recent import recent_files
from app.ui.icons import icon
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr

MOST_RECENT = 5


class Welcome(QWidget):
    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window = window
        card = QFrame()
        card.setObjectName("card")
        card.setFixedWidth(600)
        column = QVBoxLayout(card)
        column.setContentsMargins(36, 32, 36, 28)
        column.setSpacing(10)
        column.addLayout(self._heading())
        column.addSpacing(12)
        column.addWidget(self._button("file.open", tr("Open a video or an ELAN file…"), "open", primary=True))
        others = QHBoxLayout()
        others.addWidget(self._button("file.demo", tr("Try the synthetic signer"), "person"))
        others.addWidget(self._button("corpus.open", tr("Open a corpus folder…"), "folder"))
        column.addLayout(others)
        column.addWidget(note(tr("You can also drop files here. Your videos never leave this computer.")))
        self._recent_title = label(tr("Recent"), "heading")
        self._recent_title.setContentsMargins(0, 14, 0, 0)
        self.recent = QListWidget()
        self.recent.setObjectName("recent")
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.itemClicked.connect(self._open)
        self.recent.itemActivated.connect(self._open)
        column.addWidget(self._recent_title)
        column.addWidget(self.recent)
        QGridLayout(self).addWidget(card, 0, 0, Qt.AlignmentFlag.AlignCenter)

    def _heading(self) -> QHBoxLayout:
        logo, title = QLabel(), QLabel("Signloom")
        logo.setPixmap(icon("signloom").pixmap(64, 64))
        title.setObjectName("title")
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(title)
        words.addWidget(note(tr("It watches the video first and proposes. You decide.")))
        row = QHBoxLayout()
        row.setSpacing(18)
        row.addWidget(logo)
        row.addLayout(words, 1)
        return row

    def _button(self, action_id: str, text: str, picture: str, primary: bool = False) -> QPushButton:
        button = QPushButton(icon(picture, "on_accent" if primary else "text"), f" {text}")
        button.setProperty("primary", primary)
        button.setIconSize(QSize(20, 20))
        button.setMinimumHeight(40)
        button.clicked.connect(self._window.commands[action_id].trigger)
        return button

    def _open(self, item: QListWidgetItem) -> None:
        if self.isVisible():
            self._window.open_requested.emit(Path(item.data(Qt.ItemDataRole.UserRole)))

    def showEvent(self, event: QShowEvent) -> None:
        paths = recent_files()[:MOST_RECENT]
        self.recent.clear()
        for path in paths:
            picture = icon("document" if path.suffix.lower() == ".eaf" else "video", "muted")
            item = QListWidgetItem(picture, f"{path.name}   —   {path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
        self.recent.setFixedHeight(len(paths) * max(self.recent.sizeHintForRow(0), 28) + 4)
        for widget in (self._recent_title, self.recent):
            widget.setVisible(bool(paths))
