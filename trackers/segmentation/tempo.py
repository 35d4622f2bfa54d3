"""How slowly someone signs, against the pace of conversation, read from the motion alone."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from trackers.segmentation.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.series import Signal, ahead, length, smooth, steps

SLOWNESS = "slowness"
"""Its name as a signal. Only rules read it: a learner would take it for the name of a recording."""
# In conversation a hand's velocity has changed after the short lag by a good part of what it will after the long one.
SHORT_LAG, LONG_LAG = 2, 8
USUAL_GROWTH = 0.9  # the log ratio of those two changes; it hardly varies between languages
GROWTH_BY_SLOWNESS = 0.38
WINDOW = steps(40)
HALF_TRUST = steps(10)  # of signing; a few signs say more of themselves than of the signer
SLOWEST = np.log(1.55)  # beyond it, making every cut dearer starts to merge signs


def slowness(motion: Motion) -> Signal:
    """(steps,) the log of how much longer signs last than usual. Never negative, since a shaky track looks fast."""
    velocity = smooth(motion.velocity, 0.04)
    signing = (motion.active > 0.9).astype(np.float64)
    signing[:, OTHER] *= motion.raised[:, DOMINANT] < 0.3

    def nearby(values: Signal) -> Signal:
        return np.maximum(WINDOW * uniform_filter1d(values.sum(axis=1), WINDOW, mode="constant"), 0)

    def log_change(lag: int) -> tuple[Signal, Signal]:
        counts = signing * ahead(signing, lag)
        counts[-lag:] = 0
        # Roots, so that a few large moves do not decide.
        total, count = nearby(counts * np.sqrt(length(ahead(velocity, lag) - velocity))), nearby(counts)
        return 2 * np.log((total + 1e-3) / (count + 1e-3)), count

    (short, _), (long, count) = log_change(SHORT_LAG), log_change(LONG_LAG)
    measured = (long - short - USUAL_GROWTH) / GROWTH_BY_SLOWNESS
    return np.clip(measured * count / (count + HALF_TRUST), 0, SLOWEST).astype(np.float32)
