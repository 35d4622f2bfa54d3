"""Ready-made scripts: the demonstration, and random signing of any length.

The movements only sketch signs. They are not a reference for LSF.
"""

from typing import Any, get_args

import numpy as np
from numpy.random import Generator

from trackers.synthetic.gestures import (
    FACE,
    HandPath,
    ScriptedGesture,
    Shape,
    Side,
    Vector,
    as_vector,
    mirror,
    move,
    place,
    point,
    rest,
    sign,
)
from trackers.tracks import Hand

CINEMA_LOCUS: Vector = (-0.36, -0.1, 0.36)
PERSON_LOCUS: Vector = (0.40, -0.1, 0.36)


def reversals(
    gloss: str, first: Vector, second: Vector, hand: Side = "right", turns: int = 4, **options: Any
) -> ScriptedGesture:
    """Go to and fro between two places, fast."""
    path = [(first, second)[turn % 2] for turn in range(turns + 1)]
    options.setdefault("move_ms", 160 * turns)
    return sign(gloss, path, hand, **options)


def crossing(gloss: str, height: float = -0.15, **options: Any) -> ScriptedGesture:
    """The right hand passes in front of the left, and both come back."""
    right = HandPath(((0.2, height, 0.36), (-0.14, height + 0.03, 0.38), (0.2, height, 0.36)))
    left = HandPath(((-0.2, height, 0.26), (0.14, height - 0.03, 0.26), (-0.2, height, 0.26)))
    options.setdefault("move_ms", 960)
    return ScriptedGesture(gloss, right, left, **options)


def over_face(gloss: str, hand: Hand = "right", **options: Any) -> ScriptedGesture:
    """An open hand covers the face, and draws down as it closes."""
    path = [FACE, (FACE[0], FACE[1] - 0.02, FACE[2]), (0.0, 0.02, 0.22)]
    return sign(gloss, path, hand, "open", **{"end_shape": "fist", "lead_ms": 360, "move_ms": 640} | options)


def circle(gloss: str, centre: Vector, radius: float, hand: Side = "right", **options: Any) -> ScriptedGesture:
    angles = np.linspace(0, 2 * np.pi, 9)
    path = [as_vector(np.add(centre, (radius * np.sin(a), radius * np.cos(a), 0))) for a in angles]
    options = {"curved": True, "move_ms": 640, **options}
    return sign(gloss, path, hand, **options)


def demo_script() -> list[ScriptedGesture]:
    """“Il va au cinéma à Toulouse”, then three short sentences with the movements that are hard to track."""
    house = HandPath(((0.07, 0.0, 0.32), (0.2, -0.16, 0.32)), direction=(-0.6, 0.8, 0.1))
    return [
        rest(400),
        place("TOULOUSE", CINEMA_LOCUS, "left", "claw", brows=0.8, lead_ms=440),
        place("CINÉMA", CINEMA_LOCUS, "left", "flat", mouth=0.4, move_ms=360),
        point("LUI", PERSON_LOCUS, lead_ms=440),
        move("ALLER", PERSON_LOCUS, CINEMA_LOCUS, torso_turn=-8),
        rest(900),
        sign("SOIR", [(0.3, 0.08, 0.3), (0.22, 0.02, 0.32), (0.1, -0.12, 0.32)], "both", curved=True, lead_ms=440),
        reversals("FILM", (0.16, -0.02, 0.34), (0.32, -0.02, 0.32), shape="open", mouth=0.3),
        sign("VOIR", [(0.11, 0.19, 0.2), (0.2, 0.08, 0.44)], shape="two", gaze=CINEMA_LOCUS),
        sign("BEAU", [(0.06, 0.09, 0.2), (0.16, -0.08, 0.3)], shape="open", end_shape="fist", brows=0.6),
        circle("CONTENT", (0.04, -0.16, 0.2), 0.07, direction=(-1, 0.35, 0), mouth=0.5, head_tilt=6),
        rest(800),
        crossing("RENCONTRER", lead_ms=440),
        reversals("AMI", (0.13, -0.12, 0.34), (0.13, -0.26, 0.34), "both", shape="fist", turns=3),
        ScriptedGesture("MAISON", house, house.mirrored(), mouth=0.4),
        sign("MANGER", [(0.1, -0.04, 0.3), (0.03, 0.11, 0.19), (0.08, 0.02, 0.26)], shape="claw", move_ms=520),
        over_face("DORMIR", head_tilt=9),
        rest(800),
        point("LUI", PERSON_LOCUS, lead_ms=440),
        sign("AIMER", [(0.05, -0.16, 0.18), (0.14, -0.02, 0.38)], brows=1.0),
        reversals("QUOI", (0.2, -0.24, 0.34), (0.31, -0.22, 0.34), "both", shape="open", brows=-0.9, torso_lean=4),
        rest(700),
    ]


def random_script(seconds: float, seed: int = 0) -> list[ScriptedGesture]:
    """Sentences of random gestures with rests between them, lasting at least `seconds`."""
    rng = np.random.default_rng(seed)
    script = [rest(200)]
    while sum(gesture.total_ms for gesture in script) < seconds * 1000:
        for position in range(rng.integers(3, 9)):
            lead_ms = 40 * int(rng.integers(5, 9) + 3 * (position == 0))
            script.append(_random_gesture(f"SIGN-{len(script)}", rng, lead_ms))
        script.append(rest(40 * int(rng.integers(8, 25))))
    return script


def _random_gesture(gloss: str, rng: Generator, lead_ms: int) -> ScriptedGesture:
    hand: Hand = "right" if rng.random() < 0.8 else "left"
    side: Side = "both" if rng.random() < 0.35 else hand
    shapes: tuple[Shape, ...] = get_args(Shape)
    shape = shapes[rng.integers(len(shapes) - 1)]
    near, far = (as_vector(rng.uniform((0.07, -0.3, 0.2), (0.36, 0.14, 0.42))) for _ in range(2))
    if side == "left":
        near, far = mirror(near), mirror(far)
    outwards = 1 if hand == "right" else -1
    locus = as_vector(rng.uniform((0.2, -0.2, 0.3), (0.42, 0.05, 0.42)) * (outwards, 1, 1))
    options: dict[str, Any] = {"lead_ms": lead_ms, "brows": float(rng.choice([0, 0, 0, 1, -1]))}
    match rng.choice(8, p=[0.24, 0.18, 0.1, 0.1, 0.1, 0.1, 0.1, 0.08]):
        case 0:
            return sign(gloss, [near, far], side, shape, move_ms=40 * int(rng.integers(7, 14)), **options)
        case 1:
            return reversals(gloss, near, far, side, int(rng.integers(2, 6)), shape=shape, **options)
        case 2:
            return circle(gloss, near, rng.uniform(0.04, 0.08), side, shape=shape, **options)
        case 3:
            return crossing(gloss, rng.uniform(-0.25, -0.05), **options)
        case 4:
            return over_face(gloss, hand, **options)
        case 5:
            return point(gloss, locus, hand, **options)
        case 6:
            return place(gloss, locus, hand, **options)
        case _:
            return move(gloss, locus, (-0.6 * locus[0], locus[1], locus[2]), hand, **options)
