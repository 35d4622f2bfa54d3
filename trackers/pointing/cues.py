"""What a pointing is told by, on every frame and over a sign."""

from collections.abc import Iterable

import numpy as np
from scipy.ndimage import maximum_filter1d

from trackers.depth.body import BodyEstimate, Floats
from trackers.depth.stops import hand_speeds
from trackers.segmentation.motion.mirroring import mirrored_outlines
from trackers.series import Clock, gaussian, mean_of_known
from trackers.tracks import HAND_LANDMARKS, HAND_OUTLINES, OUTLINE_NORM, OUTLINE_SIZE, Tracks

Cues = dict[str, Floats]
"""One value a frame or a sign, by name; NaN where unknown. The left hand is mirrored, so x runs outwards for both."""
HandSpan = tuple[int, int, int]
"""A sign's start and end in the tracks' time, and a hand: 0 right, 1 left."""

_SMOOTH_MS = 40  # also bridges the frame or two on which a fast hand's fingers are lost
_ARRIVAL_MS = 400
_LONGEST_MS = 1000  # signs that last longer are all alike in that
_LEAD_IN = 0.35  # the share of a sign in which the hand may still have the shape of the one before
_KNUCKLES, _TIPS = [5, 9, 13, 17], [8, 12, 16, 20]
_THUMB_TIP, _INDEX_TIP, _MIDDLE_JOINT, _MIDDLE_TIP = 4, 8, 10, 12
_EYES = (0.0, 0.22)


def chest_for(hand: int) -> Floats:
    """Where a hand's pointings start from."""
    return np.array([0.05 * (1 - 2 * hand), -0.08, 0.1])


class SignCues:
    """One signer's cues, summed up over any stretch."""

    def __init__(self, tracks: Tracks, body: BodyEstimate) -> None:
        self._time_ms, self._outlines = tracks.time_ms, tracks.channels.get(HAND_OUTLINES)
        if self._outlines is not None and body.framing.mirrored:
            self._outlines = mirrored_outlines(self._outlines)
        self.speeds = hand_speeds(body)
        hands = [_frame_cues(tracks, body, self.speeds, hand) for hand in range(2)]
        self._names = list(hands[0])
        self._frames = [np.column_stack(list(cues.values())) for cues in hands]

    def rows_of(self, start_ms: float, end_ms: float) -> slice:
        """At least one."""
        first, stop = np.searchsorted(self._time_ms, [start_ms, end_ms]).tolist()
        first = min(first, len(self._time_ms) - 1)
        return slice(first, max(stop, first + 1))

    def formed_rows(self, start_ms: int, end_ms: int) -> slice:
        """Those on which the hand has the sign's own shape and place."""
        return self.rows_of(start_ms + _LEAD_IN * (end_ms - start_ms), end_ms)

    def of(self, signs: Iterable[HandSpan]) -> Cues:
        rows = []
        for start_ms, end_ms, hand in signs:
            formed, frames = self.formed_rows(start_ms, end_ms), self._frames[hand]
            whole = frames[self.rows_of(start_ms, end_ms)]
            outline = np.full(OUTLINE_SIZE, np.nan) if self._outlines is None else _mean(self._outlines[formed, hand])
            duration_ms = min(end_ms - start_ms, _LONGEST_MS)
            extremes = np.fmin.reduce(whole), np.fmax.reduce(whole)
            rows.append(np.concatenate([_mean(frames[formed]), *extremes, outline / OUTLINE_NORM, [duration_ms]]))
        names = [prefix + name for prefix in ("", "least_", "most_") for name in self._names]
        names += [*(f"outline_{number}" for number in range(OUTLINE_SIZE)), "duration_ms"]
        return dict(zip(names, np.reshape(rows, (-1, len(names))).T, strict=True))


def _mean(rows: Floats) -> Floats:
    return mean_of_known(rows.T.astype(np.float32))


def _frame_cues(tracks: Tracks, body: BodyEstimate, speeds: Floats, hand: int) -> Cues:
    """Places are in metres, lengths within the hand in palm lengths."""
    clock, outwards = Clock(tracks.time_ms), np.array([1 - 2 * hand, 1, 1])
    own, other, aim, tip, elbow = (
        points * outwards
        for points in (
            body.hands[:, hand],
            body.hands[:, 1 - hand],
            body.aims[:, hand],
            body.fingertips[:, hand],
            body.elbows[:, hand],
        )
    )
    head = np.where(np.isfinite(body.head[:, :2]), body.head[:, :2] * outwards[:2], _EYES)
    straightness, reach, from_chest = body.straightness[:, hand], clock.frames(_ARRIVAL_MS), own - chest_for(0)
    cues = _handshape(tracks, hand) | {
        "index_straight": straightness[:, 0],
        "others_straight": straightness[:, 1:].max(axis=1),
        **{
            f"{name}_{axis}": points[:, column]
            for name, points in (("hand", own), ("aim", aim), ("tip", tip))
            for column, axis in enumerate("xyz")
        },
        "aim_outwards": (aim * from_chest).sum(axis=1) / np.maximum(np.linalg.norm(from_chest, axis=1), 1e-6),
        "elbow_x": elbow[:, 0],
        "elbow_y": elbow[:, 1],
        "hand_to_face": np.linalg.norm(own[:, :2] - head, axis=1),
        "tip_to_face": np.linalg.norm(tip[:, :2] - head, axis=1),
        "above_other": own[:, 1] - other[:, 1],
        "from_other": np.linalg.norm((own - other)[:, :2], axis=1),
        "speed": speeds[:, hand],
        "other_speed": speeds[:, 1 - hand],
        "recent_speed": maximum_filter1d(np.nan_to_num(speeds[:, hand]), reach, origin=reach // 2),
    }
    return {name: _smoothed(values, _SMOOTH_MS / clock.step_ms) for name, values in cues.items()}


def _handshape(tracks: Tracks, hand: int) -> Cues:
    joints = np.full((len(tracks), 21, 3), np.nan, np.float32)
    if HAND_LANDMARKS in tracks.channels:
        joints = tracks.channels[HAND_LANDMARKS][:, hand] * np.array([tracks.pixel_aspect, 1, 1], np.float32)
    palm = np.maximum(np.linalg.norm(joints[:, _KNUCKLES] - joints[:, :1], axis=-1).mean(axis=1), 1e-6)

    def between(first: int, second: int) -> Floats:
        return np.linalg.norm(joints[:, first] - joints[:, second], axis=-1) / palm

    index, *others = (between(tip, 0) for tip in _TIPS)
    return {
        "palm_pixels": palm,
        "index_lead": index - np.max(others, axis=0),
        "index_to_middle": between(_INDEX_TIP, _MIDDLE_TIP),
        "thumb_out": between(_THUMB_TIP, _MIDDLE_JOINT),
        "thumb_to_index": between(_THUMB_TIP, _INDEX_TIP),
    }


def _smoothed(values: Floats, sigma_rows: float) -> Floats:
    known = np.isfinite(values)
    weight = gaussian(known.astype(float), sigma_rows)
    total = gaussian(np.where(known, values, 0).astype(float), sigma_rows)
    return (total / np.where(weight > 0.02, weight, np.nan)).astype(np.float32)
