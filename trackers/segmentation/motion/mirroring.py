"""Undoes a mirrored picture, so that every signer is read as if they faced the camera."""

import numpy as np

from trackers.observation.networks.pose import SHOULDERS
from trackers.segmentation.motion.signals import Array, length
from trackers.tracks import BODY_LANDMARKS, OUTLINE_CELLS, OUTLINE_DIRECTIONS, Tracks

CROSSED_SHARE, LONGEST_CROSSED_MS = 0.75, 15_000  # the share is of the movement


def is_mirrored(tracks: Tracks) -> bool:
    """Whether the signer's right is on the picture's right. Inferred, since a tracks file does not record it."""
    if BODY_LANDMARKS in tracks.channels:
        right, left = tracks.channels[BODY_LANDMARKS][:, SHOULDERS, 0].T
        if np.isfinite(right - left).any():
            return bool((right > left).sum() > (right < left).sum())
    # Hands may rest crossed, or sign crossed for a sentence, so short tracks prove nothing.
    if tracks.time_ms[-1] - tracks.time_ms[0] < LONGEST_CROSSED_MS:
        return False
    hands = tracks.position[:, 1:]
    travel = np.nan_to_num(length(np.diff(hands, axis=0)).sum(axis=1)) ** 2
    return bool(travel[hands[1:, 0, 0] > hands[1:, 1, 0]].sum() > CROSSED_SHARE * travel.sum())


def mirrored_outlines(outlines: Array) -> Array:
    cells = outlines.reshape(-1, OUTLINE_DIRECTIONS, OUTLINE_CELLS, OUTLINE_CELLS)
    return cells[:, -np.arange(OUTLINE_DIRECTIONS), :, ::-1].reshape(outlines.shape)
