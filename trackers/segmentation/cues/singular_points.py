"""Cue 3: contacts, and sudden changes of velocity. One camera sees no depth, so a contact is a stop at a place."""

from collections.abc import Iterator

import numpy as np

from resources.messages import tr, tr_later
from trackers.events import Curve, Event
from trackers.segmentation.cues.common import Signals, event, hand_curves
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import (
    Array,
    above_usual,
    ahead,
    derivative,
    dot,
    length,
    moving_max,
    peaks,
    ramp,
    smooth,
    steps,
)
from trackers.series import runs

PLACES = {"hand": tr_later("other hand"), "face": tr_later("face"), "body": tr_later("body")}
CHEST, CHEST_RADII = (0.0, -0.95), (0.45, 0.35)
SUDDEN = 14.0  # shoulder widths a second squared


def _hand_distance(motion: Motion) -> Array:
    ends = (motion.position, motion.fingertip)
    return np.min([length(first[:, DOMINANT] - second[:, OTHER]) for first in ends for second in ends], axis=0)


def _face_distance(motion: Motion) -> Array:
    head = motion.head[:, None]
    return np.minimum(length(motion.position - head), length(motion.fingertip - head))


def contacts(motion: Motion) -> dict[str, Array]:
    """(steps, 2) from 0 to 1 for each place."""
    slow = ramp(motion.speed, 1.2, 0.4) * motion.raised
    together = ramp(length(motion.velocity[:, DOMINANT] - motion.velocity[:, OTHER]), 1.5, 0.5)
    hand = (ramp(_hand_distance(motion), 0.4, 0.22) * together * motion.raised.min(axis=1))[:, None].repeat(2, axis=1)
    face = ramp(_face_distance(motion), 0.48, 0.32) * slow
    # Hands pass in front of the chest all the time: only an abrupt arrival suggests that they touched it.
    arrived = ramp(ahead(moving_max(motion.speed, steps(0.3)), -steps(0.15)), 0.8, 2.0)
    over_chest = ramp(length((motion.position - CHEST) / CHEST_RADII), 1.1, 0.7)
    return {"hand": hand, "face": face, "body": 0.7 * over_chest * slow * arrived * (1 - np.maximum(hand, face))}


def acceleration(motion: Motion) -> Array:
    return length(derivative(motion.velocity, 0.02))


def _reversal(motion: Motion) -> Array:
    before, after = ahead(motion.velocity, -2), ahead(motion.velocity, 2)
    return -dot(before, after) / (length(before) * length(after) + 0.1)


def signals(motion: Motion) -> Signals:
    touching, sudden, apart = contacts(motion), np.log1p(acceleration(motion) / 5), _hand_distance(motion)
    from_face = _face_distance(motion)[:, DOMINANT]
    return {f"{place}_contact": values[:, DOMINANT] for place, values in touching.items()} | {
        "hand_distance": np.minimum(apart, 1.5),
        "hands_parting": np.tanh(derivative(apart, 0.04) / 2),
        "face_distance": np.minimum(from_face, 1.5),
        "near_face_next": ahead(ramp(from_face, 1.2, 0.3), 4),
        "contact_next": ahead(smooth(np.maximum(touching["hand"], touching["face"])[:, DOMINANT], 0.04), 3),
        "acceleration_peak": above_usual(sudden[:, DOMINANT], 0.5),
        "acceleration": sudden[:, DOMINANT],
        "other_acceleration": sudden[:, OTHER],
        "reversal": _reversal(motion)[:, DOMINANT],
    }


def events(motion: Motion) -> Iterator[Event]:
    touching = contacts(motion)
    strengths = np.stack(list(touching.values()))
    sudden, reversal, gain = acceleration(motion) * motion.raised, _reversal(motion), derivative(motion.speed, 0.04)
    for hand in (DOMINANT, OTHER):
        nearest = strengths[:, :, hand].argmax(axis=0)
        for index, (place, values) in enumerate(touching.items()):
            for start, stop in runs((values[:, hand] > 0.45) & (nearest == index), 2):
                strength = 0.9 * values[start:stop, hand].max()
                yield from event(motion, "contact", start, stop, strength, tr(PLACES[place]), hand, place=place)
        for step in peaks(sudden[:, hand], SUDDEN, 0.12):
            if reversal[step, hand] > 0.1:
                value = tr("turn")
            else:
                value = tr("sudden start") if gain[step, hand] > 0 else tr("sudden stop")
            yield from event(
                motion, "velocity_change", step - 1, step + 2, sudden[step, hand] / (3 * SUDDEN), value, hand
            )


def curves(motion: Motion) -> list[Curve]:
    touching = np.max(list(contacts(motion).values()), axis=0)
    return [
        *hand_curves(motion, "contact", tr("Contact"), "", touching),
        *hand_curves(motion, "acceleration", tr("Acceleration"), tr("shoulder widths/s²"), acceleration(motion)),
    ]
