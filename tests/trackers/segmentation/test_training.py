import json
from dataclasses import replace

import numpy as np
import pytest
from sklearn.ensemble import HistGradientBoostingClassifier

from resources.messages import UserError
from tests.trackers.segmentation.signing import decode, demo, finish, improviser, learnt, true_spans
from trackers.segmentation import forest, network
from trackers.segmentation.evidence import evidence_of
from trackers.segmentation.lessons import Marks, lessons_of, merge_tiers
from trackers.segmentation.model_file import from_json, to_json
from trackers.segmentation.motion import motion_of
from trackers.segmentation.scoring import Score, score
from trackers.segmentation.settings import SignSettings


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
    evidence, signs = evidence_of(motion_of(demo().tracks)), true_spans(demo())

    def is_taught(span, marks):
        return any(lesson.span_ms[0] < sum(span) / 2 < lesson.span_ms[1] for lesson in lessons_of(evidence, marks))

    others = signs[:6] + signs[7:]
    assert is_taught(signs[2], Marks(signs[:4])) and not is_taught(signs[6], Marks(signs[:4]))
    assert is_taught(signs[6], Marks(others, rejected=[signs[6]]))
    assert not is_taught(signs[6], Marks(others, rejected=[signs[6]], undecided=[signs[6]]))
    assert [sign for lesson in lessons_of(evidence, Marks(signs)) for sign in lesson.signs] == signs


def test_two_hands_tiers_make_one_sequence():
    right, left = [(0, 400), (500, 900), (2000, 2300)], [(30, 1400), (3000, 3400)]
    assert merge_tiers([left, right]) == [*right, (3000, 3400)]


def test_scores_pair_signs_one_to_one():
    assert score([(0, 1000), (2000, 2400)], [(0, 600), (600, 1000), (2050, 2400)]) == Score(2, 3, 2, 3, 5 + 8)


def test_the_networks_gradient_is_right():
    rng = np.random.default_rng(0)
    weights = {name: rng.normal(0, 0.4, shape) for name, shape in network.weight_shapes(3, 4, 2).items()}
    inputs, slope = rng.normal(size=(20, 3)), rng.normal(size=(20, 2))
    base = network.run(weights, inputs)
    for name, gradient in base.backward(slope).items():
        nudge = 1e-7 * rng.normal(size=gradient.shape)
        change = ((network.run(weights | {name: weights[name] + nudge}, inputs).outputs - base.outputs) * slope).sum()
        assert change == pytest.approx((gradient * nudge).sum(), rel=1e-3), name


def test_our_arrays_predict_what_scikit_learns_trees_do(monkeypatch):
    expected, fit = [], HistGradientBoostingClassifier.fit
    monkeypatch.setattr(
        HistGradientBoostingClassifier, "fit", lambda self, x, y: expected.extend(fit(self, x, y).decision_function(x))
    )
    table = np.random.default_rng(0).normal(size=(1500, 3)).astype(np.float32)
    target = np.roll(table[:, :1], 2) + table[:, 1:2] > 0.3
    grown = finish(forest.grow([table], [target], [0], np.random.default_rng(0)))
    np.testing.assert_allclose(np.sort(grown.predict(table)[:, 0]), np.sort(expected), atol=1e-3)


def test_a_stored_model_is_small_and_scores_the_same():
    text, evidence = json.dumps(to_json(learnt())), evidence_of(motion_of(demo().tracks))
    assert len(text) < 300_000
    np.testing.assert_allclose(from_json(json.loads(text)).scores(evidence), learnt().scores(evidence), atol=0.02)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda model: model.update(version=2), "newer"),
        (lambda model: model.pop("format"), "not a Signloom"),
        (lambda model: model.pop("lengths"), "damaged"),
        (lambda model: model.update(price="low"), "damaged"),
        (lambda model: model["rules"]["sign"].update(speed=float("nan")), "damaged"),
        (lambda model: model["learnt"].update(signals=model["learnt"]["signals"][1:]), "damaged"),
        (lambda model: model["learnt"].update(networks=[]), "damaged"),
        (lambda model: model["learnt"]["forest"].update(offset=model["learnt"]["forest"]["signal"]), "damaged"),
        (lambda model: model["learnt"]["forest"]["leaves"].update(data="AAAA"), "damaged"),
    ],
)
def test_a_spoilt_model_is_refused_with_its_cause(spoil, cause):
    stored = json.loads(json.dumps(to_json(learnt())))
    spoil(stored)
    with pytest.raises(UserError, match=cause):
        from_json(stored)
