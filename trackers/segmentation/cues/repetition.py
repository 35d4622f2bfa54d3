"""Cue 2: a movement that repeats, found by the autocorrelation of its velocity."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resources.messages import tr
from trackers.events import Curve, Event
from trackers.segmentation.cues.common import Signals, event, hand_curves
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import Array, ahead, derivative, dot, moving_mean, ramp, smooth, steps
from trackers.series import runs

PERIODS = range(steps(0.13), steps(0.7) + 1)
NOISE = 0.05  # squared speed of a tremor
REPEATED = 0.6
QUICK_PERIOD = steps(0.3)  # a slower to and fro is nearly as often two signs as one
FINGER_WEIGHT = 0.12  # converts a change of handshape to shoulder widths, since fingers repeat too


@dataclass(frozen=True)
class Repetition:
    start: int
    stop: int
    count: int
    period: int
    strength: float


def _oscillation(motion: Motion, hand: int) -> Array:
    """Velocity without its drift, since a repeated movement may also travel."""
    fingers = FINGER_WEIGHT * derivative(motion.shape[:, hand, :5].mean(axis=1, keepdims=True), 0.03)
    velocity = np.hstack([motion.velocity[:, hand], fingers])
    return velocity - 0.7 * smooth(velocity, 0.3)


def autocorrelation(velocity: Array) -> tuple[Array, Array]:
    """For each step, how alike the cycles before and after it are, and the period that fits best."""
    energy = dot(velocity, velocity)
    best, best_period = np.zeros(len(velocity), np.float32), np.zeros(len(velocity), np.int64)
    padded = np.pad(velocity, ((PERIODS[-1], PERIODS[-1]), (0, 0)))

    def product(lag: int) -> Array:
        first = PERIODS[-1] - lag // 2
        return dot(padded[first : first + len(velocity)], padded[first + lag : first + lag + len(velocity)])

    for period in PERIODS:
        local = moving_mean(energy, period)
        norm = (ahead(local, -(period // 2)) + ahead(local, period - period // 2)) / 2 + NOISE
        alike = moving_mean(product(period), period) / norm
        # Half a period away the hand must be going back, or any steady movement would count.
        opposed = -moving_mean(product(period // 2), period + period // 2) / norm
        strength = np.minimum(alike, 1.6 * opposed)
        better = strength > best + 0.02
        best[better], best_period[better] = strength[better], period
    return best, best_period


def repetitions(motion: Motion, hand: int) -> tuple[Array, list[Repetition]]:
    """The strength of repetition at each step, and the stretches that repeat."""
    velocity = _oscillation(motion, hand)
    strength, periods = autocorrelation(velocity)
    strength = strength * (motion.raised[:, hand] > 0.3)
    found: list[Repetition] = []
    for first, last in runs(strength > REPEATED):
        period = int(np.median(periods[first:last]))
        margin = round(0.7 * period)
        start, stop = max(first - margin, found[-1].stop if found else 0), min(last + margin, len(motion))
        if stop - start > period and (count := _strokes(velocity[start:stop])) >= 2:
            found.append(Repetition(start, stop, count, period, float(strength[first:last].max())))
    return strength, found


def _strokes(velocity: Array) -> int:
    """How many times the movement is made along its main axis; the last return may be left out."""
    along = velocity @ np.linalg.eigh(velocity.T @ velocity)[1][:, -1]
    directions = np.sign(along[np.abs(along) > 0.6 * along.std()])
    return (int(np.count_nonzero(np.diff(directions))) + 2) // 2


def signals(motion: Motion) -> Signals:
    strength, found = repetitions(motion, DOMINANT)
    within, quick = np.zeros((2, len(motion)), np.float32)
    for repetition in found:
        trim = repetition.period // 3
        middle = slice(repetition.start + trim, repetition.stop - trim)
        within[middle] = repetition.strength
        quick[middle] = ramp(np.array(repetition.strength), 0.55, 0.8) * (repetition.period <= QUICK_PERIOD)
    other, _ = autocorrelation(_oscillation(motion, OTHER))
    within = smooth(within, 0.03)
    return {
        "clear_repetition": ramp(within, 0.75, 0.9),
        "quick_repetition": smooth(quick, 0.03),
        "repetition": strength,
        "other_repetition": other,
        "within_repetition": within,
    }


def events(motion: Motion) -> Iterator[Event]:
    for hand in (DOMINANT, OTHER):
        for found in repetitions(motion, hand)[1]:
            value = f"×{found.count}"
            yield from event(
                motion, "repetition", found.start, found.stop, found.strength, value, hand, count=found.count
            )


def curves(motion: Motion) -> list[Curve]:
    strengths = np.column_stack([autocorrelation(_oscillation(motion, hand))[0] for hand in (DOMINANT, OTHER)])
    return hand_curves(motion, "repetition", tr("Repetition"), "", strengths)
