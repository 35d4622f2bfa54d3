from collections import Counter

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit

from app.document import Origin, Proposal
from app.ui.review.evidence import origin_of
from app.ui.shell.guide import GuideWindow
from app.ui.shell.keys_dialog import KeysDialog
from app.ui.theme import colours
from tests.ui.driving import open_file, press, wait_for_jobs

ELAN_KEYS = """Ctrl+Space Shift+Space Ctrl+Shift+Space Ctrl+Left Ctrl+Right Shift+Left Shift+Right Alt+Left Alt+Right
Alt+Up Alt+Down Ctrl+Up Ctrl+Down Ctrl+L Ctrl+B Ctrl+E Ctrl+G Ctrl+Alt+N Shift+Return Ctrl+Alt+M Ctrl+Alt+D Ctrl+Return
Ctrl+J Ctrl+U Ctrl+Shift+J Ctrl+Shift+U Alt+Shift+C Ctrl+= Ctrl+- Ctrl+0 Ctrl+F Ctrl+T"""


def test_elans_keys_are_all_bound_and_no_key_twice(window):
    bound = Counter(key.toString() for action_id in window.commands.records for key in window.commands.keys(action_id))
    assert [key for key, count in bound.items() if count > 1] == []
    assert [key for key in ELAN_KEYS.split() if window.commands.owner_of(QKeySequence(key)) is None] == []


def test_a_rebound_key_works_and_is_remembered(qtbot, make_window, synthetic_video):
    window = make_window()
    dialog = KeysDialog(window.commands, window)
    dialog.tree.setCurrentItem(dialog.rows["playback.second_on"])
    qtbot.keyClick(dialog.editor, Qt.Key.Key_Right)
    qtbot.waitUntil(lambda: "Next frame" in dialog.note.text())
    window.close()
    window = make_window()
    open_file(qtbot, window, synthetic_video)
    press(window, "Right")
    assert window.session.playhead == 1000
    window.commands.reset_keys()
    press(window, "Right")
    assert window.session.playhead == 1040


def test_plain_keys_are_left_to_a_text_field(qtbot, window, synthetic_video):
    open_file(qtbot, window, synthetic_video)
    field = QLineEdit(window)
    field.show()
    field.setFocus()
    entered = []
    field.returnPressed.connect(lambda: entered.append(field.text()))
    for keys in ("H", "Space", "Return"):
        press(window, keys)
    assert [text.lower() for text in entered] == ["h "]
    assert not window.stage.picking
    assert not window.session.playback.playing


def test_the_theme_changes_at_once(window):
    window.commands["theme.dark"].trigger()
    assert colours().dark
    assert window.grab().toImage().pixelColor(20, 400).lightness() < 60
    window.commands["theme.light"].trigger()
    assert window.grab().toImage().pixelColor(20, 400).lightness() > 200


def test_the_french_window_fits_a_small_screen(qtbot, make_window, synthetic_video, monkeypatch):
    monkeypatch.setenv("SIGNLOOM_LANGUAGE", "fr")
    window = make_window()
    open_file(qtbot, window, synthetic_video)
    assert window.menuBar().actions()[0].text() == "&Fichier"
    assert (window.width(), window.height()) == (1366, 768)
    assert window.minimumSizeHint().height() <= 680
    assert window.commands.key_text("review.accept") == "Entrée"
    assert origin_of(Proposal(tier="", start=0, end=1, origin=Origin("signs", "1"))).endswith("Signes 1")
    assert "Réviser" in GuideWindow(window).page.toPlainText()


def test_the_demo_says_it_is_synthetic_and_has_proposals(qtbot, window):
    window.commands["file.demo"].trigger()
    wait_for_jobs(qtbot, window)
    assert "Synthetic" in window.windowTitle()
    assert window.session.document.count_proposals("Right hand") > 5
    assert not any(message.warning for message in window.banner.messages)
    assert window.close()


def test_enter_in_the_search_of_the_keys_does_not_restore_them_all(qtbot, window):
    window.commands.rebind("file.open", [QKeySequence("F9")])
    dialog = KeysDialog(window.commands, window)
    dialog.show()
    qtbot.keyClick(dialog.filter, Qt.Key.Key_Return)
    assert window.commands.key_text("file.open") == "F9"
    dialog.filter.setText("francais")
    assert [name for name, row in dialog.rows.items() if not row.isHidden()] == ["language.fr"]
    assert [dialog.rows[name].parent().isHidden() for name in ("language.fr", "file.open")] == [False, True]


def test_the_buttons_of_a_question_show_their_whole_text(window):
    choices = {"a": "Occidental, Windows", "b": "Ne pas enregistrer", "cancel": "Annuler"}
    clipped = []

    def look():
        box = QApplication.activeModalWidget()
        clipped.append([button.text() for button in box.buttons() if button.width() < button.sizeHint().width()])
        box.buttons()[1].click()

    QTimer.singleShot(0, look)
    assert window.ask("?", "", choices) == "b" and clipped == [[]]
