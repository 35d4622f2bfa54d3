"""Synthetic utterances that point at and place things in varied loci, and how many of those get proposed."""

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from app.analysis.run.analysis import Inputs
from app.analysis.signers.signer import Signer
from app.analysis.space.analyses import STEP, propose
from signing_space.geometry import Grid
from trackers.synthetic import SyntheticCamera, SyntheticSigner, place, point, rest, sign
from trackers.tracks import BODY_LANDMARKS, HAND_LANDMARKS, SCALE

KINDS = {"pointing": {"pointing"}, "placement": {"placement", "locus_reuse"}}


def utterance(seed, gestures=8, size=(720, 576)):
    """Either hand, any pace, lexical signs in between, and a camera whose distance the product does not know."""
    rng = np.random.default_rng(seed)
    script = [rest(200)]
    for number in range(gestures):
        hand, side = [("right", 1), ("left", -1)][rng.integers(2)]
        pace = {"lead_ms": 40 * int(rng.integers(7, 12)), "hold_ms": 40 * int(rng.integers(2, 10))}
        if rng.random() < 0.5:
            locus = rng.uniform((-0.35, -0.3, 0.32), (0.55, 0.22, 0.62)) * (side, 1, 1)
            script.append(point(f"POINT-{number}", tuple(locus), hand, **pace))
        else:
            across = rng.uniform(0.3, 0.5) if rng.random() < 0.75 else rng.uniform(-0.3, -0.18)
            locus = (side * across, rng.uniform(-0.28, 0.15), rng.uniform(0.2, 0.48))
            script.append(place(f"PLACE-{number}", locus, hand, rng.choice(["claw", "flat", "fist", "two"]), **pace))
        if rng.random() < 0.6:
            path = [tuple(rng.uniform((0.03, -0.25, 0.18), (0.2, 0.1, 0.38))) for _ in range(2)]
            script.append(sign("SIGN", path, rng.choice(["right", "both"]), rng.choice(["flat", "open", "fist"])))
        if rng.random() < 0.3:
            script.append(rest(400))
    camera = SyntheticCamera(size, distance=rng.uniform(1.8, 3.5), view_height=1.35, centre_x=rng.uniform(-0.08, 0.08))
    return SyntheticSigner([*script, rest(200)], camera=camera, seed=seed)


def degraded(tracks, seed):
    """With errors like a network's: jitter, a body depth that is overstated and drifts, and hands that drop out."""
    rng = np.random.default_rng(seed)
    centimetre = tracks.channels[SCALE][0] / 38

    def drift(shape, size):
        noise = gaussian_filter1d(rng.normal(size=shape), 4, axis=0)
        return noise / noise.std() * size * centimetre

    body, hands = tracks.channels[BODY_LANDMARKS].copy(), tracks.channels[HAND_LANDMARKS].copy()
    body[..., :2] += drift(body[..., :2].shape, 1.5)
    body[..., 2] = 2.5 * (body[..., 2] + drift(body[..., 2].shape, 6))
    hands += rng.normal(size=hands.shape) * (0.3, 0.3, 0.8) * centimetre
    hands[rng.random(hands.shape[:2]) < 0.1] = np.nan
    position = tracks.position + rng.normal(size=tracks.position.shape) * 0.4 * centimetre
    return replace(tracks, position=position, channels=tracks.channels | {BODY_LANDMARKS: body, HAND_LANDMARKS: hands})


def steps_between(first, second):
    """0 for the same box, 1 for boxes that touch."""
    return max(abs(a - b) for a, b in zip(first, second, strict=True))


def score(signer, tracks):
    """Counts by kind of gesture: all, proposed as that kind at the locus or a neighbour, and at the very locus."""
    events, grid, counts, explained = propose(Inputs(None, tracks, Signer())), Grid(), Counter(), set()
    for truth in signer.signs:
        kind = truth.details["gesture"]
        if kind not in KINDS:
            continue
        cell = grid.cell_at(truth.details["aim"] or truth.details["path"][-1])
        during = [
            event for event in events if min(event.end_ms, truth.end_ms) - max(event.start_ms, truth.start_ms) >= 80
        ]
        steps = {id(event): steps_between(cell, grid.cell_at(event.details[STEP]["target"])) for event in during}
        best = min((steps[id(event)] for event in during if event.kind in KINDS[kind]), default=9)
        counts.update({kind: 1, f"{kind} near": best <= 1, f"{kind} exact": best == 0})
        counts["any kind near"] += min(steps.values(), default=9) <= 1
        explained.update(list(steps)[:1])
    counts["extra"] = len(events) - len(explained)
    return counts
