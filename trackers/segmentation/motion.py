"""Tracks in seconds and shoulder widths, so that nothing downstream depends on frame rate or picture size."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d

from trackers.segmentation.hand_form import FORM_SIZE, SHAPE_SIZE, hand_form
from trackers.segmentation.series import RATE, Signal, at_moments, length, moving_max, ramp, runs, slope, smooth, steps
from trackers.tracks import (
    BODY_LANDMARKS,
    HAND_LANDMARKS,
    HAND_OUTLINES,
    HANDS,
    HEAD,
    OUTLINE_NORM,
    OUTLINE_SIZE,
    SCALE,
    Hand,
    Tracks,
)

DOMINANT, OTHER = 0, 1
REACH = 1.65  # shoulder widths from the head to a low hand; sizes the body when the tracks give no scale
LAP = -1.9  # height given to a hand that is never seen
LONGEST_BRIDGE_S = 0.4  # a hand missing for longer is taken to be out of play
LONGEST_HOLD_S = 1.2  # hands still for longer are resting, wherever they are
FINGER_TRAVEL = 0.18  # shoulder widths that a unit of handshape counts for
INDEX_TIP = 8
ELBOWS = [14, 13]  # right then left, among the body landmarks
# Most signers are right-handed, so the left hand must travel clearly further: by this ratio, and by this distance.
LEFT_HANDED_RATIO, LEFT_HANDED_DISTANCE = 1.3, 1.5


@dataclass
class Motion:
    """One signer at `RATE` steps a second, the dominant hand first.

    The origin is the head's usual place, y points up and x towards the dominant side, so that left-handed
    signers look like right-handed ones.
    """

    frame_edges_ms: Signal  # (frames + 1,) when each frame of the tracks starts, then when the last one ends
    dominant: Hand
    position: Signal  # (steps, 2, 2)
    present: Signal  # (steps, 2) 1 where the hand is in the picture
    head: Signal  # (steps, 2)
    form: Signal  # (steps, 2, FORM_SIZE) handshape then orientation; zeros without landmarks
    form_known: Signal  # (steps, 2) from 0 to 1
    fingertip: Signal  # (steps, 2, 2) tip of the index finger; the hand's position without landmarks
    elbow: Signal  # (steps, 2, 2) zeros without landmarks
    outline: Signal  # (steps, 2, OUTLINE_SIZE) of length 1, as in the picture; no measures if the tracks have none
    outline_known: Signal  # (steps, 2) 0 or 1

    def __len__(self) -> int:
        return len(self.position)

    @property
    def hands(self) -> tuple[Hand, Hand]:
        return ("right", "left") if self.dominant == "right" else ("left", "right")

    @property
    def shape(self) -> Signal:
        return self.form[:, :, :SHAPE_SIZE]

    @property
    def orientation(self) -> Signal:
        return self.form[:, :, SHAPE_SIZE:]

    @cached_property
    def time_ms(self) -> Signal:
        return self.frame_edges_ms[0] + np.arange(len(self)) * (1000 / RATE)

    @cached_property
    def velocity(self) -> Signal:
        return slope(self.position, 0.03)

    @cached_property
    def speed(self) -> Signal:
        return length(self.velocity)

    @cached_property
    def raised(self) -> Signal:
        """(steps, 2) how far each hand is out of its resting place, from 0 to 1."""
        height = self.position[:, :, 1]
        floor = np.clip(np.percentile(height, 5, axis=0).mean(), -1.9, -1.45)
        return ramp(height - floor, 0.1, 0.55) * self.present

    @cached_property
    def lively(self) -> Signal:
        """(steps, 2) 0 throughout any long stretch in which a hand neither travels nor changes shape, else 1."""
        width = steps(LONGEST_HOLD_S) | 1
        fingers = FINGER_TRAVEL * self.shape[:, :, :4] * self.form_known[:, :, None]
        place = smooth(np.concatenate([self.position, fingers], axis=2), 0.06)
        extent = length(moving_max(place, width) + moving_max(-place, width))
        # Near the ends of a recording the window is cut short, and a brief hold would pass for a long one.
        margin = min(width // 2, (len(self) - 1) // 2)
        extent = extent[np.clip(np.arange(len(self)), margin, len(self) - 1 - margin)]
        return ramp(-moving_max(-extent, width), 0.1, 0.2)

    @cached_property
    def signing(self) -> Signal:
        """(steps,) from 0 to 1: whether either hand is both raised and lively."""
        return (self.raised * self.lively).max(axis=1)

    @cached_property
    def _edges_ms(self) -> list[int]:
        wanted = self.frame_edges_ms[0] + np.arange(len(self) + 1) * (1000 / RATE)
        middles = (self.frame_edges_ms[1:] + self.frame_edges_ms[:-1]) / 2
        return self.frame_edges_ms[np.searchsorted(middles, wanted)].tolist()

    def mirrored(self, rows: Signal) -> Motion:
        """Some of its steps, end to end, with the hands' roles exchanged. Its times mean nothing."""
        flip = np.array([-1, 1], np.float32)
        exchanged = replace(
            self,
            dominant=self.hands[OTHER],
            head=self.head[rows] * flip,
            **{name: getattr(self, name)[rows, ::-1] * flip for name in ("position", "fingertip", "elbow")},
            **{
                name: getattr(self, name)[rows, ::-1]
                for name in ("present", "form", "form_known", "outline", "outline_known")
            },
        )
        # The resting place is that of the whole recording.
        exchanged.raised = self.raised[rows, ::-1]
        return exchanged

    def span_ms(self, start: int, stop: int) -> tuple[int, int]:
        """The times of the steps [start, stop), on frame edges. Empty when they lie within one frame."""
        return self._edges_ms[max(start, 0)], self._edges_ms[min(stop, len(self))]

    def step_at(self, time_ms: float) -> int:
        """The nearest edge between steps, from 0 to len(self)."""
        return min(max(round((time_ms - int(self.frame_edges_ms[0])) * RATE / 1000), 0), len(self))


