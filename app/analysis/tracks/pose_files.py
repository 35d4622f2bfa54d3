"""Tracks to and from `.pose` files, under the names that MediaPipe Holistic's files use."""

import glob
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.analysis.tracks.pose_units import Warn, in_pixels, true_rate
from app.analysis.videos.folders import sort_media
from app.formats.exchange.pose import Component, PoseFile, read_pose, write_pose
from resources.messages import UserError, tr
from trackers.tracks import BODY_LANDMARKS, FACE_BOX, HAND_LANDMARKS, HEAD, SCALE, State, Tracks
from trackers.video.reader import VideoError, VideoReader


def _pairs(*names: str) -> list[str]:
    return [f"{side}_{name}" for name in names for side in ("LEFT", "RIGHT")]


def _limbs(*chains: tuple[int, ...]) -> tuple[tuple[int, int], ...]:
    return tuple(limb for chain in chains for limb in pairwise(chain))


_FINGERS = ("INDEX_FINGER", "MIDDLE_FINGER", "RING_FINGER", "PINKY")
_HAND_POINTS = (
    "WRIST",
    *(f"THUMB_{joint}" for joint in ("CMC", "MCP", "IP", "TIP")),
    *(f"{finger}_{joint}" for finger in _FINGERS for joint in ("MCP", "PIP", "DIP", "TIP")),
)
_HAND_LIMBS = _limbs((0, 5, 9, 13, 17, 0, 1), *(tuple(range(first, first + 4)) for first in range(1, 21, 4)))
BODY = Component(
    "POSE_LANDMARKS",
    (
        "NOSE",
        *(f"{side}_EYE{part}" for side in ("LEFT", "RIGHT") for part in ("_INNER", "", "_OUTER")),
        *_pairs("EAR"),
        "MOUTH_LEFT",
        "MOUTH_RIGHT",
        *_pairs("SHOULDER", "ELBOW", "WRIST", "PINKY", "INDEX", "THUMB", "HIP", "KNEE", "ANKLE", "HEEL", "FOOT_INDEX"),
    ),
    _limbs(
        (7, 3, 2, 1, 0, 4, 5, 6, 8), (9, 10), (15, 13, 11, 12, 14, 16), (11, 23, 24, 12), (23, 25, 27), (24, 26, 28)
    ),
)
RIGHT_HAND = Component("RIGHT_HAND_LANDMARKS", _HAND_POINTS, _HAND_LIMBS, (230, 120, 0))
LEFT_HAND = Component("LEFT_HAND_LANDMARKS", _HAND_POINTS, _HAND_LIMBS, (0, 120, 230))
PARTS = Component("SIGNLOOM_TRACKS", ("HEAD", "RIGHT_HAND", "LEFT_HAND"), (), (0, 160, 0))
"""The tracked positions, which go on where the landmarks have gaps."""

_COMPONENTS = BODY, RIGHT_HAND, LEFT_HAND, PARTS
LOST_BELOW = 0.3
FRAME_COUNT_SLACK = 3
_ARM_ENDS = ([18, 20], [17, 19])


def export_pose(tracks: Tracks, path: Path) -> None:
    """A row a frame, at the mean rate: the format has no timestamps. Depth is in picture widths, as Holistic's is."""
    count = len(tracks)
    body = tracks.channels.get(BODY_LANDMARKS, np.full((count, 33, 4), np.nan))
    hands = tracks.channels.get(HAND_LANDMARKS, np.full((count, 2, 21, 3), np.nan))
    parts = np.dstack([tracks.position, np.zeros((count, 3))])
    points = np.hstack([body[..., :3], hands[:, 1], hands[:, 0], parts])
    # A confidence of zero would mean that there is no point.
    confidence = np.hstack([body[..., 3], np.ones((count, 42)), np.maximum(tracks.confidence, 0.001)])
    missing = ~np.isfinite(points).all(axis=2)
    points[missing], confidence[missing] = 0, 0
    width, height = tracks.size if all(tracks.size) else np.clip(points[..., :2].max(axis=(0, 1)) + 1, 1, 2**16 - 1)
    points[..., 2] /= width * tracks.pixel_aspect
    span_ms = int(tracks.time_ms[-1] - tracks.time_ms[0])
    rate = 1000 * (count - 1) / span_ms if span_ms > 0 else 25.0
    components = (BODY, LEFT_HAND, RIGHT_HAND, PARTS)
    write_pose(PoseFile((int(width), int(height)), rate, components, points[:, None], confidence[:, None]), path)


