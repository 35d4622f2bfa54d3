import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.document import Constraint, Term, Vocabulary
from app.document.edits.annotations import add_annotation, delete_annotation
from app.document.edits.tiers import add_tier, rename_tier
from app.document.edits.vocabularies import set_vocabulary
from app.document.entry_styles import EntryStyle, set_entry_styles
from app.formats.eaf.files import read_eaf
from tests.analysis.corpus.sample import write_document
from tests.ui.driving import open_file


def keys(*texts):
    """Names of keys in angle brackets, or text to type. An open list gets them, as it does from a keyboard."""
    for text in texts:
        for key in [QKeySequence(text[1:-1])[0]] if text[0] == "<" else text:
            QApplication.processEvents()
            target = QApplication.activePopupWidget() or QApplication.focusWidget()
            QTest.keyClick(target, *((key,) if isinstance(key, str) else (key.key(), key.keyboardModifiers())))
    QApplication.processEvents()


def values(desk, tier):
    return [(start, value) for start, _, value in desk.rows(tier)]


@pytest.fixture
def panel(desk):
    moods = set_vocabulary(desk.document, Vocabulary("moods", (Term("assertion"), Term("négation"), Term("question"))))
    set_entry_styles(desk.document, "moods", {moods.terms[2].id: EntryStyle(key="1")})
    add_tier(desk.document, "Mood", "Gloss", Constraint.SYMBOLIC_ASSOCIATION, vocabulary="moods")
    desk.propose()
    desk.press("F7")
    return desk.window.features["editing"].coding.panel


def test_enter_goes_down_makes_missing_children_and_never_runs_a_command(desk, panel):
    assert panel.view.table.tiers == ["Gloss", "Category", "Mood"] and panel.view.field.text() == "noun"
    keys("<Return>", "some mice", "<Return>", "some", "<Return>", " more", "<Ctrl+S>")
    assert values(desk, "Category") == [(1000, "noun"), (2000, "some mice"), (4000, "some more")]
    assert read_eaf(desk.session.project.path).tier("Category").annotations[2].value == "some more"
    assert len(desk.spans("Right")) == 3 and desk.session.range == (4000, 4500)
    keys("<Ctrl+Z>")
    assert panel.view.field.text() == "some"
    keys("<Shift+Return>", "wrong", "<Esc>", "<Up>")
    assert values(desk, "Category")[1] == (2000, "some mice") and panel.place.text() == "Row 1 of 3"
    keys("<F7>")
    assert not panel.isVisible()


def test_a_vocabulary_opens_completes_answers_to_keys_and_flags_the_rest(desk, panel):
    keys("<Tab>")
    assert panel.view.field.popup.isVisible() and len(panel.view.field.completions) == 3
    keys("neg", "<Return>", "1", "other")
    assert panel.view.field.flag.isVisible()
    keys("<Return>")
    assert values(desk, "Mood") == [(1000, "négation"), (2000, "question"), (4000, "other")]
    assert [bool(panel.view.table.index(row, 3).data(Qt.ItemDataRole.DecorationRole)) for row in range(3)] == [0, 0, 1]
    keys("<Shift+Return>", "<Shift+Return>", "<Tab>")
    assert values(desk, "Mood")[0] == (1000, "négation") and panel.view.currentIndex().column() == 2


def test_the_table_follows_the_document_and_keeps_what_is_being_typed(desk, panel):
    keys("<Down>", "half")
    add_annotation(desk.document, "Gloss", 0, 500, "NEW")
    rename_tier(desk.document, "Category", "Class")
    keys(" done", "<Return>")
    assert values(desk, "Class")[1] == (2000, "half done") and panel.view.current_row == 3
    delete_annotation(desk.document, panel.view.row_annotation.id)
    assert panel.view.field.text() == "half done"
    desk.click("Gloss", 200)
    assert panel.view.current_row == 0
    panel.skip.setChecked(True)
    add_annotation(desk.document, "Gloss", 6000, 6500, "LAST")
    keys("<Return>")
    assert panel.view.row_annotation.value == "LAST"
    panel.columns.switched.emit("Mood", False)
    panel.columns.switched.emit("Notes", True)
    assert panel.view.table.tiers == ["Gloss", "Class", "Notes"]


def test_the_row_loops_and_subtitles_follow_into_the_next_document(qtbot, window, synthetic_video, tmp_path):
    session, subtitles = window.session, window.features["player"].subtitles
    said = [(0, 300, "Bonjour"), (1000, 1300, "Au\nrevoir")]
    open_file(qtbot, window, write_document(tmp_path / "a.eaf", {"S01-Trad": said, "S02-Trad": []}, synthetic_video))
    subtitles.menu.aboutToShow.emit()
    subtitles.menu.actions()[0].trigger()
    window.run_command("annotation.table")
    keys("<Return>")
    with qtbot.waitSignal(session.playback.jumped, timeout=60_000):
        assert session.playback.span == (1000, 1300)
    assert subtitles.isVisible() and subtitles.texts == {"S01-Trad": "Au revoir"}
    keys("<Esc>")
    assert not session.playback.playing and not session.project.modified
    open_file(qtbot, window, write_document(tmp_path / "b.eaf", {"S07-Trad": said, "S07-MD": said}))
    assert subtitles.texts == {"S07-Trad": "Bonjour"}


def test_in_the_partition_tab_opens_the_next_parents_slot_and_a_field_always_stays_open(desk):
    desk.propose()
    desk.double_click("Category", 1300)
    keys("some mice", "<Tab>")
    assert desk.editor.place == ("Category", 2000, 2600)
    keys("<Tab>", "some", "<Tab>", " miss", "<Backtab>")
    assert values(desk, "Category") == [(1000, "some mice"), (4000, "some miss")]
    assert desk.editor.place == ("Category", 2000, 2600) and len(desk.spans("Right")) == 3


def test_in_the_partition_the_list_opens_at_once_and_tab_alone_takes_nothing_from_it(desk):
    desk.double_click("Gloss", 1300)
    QApplication.processEvents()
    assert desk.editor.popup.isVisible() and not desk.editor.flag.isVisible()
    keys("<Tab>")
    assert desk.rows()[0][2] == "MAISON" and desk.editor.flag.isVisible()
    keys("ecou", "<Tab>", "ecole", "<Return>")
    assert [value for *_, value in desk.rows()] == ["MAISON", "ÉCOUTER", "ÉCOLE"]


def test_in_the_grid_too_tab_goes_on_typing_in_the_next_row(desk):
    desk.propose()
    desk.run("edit.grid")
    grid = desk.window.features["editing"].grid
    grid.view.edit(grid.table.index(grid.table.row_of(desk.document.tier("Gloss").at(2000).id), 0))
    keys("some", "<Tab>", "miss", "<Tab>", "es", "<Return>")
    assert [value for *_, value in desk.rows()] == ["MAISON", "some", "misses"] and len(desk.spans("Right")) == 3
