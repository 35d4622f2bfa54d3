"""ELAN's keys."""

from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from app.formats.eaf.files import read_eaf
from app.ui.player.clock_text import parse_time
from resources.messages import UserError


def test_no_key_has_two_actions(desk):
    commands = desk.window.commands
    uses = Counter(key.toString() for action_id in commands.records for key in commands.keys(action_id))
    assert [key for key, count in uses.items() if count > 1 or not key] == []


def test_moving_among_annotations_tiers_and_zooms(desk):
    desk.press("Alt+Right", "Alt+Right", "Alt+Left")
    assert (desk.current.value, desk.session.playhead) == ("MAISON", 1000)
    desk.press("Alt+Down")
    assert desk.current.value == "noun"
    desk.press("Alt+Up", "Ctrl+Down", "Ctrl+Down")
    assert (desk.current.value, desk.session.active_tier) == ("MAISON", "Notes")
    desk.press("Alt+Shift+C")
    assert (desk.session.selection, desk.session.range) == ((), None)
    for keys, scale in (("Ctrl+0", 8), ("Ctrl+=", 8 / 1.5), ("Ctrl+-", 8)):
        desk.press(keys)
        assert desk.viewport.ms_per_pixel == pytest.approx(scale)


def test_making_changing_and_deleting_an_annotation(desk):
    desk.press("Ctrl+Alt+N")
    assert "Select a stretch" in desk.window.banner.text
    desk.session.set_range((3010, 3400))
    desk.press("Ctrl+Alt+N")
    desk.type("ZOO")
    desk.press("Return", "Ctrl+J", "Ctrl+Shift+U", "Ctrl+Shift+U", "Ctrl+U", "Ctrl+Shift+J")
    assert desk.rows()[2] == (3010, 3440, "ZOO")
    desk.session.set_range((2800, 3300))
    desk.press("Ctrl+Return", "Ctrl+Alt+M")
    desk.type("ZUT")
    desk.press("Return")
    assert desk.rows()[2] == (2800, 3300, "ZUT")
    desk.press("Ctrl+Alt+D")
    desk.window.commands.menu("edit").aboutToShow.emit()
    assert len(desk.rows()) == 3 and desk.window.commands["edit.undo"].text() == "Undo: Delete annotation"
    desk.press("Ctrl+Z")
    assert desk.current.value == "ZUT"
    desk.press("Ctrl+Y")
    assert desk.current is None


def test_marking_does_not_stop_playback(desk, qtbot):
    desk.press("Ctrl+Up")
    desk.session.playback.play()
    desk.press("Shift+Return")
    marked = desk.session.playhead
    qtbot.waitUntil(lambda: desk.session.playhead > marked + 50)
    desk.press("Shift+Return")
    [(start, end, _)] = desk.rows("Notes")
    assert start <= marked < end and desk.session.playback.playing and not desk.editor.isVisible()


def test_copy_paste_merge_and_shift(desk):
    desk.click("Gloss", 1300)
    desk.press("Ctrl+C")
    desk.session.seek(6000)
    desk.press("Ctrl+V")
    assert desk.rows()[-1] == (6000, 6600, "MAISON") and desk.rows("Category")[-1] == (6000, 6600, "noun")
    desk.press("Ctrl+Up", "Ctrl+Shift+V")
    assert desk.rows("Notes") == [(1000, 1600, "MAISON")]
    desk.press("Ctrl+Down", "Ctrl+A", "M")
    assert desk.rows() == [(1000, 6600, "MAISON <b>CHAT PT:PRO1 MAISON")]
    desk.press("Ctrl+Z")

    dialog = desk.dialog("annotation.shift")
    dialog.scope.setCurrentText("All tiers")
    dialog.offset.setValue(-1500)
    dialog.accept()
    assert "outside the recording" in dialog.problem.text() and desk.rows()[0][0] == 1000
    dialog.offset.setValue(-500)
    dialog.accept()
    assert [row[0] for row in desk.rows() + desk.rows("Notes")] == [500, 1500, 3500, 5500, 500]


def test_times_are_read_as_people_type_them():
    assert [parse_time(text) for text in ("1:02.5", "01:02,500", "62,5", " 62.5 ", "0:01:02.500")] == [62_500] * 5
    for text in ("", "-1", "nan", "inf", "1e99", "abc"):
        with pytest.raises(UserError):
            parse_time(text)


def test_one_hand_completes_from_the_other_and_saving_keeps_what_is_being_typed(desk):
    for name in ("S059-MD", "S059-MG"):
        add_tier(desk.document, name)
    add_annotation(desk.document, "S059-MD", 0, 500, "ŒUF")
    desk.drag("S059-MG", 3000, 3500)
    desk.type("oe")
    QTest.keyClick(desk.editor.popup, Qt.Key.Key_Tab)
    desk.press("Ctrl+S")
    assert [each.value for each in read_eaf(desk.session.project.path).tier("S059-MG").annotations] == ["ŒUF"]
