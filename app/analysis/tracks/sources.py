"""Tracks from whatever holds a signer's motion: a video, a tracks file or a document."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from pathlib import Path

from app.analysis.signers.signer import Signer
from app.analysis.tracks.csv_files import read_tracks_csv
from resources.messages import UserError, tr
from trackers.hands.checks import check_settings
from trackers.hands.settings import TrackSettings
from trackers.measuring import FrameMeasure
from trackers.tracks import Tracks, join
from trackers.video.reader import VideoReader

Warn = Callable[[str], None]
TRACKS_FILES = (".csv", ".tsv", ".txt")


def _ignore(_warning: str) -> None:
    pass


def tracked_chunks(
    video: Path, settings: TrackSettings, start_frame: int, warn: Warn, measures: Sequence[FrameMeasure] = ()
) -> Generator[Tracks]:
    from trackers.hands.tracking import track

    with VideoReader(video) as reader:
        check_settings(settings, reader)
        if start_frame < reader.frame_count:
            yield from track(video, settings, start_frame, warn=warn, measures=measures)


def track_video(video: Path, settings: TrackSettings, warn: Warn = _ignore) -> Tracks:
    return join(list(tracked_chunks(video, settings, 0, warn)))


def holds_tracks(path: Path) -> bool:
    return path.suffix.lower() in (*TRACKS_FILES, ".pose")


def tracks_of(path: Path, settings: TrackSettings, warn: Warn = _ignore) -> Tracks:
    """From a tracks CSV, a `.pose` file or a video."""
    if path.suffix.lower() in TRACKS_FILES:
        return read_tracks_csv(path, warn=warn)
    if path.suffix.lower() == ".pose":
        from app.analysis.tracks.pose_files import import_pose

        return import_pose(path, warn=warn)
    return track_video(path, settings, warn)


def tracks_for_document(path: Path, warn: Warn = _ignore, signer: Signer | None = None) -> tuple[Tracks, int]:
    """A signer's tracks, by default the first one's, and what to add to the document's times to get theirs.

    They come from the `.signloom` if it has them, else from the linked video, else from NAME.csv beside the document.
    """
    from app.analysis.run.plan import plan_for
    from app.analysis.signers.roster import signers_of
    from app.formats.project.project import Project

    with Project.open(path, read_only=True) as project:
        plan = plan_for(project, signer or signers_of(project.document)[0], needs_video=False)
        if plan.store.complete and plan.store_is_current and (tracks := plan.store.read()):
            return tracks, plan.origin_ms
    if plan.video:
        return track_video(plan.video, plan.signer.tracking, warn), plan.origin_ms
    if (beside := path.with_suffix(".csv")).exists():
        return read_tracks_csv(beside, warn=warn), plan.origin_ms
    raise UserError(
        tr("{file}: its video cannot be found, and there is no {tracks} beside it.", file=path, tracks=beside.name)
    )


def tracks_for_video(path: Path, video: Path, warn: Warn = _ignore) -> Tracks:
    """A tracks CSV or `.pose` file as the tracks of a video, which must have as many frames."""
    if path.suffix.lower() == ".pose":
        from app.analysis.tracks.pose_files import import_pose

        return import_pose(path, video, warn)
    tracks = read_tracks_csv(path, warn=warn)
    with VideoReader(video) as reader:
        if tracks.first_frame or len(tracks) != reader.frame_count:
            text = tr(
                "{file}: it has {rows} frames, and the video has {frames}.",
                file=path,
                rows=len(tracks),
                frames=reader.frame_count,
            )
            raise UserError(text)
        return replace(tracks, time_ms=reader.times_ms, size=reader.size, pixel_aspect=reader.pixel_aspect)
