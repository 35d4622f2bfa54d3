"""Simulated poses as a tracker would report them, with its tremor, gaps and mistakes."""

import numpy as np

from trackers.segmentation.motion.motion import Motion
from trackers.segmentation.motion.signals import RATE, Array, derivative, length, ramp, smooth
from trackers.segmentation.simulation.lexicon import PLACE, about
from trackers.series import interpolate
from trackers.tracks import OUTLINE_SIZE

WITHOUT_FINGERS, WITHOUT_OUTLINES = 0.3, 0.3  # of all recordings, and of those with fingers


def observe(poses: Array, rng: np.random.Generator) -> Motion:
    count = len(poses)

    def tremor(seconds: float, *shape: int) -> Array:
        values = smooth(rng.standard_normal((count, *shape)), seconds)
        return values / values.std()

    place, true_form = poses[:, :, PLACE], poses[:, :, 2:]
    # Landmarks suffer from blur, and from hands that cover each other.
    trouble = (
        1 + 0.5 * length(derivative(place, 0.03)) + 1.5 * ramp(length(place[:, 0] - place[:, 1]), 0.45, 0.15)[:, None]
    )
    trouble = (trouble * np.exp(0.4 * tremor(0.15, 2)))[:, :, None]
    position = place * rng.uniform(0.85, 1.15, 2) + rng.normal(0, (0.06, 0.1))
    position += about(0.006, 0.5, rng) * trouble * tremor(0.02, 2, 2) + about(0.012, 0.4, rng) * tremor(0.12, 2, 2)
    # The middle of a hand shifts as it turns.
    position += 0.06 * true_form[:, :, 8:10] * (-1, 1)

    form, known = np.zeros_like(true_form), np.zeros((count, 2))
    fingertip, outline = position, np.zeros((count, 2, 0))
    if rng.random() > WITHOUT_FINGERS:
        noise = about(0.075, 0.4, rng) * trouble
        form = true_form + noise * (tremor(0.02, *form.shape[1:]) + tremor(0.07, *form.shape[1:]))
        form[:, :, :4] += noise * tremor(0.03, 2, 1)
        form[:, :, -3:] *= np.where(tremor(0.06, 2, 1) + 0.2 * trouble > 2.7, -1, 1)
        seen = tremor(0.08, 2) + 0.25 * trouble[:, :, 0] < rng.uniform(1.7, 3.5)
        for hand in range(2):
            form[:, hand] = interpolate(np.arange(count), np.flatnonzero(seen[:, hand]), form[seen[:, hand], hand])
        known = (place[:, :, 1] > rng.uniform(-2.4, -1.4)).astype(float)
        pointing = form[:, :, 8:10] * np.array([(-1, 1), (1, 1)])
        fingertip = position + (0.05 + 0.17 * form[:, :, :1]) * pointing * smooth(known, 0.1)[:, :, None]
        if rng.random() > WITHOUT_OUTLINES:
            outline = _outline(poses, about(0.08, 0.3, rng) * trouble**0.5 * tremor(0.02, 2, OUTLINE_SIZE), rng)
    single = np.float32
    return Motion(
        frame_edges_ms=(np.arange(count + 1) * 1000 / RATE).round().astype(np.int64),
        dominant="right",
        position=position.astype(single),
        present=np.ones((count, 2), single),
        head=np.zeros((count, 2), single),
        form=form.astype(single),
        form_known=known.astype(single),
        fingertip=fingertip.astype(single),
        elbow=np.zeros((count, 2, 2), single),
        outline=outline.astype(single),
        outline_known=np.full((count, 2), outline.size > 0, single),
    )


def _outline(poses: Array, noise: Array, rng: np.random.Generator) -> Array:
    """Only its changes are read, so any smooth function of the hand and of what lies behind it will do."""
    salience = np.repeat([1.5, 0.7, 0.7], [2, 8, 6])[:, None]
    waves = np.sin(
        poses @ (salience * rng.standard_normal((len(salience), OUTLINE_SIZE))) + rng.uniform(0, 7, OUTLINE_SIZE)
    )
    outline = 1 + about(0.3, 0.2, rng) * waves + noise
    return outline / length(outline)[:, :, None]
