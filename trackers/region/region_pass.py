"""The region tracker's pass over a video."""

from collections.abc import Generator, Sequence
from pathlib import Path

import numpy as np

from resources.messages import UserError, tr
from trackers.filtering import Floats
from trackers.hands.settings import Box
from trackers.progress import Progress
from trackers.region.boxes import SMALLEST_SIDE, Column, Region
from trackers.region.stretches import Follow, Rows, follow_stretches, frame_gap, stretches_around
from trackers.region.tracker import RegionTracker
from trackers.tracks import FACE_BOX, HEAD, RIGHT, Channels, State, Tracks
from trackers.video.reader import Frame, VideoReader


def follow_region(
    video: Path, region: Region, start_frame: int = 0, stop_frame: int | None = None, seed: int = 0
) -> Generator[Rows | Progress, None, None]:
    """Chunks of the region's channel; between them, its progress."""

    def begin(anchor: int, picture: Frame) -> Follow:
        x, y, width, height = boxes[anchor]
        tracker = RegionTracker(picture, boxes[anchor], reader.pixel_aspect, seed)

        def follow(number: int, frame: Frame) -> Floats:
            if number == anchor:
                return np.array([x + width / 2, y + height / 2, width, height, *tracker.step(frame)[Column.SURE :]])
            return tracker.step(frame, frame_gap(reader, number, anchor))

        return follow

    with VideoReader(video, cache_bytes=0) as reader:
        stop_frame = reader.frame_count if stop_frame is None else stop_frame
        cropped = {frame: _cropped(box, reader.size) for frame, box in region.boxes.items() if 0 <= frame < stop_frame}
        if not (boxes := {frame: box for frame, box in cropped.items() if min(box[2:]) >= SMALLEST_SIDE}):
            raise UserError(tr("The region “{name}” lies outside this video. Draw it again.", name=region.name))
        yield from follow_stretches(reader, stretches_around(list(boxes), 0, stop_frame), begin, start_frame)


def measure_regions(
    video: Path, regions: Sequence[Region], start_frame: int, stop_frame: int, seed: int = 0
) -> Generator[Channels | Progress, None, None]:
    """Every region's channel, side by side. Each reads the video by itself; the least advanced runs next."""
    runs = {region.channel: follow_region(video, region, start_frame, stop_frame, seed) for region in regions}
    waiting: dict[str, list[Rows]] = {channel: [] for channel in runs}
    reached, worked = dict.fromkeys(runs, start_frame), dict.fromkeys(runs, start_frame / stop_frame)
    given = start_frame
    try:
        while given < stop_frame:
            channel = min(reached, key=reached.__getitem__)
            if isinstance(rows := next(runs[channel]), Progress):
                worked[channel] = rows.fraction
            else:
                waiting[channel].append(rows)
                reached[channel] += len(rows)
                worked[channel] = reached[channel] / stop_frame
            if ready := min(reached.values()) - given:
                joined = {name: np.concatenate(chunks) for name, chunks in waiting.items()}
                waiting = {name: [all_rows[ready:]] for name, all_rows in joined.items()}
                given += ready
                yield {name: all_rows[:ready] for name, all_rows in joined.items()}
            else:
                yield Progress(sum(worked.values()) / len(worked))
    finally:
        for run in runs.values():
            run.close()


def head_region(tracks: Tracks, name: str) -> Region:
    """A box around the tracked face, on the first of the frames on which the hands are far from it."""
    faces = tracks.channels.get(FACE_BOX, np.full((len(tracks), 4), np.nan))
    usable = np.isfinite(faces).all(axis=1) & (faces[:, 2:] >= SMALLEST_SIDE).all(axis=1)
    if not usable.any():
        raise UserError(tr("No head was found to follow. Draw a box around a region."))
    distances = np.linalg.norm(tracks.position[:, RIGHT:] - tracks.position[:, HEAD, None], axis=2)
    clearance = np.nan_to_num(distances / np.maximum(faces[:, 3:], 1), nan=2.0).min(axis=1)
    merit = np.minimum(clearance, 1.5) + (tracks.state[:, HEAD] == State.SEEN)
    row = int(np.argmax(np.where(usable, merit, -1)))
    x, y, width, height = np.rint(faces[row]).astype(int).tolist()
    return Region(name, {tracks.first_frame + row: (x, y, width, height)})


def _cropped(box: Box, size: tuple[int, int]) -> Box:
    left, top = max(box[0], 0), max(box[1], 0)
    return left, top, min(box[0] + box[2], size[0]) - left, min(box[1] + box[3], size[1]) - top
