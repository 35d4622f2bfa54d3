"""Random signs: a place, a handshape and an orientation for each hand, and the strokes that change them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from trackers.segmentation.motion.hand_form import FORM_SIZE, SHAPE_SIZE
from trackers.segmentation.motion.signals import Array

POSE_SIZE = 2 + FORM_SIZE
PLACE, SHAPE, ORIENTATION = slice(2), slice(2, 2 + SHAPE_SIZE), slice(2 + SHAPE_SIZE, None)
"""The parts of a hand's pose, in the units of a Motion."""
# In the measures of `hand_form`, with how common each is.
HANDSHAPES = {
    "flat": (5, (1.05, 1.1, 1.0, 0.8, 0.7, 0.9, 0.17, 0.35)),
    "spread": (3, (1.05, 1.1, 1.0, 0.8, 1.0, 1.1, 0.3, 0.55)),
    "index": (5, (1.05, 0.1, 0.0, 0.0, 0.2, 1.0, 0.75, 0.25)),
    "fist": (2, (0.1, 0.05, 0.0, 0.0, 0.25, 0.3, 0.15, 0.25)),
    "thumb": (2, (0.1, 0.05, 0.0, 0.0, 0.8, 0.7, 0.15, 0.25)),
    "two": (2, (1.05, 1.1, 0.1, 0.05, 0.15, 1.0, 0.3, 0.8)),
    "corner": (1, (1.05, 0.1, 0.0, 0.0, 0.95, 1.2, 0.75, 0.25)),
    "curved": (2, (0.75, 0.8, 0.75, 0.6, 0.55, 0.55, 0.15, 0.3)),
    "beak": (2, (0.6, 0.6, 0.55, 0.45, 0.35, 0.15, 0.12, 0.22)),
    "claw": (1, (0.6, 0.65, 0.6, 0.5, 0.8, 0.7, 0.25, 0.45)),
    "ring": (1, (0.5, 1.0, 1.0, 0.8, 0.5, 0.15, 0.55, 0.45)),
    "hook": (1, (0.55, 0.1, 0.0, 0.0, 0.4, 0.3, 0.4, 0.25)),
    "horns": (1, (0.1, 0.05, 0.1, 0.8, 0.8, 0.7, 0.15, 0.65)),
}
# Share, centre and spread of the middle of a hand that signs in neutral space, or at the chest, chin, brow or side.
PLACES = (
    (0.45, (0.25, -0.8), (0.11, 0.12)),
    (0.15, (0.14, -0.74), (0.1, 0.07)),
    (0.17, (0.18, -0.47), (0.07, 0.06)),
    (0.08, (0.27, -0.28), (0.07, 0.07)),
    (0.15, (0.42, -0.65), (0.1, 0.14)),
)
ARRANGEMENTS = {"one hand": 0.5, "symmetric": 0.3, "on the other hand": 0.2}
MOVEMENTS = {"none": 0.17, "repeated": 0.24, "path": 0.3, "circle": 0.04, "double": 0.14, "inner": 0.09, "spelt": 0.02}
REFLECTIONS = ((-1, 1), (-1, 1), (-1, 1), (1, 1), (-1, -1))


@dataclass(frozen=True)
class Submovement:
    start: float  # seconds
    seconds: float
    change: Array  # (2, POSE_SIZE)
    bow: Array = field(default_factory=lambda: np.zeros((2, 2)))  # how far its middle strays from the straight line


@dataclass(frozen=True)
class SimulatedSign:
    opening: Array  # (2, POSE_SIZE)
    is_two_handed: bool
    strokes: list[Submovement]  # timed from when the hands are in place
    seconds: float


def pick(shares: dict[str, float], rng: np.random.Generator) -> str:
    weights = np.array(list(shares.values()))
    return list(shares)[rng.choice(len(shares), p=weights / weights.sum())]


def about(median: float, spread: float, rng: np.random.Generator) -> float:
    return median * float(np.exp(spread * rng.standard_normal()))


def random_form(rng: np.random.Generator) -> Array:
    shape = HANDSHAPES[pick({name: share for name, (share, _) in HANDSHAPES.items()}, rng)][1]
    along, palm = rng.normal((0.3, 0.6, -0.2), 0.5), rng.normal(0, (1, 0.7, 1))
    return np.concatenate([rng.normal(shape, 0.06), _axes(along, palm)])


def _axes(along: Array, palm: Array) -> Array:
    along = along / np.linalg.norm(along)
    palm = palm - along * (palm @ along)
    return np.concatenate([along, palm / np.linalg.norm(palm)])


