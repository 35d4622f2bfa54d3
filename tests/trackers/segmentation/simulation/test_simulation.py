from dataclasses import replace

import numpy as np
import pytest

from tests.trackers.segmentation.signing import finish
from trackers.segmentation.cues.features import features_of
from trackers.segmentation.models.default import default_model, pretrained
from trackers.segmentation.models.model import COLUMNS, CONSTANT
from trackers.segmentation.motion.signals import RATE
from trackers.segmentation.scoring import Score, score
from trackers.segmentation.segmenter import Segmentation
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.simulation.discourse import improvise
from trackers.segmentation.simulation.observation import observe
from trackers.segmentation.simulation.sequences import TrainingSequence
from trackers.segmentation.simulation.training import pretrain


@pytest.fixture(scope="module")
def strangers():
    rng = np.random.default_rng(1000)
    discourses = [improvise(15, rng) for _ in range(10)]
    return [(each, features_of(observe(each.poses, rng))) for each in discourses]


def score_alone(network, strangers):
    model, total = (
        replace(default_model(), rules={name: {CONSTANT: 0} for name in COLUMNS}, pretrained=network),
        Score(),
    )
    for discourse, features in strangers:
        truth = [tuple(span) for span in (discourse.signs * 1000 / RATE).round().astype(int).tolist()]
        total += score(truth, Segmentation(features, model).spans(SignSettings()))
    return total.mf1s


def test_simulated_signs_follow_each_other_at_the_pace_of_conversation(strangers):
    for discourse, features in strangers:
        assert (np.diff(discourse.signs.ravel()) >= 0).all() and discourse.signs.max() < len(discourse.poses)
        assert all(np.isfinite(values).all() for values in features.signals.values())
    seconds = np.diff(np.vstack([discourse.signs for discourse, _ in strangers])) / RATE
    assert 0.3 < np.median(seconds) < 0.5


def test_the_shipped_network_reads_signals_that_exist(strangers):
    assert set(pretrained().standardiser.names) <= {name for _, features in strangers for name in features.signals}


def test_the_shipped_network_and_a_new_one_both_find_the_signs_of_new_signers(strangers):
    blind = score_alone(None, strangers)
    assert score_alone(pretrained(), strangers) > blind + 0.3
    assert score_alone(finish(pretrain(12, 120)), strangers) > blind + 0.3


def test_a_sign_that_is_cut_is_in_both_pieces():
    first, second = TrainingSequence(np.zeros((101, 1)), np.array([[5.0, 20], [40, 62], [70, 80]])).pieces(50)
    assert first.signs.tolist() == [[5, 20], [40, 50]] and second.signs.tolist() == [[0, 12], [20, 30]]
