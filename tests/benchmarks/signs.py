"""Sign boundaries on the reference sets, each figure beside its blind peer.

    python -m tests.benchmarks.signs [--tracks FOLDER] [--only PART...]

The first run tracks the LSP videos, which takes minutes; their tracks are then kept in FOLDER.
The parts "curve", "cues", "seeds" and "strangers" learn many times over, so they run only when named.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from tests.benchmarks.signs_data import at_rate, at_size, judge, load
from tests.trackers.segmentation.signing import decode, finish, slowed
from trackers.segmentation.cues.features import CUES, features_of
from trackers.segmentation.models.default import default_model
from trackers.segmentation.models.files import from_json, to_json
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import length
from trackers.segmentation.scoring import Score, overlap, score
from trackers.segmentation.segmenter import Segmentation
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training.excerpts import Marks, excerpts_of
from trackers.segmentation.training.learning import learn
from trackers.tracks import join

METRONOME_PERIODS_MS = (400, 450, 500)
HOUR_MS = 3_600_000


def learn_on(clips, seed=0, without=()):
    features = [features_of(motion_of(clip.tracks), without) for clip in clips]
    excerpts = [
        excerpt for each, clip in zip(features, clips, strict=True) for excerpt in excerpts_of(each, Marks(clip.signs))
    ]
    return finish(learn(excerpts, default_model(), SignSettings(), seed))


def line(report):
    figures = "mF1S {mF1S:.3f}  found {signs_found:.3f}  edges {edges_right:.3f}  per sign {proposals_per_sign:.2f}"
    return figures.format(**report)


class Corpus:
    def __init__(self, name, folder):
        self.name = name
        self.learn, self.check = load(f"{name}-learn", folder), load(f"{name}-check", folder)
        self.metronome = max(map(self._metronome, METRONOME_PERIODS_MS), key=lambda report: report["mF1S"])
        self.learnt = cache(self._learn)

    def _metronome(self, period):
        ends = {clip.name: int(clip.tracks.time_ms[-1]) + 33 for clip in self.check}
        beats = {name: [(t, min(t + period, end)) for t in range(0, end, period)] for name, end in ends.items()}
        return judge(f"{self.name}-check", beats)

    def _learn(self):
        began = time.process_time()
        outcome = learn_on(self.learn)
        self.say(
            "learning",
            f"{time.process_time() - began:.1f} s of processor; cross-validated mF1S {outcome.learnt.mf1s:.3f}"
            f" (found {outcome.learnt.signs_found:.3f}), default model {outcome.current.mf1s:.3f}",
        )
        return from_json(to_json(outcome.model))

    def models(self):
        return {"default": default_model(), "learnt": self.learnt()}

    def measure(self, model, change=lambda tracks: tracks, without=(), sensitivity=0.5, dominant=None):
        decoded = {
            c.name: Segmentation(features_of(motion_of(change(c.tracks), dominant), without), model) for c in self.check
        }
        return judge(f"{self.name}-check", {n: each.spans(SignSettings(sensitivity)) for n, each in decoded.items()})

    def say(self, label, text):
        print(f"{self.name}  {label:32} {text}", flush=True)

    def show(self, label, report):
        self.say(label, f"{line(report)}  (metronome {self.metronome['mF1S']:.3f})")


def main_figures(corpus):
    corpus.say("metronome", line(corpus.metronome))
    for label, model in corpus.models().items():
        corpus.show(label, corpus.measure(model))


def slider(corpus):
    for label, model in corpus.models().items():
        for sensitivity in (0.25, 0.75, 1.0):
            corpus.show(f"{label}, sensitivity {sensitivity}", corpus.measure(model, sensitivity=sensitivity))


def invariance(corpus):
    for label, model in corpus.models().items():
        figures = [
            f"{what} x{ratio} {corpus.measure(model, lambda tracks, f=change, r=ratio: f(tracks, r))['mF1S']:.3f}"
            for what, change in (("rate", at_rate), ("size", at_size))
            for ratio in (0.5, 2)
        ]
        corpus.say(f"{label}, mF1S", "  ".join(figures))


def habits(corpus):
    """Signers unlike those of the sets, made from their clips."""
    for label, model in corpus.models().items():
        for ratio in (1.3, 1.7):
            decoded = {c.name: decode(slowed(c.tracks, ratio), model).spans(SignSettings()) for c in corpus.check}
            spans = {name: (np.array(each) / ratio).round().astype(int).tolist() for name, each in decoded.items()}
            corpus.show(f"{label}, {ratio} times as slow", judge(f"{corpus.name}-check", spans))
        corpus.show(f"{label}, wrong dominant hand", corpus.measure(model, dominant="left"))


def confidence(corpus):
    for label, model in corpus.models().items():
        rows = np.array(
            [
                (sign.confidence, max(overlap((sign.start_ms, sign.end_ms), true) for true in clip.signs) >= 0.5)
                for clip in corpus.check
                for sign in decode(clip.tracks, model).signs(SignSettings())
            ]
        )
        bands = [rows[np.digitize(rows[:, 0], (0.5, 0.8)) == band] for band in range(3)]
        figures = [
            f"{len(each)} at {each[:, 0].mean():.2f}: {each[:, 1].mean():.2f} right" for each in bands if len(each)
        ]
        corpus.say(f"{label}, by confidence", "; ".join(figures))


def speed(corpus):
    once = join([clip.tracks for clip in corpus.check])
    hour = join([once] * (108_000 // len(once) + 1)).cut(0, 108_000)
    hour = replace(hour, time_ms=np.arange(len(hour)) * HOUR_MS // len(hour))
    for label, model in corpus.models().items():
        Segmentation(features_of(motion_of(corpus.check[0].tracks)), model).signs(SignSettings())
        began, began_cpu = time.perf_counter(), time.process_time()
        segmentation = Segmentation(features_of(motion_of(hour)), model)
        count = len(segmentation.signs(SignSettings()))
        done, done_cpu = time.perf_counter(), time.process_time()
        segmentation.signs(SignSettings(0.8))
        again = time.process_time() - done_cpu
        text = f"{done - began:.1f} s ({done_cpu - began_cpu:.1f} s of processor), {count} signs; slider {again:.2f} s"
        corpus.say(f"{label}, an hour", text)


def curve(corpus):
    for wanted in (25, 100):
        reports = []
        for seed in range(3):
            rng, clips = np.random.default_rng(seed), []
            for index in rng.permutation(len(corpus.learn)):
                if (missing := wanted - sum(len(clip.signs) for clip in clips)) > 0:
                    clips.append(replace(corpus.learn[index], signs=corpus.learn[index].signs[:missing]))
            outcome = learn_on(clips, seed)
            reports.append(corpus.measure(outcome.model))
        corpus.show(
            f"after {wanted} signs, 3 draws", {key: np.mean([each[key] for each in reports]) for key in reports[0]}
        )


def cues(corpus):
    for cue in ("", *list(CUES)[1:]):
        model = learn_on(corpus.learn, without=[cue]).model
        for label, each in (("default", default_model()), ("learnt", model)):
            corpus.show(f"{label} without {cue or 'nothing'}", corpus.measure(each, without=[cue]))


def seeds(corpus):
    for seed in range(1, 5):
        model = learn_on(corpus.learn, seed).model
        corpus.show(f"learnt, seed {seed}", corpus.measure(model))


def strangers(corpus):
    """Learnt from one signer, measured on the other. The set names neither, but one has a far longer reach."""
    if corpus.name != "asl":
        return
    reach = [np.percentile(length(c.tracks.position[:, 1:] - c.tracks.position[:, :1]), 90) for c in corpus.learn]
    middle = (min(reach) + max(reach)) / 2
    signers = [
        [c for c, own in zip(corpus.learn, reach, strict=True) if (own > middle) == far] for far in (False, True)
    ]
    totals = {"default": Score(), "learnt": Score()}
    for known, stranger in (signers, signers[::-1]):
        learnt = learn_on(known).model
        for label, model in (("default", default_model()), ("learnt", learnt)):
            for clip in stranger:
                totals[label] += score(clip.signs, decode(clip.tracks, model).spans(SignSettings()))
    for label, total in totals.items():
        corpus.say(
            f"{label}, the other signer", f"mF1S {total.mf1s:.3f}  found {total.signs_found:.3f}  (on asl-learn)"
        )


PARTS = {"main": main_figures} | {
    part.__name__: part for part in (slider, invariance, habits, confidence, speed, curve, cues, seeds, strangers)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tracks", type=Path, default=Path(tempfile.gettempdir(), "signloom-benchmark-tracks"))
    parser.add_argument(
        "--only", nargs="+", choices=PARTS, default=["main", "invariance", "habits", "confidence", "speed"]
    )
    parser.add_argument("--sets", nargs="+", choices=("lsp", "asl"), default=("lsp", "asl"))
    arguments = parser.parse_args()
    for name in arguments.sets:
        corpus = Corpus(name, arguments.tracks)
        for part in arguments.only:
            PARTS[part](corpus)


if __name__ == "__main__":
    main()
