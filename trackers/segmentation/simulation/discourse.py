"""Signs strung into utterances. Movement is a sum of overlapping minimum-jerk submovements, as human reaching is."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from trackers.segmentation.motion.signals import RATE, Array, length, smooth
from trackers.segmentation.simulation.lexicon import (
    HANDSHAPES,
    PLACE,
    POSE_SIZE,
    SHAPE,
    SimulatedSign,
    Submovement,
    about,
    random_form,
    random_sign,
)
from trackers.synthetic.motion import minimum_jerk

PACE, REACH = 0.65, 0.47  # of the usual signer: a factor on durations, and a stroke in shoulder widths
OVERLAP = 0.37  # the share by which the movement between two signs overlaps each of them
# Annotators end a sign, and start the next, at these shares of the movement between them.
END_SHARE, GAP_SHARE = 0.25, 0.13
FIRST_START_SHARE, LAST_END_SHARE = 0.6, 0.38
RISING, LOWERING = 1.1, 1.2  # how much longer the hands take from and to their rest
UNDERSHOOT = 0.27
INERTIA = 0.05  # seconds of smoothing, for the arm's inertia
MIRROR = np.array([-1] + [1] * (POSE_SIZE - 1))


@dataclass(frozen=True)
class SimulatedDiscourse:
    poses: Array  # (steps, 2, POSE_SIZE)
    signs: Array  # (signs, 2) in steps, not rounded


def improvise(seconds: float, rng: np.random.Generator) -> SimulatedDiscourse:
    """At least `seconds` of signing, by a new signer with habits of their own."""
    signer = _SimulatedSigner(rng)
    while signer.time < seconds:
        signer.utter()
    return signer.discourse()


class _SimulatedSigner:
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._pace, self._reach = about(PACE, 0.2, rng), about(REACH, 0.25, rng)
        self._gap, self._lingering = GAP_SHARE * rng.uniform(0.2, 1.8), rng.uniform(0.1, 0.8)
        self._rest = np.array([[rng.uniform(0.05, 0.5), rng.uniform(-1.9, -1.35), *random_form(rng)]] * 2)
        self._rest[:, SHAPE] = HANDSHAPES["curved"][1]
        self._rest[1] *= MIRROR
        self._pose = self._rest.copy()
        self._strokes: list[Submovement] = []
        self._signs: list[list[float]] = []
        self.time = rng.uniform(0.3, 1)

    def utter(self) -> None:
        rng = self._rng
        for index in range(2 + rng.geometric(0.15)):
            self._make(random_sign(about(self._pace, 0.15, rng), self._reach, rng), follows_a_sign=index > 0)
            if rng.random() < 0.05:
                self.time += about(0.2, 0.5, rng)
        self.time += about(0.06, 0.7, rng)
        start, lasts = self._go_to(self._rest, LOWERING)
        self._signs[-1][1] = start + LAST_END_SHARE * lasts
        self.time += about(0.5, 0.7, rng)

    def _make(self, sign: SimulatedSign, follows_a_sign: bool) -> None:
        rng, opening, strokes = self._rng, sign.opening.copy(), sign.strokes
        if follows_a_sign:
            # A sign is made nearer to the last one than its dictionary form has it.
            opening[:, PLACE] += UNDERSHOOT * 2 * rng.random() * (self._pose - opening)[0, PLACE] * [[1, 1], [0, 1]]
        if not sign.is_two_handed:
            active = int(rng.random() < 0.04)
            if active:
                opening = opening * MIRROR
                strokes = [replace(each, change=each.change[::-1] * MIRROR, bow=each.bow[::-1]) for each in strokes]
            # The idle hand stays where it was, sinks a little, or goes to rest.
            sinks = 0 if rng.random() < 0.5 * self._lingering else rng.uniform(0.3, 1) ** self._lingering
            opening[1 - active] = (self._pose + sinks * (self._rest - self._pose))[1 - active]
        start, lasts = self._go_to(opening, 1 if follows_a_sign else RISING, sign.is_two_handed)
        if follows_a_sign:
            self._signs[-1][1] = start + END_SHARE * lasts
        begins = start + (END_SHARE + self._gap if follows_a_sign else FIRST_START_SHARE) * lasts
        for stroke in strokes:
            self._add(replace(stroke, start=self.time + stroke.start))
        self.time += sign.seconds + (0 if strokes else 0.5 * lasts)
        self._signs.append([max(begins, self._signs[-1][1] if self._signs else 0), self.time])

    def _go_to(self, pose: Array, slowness: float, is_two_handed: bool = True) -> tuple[float, float]:
        """Returns when the movement starts, and how long it lasts."""
        rng, change = self._rng, pose - self._pose
        distances = length(change[:, PLACE])
        durations = 1.7 * slowness * about(self._pace, 0.15, rng) * (0.1 + 0.22 * np.sqrt(distances + 0.03))
        lasts = float(max(durations[0], 0.7 * durations[1] * is_two_handed))
        start = self.time - OVERLAP * min(lasts, 0.3) * rng.uniform(0.2, 1)
        if self._signs:
            start = max(start, self._signs[-1][0] + 0.06)
        for hand in range(2):
            own = lasts if hand == 0 else max(lasts, durations[1] * (1 if is_two_handed else rng.uniform(1, 2)))
            # A hand with further to go sets off sooner, and one that leaves takes its time.
            first = start + (lasts - own) * is_two_handed + hand * rng.normal(0.01, 0.04)
            path, form, bow = *np.zeros((2, 2, POSE_SIZE)), np.zeros((2, 2))
            path[hand, PLACE], form[hand, 2:] = change[hand, PLACE], change[hand, 2:]
            bow[hand] = rng.normal((0, 0.03), 0.17) * distances[hand] + rng.normal(0, 0.015, 2)
            self._add(Submovement(first, own, path, bow))
            reshaping = max(own * rng.uniform(0.6, 1.1), 0.13)
            self._add(Submovement(first + own * rng.normal(0.65, 0.15) - reshaping / 2, reshaping, form))
        self.time = start + lasts * (1 - OVERLAP * rng.uniform(0.1, 0.7))
        return start, lasts

    def _add(self, stroke: Submovement) -> None:
        self._strokes.append(stroke)
        self._pose = self._pose + stroke.change

    def discourse(self) -> SimulatedDiscourse:
        count = round((self.time + 0.5) * RATE)
        changes, bows = np.zeros((count, 2, POSE_SIZE)), np.zeros((count, 2, 2))
        for stroke in self._strokes:
            rows = np.arange(
                max(int(stroke.start * RATE), 0), min(int((stroke.start + stroke.seconds) * RATE) + 2, count)
            )
            done = minimum_jerk((rows / RATE - stroke.start) / stroke.seconds)[:, None, None]
            changes[rows] += np.diff(done, axis=0, prepend=0) * stroke.change
            bows[rows] += 4 * done * (1 - done) * stroke.bow
        poses = self._rest + changes.cumsum(axis=0)
        poses[:, :, PLACE] = smooth(poses[:, :, PLACE] + bows, about(INERTIA, 0.3, self._rng))
        return SimulatedDiscourse(poses, np.array(self._signs) * RATE)
