import pytest

from app.analysis.review.table_cells import cell_text, set_cell, slots_of
from app.document import Constraint, Document, EditRefused
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo


@pytest.fixture
def document():
    document = Document()
    add_tier(document, "Utterance")
    add_tier(document, "Signs")
    for name, parent, constraint in (
        ("French", "Utterance", Constraint.SYMBOLIC_ASSOCIATION),
        ("Note", "French", Constraint.SYMBOLIC_ASSOCIATION),
        ("Words", "Utterance", Constraint.SYMBOLIC_SUBDIVISION),
        ("Class", "Words", Constraint.SYMBOLIC_ASSOCIATION),
        ("Phases", "Utterance", Constraint.TIME_SUBDIVISION),
        ("Within", "Utterance", Constraint.INCLUDED_IN),
    ):
        add_tier(document, name, parent, constraint)
    add_annotation(document, "Utterance", 1000, 1900)
    return document


def typed(document, tier, text=None):
    row = document.tier("Utterance").annotations[0]
    if text is not None:
        set_cell(document, row, tier, text)
    return cell_text(slots_of(document, row, tier))


def test_typing_makes_what_is_missing_in_one_step_and_nothing_makes_nothing(document):
    assert typed(document, "Note", "") == "" and document.annotation_count == 1
    assert typed(document, "Note", "a|b") == "a|b" and document.annotation_count == 3
    undo(document)
    assert document.annotation_count == 1


def test_the_parts_of_a_subdivision_keep_their_own_children(document):
    typed(document, "Words", "le|chat | dort")
    assert typed(document, "Class", "det | | verb") == "det |  | verb" and len(document.tier("Class").annotations) == 2
    assert typed(document, "Words", "le | il | rêve | dort | bien") == "le | il | rêve | dort | bien"
    typed(document, "Words", "dort | bien")
    assert typed(document, "Class") == "verb | "
    with pytest.raises(EditRefused, match="2 annotations"):
        typed(document, "Class", "verb")


@pytest.mark.parametrize("tier", ["Phases", "Within"])
def test_timed_parts_share_the_row_evenly_and_are_never_cut_again(document, tier):
    typed(document, tier, "a | b | c")
    assert [each[2:5] for each in document.tier(tier).annotations] == [
        (1000, 1300, "a"),
        (1300, 1600, "b"),
        (1600, 1900, "c"),
    ]
    with pytest.raises(EditRefused):
        typed(document, tier, "a | b")
    assert typed(document, tier, "a | B | c") == "a | B | c"


def test_an_independent_tier_is_read_and_written_by_time(document):
    assert typed(document, "Signs", "ALL") == "ALL" and document.tier("Signs").annotations[0][2:4] == (1000, 1900)
    undo(document)
    for annotation in ((500, 1100, "BEFORE"), (1100, 1400, "CHAT"), (1500, 2000, "DORMIR")):
        add_annotation(document, "Signs", *annotation)
    assert typed(document, "Signs") == "CHAT | DORMIR"
