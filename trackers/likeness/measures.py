"""What the hands do at each step, in terms that hold from one body to another."""

import numpy as np

from trackers.likeness.layout import Array
from trackers.observation.networks.pose import SHOULDERS
from trackers.segmentation.cues import outline
from trackers.segmentation.motion.hand_form import INDEX_BASE, INDEX_TIP, THUMB_TIP
from trackers.segmentation.motion.mirroring import is_mirrored
from trackers.segmentation.motion.motion import Motion
from trackers.segmentation.motion.signals import derivative, dot, length, ramp, smooth
from trackers.series import interpolate, median_of_known
from trackers.tracks import BODY_LANDMARKS, HAND_LANDMARKS, HEAD, SCALE, Tracks

# Heights on the standard body, in shoulder widths above the middle of the head.
SHOULDER, LOWEST_IN_PLAY, IDLE, OUT_OF_SIGHT = -0.65, -1.1, -1.7, -2.0
IDLE_ACROSS = 0.3
NEAR = 0.45  # shoulder widths between the hands
OUTWARDS = np.array([[1, 1], [-1, 1]], np.float32)
THUMB_BASE = 2
FINGERS = np.arange(1, 21).reshape(5, 4)
# A half-open hand that points up and inwards. It is stored as zeros, as is a hand that is idle or has no landmarks.
PLAIN_FORM = np.array([0.7, 0.5, 0.4, 0.4, 0.6, 0.6, 0.2, 0.3, 0.5, 0.6, -0.1, 0.3, 0.1, 0.3], np.float32)
PLAIN_FINGERS = np.array([0.5, 0.4, -0.2, 0.3, 0.5, -0.1, 0.9, 0.9, 0.8, 0.8, 0.8], np.float32)


def places_of(tracks: Tracks, motion: Motion) -> Array:
    """(steps, 2, 2) each hand on the standard body, given the motion with the right hand first."""
    place = (motion.position - motion.head[:, None]) * OUTWARDS
    # Necks differ more than arms do, and a chin must be a chin on anybody.
    height, neck = place[:, :, 1], _neck_length(tracks)
    place[:, :, 1] = np.where(height > -neck, -SHOULDER * height / neck, height + neck + SHOULDER)
    # A hand that left by the bottom of the picture is at rest, wherever the picture ends.
    gone = smooth((1 - motion.present) * (height < SHOULDER), 0.03)
    place[:, :, 1] += gone * np.minimum(OUT_OF_SIGHT - height, 0)
    return place


def measures_of(tracks: Tracks, motion: Motion) -> Array:
    """(steps, 2, measures) in the order of the layout, up to the path."""
    place = places_of(tracks, motion)
    # Where an idle hand lies, and in what shape, says nothing of the sign.
    in_play = ramp(place[:, :, 1:], IDLE, LOWEST_IN_PLAY)
    place[:, :, :1] = IDLE_ACROSS + in_play * (place[:, :, :1] - IDLE_ACROSS)
    place[:, :, 1] = np.maximum(place[:, :, 1], IDLE)
    apart = motion.position[:, :1] - motion.position[:, 1:]
    nearness = np.exp(-dot(apart, apart) / NEAR**2)[:, :, None] * in_play.min(axis=1, keepdims=True)
    has_form = in_play * np.maximum(motion.form_known, 0.5 * motion.form.any(axis=2))[:, :, None]
    parts = [
        place,
        place + (motion.fingertip - motion.position) * OUTWARDS * in_play,
        0.5 * np.arcsinh(1.5 * derivative(place, 0.03)),
        np.repeat(nearness, 2, axis=1),
        (motion.form - PLAIN_FORM) * has_form,
        (_fingers(tracks, motion) - PLAIN_FINGERS) * has_form,
        outline.patterns(motion) * in_play,
    ]
    return np.concatenate(parts, axis=2, dtype=np.float32)


def _neck_length(tracks: Tracks) -> float:
    """From the middle of the head down to the shoulders, in shoulder widths."""
    if BODY_LANDMARKS not in tracks.channels or SCALE not in tracks.channels:
        return -SHOULDER
    drop = tracks.channels[BODY_LANDMARKS][:, SHOULDERS, 1].mean(axis=1) - tracks.position[:, HEAD, 1]
    return float(np.clip(median_of_known(drop / np.maximum(tracks.channels[SCALE], 1e-6), -SHOULDER), 0.4, 0.9))


def _fingers(tracks: Tracks, motion: Motion) -> Array:
    """(steps, 2, 11) where the index finger and the thumb point, then how straight each finger is."""
    found = np.zeros((len(motion), 2, len(PLAIN_FINGERS)), np.float32)
    if HAND_LANDMARKS not in tracks.channels:
        return found
    across = -tracks.pixel_aspect if is_mirrored(tracks) else tracks.pixel_aspect
    for hand, inwards in enumerate((across, -across)):
        landmarks = tracks.channels[HAND_LANDMARKS][:, hand]
        known = np.isfinite(landmarks).all(axis=(1, 2))
        if known.any():
            points = landmarks[known] * np.array([inwards, -1, 1], np.float32)
            axes = points[:, [INDEX_TIP, THUMB_TIP]] - points[:, [INDEX_BASE, THUMB_BASE]]
            directions = (axes / (length(axes)[:, :, None] + 1e-6)).reshape(len(points), -1)
            bones = np.diff(points[:, FINGERS], axis=2)
            straightness = length(bones.sum(axis=2)) / (length(bones).sum(axis=2) + 1e-6)
            found[:, hand] = interpolate(motion.time_ms, tracks.time_ms[known], np.hstack([directions, straightness]))
    return found
