"""One sign, one decision, whatever its hands."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.analysis.review import corrections, hand_edits, items, keys, reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.queue import SIGNS, Queue, Scope
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.signer import Signer
from app.analysis.signs import analyses
from app.document import EditRefused, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from trackers.events import Event, per_hand

RIGHT, LEFT = "Right hand", "Left hand"


def analyse(cursor, dominant="right"):
    """Two two-handed signs, then one of the dominant hand alone."""
    spans = {(1000, 1400): True, (1400, 2000): True, (2000, 2400): False}
    signs = [Event("sign", *span, 0.5, "", dominant, {"two_handed": both}) for span, both in spans.items()]
    deliver(cursor.document, Findings(Signer(), analyses.SIGNS, per_hand(signs), 0))


def started(dominant="right"):
    cursor = Cursor()
    analyse(cursor, dominant)
    reviewing.start(cursor)
    return cursor


def shown(cursor):
    return [(hand.tier, hand.start, hand.end) for hand in cursor.current_hands]


def rows(cursor, tier):
    return [(each.start, each.end, each.value) for each in cursor.document.tier(tier).annotations]


@pytest.mark.parametrize(("dominant", "first", "second"), [("right", RIGHT, LEFT), ("left", LEFT, RIGHT)])
def test_both_hands_are_one_row_corrected_glossed_and_decided_together(dominant, first, second):
    cursor = started(dominant)
    document = cursor.document
    assert cursor.left_to_review() == 3 and cursor.row_counts()[Scope(second)] == 2
    assert [(row.tier, row.start) for row in cursor.rows_ahead(5)] == [(first, 1400), (first, 2000)]
    corrections.nudge(cursor, False, -1)
    items.set_value(document, cursor.current, "MAISON")
    reviewing.accept(cursor)
    assert rows(cursor, RIGHT) == rows(cursor, LEFT) == [(1000, 1360, "MAISON")]
    reviewing.reject(cursor)
    assert document.count_proposals(status=Status.REJECTED) == 2 and shown(cursor) == [(first, 2000, 2400)]
    (rejected,) = Queue(SIGNS, Status.REJECTED).proposals(document)
    cursor.go_to(rejected)
    reviewing.restore(cursor)
    assert shown(cursor) == [(first, 1400, 2000), (second, 1400, 2000)]
    for _ in range(3):
        undo(document)
    assert shown(cursor) == [(first, 1000, 1360), (second, 1000, 1360)] and not document.annotation_count


def test_one_key_goes_through_the_hands_and_a_new_analysis_keeps_the_choice():
    cursor = started()
    for tiers in ([RIGHT], [LEFT], [RIGHT, LEFT], [RIGHT]):
        hand_edits.change_hands(cursor)
        analyse(cursor)
        assert shown(cursor) == [(tier, 1000, 1400) for tier in tiers] and cursor.left_to_review() == 3
    reviewing.accept(cursor)
    assert rows(cursor, RIGHT) == [(1000, 1400, "")] and not rows(cursor, LEFT)


def test_a_hand_that_is_annotated_there_is_not_added():
    cursor = started()
    add_annotation(cursor.document, LEFT, 2000, 2400, "BOUÉE")
    reviewing.step(cursor, backwards=True)
    with pytest.raises(EditRefused, match="already has an annotation"):
        hand_edits.change_hands(cursor)
    assert shown(cursor) == [(RIGHT, 2000, 2400)]


def test_a_held_hand_has_its_own_end_and_shares_its_start():
    cursor = started()
    hand_edits.switch_hand(cursor)
    items.set_times(cursor.document, cursor.current, 1000, 2400)
    hand_edits.switch_hand(cursor)
    items.set_times(cursor.document, cursor.current, 900, 1300)
    assert shown(cursor) == [(RIGHT, 900, 1300), (LEFT, 900, 2400)] and cursor.left_to_review() == 3
    reviewing.accept(cursor)
    assert (rows(cursor, RIGHT), rows(cursor, LEFT)) == ([(900, 1300, "")], [(900, 2400, "")])


def test_splitting_and_merging_take_both_hands():
    cursor = started()
    cursor.seek(1200)
    corrections.split(cursor)
    assert shown(cursor) == [(RIGHT, 1000, 1200), (LEFT, 1000, 1200)] and cursor.left_to_review() == 4
    for end in (1400, 2000, 2400):
        corrections.merge(cursor)
        assert shown(cursor) == [(RIGHT, 1000, end), (LEFT, 1000, end)]
    assert cursor.document.count_proposals() == 2


def test_onto_one_tier_both_hands_make_one_annotation():
    cursor = started()
    add_tier(cursor.document, "Notes")
    assert not reviewing.accept(cursor, "Notes").refusals
    analyse(cursor)
    assert rows(cursor, "Notes") == [(1000, 1400, "")] and cursor.left_to_review() == 2


PRESSES = [keys.ACCEPT, keys.REJECT, keys.NEXT, keys.MERGE, keys.CHANGE_HANDS, keys.SWITCH_HAND]
ACTS = [*(key.run for key in (*PRESSES, *keys.EDGE_KEYS.values())), lambda cursor: undo(cursor.document), analyse]


@given(st.lists(st.sampled_from(ACTS), max_size=14))
def test_the_count_is_that_of_the_rows_whatever_is_pressed(acts):
    cursor = started()
    for act in acts:
        with contextlib.suppress(EditRefused):
            act(cursor)
        assert cursor.row_counts().get(SIGNS, 0) == len(Queue(SIGNS).proposals(cursor.document))
