"""The inner loops of the upper-body tracker. Limbs are (count, 4): x and y of the near end, then of the far end."""

import math

import numpy as np
from numba import njit

from trackers.body.skeleton import Floats
from trackers.observation.skin import Map

PLACE_COLUMNS = 3
"""A probe starts with its share of the way along the limb, then pixels further along, then pixels across."""


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def probe_scores(limbs: Floats, probes: Map, cues: Map) -> Floats:
    """The sum over probes of the cues under each, times its weights. The two edge weights turn with the limb."""
    height, width, cue_count = cues.shape
    scores = np.empty(len(limbs))
    for i in range(len(limbs)):
        x, y = limbs[i, 0], limbs[i, 1]
        dx, dy = limbs[i, 2] - x, limbs[i, 3] - y
        length = math.sqrt(dx * dx + dy * dy) + 1e-6
        cosine, sine = dx / length, dy / length
        double_cosine, double_sine = cosine * cosine - sine * sine, 2 * cosine * sine
        total = 0.0
        for p in range(len(probes)):
            along, across = probes[p, 0] * length + probes[p, 1], probes[p, 2]
            column, row = x + along * cosine - across * sine + 0.5, y + along * sine + across * cosine + 0.5
            if 0 <= column < width and 0 <= row < height:
                c, r = int(column), int(row)
                total += probes[p, 3] * (cues[r, c, 0] * double_cosine + cues[r, c, 1] * double_sine)
                total += probes[p, 4] * (cues[r, c, 1] * double_cosine - cues[r, c, 0] * double_sine)
                for cue in range(2, cue_count):
                    total += probes[p, PLACE_COLUMNS + cue] * cues[r, c, cue]
        scores[i] = total
    return scores


@njit(cache=True, nogil=True)
def plausibility(limbs: Floats, shape: Floats, pulls: Floats) -> Floats:
    """The log prior of each limb's length and direction, and of its distance from the places its ends are pulled to."""
    scores = np.empty(len(limbs))
    for i in range(len(limbs)):
        dx, dy = limbs[i, 2] - limbs[i, 0], limbs[i, 3] - limbs[i, 1]
        length = math.sqrt(dx * dx + dy * dy)
        strain = max((shape[0] - length) / shape[2], (length - shape[1]) / shape[3], 0.0)
        unusual = ((dx - shape[4]) / shape[6]) ** 2 + ((dy - shape[5]) / shape[7]) ** 2
        total = -0.5 * strain * strain - 2 * math.log(1 + unusual / 4)
        for source in range(len(pulls)):
            for end in range(2):
                if math.isfinite(pulls[source, end, 0]):
                    x, y = limbs[i, 2 * end] - pulls[source, end, 0], limbs[i, 2 * end + 1] - pulls[source, end, 1]
                    total -= pulls[source, end, 3] * math.log(1 + (x * x + y * y) / (2 * pulls[source, end, 2] ** 2))
        scores[i] = total
    return scores


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def compatibility(first: Floats, second: Floats, ties: Floats, repulsion: float) -> Map:
    """(len(first), len(second)) how well each pair of limbs fits together.

    Each tie is a share of the way along the first, one along the second, and a tolerance in pixels. The fit is a bell
    of the distances between tied points, with long tails; with a `repulsion`, it is a dip of that depth instead.
    """
    count = len(second)
    fits = np.zeros((len(first), count), np.float32)
    xs, ys = np.empty(count, np.float32), np.empty(count, np.float32)
    for tie in range(len(ties)):
        mine, theirs, scale = ties[tie, 0], ties[tie, 1], 0.25 / ties[tie, 2]
        for j in range(count):
            xs[j] = scale * (second[j, 0] + theirs * (second[j, 2] - second[j, 0]))
            ys[j] = scale * (second[j, 1] + theirs * (second[j, 3] - second[j, 1]))
        for i in range(len(first)):
            x = np.float32(scale * (first[i, 0] + mine * (first[i, 2] - first[i, 0])))
            y = np.float32(scale * (first[i, 1] + mine * (first[i, 3] - first[i, 1])))
            for j in range(count):
                fits[i, j] += (x - xs[j]) * (x - xs[j]) + (y - ys[j]) * (y - ys[j])
    one, depth = np.float32(1), np.float32(repulsion)
    flat = fits.ravel()
    for k in range(len(flat)):
        # (1 + d²/16)^-8 is close to a Gaussian, and much quicker. The cap keeps it clear of denormal numbers.
        bell = one / (one + min(flat[k], np.float32(60)))
        bell *= bell
        bell *= bell
        bell *= bell
        flat[k] = one - depth * bell if depth > 0 else bell
    return fits
