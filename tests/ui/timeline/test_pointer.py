"""The partition under the mouse."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtTest import QTest

from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from tests.ui.timeline.desk import CTRL, LEFT, PLAIN, SHIFT, drag, entry, turn_wheel


def test_selecting_one_item_several_and_a_band(desk):
    desk.click("Gloss", 1300)
    assert (desk.current.value, desk.session.range, desk.session.playhead) == ("MAISON", (1000, 1600), 1300)
    desk.click("Gloss", 4200, CTRL)
    assert len(desk.session.selection) == 2
    desk.click("Gloss", 1300, CTRL)
    desk.click("Gloss", 1300, SHIFT)
    assert len(desk.session.selection) == 3
    desk.click("Notes", 6000)
    assert (desk.session.selection, desk.session.range, desk.session.active_tier) == ((), None, "Notes")
    drag(desk.staves, desk.point("Gloss", 500), desk.point("Category", 2200), SHIFT)
    assert {desk.document.annotation(each).value for each in desk.session.selection} == {"MAISON", "noun", "<b>CHAT"}


def test_a_drag_is_one_step_stops_at_neighbours_and_the_video_follows(desk):
    desk.drag("Gloss", 1000, 700)
    assert desk.rows()[0] == (700, 1600, "MAISON") and desk.rows("Category")[0][:2] == (700, 1600)
    assert (desk.session.playhead, desk.session.range) == (700, (700, 1600))
    desk.press("Ctrl+Z")
    assert desk.rows()[0][:2] == (1000, 1600) and not desk.document.history.can_undo
    desk.drag("Gloss", 1600, 3000)
    assert desk.rows()[0][:2] == (1000, 2000) and desk.session.playhead == 1999
    desk.drag("Gloss", 4200, 5200)
    assert desk.rows()[2][:2] == (5000, 5500)

    before = desk.rows()
    desk.drag("Gloss", 5200, 6200, release=False)
    desk.press("Del", "Esc")
    QTest.mouseRelease(desk.staves, LEFT, PLAIN, desk.point("Gloss", 6200))
    assert desk.rows() == before


def test_a_selection_moves_together_or_not_at_all_and_refusals_say_why(desk):
    desk.click("Gloss", 1300)
    desk.click("Gloss", 2300, CTRL)
    desk.drag("Gloss", 2300, 2800)
    assert [row[0] for row in desk.rows()] == [1500, 2500, 4000]
    desk.drag("Gloss", 2800, 4200)
    assert [row[0] for row in desk.rows()] == [1500, 2500, 4000]
    assert "overlap" in desk.window.banner.text
    desk.drag("Category", 1800, 1200)
    assert "take their times from their parent" in desk.window.banner.text


def test_snapping_to_neighbours_and_to_frames_is_optional(desk, qtbot, synthetic_video):
    desk.drag("Gloss", 4000, 2640)
    assert desk.rows()[2][0] == 2600
    desk.press("Ctrl+Z")
    desk.run("edit.snap_neighbours")
    desk.drag("Gloss", 4000, 2630)
    assert desk.rows()[2][0] == 2630

    desk.window.features["files"].links.add([synthetic_video])
    qtbot.waitUntil(lambda: bool(desk.session.videos), timeout=60_000)
    desk.run("edit.snap_frames")
    desk.drag("Gloss", 4500, 5010)
    assert desk.rows()[2][1] == 5000


def test_drawing_adds_nothing_until_it_is_confirmed(desk):
    desk.drag("Notes", 3000, 3800)
    desk.press("Esc")
    assert (desk.rows("Notes"), desk.session.range) == ([], (3000, 3800))
    desk.double_click("Notes", 3400)
    desk.type("some hair")
    desk.press("Return")
    assert desk.rows("Notes") == [(3000, 3800, "some hair")]
    desk.press("Ctrl+Z")
    assert not desk.document.history.can_undo

    desk.drag("Gloss", 3000, 5000)
    desk.press("Return")
    assert (3000, 4000, "") in desk.rows()
    desk.double_click("Category", 2300)
    desk.type("verb")
    desk.click("Notes", 7000)
    assert desk.rows("Category")[1] == (2000, 2600, "verb")


def test_typing_in_place_completes_without_case_or_accents(desk):
    desk.double_click("Gloss", 4200)
    desk.type("eco")
    assert [term.value for term in desk.editor.completions] == ["ÉCOLE", "ÉCOUTER"]
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(desk.editor.popup, key)
    assert desk.current.value == "ÉCOLE"
    assert desk.current.cve_ref == desk.document.vocabulary_of("Gloss").find("ÉCOLE").id

    desk.double_click("Gloss", 1300)
    desk.type("cha")
    assert desk.editor.completions == [] and desk.editor.flag.isVisible()
    desk.press("Return")
    assert desk.current.value == "cha"
    desk.press("F2")
    desk.type("zz")
    desk.press("Tab")
    assert desk.rows()[0][2] == "zz" and desk.editor.text() == "<b>CHAT"

    add_annotation(desk.document, "Notes", 0, 500, "<b>CHAT")
    desk.press("Esc")
    desk.drag("Notes", 3000, 3500)
    desk.type("cha")
    assert [term.value for term in desk.editor.completions] == ["<b>CHAT"]


def test_moving_in_time_and_among_many_tiers(desk):
    viewport, ruler = desk.viewport, desk.partition.ruler
    drag(ruler, QPoint(300, 20), QPoint(350, 20))
    assert desk.session.range == (3000, 3500)
    drag(ruler, QPoint(300, 20), QPoint(250, 20))
    assert desk.session.range == (2500, 3500)
    turn_wheel(desk.staves, QPoint(400, 10), 4, CTRL)
    assert viewport.ms_per_pixel < 5 and viewport.time_at(400) == 4000
    start = viewport.start
    turn_wheel(desk.staves, QPoint(400, 10), -1, SHIFT)
    assert viewport.start > start
    overview = desk.partition.overview
    QTest.mouseClick(overview, LEFT, PLAIN, QPoint(round(overview.scale.x_of(12_000)), 10))
    assert viewport.start < desk.session.playhead < viewport.end and abs(desk.session.playhead - 12_000) < 30
    desk.session.seek(500)
    assert viewport.start <= 500

    for number in range(35):
        add_tier(desk.document, f"T{number}")
    turn_wheel(desk.staves, QPoint(400, 10), -2)
    assert desk.sheet.scroll == desk.partition.scroll_bar.value() == 4 * desk.sheet.row_height
    desk.press("Ctrl+Up")
    assert desk.sheet.tier_at(desk.staves.height() - 2).name == desk.session.active_tier == "T34"


def test_markup_stays_text_and_the_context_menu_acts_on_the_item(desk):
    hint = desk.staves.hint_at(QPointF(desk.point("Gloss", 2300)))
    assert QTextDocumentFragment.fromHtml(hint).toPlainText().startswith("<b>CHAT")
    menu = desk.context_menu(desk.staves, desk.point("Gloss", 2300))
    entry(entry(menu, "Copy to the tier").menu(), "Notes").trigger()
    assert desk.rows("Notes") == [(2000, 2600, "<b>CHAT")]
    menu.close()
    menu = desk.context_menu(desk.staves, desk.point("Gloss", 4200))
    entry(menu, "Delete").trigger()
    menu.close()
    assert len(desk.rows()) == 2
