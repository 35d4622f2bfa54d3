"""Seeded random clicks, drags and keys. pytest-qt fails the test on any exception in a handler."""

import random

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.document import Constraint
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from tests.ui.timeline.desk import CTRL, LEFT, PLAIN, SHIFT, drag, turn_wheel

KEYS = (
    *("Return", "Del", "Tab", "Shift+Backtab", "F2", "I", "O", "S", "M", "B", "Z", "1", "Esc", "Shift+Return"),
    *("Ctrl+Z", "Ctrl+Y", "Ctrl+A", "Ctrl+Shift+A", "Ctrl+C", "Ctrl+X", "Ctrl+V", "Ctrl+Shift+V", "Ctrl+Return"),
    *("Ctrl+J", "Ctrl+Shift+U", "Ctrl+Alt+N", "Ctrl+Alt+D", "Ctrl+Up", "Ctrl+Down", "Ctrl+Shift+Down"),
    *("Alt+Left", "Alt+Right", "Alt+Up", "Alt+Down"),
)
STEPS = 200


def contents(document):
    return [(tier.name, [each[:5] for each in tier.annotations]) for tier in document.tiers], document.proposals()


def act_at_random(desk, chance):
    def somewhere():
        return QPoint(chance.randrange(1, 600), chance.randrange(1, desk.staves.height()))

    modifiers = chance.choice([PLAIN, PLAIN, PLAIN, CTRL, SHIFT])
    match chance.randrange(10):
        case 0 | 1:
            QTest.mouseClick(desk.staves, LEFT, modifiers, somewhere())
        case 2:
            drag(desk.staves, somewhere(), somewhere(), modifiers)
        case 3:
            QTest.mouseDClick(desk.staves, LEFT, PLAIN, somewhere())
        case 4:
            turn_wheel(desk.staves, somewhere(), chance.choice([-1, 1]), modifiers)
        case _:
            desk.press(chance.choice(KEYS))
    if popup := QApplication.activePopupWidget():
        popup.hide()
    if desk.editor.isVisible() and chance.random() < 0.7:
        desk.press("Return")


def test_any_input_can_be_undone_and_leaves_the_picture_true(desk):
    for constraint in (Constraint.TIME_SUBDIVISION, Constraint.INCLUDED_IN, Constraint.SYMBOLIC_SUBDIVISION):
        add_tier(desk.document, constraint.value, "Gloss", constraint)
    desk.document.history.clear()
    desk.propose()
    desk.window.show_dock("grid")
    before, chance = contents(desk.document), random.Random(4)
    for _ in range(STEPS):
        act_at_random(desk, chance)
    desk.press("Esc")
    assert contents(desk.document) != before
    patched = desk.staves.grab().toImage()
    desk.staves.redraw()
    assert desk.staves.grab().toImage() == patched
    while undo(desk.document):
        pass
    assert contents(desk.document) == before