def import_pose(path: Path, video: Path | None = None, warn: Warn = lambda _warning: None) -> Tracks:
    """The first person of a file made by Holistic or by `export_pose`. A video gives its own times and size."""
    pose = read_pose(path)
    body, right, left, parts = (_points(pose, component) for component in _COMPONENTS)
    if not any(np.isfinite(points).any() for points in (body, right, left, parts)):
        raise UserError(tr("{file}: this pose file has no body or hand in MediaPipe Holistic's form", file=path))
    if (pose.confidence[:, 1:] > 0).any():
        warn(tr("{file}: it holds several people, and the first is used", file=path))
    picture, aspect = None, 1.0
    if video is None:
        rows, times_ms = _own_times(pose, path, warn)
    else:
        with VideoReader(video) as reader:
            times_ms, picture, aspect = reader.times_ms, reader.size, reader.pixel_aspect
            rows = _rows_for(pose, reader, path)
    as_read, pose = pose, in_pixels(pose, body[..., :2], np.stack([right, left], axis=1)[..., :2], path, picture, warn)
    if pose is not as_read:
        body, right, left, parts = (_points(pose, component) for component in _COMPONENTS)
    size = picture or pose.size
    # Holistic's files give depth in picture widths; older ones multiplied it into pixels.
    is_depth_in_pixels = any((np.abs(points[..., 2]) > 20).any() for points in (body, right, left))
    across, down = np.divide(size, pose.size) if all(pose.size) else (1.0, 1.0)
    zoom = np.array([across, down, aspect * (across if is_depth_in_pixels else size[0]), 1], np.float32)
    body, right, left, parts = (points[rows] * zoom for points in (body, right, left, parts))
    hands = np.stack([right, left], axis=1)[..., :3]
    has_parts = pose.points_of(PARTS.name) is not None
    tracks = _tracks(times_ms, parts if has_parts else _parts_from(body, hands), hands, size, aspect)
    if np.isfinite(body).any():
        width = np.hypot((body[:, 11, 0] - body[:, 12, 0]) * aspect, body[:, 11, 1] - body[:, 12, 1])
        face = np.outer(width, (0.42 / aspect, 0.52))
        box = np.hstack([tracks.position[:, HEAD] - face / 2, face]).astype(np.float32)
        tracks.channels |= {BODY_LANDMARKS: body, SCALE: width.astype(np.float32), FACE_BOX: box}
    return tracks


def _points(pose: PoseFile, wanted: Component) -> NDArray[np.float32]:
    """(frames, points, 4) x, y, z and confidence, NaN where missing. Matched by name, since tools drop the legs."""
    points = np.full((len(pose.confidence), len(wanted.points), 4), np.nan, np.float32)
    if found := pose.points_of(wanted.name):
        component, columns = found
        for column, name in enumerate(component.points, columns.start):
            if name in wanted.points:
                values, confidence = pose.coordinates[:, 0, column, :3], pose.confidence[:, 0, column]
                known = (confidence > 0) & (np.abs(values) < 1e6).all(axis=1)
                depth = np.zeros((len(values), 3 - values.shape[1]))
                row = np.column_stack([values, depth, np.minimum(confidence, 1)])
                points[known, wanted.points.index(name)] = row[known]
    return points


def _own_times(pose: PoseFile, path: Path, warn: Warn) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Rows and their times. Where the file's rate cannot be true, they come from the video of the same name."""
    rows = np.arange(len(pose.confidence))
    if rate := true_rate(pose, path, warn):
        return rows, np.round(rows * 1000 / rate).astype(np.int64)
    namesakes = [*path.parent.glob(f"{glob.escape(path.stem)}.*"), path.with_suffix("")]  # a.mp4 for a.mp4.pose too
    for video in sort_media(sorted(namesakes)).videos:
        with suppress(VideoError), VideoReader(video) as reader:
            if abs(len(rows) - reader.frame_count) <= FRAME_COUNT_SLACK:
                text = tr("{file}: its {rate:g} frames a second cannot be true, so times are taken from {video}")
                warn(text.format(file=path, rate=pose.rate, video=video.name))
                return _rows_for(pose, reader, path), reader.times_ms
    text = tr("{file}: its {rate:g} frames a second cannot be true; put its video beside it, under the same name")
    raise UserError(text.format(file=path, rate=pose.rate))


def _rows_for(pose: PoseFile, reader: VideoReader, path: Path) -> NDArray[np.int64]:
    """The file's row for each frame. Its rate is often wrong, so it counts only when the frames do not match."""
    count = len(pose.confidence)
    if abs(count - reader.frame_count) <= FRAME_COUNT_SLACK:
        return np.minimum(np.arange(reader.frame_count), count - 1)
    if abs(count * 1000 / pose.rate - reader.duration_ms) > max(0.02 * reader.duration_ms, 200):
        text = tr("{file}: its {count} frames do not match the {frames} frames of {video}")
        raise UserError(text.format(file=path, count=count, frames=reader.frame_count, video=reader.path.name))
    return np.asarray(np.minimum(reader.times_ms * count // reader.duration_ms, count - 1), np.int64)


def _parts_from(body: NDArray[Any], hands: NDArray[Any]) -> NDArray[Any]:
    """Head and hands as `_points` gives them. The arm's end stands in for a hand that Holistic lost."""
    head = body[:, [0, 0, 7, 8]].mean(axis=1)
    parts = [np.where(np.isfinite(head), head, body[:, 0])]
    for side, ends in enumerate(_ARM_ENDS):
        seen = np.column_stack([hands[:, side].mean(axis=1), np.ones(len(hands))])
        parts.append(np.where(np.isfinite(seen[:, :1]), seen, body[:, ends].mean(axis=1) * (1, 1, 1, 0.6)))
    return np.stack(parts, axis=1)


def _tracks(
    times_ms: NDArray[np.int64], parts: NDArray[Any], hands: NDArray[Any], size: tuple[int, int], aspect: float
) -> Tracks:
    position, confidence = parts[..., :2].astype(np.float32), np.nan_to_num(parts[..., 3]).astype(np.float32)
    state = np.full(confidence.shape, State.SEEN, np.uint8)
    channels = {}
    if np.isfinite(hands).any():
        channels[HAND_LANDMARKS] = hands
        state[:, 1:][np.isnan(hands[:, :, 0, 0])] = State.HIDDEN
    state[confidence < LOST_BELOW] = State.LOST
    is_out = np.isnan(position[..., 0]) & np.isfinite(position[:, HEAD, :1])
    if all(size):
        is_out |= ((position < 0) | (position > size)).any(axis=2)
    state[is_out], position[is_out] = State.OUT, np.nan
    return Tracks(times_ms, position, confidence, state, channels, 0, size, aspect)
