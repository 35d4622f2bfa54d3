"""What each limb expects to see: probes laid over it, each a place and a weight for every cue."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from trackers.body.cues import Cue
from trackers.body.kernels import PLACE_COLUMNS, probe_scores
from trackers.body.limbs import LIMBS, SPAN, Limb, LimbKind
from trackers.body.skeleton import Floats
from trackers.observation.skin import Map

Place = tuple[float, float, float]
"""A share of the way along the limb, a distance further along, and a distance across."""

_RADII = {LimbKind.UPPER_ARM: (0.125, 0.11), LimbKind.FOREARM: (0.11, 0.08)}  # at the near and far ends
_BUILDS = (0.8, 1.0, 1.2, 1.45)


def fit_probes(cues: Map, joints: Floats) -> list[Map]:
    """The probes of each of LIMBS, fitted to a picture whose joints are known."""
    by_kind = {LimbKind.HAND: _hand()}
    for kind in _RADII:
        both = np.array([joints[list(limb.ends)].ravel() for limb in LIMBS if limb.kind == kind])
        fits = [probe_scores(both, _arm(kind, build), cues).sum() - abs(build - 1) for build in _BUILDS]
        by_kind[kind] = _arm(kind, _BUILDS[int(np.argmax(fits))])
    return [by_kind[limb.kind] if limb.kind in by_kind else _learnt(limb, cues, joints) for limb in LIMBS]


def _probes(places: Sequence[Place], weights: dict[Cue, float]) -> Map:
    """The weights are shared out among the places."""
    probes = np.zeros((len(places), PLACE_COLUMNS + len(Cue)), np.float32)
    probes[:, :PLACE_COLUMNS] = np.array(places) * (1, SPAN, SPAN)
    for cue, weight in weights.items():
        probes[:, PLACE_COLUMNS + cue] = weight / len(places)
    return probes


def _ring(share: float, radius: float, degrees: range) -> list[Place]:
    return [(share, radius * np.cos(angle), radius * np.sin(angle)) for angle in np.radians(degrees)]


def _arm(kind: LimbKind, build: float) -> Map:
    """A cylinder: foreground of the right colour inside, and edges along both sides."""

    def lines(start: float, stop: float, count: int, *offsets: float) -> list[Place]:
        shares = product(np.linspace(start, stop, count), offsets)
        return [(share, 0, offset * build * float(np.interp(share, (0, 1), _RADII[kind]))) for share, offset in shares]

    inside = {Cue.FOREGROUND: 3.0, Cue.MOTION: 0.5}
    sides = {Cue.EDGE_COSINE: -12.0}
    if kind == LimbKind.UPPER_ARM:
        parts = [
            _probes(lines(0.25, 1, 6, -0.65, 0, 0.65), {Cue.FOREGROUND: 6.0, Cue.MOTION: 0.5, Cue.UPPER_ARM: 4.0}),
            _probes(lines(0.25, 0.95, 8, -1, 1), sides),
            _probes(_ring(1, 0.07 * build, range(-90, 91, 45)), {Cue.FOREGROUND: 2.0}),
            _probes(lines(0.3, 1, 5, -1.5, 1.5), {Cue.FOREGROUND: -2.0}),
        ]
    else:
        parts = [
            _probes(lines(0, 0.45, 4, -0.6, 0, 0.6), inside | {Cue.NEAR_FOREARM: 4.0}),
            _probes(lines(0.55, 0.88, 4, -0.6, 0, 0.6), inside | {Cue.FAR_FOREARM: 5.0}),
            _probes(lines(0.1, 0.9, 8, -1, 1), sides),
            _probes([(1, 0, 0), (1, 0.04, 0)], {Cue.HAND: 2.0}),
            # The wrist is narrow: skin on both sides of it means that the forearm has run on into the hand.
            _probes([(1, along, across) for along in (-0.1, -0.03) for across in (-0.12, 0.12)], {Cue.HAND: -4.0}),
        ]
    return np.vstack(parts)


def _hand() -> Map:
    """A patch of skin, which ends beyond the fingers: that tells it from a bare forearm."""
    middle = [(share, 0, across) for share in (0.25, 0.5, 0.75, 1, 1.25, 1.5) for across in (-0.09, -0.03, 0.03, 0.09)]
    return np.vstack(
        [
            _probes(middle, {Cue.HAND: 16.0, Cue.MOTION: 2.0, Cue.FOREGROUND: 1.0}),
            _probes(_ring(1, 0.3, range(-75, 76, 15)), {Cue.HAND: -6.0}),
        ]
    )


def _learnt(limb: Limb, cues: Map, joints: Floats) -> Map:
    """Heads and shoulders vary too much for a fixed template, so theirs is learnt from the starting frame."""
    near, far = joints[list(limb.ends)]
    along = (far - near) / max(float(np.hypot(*(far - near))), 1e-6)
    across = np.array([-along[1], along[0]])
    if limb.kind == LimbKind.HEAD:
        grid = product(np.linspace(-0.24, 0.4, 11), np.linspace(-0.3, 0.3, 11))
        weights = {Cue.FOREGROUND: 10.0, Cue.SKIN: 40.0}
    else:
        upwards = -1 if across[1] > 0 else 1
        grid = product(np.linspace(-0.3, 0.2, 11), upwards * np.linspace(-0.08, 0.27, 9))
        weights = {Cue.FOREGROUND: 16.0}
    probes = _probes([(1, *place) for place in grid], {})
    places = far + probes[:, 1:2] * along + probes[:, 2:3] * across
    columns, rows = np.clip(np.rint(places), 0, np.array(cues.shape[1::-1]) - 1).astype(int).T
    seen = cues[rows, columns]
    for cue, weight in weights.items():
        # Subtracting a typical value makes the score peak where the outline matches, not where the cue is largest.
        middle = 0.0 if cue == Cue.FOREGROUND else 0.4
        probes[:, PLACE_COLUMNS + cue] = weight * (seen[:, cue] - middle) / len(probes)
    edges = (seen[:, 0] + 1j * seen[:, 1]) * complex(along[0], -along[1]) ** 2 * 30 / len(probes)
    probes[:, PLACE_COLUMNS], probes[:, PLACE_COLUMNS + 1] = edges.real, edges.imag
    return probes
