import pytest

from app.analysis.review.coding import give_term
from app.analysis.review.cursor import Cursor
from app.document import EditRefused, Status, Term
from app.document.edits.delivery import replace_proposals
from tests.document.samples import interlinear, proposed, rows


@pytest.fixture
def cursor():
    cursor = Cursor()
    cursor.open(interlinear())
    return cursor


def test_selected_parents_get_a_child_with_the_value(cursor):
    cursor.select(item.id for item in cursor.document.tier("word").annotations[1::2])
    cursor.set_active_tier("morph")
    give_term(cursor, Term("noun"))
    assert [value for *_, value in rows(cursor.document, "morph")] == ["x", "y", "noun"] * 2


def test_a_proposal_takes_the_value_and_stays_pending(cursor):
    [proposal] = replace_proposals(cursor.document, "signs", proposed((100, 500)))
    cursor.select_item(proposal)
    give_term(cursor, Term("ÉCOLE"))
    assert (cursor.current.value, cursor.current.status) == ("ÉCOLE", Status.PENDING)


def test_with_nothing_selected_it_is_the_annotation_at_the_playhead(cursor):
    with pytest.raises(EditRefused, match="Select an annotation"):
        give_term(cursor, Term("new"))
    cursor.seek(4200)
    give_term(cursor, Term("new"))
    assert rows(cursor.document, "sentence")[1] == (4000, 6000, "new")
