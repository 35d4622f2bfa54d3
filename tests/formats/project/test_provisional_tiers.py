"""A tier that only has proposals is in the .signloom, and not in the .eaf."""

import shutil

import pytest

from app.document import Proposal
from app.document.edits.delivery import replace_proposals
from app.document.edits.provisional import drop_unused_tiers
from app.document.edits.review import accept_proposal, reject_proposal
from app.document.edits.tiers import add_tier, change_tier, rename_tier
from app.document.edits.undo import redo, undo
from app.formats.eaf.etf import LSF_TEMPLATE, apply_template, write_template
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.project.project import Project
from app.formats.project.sidecar_state import capture_state
from tests.formats.project.test_version_1 import STORED


def propose(document, tier="Yeux"):
    found = [Proposal(tier=tier, start=start, end=start + 100, value="clignement") for start in (0, 500)]
    return replace_proposals(document, f"1/{tier}", found, participant="S1")


def structure(path):
    document = read_eaf(path)
    return [(tier.name, tier.participant) for tier in document.tiers], list(document.store.types)


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "a.eaf") as project:
        project.save()
        propose(project.document)
        yield project


def test_proposing_rejecting_and_styling_leave_the_eaf_as_it_was(project):
    before, document = project.path.read_bytes(), project.document
    reject_proposal(document, "p1")
    change_tier(document, "Yeux", colour="#112233")
    rename_tier(document, "Yeux", "Paupières")
    project.save()
    assert project.path.read_bytes() == before
    project.save(rewrite=True)
    write_template(document, template := project.path.with_suffix(".etf"))
    assert structure(project.path) == structure(template) == ([], [])
    with Project.open(project.path, read_only=True) as again:
        assert again.document.tier("Paupières").spec == document.tier("Paupières").spec
        assert capture_state(again.document) == capture_state(document)


def test_accepting_brings_the_tier_and_its_type_and_undo_takes_them_back(project):
    document, accepted = project.document, ([("Yeux", "S1")], ["default-lt"])
    propose(document, "Regard")
    for step, expected in ((lambda _: accept_proposal(document, "p1"), accepted), (undo, ([], [])), (redo, accepted)):
        step(document)
        project.save()
        assert structure(project.path) == expected and document.has_tier("Regard")


def test_a_dependent_tier_brings_its_parent(project):
    add_tier(project.document, "Note", "Yeux", "Symbolic_Association")
    project.save()
    assert structure(project.path)[0] == [("Yeux", "S1"), ("Note", "S1")]


def test_a_tier_of_the_same_name_from_elan_or_a_template_takes_the_proposals(project):
    project.save()
    edited = read_eaf(project.path)
    add_tier(edited, "Yeux", annotator="AB")
    write_eaf(edited, project.path)
    with Project.open(project.path, read_only=True) as again:
        assert [(tier.annotator, again.document.count_proposals(tier.name)) for tier in again.document.eaf_tiers] == [
            ("AB", 2)
        ]
    apply_template(project.document, LSF_TEMPLATE)
    assert accept_proposal(project.document, "p1").cve_ref and len(project.document.eaf_tiers) == 21


def test_it_survives_a_crash(project):
    accept_proposal(project.document, "p1")
    propose(project.document, "Regard")
    project.close(keep_unsaved=True)
    with Project.open(project.path) as again:
        again.recover()
        again.save()
        assert structure(again.path)[0] == [("Yeux", "S1")] and again.document.count_proposals("Regard") == 2


def test_history_may_name_a_tier_that_was_dropped_since(project):
    document = project.document
    replace_proposals(document, "1/Yeux", [])
    rename_tier(document, "Yeux", "Paupières")
    with document.edit("", undoable=False):
        drop_unused_tiers(document)
    assert undo(document) and redo(document) and document.tiers == []


def test_the_empty_tiers_that_the_first_release_wrote_stay(tmp_path):
    path = shutil.copytree(STORED, tmp_path / "corpus") / "signer.eaf"
    before = structure(path)
    with Project.open(path) as project:
        project.discard_recovery()
        project.save(rewrite=True)
    assert structure(path) == before and len(before[0]) == 9
