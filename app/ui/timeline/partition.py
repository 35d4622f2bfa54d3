"""Lays the partition out: tools and names on the left, strips along time on the right."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QScrollBar, QSplitter, QToolButton, QVBoxLayout, QWidget

from app.document import Change, Status
from app.ui.icons import icon
from app.ui.theme import colours
from app.ui.timeline.curves import CurveLegend, Curves
from app.ui.timeline.drawing.paints import smaller
from app.ui.timeline.frames import Frames
from app.ui.timeline.headers import BADGE_ROOM, Headers, name_width
from app.ui.timeline.overview import Overview
from app.ui.timeline.ruler import Ruler
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.staves import Staves
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

NARROWEST_NAMES, WIDEST_NAMES = 176, 240
GUTTER = 11  # the scroll bar's width, kept free beside every strip so that they line up
PLOT_HEIGHT = 68
LARGEST_CURVE_SHARE = 0.55


class Corner(QWidget):
    """The tools, above the names."""

    def __init__(self) -> None:
        super().__init__()
        self.count = label(style="muted")
        self.count.setFont(smaller(self.font()))
        self.count.setIndent(6)
        self._tools = QHBoxLayout()
        self._below = QHBoxLayout()
        self._below.addWidget(self.count, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 1, 4, 1)
        column.setSpacing(0)
        column.addLayout(self._tools)
        column.addLayout(self._below)

    def add_tool(self, icon_name: str, source: QAction | QMenu, for_tiers: bool = False) -> QToolButton:
        button = QToolButton()
        if isinstance(source, QMenu):
            button.setMenu(source)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            button.setIcon(icon(icon_name))
            button.setToolTip(source.title())
            button.setAccessibleName(source.title())
        else:
            source.setIcon(icon(icon_name))
            button.setDefaultAction(source)
        button.setIconSize(QSize(16, 16))
        button.setFixedSize(26, 24)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        (self._below if for_tiers else self._tools).addWidget(button)
        return button

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.width() - 1, 0, 1, self.height(), colours().border)
            painter.fillRect(0, self.height() - 1, self.width(), 1, colours().border)


def _band(left: QWidget, strips: list[QWidget], right: QWidget | None = None) -> QWidget:
    band, stack = QWidget(), QVBoxLayout()
    row = QHBoxLayout(band)
    row.setContentsMargins(0, 0, 0 if right else GUTTER, 0)
    row.setSpacing(0)
    row.addWidget(left)
    row.addLayout(stack, 1)
    for strip in strips:
        stack.addWidget(strip)
    if right:
        row.addWidget(right)
    return band


class Partition(QWidget):
    def __init__(self, workbench: Workbench, curves_menu: QMenu) -> None:
        super().__init__()
        self.sheet = sheet = Sheet(workbench.session, self.fontMetrics().height() + 12, self)
        self.corner, self.overview, self.ruler = Corner(), Overview(sheet), Ruler(sheet)
        self.headers, self.staves = Headers(workbench, sheet), Staves(workbench, sheet)
        self.curves = Curves(sheet, curves_menu)
        self.legend = CurveLegend(self.curves)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical)
        self.scroll_bar.setFixedWidth(GUTTER)
        policy = self.scroll_bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.scroll_bar.setSizePolicy(policy)
        self._plots_shown = 0
        self._split_by_user = False

        top = _band(self.corner, [self.overview, self.ruler])
        top.setFixedHeight(self.overview.height() + self.ruler.height())
        self.frames, self._frames_name = Frames(sheet), label(tr("Frames"), "muted")
        self._frames_name.setIndent(10)
        self.frames_band = _band(self._frames_name, [self.frames])
        self.frames_band.hide()
        middle = _band(self.headers, [self.staves], self.scroll_bar)
        self._bottom = _band(self.legend, [self.curves])
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._splitter.addWidget(middle)
        self._splitter.addWidget(self._bottom)
        self._splitter.setStretchFactor(0, 1)
        self._bottom.hide()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(top)
        column.addWidget(self.frames_band)
        column.addWidget(self._splitter, 1)
        for widget in (self, top, self.frames_band, middle, self._bottom):
            widget.setFocusProxy(self.staves)

        self.scroll_bar.valueChanged.connect(sheet.scroll_to)
        sheet.rows_changed.connect(self._follow_scroll)
        self.curves.plots_changed.connect(self._follow_plots)
        self._splitter.splitterMoved.connect(self._note_split)
        workbench.session.project_changed.connect(self._follow_tiers)
        workbench.session.document_changed.connect(self._follow_change)
        workbench.stage.closing_videos.connect(self.frames.stop)
        self._follow_tiers()

    def sizeHint(self) -> QSize:
        return QSize(1000, 320)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if not self._split_by_user:
            self._share_height()

    def _follow_scroll(self) -> None:
        sheet, bar = self.sheet, self.scroll_bar
        bar.blockSignals(True)
        bar.setRange(0, sheet.most_scroll)
        bar.setPageStep(sheet.height)
        bar.setSingleStep(sheet.row_height)
        bar.setValue(sheet.scroll)
        bar.blockSignals(False)
        bar.setVisible(sheet.most_scroll > 0)

    def _follow_change(self, change: Change) -> None:
        if change.structure:
            self._follow_tiers()

    def _follow_tiers(self) -> None:
        document, shown = self.sheet.session.document, self.sheet.tiers
        widths = [
            name_width(document, tier, self.fontMetrics())
            + BADGE_ROOM * bool(document.count_proposals(tier.name, Status.PENDING))
            for tier in shown
        ]
        for widget in (self.corner, self._frames_name, self.headers, self.legend):
            widget.setFixedWidth(min(max([NARROWEST_NAMES, *widths]), WIDEST_NAMES))
        if len(shown) < len(document.tiers):
            self.corner.count.setText(tr("{shown} of {count} tiers", shown=len(shown), count=len(document.tiers)))
        else:
            self.corner.count.setText(tr_count("{count} tier", "{count} tiers", len(shown)))

    def _follow_plots(self) -> None:
        if len(self.curves.plots) != self._plots_shown:
            self._plots_shown = len(self.curves.plots)
            self._bottom.setVisible(self._plots_shown > 0)
            self._share_height()

    def _note_split(self) -> None:
        self._split_by_user = True

    def _share_height(self) -> None:
        total = self._splitter.height()
        each = max(PLOT_HEIGHT, total // 4)
        curves = min(each * self._plots_shown, round(total * LARGEST_CURVE_SHARE))
        self._splitter.setSizes([total - curves, curves])
