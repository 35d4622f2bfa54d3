"""Small signers for the segmenter's tests."""

from dataclasses import replace
from functools import cache

import numpy as np

from trackers.segmentation.cues.features import features_of
from trackers.segmentation.models.default import default_model
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import smooth
from trackers.segmentation.segmenter import Segmentation
from trackers.synthetic import SyntheticSigner, demo_script, random_script
from trackers.tracks import SCALE, Tracks

SHOULDERS, HEAD = 100.0, np.array([300.0, 100.0])
RIGHT_REST, LEFT_REST = (0.3, -1.8), (-0.3, -1.8)


def drawn(right, left=lambda t: LEFT_REST, seconds=3.0, fps=25, jitter=0.0):
    """Tracks from each hand's place over time: shoulder widths from the head, to the signer's right and up."""
    times = np.arange(round(seconds * fps)) / fps
    places = np.array([[(0, 0), right(t), left(t)] for t in times], float)
    places += jitter * np.random.default_rng(0).standard_normal(places.shape)
    channels = {SCALE: np.full(len(times), SHOULDERS, np.float32)}
    return Tracks.from_positions((times * 1000).round(), HEAD - SHOULDERS * places, channels=channels)


def wanderer(seconds):
    """Busy hands that never do the same thing twice."""
    paths = smooth(np.random.default_rng(0).standard_normal((seconds * 25, 2, 2)), 0.1)
    paths += np.array([(0.3, -0.7), (-0.3, -0.7)])
    return drawn(lambda t: paths[round(t * 25), 0], lambda t: paths[round(t * 25), 1], seconds)


def slowed(tracks, ratio):
    return replace(tracks, time_ms=(tracks.time_ms * ratio).round().astype(np.int64))


def eased(t, start, end):
    """0 before `start`, 1 after `end`, and smooth between."""
    return (1 - np.cos(np.pi * np.clip((t - start) / (end - start), 0, 1))) / 2


@cache
def demo():
    return SyntheticSigner(demo_script())


@cache
def improviser(seconds, seed):
    return SyntheticSigner(random_script(seconds, seed))


def true_spans(signer):
    return sorted({(sign.start_ms, sign.end_ms) for sign in signer.signs})


def decode(tracks, model=None):
    return Segmentation(features_of(motion_of(tracks)), model or default_model())


def finish(work):
    try:
        while True:
            next(work)
    except StopIteration as stop:
        return stop.value


@cache
def learnt():
    """A model fitted to 30 s of the synthetic signer."""
    from trackers.segmentation.settings import SignSettings
    from trackers.segmentation.training.excerpts import Marks, excerpts_of
    from trackers.segmentation.training.learning import learn

    signer = improviser(30, 1)
    excerpts = excerpts_of(features_of(motion_of(signer.tracks)), Marks(true_spans(signer)))
    return finish(learn(excerpts, default_model(), SignSettings())).model
