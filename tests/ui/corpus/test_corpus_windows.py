import shutil

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.analysis.batch.recording_task import Choices, RecordingOutcome
from app.document.edits.annotations import set_value
from app.document.edits.review import reject_proposal
from tests.analysis.corpus.sample import write_corpus, write_document, write_reviewed
from tests.analysis.corpus.test_agreement import FIRST, SECOND
from tests.ui.driving import PATIENCE_MS, open_file, wait_for_jobs


def settle(qtbot, window, dialog):
    qtbot.waitUntil(lambda: dialog.is_settled and not window.jobs, timeout=PATIENCE_MS)


def column(table, number):
    return [table.rows.index(row, number).data() for row in range(table.rows.rowCount())]


def click_row(qtbot, table, row):
    place = table.visualRect(table.rows.index(row, 2)).center()
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_the_queue_analyses_one_recording_while_another_is_reviewed(qtbot, window, synthetic_video, tmp_path):
    write_reviewed(tmp_path / "begun.eaf", shutil.copy(synthetic_video, tmp_path / "begun.mp4"))
    (tmp_path / "empty.mp4").touch()
    menu = window.features["corpus"]
    menu.open_folder(tmp_path)
    view = menu.view
    settle(qtbot, window, view)
    assert column(view.table, 1) == ["1 sign left", "Not analysed", "Not analysed"]

    view.queue.choices = Choices({"method": "colour"}, analyses=("signs",))
    view.analyse_all.click()
    assert column(view.table, 1)[1:] == ["Waiting", "Waiting"]
    click_row(qtbot, view.table, 0)
    view.open_button.click()
    document = window.session.document
    reject_proposal(document, document.next_pending().id)
    window.commands["corpus.view"].trigger()
    qtbot.waitUntil(lambda: not view.queue.fractions, timeout=PATIENCE_MS)
    settle(qtbot, window, view)
    assert column(view.table, 0) == ["begun.eaf (in the editor)", "empty.mp4", "signer.eaf"]
    done, failed, analysed = column(view.table, 1)
    assert (done, failed) == ("Done", "Failed") and analysed.endswith("signs left")

    view.queue.add(view.shown[1:])
    view.stop.click()
    settle(qtbot, window, view)
    assert not view.queue.fractions


def test_search_shows_plays_exports_and_opens_a_hit(qtbot, window, synthetic_video, tmp_path):
    window.choose_folder = lambda _: write_corpus(tmp_path, synthetic_video)
    window.commands["corpus.search"].trigger()
    dialog = window.features["corpus"].search
    qtbot.keyClicks(dialog.form.wanted.text, "ecole")
    settle(qtbot, window, dialog)
    assert (column(dialog.table, 2), column(dialog.table, 1)) == (["ÉCOLE", "<b>écoles"], ["", "PT:là"])
    qtbot.waitUntil(lambda: dialog.thumbnails.of(dialog.hit(0)) is not None, timeout=PATIENCE_MS)
    assert dialog.thumbnails.of(dialog.hit(0)).toImage().pixelColor(80, 48).alpha() == 255

    click_row(qtbot, dialog.table, 1)
    qtbot.waitUntil(lambda: dialog.preview.image is not None, timeout=PATIENCE_MS)
    window.choose_target = lambda _title, name, _filters: tmp_path / name
    dialog.export_button.click()
    settle(qtbot, window, dialog)
    assert len((tmp_path / "hits.csv").read_bytes().splitlines()) == 3

    with qtbot.waitSignal(window.session.playback.state_changed, timeout=PATIENCE_MS):
        dialog.open_button.click()
    session = window.session
    assert (session.project.path.name, session.range) == ("two.eaf", (1200, 1800))
    set_value(session.document, session.selection[0], "OTHER")
    wait_for_jobs(qtbot, window)
    window.commands["corpus.search"].trigger()
    settle(qtbot, window, dialog)
    assert column(dialog.table, 2) == ["ÉCOLE"]


