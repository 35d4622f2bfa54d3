import shutil

import pytest

from app.analysis.signers.signer import Signer
from app.document.edits.undo import undo
from app.ui.tracking.people_dialog import PeopleDialog
from tests import dialogues
from tests.dialogues import LEFT_X, RIGHT_X
from tests.ui.driving import click_video, open_file, wait_for_jobs
from trackers.tracks import HEAD


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    return dialogues.film(tmp_path_factory.mktemp("dialogue") / "two.mp4", dialogues.side_by_side)


@pytest.fixture
def opened(qtbot, window, video, tmp_path):
    open_file(qtbot, window, tmp_path / shutil.copy(video, tmp_path))
    window.session.edit_signer("Settings", Signer(analyses=("signs",)))
    wait_for_jobs(qtbot, window)
    return window


def asked(qtbot, window):
    wait_for_jobs(qtbot, window)
    return next(dialog for dialog in window.findChildren(PeopleDialog) if dialog.isVisible())


def heads(window):
    session = window.session
    return {signer.name: session.tracks[signer.key].position[:, HEAD, 0] for signer in session.signers}


def test_track_asks_once_and_two_who_sign_become_two_participants(qtbot, opened):
    assert "Several people sign" in opened.banner.text
    opened.commands["analysis.track"].trigger()
    asked(qtbot, opened).reject()
    wait_for_jobs(qtbot, opened)
    assert not opened.session.tracks
    opened.commands["analysis.track"].trigger()
    dialog = asked(qtbot, opened)
    dialog.cards[0].name.setEditText("S2")
    dialog.accept()
    assert "name of their own" in dialog.problem.text()
    dialog.cards[0].name.setEditText("Anne")
    dialog.accept()
    wait_for_jobs(qtbot, opened)
    assert heads(opened) == {"Anne": pytest.approx(LEFT_X, abs=20), "S2": pytest.approx(RIGHT_X, abs=20)}
    document = opened.session.document
    assert {document.tier(proposal.tier).participant for proposal in document.proposals()} == {"Anne", "S2"}


def test_the_choice_is_one_undo_step_and_a_click_on_the_other_head_changes_the_person(qtbot, opened):
    session, before = opened.session, opened.session.signers
    opened.banner.button.click()
    asked(qtbot, opened).accept()
    assert [signer.tracking.region[0] < LEFT_X for signer in sorted(session.signers, key=lambda s: s.name)] == [1, 0]
    undo(session.document)
    assert session.signers == before
    opened.features["tracking"].runner.run_all()
    wait_for_jobs(qtbot, opened)
    other = LEFT_X + RIGHT_X - heads(opened)[""][0]
    opened.commands["point.head"].trigger()
    click_video(opened, other, 70)
    wait_for_jobs(qtbot, opened)
    assert "another person" in opened.banner.text
    opened.commands["analysis.track"].trigger()
    wait_for_jobs(qtbot, opened)
    assert heads(opened)[""] == pytest.approx(other, abs=20)
    assert opened.features["tracking"].runner.is_complete
