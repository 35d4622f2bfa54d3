"""What each part of the sign segmenter adds, measured on `*-learn` alone.

    python -m tests.benchmarks.signs_ablation [PART[+PART...]...] [--signs N] [--tracks FOLDER]

Figures are cross-validated. With --signs, a model learns that many signs and is scored on the other clips.
"""

import argparse
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from tests.benchmarks.signs_data import load
from tests.trackers.segmentation.signing import finish
from trackers.segmentation.cues.features import features_of
from trackers.segmentation.models import default
from trackers.segmentation.models.exemplars import Exemplars
from trackers.segmentation.models.kernel_ridge import KernelRidge
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training import blend, learning
from trackers.segmentation.training.excerpts import Marks, excerpts_of


def _prior_as_fitted(excerpts, prior, lengths):
    yield from ()
    return blend.Blend(*np.multiply(prior, blend.SHARPENING ** blend.data_share(sum(len(s) for _, s in excerpts))))


_MUTED_NETWORK = default.pretrained().scaled(np.zeros(5, np.float32))
# What to replace, and by what, to leave a part out.
PARTS = {
    "simulation": (default, "pretrained", lambda: _MUTED_NETWORK),
    "kernel_ridge": (KernelRidge, "predict", lambda _, __, steps: np.zeros((len(steps), 3), np.float32)),
    "exemplars": (Exemplars, "similarity", lambda *given: np.zeros(given[-1].shape, np.float32)),
    "blend_fit": (learning, "fit_blend", _prior_as_fitted),
    "sharpening": (blend, "SHARPENING", 1),
    "length_weight": (blend, "_RELATIVE_LENGTHS", np.ones_like(blend._RELATIVE_LENGTHS)),
    "durations": (learning, "_fit_lengths", lambda _: default.default_model().lengths),
    "penalty_search": (learning, "PENALTIES", (default.default_model().penalty,)),
    "penalty_smoothing": (learning, "gaussian", lambda values, _: values),
    "penalty_prior": (learning, "PENALTY_PRIOR", 0),
}


def measure(excerpts, seed, signs):
    taught, rest = excerpts, []
    if signs:
        order = [excerpts[index] for index in np.random.default_rng(seed).permutation(len(excerpts))]
        count = np.searchsorted(np.cumsum([len(each.signs) for each in order]), signs) + 1
        taught, rest = (
            order[:count],
            [each for each in order[count:] if not any(each.features is t.features for t in order[:count])],
        )
    trained = finish(learning.learn(taught, default.default_model(), SignSettings(), seed))
    return finish(learning.score_model(trained.model, rest, SignSettings())) if signs else trained.learnt


def show(name, label, results):
    rows = np.array([(each.mf1s, each.signs_found, each.edges_right, each.proposals_per_sign) for each in results])
    text = "mF1S {:.3f} ± {spread:.3f}  found {:.3f}  edges {:.3f}  per sign {:.2f}"
    spread = rows[:, 0].std(ddof=int(len(rows) > 1))
    print(f"{name}  {label:32}", text.format(*rows.mean(axis=0), spread=spread), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["nothing", *PARTS], help=", ".join(["nothing", *PARTS]))
    parser.add_argument("--tracks", type=Path, default=Path(tempfile.gettempdir(), "signloom-benchmark-tracks"))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--signs", type=int)
    arguments = parser.parse_args()
    for name in ("lsp", "asl"):
        clips = load(f"{name}-learn", arguments.tracks)
        excerpts = [each for c in clips for each in excerpts_of(features_of(motion_of(c.tracks)), Marks(c.signs))]
        built_in = default.default_model()
        for label, model in (("built-in", built_in), ("its rules alone", replace(built_in, pretrained=None))):
            show(name, label, [finish(learning.score_model(model, excerpts, SignSettings()))])
        for parts in arguments.parts:
            with ExitStack() as stack:
                for part in set(parts.split("+")) - {"nothing"}:
                    stack.enter_context(patch.object(*PARTS[part]))
                show(name, f"without {parts}", [measure(excerpts, s, arguments.signs) for s in range(arguments.seeds)])


if __name__ == "__main__":
    main()
