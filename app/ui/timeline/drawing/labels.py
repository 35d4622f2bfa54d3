"""Values cut to fit their boxes. Qt's own eliding lays the text out each time, which hundreds a frame cannot afford."""

from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetricsF, QStaticText

ELLIPSIS = "…"
UNLISTED_MARK = "\N{WARNING SIGN}\N{VARIATION SELECTOR-15} "  # before a value that the tier's vocabulary lacks


class Labels:
    def __init__(self, font: QFont) -> None:
        self.font = font
        metrics = QFontMetricsF(font)
        self.height = metrics.height()
        self._advance = lru_cache(maxsize=None)(metrics.horizontalAdvance)
        self._laid_out = lru_cache(maxsize=8192)(self._lay_out)

    def fitted(self, text: str, width: float) -> QStaticText | None:
        """None when not even one letter fits."""
        room = width - self._advance(ELLIPSIS)
        used, kept = 0.0, 0
        for letter in text:
            used += self._advance(letter)
            if used > width:
                return self._laid_out(text[:kept] + ELLIPSIS) if kept else None
            kept += used <= room
        return self._laid_out(text)

    @staticmethod
    def _lay_out(text: str) -> QStaticText:
        label = QStaticText(" ".join(text.splitlines()))
        label.setTextFormat(Qt.TextFormat.PlainText)
        return label
