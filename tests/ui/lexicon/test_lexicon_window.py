import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.cli.main import main
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.files import read_eaf
from app.formats.lexicon.folder import LexiconFolder
from tests.analysis.lexicon.recordings import TIER, write_recording
from tests.ui.driving import PATIENCE_MS, open_file, press


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lexicon") / "corpus"
    write_recording(folder, "a", "ROND", "CROISER", "DORMIR")
    write_recording(folder, "b", "NON", "ROND", "ROND", "NON", values=["NON", "ROND", "ROND", "ROND"], seed=1)
    write_recording(folder, "c", "DORMIR", "ROND", "DONNER", "ROND", proposed=True, seed=2)
    return folder


class Desk:
    def __init__(self, qtbot, window, corpus):
        self.qtbot, self.window, self.corpus, self.menu = qtbot, window, corpus, window.features["lexicon"]
        self.inspector, self.path = window.features["review"].panel.inspector, corpus / "lexicon.signlex"

    def settle(self):
        def is_idle():
            dialog = QApplication.activeModalWidget()
            return not (self.window.jobs or getattr(dialog, "is_busy", False) or self.menu.live.is_busy)

        self.qtbot.wait(1)
        self.qtbot.waitUntil(is_idle, timeout=PATIENCE_MS)
        return QApplication.activeModalWidget()

    def build(self):
        assert main(["lexicon", "add", str(self.path), *(str(self.corpus / f"{name}.eaf") for name in "ab")]) == 0

    def open(self, name):
        open_file(self.qtbot, self.window, self.corpus / f"{name}.eaf")
        self.settle()

    def entry(self, gloss):
        self.menu.browser.present()
        self.settle()
        self.menu.browser.entries.go_to(gloss)
        self.menu.browser.tabs.setCurrentWidget(self.menu.browser.entry_page)
        self.settle()
        return self.menu.browser.entry_page

    def apply(self, gloss=None):
        dialog = self.settle()
        if gloss:
            dialog.gloss.setText(gloss)
            self.qtbot.keyClick(dialog.gloss, Qt.Key.Key_Return)
        preview = self.settle().status.text()
        dialog.apply_button.click()
        if self.settle():
            dialog.reject()
        return preview

    def to_editor(self):
        with self.qtbot.waitActive(self.window):
            self.menu.browser.close()
            self.window.activateWindow()

    def values(self, names="abc"):
        return [
            " ".join(each.value for each in read_eaf(self.corpus / f"{n}.eaf").tier(TIER).annotations) for n in names
        ]

    def stored(self):
        lexicon = LexiconFolder.open(self.path).lexicon
        counts = dict(zip((each.gloss for each in lexicon.entries), lexicon.counts.tolist(), strict=True))
        assert [term.value for term in read_ecv(self.path / "lexicon.ecv")["lexicon"].terms] == list(counts)
        return counts


@pytest.fixture
def desk(qtbot, window, recordings, tmp_path):
    return Desk(qtbot, window, shutil.copytree(recordings, tmp_path / "corpus"))


def test_two_documents_make_a_lexicon_that_glosses_a_third_and_a_gloss_is_renamed_in_all(qtbot, desk):
    window, inspector = desk.window, desk.inspector
    window.choose_folder = lambda _: desk.corpus
    window.choose_files = lambda *_: [desk.corpus / "a.eaf", desk.corpus / "b.eaf"]
    window.run_command("lexicon.new")
    window.run_command("lexicon.add_documents")
    desk.settle().confirm.click()
    desk.settle()
    assert desk.stored() == {"CROISER": 1, "DORMIR": 1, "NON": 1, "ROND": 4}

    desk.to_editor()
    desk.open("c")
    window.session.review_requested.emit()
    loops, live = desk.menu.suggester.panel, desk.menu.live
    qtbot.waitUntil(lambda: bool(loops.page.clips) and loops.page.reel(1) is not None, timeout=PATIENCE_MS)
    assert [(each.caption, each.video.name) for each in loops.page.clips[:2]] == [
        ("This sign", "c.mp4"),
        ("1  DORMIR", "a.mp4"),
    ]
    assert loops.page.reel(1).images
    for key in ("1", "Return", "1", "Return"):
        press(window, key)
    inspector.value.setFocus()
    qtbot.keyClicks(inspector.value, "cro")
    qtbot.waitUntil(lambda: inspector.suggestions.glosses == ["CROISER"])
    assert [each.value for each in inspector.value.completions] == ["CROISER"]
    qtbot.keyClicks(inspector.value, "isser")
    qtbot.waitUntil(lambda: loops.remark.text() == "“croisser” is new: Enter adds it. It nearly spells: CROISER.")
    inspector.value.selectAll()
    qtbot.keyClicks(inspector.value, "DONNER")
    qtbot.waitUntil(lambda: loops.remark.text().startswith("“DONNER” is new"))
    qtbot.keyClick(inspector.value, Qt.Key.Key_Return)
    press(window, "Return")
    desk.settle()
    assert live.ready.lexicon.entry("DONNER") and "DONNER" not in desk.stored()
    press(window, "Ctrl+Z")
    desk.settle()
    assert not live.ready.lexicon.entry("DONNER")
    for key in ("Ctrl+Y", "Ctrl+S"):
        press(window, key)
    desk.settle()
    before, counts = desk.values(), desk.stored()
    assert before[2] == "DORMIR ROND DONNER" and (counts["DONNER"], counts["ROND"]) == (1, 5)

    desk.entry("ROND").rename_button.click()
    assert desk.apply("CERCLE") == "To do: 5 changes in 3 documents."
    assert desk.values() == [each.replace("ROND", "CERCLE") for each in before]
    assert desk.stored()["CERCLE"] == 5 and "ROND" not in desk.stored()
    assert read_eaf(desk.corpus / "a.eaf").tier("Translation").annotations[0].value == "ROND"
    desk.menu.browser.undo_button.click()
    desk.apply()
    assert (desk.values(), desk.stored()) == (before, counts)


