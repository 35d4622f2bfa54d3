"""The part of cue 5 that reads the hands' outlines, which change with their shape even where landmarks fail."""

import numpy as np

from trackers.segmentation.cues.common import Signals
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import RATE, Array, above_usual, ahead, contrast, dot, length, smooth
from trackers.tracks import OUTLINE_CELLS, OUTLINE_DIRECTIONS, OUTLINE_SIZE

OTHER_HAND = 0.6
REACH = 12  # steps compared on each side


def signals(motion: Motion) -> Signals:
    if not motion.outline.size:
        return {}
    outline, known = smooth(motion.outline, 0.02), motion.outline_known
    both = np.hstack([outline[:, DOMINANT], OTHER_HAND * outline[:, OTHER]])
    found = {
        "new_outline_at_once": _novelty(outline[:, DOMINANT], 2),
        "new_outline": _novelty(outline[:, DOMINANT], 5),
        "new_unseen_outline": 8 * above_usual(_nearest_distance(both), 0.4),
        "new_lasting_outline": 15 * above_usual(contrast(both, 0.4), 0.4),
    }
    found = {name: values * known[:, DOMINANT] for name, values in found.items()}
    measures = patterns(motion)
    for hand, prefix in ((DOMINANT, ""), (OTHER, "other_")):
        found |= {f"{prefix}outline_{index}": values for index, values in enumerate(measures[:, hand].T)}
    return found | {"outline_known": known[:, DOMINANT]}


def patterns(motion: Motion) -> Array:
    """(steps, 2, measures) each outline projected on a small basis, a left hand's mirrored; zeros if unknown."""
    bases = [_basis(mirror=hand == "left") for hand in motion.hands]
    if not motion.outline.size:
        return np.zeros((len(motion), 2, bases[0].shape[1]), np.float32)
    measures = np.stack([motion.outline[:, hand] @ basis for hand, basis in enumerate(bases)], axis=1)
    return smooth(measures, 0.02) * motion.outline_known[:, :, None]


def _novelty(outline: Array, reach: int) -> Array:
    steady = smooth(outline, reach / (1.5 * RATE))
    return 3 * above_usual(np.log(length(ahead(steady, reach) - ahead(steady, -reach)) + 0.1), 0.3)


def _nearest_distance(outline: Array) -> Array:
    """The mean distance from each outline on one side of a step to its nearest on the other; low in a repetition."""
    padded = np.pad(outline, ((REACH, REACH), (0, 0)), "edge")
    size = dot(padded, padded)
    squares = (size[lag:] + size[:-lag] - 2 * dot(padded[lag:], padded[:-lag]) for lag in range(1, 2 * REACH))
    apart = [np.sqrt(np.maximum(each, 0)) for each in squares]
    nearest = np.full((2, REACH, len(outline)), np.inf, np.float32)
    for before in range(REACH):
        for after in range(REACH):
            distance = apart[REACH + after - before - 1][before : before + len(outline)]
            for kept in (nearest[0, before], nearest[1, after]):
                np.minimum(kept, distance, out=kept)
    return nearest.mean(axis=(0, 1))


def _basis(mirror: bool) -> Array:
    """(OUTLINE_SIZE, measures) the coarse patterns of an outline: how its edges run, overall and across the square."""
    side = -1 if mirror else 1
    angles = side * 2 * np.pi * np.arange(OUTLINE_DIRECTIONS) / OUTLINE_DIRECTIONS
    even, across = np.ones(OUTLINE_CELLS), np.linspace(-1, 1, OUTLINE_CELLS)
    level, rows, columns = np.outer(even, even), np.outer(across, even), np.outer(even, side * across)
    patterns = [(np.ones_like(angles), cells) for cells in (rows, columns, rows * columns, rows**2 - columns**2)]
    patterns += [(wave(angles), cells) for wave in (np.cos, np.sin) for cells in (level, rows, columns, rows * columns)]
    patterns += [(wave(2 * angles), level) for wave in (np.cos, np.sin)]
    basis = np.array([np.multiply.outer(*pattern).reshape(OUTLINE_SIZE) for pattern in patterns])
    return (5 * basis / length(basis)[:, None]).T.astype(np.float32)
