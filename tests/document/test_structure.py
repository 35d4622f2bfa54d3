import pytest

from app.document import Constraint, EditRefused
from app.document.edits.annotations import set_value
from app.document.edits.tiers import (
    add_tier,
    change_tier,
    delete_tier,
    rename_tier,
    set_linguistic_type,
)
from app.document.edits.vocabularies import delete_vocabulary
from tests.document.samples import interlinear, rows, snapshot


@pytest.fixture
def document():
    return interlinear()


def test_a_dependent_tier_is_listed_with_its_family_and_has_its_participant(document):
    tier = add_tier(document, "note", "word", Constraint.SYMBOLIC_ASSOCIATION)
    assert [each.name for each in document.tiers][3:7] == ["morph", "meaning", "note", "gaze"]
    assert tier.participant == "S1"
    assert tier.linguistic_type == document.tier("translation").linguistic_type


def test_renaming_carries_children_annotations_and_colour(document):
    changes = []
    change_tier(document, "word", colour="#112233")
    document.history.subscribe(changes.append)
    rename_tier(document, "word", "sign")
    assert [tier.name for tier in document.child_tiers("sign")] == ["phase", "morph"]
    assert {item.tier for item in document.tier("sign").annotations} == {"sign"}
    assert (document.tier("sign").colour, changes[0].renamed) == ("#112233", {"word": "sign"})


def test_deleting_a_tier_deletes_those_under_it(document):
    delete_tier(document, "word")
    assert [tier.name for tier in document.tiers] == ["sentence", "gaze", "translation"]
    assert document.annotation_count == 6


def test_a_tier_can_leave_its_parent_and_take_one(document):
    before = rows(document, "word"), rows(document, "meaning")
    change_tier(document, "word", parent=None)
    assert document.tier("word").constraint is None
    change_tier(document, "word", parent="sentence", constraint=Constraint.INCLUDED_IN)
    assert (rows(document, "word"), rows(document, "meaning")) == before


def test_giving_a_tier_a_vocabulary_links_its_values(document):
    set_value(document, document.tier("gaze").annotations[0].id, "MAISON")
    change_tier(document, "gaze", vocabulary="glosses")
    assert [item.cve_ref for item in document.tier("gaze").annotations] == ["e2", None]
    delete_vocabulary(document, "glosses")
    assert {item.cve_ref for tier in document.tiers for item in tier.annotations} == {None}


@pytest.mark.parametrize(
    "edit",
    [
        lambda d: add_tier(d, "word"),
        lambda d: add_tier(d, "  "),
        lambda d: add_tier(d, "x", "sentence"),
        lambda d: add_tier(d, "x", None, Constraint.INCLUDED_IN),
        lambda d: add_tier(d, "x", "morph", Constraint.TIME_SUBDIVISION),
        lambda d: add_tier(d, "x", vocabulary="none such"),
        lambda d: rename_tier(d, "word", "gaze"),
        lambda d: change_tier(d, "sentence", parent="gaze", constraint=Constraint.INCLUDED_IN),
        lambda d: change_tier(d, "gaze", parent="word"),
        lambda d: change_tier(d, "morph", constraint=Constraint.SYMBOLIC_ASSOCIATION),
        lambda d: set_linguistic_type(d, "default-lt", Constraint.INCLUDED_IN),
    ],
)
def test_structures_that_elan_would_not_open_are_refused(document, edit):
    before = snapshot(document)
    with pytest.raises(EditRefused):
        edit(document)
    assert snapshot(document) == before
