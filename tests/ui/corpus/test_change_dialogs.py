from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.analysis.corpus.changes.records import recorded_changes
from app.document.edits.annotations import add_annotation
from app.formats.eaf.etf import LSF_TEMPLATE
from app.formats.eaf.files import read_eaf
from tests.analysis.corpus.sample import write_corpus
from tests.ui.driving import PATIENCE_MS, open_file


def idle(qtbot):
    qtbot.waitUntil(lambda: not QApplication.activeModalWidget().is_busy, timeout=PATIENCE_MS)
    return QApplication.activeModalWidget()


def values(document):
    return [each.value for each in document.tier("A-MD").annotations]


def test_replacing_with_the_open_document_among_the_others_then_undoing(qtbot, window, tmp_path):
    window.choose_folder = lambda _: write_corpus(tmp_path / "corpus")
    window.run_command("corpus.replace")
    idle(qtbot).reject()
    one, two = tmp_path / "corpus" / "one.eaf", tmp_path / "corpus" / "later" / "two.eaf"
    saved = one.read_bytes(), two.read_bytes()
    open_file(qtbot, window, one)
    document = window.session.document
    add_annotation(document, "A-MD", 5000, 5400, "PT:unsaved")
    window.run_command("corpus.replace")
    dialog = idle(qtbot)
    dialog.wanted.text.setText("pt:")
    dialog.replacement.setText("IX:")
    assert not dialog.apply_button.isEnabled()
    qtbot.keyClick(dialog.replacement, Qt.Key.Key_Return)
    assert idle(qtbot).status.text() == "To do: 4 changes in 2 documents."
    lines = dialog.table.preview
    lines.setData(lines.index(2, 0), Qt.CheckState.Unchecked.value, Qt.ItemDataRole.CheckStateRole)
    dialog.apply_button.click()
    assert idle(qtbot).status.text() == "Done: 3 changes in 2 documents."
    assert values(document) == ["ÉCOLE", "IX:là", "=AVOIR", "PT:moi", "IX:unsaved"]
    assert one.read_bytes() == saved[0] and values(read_eaf(two))[0] == "IX:là"

    dialog.undo_button.click()
    idle(qtbot).apply_button.click()
    idle(qtbot).reject()
    assert values(document) == ["ÉCOLE", "PT:là", "=AVOIR", "PT:moi", "PT:unsaved"]
    assert (one.read_bytes(), two.read_bytes()) == saved


def test_an_update_saves_the_open_document_and_an_interrupted_one_is_told_at_the_next_start(
    qtbot, make_window, tmp_path
):
    window = make_window()
    window.features["corpus"].corpus.set_folder(write_corpus(tmp_path))
    open_file(qtbot, window, tmp_path / "one.eaf")
    window.choose_file = lambda *_: LSF_TEMPLATE
    window.run_command("corpus.update")
    idle(qtbot).choose_button.click()
    idle(qtbot).apply_button.click()
    idle(qtbot).reject()
    assert read_eaf(tmp_path / "one.eaf").has_tier("Traduction") and not window.isWindowModified()
    window.close()

    (recorded_changes(tmp_path)[0].place / "unfinished").touch()
    window = make_window()
    assert "stopped abruptly" in window.banner.text
    window.banner.button.click()
    idle(qtbot).apply_button.click()
    idle(qtbot).reject()
    assert not read_eaf(tmp_path / "one.eaf").has_tier("Traduction")
