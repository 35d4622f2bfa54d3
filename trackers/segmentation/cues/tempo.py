"""How slowly someone signs, against the pace of conversation, read from the motion alone."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import Array, ahead, length, smooth, steps

SLOWNESS = "slowness"
"""Its name as a signal. Only the rules read it: nearly constant in a recording, it would make learners overfit."""
# The change of velocity over a short lag is compared with that over a long one: slow signing has a larger ratio.
SHORT_LAG, LONG_LAG = 2, 8
USUAL_GROWTH = 0.9  # the log of that ratio in conversation; it hardly varies between languages
GROWTH_BY_SLOWNESS = 0.38
WINDOW = steps(40)
HALF_TRUST = steps(10)  # with this much signing the estimate counts for half: a few signs are a poor sample
SLOWEST = np.log(1.55)  # beyond it, the penalty on each start starts to merge signs


def slowness(motion: Motion) -> Array:
    """(steps,) the log of how much longer signs last than usual. Never negative, since a shaky track looks fast."""
    velocity = smooth(motion.velocity, 0.04)
    signing = (motion.active > 0.9).astype(np.float64)
    signing[:, OTHER] *= motion.raised[:, DOMINANT] < 0.3

    def nearby(values: Array) -> Array:
        return np.maximum(WINDOW * uniform_filter1d(values.sum(axis=1), WINDOW, mode="constant"), 0)

    def log_change(lag: int) -> tuple[Array, Array]:
        counts = signing * ahead(signing, lag)
        counts[-lag:] = 0
        # Square roots, so that a few large moves do not dominate.
        total, count = nearby(counts * np.sqrt(length(ahead(velocity, lag) - velocity))), nearby(counts)
        return 2 * np.log((total + 1e-3) / (count + 1e-3)), count

    (short, _), (long, count) = log_change(SHORT_LAG), log_change(LONG_LAG)
    measured = (long - short - USUAL_GROWTH) / GROWTH_BY_SLOWNESS
    return np.clip(measured * count / (count + HALF_TRUST), 0, SLOWEST).astype(np.float32)
