"""A few synthetic signs, as several signers make them."""

from dataclasses import replace
from functools import cache

import numpy as np

from tests.trackers.segmentation.signing import slowed, true_spans
from trackers.likeness.description import Describer
from trackers.synthetic import SyntheticSigner, rest, sign

PATH = [(0.1, -0.1, 0.3), (0.25, 0.05, 0.3)]
SIGNS = [
    sign("FIST", PATH, shape="fist"),
    sign("OPEN", PATH, shape="open"),
    sign("BACK", PATH[::-1], shape="fist"),
    sign("BOTH", PATH, "both", shape="fist"),
    sign("BROW", [(0.08, 0.26, 0.12), (0.03, 0.26, 0.12)], shape="index"),
    sign("CHEST", [(0.0, -0.12, 0.25), (0.0, -0.12, 0.12)]),
]


def left_handed(gesture):
    right, left = (hand and hand.mirrored() for hand in (gesture.left, gesture.right))
    return replace(gesture, right=right, left=left)


def described(script, pace=1.0, **options):
    signer = SyntheticSigner([rest(400), *script, rest(400)], **options)
    describer = Describer(slowed(signer.tracks, pace))
    return np.array([describer.describe((round(a * pace), round(b * pace))) for a, b in true_spans(signer)])


@cache
def takes(count):
    """The rows of SIGNS made several times over, each time a little otherwise, and their glosses' numbers."""
    rng, glosses = np.random.default_rng(0), np.tile(np.arange(len(SIGNS)), count)

    def astray(hand):
        return hand and replace(hand, path=tuple(map(tuple, hand.path + rng.normal(0, 0.008, (2, 3)))))

    return described([replace(each, right=astray(each.right)) for each in SIGNS * count]), glosses


def one_signer(rows):
    return np.zeros(len(rows), int)
