"""The sign under review, looping beside an example of each gloss that is suggested for it."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QVBoxLayout, QWidget

from app.analysis.lexicon.suggesting import Offer
from app.ui.loops.clips import Clip
from app.ui.loops.page import ClipPage
from app.ui.timeline.drawing.paints import smaller
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr

COLUMNS, ROWS = 3, 2
SMALLEST_PICTURE = 48
HEIGHT_SHARE = 0.105  # of the window, for one picture at most, so that the list of proposals keeps some room


class SuggestionPanel(QWidget):
    picked = Signal(int)  # a suggestion's rank

    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window, self.page = window, ClipPage(window, QSize(SMALLEST_PICTURE, SMALLEST_PICTURE))
        self.page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.page.setSelectionMode(ClipPage.SelectionMode.NoSelection)
        self.page.setFrameShape(QFrame.Shape.NoFrame)
        self.page.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.page.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.page.setFont(smaller(self.font()))
        self.page.setAccessibleName(tr("Suggestions"))
        self.page.clicked.connect(lambda index: self.picked.emit(index.row() - 1) if index.row() else None)
        self.remark = label(wrap=True)
        self.remark.setFont(smaller(self.font()))
        self.remark.setMinimumWidth(1)  # a long gloss must not widen the dock
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.page)
        column.addWidget(self.remark)
        self.hide()

    def show_offer(self, offer: Offer, clips: list[Clip], is_added: bool) -> None:
        """`clips` start with the sign itself. `is_added`: whether a new gloss would go into the lexicon."""
        if [(each, each.caption) for each in clips] != [(each, each.caption) for each in self.page.clips]:
            self.page.show_clips(clips)
        self.page.setVisible(bool(clips))
        remarks = []
        if offer.new_gloss:
            text = tr("“{gloss}” is new: Enter adds it.") if is_added else tr("“{gloss}” is not in the lexicon.")
            remarks.append(text.format(gloss=offer.new_gloss))
        if offer.present_gloss:
            remarks.append(tr("This gloss has become “{gloss}”.", gloss=offer.present_gloss))
        if offer.nearly_spelt:
            remarks.append(tr("It nearly spells: {glosses}.", glosses=", ".join(offer.nearly_spelt)))
        self.remark.setText(" ".join(remarks))
        self.remark.setVisible(bool(remarks))
        self.setVisible(bool(clips or remarks))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        page, margin = self.page, self.page.tile - self.page.picture
        width = max((self.width() - 2) // COLUMNS - margin.width(), SMALLEST_PICTURE)
        picture = QSize(width, max(min(width, round(HEIGHT_SHARE * self._window.height())), SMALLEST_PICTURE))
        if picture != page.picture:
            page.picture = picture
            page.show_clips(page.clips)
        page.setFixedHeight(ROWS * page.tile.height() + 2)
