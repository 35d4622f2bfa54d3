"""The linguist's guide, read inside the window."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from resources import FOLDER
from resources.messages import language, tr

PICTURE_WIDTH = 820


def guide_path() -> Path:
    """The wheel carries the guide among the resources; a checkout has it in docs/."""
    folder = FOLDER / "guide" if (FOLDER / "guide").is_dir() else FOLDER.parent / "docs"
    return folder / ("guide-fr.md" if language() == "fr" else "guide.md")


class GuideWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Guide"))
        self.resize(PICTURE_WIDTH + 80, 680)
        self.page = QTextBrowser(openLinks=False)
        self.page.document().setDocumentMargin(24)
        self.page.setSource(QUrl.fromLocalFile(guide_path()), QTextDocument.ResourceType.MarkdownResource)
        self._fit_pictures()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.page)

    def _fit_pictures(self) -> None:
        document = self.page.document()
        cursor = QTextCursor(document)
        while not (cursor := document.find("\ufffc", cursor)).isNull():
            picture = cursor.charFormat().toImageFormat()
            # The browser's own scaling drops pixels, which makes a screenshot's text unreadable.
            pixels = round(PICTURE_WIDTH * self.devicePixelRatioF())
            image = QImage(str(guide_path().parent / picture.name()))
            smooth = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            picture.setName(f"smooth:{picture.name()}")
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), smooth)
            picture.setWidth(PICTURE_WIDTH)
            cursor.setCharFormat(picture)