def test_an_entrys_page_mends_a_wrong_gloss_and_glosses_more_signs_in_closed_documents(desk):
    desk.build()
    desk.open("a")
    page, browser = desk.entry("ROND"), desk.menu.browser
    assert len(page.page.clips) == 4
    page.page.go_to(0)
    page.regloss_button.click()
    desk.apply("NON")
    assert desk.values("b") == ["NON ROND ROND NON"] and desk.stored()["NON"] == 2

    browser.group()
    desk.settle()
    group = sorted(each.start_ms for each in browser.unglossed.page.clips)
    page.more_button.click()
    desk.settle()
    assert sorted(each.start_ms for each in browser.unglossed.page.clips[:2]) == group
    browser.unglossed.page.toggle([2, 3])
    browser.unglossed.accept_button.click()
    desk.apply()
    assert desk.values("c") == ["ROND ROND"] and desk.stored()["ROND"] == 5

    desk.entry("NON").rename_button.click()
    desk.apply("DORMIR")
    assert desk.values("b") == ["DORMIR ROND ROND DORMIR"] and desk.stored() == {"CROISER": 1, "DORMIR": 3, "ROND": 5}
    assert main(["undo", str(desk.corpus), "--apply"]) == 0 and desk.stored()["NON"] == 2


def test_a_sign_is_looked_up_and_linked_tiers_refer_to_their_entries(qtbot, desk):
    desk.build()
    saved = (desk.corpus / "a.eaf").read_bytes()
    desk.open("c")
    session, browser = desk.window.session, desk.menu.browser
    page = desk.entry("ROND")
    page.edit_button.click()
    dialog = desk.settle()
    dialog.translations.setText("cercle; tour")
    dialog.confirm.click()
    desk.settle()
    browser.entries.search.setText("tou")
    assert [each.caption for each in browser.gallery.page.clips] == ["ROND"]
    browser.entries.search.clear()
    browser.entries.hands.setCurrentIndex(2)
    assert [each.caption for each in browser.gallery.page.clips] == ["CROISER"]
    browser.entries.hands.setCurrentIndex(0)
    assert (desk.corpus / "a.eaf").read_bytes() == saved

    desk.window.run_command("lexicon.link")
    desk.apply()
    session.select([session.document.proposals(TIER)[0].id])
    desk.window.run_command("lexicon.look_up")
    browser.gallery.take_button.click()
    desk.window.run_command("review.accept")
    desk.inspector.value.selectAll()
    qtbot.keyClicks(desk.inspector.value, "NEUF")
    for command in ("review.accept", "file.save"):
        desk.window.run_command(command)
        desk.settle()
    ids = {term.value: term.id for term in read_ecv(desk.path / "lexicon.ecv")["lexicon"].terms}
    annotations = [each for name in "ac" for each in read_eaf(desk.corpus / f"{name}.eaf").tier(TIER).annotations]
    assert desk.values("c") == ["DORMIR NEUF"]
    assert [each.cve_ref for each in annotations] == [ids[each.value] for each in annotations]


def test_a_missing_video_and_a_damaged_or_newer_lexicon_are_told(qtbot, desk):
    desk.build()
    (desk.corpus / "a.mp4").unlink()
    (desk.path / "changes" / "half.zip").write_bytes(b"PK")
    desk.open("c")
    assert "half.zip: this part of the lexicon is damaged" in desk.window.banner.text
    page = desk.entry("DORMIR")
    qtbot.waitUntil(lambda: page.page.reel(0) is not None, timeout=PATIENCE_MS)
    assert "a.mp4" in page.page.reel(0).failure

    (desk.path / "lexicon.json").write_text('{"signloom_lexicon": 2}')
    desk.menu.live.update()
    desk.settle()
    assert "newer Signloom" in desk.menu.browser.status.text() and not desk.menu.browser.entries.matches
