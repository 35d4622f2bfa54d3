import pytest

from app.document import Constraint, EditRefused
from tests.document.samples import interlinear, rows, snapshot


@pytest.fixture
def document():
    return interlinear()


def test_a_dependent_tier_is_listed_with_its_family_and_has_its_participant(document):
    tier = document.add_tier("note", "word", Constraint.SYMBOLIC_ASSOCIATION)
    assert [each.name for each in document.tiers][3:7] == ["morph", "meaning", "note", "gaze"]
    assert tier.participant == "S1"
    assert tier.linguistic_type == document.tier("translation").linguistic_type


def test_renaming_carries_children_annotations_and_colour(document):
    changes = []
    document.change_tier("word", colour="#112233")
    document.subscribe(changes.append)
    document.rename_tier("word", "sign")
    assert [tier.name for tier in document.child_tiers("sign")] == ["phase", "morph"]
    assert {item.tier for item in document.tier("sign").annotations} == {"sign"}
    assert (document.tier("sign").colour, changes[0].renamed) == ("#112233", {"word": "sign"})


def test_deleting_a_tier_deletes_those_under_it(document):
    document.delete_tier("word")
    assert [tier.name for tier in document.tiers] == ["sentence", "gaze", "translation"]
    assert document.annotation_count == 6


def test_a_tier_can_leave_its_parent_and_take_one(document):
    before = rows(document, "word"), rows(document, "meaning")
    document.change_tier("word", parent=None)
    assert document.tier("word").constraint is None
    document.change_tier("word", parent="sentence", constraint=Constraint.INCLUDED_IN)
    assert (rows(document, "word"), rows(document, "meaning")) == before


def test_giving_a_tier_a_vocabulary_links_its_values(document):
    document.set_value(document.tier("gaze").annotations[0].id, "MAISON")
    document.change_tier("gaze", vocabulary="glosses")
    assert [item.cve_ref for item in document.tier("gaze").annotations] == ["e2", None]
    document.delete_vocabulary("glosses")
    assert {item.cve_ref for tier in document.tiers for item in tier.annotations} == {None}


@pytest.mark.parametrize(
    "edit",
    [
        lambda d: d.add_tier("word"),
        lambda d: d.add_tier("  "),
        lambda d: d.add_tier("x", "sentence"),
        lambda d: d.add_tier("x", None, Constraint.INCLUDED_IN),
        lambda d: d.add_tier("x", "morph", Constraint.TIME_SUBDIVISION),
        lambda d: d.add_tier("x", vocabulary="none such"),
        lambda d: d.rename_tier("word", "gaze"),
        lambda d: d.change_tier("sentence", parent="gaze", constraint=Constraint.INCLUDED_IN),
        lambda d: d.change_tier("gaze", parent="word"),
        lambda d: d.change_tier("morph", constraint=Constraint.SYMBOLIC_ASSOCIATION),
        lambda d: d.delete_linguistic_type("default-lt"),
        lambda d: d.set_linguistic_type("default-lt", Constraint.INCLUDED_IN),
    ],
)
def test_structures_that_elan_would_not_open_are_refused(document, edit):
    before = snapshot(document)
    with pytest.raises(EditRefused):
        edit(document)
    assert snapshot(document) == before