def motion_of(tracks: Tracks, dominant: Hand | None = None) -> Motion:
    """Resample non-empty tracks. Without a dominant hand, it is suggested from the motion."""
    times = tracks.time_ms.astype(np.float64)
    frame_ms = float(np.median(np.diff(times))) if len(times) > 1 else 1000 / RATE
    edges = np.append(tracks.time_ms, round(times[-1] + max(frame_ms, 1)))
    grid = times[0] + np.arange(max(round((edges[-1] - edges[0]) * RATE / 1000), 1)) * (1000 / RATE)
    resample = _Resampler(times, grid, frame_ms)
    square = np.array([tracks.pixel_aspect, -1.0], np.float32)
    pixels = tracks.position * square

    head, head_known = resample(pixels[:, HEAD])
    if not head_known.any():
        head[:] = _guess_head(pixels)
    origin = smooth(head, 1.0)
    scale = _shoulder_width(tracks, pixels - resample.back(origin)[:, None], resample)

    def in_body(points: Signal, unseen: tuple[float, float] | Signal) -> tuple[Signal, Signal]:
        values, known = resample(points)
        return ((values - origin) / scale if known.any() else np.zeros_like(values) + unseen), known

    position, fingertip, elbow = np.zeros((3, len(grid), 2, 2), np.float32)
    present, form_known, outline_known = np.zeros((3, len(grid), 2), np.float32)
    form = np.zeros((len(grid), 2, FORM_SIZE), np.float32)
    outline = np.zeros((len(grid), 2, OUTLINE_SIZE if HAND_OUTLINES in tracks.channels else 0), np.float32)
    for hand in range(2):
        position[:, hand], present[:, hand] = in_body(pixels[:, 1 + hand], (hand - 0.5, LAP))
        fingertip[:, hand] = position[:, hand]
        if HAND_LANDMARKS in tracks.channels:
            landmarks = tracks.channels[HAND_LANDMARKS][:, hand] * np.append(square, np.float32(1))
            form[:, hand], form_known[:, hand] = resample(hand_form(landmarks, mirror=hand == 1))
            reach, _ = resample(landmarks[:, INDEX_TIP, :2] - pixels[:, 1 + hand])
            fingertip[:, hand] += reach / scale * smooth(form_known[:, hand], 0.1)[:, None]
        if HAND_OUTLINES in tracks.channels:
            measured = tracks.channels[HAND_OUTLINES][:, hand].astype(np.float32) / OUTLINE_NORM
            outline[:, hand], outline_known[:, hand] = resample(measured)
        if BODY_LANDMARKS in tracks.channels:
            elbow[:, hand], _ = in_body(tracks.channels[BODY_LANDMARKS][:, ELBOWS[hand], :2] * square, (0, 0))

    dominant = dominant or _busier_hand(position)
    order = slice(None, None, 1 if dominant == "right" else -1)
    # A signer who faces the camera has their right hand on the left of the picture.
    side = np.array([-1 if dominant == "right" else 1, 1], np.float32)
    return Motion(
        edges,
        dominant,
        position[:, order] * side,
        present[:, order],
        ((head - origin) / scale * side).astype(np.float32),
        form[:, order],
        form_known[:, order],
        fingertip[:, order] * side,
        elbow[:, order] * side,
        outline[:, order],
        outline_known[:, order],
    )


