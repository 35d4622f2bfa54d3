"""Cue 1: the two hands move as mirror images, about a centre, or in parallel; and where that stops."""

from collections.abc import Iterator

import numpy as np

from resources.messages import tr, tr_later
from trackers.events import Curve, Event
from trackers.segmentation.cues.common import Signals, event
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import Array, ahead, derivative, dot, length, smooth, steps
from trackers.series import runs

# What turns one hand's velocity into the other's. A straight movement can fit two: the first listed wins.
REFLECTIONS = {"mirror": (-1, 1), "parallel": (1, 1), "central": (-1, -1)}
LABELS = {"mirror": tr_later("mirror"), "parallel": tr_later("parallel"), "central": tr_later("central")}
PRECEDENCE = (0.08, 0.0, 0.0)
NOISE = 0.15  # a squared speed, added so that the tremor of two still hands does not look symmetric
SYMMETRIC = 0.6


def agreement(motion: Motion) -> Array:
    """(steps, 3) from -1 to 1 for each symmetry: 1 needs the same direction and the same speed."""
    first, second = motion.velocity[:, DOMINANT], motion.velocity[:, OTHER]
    energy = smooth(dot(first, first) + dot(second, second), 0.08) + NOISE
    products = np.column_stack([dot(first * np.array(flip, np.float32), second) for flip in REFLECTIONS.values()])
    return 2 * smooth(products, 0.08) / energy[:, None]


def signals(motion: Motion) -> Signals:
    values = agreement(motion)
    change = length(derivative(np.maximum(values, 0), 0.04)) / 4
    best = values.max(axis=1)
    found = {"symmetry": best, "just_symmetric": ahead(best, -2), "symmetry_break": change}
    return dict(zip(REFLECTIONS, values.T, strict=True)) | found


def events(motion: Motion) -> Iterator[Event]:
    values = smooth(agreement(motion), 0.05)
    symmetric = (values.max(axis=1) > SYMMETRIC) & (motion.raised.min(axis=1) > 0.3)
    best = (values + PRECEDENCE).argmax(axis=1)
    for index, name in enumerate(REFLECTIONS):
        for start, stop in runs(symmetric & (best == index), steps(0.15)):
            strength = values[start:stop, index].mean()
            yield from event(motion, "symmetry", start, stop, strength, tr(LABELS[name]), symmetry=name)
            if stop < len(motion) and motion.raised[stop].max() > 0.3:
                value = tr("end of {symmetry} symmetry", symmetry=tr(LABELS[name]))
                yield from event(motion, "symmetry_break", stop - 1, stop + 2, strength, value, symmetry=name)


def curves(motion: Motion) -> list[Curve]:
    return [
        Curve(f"symmetry_{name}", tr(LABELS[name]), "", motion.time_ms, values, tr("Symmetry of the hands"))
        for name, values in zip(REFLECTIONS, agreement(motion).T, strict=True)
    ]