def random_sign(pace: float, reach: float, rng: np.random.Generator) -> SimulatedSign:
    """`pace` scales its durations, and `reach` is the usual length of a stroke."""
    _, centre, spread = PLACES[rng.choice(len(PLACES), p=[share for share, _, _ in PLACES])]
    opening = np.tile(np.concatenate([rng.normal(centre, spread), random_form(rng)]), (2, 1))
    arrangement, follows = pick(ARRANGEMENTS, rng), np.zeros(POSE_SIZE)
    if arrangement == "symmetric":
        opening[:, 0] = np.array([1, -1]) * (0.1 + 0.8 * abs(opening[0, 0])) + rng.normal(0, 0.08)
        opening[:, 1] = min(opening[0, 1], rng.normal(-0.55, 0.25)) + rng.normal(0, 0.04, 2)
        follows[:] = rng.uniform(0.7, 1.05)
        follows[PLACE] *= REFLECTIONS[rng.integers(len(REFLECTIONS))]
    elif arrangement == "on the other hand":
        opening[1] = np.concatenate([rng.normal((-0.08, -1.0), 0.12), random_form(rng)])
        opening[0, PLACE] = opening[1, PLACE] + rng.normal((0.18, 0.2), 0.1)
        follows[PLACE] = rng.uniform(-0.1, 0.25)
    moves, seconds = _moves(opening[0], reach, rng)
    strokes = [
        Submovement(
            pace * start, pace * lasts, np.stack([change, change * follows]), np.stack([bow, bow * follows[PLACE]])
        )
        for start, lasts, change, bow in moves
    ]
    # A path is centred on the sign's place, which is why the way into it often runs against it.
    if strokes:
        opening[:, PLACE] -= 0.6 * strokes[0].change[:, PLACE]
    return SimulatedSign(opening, arrangement != "one hand", strokes, pace * seconds)


def _moves(
    pose: Array, reach: float, rng: np.random.Generator
) -> tuple[list[tuple[float, float, Array, Array]], float]:
    """The dominant hand's strokes (start, duration, change and bow), and how long they take in all."""
    kind, straight = pick(MOVEMENTS, rng), np.zeros(2)
    if kind == "none":
        return [], about(0.09, 0.6, rng)
    if kind == "repeated":
        change = _change(pose, about(0.4 * reach, 0.6, rng), 0.4, rng) * rng.uniform(0.5, 1)
        count, each = rng.choice([3, 3, 3, 4, 4, 5, 6]), about(0.12, 0.25, rng)
        fading, drift = rng.uniform(0.75, 1), _change(pose, about(0.05, 0.7, rng), 0, rng)
        moves = [(each * n, 1.45 * each, change * (-fading) ** n + drift / count, straight) for n in range(count)]
        return moves, each * (count + 0.3)
    if kind == "circle":
        count, each, size = rng.integers(4, 10), about(0.085, 0.2, rng), about(0.4 * reach, 0.4, rng)
        angles = rng.uniform(0, 7) + rng.choice([-1, 1]) * np.pi / 2 * np.arange(count)
        sides = np.zeros((count, POSE_SIZE))
        sides[:, PLACE] = size * np.column_stack([np.cos(angles), np.sin(angles)]) * rng.uniform(0.4, 1, 2)
        return [(each * n, 2.4 * each, side, straight) for n, side in enumerate(sides)], each * (count + 1)
    if kind == "spelt":
        count, each = int(rng.integers(3, 7)), about(0.14, 0.2, rng)
        letters = np.tile(pose, (count + 1, 1))
        letters[1:, SHAPE] = [random_form(rng)[:SHAPE_SIZE] for _ in range(count)]
        letters[:, PLACE] += rng.normal(0, 0.02, (count + 1, 2))
        return [(each * n, each, step, straight) for n, step in enumerate(np.diff(letters, axis=0))], each * count
    moves, end = [], 0.0
    for _ in range(2 if kind == "double" else 1):
        size = about(0.2 * reach if kind == "inner" else reach, 0.5, rng)
        change = _change(pose, size, 1 if kind == "inner" else 0.3, rng)
        lasts = about(0.2 + 0.25 * np.sqrt(size), 0.25, rng)
        bow = change[[1, 0]] * (1, -1) * rng.normal(0, 0.35 if rng.random() < 0.3 else 0.06)
        moves.append((0.8 * end, lasts, change, bow))
        pose, end = pose + change, 0.8 * end + lasts
    return moves, end


def _change(pose: Array, size: float, inner_chance: float, rng: np.random.Generator) -> Array:
    """Strokes go down more often than up, and one towards the camera hardly shows."""
    change, direction = np.zeros(POSE_SIZE), rng.normal((0.1, -0.7, 0), 0.7)
    change[PLACE] = size * direction[:2] / np.linalg.norm(direction)
    reshapes, turns = (rng.random() < inner_chance) * np.array([(1, 0), (0, 1), (1, 1)][rng.integers(3)])
    if reshapes:
        change[SHAPE] = random_form(rng)[:SHAPE_SIZE] - pose[SHAPE]
    turned = pose[ORIENTATION] + rng.normal(0, 0.55 if turns else 0.06 + 0.4 * size, 6)
    change[ORIENTATION] = _axes(turned[:3], turned[3:]) - pose[ORIENTATION]
    return change
