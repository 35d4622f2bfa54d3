import pytest

from app.analysis.signers.choosing import candidates_for, store_choice
from app.analysis.signers.roster import signers_of, store_signers
from app.analysis.signers.signer import Signer
from app.document.edits.tiers import add_tier
from app.formats.project.project import Project
from resources.messages import UserError
from trackers.hands.settings import Click
from trackers.people.signers import DetectedSigner

RIGHT = DetectedSigner((300, 0, 300, 300), (Click(9, "head", 450, 80),), True, 0.8, 450)
LEFT = DetectedSigner((0, 0, 300, 300), (Click(4, "head", 150, 80),), True, 0.4, 150)


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "dialogue.eaf", []) as project:
        yield project


def offered(project):
    return candidates_for(project.document, 0, [RIGHT, LEFT], {})


def stored(project):
    return [(signer.key, signer.name, signer.tracking.region) for signer in signers_of(project.document)]


def test_the_documents_participants_are_offered_from_left_to_right(project):
    for name in ("S059", "S060"):
        add_tier(project.document, f"{name}-MD", participant=name)
    store_choice(project, 0, offered(project))
    assert stored(project) == [("1", "S060", RIGHT.region), ("2", "S059", LEFT.region)]


def test_choosing_again_keeps_each_signer_on_their_person_and_drops_the_unticked(project):
    store_choice(project, 0, offered(project))
    left, right = offered(project)
    store_choice(project, 0, [left, right._replace(is_chosen=False)])
    assert stored(project) == [("2", "S1", LEFT.region)]
    assert [candidate.is_chosen for candidate in offered(project)] == [True, False]
    with pytest.raises(UserError, match="at least one"):
        store_choice(project, 0, [left._replace(is_chosen=False)])


def test_with_a_camera_each_the_other_person_in_the_picture_is_not_ticked(project):
    store_signers(project.document, [Signer("1", "A"), Signer("2", "B", video=1)])
    assert [(each.name, each.is_chosen) for each in offered(project)] == [("", False), ("A", True)]
