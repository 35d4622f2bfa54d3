"""A small document open in the whole window, with ways to point at its staves."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.document import Constraint, Document, Origin, Proposal, Status, Term, Vocabulary
from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import add_tier
from app.document.edits.vocabularies import set_vocabulary
from app.formats.eaf.files import write_eaf
from tests.ui.driving import open_file, press
from trackers.events import Curve

LEFT = Qt.MouseButton.LeftButton
PLAIN, CTRL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier
SHIFT, ALT = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.AltModifier
MS_PER_PIXEL = 10


def small_document():
    document = Document()
    set_vocabulary(document, Vocabulary("signs", (Term("ÉCOLE", "school"), Term("ÉCOUTER"), Term("MAISON"))))
    add_tier(document, "Gloss", vocabulary="signs")
    add_tier(document, "Notes")
    add_tier(document, "Category", "Gloss", Constraint.SYMBOLIC_ASSOCIATION)
    first = add_annotation(document, "Gloss", 1000, 1600, "MAISON")
    add_child(document, first.id, "Category", "noun")
    add_annotation(document, "Gloss", 2000, 2600, "<b>CHAT")
    add_annotation(document, "Gloss", 4000, 4500, "PT:PRO1")
    return document


class Desk:
    def __init__(self, window):
        self.window, self.session = window, window.session
        self.partition = window.features["timeline"].partition
        self.sheet, self.staves, self.editor = self.partition.sheet, self.partition.staves, self.partition.staves.editor
        self.viewport = self.sheet.viewport
        self.panel = window.features["review"].panel

    @property
    def document(self):
        return self.session.document

    @property
    def current(self):
        return self.session.current

    def rows(self, tier="Gloss"):
        return [(each.start, each.end, each.value) for each in self.document.tier(tier).annotations]

    def spans(self, tier, status=Status.PENDING):
        return [(each.start, each.end) for each in self.document.proposals(tier, status)]

    def propose(self):
        """Three signs on the right hand, one of them two-handed, and two blinks among them."""

        def sign(tier, start, end, confidence, two_handed=False):
            details = {"two_handed": two_handed, "cues": {"symmetry": 0.3, "repetition": 0.7}}
            origin = Origin("signs", "1")
            return Proposal(tier=tier, start=start, end=end, confidence=confidence, details=details, origin=origin)

        right = [sign("Right", 500, 900, 0.9), sign("Right", 3000, 3500, 0.5), sign("Right", 5000, 5600, 0.8, True)]
        blinks = [Proposal(tier="Eyes", kind="eyes_closed", start=start, end=start + 100) for start in (1000, 4000)]
        replace_proposals(self.document, "1/face/eyes_closed", blinks)
        replace_proposals(self.document, "1/signs/sign/right", right)
        replace_proposals(self.document, "1/signs/sign/left", [sign("Left", 5040, 5600, 0.8, True)])
        QApplication.processEvents()

    def give_curves(self):
        time = np.arange(0, 9000, 40)
        speed = Curve("right_speed", "Right", "w/s", time, np.abs(np.sin(time / 300)), "Hand speed", "right")
        brows = Curve("brows", "Brows", "", time, np.where(time < 2000, np.nan, np.cos(time / 500)))
        self.session.set_curves(self.session.signer.key, "signs", [speed, brows])

    def point(self, tier, time_ms):
        row = self.sheet.row_of(tier)
        if not 0 <= self.sheet.top_of(row) <= self.sheet.height - self.sheet.row_height:
            self.sheet.scroll_to(row * self.sheet.row_height)
        return QPoint(round(self.viewport.x_of(time_ms)), self.sheet.top_of(row) + self.sheet.row_height // 2)

    def click(self, tier, time_ms, modifiers=PLAIN):
        QTest.mouseClick(self.staves, LEFT, modifiers, self.point(tier, time_ms))

    def double_click(self, tier, time_ms):
        self.click(tier, time_ms)
        QTest.mouseDClick(self.staves, LEFT, PLAIN, self.point(tier, time_ms))

    def drag(self, tier, from_ms, to_ms, release=True):
        drag(self.staves, self.point(tier, from_ms), self.point(tier, to_ms), release=release)

    def press(self, *keys):
        for each in keys:
            press(self.window, each)

    def type(self, text):
        for letter in text:
            QTest.keyClick(QApplication.activePopupWidget() or QApplication.focusWidget(), letter)

    def run(self, action_id):
        self.window.commands.refresh()
        self.window.commands[action_id].trigger()

    def dialog(self, action_id):
        self.run(action_id)
        return QApplication.activeModalWidget()

    def context_menu(self, widget, point):
        QApplication.sendEvent(
            widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point))
        )
        return QApplication.activePopupWidget()


def drag(widget, start, end, modifiers=PLAIN, release=True, button=LEFT):
    QTest.mousePress(widget, button, modifiers, start)
    for point in ((start + end) / 2, end):
        QTest.mouseMove(widget, point)
    if release:
        QTest.mouseRelease(widget, button, modifiers, end)


def turn_wheel(widget, point, notches, modifiers=PLAIN):
    place, turn = QPointF(point), QPoint(0, 120 * notches)
    buttons, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(place, widget.mapToGlobal(place), QPoint(), turn, buttons, modifiers, phase, False)
    QApplication.sendEvent(widget, event)


def entry(menu, text):
    return next(action for action in menu.actions() if action.text() == text)


@pytest.fixture(name="desk")
def desk_fixture(qtbot, window, tmp_path):
    path = tmp_path / "small.eaf"
    write_eaf(small_document(), path)
    open_file(qtbot, window, path)
    desk = Desk(window)
    desk.viewport.show_span(0, MS_PER_PIXEL * desk.viewport.width)
    window.focus_partition()
    return desk
