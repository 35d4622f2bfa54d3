"""Head and hand tracking by the method that the settings name."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from resources.messages import tr
from trackers.hands.naming import mirror, points_before_renaming, swap_hands
from trackers.hands.settings import Click, TrackSettings
from trackers.measuring import FrameMeasure
from trackers.tracks import Tracks
from trackers.video.reader import VideoReader

if TYPE_CHECKING:
    from trackers.hands.fused.pipeline import FusedTracker

Warn = Callable[[str], None]


def track(
    video: Path,
    settings: TrackSettings,
    start_frame: int = 0,
    stop_frame: int | None = None,
    warn: Warn = lambda message: None,
    measures: Sequence[FrameMeasure] = (),
) -> Generator[Tracks]:
    """Final, consecutive chunks of tracks. Closing the generator cancels the work and joins its threads.

    The colour tracker takes over, with a warning, when the networks cannot load or see nobody. It decodes small
    pictures, so only the fused tracker shows its frames to the `measures`.
    """
    with VideoReader(video) as reader:
        start_frame = max(start_frame, 0)
        stop_frame = reader.frame_count if stop_frame is None else min(stop_frame, reader.frame_count)
        if start_frame >= stop_frame:
            return
        tracker, cause = fused_tracker(reader, settings) if settings.method == "fused" else (None, "")
        if tracker is not None and not tracker.locator.sees_anybody(start_frame):
            tracker, cause = None, tr("the networks recognise nobody")
        if tracker is None:
            chunks = colour_tracks(video, settings, start_frame, stop_frame)
        else:
            chunks = tracker.track(start_frame, stop_frame, measures)
        with closing(chunks):
            for chunk in chunks:
                if cause:  # not before there is a result: an empty room gets one message, the error
                    warn(tr("{file}: tracked by skin colour alone ({cause})", file=reader.path.name, cause=cause))
                    cause = ""
                yield chunk if tracker is None else renamed(chunk, settings)
        for warning in reader.warnings:
            warn(warning)


def fused_tracker(
    reader: VideoReader, settings: TrackSettings, heads: Sequence[Click] = ()
) -> tuple[FusedTracker | None, str]:
    """The tracker, or the reason why there is none. Its chunks are to be `renamed`."""
    from trackers.hands.fused.pipeline import FusedTracker
    from trackers.observation.networks import NetworksUnavailable

    try:
        points = points_before_renaming(settings, settings.mirrored)
        return FusedTracker(reader, replace(settings, points=points), heads=heads), ""
    except NetworksUnavailable as error:
        return None, str(error)


def renamed(chunk: Tracks, settings: TrackSettings) -> Tracks:
    return swap_hands(mirror(chunk) if settings.mirrored else chunk, settings.swaps)


def colour_tracks(video: Path, settings: TrackSettings, start_frame: int, stop_frame: int) -> Generator[Tracks]:
    from trackers.hands.colour import track_colour

    unswapped = replace(settings, points=points_before_renaming(settings, mirrored=False), swaps=())
    with closing(track_colour(video, unswapped, start_frame, stop_frame)) as chunks:
        for chunk in chunks:
            yield swap_hands(chunk, settings.swaps)
