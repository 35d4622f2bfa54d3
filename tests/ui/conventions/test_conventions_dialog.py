from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from app.analysis.tracks.store import TrackStore
from app.analysis.videos.linking import take_back_link
from app.document import Status
from app.document.conventions import VideoRule
from app.formats.conventions.reading import FILE_NAME, conventions_for
from app.formats.project.project import Project
from app.ui.conventions.dialog import ConventionsDialog
from app.ui.conventions.tiers_page import HERE, KIND
from tests.analysis.conventions.teams import write_rules
from tests.analysis.corpus.sample import write_document
from tests.ui.driving import click_video, open_file, press, wait_for_jobs
from trackers.hands.settings import TrackSettings


@pytest.fixture
def dialogue(qtbot, window, synthetic_clip, tmp_path):
    """Two participants, each with a video whose tracks are stored."""
    signer, video = synthetic_clip
    tiers = {f"{name} {who}/{who}": [] for who in ("S1", "S2") for name in ("GlossR", "GlossL", "Phrase")}
    path = write_document(tmp_path / "mai" / "d.eaf", tiers)
    with Project.open(path) as project:
        for key in "12":
            (copy := path.with_name(f"d_S{key}.mp4")).write_bytes(video.read_bytes())
            project.add_media(copy)
            store = TrackStore(project.store, key)
            store.begin(copy, TrackSettings())
            store.add(signer.tracks)
            store.finish()
        project.save()
    open_file(qtbot, window, path)
    for each in window.session.signers:
        window.session.edit_signer("Settings", replace(each, analyses=("signs",)))
    wait_for_jobs(qtbot, window)
    return window


def opened_dialog(window):
    window.run_command("conventions.edit")
    return window.findChildren(ConventionsDialog)[-1]


def tiers_with_work(window):
    return {each.tier for each in window.session.document.proposals(status=Status.PENDING)}


def test_the_guess_is_shown_changed_kept_and_followed(qtbot, dialogue, tmp_path):
    press(dialogue, "F5")
    wait_for_jobs(qtbot, dialogue)
    assert "d_S2.mp4 → GlossR S2, GlossL S2" in dialogue.banner.text
    dialogue.banner.button.click()
    dialog = dialogue.findChild(ConventionsDialog)
    rows = dialog.tiers.rows
    assert rows["sign", "right"].tier.currentText() == "GlossR {participant}"
    assert rows["utterance", ""].item.text(HERE) == "S1 – Utterances (new), S2 – Utterances (new)"
    rows["utterance", ""].tier.setCurrentText("Phrase {participant}")
    assert rows["utterance", ""].item.text(HERE) == "Phrase S1, Phrase S2"
    rows["eyes_closed", ""].values["blink"].setCurrentText("CLIGN")
    rows["gaze", ""].item.setCheckState(KIND, Qt.CheckState.Unchecked)
    dialog.corpus.pointings.setText("PT:*, INDEX")
    dialogue.choose_folder = lambda _: tmp_path
    dialog._choose_folder()
    dialog.accept()
    wait_for_jobs(qtbot, dialogue)

    kept = conventions_for(tmp_path)
    assert (kept.unwanted, kept.pointing_glosses) == (("gaze",), ("PT:*", "INDEX"))
    assert (kept.videos, kept.rule_for("eyes_closed").values) == ((VideoRule("*_{participant}.*"),), {"blink": "CLIGN"})
    assert {"Phrase S1", "Phrase S2", "GlossR S2"} <= tiers_with_work(dialogue)
    assert len(dialogue.session.document.tiers) == 6 and not dialogue.banner.text
    assert opened_dialog(dialogue).conventions() == kept


def test_rules_for_one_participant_for_dominance_and_for_videos(qtbot, dialogue):
    dialog = opened_dialog(dialogue)
    dialog.tiers.by_dominance.setChecked(True)
    dialog.videos.left_handed.setText("S2")
    dialog.tiers.participant.setCurrentText("S1")
    dialog.tiers.rows["utterance", ""].tier.setCurrentText("Phrase S2")
    dialog.tiers.participant.setCurrentIndex(0)
    assert dialog.tiers.rows["sign", "right"].item.text(KIND) == "Signs, dominant hand"
    assert dialog.tiers.rows["utterance", ""].item.text(HERE) == "Phrase S2, S2 – Utterances (new)"
    dialog.videos.rows[0][0].setCurrentText("*_S2.*")
    assert "this is a guess" in dialog.videos.outcome.text()
    dialog.accept()
    assert "needs either" in dialog.problem.text()
    dialog.videos.rows[0][2].setCurrentText("S2")
    dialog.accept()
    wait_for_jobs(qtbot, dialogue)
    assert [signer.name for signer in dialogue.session.signers] == ["S2"] and "d_S1.mp4" in dialogue.banner.text
    assert dialogue.session.document.conventions.rule_for("sign", ("dominant",)).tier == "GlossR {participant}"


def test_kinds_are_ticked_by_the_analysis_or_kept_to_the_teams_tiers(dialogue):
    page = opened_dialog(dialogue).tiers
    page.keep_to_team_tiers()
    assert {"utterance", "gaze"} <= set(page.conventions.unwanted) and {"sign", "hold"}.isdisjoint(
        page.conventions.unwanted
    )
    assert page.groups["Signs"].checkState(KIND) == Qt.CheckState.PartiallyChecked
    page.groups["Non-manual signals"].setCheckState(KIND, Qt.CheckState.Checked)
    assert "gaze" not in page.conventions.unwanted and "utterance" in page.conventions.unwanted


def test_a_bad_file_is_said_and_stops_track(qtbot, window, synthetic_video):
    path = write_document(synthetic_video.with_suffix(".eaf"), {}, synthetic_video)
    write_rules(path.parent, "langue = 3")
    open_file(qtbot, window, path)
    assert FILE_NAME in window.banner.text
    press(window, "F5")
    assert "langue" in window.banner.text and not window.features["tracking"].runner.is_running


def test_a_video_that_a_batch_did_not_link_is_offered(qtbot, window, synthetic_video):
    path = write_document(synthetic_video.with_suffix(".eaf"), {})
    with Project.open(path) as project:
        project.add_media(synthetic_video)
        take_back_link(project, synthetic_video)
        project.save()
    open_file(qtbot, window, path)
    window.banner.button.click()
    wait_for_jobs(qtbot, window)
    assert [video.path for video in window.session.videos] == [synthetic_video]


def test_a_click_corrects_whoever_is_under_it(dialogue, monkeypatch):
    session, prompts, pick = dialogue.session, [], dialogue.stage.pick_point
    monkeypatch.setattr(dialogue.stage, "pick_point", lambda text, then: pick(prompts.append(text) or text, then))
    for signer, left in zip(session.signers, (0, 180), strict=True):
        tracking = replace(signer.tracking, region=(left, 0, 180, 288))
        session.edit_signer("Settings", replace(signer, video=0, tracking=tracking))
    session.set_signer("2")
    dialogue.run_command("point.right")
    click_video(dialogue, 100, 200)
    assert prompts[0].startswith("S2: ") and session.signer.name == "S1"
    assert [len(signer.tracking.points) for signer in session.signers] == [1, 0]
