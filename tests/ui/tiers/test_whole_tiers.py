"""The forms that copy, derive and merge, and the sets of tiers."""

from PySide6.QtCore import Qt

from app.document.edits.annotations import add_annotation, set_value
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.formats.eaf.files import write_eaf
from tests.document.samples import snapshot
from tests.ui.driving import answer
from tests.ui.timeline.desk import entry, small_document


def shown(desk):
    return [tier.name for tier in desk.sheet.tiers]


def confirm(desk, dialog, forecast):
    """The forecast is right and changes nothing, and the edit is one step."""
    before = snapshot(desk.document)
    dialog.rehearse()
    assert forecast in dialog.forecast.text() and snapshot(desk.document) == before
    dialog.accept()
    assert not dialog.isVisible(), dialog.problem.text()
    undo(desk.document)
    assert snapshot(desk.document) == before
    desk.run("edit.redo")


def test_copying_a_tier_and_adding_a_participant(desk):
    dialog = desk.dialog("tier.copy")
    dialog.name.setText("Gloss 2")
    confirm(desk, dialog, "New tiers: 2. New annotations: 4.")
    assert shown(desk) == ["Gloss", "Category", "Gloss 2", "Category 2", "Notes"]
    undo(desk.document)

    dialog = desk.dialog("tier.participant")
    dialog.name.setText("B")
    dialog.rows["Category"].setText(1, "Kind B")
    dialog.rows["Notes"].setCheckState(0, Qt.CheckState.Unchecked)
    dialog.first.setText("A")
    confirm(desk, dialog, "Gloss B, Kind B")
    participants = {tier.name: tier.participant for tier in desk.sheet.tiers}
    assert participants == {"Gloss": "A", "Category": "A", "Notes": "", "Gloss B": "B", "Kind B": "B"}


def test_making_annotations_from_others(desk):
    add_annotation(desk.document, "Notes", 1500, 2100, "two words")
    dialog = desk.dialog("tier.overlaps")
    assert "at least two tiers" in dialog.forecast.text()
    dialog.tiers.tick(["Gloss", "Notes"])
    confirm(desk, dialog, "New annotations: 2.")
    assert desk.rows("Overlaps")[0] == (1500, 1600, "MAISON + two words")

    dialog = desk.dialog("tier.gaps")
    dialog.tiers.tick(["Gloss"])
    dialog.shortest.setValue(500)
    dialog.values.setCurrentIndex(1)
    confirm(desk, dialog, "New annotations: 1.")
    assert desk.rows("Gaps") == [(2600, 4000, "1400")]

    desk.session.set_active_tier("Gloss")
    confirm(desk, desk.dialog("tier.empty_children"), "New annotations: 2.")
    assert [value for *_, value in desk.rows("Category")] == ["noun", "", ""]

    desk.session.set_active_tier("Notes")
    confirm(desk, desk.dialog("tier.tokenise"), "New annotations: 2.")
    assert desk.rows("Notes (words)") == [(1500, 1800, "two"), (1800, 2100, "words")]


def test_merging_lists_the_conflicts_beforehand(desk, tmp_path):
    other = small_document()
    set_value(other, other.tier("Gloss").annotations[1].id, "CHIEN")
    add_annotation(other, add_tier(other, "Eyes").name, 0, 100, "shut")
    write_eaf(other, tmp_path / "second.eaf")
    desk.window.choose_file = lambda *_: tmp_path / "second.eaf"
    dialog = desk.dialog("file.merge")
    tier, mine, theirs = dialog.conflicts.rows.cells(0)
    assert (tier, mine.split()[-1], theirs.split()[-1]) == ("Gloss", "<b>CHAT", "CHIEN")
    assert [dialog.rows["Eyes"].text(column) for column in (1, 2)] == ["Eyes (new)", "1"]
    dialog.rows["Gloss"].setCheckState(0, Qt.CheckState.Unchecked)
    assert dialog.rows["Category"].checkState(0) == Qt.CheckState.Unchecked
    dialog.rows["Category"].setCheckState(0, Qt.CheckState.Checked)
    confirm(desk, dialog, "New annotations: 1. Conflicts: 1.")
    assert (desk.rows()[1][2], desk.rows("Gloss (second)")) == ("<b>CHAT", [(2000, 2600, "CHIEN")])


def test_sets_of_tiers_are_saved_switched_and_deleted(desk, monkeypatch, tmp_path):
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    for name, tiers in (("Glossing", ["Gloss", "Category"]), ("Notes", ["Notes"])):
        dialog = desk.dialog("tier.sets")
        dialog.name.setCurrentText(name)
        dialog.tiers.tick(tiers)
        dialog.accept()
        assert shown(desk) == tiers
    for tiers in (["Gloss", "Category", "Notes"], ["Gloss", "Category"]):
        desk.run("tier.next_set")
        assert shown(desk) == tiers
    (menu := desk.window.commands.menu("tier/sets")).aboutToShow.emit()
    assert entry(menu, "Glossing").isChecked()
    entry(menu, "Notes").trigger()
    assert shown(desk) == ["Notes"]
    dialog = desk.dialog("tier.sets")
    dialog.name.setCurrentText("Notes")
    answer(desk.window, "delete")
    dialog.delete.click()
    assert (tmp_path / "TierSet.xml").read_text().count("<TIERSET ") == 1
