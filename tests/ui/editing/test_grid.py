"""The grid of annotations, and finding and replacing in it."""

from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from app.document import Annotation
from app.document.edits.tiers import rename_tier
from app.document.edits.undo import undo
from app.ui.editing.grid_table import DURATION, SORT_KEYS, VALUE, GridTable
from tests.ui.timeline.desk import LEFT, PLAIN


def values(grid):
    return [grid.table.index(row, VALUE).data() for row in range(grid.table.rowCount())]


def test_the_grid_sorts_follows_edits_and_edits_in_place(desk):
    grid = desk.window.features["editing"].grid
    desk.press("Ctrl+Shift+G")
    assert values(grid) == ["MAISON", "noun", "<b>CHAT", "PT:PRO1"]
    header = grid.view.horizontalHeader()
    for _ in range(2):
        QTest.mouseClick(header.viewport(), LEFT, PLAIN, QPoint(header.sectionViewportPosition(VALUE) + 20, 8))
    assert values(grid) == ["PT:PRO1", "noun", "MAISON", "<b>CHAT"]
    cell = grid.view.visualRect(grid.table.index(0, VALUE)).center()
    QTest.mouseClick(grid.view.viewport(), LEFT, PLAIN, cell)
    assert desk.session.playhead == 4000
    QTest.mouseDClick(grid.view.viewport(), LEFT, PLAIN, cell)
    desk.type("MZ")
    desk.press("Return")
    assert values(grid) == ["noun", "MZ", "MAISON", "<b>CHAT"] and desk.current.value == "MZ"
    rename_tier(desk.document, "Gloss", "Signs")
    assert grid.table.index(1, 1).data() == "Signs"


def test_find_and_replace_with_a_regular_expression(desk):
    grid = desk.window.features["editing"].grid
    desk.press("Ctrl+H")
    grid.regex.setChecked(True)
    desk.type("^(m|pt")
    desk.press("Return")
    assert "not valid" in grid.summary.text() and not grid.replace_all.isEnabled()
    desk.type(")")
    desk.press("Return", "Return")
    assert desk.current.value == "PT:PRO1" and desk.session.highlights["find"] == [(1000, 1600), (4000, 4500)]
    grid.replacement.setText("[$1]")
    QTest.mouseClick(grid.replace_one, LEFT)
    assert [row[2] for row in desk.rows()] == ["MAISON", "<b>CHAT", "[PT]:PRO1"]
    undo(desk.document)
    QTest.mouseClick(grid.replace_all, LEFT)
    assert [row[2] for row in desk.rows()] == ["[M]AISON", "<b>CHAT", "[PT]:PRO1"]
    undo(desk.document)
    assert not desk.document.history.can_undo
    desk.window.docks["grid"].close()
    assert desk.session.highlights["find"] == []


@given(st.booleans(), st.lists(st.tuples(st.integers(0, 8), st.integers(0, 4)), max_size=30))
def test_a_patched_table_equals_one_sorted_afresh(descending, changes):
    table, known = GridTable(), {}
    table.key, table.descending = SORT_KEYS[DURATION], descending
    for number, length in changes:
        name = f"a{number}"
        known[name] = Annotation(name, "T", number, number + length) if length else None
        table.patch({name}, known.get)
    expected = sorted(filter(None, known.values()), key=table.key, reverse=descending)
    assert [table.item(row) for row in range(table.rowCount())] == expected
    assert [table.row_of(item.id) for item in expected] == list(range(len(expected)))
