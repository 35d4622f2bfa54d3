"""The upper-body tracker's pass over a video."""

from collections.abc import Generator, Sequence
from pathlib import Path

import numpy as np

from resources.messages import UserError, tr
from trackers.body.guidance import guide_from, starting_poses
from trackers.body.skeleton import SKELETON, BodyPose, Floats
from trackers.body.tracker import BodySettings, BodyTracker
from trackers.progress import Progress
from trackers.region.stretches import Follow, follow_stretches, frame_gap, stretches_around
from trackers.tracks import Channels, Tracks
from trackers.video.reader import Frame, VideoReader


def measure_body(
    video: Path,
    tracks: Tracks,
    start_frame: int = 0,
    clicks: Sequence[BodyPose] = (),
    networks: bool = True,
    settings: BodySettings | None = None,
) -> Generator[Channels | Progress, None, None]:
    """The SKELETON channel from `start_frame` to the end of the tracks; between its chunks, its progress."""
    if clicks:
        poses = {pose.frame: pose for pose in clicks if tracks.first_frame <= pose.frame < tracks.stop_frame}
        if not poses:
            raise UserError(tr("The joints were clicked on a frame that this video does not have. Click them again."))
        stretches = stretches_around(list(poses), tracks.first_frame, tracks.stop_frame)
    else:
        starts = starting_poses(tracks, networks)
        poses, stretches = {pose.frame: pose for _, pose in starts}, [stretch for stretch, _ in starts]
    guide = guide_from(tracks, networks)

    def begin(anchor: int, picture: Frame) -> Follow:
        shown = poses[anchor].joints
        tracker = BodyTracker(picture, shown, reader.pixel_aspect, settings, guide[anchor - tracks.first_frame])

        def follow(number: int, frame: Frame) -> Floats:
            if number == anchor:
                return shown
            return tracker.step(frame, guide[number - tracks.first_frame], frame_gap(reader, number, anchor))

        return follow

    with VideoReader(video) as reader:
        for rows in follow_stretches(reader, stretches, begin, start_frame):
            if isinstance(rows, Progress):
                yield rows
            else:
                rows[((rows < 0) | (rows >= np.array(reader.size))).any(axis=2)] = np.nan
                yield {SKELETON: rows}