def test_agreement_steps_through_disagreements_and_follows_edits(qtbot, window, tmp_path):
    open_file(qtbot, window, write_document(tmp_path / "anne.eaf", {"Other": [], "MD": FIRST}))
    window.session.set_active_tier("MD")
    window.commands["corpus.agreement"].trigger()
    dialog = window.features["corpus"].agreement
    dialog.compare_with(write_document(tmp_path / "ben.eaf", {"Notes": [], "MD": SECOND}))
    settle(qtbot, window, dialog)
    assert column(dialog.table, 1) == ["Boundaries apart", "Different values", "Only in A", "Only in B"]
    dialog.next.click()
    dialog.next.click()
    assert window.session.range == (3000, 4000)
    document = window.session.document
    set_value(document, document.tier("MD").at(3000).id, "B")
    settle(qtbot, window, dialog)
    assert (dialog.agreement.kappa, dialog.table.rows.rowCount()) == (1, 3)
    window.features["files"].opener.save()
    window.commands["file.close"].trigger()
    settle(qtbot, window, dialog)
    assert dialog.table.rows.rowCount() == 0


def test_statistics_of_the_open_document(qtbot, window, tmp_path):
    open_file(qtbot, window, write_reviewed(tmp_path / "a.eaf"))
    window.commands["corpus.statistics"].trigger()
    dialog = window.features["corpus"].statistics
    settle(qtbot, window, dialog)
    assert (column(dialog.tiers, 2), column(dialog.detectors, 0)) == (["6"], ["Signs"])
    assert "20\xa0% had to be added" in dialog.verdict.text()


def test_a_disagreement_plays_in_the_dialog_itself(qtbot, window, synthetic_video, tmp_path):
    open_file(qtbot, window, write_document(tmp_path / "a.eaf", {"A": [(1000, 1300, "X")], "B": []}, synthetic_video))
    window.commands["corpus.agreement"].trigger()
    dialog = window.features["corpus"].agreement
    dialog.next.click()
    qtbot.waitUntil(lambda: bool(dialog.video.reel and dialog.video.reel.images), timeout=PATIENCE_MS)
    assert (dialog.video.clip.start_ms, dialog.video.clip.end_ms) == (1000, 1300)


def test_a_recording_just_analysed_never_reads_as_done(qtbot, window, synthetic_video, tmp_path):
    menu = window.features["corpus"]
    menu.open_folder(tmp_path)
    settle(qtbot, window, view := menu.view)
    recording, states = view.shown[0], []
    write_reviewed(recording.target, synthetic_video)
    view.queue.finished.emit(RecordingOutcome(recording, "analysed"))
    qtbot.waitUntil(
        lambda: states.append(view.standing(view.shown[0]).state) or states[-1] == "review", timeout=PATIENCE_MS
    )
    assert set(states) == {"running", "review"}


def test_hits_are_counted_cut_and_opened_with_nothing_over_the_editor(qtbot, window, synthetic_video, tmp_path):
    menu = window.features["corpus"]
    menu.open_folder(write_corpus(tmp_path / "corpus", synthetic_video))
    window.commands["corpus.counts"].trigger()
    settle(qtbot, window, dialog := menu.search)
    counts = dialog.counts.table
    assert (column(counts, 0)[:2], column(counts, 2)[:3]) == (["PT:là", "raised"], ["2", "2", "1"])
    counts.activated.emit(counts.rows.index(0, 0))
    settle(qtbot, window, dialog)
    assert column(dialog.table, 2) == ["PT:là", "PT:là"]
    dialog.clips_button.click()
    QApplication.activeModalWidget().accept()
    settle(qtbot, window, dialog)
    assert len(list((tmp_path / "corpus-clips").glob("*.mp4"))) == 2 and not dialog.stop_button.isVisible()
    dialog.table.selectRow(0)
    dialog.open_button.click()
    wait_for_jobs(qtbot, window)
    assert not dialog.isVisible() and not menu.view.isVisible()

    set_value(window.session.document, window.session.selection[0], "UNSAVED")
    window.choose_target = lambda _title, name, _filters: tmp_path / name
    window.commands["corpus.table"].trigger()
    QApplication.activeModalWidget().accept()
    wait_for_jobs(qtbot, window)
    table = (tmp_path / "corpus.csv").read_text("utf-8")
    assert table.count("\n") == 9 and "UNSAVED" in table
