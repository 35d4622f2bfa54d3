"""Head and hand tracking by the method that the settings name."""

from collections.abc import Callable, Iterator
from pathlib import Path

from trackers.hands.settings import TrackSettings
from trackers.tracks import Tracks


def track(
    video: Path,
    settings: TrackSettings,
    start_frame: int = 0,
    stop_frame: int | None = None,
    warn: Callable[[str], None] = lambda message: None,
) -> Iterator[Tracks]:
    """Final, consecutive chunks of tracks. Closing the generator cancels the work."""
    from trackers.hands.colour import track_colour

    yield from track_colour(video, settings, start_frame, stop_frame)
