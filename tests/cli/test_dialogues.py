"""`analyse` and `learn` in a team's corpus."""

import shutil

import pytest

from app.analysis.signs.cache import CachedRecording
from app.analysis.signs.files import write_model
from app.cli import annotated
from app.cli.main import main
from app.document.edits.annotations import delete_annotations
from app.formats.project.project import Project
from tests.analysis.conventions.teams import write_rules
from tests.analysis.corpus.sample import write_document
from tests.cli.test_analyse import analyse
from tests.shared import DATA, needs_shared
from trackers.segmentation.models.default import default_model
from trackers.segmentation.models.files import to_json

pytestmark = pytest.mark.usefixtures("starts")
GLOSSES = [(1000, 2100, "A"), (2100, 3000, "B")]


def opened(path):
    with Project.open(path, read_only=True) as project:
        return project.document


def tiers_proposed(path):
    return {each.tier for each in opened(path).proposals() if each.kind == "sign"}


@pytest.fixture
def dialogue(tmp_path, synthetic_clip):
    tiers = {f"Gloss{hand} {who}/{who}": [] for who in ("S1", "S2") for hand in "RL"} | {"GlossR S2/S2": GLOSSES}
    path = write_document(tmp_path / "2024" / "d.eaf", tiers)
    with Project.open(path) as project:
        for name in ("wide", "s1", "s2"):
            project.add_media(shutil.copy(synthetic_clip[1], path.with_name(f"{name}.mp4")))
        project.save()
    return path


def test_each_participant_is_analysed_and_the_wide_shot_is_said(dialogue, capsys):
    before = dialogue.read_bytes()
    assert analyse(dialogue) == 0
    said = capsys.readouterr().err
    assert "wide.mp4" in said and "s2.mp4 → GlossR S2" in said
    assert dialogue.read_bytes() == before
    assert {"GlossR S1", "GlossR S2"} <= tiers_proposed(dialogue) <= {tier.name for tier in opened(dialogue).eaf_tiers}
    assert opened(dialogue).tier("S2 – Utterances").participant == "S2"
    assert not opened(dialogue).proposals_between("GlossR S2", 1000, 3000)


def test_one_missing_video_does_not_stop_the_other_participant(dialogue, capsys):
    dialogue.with_name("s1.mp4").unlink()
    assert analyse(dialogue) == 0
    assert "S1 is not analysed" in capsys.readouterr().err and "GlossR S2" in tiers_proposed(dialogue)


def test_new_conventions_are_followed_without_tracking_again(dialogue, tmp_path, starts, capsys):
    assert analyse(dialogue) == 0
    write_rules(tmp_path, 'unwanted = ["utterance"]\n[[proposal]]\nkind = "sign"\ntier = "Auto {participant}"')
    assert analyse(dialogue) == analyse(dialogue) == 0
    assert [tier.name for tier in opened(dialogue).tiers[4:]] == ["Auto S1", "Auto S2"]
    assert starts == [0, 0] and "already analysed" in capsys.readouterr().out.splitlines()[-1]


@pytest.mark.parametrize(("text", "cause"), [("language = fr", "line 2"), ('sign_model = "lost"', "lost")])
def test_bad_conventions_stop_the_analysis_before_it_tracks(dialogue, tmp_path, starts, capsys, text, cause):
    write_rules(tmp_path, text)
    assert analyse(dialogue) == 1 and starts == []
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_the_template_and_the_model_go_with_results_written_elsewhere(synthetic_video, tmp_path_factory, monkeypatch):
    stored, used, segmentation = to_json(default_model()), [], CachedRecording.segmentation
    monkeypatch.setattr(CachedRecording, "segmentation", lambda self, model: segmentation(self, used.append(model)))
    write_model(stored, synthetic_video.with_name("team.signmodel"))
    write_rules(synthetic_video.parent, 'template = "LSF"\nsign_model = "team.signmodel"')
    out = tmp_path_factory.mktemp("out")
    assert analyse(synthetic_video, "--out", out) == 0
    assert len(opened(out / "signer.eaf").tiers) == 21 and "Glose-MD" in tiers_proposed(out / "signer.eaf")
    assert used and all(model["format"] == stored["format"] for model in used)


def test_a_namesake_video_is_analysed_without_being_linked(synthetic_video, starts):
    path = write_document(synthetic_video.with_suffix(".eaf"), {"Gloss": GLOSSES})
    before = path.read_bytes()
    assert analyse(path.parent) == analyse(path.parent) == 0
    assert path.read_bytes() == before and tiers_proposed(path) == {"Gloss"} and starts == [0]


def test_learn_reads_each_tier_with_its_participants_video(dialogue, monkeypatch, synthetic_clip, capsys):
    videos = []

    def tracks(_path, _warn, signer):
        videos.append(opened(dialogue).media[signer.video].relative_url)
        return synthetic_clip[0].tracks, 0

    monkeypatch.setattr(annotated, "tracks_for_document", tracks)
    for tier in ("GlossR S2", "GlossR {participant}"):
        main(["learn", str(dialogue), "--tier", tier, "--model", str(dialogue.with_name("m"))])
    assert videos == ["./s2.mp4", "./s1.mp4", "./s2.mp4"]
    write_rules(dialogue.parent, '[[video]]\nname = "s1.mp4"\nparticipant = "S1"')
    assert main(["learn", str(dialogue), "--tier", "GlossR S2", "--model", str(dialogue.with_name("m"))]) == 1
    assert "which video shows S2" in capsys.readouterr().err


@needs_shared
def test_a_glossed_corpus_keeps_its_files_and_gets_no_sign_over_a_gloss(tmp_path, monkeypatch):
    monkeypatch.undo()  # the real tracker
    for video in sorted((DATA / "signs" / "lsp-learn").glob("*.mp4"), key=lambda path: path.stat().st_size)[:2]:
        shutil.copyfile(video, tmp_path / video.name)
        shutil.copyfile(video.with_suffix(".eaf"), tmp_path / f"{video.stem}.eaf")
    whole, half = sorted(tmp_path.glob("*.eaf"))
    with Project.open(half) as project:
        delete_annotations(project.document, [each.id for each in project.document.tier("Gloss").annotations[2:]])
        project.save()
    write_rules(tmp_path, '[[proposal]]\nkind = "sign"\ntier = "Gloss"')
    before = whole.read_bytes(), half.read_bytes()
    assert main(["analyse", str(tmp_path), "--jobs", "1"]) == 0
    assert (whole.read_bytes(), half.read_bytes()) == before and tiers_proposed(half) == {"Gloss"}
    for document in map(opened, (whole, half)):
        assert not any(document.tier("Gloss").between(each.start, each.end) for each in document.proposals("Gloss"))
