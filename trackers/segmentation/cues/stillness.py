"""Cue 4: the non-dominant hand moving from one still position to another, and holds."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from resources.messages import tr
from trackers.events import Curve, Event
from trackers.segmentation.cues.common import Signals, event, hand_curves
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import (
    Array,
    above_usual,
    ahead,
    derivative,
    length,
    moving_max,
    ramp,
    smooth,
    steps,
)
from trackers.series import runs

SHORTEST_SHIFT = 0.2  # shoulder widths


def stillness(motion: Motion) -> Array:
    """(steps, 2) from 0, moving, to 1, still."""
    return ramp(smooth(length(derivative(motion.position, 0.04)), 0.03), 0.8, 0.2)


def shifts(motion: Motion) -> list[tuple[int, int, float]]:
    """The non-dominant hand's direct moves between two still positions: start, stop and distance."""
    found = []
    for (_, start), (stop, _) in pairwise(runs(stillness(motion)[:, OTHER] > 0.5, steps(0.1))):
        path = motion.position[start - 1 : stop + 1, OTHER]
        distance = float(length(path[-1] - path[0]))
        if stop - start <= steps(0.9) and distance > max(SHORTEST_SHIFT, 0.6 * length(np.diff(path, axis=0)).sum()):
            found.append((start, stop, distance))
    return found


def signals(motion: Motion) -> Signals:
    shifting = np.zeros(len(motion), np.float32)
    for start, stop, distance in shifts(motion):
        speed = motion.speed[start:stop, OTHER]
        shifting[start:stop] = min(2 * distance, 1) * (speed / (speed.max() + 1e-6)) ** 2
    holding = stillness(motion) * motion.raised
    held = -moving_max(-holding[:, DOMINANT], steps(0.1))
    joining_or_leaving = np.arcsinh(1.5 * np.abs(motion.velocity[:, OTHER, 1]))
    return {
        "other_shift": shifting,
        "other_rise_or_fall": above_usual(joining_or_leaving, 0.5),
        "other_just_risen": ahead(np.maximum(np.arcsinh(motion.velocity[:, OTHER, 1]), 0), -4),
        "hold": holding[:, DOMINANT],
        "hold_release": np.maximum(ahead(held, -steps(0.13)) - holding[:, DOMINANT], 0),
        "other_hold": holding[:, OTHER],
    }


def events(motion: Motion) -> Iterator[Event]:
    for start, stop, distance in shifts(motion):
        rise = motion.raised[stop, OTHER] - motion.raised[start - 1, OTHER]
        value = tr("raised") if rise > 0.5 else tr("lowered") if rise < -0.5 else tr("moved")
        yield from event(motion, "hand_shift", start, stop, 0.4 + distance, value, distance=round(distance, 2))
    holding = stillness(motion) * motion.raised
    for hand in (DOMINANT, OTHER):
        for start, stop in runs(holding[:, hand] > 0.6, steps(0.2)):
            if motion.moving[start:stop].max(axis=1).mean() > 0.5:
                partner_signs = motion.speed[start:stop, 1 - hand].mean() > 0.6
                value = tr("held while the other hand signs") if partner_signs else tr("hold")
                yield from event(motion, "hold", start, stop, holding[start:stop, hand].mean(), value, hand)


def curves(motion: Motion) -> list[Curve]:
    return hand_curves(motion, "stillness", tr("Stillness"), "", stillness(motion))