@dataclass
class _Resampler:
    times: Signal
    grid: Signal
    frame_ms: float

    def __call__(self, values: Signal) -> tuple[Signal, Signal]:
        """(frames, n) values on the grid with their gaps bridged, and where a measure is near enough to trust."""
        known = np.isfinite(values).all(axis=1)
        if not known.any():
            return np.zeros((len(self.grid), values.shape[1]), np.float32), np.zeros(len(self.grid), np.float32)
        times, values = self.times[known], values[known]
        frames_a_step = 1000 / RATE / max(self.frame_ms, 1)
        if frames_a_step > 1.4:
            values = gaussian_filter1d(values, 0.35 * frames_a_step, axis=0, mode="nearest")
        trusted = np.interp(self.grid, self.times, known) > 0.5
        for start, stop in runs(~trusted):
            trusted[start:stop] = stop - start <= steps(LONGEST_BRIDGE_S)
        resampled = at_moments(values, np.interp(self.grid, times, np.arange(len(times))))
        return resampled.astype(np.float32), trusted.astype(np.float32)

    def back(self, values: Signal) -> Signal:
        return np.stack([np.interp(self.times, self.grid, column) for column in values.T], axis=1)


def _guess_head(pixels: Signal) -> Signal:
    """Tracks without a head: the top of the hands' range stands for it."""
    hands = pixels[:, 1:].reshape(-1, 2)
    hands = hands[np.isfinite(hands).all(axis=1)]
    return np.array([np.median(hands[:, 0]), np.percentile(hands[:, 1], 99)]) if len(hands) else np.zeros(2)


def _shoulder_width(tracks: Tracks, from_head: Signal, resample: _Resampler) -> Signal:
    """(steps, 1) in pixels. It follows a zoom, but not the shoulders turning within a sentence."""
    if SCALE in tracks.channels:
        measured = tracks.channels[SCALE]
        width, known = resample(np.where(measured > 0, measured, np.nan)[:, None])
        if known.any():
            return smooth(width, 3.0)
    distances = length(from_head[:, 1:])
    distances = distances[np.isfinite(distances)]
    reach = float(np.percentile(distances, 90)) if len(distances) else 0.0
    return np.full((len(resample.grid), 1), reach / REACH or 1.0, np.float32)


def _busier_hand(position: Signal) -> Hand:
    effort = (length(slope(position, 0.06)) * ramp(position[:, :, 1], -1.9, -0.5)).sum(axis=0)
    return HANDS[int(effort[1] > LEFT_HANDED_RATIO * effort[0] + LEFT_HANDED_DISTANCE * RATE)]
