"""Reviewing proposals with the keys and the dock."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from app.document import Proposal, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import set_proposal_times
from app.document.edits.undo import undo
from tests.ui.timeline.desk import LEFT, PLAIN, SHIFT, entry


def click_row(desk, row, modifiers=PLAIN):
    view = desk.panel.list
    QTest.mouseClick(view.viewport(), LEFT, modifiers, view.visualRect(view.model().index(row, 0)).center())


def test_the_keys_go_through_the_signs_and_leave_the_blinks_for_later(desk):
    assert desk.panel.empty.title.text() == "No proposals yet"
    desk.propose()
    desk.press("Tab")
    assert desk.current.start == 500
    desk.press("Tab", "Shift+Backtab", "Return")
    assert desk.rows("Right") == [(500, 900, "")] and desk.current.start == 3000
    desk.press("Del")
    assert desk.spans("Right", Status.REJECTED) == [(3000, 3500)] and desk.current.start == 5000
    desk.press("Ctrl+Z")
    assert (desk.current.start, desk.current.status) == (3000, Status.PENDING)
    desk.press("Del", "F2")
    desk.type("MIMOSA")
    desk.press("Backspace", "Return")
    assert (desk.current.value, desk.current.status) == ("MIMOS", Status.PENDING)
    desk.press("B")
    assert desk.rows("Left") == [(5040, 5600, "MIMOS")] and desk.rows("Right")[1] == (5000, 5600, "MIMOS")
    assert desk.panel.empty.button.text() == "Go on with Eyes" and len(desk.spans("Eyes")) == 2
    QTest.mouseClick(desk.panel.empty.button, LEFT)
    desk.press("Return", "Return")
    assert desk.panel.empty.title.text() == "Everything is reviewed"


def test_edges_split_and_merge_of_a_proposal(desk):
    desk.propose()
    desk.click("Right", 3100)
    desk.press("I")
    desk.session.seek(3700)
    desk.press("O")
    desk.session.seek(3400)
    desk.press("S")
    assert desk.spans("Right")[1:3] == [(3100, 3400), (3400, 3700)]
    assert desk.panel.list.model().rowCount() == 4
    desk.press("M")
    assert desk.spans("Right")[1] == desk.session.range == (3100, 3700)
    desk.click("Eyes", 1050)
    assert desk.panel.scopes.currentText() == "Eyes  (2)"


def test_the_current_proposal_loops_and_the_loop_follows_its_edges(desk, qtbot, synthetic_video):
    desk.window.features["files"].links.add([synthetic_video])
    qtbot.waitUntil(lambda: bool(desk.session.videos), timeout=60_000)
    desk.propose()
    playback = desk.session.playback
    click_row(desk, 1)
    assert playback.playing and playback.span == (3000, 3500)
    set_proposal_times(desk.document, desk.current.id, 3000, 3800)
    assert playback.span == (3000, 3800)
    desk.press("Esc")
    assert not playback.playing


def test_the_inspector_explains_edits_and_suggests(desk):
    desk.session.suggest_glosses = lambda _tier, _start, _end: ["UN", "R&D", "TROIS"]
    desk.propose()
    inspector = desk.panel.inspector
    click_row(desk, 2)
    assert inspector.evidence.meters == [("Confidence", 0.8), ("Repetition", 0.7), ("Symmetry of the hands", 0.3)]
    assert inspector.evidence.remarks == ["Two-handed · Detector: Signs 1"]
    desk.press("2")
    assert desk.current.value == inspector.value.text() == "R&D"
    desk.press('"')  # the key that has 3 on it, on AZERTY
    assert desk.current.value == "TROIS"

    inspector.value.setFocus()
    inspector.value.selectAll()
    desk.type("SOIR 1")
    click_row(desk, 0)
    assert [each.value for each in desk.document.proposals("Right")] == ["", "", "SOIR 1"]
    inspector.end.setFocus()
    inspector.end.selectAll()
    desk.type("0,95")
    desk.press("Return")
    QTest.mouseClick(inspector.accept_button, LEFT)
    assert desk.rows("Right") == [(500, 950, "")]


def test_many_are_accepted_in_one_step_and_those_that_do_not_fit_stay(desk):
    desk.propose()
    with desk.document.edit("", undoable=False):
        add_annotation(desk.document, "Left", 5000, 5600, "THERE")
    dialog = desk.dialog("review.accept_above")
    assert "2 of 3" in dialog.summary.text()
    dialog.accept()
    assert desk.spans("Right", Status.ACCEPTED) == [(500, 900), (5000, 5600)]
    assert desk.rows("Left") == [(5000, 5600, "THERE")]
    assert "Left pending: 1. This would overlap" in desk.window.banner.text
    undo(desk.document)
    assert not desk.document.history.can_undo and len(desk.spans("Right")) == 3

    click_row(desk, 0)
    click_row(desk, 1, SHIFT)
    QTest.mouseClick(desk.panel.inspector.accept_button, LEFT)
    assert len(desk.rows("Right")) == 2 and desk.current.start == 5000


def test_a_rejected_proposal_is_restored(desk):
    desk.propose()
    desk.press("Tab", "Del")
    QTest.mouseClick(desk.panel.statuses, LEFT, PLAIN, desk.panel.statuses.tabRect(1).center())
    click_row(desk, 0)
    QTest.mouseClick(desk.panel.inspector.restore_button, LEFT)
    assert (desk.current.start, desk.current.status) == (500, Status.PENDING)
    assert desk.panel.statuses.currentIndex() == 0


def test_proposals_go_onto_the_corpus_own_tier(desk):
    desk.propose()
    menu = desk.context_menu(desk.staves, desk.point("Right", 700))
    entry(entry(menu, "Accept onto the tier").menu(), "Gloss").trigger()
    menu.close()
    assert desk.rows()[0] == (500, 900, "")
    dialog = desk.dialog("review.redirect")
    dialog.source.setCurrentText("Right")
    assert not desk.spans(dialog.target.currentText())
    dialog.target.setCurrentText("Gloss")
    dialog.accept()
    assert desk.spans("Gloss") == [(3000, 3500), (5000, 5600)] and not desk.spans("Right")


def test_arriving_proposals_disturb_neither_the_selection_nor_the_typing(desk):
    desk.propose()
    desk.press("Tab", "Tab", "F2")
    desk.type("XY")
    earlier = [Proposal(tier="Left", start=start, end=start + 50) for start in (0, 100, 200)]
    replace_proposals(desk.document, "1/signs/sign/left", earlier, (0, 400))
    rows = desk.panel.list.selectionModel().selectedRows()
    assert [row.row() for row in rows] == [4] and "00:03.000" in rows[0].data(Qt.ItemDataRole.AccessibleTextRole)
    replace_proposals(desk.document, "1/signs/sign/right", [])
    desk.type("Z")
    desk.press("Return")
    assert desk.rows("Right") == [(3000, 3500, "XYZ")]

    desk.click("Left", 5300)
    desk.panel.inspector.value.setFocus()
    desk.type("QU")
    replace_proposals(desk.document, "1/signs/sign/left", [])
    desk.type("OI")
    desk.press("Return")
    assert desk.rows("Left") == [(5040, 5600, "QUOI")]


def test_a_two_handed_sign_is_one_row_and_plain_keys_correct_it(desk):
    desk.propose()
    assert desk.panel.scopes.currentText() == "Signs  (3)"
    desk.press("Shift+Backtab", "K", "Shift+J", "Ctrl+Shift+J")
    inspector = desk.panel.inspector
    assert desk.spans("Right")[2] == (5000, 5680) and desk.spans("Left") == [(5040, 5680)]
    assert inspector.title.text() == "Right + Left" and "start <b>D</b>/<b>F</b>" in inspector.keys.text()
    desk.press("Shift+G", "Shift+K")
    assert desk.spans("Right")[2] == (5000, 5680) and desk.spans("Left") == [(5040, 5720)]
    assert [row.row() for row in desk.panel.list.selectionModel().selectedRows()] == [2]
    desk.press("G")
    assert inspector.title.text() == "Right" and not desk.spans("Left") and desk.panel.list.model().rowCount() == 3
    assert any(each.text() == "3  Review  (3)" for each in desk.window.findChildren(QPushButton))


def test_typing_starts_the_gloss_and_one_enter_accepts(desk):
    desk.propose()
    desk.press("Shift+F2", "Tab")
    assert "start <b>F9</b>/<b>F10</b>" in desk.panel.inspector.keys.text()
    desk.type("DIS")
    desk.press("F12")
    desk.type("K 1")
    desk.press("Return")
    assert desk.rows("Right") == [(500, 1060, "DISK 1")] and desk.current.start == 3000
    desk.press("Del")
    desk.type("MAI")
    desk.press("Esc")
    desk.type("SOIR")
    desk.press("Return")
    assert desk.rows("Left") == [(5040, 5600, "SOIR")] and desk.rows("Right")[1] == (5000, 5600, "SOIR")
    desk.press("Ctrl+Z", "Shift+F2", "G")
    assert desk.current.value == "SOIR" and not desk.spans("Left")


def test_while_completions_are_offered_the_edge_keys_still_work_and_tab_skips_without_them(desk):
    replace_proposals(
        desk.document, "1/signs/sign/right", [Proposal(tier="Gloss", start=t, end=t + 400) for t in (0, 3000)]
    )
    desk.press("Shift+F2", "Tab")
    desk.type("eco")
    popup = QApplication.activePopupWidget()
    for key in (Qt.Key.Key_F12, Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(popup, key)
    assert desk.rows()[0] == (0, 560, "ÉCOLE") and desk.current.start == 3000
    desk.propose()
    desk.press("Tab")
    skipped = desk.current
    desk.type("XY")
    desk.press("Tab")
    assert desk.document.proposal(skipped.id).value == "XY" and desk.current.start > skipped.start
