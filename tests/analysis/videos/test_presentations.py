import shutil

import pytest

from app.analysis.corpus.digest import read_digest
from app.analysis.run.plan import linked_videos, plan_for
from app.analysis.signers.roster import signers_of, store_signers
from app.analysis.signers.signer import Signer
from app.analysis.tracks.provenance import stale_video_warnings
from app.analysis.videos.linking import link_video, relink_video
from app.analysis.videos.presentations import present_video
from app.document import Media
from app.document.edits.links import set_media
from app.document.edits.undo import undo
from app.formats.project.project import Project
from tests.trackers.video.numbered import Clip
from tests.trackers.video.odd_videos import two_tracks, with_matrix
from trackers.hands.settings import Click, TrackSettings
from trackers.video import probe
from trackers.video.presentation import Presentation, presentation_of

CHOSEN = Presentation(90, 1)


def presentations(project):
    return [presentation_of(video.path) for video in linked_videos(project)]


@pytest.fixture
def project(tmp_path):
    """Two cameras that give their files the same name."""
    for camera in ("front", "side"):
        (tmp_path / "corpus" / camera).mkdir(parents=True)
    videos = [two_tracks(tmp_path / "corpus" / camera / "take.mov") for camera in ("front", "side")]
    with Project.create(tmp_path / "corpus/a.eaf", videos) as project:
        yield project


def test_the_choice_stays_with_its_video_when_the_folder_moves_and_elan_rewrites_the_addresses(project, tmp_path):
    present_video(project.document, 1, CHOSEN)
    project.save()
    moved = shutil.copytree(project.path.parent, tmp_path / "moved") / "a.eaf"
    assert [presentation_of(path) for path, _ in read_digest(moved).videos()] == [Presentation(), CHOSEN]
    moved.write_text(moved.read_text().replace("/corpus/", "/moved/"))
    with Project.open(moved) as reopened:
        assert presentations(reopened) == [Presentation(), CHOSEN]


def test_a_video_found_again_keeps_the_choice_and_its_replacement_does_not(project, tmp_path):
    present_video(project.document, 0, CHOSEN)
    relink_video(project, 0, project.media_paths()[0].rename(tmp_path / "renamed.mov"))
    assert presentations(project)[0] == CHOSEN
    relink_video(project, 0, two_tracks(project.path.with_name("renamed.mov")))
    assert presentations(project)[0] == Presentation()


@pytest.mark.parametrize("chosen", [Presentation(turn=180), Presentation(track=1)])
def test_tracks_and_clicks_belong_to_one_presentation_and_undo_brings_them_back(project, chosen):
    tracking = TrackSettings(region=(0, 0, 50, 50), points=(Click(0, "head", 5, 5),))
    signer = Signer(tracking=tracking, options={"body": {"clicks": [], "networks": True}})
    store_signers(project.document, [signer])
    plan = plan_for(project, signer)
    plan.store.begin(plan.video, tracking)
    assert present_video(project.document, 0, chosen)
    assert signers_of(project.document) == [Signer(options={"body": {"networks": True}})]
    assert plan_for(project, signer).store_is_of_another_video
    assert "another turn or track" in stale_video_warnings(project)[0]
    undo(project.document)
    assert signers_of(project.document) == [signer] and plan_for(project, signer).store_is_current


@pytest.mark.parametrize(("matrix", "was_misread"), [((-1, 0, 0, 1), True), ((0, 1, -1, 0), False)])
def test_tracks_stored_from_a_misread_matrix_are_not_current(matrix, was_misread, tmp_path, monkeypatch):
    with Project.create(tmp_path / "a.eaf", [with_matrix(tmp_path / "a.mp4", matrix)]) as project:
        plan = plan_for(project, Signer())
        with monkeypatch.context() as before_marks:
            before_marks.setattr(probe, "picture_mark", lambda _video: "")
            plan.store.begin(plan.video, TrackSettings())
        assert (plan.store_is_of_another_video, plan.store_is_current) == (was_misread, not was_misread)
        assert ["was misread" in text for text in stale_video_warnings(project)] == [True] * was_misread


@pytest.mark.parametrize("name", ["flash.flv", "theora.ogg", "no extension"])
def test_a_video_is_linked_as_one_under_any_name(name, tmp_path):
    video = Clip("flv", "flv", count=3).write(tmp_path).rename(tmp_path / name)
    with Project.create(tmp_path / "a.eaf") as project:
        link_video(project, video)
        assert [link.path for link in linked_videos(project)] == [video]


def test_undeclared_videos_count_without_taking_a_signers_place(tmp_path):
    flash, sound, pose = Media("a.flv"), Media("a.opus"), Media("a.pose", mime_type="application/pose")
    with Project.create(tmp_path / "a.eaf") as project:
        set_media(project.document, [flash, sound, pose, Media("file:///"), Media("a.mp4")])
        assert [video.name for video in linked_videos(project)] == ["a.mp4", "a.flv"]
        set_media(project.document, [flash])
        link_video(project, tmp_path / "b.mp4")
        assert [video.name for video in linked_videos(project)] == ["a.flv", "b.mp4"]
