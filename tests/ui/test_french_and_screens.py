import pytest
from PySide6.QtCore import QMargins, QRect, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QFileSystemModel, QLabel, QWidget

from app.analysis.corpus.wording import kind_label
from app.analysis.run.catalogue import all_analyses
from app.document import Proposal
from app.ui.application import create_application
from app.ui.review.evidence import remarks_on
from app.ui.shell.screen import give_first_size
from resources.messages import set_language
from signing_space.rules import rules_with


def test_rules_and_kinds_have_french_names():
    set_language("fr")
    for rule in rules_with():
        assert rule.name not in remarks_on(Proposal(tier="", start=0, end=1, details={"rule": rule.name}))[0]
    assert remarks_on(Proposal(tier="", start=0, end=1, details={"rule": "Open"}))[0].endswith("Open")
    assert [kind for analysis in all_analyses() for kind in analysis.tiers if kind_label(kind) == kind] == []


def test_qts_file_dialog_is_french_throughout(qtbot, monkeypatch, tmp_path):
    def texts():
        dialog = QFileDialog(options=QFileDialog.Option.DontUseNativeDialog, directory=str(tmp_path))
        qtbot.addWidget(dialog)
        files = dialog.findChild(QFileSystemModel)
        return {label.text() for label in dialog.findChildren(QLabel)} | {files.type(files.index(str(tmp_path)))}

    create_application()
    english = texts()
    monkeypatch.setenv("SIGNLOOM_LANGUAGE", "fr")
    create_application()
    assert len(english) == 4 and not english & texts()
    monkeypatch.setenv("SIGNLOOM_LANGUAGE", "en")
    create_application()
    assert texts() == english


@pytest.mark.parametrize(("width", "height", "is_small"), [(1366, 728, True), (1280, 672, True), (2560, 1400, False)])
def test_the_first_window_fits_the_screen_with_its_title_bar(qtbot, width, height, is_small):
    qtbot.addWidget(window := QWidget())
    give_first_size(window, room := QRect(0, 0, width, height))
    assert room.contains(window.geometry().marginsAdded(QMargins(4, 36, 4, 4)))
    assert (window.windowState() == Qt.WindowState.WindowMaximized) == is_small


def test_a_dialog_taller_than_the_screen_is_made_to_fit(qtbot):
    create_application()
    qtbot.addWidget(dialog := QDialog())
    room = dialog.screen().availableGeometry()
    dialog.resize(400, room.height() + 100)
    dialog.show()
    dialog.activateWindow()
    qtbot.waitUntil(lambda: room.contains(dialog.frameGeometry()), timeout=60_000)
