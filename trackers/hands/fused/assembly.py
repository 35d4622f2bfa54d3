"""From the evidence of blocks to tracks: smoothing both ways, bridging gaps, states and confidence."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackers.hands.fused.block import BlockEvidence, FrameRow
from trackers.hands.fused.body import Place, gap
from trackers.hands.fused.identity import CONTACT
from trackers.hands.fused.smoothing import EXACT, Floats, smooth_path
from trackers.hands.fused.viewport import Viewport
from trackers.observation.networks.pose import ELBOWS, INDEX_FINGERS, LITTLE_FINGERS, THUMBS, WRISTS
from trackers.series import interpolate
from trackers.tracks import (
    BODY_LANDMARKS,
    FACE_BOX,
    HAND_LANDMARKS,
    HAND_OUTLINES,
    HEAD,
    OUTLINE_SIZE,
    SCALE,
    Channels,
    State,
    Tracks,
)

# Lengths are in shoulder widths, times in seconds.
HAND_AGILITY, HAND_PACE = 70.0, 5.0
HEAD_AGILITY, HEAD_PACE = 6.0, 1.0
HEAD_CLICK_FADE = 0.4
FACE_SIZE = (0.42, 0.52)
EDGE = 0.1
CARRIED_ERROR = 0.25
LOST_BELOW = 0.3
DOUBTED = 0.4  # the confidence after a change of person, which makes an unsure stretch of it


def assemble(blocks: Iterable[BlockEvidence], times_ms: NDArray[np.int64], viewport: Viewport) -> Iterator[Tracks]:
    """A chunk for each block, smoothed together with its neighbours in the same shot."""
    before, current = None, None
    for after in blocks:
        if current is not None:
            yield _chunk(before, current, after, times_ms, viewport)
        before, current = current, after
    if current is not None:
        yield _chunk(before, current, None, times_ms, viewport)


def _chunk(
    before: BlockEvidence | None,
    current: BlockEvidence,
    after: BlockEvidence | None,
    times_ms: NDArray[np.int64],
    viewport: Viewport,
) -> Tracks:
    blocks = [current]
    if before is not None and not current.starts_shot:
        blocks.insert(0, before)
    if after is not None and not after.starts_shot:
        blocks.append(after)
    start, stop = blocks[0].start_frame, blocks[-1].stop_frame
    rows = [row for block in blocks for row in block.rows]
    return (
        _JoinedStretch(rows, start, times_ms[start:stop], viewport)
        .tracks()
        .cut(current.start_frame, current.stop_frame)
    )


def _behind_other_hand(rows: Sequence[FrameRow], side: int, unit: float) -> Iterator[tuple[int, Place]]:
    """Better places, by row, for a hand that is nowhere to be seen just after or before it touches the other."""

    def is_nowhere(number: int) -> bool:
        own = rows[number].hands[side]
        return own is not None and not own.is_supported and side + 1 not in rows[number].clicks

    for nowhere, group in groupby(range(len(rows)), is_nowhere):
        run = list(group)
        ends = [number for number in (run[0] - 1, run[-1] + 1) if 0 <= number < len(rows)]
        for number in run if nowhere and ends else ():
            nearest = rows[min(ends, key=lambda end: abs(end - number))].hands
            own, other, other_now = nearest[side], nearest[1 - side], rows[number].hands[1 - side]
            if own and other and other_now and other_now.is_supported and gap(own.place, other.place) < CONTACT * unit:
                yield number, other_now.place + 0.7 * (own.place - other.place)


class _JoinedStretch:
    """Consecutive frames of one shot."""

    def __init__(
        self, rows: Sequence[FrameRow], first_frame: int, times_ms: NDArray[np.int64], viewport: Viewport
    ) -> None:
        self._rows, self._first_frame, self._times_ms, self._viewport = rows, first_frame, times_ms, viewport
        count = len(times_ms)
        self._seconds = times_ms / 1000 + np.arange(count) * 1e-9  # a broken file may repeat a time
        self._indices = np.array([row.frame - first_frame for row in rows])
        self._position = np.full((count, 3, 2), np.nan)
        self._confidence = np.zeros((count, 3))
        self._state = np.full((count, 3), State.LOST, np.uint8)
        self._hands = np.full((count, 2, 21, 3), np.nan)
        self._outlines = np.full((count, 2, OUTLINE_SIZE), np.nan)
        self._body = np.full((count, 33, 4), np.nan)
        self._unit = np.full(count, np.nan)

    def tracks(self) -> Tracks:
        if any(row.body for row in self._rows):
            self._measure_body()
            self._place_head()
            for side in (0, 1):
                self._place_hand(side)
            self._judge_unseen_hands()
            self._gather_outlines()
            doubted = self._on_frames(np.array([row.is_doubted for row in self._rows]))
            self._confidence[doubted] = np.minimum(self._confidence[doubted], DOUBTED)
            absent = ~self._on_frames(np.array([row.head is not None for row in self._rows]))
            for values in (self._position, self._hands, self._outlines, self._body, self._unit):
                values[absent] = np.nan
            self._state[absent], self._confidence[absent] = State.LOST, 0
        return self._in_video()

    def _on_frames(self, by_row: NDArray[Any]) -> NDArray[Any]:
        """Each frame takes the value of the last row up to it."""
        return np.asarray(by_row[np.searchsorted(self._indices, np.arange(len(self._seconds)), "right") - 1])

    def _measure_body(self) -> None:
        found = [(index, row.body) for index, row in zip(self._indices, self._rows, strict=True) if row.body]
        self._body_seconds = self._seconds[[index for index, _ in found]]
        self._body = interpolate(self._seconds, self._body_seconds, np.array([body.landmarks for _, body in found]))
        units = np.array([body.unit for _, body in found])
        nearness = np.exp(-np.abs(self._seconds[:, None] - self._body_seconds) / 0.4) + 1e-12
        self._unit = nearness @ units / nearness.sum(axis=1)
        self._usual_unit = float(np.median(units))

    def _smooth(self, places: Floats, errors: Floats, agility: float, pace: float) -> tuple[Floats, Floats]:
        path, trust = smooth_path(self._seconds, places / self._usual_unit, errors, agility, pace)
        return path * self._usual_unit, trust

    def _place_head(self) -> None:
        places = np.full((len(self._seconds), 2), np.nan)
        for index, row in zip(self._indices, self._rows, strict=True):
            if row.head is not None:
                places[index] = row.head
        path, _ = self._smooth(places, np.full(len(places), 0.015), HEAD_AGILITY, HEAD_PACE)
        for index, row in zip(self._indices, self._rows, strict=True):
            # A click far from the head is on somebody else, to whom it must not glide.
            if HEAD in row.clicks and gap(row.clicks[HEAD], path[index]) < self._usual_unit:
                fade = np.clip(1 - np.abs(self._seconds - self._seconds[index]) / HEAD_CLICK_FADE, 0, 1)
                path += fade[:, None] * (row.clicks[HEAD] - path[index])
        self._position[:, HEAD] = path
        self._confidence[:, HEAD] = self._body[:, 0, 3]
        self._state[:, HEAD] = State.SEEN

    def _place_hand(self, side: int) -> None:
        count, part = len(self._seconds), side + 1
        places, errors = np.full((count, 2), np.nan), np.full(count, np.inf)
        presence, shapes = np.zeros(count), self._hands[:, side]
        for index, row in zip(self._indices, self._rows, strict=True):
            if evidence := row.hands[side]:
                places[index], errors[index] = evidence.place, evidence.error
                if evidence.sighting:
                    presence[index], shapes[index] = evidence.sighting.presence, evidence.sighting.landmarks
            if part in row.clicks:
                places[index], errors[index] = row.clicks[part], EXACT
        for number, place in _behind_other_hand(self._rows, side, self._usual_unit):
            places[self._indices[number]], errors[self._indices[number]] = place, CARRIED_ERROR
        if not np.isfinite(places).any():
            return
        path, trust = self._smooth(places, errors, HAND_AGILITY, HAND_PACE)
        seen = (presence > 0) & (trust > 0.3)
        seen_rows = seen[self._indices]
        skipped = np.ones(count, bool)
        skipped[self._indices] = False
        between = skipped & self._on_frames(seen_rows & np.append(seen_rows[1:], True))
        if between.any():
            shapes[between] = interpolate(self._seconds[between], self._seconds[seen], shapes[seen])
            presence[between] = np.interp(self._seconds[between], self._seconds[seen], presence[seen])
        seen |= between
        shapes[~seen] = np.nan
        self._position[:, part] = path
        self._state[seen, part] = State.SEEN
        self._confidence[:, part] = np.where(seen, 0.5 + presence / 2, self._support(side, errors, trust, seen))
        self._confidence[errors <= EXACT, part] = 1
        self._attach_arm(side, path)

    def _support(self, side: int, errors: Floats, trust: Floats, seen: NDArray[np.bool_]) -> Floats:
        """The confidence in an unseen hand: high near a sighting or a click, fair while the arm shows where it is."""
        sure = self._seconds[seen | (errors <= EXACT)]
        wait = np.abs(self._seconds[:, None] - sure).min(axis=1, initial=np.inf)
        nearness = np.exp(-np.abs(self._seconds[:, None] - self._seconds[self._indices]) / 0.1)
        agreement = nearness @ trust[self._indices] / (nearness.sum(axis=1) + 1e-12)
        arm = 0.65 * self._body[:, WRISTS[side], 3]
        return np.asarray(np.maximum(0.8 * np.exp(-wait / 0.4), arm) * agreement)

    def _attach_arm(self, side: int, path: Floats) -> None:
        """Between two runs of the body network, its arm follows the tracked hand rather than a straight line."""
        stray = path - interpolate(
            self._seconds, self._body_seconds, interpolate(self._body_seconds, self._seconds, path)
        )
        for joints in (WRISTS, LITTLE_FINGERS, INDEX_FINGERS, THUMBS):
            self._body[:, joints[side], :2] += stray
        self._body[:, ELBOWS[side], :2] += 0.3 * stray

    def _judge_unseen_hands(self) -> None:
        for part in (1, 2):
            unseen = self._state[:, part] != State.SEEN
            self._state[unseen & (self._confidence[:, part] >= LOST_BELOW), part] = State.HIDDEN

    def _gather_outlines(self) -> None:
        found = {row.frame - self._first_frame: row.outlines for row in self._rows if row.outlines is not None}
        if found:
            self._outlines = interpolate(self._seconds, self._seconds[list(found)], np.array(list(found.values())))

    def _in_video(self) -> Tracks:
        viewport = self._viewport
        position = viewport.to_video(self._position)
        scale = viewport.length_in_video(self._unit)
        face = np.outer(scale, FACE_SIZE) / (viewport.pixel_aspect, 1)
        face_box = np.hstack([position[:, HEAD] - face / 2, face]).astype(np.float32)
        last = np.array(viewport.video_size) - 1
        outside = np.maximum(-position, position - last).max(axis=2) / scale[:, None]
        # A part that is seen with its middle just beyond the edge, or its wrist well inside, is still partly in view.
        is_out = outside > np.where(self._state == State.SEEN, EDGE, 0.0)
        wrists = viewport.to_video(self._hands[:, :, 0, :2])
        is_out[:, 1:] &= ~(np.maximum(-wrists, wrists - last).max(axis=2) < -EDGE * scale[:, None])
        position = np.where(is_out[..., None], np.nan, np.clip(position, 0, last)).astype(np.float32)
        self._state[is_out] = State.OUT
        self._confidence[is_out] = np.clip(0.6 + 2 * outside[is_out], 0, 1)
        self._hands[is_out[:, 1:]] = self._outlines[is_out[:, 1:]] = np.nan
        for index, row in zip(self._indices, self._rows, strict=True):
            for part, place in row.clicks.items():
                position[index, part], self._confidence[index, part] = viewport.to_video(place), 1
                if self._state[index, part] != State.SEEN:
                    self._state[index, part] = State.HIDDEN
        channels: Channels = {
            SCALE: scale,
            HAND_LANDMARKS: viewport.to_video(self._hands),
            HAND_OUTLINES: self._outlines.round().astype(np.float16),
            BODY_LANDMARKS: viewport.to_video(self._body),
            FACE_BOX: face_box,
        }
        confidence = self._confidence.astype(np.float32)
        return Tracks(
            self._times_ms,
            position,
            confidence,
            self._state,
            channels,
            self._first_frame,
            viewport.video_size,
            viewport.pixel_aspect,
        )
