"""Reviewing a tracked signer in the window: the keys of `signloom evaluate`, and learning in the background."""

import pytest
from PySide6.QtCore import QTimer

from app.analysis.review.known import one_sequence
from app.analysis.signs.analyses import learnt_model_key
from app.analysis.tracks.csv_files import write_tracks_csv
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from tests.cli.test_segment_and_learn import annotated, run, spans_in
from tests.trackers.segmentation.signing import true_spans
from tests.ui.driving import PATIENCE_MS, open_file, press, wait_for_jobs
from trackers.synthetic import SyntheticSigner, random_script


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    signer, folder = SyntheticSigner(random_script(24, 1), size=(120, 96)), tmp_path_factory.mktemp("review")
    signer.write_video(folder / "clip.mp4")
    write_tracks_csv(signer.tracks, folder / "tracks.csv")
    return signer, folder


def open_tracked(qtbot, window, clip, video):
    video.write_bytes((clip[1] / "clip.mp4").read_bytes())
    window.ask = lambda _question, _detail, choices: "discard" if "discard" in choices else next(iter(choices))
    open_file(qtbot, window, video)
    window.choose_file = lambda *_: clip[1] / "tracks.csv"
    window.commands["tracks.import"].trigger()
    qtbot.waitUntil(lambda: bool(window.session.decoders), timeout=PATIENCE_MS)
    settle(qtbot, window)


def settle(qtbot, window):
    wait_for_jobs(qtbot, window)
    signs = window.features["signs"]
    timers = [*signs.self_learning.findChildren(QTimer), *signs.decoders.findChildren(QTimer)]
    qtbot.waitUntil(lambda: not window.jobs and not any(timer.isActive() for timer in timers), timeout=PATIENCE_MS)


def pending(window):
    return [(row.start, row.end) for row in window.session.queue.proposals(window.session.document)]


def test_the_keys_of_evaluate_give_the_same_signs_in_the_window(qtbot, window, clip, tmp_path):
    assert run("evaluate", annotated(tmp_path, "a", clip[0], 18), "--tier", "Gloss", "--out", tmp_path / "out") == 0
    keys = (tmp_path / "out" / "a.keys").read_text().splitlines()
    assert len(set(keys)) >= 3
    open_tracked(qtbot, window, clip, tmp_path / "clip.mp4")
    press(window, "F6")
    for key in keys:
        press(window, key)
    assert one_sequence(window.session.document.store.annotations.values()) == spans_in(tmp_path / "out" / "a.csv")


def test_it_learns_by_itself_spares_the_current_sign_and_remembers_the_signer(qtbot, window, clip, tmp_path):
    open_tracked(qtbot, window, clip, tmp_path / "first.mp4")
    session, document, built_in = window.session, window.session.document, pending(window)
    *glossed, last = true_spans(clip[0])[:22]
    add_tier(document, "Gloss")
    for span in (*glossed, last):
        add_annotation(document, "Gloss", *span, "X")
    session.seek(last[1] + 500)
    press(window, "F6")
    hands, before, steps = session.current_hands, pending(window), document.history.undo_label
    settle(qtbot, window)
    assert "Learnt from 22 of your signs" in window.statusBar().currentMessage() and "Learnt" not in window.banner.text
    assert session.current_hands == hands and pending(window)[-4:] != before[-4:]
    assert document.history.undo_label == steps and document.get_data(learnt_model_key("1"))

    open_tracked(qtbot, window, clip, tmp_path / "second.mp4")
    assert session.document is not document and pending(window) != built_in
    window.commands["signs.default_model"].trigger()
    settle(qtbot, window)
    assert pending(window) == built_in
