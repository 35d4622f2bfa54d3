from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.trackers.segmentation.signing import decode, demo, finish, improviser, learnt, true_spans, wanderer
from trackers.segmentation.cues.features import features_of
from trackers.segmentation.models.default import default_model
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.scoring import Score, score
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training import folds, learning
from trackers.segmentation.training.excerpts import Marks, excerpts_of, merge_tiers
from trackers.segmentation.training.learning import learn


def test_learning_takes_up_the_experts_convention_on_unseen_signing():
    unseen = improviser(30, 2)
    before, after = (
        score(true_spans(unseen), decode(unseen.tracks, m).spans(SignSettings())) for m in (None, learnt())
    )
    assert after.mf1s > max(before.mf1s + 0.15, 0.8)


def test_a_model_learnt_with_fingers_says_when_they_are_missing():
    assert not decode(demo().tracks, learnt()).caution
    assert "landmarks" in decode(replace(demo().tracks, channels={}), learnt()).caution


def test_signing_that_nobody_has_reviewed_teaches_nothing():
    features, signs = features_of(motion_of(demo().tracks)), true_spans(demo())

    def is_taught(span, marks):
        return any(excerpt.span_ms[0] < sum(span) / 2 < excerpt.span_ms[1] for excerpt in excerpts_of(features, marks))

    others = signs[:6] + signs[7:]
    assert is_taught(signs[2], Marks(signs[:4])) and not is_taught(signs[6], Marks(signs[:4]))
    assert is_taught(signs[6], Marks(others, rejected=[signs[6]]))
    assert not is_taught(signs[6], Marks(others, rejected=[signs[6]], undecided=[signs[6]]))
    assert [sign for excerpt in excerpts_of(features, Marks(signs)) for sign in excerpt.signs] == signs


def test_two_hands_tiers_make_one_sequence():
    right, left = [(0, 400), (500, 900), (2000, 2300)], [(30, 1400), (3000, 3400)]
    assert merge_tiers([left, right]) == [*right, (3000, 3400)]


def test_scores_pair_signs_one_to_one():
    assert score([(0, 1000), (2000, 2400)], [(0, 600), (600, 1000), (2050, 2400)]) == Score(2, 3, 2, 3, 5 + 8)


def learnt_from(signer, signs):
    excerpts = excerpts_of(features_of(motion_of(signer.tracks)), Marks(signs))
    return finish(learn(excerpts, default_model(), SignSettings()))


def test_cross_validation_is_not_fooled_by_signs_learnt_by_heart():
    edges = np.random.default_rng(0).integers(250, 900, 50).cumsum().tolist()
    arbitrary = list(pairwise(edges))
    outcome = learnt_from(improviser(30, 1), arbitrary)
    assert outcome.learnt.signs == len(arbitrary) and outcome.learnt.edges_right < 0.45


# On one signer's 25 signs, a single edge that moves by a frame changes mF1S by up to 0.01.
@pytest.mark.parametrize(("seeds", "one_edge"), [([2], 0.01), (range(2, 7), 0)])
def test_a_handful_of_signs_does_no_harm(seeds, one_edge):
    outcome = learnt_from(improviser(30, 1), true_spans(improviser(30, 1))[:3])
    unseen = [improviser(30, seed) for seed in seeds]
    before, after = (
        sum((score(true_spans(each), decode(each.tracks, model).spans(SignSettings())) for each in unseen), Score())
        for model in (None, outcome.model)
    )
    assert outcome.learnt is None and after.mf1s >= before.mf1s - one_edge and after.signs_found == 1


def test_no_stretch_is_compared_with_the_very_sign_that_it_covers(monkeypatch):
    judged, cross_validated = [], learning._cross_validated
    monkeypatch.setattr(learning, "_cross_validated", lambda *given: judged.append(given[1]) or cross_validated(*given))
    monkeypatch.setattr(folds, "PRUNE_BELOW", 0)
    features = features_of(motion_of(wanderer(30)))
    excerpts = excerpts_of(features, Marks([(start, start + 500) for start in range(0, 29_500, 500)]))
    model = finish(learn(excerpts, default_model(), SignSettings())).model
    by_heart = model.learners.exemplars.similarity(model.learners.embed(features), 0, np.ones((800, 16), bool))
    assert judged[0].similarity.max() < 0.5 * np.median(by_heart[::15, 15])


def test_a_model_learnt_mostly_without_fingers_does_not_miss_them():
    bare, fingered = replace(improviser(30, 1).tracks, channels={}), improviser(8, 2)
    excerpts = excerpts_of(features_of(motion_of(bare)), Marks(true_spans(improviser(30, 1))))
    excerpts += excerpts_of(features_of(motion_of(fingered.tracks)), Marks(true_spans(fingered)))
    assert not decode(bare, finish(learn(excerpts, default_model(), SignSettings())).model).caution
