"""The Tier menu and the column of names."""

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableWidgetItem

from app.document import Constraint, Vocabulary
from app.document.edits.annotations import completions, set_value
from app.document.edits.tiers import change_tier
from app.document.edits.undo import undo
from app.document.edits.vocabularies import set_vocabulary
from app.formats.eaf.files import read_eaf, write_eaf
from tests.ui.driving import answer, open_file
from tests.ui.timeline.desk import LEFT, PLAIN, Desk, drag, entry, small_document

ECV = """<?xml version="1.0" encoding="UTF-8"?>
<CV_RESOURCE AUTHOR="" DATE="2020-01-01T00:00:00Z" VERSION="0.2"><LANGUAGE LANG_ID="fra"/>
<CONTROLLED_VOCABULARY CV_ID="lexicon"><CV_ENTRY_ML CVE_ID="7"><CVE_VALUE LANG_REF="fra">ARBRE</CVE_VALUE></CV_ENTRY_ML>
</CONTROLLED_VOCABULARY></CV_RESOURCE>"""


def names(desk):
    return [tier.name for tier in desk.sheet.tiers]


def name_at(desk, tier):
    return QPoint(60, desk.point(tier, 0).y())


def test_adding_and_renaming(desk):
    desk.press("Ctrl+T")
    dialog = QApplication.activeModalWidget()
    dialog.name.setText("Notes")
    dialog.accept()
    assert "already a tier" in dialog.problem.text()
    dialog.name.setText("Phases")
    dialog.parent_tier.setCurrentText("Gloss")
    dialog.constraint.setCurrentText("Time subdivision")
    dialog.vocabulary.setCurrentText("signs")
    dialog.participant.setCurrentText("S059")
    dialog.accept()
    tier = desk.document.tier("Phases")
    assert (tier.parent, tier.constraint, tier.participant) == ("Gloss", Constraint.TIME_SUBDIVISION, "S059")
    assert tier.linguistic_type.vocabulary == "signs" and names(desk) == ["Gloss", "Category", "Phases", "Notes"]

    QTest.mouseDClick(desk.partition.headers, LEFT, PLAIN, name_at(desk, "Gloss"))
    dialog, kind = QApplication.activeModalWidget(), desk.document.tier("Gloss").linguistic_type
    dialog.name.setText("MD")
    dialog.accept()
    assert desk.session.active_tier == "MD" and desk.document.tier("MD").linguistic_type == kind
    undo(desk.document)
    assert desk.session.active_tier == "Gloss" and len(desk.rows()) == 3


def test_ordering_colouring_hiding_and_deleting(desk):
    drag(desk.partition.headers, name_at(desk, "Gloss"), name_at(desk, "Notes"))
    assert names(desk) == ["Notes", "Gloss", "Category"]
    desk.press("Ctrl+Shift+Up")
    assert names(desk) == ["Gloss", "Category", "Notes"]
    menu = desk.context_menu(desk.partition.headers, name_at(desk, "Notes"))
    entry(entry(menu, "Tier colour").menu(), "Teal").trigger()
    entry(menu, "Hide the tier").trigger()
    menu.close()
    assert desk.document.tier("Notes").colour == "#12917a"
    assert names(desk) == ["Gloss", "Category"] and desk.partition.corner.count.text() == "2 of 3 tiers"
    dialog = desk.dialog("tier.choose")
    dialog.list.tick(["Gloss", "Notes"])
    dialog.accept()
    assert names(desk) == ["Gloss", "Notes"]

    desk.click("Gloss", 1300)
    answer(desk.window, "cancel", "delete")
    desk.run("tier.delete")
    assert len(desk.rows()) == 3
    desk.run("tier.delete")
    assert (names(desk), desk.session.active_tier, desk.session.selection) == (["Notes"], "Notes", ())
    desk.partition.grab()
    undo(desk.document)
    desk.click("Gloss", 1300)
    assert desk.current.value == "MAISON"


def test_editing_a_vocabulary_keeps_the_ids_of_its_entries(desk):
    before = desk.document.vocabulary_of("Gloss").terms
    dialog = desk.dialog("tier.vocabularies")
    dialog.terms.item(0, 0).setText("COLLÈGE")
    dialog.terms.item(1, 0).setText("")
    dialog.terms.setItem(3, 0, QTableWidgetItem("CHAT"))
    dialog.accept()
    after = desk.document.vocabulary_of("Gloss").terms
    assert [term.value for term in after] == ["COLLÈGE", "MAISON", "CHAT"]
    assert [term.id for term in after[:2]] == [before[0].id, before[2].id]


def test_renaming_and_deleting_a_vocabulary(desk, tmp_path):
    document = desk.document
    before = document.vocabulary_of("Gloss")
    annotation = set_value(document, document.tier("Gloss").annotations[0].id, "MAISON")
    assert annotation.cve_ref
    dialog = desk.dialog("tier.vocabularies")
    dialog.name.setText("lexique")
    dialog.accept()
    write_eaf(document, tmp_path / "renamed.eaf")
    saved = read_eaf(tmp_path / "renamed.eaf")
    assert [each.name for each in saved.vocabularies] == [saved.vocabulary_of("Gloss").name] == ["lexique"]
    assert saved.annotation(annotation.id).cve_ref == saved.vocabulary_of("Gloss").find("MAISON").id
    dialog = desk.dialog("tier.vocabularies")
    dialog.delete.click()
    dialog.accept()
    assert not document.vocabularies and document.annotation(annotation.id) == annotation._replace(cve_ref=None)
    undo(document)
    undo(document)
    assert document.vocabulary_of("Gloss") == before and document.annotation(annotation.id) == annotation


def test_a_web_vocabulary_asks_for_a_local_copy(qtbot, window, tmp_path):
    document = small_document()
    set_vocabulary(document, Vocabulary("lexicon", url="https://example.invalid/words.ecv"))
    change_tier(document, "Notes", vocabulary="lexicon")
    write_eaf(document, tmp_path / "web.eaf")
    (copy := tmp_path / "copy.ecv").write_text(ECV, encoding="utf-8")
    open_file(qtbot, window, tmp_path / "web.eaf")
    while "give it a local copy" not in window.banner.text:
        assert window.banner.messages
        window.banner.dismiss()
    window.choose_file = lambda *_: copy
    window.banner.button.click()
    assert [term.value for term in completions(Desk(window).document, "Notes", "arb")] == ["ARBRE"]
