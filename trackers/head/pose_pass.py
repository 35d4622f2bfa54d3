"""The head tracker run over a video, or over several calibrated ones."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from resources.messages import UserError, tr
from trackers.depth.calibration import cameras_for, read_calibration
from trackers.face.appearance_pass import no_face_text
from trackers.face.channels import HEAD_POSE, HEAD_PROJECTION
from trackers.face.clicks import FaceClicks
from trackers.face.geometry import Placement, fit_clicks, fit_solid
from trackers.face.mesh import MeshFollower
from trackers.face.shape import Floats
from trackers.face.training import ReadFrame, check_frame, clear_faces, resting_face
from trackers.face.window import hands_in
from trackers.head.fitting import Head, Pictures, fit_head
from trackers.head.surface import HEAD_CENTRE
from trackers.head.tracker import LOST_BELOW, FilterName, HeadTracker
from trackers.head.views import PIVOT, CameraView, calibrated_views, pose_matrices, project, transform
from trackers.measuring import FrameMeasure, Row, SignerFrame, frame_gaps
from trackers.read_ahead import read_ahead
from trackers.tracks import HEAD, Tracks
from trackers.video.reader import Frame, VideoReader

ReadPictures = Callable[[int], Pictures]

_TEXTURE_FRAMES = 4
_OPENING_FRAMES = 300
_UNITS_CM = (100.0, 0.1, 1.0)  # a calibration does not say whether it is in metres, millimetres or centimetres
_CAMERAS_AGREE = 0.45


@dataclass(frozen=True)
class HeadSettings:
    filter: FilterName = "two-pass"
    clicks: FaceClicks | None = None
    use_networks: bool = True
    calibration: Path | None = None
    other_videos: tuple[tuple[Path, int], ...] = ()  # each with the milliseconds to add to the first video's time
    mirrored: bool = False
    seed: int = 0


@dataclass(frozen=True)
class Start:
    """The frame to which the head is fitted, and the face there."""

    frame: int
    placement: Placement
    rest: Floats


def head_measure(video: Path, tracks: Tracks, settings: HeadSettings) -> FrameMeasure:
    """Gives HEAD_POSE and HEAD_PROJECTION. Other videos are used only when there is a calibration."""
    follower = MeshFollower.if_available() if settings.use_networks else None
    with _opened(video, settings) as (readers, read_others):

        def read(frame: int) -> Pictures:
            return [readers[0].read(frame), *read_others(frame)]

        start = find_start(readers[0].read, tracks, follower, settings.clicks)
        if start is None:
            raise UserError(no_face_text(video))
        head = _fit(readers, read(start.frame), start, settings.calibration)
        following = range(start.frame + 1, min(start.frame + 1 + _TEXTURE_FRAMES, tracks.stop_frame))
        refine_texture(read, head, following, settings.seed)

    def rows(frames: Iterator[SignerFrame]) -> Generator[Row]:
        tracker = HeadTracker(head, settings.filter, settings.seed)
        with _opened(video, settings) as (_, read_others):
            views = ((each.number - tracks.first_frame, [each.picture, *read_others(each.number)]) for each in frames)
            with closing(read_ahead(views, 8, 4, "head")) as ready:
                for _row_done in follow_head(ready, tracks, start, head, tracker, follower):
                    yield _row(head, tracker, settings.mirrored)

    return FrameMeasure(rows)


def find_start(
    read: ReadFrame, tracks: Tracks, follower: MeshFollower | None, clicks: FaceClicks | None
) -> Start | None:
    """The clicked frame, or else the calmest front view among the first frames that show a face."""
    if clicks:
        check_frame(clicks, tracks)
        return Start(clicks.frame, *fit_clicks(np.array(clicks.in_picture_order()) * (tracks.pixel_aspect, 1)))
    if follower is None:
        return None
    for part in (tracks.cut(0, tracks.first_frame + _OPENING_FRAMES), tracks):
        if found := clear_faces(read, part, follower, bursts=6):
            _, calmest = resting_face([face for _, face, _ in found])
            row, face, _ = found[calmest]
            return Start(tracks.first_frame + row, face.placement, face.placement.remove(face.points))
    return None


def follow_head(
    frames: Iterable[tuple[int, Pictures]],
    tracks: Tracks,
    start: Start,
    head: Head,
    tracker: HeadTracker,
    follower: MeshFollower | None = None,
) -> Iterator[int]:
    """Step the tracker through frames given with their rows, and yield each row once it is done."""
    view, gaps = head.views[0], frame_gaps(tracks)
    places = tracks.position[:, HEAD] * np.array([tracks.pixel_aspect, 1.0])
    places += project(view.projection(head.pose[:3]), head.pose[:3]) - places[start.frame - tracks.first_frame]

    def guesses(row: int, pictures: Pictures) -> list[Floats]:
        if follower and pictures[0] is not None and (face := follower(SignerFrame.along(tracks, row, pictures[0]))):
            return [view.pose_of(fit_solid(face.points, start.rest)) * np.repeat([head.size, 1.0], 3)]
        place = view.place_of(places[row], head.pose[2]) if np.isfinite(places[row]).all() else head.pose[:3]
        return [np.concatenate([place, head.pose[3:]])]

    for row, pictures in frames:
        tracker.step(pictures, partial(guesses, row, pictures), partial(hands_in, tracks, row), gaps[row])
        yield row


def refine_texture(read: ReadPictures, head: Head, frames: range, seed: int = 0) -> None:
    tracker = HeadTracker(head, "annealed", seed, layers=5)
    for frame in frames:
        tracker.step(pictures := read(frame))
        if tracker.match > 0.85:
            tracker.learn_texture(pictures)


@contextmanager
def _opened(video: Path, settings: HeadSettings) -> Iterator[tuple[list[VideoReader], ReadPictures]]:
    """A reader for each camera, and a function that gives the other cameras' pictures at a frame of the first."""
    others = settings.other_videos if settings.calibration else ()
    with ExitStack() as stack:
        readers = [stack.enter_context(VideoReader(path, cache_bytes=0)) for path, _ in [(video, 0), *others]]

        def read_others(frame: int) -> Pictures:
            times = [int(readers[0].times_ms[frame]) + offset for _, offset in others]
            return [_picture_at(reader, time_ms) for reader, time_ms in zip(readers[1:], times, strict=True)]

        yield readers, read_others


