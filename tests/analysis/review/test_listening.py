"""Proposals that follow the expert's decisions, and edges that go to likely places."""

from itertools import pairwise

import numpy as np
import pytest

from app.analysis.review import edges, hand_edits, items, listening, reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.known import one_sequence
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import SIGNS
from app.analysis.signs.cache import decoder_for, recording_of
from app.document import Annotation, EditRefused, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from tests.trackers.segmentation.signing import improviser, learnt, true_spans
from trackers.events import per_hand
from trackers.segmentation.likely_edges import STRIDE_MS, EdgeLikelihood, next_place
from trackers.segmentation.models.files import to_json
from trackers.segmentation.settings import SignSettings

TRUTH = true_spans(improviser(20, 1))


def started(origin_ms=0, keep=lambda sign: True):
    cursor, tracks = Cursor(), improviser(20, 1).tracks
    signs = filter(keep, recording_of(tracks, None).segmentation(None).signs(SignSettings()))
    deliver(cursor.document, Findings(Signer(), SIGNS, per_hand(list(signs)), origin_ms))
    cursor.decoders["1"] = decoder_for(tracks, Signer(), None, origin_ms)
    reviewing.start(cursor)
    return cursor


def pending(cursor):
    return [(row.start, row.end) for row in cursor.queue.proposals(cursor.document)]


def are_apart(spans):
    return all(earlier[1] <= later[0] for earlier, later in pairwise(sorted(spans)))


@pytest.mark.parametrize("origin_ms", [0, 133])
def test_the_next_proposals_make_way_for_a_longer_sign_and_one_undo_brings_them_back(origin_ms):
    cursor = started(origin_ms)
    first, second, *_ = pending(cursor)
    sign = first[0], (second[0] + second[1]) // 2 + 7
    items.set_times(cursor.document, cursor.current, *sign)
    before, chosen = cursor.document.proposals(), cursor.current
    reviewing.accept(cursor)
    assert are_apart([sign, *pending(cursor)]) and cursor.range == pending(cursor)[0]
    assert pending(cursor)[-1] == (before[-1].start, before[-1].end)
    undo(cursor.document)
    assert cursor.document.proposals() == before and cursor.current == chosen


def test_what_is_cut_off_a_sign_is_proposed_next():
    cursor = started()
    items.set_times(cursor.document, cursor.current, *TRUTH[0])
    reviewing.accept(cursor)
    reviewing.reject(cursor)
    undo(cursor.document)
    hand_edits.merge_signs(cursor.document, cursor.current)
    end = cursor.current.end
    items.set_times(cursor.document, cursor.current, *TRUTH[1])
    reviewing.accept(cursor)
    assert TRUTH[1][1] <= cursor.current.start < end


def test_a_rejected_stretch_stays_empty():
    cursor = started()
    reviewing.step(cursor)
    rejected = cursor.range
    reviewing.reject(cursor)
    cursor.go_to(cursor.queue.proposals(cursor.document)[0])
    reviewing.accept(cursor)
    listening.sweep(cursor)
    assert are_apart([rejected, *pending(cursor)])


def test_a_held_hand_leaves_the_other_hands_signs_to_review():
    cursor = started()
    while len(cursor.current_hands) < 2:
        reviewing.accept(cursor)
    later = cursor.rows_ahead(2)[-1]
    hand_edits.switch_hand(cursor)
    held = cursor.current
    items.set_times(cursor.document, held, held.start, later.end)
    assert not reviewing.accept(cursor).refusals
    assert cursor.current.start < later.end and not cursor.document.proposals_between(held.tier, held.start, later.end)


def test_signing_with_no_proposal_comes_up_unless_it_is_glossed():
    low, high = TRUTH[4][0], TRUTH[8][1]
    cursor = started(keep=lambda sign: sign.end_ms <= low or sign.start_ms >= high)
    missed = [row for row in cursor.queue.proposals(cursor.document) if row.details.get("missed")]
    found = [any(row.start < end and start < row.end for row in missed) for start, end in TRUTH[4:9]]
    assert sum(found) >= 4 and are_apart(pending(cursor)) and not cursor.document.history.can_undo

    glossed = Cursor()
    add_tier(glossed.document, "Gloss")
    for start, end in pending(cursor):
        add_annotation(glossed.document, "Gloss", start, end, "X")
    glossed.decoders = cursor.decoders
    listening.sweep(glossed)
    assert not glossed.document.count_proposals()


def test_a_key_adds_the_sign_that_the_next_proposal_skips():
    cursor = started()
    items.set_times(cursor.document, cursor.current, *TRUTH[0])
    reviewing.accept(cursor)
    while cursor.current.start < TRUTH[1][1] - 100:
        reviewing.reject(cursor)
    listening.add_missing(cursor)
    assert cursor.current.status is Status.PENDING and are_apart([TRUTH[0], *pending(cursor)])
    assert cursor.range == pending(cursor)[0] and cursor.current.start < TRUTH[1][1]
    items.set_times(cursor.document, cursor.current, TRUTH[0][1], cursor.current.end)
    with pytest.raises(EditRefused, match="no room"):
        listening.add_missing(cursor)


def test_a_new_model_changes_the_proposals_but_not_the_one_under_review():
    cursor = started()
    for _ in range(3):
        reviewing.step(cursor)
    hands, before = cursor.current_hands, pending(cursor)
    cursor.decoders["1"] = decoder_for(improviser(20, 1).tracks, Signer(), to_json(learnt()), 0)
    list(listening.refresh(cursor, "1"))
    assert cursor.current_hands == hands and are_apart(pending(cursor)) and not cursor.document.history.can_undo
    assert pending(cursor)[:2] != before[:2] and pending(cursor)[-5:] != before[-5:]


def test_an_edge_goes_to_the_next_peak_or_else_a_stride():
    probability = np.zeros(60)
    probability[[10, 12 + 4, 50]] = 0.9, 0.1, 1
    likelihood = EdgeLikelihood.from_steps(np.arange(60) * 40.0, probability)
    assert [next_place(likelihood, *ask) for ask in ((400, 1), (640, -1), (360, 1))] == [640, 400, 640]
    assert next_place(likelihood, 640, 1) == 640 + STRIDE_MS and next_place(None, 640, -1) == 640 - STRIDE_MS
    assert likelihood.at(np.array([400, 1200, 9000])) == pytest.approx([0.9, 0, 0])


def test_an_edge_stops_at_an_accepted_sign_and_pushes_the_other_edge():
    cursor = started()
    (accepted,) = reviewing.accept(cursor).annotations
    for _ in range(8):
        edges.to_likely_place(cursor, True, -1)
    assert cursor.current.start == cursor.playhead == accepted.end
    end = cursor.current.end
    edges.put_edge_at(cursor, True, end)
    assert cursor.current.start == end < cursor.current.end and cursor.current.end in cursor.frames
    cursor.select_item(accepted)
    assert edges.edges_of(cursor, accepted).ends.at(np.array([accepted.end])) > 0.2
    edges.to_likely_place(cursor, False, -1)
    assert cursor.current.end < accepted.end


def test_of_two_hands_the_shorter_sign_stands():
    spans = [(0, 400), (0, 400), (500, 900), (480, 2000), (1000, 1300), (1280, 1600)]
    assert one_sequence(Annotation("", "", *span) for span in spans) == [
        (0, 400),
        (500, 900),
        (1000, 1300),
        (1280, 1600),
    ]
