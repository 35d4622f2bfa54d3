from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableWidgetItem

from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.undo import undo
from app.document.entry_styles import styled_entries
from app.formats.eaf.etf import apply_template
from app.formats.project.project import Project
from tests.document.samples import BILINGUAL_TEMPLATE

KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


def opened(qtbot, desk, name):
    dialog = desk.dialog("tier.vocabularies")
    dialog.activateWindow()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is dialog, timeout=60_000)
    dialog.choice.setCurrentText(name)
    return dialog


def type_keys(text):
    for letter in text:
        QTest.keyClick(QApplication.focusWidget(), KEYS.get(letter, letter))


def test_three_words_with_enter_after_each_are_three_entries_and_one_more_enter_applies(qtbot, desk):
    dialog = opened(qtbot, desk, "New vocabulary")
    dialog.name.setFocus()
    type_keys("sides\nleft\nright\nboth\n")
    assert dialog.isVisible()
    type_keys("\n")
    assert [term.value for term in desk.document.store.vocabularies["sides"].terms] == ["left", "right", "both"]


def test_editing_a_bilingual_vocabulary_loses_nothing_and_is_one_step(qtbot, desk):
    document = desk.document
    apply_template(document, BILINGUAL_TEMPLATE)
    dutch = add_child(document, add_annotation(document, "Signe", 0, 90, "CHIEN").id, "Gebaar", "HOND")
    before, revision = document.vocabulary_of("Signe"), document.history.revision
    opened(qtbot, desk, "Animaux").accept()
    assert document.history.revision == revision

    dialog = opened(qtbot, desk, "Animaux")
    assert (dialog.terms.rowCount(), dialog.terms.horizontalHeaderItem(2).text()) == (4, "Value (nld)")
    dialog.name.setText("Faune")
    dialog.terms.item(0, 2).setText("HONDJE")
    dialog.terms.start_new_entry()
    type_keys("CHAT\t\tKAT")  # the cell is still open
    dialog.accept()
    after = document.vocabulary_of("Signe")
    assert (after.name, after.descriptions) == ("Faune", before.descriptions)
    assert after.terms[:6] == (before.terms[0], before.terms[1]._replace(value="HONDJE"), *before.terms[2:])
    assert [(term.value, term.language) for term in [*after.entries.values()][3]] == [("CHAT", "fra"), ("KAT", "nld")]
    assert document.annotation(dutch.id).value == "HONDJE"
    undo(document)
    assert (document.vocabulary_of("Signe"), document.annotation(dutch.id)) == (before, dutch)


def test_a_repeated_value_is_refused_in_the_dialog_and_can_be_deleted(qtbot, desk):
    dialog = opened(qtbot, desk, "signs")
    dialog.terms.start_new_entry()
    type_keys("MAISON\n\n")
    assert "“MAISON” is twice" in dialog.problem.text()
    dialog.terms.setCurrentCell(3, 0)
    QTest.keyClick(dialog.terms, Qt.Key.Key_Delete)
    dialog.accept()
    assert not dialog.isVisible() and len(desk.document.vocabulary_of("Gloss").terms) == 3


def test_an_entrys_key_gives_its_value_and_its_colour_shows(qtbot, desk):
    dialog = opened(qtbot, desk, "signs")
    dialog.terms.setFocus()
    dialog.terms.setCurrentCell(0, 2)
    type_keys("s\ns\n")
    assert "S (Split at the playhead)" in dialog.shadowed.text()
    dialog.accept()
    assert "Two entries of “signs” have the key S" in dialog.problem.text()
    dialog.terms.item(1, 2).setText("2")
    dialog.terms.setCurrentCell(0, 3)
    type_keys("red\n")
    dialog.accept()
    desk.window.activateWindow()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is desk.window, timeout=60_000)

    desk.click("Gloss", 2300)
    desk.press("S")
    desk.session.select(())
    desk.session.set_range((3000, 3500))
    desk.press("É")  # the 2 of an AZERTY keyboard
    assert desk.rows()[1:3] == [(2000, 2600, "ÉCOLE"), (3000, 3500, "ÉCOUTER")]
    picture = desk.staves.grab().toImage()
    red, plain = (picture.pixelColor(desk.point("Gloss", time)) for time in (2560, 1560))
    assert red.red() > red.blue() + 40 and plain != red
    desk.press("Ctrl+Z")
    assert len(desk.rows()) == 3

    desk.click("Gloss", 2300)
    desk.press("F2")
    desk.type("s")
    assert desk.editor.text() == "s"


def test_adding_a_language_names_the_first_one(qtbot, desk):
    dialog = opened(qtbot, desk, "signs")
    dialog.add_language.click()
    QApplication.activeModalWidget().accept()
    assert dialog.terms.horizontalHeaderItem(2).text() == "Value (eng)"
    dialog.terms.setItem(2, 2, QTableWidgetItem("HOUSE"))
    dialog.accept()
    vocabulary = desk.document.vocabulary_of("Gloss")
    entry = vocabulary.entries[desk.document.tier("Gloss").annotations[0].cve_ref]
    assert [(term.value, term.language) for term in entry] == [("MAISON", "fra"), ("HOUSE", "eng")]


def test_a_vocabulary_is_exported_linked_and_imported_again(qtbot, desk, tmp_path):
    document, file = desk.document, tmp_path / "shared" / "signs.ecv"
    file.parent.mkdir()
    desk.window.choose_target = desk.window.choose_file = lambda *_: file
    desk.dialog("tier.export_ecv").accept()
    dialog = desk.dialog("tier.link_ecv")
    assert dialog.tiers.ticked() == ["Gloss"] and "Others keep their value: 2" in dialog.forecast.text()
    assert not document.vocabulary_of("Gloss").url
    dialog.address.setText("https://team.invalid/signs.ecv")
    dialog.accept()
    desk.session.project.save()
    with Project.open(desk.session.project.path, read_only=True) as again:
        linked = again.document.vocabulary_of("Gloss")
        assert (linked.url, len(linked.terms)) == ("https://team.invalid/signs.ecv", 3)

    dialog = opened(qtbot, desk, "signs")
    dialog.terms.setFocus()
    dialog.terms.setCurrentCell(2, 0)
    type_keys("x\t\tm\n")
    assert dialog.terms.item(2, 0).text() == "MAISON"
    dialog.accept()
    assert [(terms[0].value, style.key) for terms, style in styled_entries(document, "Gloss")] == [("MAISON", "M")]

    desk.dialog("tier.import_ecv").accept()
    assert (document.vocabulary_of("Gloss").url, len(document.vocabulary_of("Gloss").terms)) == (None, 3)
