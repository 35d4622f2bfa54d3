"""The base signals beside the six cues: where the hands are, and how fast they go."""

from collections.abc import Iterator

import numpy as np

from resources.messages import tr
from trackers.events import Curve, Event
from trackers.segmentation.cues.common import Signals, hand_curves
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import above_usual, ahead, derivative, length, moving_max, ramp, smooth, steps


def signals(motion: Motion) -> Signals:
    found: Signals = {}
    pace = np.log(motion.speed + 0.3)
    for hand, prefix in ((DOMINANT, ""), (OTHER, "other_")):
        for axis, name in enumerate("xy"):
            found[prefix + name] = motion.position[:, hand, axis]
            found[f"{prefix}velocity_{name}"] = np.arcsinh(motion.velocity[:, hand, axis] * 1.5)
            found[f"{prefix}fingertip_{name}"] = (motion.fingertip - motion.position)[:, hand, axis]
            found[f"{prefix}elbow_velocity_{name}"] = np.arcsinh(derivative(motion.elbow[:, hand, axis], 0.04) * 2)
        found[f"{prefix}speed"] = pace[:, hand]
        found[f"{prefix}raised"] = motion.raised[:, hand]
    for axis, name in enumerate("xy"):
        found[f"head_velocity_{name}"] = np.arcsinh(derivative(motion.head[:, axis], 0.06) * 5)
    # Hands move fastest between signs, so what matters is speed relative to its local mean.
    both = np.log(length(motion.speed * np.array([1, 0.7], np.float32)) + 0.3)
    found["speed_peak"] = smooth(both, 0.03) - smooth(both, 0.2)
    found["speeding_up"] = derivative(both, 0.05) / 5
    found["other_speed_peak"] = above_usual(pace[:, OTHER], 0.2)
    found["setting_off"] = ahead(smooth(both, 0.04), 2)
    found["falling"] = ahead(np.maximum(-np.arcsinh(motion.velocity[:, DOMINANT, 1]), 0), 1)
    found["head_lifting"] = ahead(found["head_velocity_y"], 2)
    found["travel"] = np.log1p(length(length(derivative(motion.position, 0.1))))
    found["signing"] = motion.signing
    resting = moving_max(1 - found["signing"], 2 * steps(0.3) + 1)
    found["to_or_from_rest"] = resting * ramp(motion.speed.max(axis=1), 0.3, 1.5)
    return found


def events(motion: Motion) -> Iterator[Event]:
    return iter(())


def curves(motion: Motion) -> list[Curve]:
    unseen = np.where(motion.present > 0, 0, np.nan)
    return [
        *hand_curves(motion, "speed", tr("Hand speed"), tr("shoulder widths/s"), motion.speed + unseen),
        *hand_curves(motion, "height", tr("Hand height"), tr("shoulder widths"), motion.position[:, :, 1] + unseen),
    ]
