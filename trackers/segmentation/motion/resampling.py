"""From tracks, in frames and pixels, to a Motion."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from trackers.observation.networks.pose import ELBOWS
from trackers.segmentation.motion.hand_form import FORM_SIZE, INDEX_TIP, hand_form
from trackers.segmentation.motion.mirroring import is_mirrored, mirrored_outlines
from trackers.segmentation.motion.motion import Motion
from trackers.segmentation.motion.signals import RATE, Array, derivative, length, ramp, smooth, steps
from trackers.series import gaussian, interpolate, runs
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

REACH = 1.65  # shoulder widths from the head to a low hand; sizes the body when the tracks give no scale
LAP = -1.9  # height given to a hand that is never seen
LONGEST_BRIDGE_S = 0.4  # a hand missing for longer is treated as absent
# Most signers are right-handed, so the left hand must travel clearly further: by this ratio, and by this distance.
LEFT_HANDED_RATIO, LEFT_HANDED_DISTANCE = 1.3, 1.5


def motion_of(tracks: Tracks, dominant: Hand | None = None) -> Motion:
    """Resample non-empty tracks. Without a dominant hand, it is suggested from the motion."""
    times = tracks.time_ms.astype(np.float64)
    frame_ms = float(np.median(np.diff(times))) if len(times) > 1 else 1000 / RATE
    edges = np.append(tracks.time_ms, round(times[-1] + max(frame_ms, 1)))
    grid = times[0] + np.arange(max(round((edges[-1] - edges[0]) * RATE / 1000), 1)) * (1000 / RATE)
    resample = _Resampler(times, grid, frame_ms)
    mirrored = is_mirrored(tracks)
    square = np.array([-tracks.pixel_aspect if mirrored else tracks.pixel_aspect, -1.0], np.float32)
    pixels = tracks.position * square

    head, head_known = resample(pixels[:, HEAD])
    if not head_known.any():
        head[:] = _guess_head(pixels)
    origin = smooth(head, 1.0)
    scale = _shoulder_width(tracks, pixels - interpolate(times, grid, origin)[:, None], resample)

    def in_body(points: Array, unseen: tuple[float, float] | Array) -> tuple[Array, Array]:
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
            measured = _valid_outlines(tracks.channels[HAND_OUTLINES][:, hand])
            outline[:, hand], outline_known[:, hand] = resample(mirrored_outlines(measured) if mirrored else measured)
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
    times: Array
    grid: Array
    frame_ms: float

    def __call__(self, values: Array) -> tuple[Array, Array]:
        """(frames, n) values on the grid with their gaps bridged, and a mask that is 0 in the long gaps."""
        known = np.isfinite(values).all(axis=1)
        if not known.any():
            return np.zeros((len(self.grid), values.shape[1]), np.float32), np.zeros(len(self.grid), np.float32)
        times, values = self.times[known], values[known]
        frames_a_step = 1000 / RATE / max(self.frame_ms, 1)
        if frames_a_step > 1.4:
            values = gaussian(values, 0.35 * frames_a_step)
        trusted = np.interp(self.grid, self.times, known) > 0.5
        for start, stop in runs(~trusted):
            trusted[start:stop] = stop - start <= steps(LONGEST_BRIDGE_S)
        return interpolate(self.grid, times, values).astype(np.float32), trusted.astype(np.float32)


def _valid_outlines(stored: Array) -> Array:
    """(frames, OUTLINE_SIZE) unit vectors; NaN for an invalid row, such as a typing error in a CSV file."""
    outlines = np.clip(stored.astype(np.float32) / OUTLINE_NORM, -2, 2)
    # An outline interpolated between two frames is a little shorter than 1.
    outlines[~(np.abs(length(outlines) - 0.9) < 0.2)] = np.nan
    return outlines


def _guess_head(pixels: Array) -> Array:
    """Tracks without a head: the top of the hands' range stands for it."""
    hands = pixels[:, 1:].reshape(-1, 2)
    hands = hands[np.isfinite(hands).all(axis=1)]
    return np.array([np.median(hands[:, 0]), np.percentile(hands[:, 1], 99)]) if len(hands) else np.zeros(2)


def _shoulder_width(tracks: Tracks, from_head: Array, resample: _Resampler) -> Array:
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


def _busier_hand(position: Array) -> Hand:
    effort = (length(derivative(position, 0.06)) * ramp(position[:, :, 1], -1.9, -0.5)).sum(axis=0)
    return HANDS[int(effort[1] > LEFT_HANDED_RATIO * effort[0] + LEFT_HANDED_DISTANCE * RATE)]
