"""A review from the first key to the last, without a window."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.analysis.review import corrections, decisions, reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.queue import EVERYTHING, SIGNS, Queue, Scope
from app.analysis.space.building import STEP
from app.analysis.space.store import SPACE, load_space
from app.document import Document, Proposal, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import rename_tier
from app.document.edits.undo import undo
from resources.messages import UserError
from signing_space.construction import Step
from signing_space.entities import ReferentType
from signing_space.rules import Effect


def propose(document, source, tier, *spans, **fields):
    replace_proposals(document, source, [Proposal(tier=tier, start=start, end=end, **fields) for start, end in spans])


def rows(document, tier):
    return [(each.start, each.end, each.value) for each in document.tier(tier).annotations]


@pytest.fixture
def cursor():
    cursor = Cursor()
    propose(cursor.document, "1/face/eyes_closed", "Eyes", (700, 800), kind="eyes_closed")
    both = {"details": {"two_handed": True}}
    propose(cursor.document, "1/signs/sign/right", "Right", (500, 900), (1000, 1400), (2000, 2400), **both)
    propose(cursor.document, "1/signs/sign/left", "Left", (2040, 2400), **both)
    return cursor


def test_the_keys_correct_and_decide_and_undo_comes_back(cursor):
    document = cursor.document
    cursor.frame_edges = np.arange(0, 3001, 100)
    reviewing.start(cursor)
    corrections.nudge(cursor, False, -1)
    assert (cursor.range, cursor.playhead) == ((500, 800), 799)
    reviewing.accept(cursor)
    reviewing.reject(cursor)
    undo(document)
    assert (cursor.current.start, cursor.current.status) == (1000, Status.PENDING)
    cursor.seek(1200)
    corrections.split(cursor)
    reviewing.reject(cursor)
    reviewing.accept(cursor)
    reviewing.accept(cursor)
    assert rows(document, "Right") == [(500, 800, ""), (1200, 1400, ""), (2000, 2400, "")]
    assert rows(document, "Left") == [(2040, 2400, "")]
    reviewing.step(cursor)
    assert (cursor.queue.scope, cursor.current.kind) == (Scope("Eyes"), "eyes_closed")
    rename_tier(document, "Eyes", "Yeux")
    assert (cursor.queue.scope, cursor.active_tier) == (Scope("Yeux"), "Yeux")


@given(
    st.lists(st.tuples(st.integers(0, 20), st.integers(1, 5), st.sampled_from("AB"), st.booleans()), max_size=6),
    st.sampled_from([SIGNS, EVERYTHING, Scope("A")]),
)
def test_stepping_goes_round_the_list_in_both_directions(drawn, scope):
    document, queue = Document(), Queue(scope)
    for number, (start, length, tier, is_sign) in enumerate(drawn):
        propose(document, str(number), tier, (start, start + length), kind="sign" if is_sign else "nod")
    listed = queue.proposals(document)
    turned = listed[1:] + listed[:1]
    assert [queue.following(document, each) for each in listed] == turned
    assert [queue.following(document, each, backwards=True) for each in turned] == listed


@pytest.mark.parametrize(
    ("time_ms", "ahead", "behind"),
    [(0, 500, 2000), (600, 500, 500), (900, 1000, 500), (2040, 2000, 2000), (2400, 500, 2000)],
)
def test_from_a_time_the_sign_under_way_comes_first(cursor, time_ms, ahead, behind):
    found = [cursor.queue.following(cursor.document, time_ms, backwards) for backwards in (False, True)]
    assert [each.start for each in found] == [ahead, behind]


@pytest.fixture
def pointing():
    document, step = Document(), Step(Effect.CREATE, "1", (0.3, 0.0, 0.3), type=ReferentType.PERSON)
    propose(document, "1/space/pointing", "Pointing", (100, 500), kind="pointing", details={STEP: step.to_json()})
    return document


def test_a_spatial_proposal_makes_its_entity_and_deleting_it_takes_that_back(pointing):
    annotation = decisions.accept(pointing, "p1", value="Marie")
    assert [op.label for op in load_space(pointing).operations] == ["Marie"]
    decisions.reject(pointing, [annotation])
    assert not load_space(pointing).operations and not pointing.annotation_count
    undo(pointing)
    assert [op.label for op in load_space(pointing).operations] == ["Marie"]


def test_a_space_that_cannot_be_read_refuses_its_proposals_and_nothing_else(pointing):
    pointing.set_data(SPACE, {"version": 99})
    with pytest.raises(UserError, match="newer"):
        decisions.accept_all(pointing, pointing.proposals())
    assert pointing.proposal("p1").is_untouched and not pointing.annotation_count
    decisions.reject(pointing, [add_annotation(pointing, "Pointing", 600, 700)])
    assert not pointing.annotation_count and pointing.get_data(SPACE) == {"version": 99}
