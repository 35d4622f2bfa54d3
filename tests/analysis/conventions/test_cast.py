import pytest

from app.analysis.conventions.cast import cast_by, cast_of, guess_video_rules
from app.analysis.conventions.preparing import create_project, prepare_cast
from app.analysis.conventions.remarks import guess_in_words, remarks_on
from app.analysis.signers.removal import remove_signer
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signers.zones import signer_at
from app.document import Proposal
from app.document.conventions import VideoRule
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import add_tier
from app.formats.eaf.etf import LSF_TEMPLATE
from app.formats.project.project import Project
from tests.analysis.conventions.teams import team_document, write_rules
from trackers.hands.settings import TrackSettings

LSFB = ["I29_L.mp4", "I29_S060_B.mp4", "I29_S059_B.mp4"]
NUMBERED = ["GlossR S1/S003", "GlossR S2/S004"]
CASES = [
    (["S059-MD"], LSFB, {"S059": 2, "S060": 1}),
    (["GlossR S1", "GlossR S2"], ["s2.mp4", "s1.mp4"], {"S1": 1, "S2": 0}),
    (NUMBERED, ["C4_S004_b.mpg", "C4_S003_b.mpg", "C4_S003_f.mpg", "C4_S003-S004.mpg"], {"S003": 1, "S004": 0}),
    (NUMBERED, ["a.mp4", "b.mp4", "wide.mp4"], {"S003": 0, "S004": 1}),
    (["Glose Zoé/Zoé", "Glose Léa/Léa"], ["lea.mov", "zoe.mov"], {"Zoé": 1, "Léa": 0}),
    ([], ["C0001.mp4", "C0002.mp4"], {"S1": 0, "S2": 1}),
    (["Glose-MD", "Glose-MD S2/S2"], ["a.mp4", "b.mp4"], {"S1": 0, "S2": 1}),
    (["Gloss/Anne"], ["a.mp4", "b.mp4"], {"Anne": 0}),
    ([], ["a_front.mp4", "a_side.mp4"], {"": 0}),
    ([], ["cam01.mp4", "cam02.mp4", "cam03.mp4"], {"": 0}),
    (NUMBERED, ["a.mp4"], {"": 0}),
    ([], [], {"": 0}),
]


def videos_of(roles):
    return {role[0]: role[1] for role in roles}


def people(document):
    return [(signer.key, signer.name, signer.video) for signer in signers_of(document)]


@pytest.mark.parametrize(("tiers", "videos", "expected"), CASES)
def test_the_guess(tiers, videos, expected):
    assert videos_of(cast_of(team_document(tiers, videos))) == expected


@pytest.mark.parametrize(("tiers", "videos", "expected"), CASES[:8])
def test_the_guess_as_rules_gives_the_same(tiers, videos, expected):
    document = team_document(tiers, videos)
    assert videos_of(cast_by(guess_video_rules(document), document)) == expected


def test_the_rules_of_one_dialogue_serve_the_next():
    rules = guess_video_rules(team_document(["S059-MD"], LSFB))
    assert rules == (VideoRule("*_{participant}_B.*"),)
    other = team_document([], ["I31_S075_M.mp4", "I31_S075_B.mp4", "I31_S076_B.mp4"])
    assert videos_of(cast_by(rules, other)) == {"S075": 1, "S076": 2}


def test_what_is_left_out_and_what_is_guessed_is_said():
    document = team_document(["S059-MD", "S061-MD"], LSFB)
    video, person = remarks_on(document)
    assert "I29_L.mp4" in video and "S061" in person
    assert "I29_S060_B.mp4 → S060-MD" in guess_in_words(document)
    assert "S003, S004" in remarks_on(team_document(NUMBERED, ["a.mp4"]))[0]


def test_proposals_of_the_first_release_stay_with_the_first_video():
    document = team_document(["GlossR S1", "GlossR S2"], ["s2.mp4", "s1.mp4"])
    add_tier(document, "Main droite")
    replace_proposals(document, "1/signs/sign/right", [Proposal(tier="Main droite", start=0, end=90)])
    assert "s2.mp4 → S2 · s1.mp4 → GlossR S1" in guess_in_words(document)
    assert people(document) == [("1", "S2", 0), ("2", "S1", 1)]


def test_new_rules_move_the_signers_and_a_removed_one_stays_away(tmp_path):
    with Project.create(tmp_path / "a.eaf", [tmp_path / "a.mp4", tmp_path / "b.mp4"]) as project:
        prepare_cast(project)
        write_rules(tmp_path, '[[video]]\nname = "b"\nparticipant = 1\n[[video]]\nname = 1\nparticipant = 2')
        project.load_conventions()
        prepare_cast(project)
        assert people(project.document) == [("1", "S1", 1), ("2", "S2", 0)]
        remove_signer(project.document, signers_of(project.document)[1])
        prepare_cast(project)
        assert people(project.document) == [("1", "S1", 1)]


def test_a_calibration_shows_that_two_cameras_film_one_person(tmp_path):
    with Project.create(tmp_path / "a.eaf", [tmp_path / "cam1.mp4", tmp_path / "cam2.mp4"]) as project:
        prepare_cast(project)
        project.document.set_data("calibration", "calibration.toml")
        prepare_cast(project)
        assert people(project.document) == [("1", "", 0)] and remarks_on(project.document) == []


def test_two_people_share_a_picture(tmp_path, synthetic_video):
    halves = (
        f'[[video]]\nname = 1\nparticipant = {rank}\npart = "{part}"\n' for rank, part in ((1, "right"), (2, "left"))
    )
    write_rules(tmp_path, "".join(halves))
    with Project.create(tmp_path / "a.eaf", [synthetic_video]) as project:
        team_document(NUMBERED, document=project.document)
        project.add_media(synthetic_video)
        prepare_cast(project)
        regions = {signer.name: signer.tracking.region for signer in signers_of(project.document)}
    assert regions == {"S003": (180, 0, 180, 288), "S004": (0, 0, 180, 288)}


def test_a_new_dialogue_gets_the_corpus_template_for_each_participant(tmp_path):
    write_rules(tmp_path, 'template = "LSF"')
    with create_project(tmp_path / "d.eaf", [tmp_path / "d_P01.mp4", tmp_path / "d_P02.mp4"]) as project:
        document = project.document
        assert len(document.tiers) == 42 and not project.modified
        tier = document.tier("Catégorie-MD P02")
        assert (tier.parent, tier.participant, document.tier("Yeux P01").participant) == ("Glose-MD P02", "P02", "P01")
    with create_project(tmp_path / "e.eaf", [tmp_path / "e.mp4"], LSF_TEMPLATE) as project:
        assert len(project.document.tiers) == 21 and project.document.has_tier("Yeux")


def test_a_click_is_for_whoever_is_there_unless_a_new_signer_awaits_it():
    left, right = (Signer(str(key), tracking=TrackSettings(region=(x, 0, 100, 100))) for key, x in ((1, 0), (2, 100)))
    assert signer_at([left, right], right, {}, 0, 90, 80) == left
    assert signer_at([left, right], left, {}, 0, 250, 80) == right
    assert signer_at([left, Signer("3")], Signer("3"), {}, 0, 50, 50).key == "3"
