"""What the chosen tiers say at the playhead, under the video."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from app.document import Change
from app.ui.editing.tier_choice import TierMenu, remember_tiers, remembered_tiers, renamed
from app.ui.theme import DARK, colours
from app.ui.workbench import Workbench
from resources.messages import tr

PREFERENCE = "subtitles/tiers"
MOST_TIERS = 6
ONE_LINE_LETTERS = 45
NAME_SHARE = 0.2
MARGIN = 8


class Subtitles(QWidget):
    """Its height does not follow the text, so that the video keeps still."""

    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window, self._session = window, window.session
        self.texts: dict[str, str] = {}  # by tier
        self._lines: dict[str, int] = {}
        self._font = QFont(self.font())
        self._font.setPointSizeF(self._font.pointSizeF() * 1.15)
        self.menu = TierMenu(tr("Subtitles"), self._session, lambda: list(self._lines), window)
        self.menu.switched.connect(self.switch)
        window.commands.place(self.menu.menuAction(), "view", 7)
        self.setAccessibleName(tr("Subtitles"))
        self._session.project_changed.connect(self._recall)
        self._session.document_changed.connect(self._follow_change)
        self._session.playhead_changed.connect(self._read)
        self._recall()

    def switch(self, tier: str, is_shown: bool) -> None:
        names = [name for name in self._lines if name != tier] + [tier] * is_shown
        if len(names) > MOST_TIERS:
            self._window.warn(tr("At most {count} tiers can be subtitles.", count=MOST_TIERS))
            return
        remember_tiers(self._session.document, PREFERENCE, names)
        self._recall()

    def _recall(self) -> None:
        self.menu.menuAction().setEnabled(self._session.project is not None)
        self._show_tiers(remembered_tiers(self._session.document, PREFERENCE)[:MOST_TIERS])

    def _follow_change(self, change: Change) -> None:
        if change.renamed.keys() & self._lines.keys():
            remember_tiers(self._session.document, PREFERENCE, renamed(list(self._lines), change))
        if change.structure:
            self._recall()
        elif change.tiers & self._lines.keys():
            self._show_tiers(list(self._lines))

    def _show_tiers(self, names: list[str]) -> None:
        tiers = map(self._session.document.tier, names)
        self._lines = {
            tier.name: 1 + any(len(each.value) > ONE_LINE_LETTERS for each in tier.annotations) for tier in tiers
        }
        self.setFixedHeight(sum(self._lines.values()) * QFontMetrics(self._font).lineSpacing() + 2 * len(names) + 4)
        self.setVisible(bool(names))
        self._read(self._session.playhead)
        self.update()

    def _read(self, time_ms: int) -> None:
        document = self._session.document
        found = {name: document.tier(name).at(time_ms) for name in self._lines if document.has_tier(name)}
        texts = {name: " ".join(each.value.split()) if each else "" for name, each in found.items()}
        if texts != self.texts:
            self.texts = texts
            self.setAccessibleDescription("\n".join(texts.values()))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, small, top = QFontMetrics(self._font), self.fontMetrics(), 2
        widest = max((small.horizontalAdvance(name) + 2 for name in self._lines), default=0)
        name_width = min(widest, round(self.width() * NAME_SHARE))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours().stage)
            for name, lines in self._lines.items():
                box = QRect(MARGIN, top, self.width() - 2 * MARGIN, lines * metrics.lineSpacing() + 2)
                painter.setFont(self.font())
                painter.setPen(DARK.muted)
                painter.drawText(
                    box, Qt.AlignmentFlag.AlignVCenter, small.elidedText(name, Qt.TextElideMode.ElideMiddle, name_width)
                )
                box.setLeft(2 * MARGIN + name_width)
                room = box.width() * lines - (lines - 1) * 10 * metrics.averageCharWidth()  # lines break between words
                text = metrics.elidedText(self.texts.get(name, ""), Qt.TextElideMode.ElideRight, room)
                if metrics.horizontalAdvance(text) < box.width() - box.left():  # under the middle of the video
                    box.setRight(self.width() - box.left())
                painter.setFont(self._font)
                painter.setPen(DARK.text)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)
                top += box.height()
