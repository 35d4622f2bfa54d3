from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from app.analysis.evaluation.replay import Finished, Replay, analysed, keys_by_hand
from app.analysis.review import keys, reviewing
from app.analysis.review.known import one_sequence
from app.analysis.signers.signer import Signer
from tests.trackers.segmentation.signing import drawn, finish, improviser, true_spans

KEYS = {key.name: key for key in (*vars(keys).values(), *keys.EDGE_KEYS.values()) if isinstance(key, tuple)}


def finished(seconds=12, seed=3, **changes):
    signer = improviser(seconds, seed)
    return replace(Finished(f"{seed}", "1", signer.tracks, 0, None, true_spans(signer)), **changes)


def pressed_afresh(work, names):
    """In a review that has never seen the true signs, nor the keys that the expert tried and took back."""
    cursor = analysed(replace(work, signs=()), Signer(), None)
    reviewing.start(cursor)
    for name in names:
        KEYS[name].run(cursor)
    return one_sequence(cursor.document.store.annotations.values())


def cut_blindly(seed):
    edges = np.cumsum(np.random.default_rng(seed).integers(90, 900, 20)).tolist()
    return [(start, end) for index, (start, end) in enumerate(pairwise(edges)) if index % 5 != 3]


@pytest.mark.parametrize(
    "work",
    [
        lambda: finished(),
        lambda: finished(signs=true_spans(improviser(12, 3))[2::3]),
        lambda: finished(signs=cut_blindly(0), origin_ms=250),
        lambda: finished(tracks=drawn(lambda t: (0.3, -1.8), seconds=6), signs=[(1000, 1500), (4000, 4200)]),
    ],
    ids=["true signs", "one in three", "blind cuts", "hands at rest"],
)
def test_the_keys_accept_every_sign_and_nothing_else(work):
    work = work()
    replayed = finish(Replay(learns=False).review(work))
    assert np.abs(np.subtract(replayed.signs, work.signs)).max() <= 80 and not replayed.unreachable
    assert pressed_afresh(work, replayed.keys) == replayed.signs


def test_proposals_that_are_right_cost_one_key_and_a_sign_beyond_the_tracks_is_left_out():
    work, cursor = finished(), analysed(finished(), Signer(), None)
    reviewing.start(cursor)
    right = [reviewing.accept(cursor).annotations[0][2:4] for _ in range(5)]
    replayed = finish(Replay().review(replace(work, signs=[*right, (90_000, 90_500)])))
    assert (replayed.keys, replayed.unreachable) == (5 * ["Enter"], [(90_000, 90_500)]) and replayed.left_pending


def test_by_hand_is_whole_seconds_then_frames_and_two_marks():
    assert keys_by_hand([(200, 600), (2680, 2800)], np.arange(0, 4001, 40)) == 5 + 10 + (2 + 2) + 3 + 4


def test_what_is_learnt_in_one_document_saves_keys_in_the_next_of_the_same_person():
    replay, later = Replay(), finished(8, 5)
    finish(replay.review(finished(30, 1)))
    assert replay.models_adopted
    untaught = finish(Replay(learns=False).review(later)).keys
    assert finish(replay.review(replace(later, person="someone else"))).keys == untaught
    assert len(finish(replay.review(later)).keys) < len(untaught)
