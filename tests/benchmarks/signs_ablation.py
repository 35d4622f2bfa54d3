"""What each part of the sign segmenter adds, cross-validated on `*-learn` alone.

    python -m tests.benchmarks.signs_ablation [--tracks FOLDER] [--seeds N] [PART[+PART...]...]

The learners are trained once for each fold and seed. Only the blend is fitted again without each part.
"""

import argparse
import pickle
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tests.benchmarks.signs_data import load
from tests.trackers.segmentation.signing import finish
from trackers.segmentation import blend, training
from trackers.segmentation.committee import train_committee
from trackers.segmentation.default_model import SIGN_SECONDS, SIGN_SPREAD, SUCCESSIONS, default_model, state_lengths
from trackers.segmentation.evidence import evidence_of
from trackers.segmentation.lessons import Marks, lessons_of
from trackers.segmentation.passages import Passages
from trackers.segmentation.resampling import motion_of
from trackers.segmentation.settings import SignSettings

LEARNERS = {"networks": "network", "kernel_ridge": "moments", "exemplars": "resemblance"}
AFTER_FIT = {"sharpening", "count_matching", "penalty_search", "penalty_smoothing", "penalty_prior"}
PARTS = ["simulation", *LEARNERS, "blend_fit", "length_weight", "durations", *sorted(AFTER_FIT)]


class Trial:
    """One seed's out-of-fold scores."""

    def __init__(self, lessons, seed, kept):
        rng = np.random.default_rng(seed)
        order = [lessons[index] for index in rng.permutation(len(lessons))]
        reader = training._reader_of(order)
        self.passages = Passages(order, reader, default_model())
        self.rules_alone = Passages(order, reader, replace(default_model(), primer=None)).rule_scores
        self.signs = self.passages.signs_of(range(len(order)))
        if not kept.exists():
            potentials = training._lengths_of(self.signs), SUCCESSIONS
            folds, guess = np.arange(len(order)) % training.FOLDS, blend.first_guess(len(self.signs))
            trained = finish(train_committee(self.passages, reader.names, folds, guess, potentials, rng))
            kept.write_bytes(pickle.dumps(trained.opinions))
        self.scores, self.fits = pickle.loads(kept.read_bytes()), {}

    def without(self, parts):
        passages = self.passages
        muted = {field: 0 * getattr(self.scores, field) for part, field in LEARNERS.items() if part in parts}
        scores = replace(self.scores, **muted, **({"rules": self.rules_alone} if "simulation" in parts else {}))
        lengths = state_lengths(SIGN_SECONDS, SIGN_SPREAD) if "durations" in parts else training._lengths_of(self.signs)
        judged = [(scores.cut(passages.rows_of(index)), each.signs) for index, each in enumerate(passages.drills)]
        if (key := frozenset(parts) - AFTER_FIT) not in self.fits:
            self.fits[key] = self._fit(judged, lengths, parts)
        weights = blend._vector(self.fits[key])
        weights[:-1] *= 1 if "sharpening" in parts else blend.BOLDNESS ** blend.trust_in(len(self.signs))
        fitted = blend.Blend(*weights.tolist())
        if "count_matching" not in parts:
            fitted = blend._with_as_many_signs(fitted, judged, lengths, SUCCESSIONS)
        penalties = (0.16,) if "penalty_search" in parts else training.PRICES
        with patch.object(training, "PRICES", penalties):
            results = training._cross_validated(passages, scores, fitted, replace(default_model(), lengths=lengths))
        judged_as = [0.16] * len(results) if "penalty_prior" in parts else penalties
        merits = np.array(list(map(training._merit, judged_as, results)))
        return results[
            (merits if "penalty_smoothing" in parts else gaussian_filter1d(merits, 1, mode="nearest")).argmax()
        ]

    def _fit(self, judged, lengths, parts):
        guess = blend.first_guess(len(self.signs))
        if "blend_fit" in parts:
            return guess
        with ExitStack() as stack:
            stack.enter_context(patch.multiple(blend, BOLDNESS=1, _with_as_many_signs=lambda fitted, *_: fitted))
            if "length_weight" in parts:
                stack.enter_context(patch.object(blend, "_SIZES", np.ones_like(blend._SIZES)))
            fitted = finish(blend.fit_blend(judged, guess, lengths, SUCCESSIONS))
        if "length_weight" in parts:
            return replace(
                fitted, resemblance=fitted.resemblance + fitted.resemblance_by_length, resemblance_by_length=0
            )
        return fitted


def show(name, label, results):
    rows = np.array([(each.mf1s, each.signs_found, each.edges_right, each.proposals_per_sign) for each in results])
    text = "mF1S {:.3f} ± {spread:.3f}  found {:.3f}  edges {:.3f}  per sign {:.2f}"
    print(f"{name}  {label:60}", text.format(*rows.mean(axis=0), spread=rows[:, 0].std(ddof=len(rows) > 1)), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, help=", ".join(PARTS))
    parser.add_argument("--tracks", type=Path, default=Path(tempfile.gettempdir(), "signloom-benchmark-tracks"))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--sets", nargs="+", choices=("lsp", "asl"), default=("lsp", "asl"))
    arguments = parser.parse_args()
    for name in arguments.sets:
        clips = load(f"{name}-learn", arguments.tracks)
        lessons = [each for c in clips for each in lessons_of(evidence_of(motion_of(c.tracks)), Marks(c.signs))]
        for label, model in (("built-in", default_model()), ("rules alone", replace(default_model(), primer=None))):
            for value in (0.25, 0.5, 0.75):
                show(name, f"{label} at {value}", [finish(training._score_of(model, lessons, SignSettings(value)))])
        trials = [Trial(lessons, seed, arguments.tracks / f"{name}-{seed}.pickle") for seed in range(arguments.seeds)]
        for parts in ("nothing", *arguments.parts):
            show(name, f"without {parts}", [trial.without(parts.split("+")) for trial in trials])


if __name__ == "__main__":
    main()