def _picture_at(reader: VideoReader, time_ms: int) -> Frame | None:
    half_frame = reader.duration_ms / reader.frame_count / 2
    return reader.read(reader.frame_at(time_ms + half_frame)) if 0 <= time_ms < reader.duration_ms else None


def _fit(readers: Sequence[VideoReader], pictures: Pictures, start: Start, calibration: Path | None) -> Head:
    if calibration is None or len(readers) == 1:
        view = CameraView.uncalibrated(readers[0].size, readers[0].pixel_aspect, start.placement.place(PIVOT))
        return fit_head([view], pictures, start.placement, start.rest)
    cameras = cameras_for(read_calibration(calibration), [reader.path for reader in readers])
    cameras = [camera.resized(reader.size) for camera, reader in zip(cameras, readers, strict=True)]
    for unit in _UNITS_CM:
        views = calibrated_views(cameras, [reader.pixel_aspect for reader in readers], unit)
        # In a wrong, smaller unit the cameras all seem to stand in one place.
        if 10 < max(np.linalg.norm(view.camera.centre) for view in views) < 2000:
            head = fit_head(views, pictures, start.placement, start.rest)
            if head.agreement > _CAMERAS_AGREE:
                return head
    text = tr("{file}: the cameras do not see the same face; check the calibration and the videos' offsets")
    raise UserError(text.format(file=calibration.name))


def _row(head: Head, tracker: HeadTracker, mirrored: bool) -> Row:
    if tracker.match <= LOST_BELOW:
        return {HEAD_POSE: [np.nan] * 6 + [tracker.match], HEAD_PROJECTION: np.full((3, 4), np.nan)}
    view, side = head.views[0], -1 if mirrored else 1
    typical = pose_matrices(tracker.pose) @ np.vstack(
        [np.column_stack([head.size * np.eye(3), (1 - head.size) * PIVOT]), [0, 0, 0, 1]]
    )
    to_pixels = view.projection(tracker.pose[:3]) / np.array([[view.pixel_aspect], [1], [1]])
    return {
        HEAD_POSE: [*transform(typical, HEAD_CENTRE), *(tracker.pose[3:] * (side, 1, side)), tracker.match],
        HEAD_PROJECTION: to_pixels @ typical / tracker.pose[2],
    }
