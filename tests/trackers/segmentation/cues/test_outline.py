from dataclasses import replace

import cv2
import numpy as np
import pytest

from tests.trackers.segmentation.signing import decode, demo, drawn, finish, wanderer
from trackers.likeness.description import Describer
from trackers.observation.outline import CUT_PIXELS, outlines
from trackers.segmentation.cues import outline
from trackers.segmentation.cues.features import features_of
from trackers.segmentation.models.default import default_model
from trackers.segmentation.motion.motion import DOMINANT, OTHER
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import contrast, steps
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training.excerpts import Marks, excerpts_of
from trackers.segmentation.training.learning import learn
from trackers.tracks import HAND_OUTLINES, OUTLINE_SIZE

FRAMES = 75


def finger(degrees, skin=200, wall=60):
    cut = np.full((CUT_PIXELS, CUT_PIXELS, 3), wall, np.uint8)
    cv2.ellipse(cut, (20, 28), (18, 5), degrees, 0, 360, (skin,) * 3, -1, cv2.LINE_AA)
    return cut


def showing(right, left=None):
    """Still hands, whose pictures are given frame by frame."""
    tracks = drawn(lambda _: (0.3, -0.7), lambda _: (-0.3, -0.7))
    both = np.stack([outlines(right), outlines(left or [finger(0)] * FRAMES)], axis=1)
    return replace(tracks, channels=tracks.channels | {HAND_OUTLINES: both.astype(np.float16)})


def test_an_outline_tells_of_shape_and_not_of_lighting():
    usual, dim, dark_on_light, turned = outlines([finger(30), finger(30, 90, 40), finger(30, 60, 200), finger(75)])
    same, other = (np.linalg.norm(np.array(each) - usual, axis=1) for each in ([dim, dark_on_light], [turned]))
    assert same.max() < other.min() / 8


def test_a_blank_picture_has_an_outline_too():
    assert np.isfinite(outlines([finger(0, 0, 0)])).all()


@pytest.mark.parametrize("name", ["new_outline_at_once", "new_outline", "new_unseen_outline", "new_lasting_outline"])
def test_a_new_handshape_stands_out_when_it_comes(name):
    signals = outline.signals(motion_of(showing([finger(20)] * 40 + [finger(100)] * 35), "right"))
    assert signals[name].argmax() == pytest.approx(steps(40 / 25), abs=1.5)


def test_a_hand_that_turns_to_and_fro_shows_nothing_unseen():
    wagging, lasting = [finger(20 + 80 * (n // 3 % 2)) for n in range(FRAMES)], [finger(20)] * 40 + [finger(100)] * 35
    peaks = [
        outline.signals(motion_of(showing(each)))["new_unseen_outline"][20:70].max() for each in (wagging, lasting)
    ]
    assert peaks[0] < peaks[1] / 10


def test_a_left_hand_reads_like_the_right_hand_that_it_mirrors():
    found = outline.patterns(motion_of(showing([finger(35)] * FRAMES, [finger(35)[:, ::-1]] * FRAMES), "right"))
    assert np.abs(found).max() > 1
    np.testing.assert_allclose(found[:, OTHER], found[:, DOMINANT], atol=0.01)


def test_outlines_that_were_never_measured_change_nothing():
    """As in tracks stored without them, once a correction has added the channel."""
    bare = demo().tracks
    blank = replace(bare, channels=bare.channels | {HAND_OUTLINES: np.full((len(bare), 2, OUTLINE_SIZE), np.nan)})
    assert decode(blank).spans(SignSettings()) == decode(bare).spans(SignSettings())
    np.testing.assert_equal(*(Describer(each).describe((1000, 2000)) for each in (bare, blank)))


def test_contrast_is_the_distance_between_the_moments_on_either_side():
    values, width = np.random.default_rng(0).standard_normal((60, 3)), steps(0.2)
    apart = values[30 - width : 30, None] - values[30 : 30 + width]
    assert contrast(values, 0.2)[30] == pytest.approx(np.sqrt((apart**2).sum(axis=2).mean()))


@pytest.mark.parametrize("seed", [0, 3])
def test_recordings_with_and_without_outlines_are_learnt_together(seed):
    marks = Marks([(200, 1500), (1600, 2800)])
    recordings = [showing([finger(20)] * 40 + [finger(100)] * 35), wanderer(3)]
    excerpts = [excerpt for each in recordings for excerpt in excerpts_of(features_of(motion_of(each)), marks)]
    model = finish(learn(excerpts, default_model(), SignSettings(), seed)).model
    assert "new_outline" in model.learners.standardiser.names


@pytest.mark.parametrize("slip", [0, 2000, -9999, np.inf])
def test_what_cannot_be_an_outline_is_bridged(slip):
    tracks = showing([finger(20)] * FRAMES)
    before = motion_of(tracks).outline
    tracks.channels[HAND_OUTLINES][30, 0, : 1 if slip else None] = slip
    np.testing.assert_allclose(motion_of(tracks).outline, before, atol=1e-6)
