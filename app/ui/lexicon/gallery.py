"""The listed entries, each looping once; when a sign is looked up, beside that sign."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from app.analysis.lexicon.suggesting import Match
from app.formats.lexicon.lexicon import Lexicon
from app.ui.lexicon.clips import entry_clip
from app.ui.lexicon.entry_page import PICTURE
from app.ui.loops.clips import Clip
from app.ui.loops.page import ClipPage
from app.ui.loops.single import ClipLoop
from app.ui.widgets import button, label
from app.ui.workbench import Workbench
from resources.messages import tr

MOST_SHOWN = 500
SIGN_WIDTH = 190


class Gallery(QWidget):
    taken = Signal()  # the current gloss is that of the sign that was looked up
    dismissed = Signal()

    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self.page, self.sign = ClipPage(window, PICTURE), ClipLoop(window, "")
        self.page.setSelectionMode(ClipPage.SelectionMode.SingleSelection)
        self.page.setAccessibleName(tr("Signs"))
        self.sign.setFixedSize(SIGN_WIDTH, SIGN_WIDTH)
        self.take_button = button(tr("Give it this gloss"), self.taken.emit, primary=True)
        self._side, self._rest = QWidget(), label(style="muted")
        self._side.setFixedWidth(SIGN_WIDTH)
        side = QVBoxLayout(self._side)
        side.setContentsMargins(0, 0, 0, 0)
        side.addWidget(label(tr("This sign"), "heading"))
        side.addWidget(self.sign)
        side.addWidget(label(tr("The entries that it is most like come first."), "muted", wrap=True))
        side.addWidget(self.take_button)
        side.addWidget(button(tr("Back to all entries"), self.dismissed.emit))
        side.addStretch(1)
        signs = QVBoxLayout()
        signs.addWidget(self.page, 1)
        signs.addWidget(self._rest)
        row = QHBoxLayout(self)
        row.addWidget(self._side)
        row.addLayout(signs, 1)
        self.show_sign(None)

    def show_sign(self, clip: Clip | None) -> None:
        self._side.setVisible(clip is not None)
        self.sign.play(clip)

    def show_entries(self, lexicon: Lexicon, matches: list[Match], placeholder: str) -> None:
        clips = [entry_clip(lexicon, match) for match in matches[:MOST_SHOWN]]
        self.page.placeholder = placeholder
        if [(each, each.caption, each.detail) for each in clips] != [
            (each, each.caption, each.detail) for each in self.page.clips
        ] or not clips:
            self.page.show_clips(clips)
        self._rest.setText(tr("The first {count} are shown: narrow the list to see others.", count=MOST_SHOWN))
        self._rest.setVisible(len(matches) > MOST_SHOWN)
