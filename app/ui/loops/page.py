"""A page of clips that all loop at once, to choose among or to strike out."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QAbstractListModel, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from app.ui.actions import OWN_KEYS
from app.ui.editing.texts import tooltip
from app.ui.loops.clips import Clip, ClipLoader, Reel
from app.ui.loops.drawing import BAR, CENTRED, draw_reel
from app.ui.loops.single import SETTLE_MS, LoopClock
from app.ui.table import ROOT, AnyIndex
from app.ui.theme import DARK, colours
from app.ui.workbench import Workbench
from resources.messages import tr

PICTURE = QSize(160, 160)
PADDING = 5
STRIKING_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Delete, Qt.Key.Key_Backspace, Qt.Key.Key_X)


class ClipPage(QListView):
    """Only the clips in view are decoded. With `strikable`, a click, Space or Delete strikes out, and takes back."""

    current_changed = Signal(int)
    chosen = Signal(int)  # Enter, or a double click where clicks do not strike out
    struck_changed = Signal()
    loaded = Signal()  # one more clip can be seen

    def __init__(self, window: Workbench, picture: QSize = PICTURE, strikable: bool = False) -> None:
        super().__init__()
        self.clips: list[Clip] = []
        self.struck: set[int] = set()
        self.upcoming: list[Clip] = []  # decoded after those in view
        self.picture, self.placeholder, self._strikable = picture, "", strikable
        self.clock, self._loader, self._rows = LoopClock(self), ClipLoader(window, self), _Rows(self)
        self.setModel(self._rows)
        self.setItemDelegate(_Tiles(self))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setUniformItemSizes(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setProperty(OWN_KEYS, True)
        self._settled = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settled.timeout.connect(self._load)
        self._loader.arrived.connect(self.loaded)
        self.clock.timeout.connect(self.viewport().update)
        self.verticalScrollBar().valueChanged.connect(lambda: self._settled.start())
        self.selectionModel().currentChanged.connect(lambda index, _: self.current_changed.emit(index.row()))
        if strikable:
            self.clicked.connect(lambda index: self.toggle(self.selected_rows() or [index.row()]))
        else:
            self.doubleClicked.connect(lambda index: self.chosen.emit(index.row()))

    def show_clips(self, clips: Sequence[Clip], struck: Iterable[int] = ()) -> None:
        self._rows.beginResetModel()
        self.clips, self.struck = list(clips), set(struck)
        self._rows.endResetModel()
        self.clock.rewind()
        self._settled.start()

    @property
    def tile(self) -> QSize:
        lines = 1 + any(clip.detail for clip in self.clips[:1])
        return self.picture + QSize(2 * PADDING, 2 * PADDING + BAR + lines * self.fontMetrics().height() + 2)

    @property
    def capacity(self) -> int:
        """How many clips are in view without scrolling."""
        room, tile = self.maximumViewportSize(), self.tile
        width = room.width() - self.verticalScrollBar().sizeHint().width() - 2  # Qt keeps the bar's room free
        return max(width // tile.width(), 1) * max(room.height() // tile.height(), 1)

    def reel(self, row: int) -> Reel | None:
        """None until it is decoded."""
        return self._loader.reel(self.clips[row])

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectedIndexes())

    def go_to(self, row: int) -> None:
        self.setCurrentIndex(self._rows.index(row))

    def toggle(self, rows: Iterable[int]) -> None:
        """Strike them out, or take that back if they all are."""
        rows = set(rows)
        self.struck = self.struck - rows if rows <= self.struck else self.struck | rows
        for row in rows:
            self._rows.dataChanged.emit(self._rows.index(row), self._rows.index(row))
        self.struck_changed.emit()

    def _load(self) -> None:
        if not self.isVisible():
            return
        self.executeDelayedItemsLayout()
        room = self.viewport().rect()
        shown = [clip for row, clip in enumerate(self.clips) if self.visualRect(self._rows.index(row)).intersects(room)]
        self._loader.want(shown + self.upcoming, self.picture * self.devicePixelRatioF())
        if shown:
            self.clock.start()
        else:
            self.clock.stop()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentIndex().row()
        if self._strikable and event.key() in STRIKING_KEYS and row >= 0:
            self.toggle(self.selected_rows() or [row])
        elif event.key() in (Qt.Key.Key_Enter, Qt.Key.Key_Return) and row >= 0:
            self.chosen.emit(row)
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right) and not event.modifiers() and self.clips:
            # Qt stops at the end of a line.
            self.go_to(min(max(row + (1 if event.key() == Qt.Key.Key_Right else -1), 0), len(self.clips) - 1))
        else:
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._strikable:
            self.mousePressEvent(event)
        else:
            super().mouseDoubleClickEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        self._settled.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._settled.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.clock.stop()
        self._loader.release()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.clips:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colours().muted)
                painter.drawText(self.viewport().rect().adjusted(24, 0, -24, 0), CENTRED, self.placeholder)


class _Rows(QAbstractListModel):
    def __init__(self, page: ClipPage) -> None:
        super().__init__(page)
        self._page = page

    def rowCount(self, parent: AnyIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self._page.clips)

    def data(self, index: AnyIndex, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole, Qt.ItemDataRole.ToolTipRole):
            return None
        clip = self._page.clips[index.row()]
        lines = clip.caption, clip.detail, tr("Struck out") if index.row() in self._page.struck else ""
        return tooltip(*lines) if role == Qt.ItemDataRole.ToolTipRole else ", ".join(filter(None, lines))


class _Tiles(QStyledItemDelegate):
    def __init__(self, page: ClipPage) -> None:
        super().__init__(page)
        self._page = page

    def sizeHint(self, option: QStyleOptionViewItem, index: AnyIndex) -> QSize:
        return self._page.tile

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: AnyIndex) -> None:
        page, theme, row = self._page, colours(), index.row()
        painter.save()
        is_selected, is_current = bool(option.state & QStyle.StateFlag.State_Selected), index == page.currentIndex()
        if is_selected or is_current:
            painter.setBrush(theme.selection if is_selected else Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(theme.accent, 3 if is_current else 1))
            painter.drawRect(option.rect.adjusted(1, 1, -2, -2))
        room = QRect(option.rect.topLeft(), page.picture + QSize(0, BAR)).translated(PADDING, PADDING)
        draw_reel(painter, page.reel(row), room, page.clock.elapsed_ms)
        if row in page.struck:
            self._cross_out(painter, room)
        font, metrics = painter.font(), painter.fontMetrics()
        font.setStrikeOut(row in page.struck)
        painter.setFont(font)
        line = QRect(room.left(), room.bottom() + 3, room.width(), metrics.height())
        for text, colour in ((page.clips[row].caption, theme.text), (page.clips[row].detail, theme.muted)):
            painter.setPen(colour)
            painter.drawText(
                line, metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, line.width())
            )
            line.translate(0, line.height())
        painter.restore()

    def _cross_out(self, painter: QPainter, room: QRect) -> None:
        painter.fillRect(room, QColor(0, 0, 0, 130))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(DARK.danger, 4, c=Qt.PenCapStyle.RoundCap))
        cross = room.adjusted(12, 12, -12, -12)
        painter.drawLine(cross.topLeft(), cross.bottomRight())
        painter.drawLine(cross.topRight(), cross.bottomLeft())
