"""Tracking again only the stretch round a correction."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from trackers.hands.settings import Click, TrackSettings
from trackers.hands.tracking import colour_tracks, fused_tracker, renamed
from trackers.tracks import BODY_LANDMARKS, HEAD, PARTS, SCALE, State, Tracks, join
from trackers.video.reader import VideoReader

REACH_MS = 960  # a click's own reach, and the splice
SPLICE_MS = 160
OTHER_HEAD = 0.7  # shoulder widths


def retrack_around(video: Path, settings: TrackSettings, tracks: Tracks, start_frame: int, stop_frame: int) -> Tracks:
    """New tracks for [start_frame, stop_frame) and a second on either side, whose ends blend into the old ones."""
    with VideoReader(video) as reader:
        times, size = reader.times_ms, reader.size
        start = max(reader.frame_at(times[start_frame] - REACH_MS), tracks.first_frame)
        stop = min(reader.frame_at(times[stop_frame - 1] + REACH_MS) + 1, tracks.stop_frame)
        old = tracks.cut(start, stop)
        by_networks = settings.method == "fused" and BODY_LANDMARKS in tracks.channels
        new = _by_networks(reader, settings, old) if by_networks else None
    if new is None:
        resumed = replace(settings, points=(*_points_of(old, settings, size), *settings.points))
        new = join(list(colour_tracks(video, resumed, start, stop)))
    from_start = old.time_ms - old.time_ms[0] if start > tracks.first_frame else np.inf
    to_end = old.time_ms[-1] - old.time_ms if stop < tracks.stop_frame else np.inf
    share = np.ones(len(old)) * np.clip(np.minimum(from_start, to_end) / SPLICE_MS, 0, 1)
    share[[point.frame - start for point in settings.points if start <= point.frame < stop]] = 1
    return _blend(old, new, np.where(shows_someone_else(old, new), share.round(), share))


def shows_someone_else(old: Tracks, new: Tracks) -> NDArray[np.bool_]:
    """For each frame, whether two tracks of it have their heads on different people."""
    apart = np.linalg.norm((new.position - old.position)[:, HEAD] * (old.pixel_aspect, 1), axis=1)
    return np.asarray(apart > OTHER_HEAD * np.fmin(old.channels.get(SCALE, np.inf), new.channels.get(SCALE, np.inf)))


def _by_networks(reader: VideoReader, settings: TrackSettings, old: Tracks) -> Tracks | None:
    from trackers.hands.fused.locator import block_starts

    tracker, _ = fused_tracker(reader, settings, _heads_to_follow(settings, old))
    if tracker is None:
        return None
    inner = [start for start in block_starts(reader, settings) if old.first_frame < start < old.stop_frame]
    return renamed(join(list(tracker.track_blocks([old.first_frame, *inner], old.stop_frame))), settings)


def _heads_to_follow(settings: TrackSettings, old: Tracks) -> list[Click]:
    """The clicks on a head in this stretch, or else a few places of its old track."""
    clicks = [p for p in settings.points if p.part == "head" and old.first_frame <= p.frame < old.stop_frame]
    seen = np.flatnonzero(old.state[:, HEAD] == State.SEEN).tolist()
    rows = seen[:: len(seen) // 3 + 1]
    return clicks or [Click(old.first_frame + row, "head", *old.position[row, HEAD].tolist()) for row in rows]


def _points_of(old: Tracks, settings: TrackSettings, size: tuple[int, int]) -> list[Click]:
    """The old tracks' first frame as clicks, from which the colour tracker carries on."""
    clicked = {point.part for point in settings.points if point.frame == old.first_frame}
    return [
        Click(old.first_frame, part, float(x), float(y))
        for part, (x, y), state in zip(PARTS, old.position[0], old.state[0], strict=True)
        if state == State.SEEN and part not in clicked and 0 <= x < size[0] and 0 <= y < size[1]
    ]


def _blend(old: Tracks, new: Tracks, share: np.ndarray) -> Tracks:
    """Positions slide from old to new as the share goes from 0 to 1; the rest changes over half-way."""

    def chosen(before: np.ndarray, after: np.ndarray) -> np.ndarray:
        return np.where((share < 0.5).reshape(-1, *[1] * (after.ndim - 1)), before, after)

    mixed = old.position + share[:, None, None] * (new.position - old.position)
    return replace(
        new,
        position=np.where(np.isfinite(mixed), mixed, chosen(old.position, new.position)).astype(np.float32),
        confidence=chosen(old.confidence, new.confidence),
        state=chosen(old.state, new.state),
        channels={name: chosen(old.channels.get(name, rows), rows) for name, rows in new.channels.items()},
    )
