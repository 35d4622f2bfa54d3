import pytest
from PySide6.QtCore import Qt

from app.analysis.signs.analyses import MODEL_KEY
from app.analysis.signs.files import write_model
from app.analysis.tracks.csv_files import write_tracks_csv
from app.document import Status
from app.document.edits.annotations import add_annotation, set_value
from app.document.edits.review import accept_proposal, reject_proposal
from app.document.edits.tiers import add_tier
from tests.trackers.segmentation.signing import learnt, true_spans
from tests.ui.driving import open_file, press, wait_for_jobs
from trackers.segmentation.models.files import to_json
from trackers.segmentation.scoring import overlap
from trackers.synthetic import SyntheticSigner, demo_script

RIGHT = "Right hand"


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    """The demonstration's signer in a tiny video, whose exact tracks are imported to spare the tracking."""
    signer, folder = SyntheticSigner(demo_script(), size=(120, 96)), tmp_path_factory.mktemp("signs")
    signer.write_video(folder / "clip.mp4")
    write_tracks_csv(signer.tracks, folder / "tracks.csv")
    return signer, folder


@pytest.fixture
def tracked(qtbot, window, clip, tmp_path):
    (tmp_path / "clip.mp4").write_bytes((clip[1] / "clip.mp4").read_bytes())
    open_file(qtbot, window, tmp_path / "clip.mp4")
    window.choose_file = lambda *_: clip[1] / "tracks.csv"
    trigger(qtbot, window, "tracks.import")
    window.show_dock("signs")
    return window


def trigger(qtbot, window, action):
    window.commands.refresh()
    window.commands[action].trigger()
    wait_for_jobs(qtbot, window)
    wait_for_jobs(qtbot, window)


def pending(window):
    return [(each.start, each.end) for each in window.session.document.proposals(RIGHT, Status.PENDING)]


def glossed(signer, gloss):
    return [(sign.start_ms, sign.end_ms) for sign in signer.signs if sign.value == gloss]


def test_the_slider_acts_while_dragged_and_is_one_undo_step(qtbot, tracked):
    slider, before = tracked.features["signs"].panel.slider, pending(tracked)
    slider.setSliderDown(True)
    for value in (6, 3, 0):
        slider.setValue(value)
    wait_for_jobs(qtbot, tracked)
    fewer = pending(tracked)
    assert len(fewer) < len(before)
    slider.setSliderDown(False)
    wait_for_jobs(qtbot, tracked)
    assert pending(tracked) == fewer and tracked.session.signer.options["signs"] == {"sensitivity": 0}
    assert "read again" not in tracked.banner.text
    trigger(qtbot, tracked, "edit.undo")
    assert pending(tracked) == before
    qtbot.waitUntil(lambda: slider.value() == 10)

    lead_in = tracked.features["signs"].panel.lead_in
    lead_in.setFocus()
    qtbot.keyClick(lead_in, Qt.Key.Key_End)
    wait_for_jobs(qtbot, tracked)
    assert sum(end - start for start, end in pending(tracked)) < sum(end - start for start, end in before)


def test_one_key_makes_the_sign_then_its_gloss_is_suggested_and_found_again(qtbot, tracked, clip):
    session, document, feature = tracked.session, tracked.session.document, tracked.features["signs"]
    second, first = glossed(clip[0], "LUI")
    for proposal in document.proposals_between(RIGHT, *first):
        reject_proposal(document, proposal.id)
    session.set_active_tier(RIGHT)
    session.seek(first[0] + 300)
    tracked.focus_partition()
    press(tracked, "C")
    wait_for_jobs(qtbot, tracked)
    (made,) = document.tier(RIGHT).annotations
    assert overlap((made.start, made.end), first) > 0.5 and session.selection == (made.id,)
    press(tracked, "C")
    assert "already an annotation" in tracked.banner.text

    set_value(document, made.id, "LUI")
    add_annotation(document, RIGHT, *glossed(clip[0], "VOIR")[0], "VOIR")
    session.suggest_glosses(RIGHT, *second)
    wait_for_jobs(qtbot, tracked)
    assert session.suggest_glosses(RIGHT, *second) == ["LUI", "VOIR"]
    assert session.suggest_glosses("Utterances", *second) == []

    trigger(qtbot, tracked, "signs.occurrences")
    feature.occurrences.list.setCurrentItem(feature.occurrences.list.topLevelItem(0))
    assert overlap(session.range, second) > 0.4
    feature.occurrences.copy_gloss.click()
    assert document.tier(RIGHT).at(second[0] + 300).value == "LUI"


def test_learning_refreshes_only_pending_proposals_and_is_undone(qtbot, tracked, clip):
    document = tracked.session.document
    trigger(qtbot, tracked, "signs.learn")
    assert "nothing to learn" in tracked.banner.text
    add_tier(document, "Gloses")
    for span in true_spans(clip[0])[:14]:
        add_annotation(document, "Gloses", *span, "X")
    accept_proposal(document, document.proposals(RIGHT)[-1].id)
    tracked.refresh_requested.emit("signs")  # which takes back the signs that are now glossed
    wait_for_jobs(qtbot, tracked)
    decided, before = list(document.tier(RIGHT).annotations), pending(tracked)

    tracked.commands["signs.learn"].trigger()
    tracked.jobs[-1].cancel()
    wait_for_jobs(qtbot, tracked)
    assert document.get_data(MODEL_KEY, None) is None
    trigger(qtbot, tracked, "signs.learn")
    assert "Cross-validated score" in tracked.banner.text and tracked.features["signs"].panel.report.isVisible()
    assert pending(tracked) != before and list(document.tier(RIGHT).annotations) == decided
    trigger(qtbot, tracked, "edit.undo")
    assert pending(tracked) == before and "Learnt from" not in tracked.banner.text


def test_a_model_is_loaded_shared_and_dropped(qtbot, tracked, tmp_path):
    before = pending(tracked)
    tracked.choose_file, tracked.choose_target = (lambda *_: tmp_path / "in"), (lambda *_: tmp_path / "out")
    (tmp_path / "in").write_text("{}")
    trigger(qtbot, tracked, "signs.load_model")
    assert "not a Signloom sign model" in tracked.banner.text
    write_model(to_json(learnt()), tmp_path / "in")
    trigger(qtbot, tracked, "signs.load_model")
    assert pending(tracked) != before
    trigger(qtbot, tracked, "signs.save_model")
    assert (tmp_path / "out").read_text() == (tmp_path / "in").read_text()
    trigger(qtbot, tracked, "signs.default_model")
    assert pending(tracked) == before
