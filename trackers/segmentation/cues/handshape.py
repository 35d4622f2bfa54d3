"""Cue 5: changes of handshape. Tracks without landmarks give none."""

from collections.abc import Iterator

import numpy as np

from resources.messages import tr
from trackers.events import Curve, Event
from trackers.segmentation.cues import outline
from trackers.segmentation.cues.common import Signals, event, hand_curves
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import (
    Array,
    above_usual,
    ahead,
    derivative,
    length,
    peaks,
    ramp,
    smooth,
    steps,
)

CHANGED = 2.5  # units of handshape a second
FINGER_OUT = 0.6


def change(motion: Motion, values: Array, seconds: float = 0.06) -> Array:
    """(steps, 2) how fast some measures of each hand change, where the hand was seen."""
    return length(derivative(values, seconds)) * smooth(motion.form_known, 0.05)


def _novelty(values: Array, seconds: float) -> Array:
    """The distance between the hand's form `seconds` before and after each step, less its local mean."""
    steady, reach = smooth(values, seconds / 2), steps(seconds)
    return above_usual(np.log1p(length(ahead(steady, reach) - ahead(steady, -reach)) / 0.3), 0.3)


def describe(shape: Array) -> str:
    """A coarse name for a handshape, from the fingers that are out."""
    fingers = tuple(bool(out) for out in shape[:4] > FINGER_OUT)
    names: dict[tuple[bool, ...], str] = {
        (False, False, False, False): tr("closed"),
        (True, False, False, False): tr("index"),
        (True, True, False, False): tr("index and middle"),
        (False, False, False, True): tr("little finger"),
        (True, False, False, True): tr("index and little finger"),
        (True, True, True, True): tr("open"),
    }
    return names.get(fingers, tr("partly open"))


def signals(motion: Motion) -> Signals:
    found: Signals = {}
    rates = {
        "shape_change": change(motion, motion.shape),
        "quick_shape_change": change(motion, motion.shape, 0.025),
        "lasting_shape_change": change(motion, motion.shape, 0.13),
        "rotation": change(motion, motion.orientation),
    }
    for hand, prefix in ((DOMINANT, ""), (OTHER, "other_")):
        known = motion.form_known[:, hand]
        found[f"{prefix}shape_known"] = known
        found |= {prefix + name: np.log1p(rate[:, hand] / 2) for name, rate in rates.items()}
        found |= {f"{prefix}form_{index}": values * known for index, values in enumerate(motion.form[:, hand].T)}
    # Blur makes landmarks tremble, more in some videos than others, so only a change above the usual one counts.
    changing = found["shape_change"] + found["lasting_shape_change"] + 0.5 * found["other_shape_change"]
    found["shape_change_peak"] = above_usual(changing, 0.3)
    found["new_shape"] = _novelty(motion.shape[:, DOMINANT], 0.1)
    found["new_orientation"] = _novelty(0.8 * motion.orientation[:, DOMINANT], 0.2)
    found["other_new_shape"] = ahead(_novelty(motion.shape[:, OTHER], 0.2), 2)
    found["steady_shape"] = found["shape_known"] * ramp(found["lasting_shape_change"], 0.5, 0.1)
    return found | outline.signals(motion)


def events(motion: Motion) -> Iterator[Event]:
    rate, shape = change(motion, motion.shape) * motion.raised, smooth(motion.shape, 0.04)
    before, after = ahead(shape, -4), ahead(shape, 4)
    for hand in (DOMINANT, OTHER):
        for step in peaks(rate[:, hand], CHANGED, 0.17):
            old, new = describe(before[step, hand]), describe(after[step, hand])
            value = f"{old} → {new}" if old != new else tr("{shape}, changing", shape=old)
            strength = rate[step, hand] / (3 * CHANGED)
            yield from event(motion, "handshape_change", step - 2, step + 3, strength, value, hand)


def curves(motion: Motion) -> list[Curve]:
    rate = np.where(motion.form_known > 0, change(motion, motion.shape), np.nan)
    return hand_curves(motion, "handshape_change", tr("Change of handshape"), "1/s", rate)
