import pytest

from app.document.edits.undo import undo
from tests.analysis.corpus.sample import write_document
from tests.formats.exchange.cells.test_workbooks import write_xlsx
from tests.ui.driving import open_file, wait_for_jobs


class Importing:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    def start(self, path):
        self.window.choose_file = lambda *_: path
        self.window.commands["import.annotations"].trigger()
        return self.dialog()

    def dialog(self):
        wait_for_jobs(self.qtbot, self.window)
        return self.window.features["exchange"].importer.dialog

    def choose(self, box, value):
        assert box.isVisible() and box.findData(value) >= 0
        box.setCurrentIndex(box.findData(value))
        box.activated.emit(box.currentIndex())
        wait_for_jobs(self.qtbot, self.window)

    def annotations(self):
        tiers = self.window.session.document.tiers
        return [(item.tier, item.start, item.value) for tier in tiers for item in tier.annotations]


@pytest.fixture
def importing(qtbot, window, tmp_path):
    open_file(qtbot, window, write_document(tmp_path / "a.eaf", {"MD": []}))
    return Importing(qtbot, window)


def test_import_asks_what_is_ambiguous_and_is_one_undo_step(importing, window, tmp_path):
    (tmp_path / "in.csv").write_text("tier;start;end;value\nMD;1;2;'=AVOIR\nMG;3;4;<b>\n")
    dialog = importing.start(tmp_path / "in.csv")
    assert "seconds or milliseconds" in dialog.message.text() and not dialog.import_button.isEnabled()
    importing.choose(dialog.grid.unit_boxes[1], "s")
    assert dialog.preview.rows.cells(1) == ["MG", "", "00:00:03.000", "00:00:04.000", "<b>"]
    dialog.import_button.click()
    assert importing.annotations() == [("MD", 1000, "=AVOIR"), ("MG", 3000, "<b>")]
    document = window.session.document
    undo(document)
    assert (document.annotation_count, len(document.tiers), document.history.can_undo) == (0, 1, False)

    (tmp_path / "in.csv").write_text("nothing of use")
    dialog = importing.start(tmp_path / "in.csv")
    assert "in.csv" in dialog.message.text() and not dialog.import_button.isEnabled()
    dialog.reject()
    assert importing.start(tmp_path / "absent.csv") is None and "absent.csv" in window.banner.text


def test_every_choice_reaches_the_preview_and_dropped_files_take_turns(importing, window, tmp_path):
    (tmp_path / "in.csv").write_bytes("ПРИВЕТ;40;10;b\nПОКА;90;50;a\n".encode("cp1251"))
    dialog = importing.start(tmp_path / "in.csv")
    importing.choose(dialog.encoding, "cp1251")
    for column, role in enumerate(["value", "end", "start", "recording"]):
        importing.choose(dialog.grid.role_boxes[column], role)
    importing.choose(dialog.recording, "a")
    importing.choose(dialog.grid.unit_boxes[2], "frames")
    assert dialog.frame_rate.isVisible() and "--" not in dialog.message.text()
    dialog.frame_rate.setValue(50)
    assert importing.dialog().preview.rows.cells(0) == ["in", "", "00:00:01.000", "00:00:01.800", "ПОКА"]

    sheets = {name: [["tier", "start_s", "end_s", "value"], ["MD", 1, 2, name]] for name in ("UN", "DEUX")}
    window.files_dropped.emit([write_xlsx(tmp_path / "b.xlsx", sheets)])
    assert importing.dialog() is dialog
    dialog.import_button.click()
    dialog = importing.dialog()
    importing.choose(dialog.sheet, "DEUX")
    dialog.import_button.click()
    assert importing.annotations() == [("MD", 1000, "DEUX"), ("in", 1000, "ПОКА")] and "UN" in window.banner.text


def test_frames_are_those_of_the_open_video(qtbot, window, synthetic_video, tmp_path):
    open_file(qtbot, window, write_document(tmp_path / "a.eaf", {"MD": []}, synthetic_video))
    (tmp_path / "in.csv").write_text("tier,start_frame,end_frame,value\nMD,10,20,X\n")
    dialog = Importing(qtbot, window).start(tmp_path / "in.csv")
    assert dialog.frame_rate.text() == "25" and "at 25 a second" in dialog.message.text()
    assert dialog.preview.rows.cells(0)[2:4] == ["00:00:00.400", "00:00:00.800"]
    dialog.reject()
    assert not window.session.document.annotation_count
