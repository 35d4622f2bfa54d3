from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.undo import undo
from app.formats.eaf.etf import apply_template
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
