"""Refuses a region or a click that cannot belong to a video."""

from resources.messages import UserError, tr
from trackers.hands.settings import TrackSettings
from trackers.video.reader import VideoReader


def check_settings(settings: TrackSettings, reader: VideoReader, least_side: int = 8) -> None:
    """`least_side` is in pixels, for the part of the region that is inside the picture."""
    width, height = reader.size
    picture = {"file": reader.path, "width": width, "height": height}
    if settings.region:
        x, y, region_width, region_height = settings.region
        if min(min(x + region_width, width) - max(x, 0), min(y + region_height, height) - max(y, 0)) < least_side:
            raise UserError(
                tr("{file}: the region is too small, or outside the picture ({width}×{height}).", **picture)
            )
    for point in settings.points:
        if not 0 <= point.frame < reader.frame_count:
            text = tr(
                "{file}: there is no frame {frame}; the frames go from 0 to {last}.",
                file=reader.path,
                frame=point.frame,
                last=reader.frame_count - 1,
            )
            raise UserError(text)
        if not (0 <= point.x < width and 0 <= point.y < height):
            text = tr(
                "{file}: the point {x},{y} is outside the picture ({width}×{height}).",
                x=f"{point.x:g}",
                y=f"{point.y:g}",
                **picture,
            )
            raise UserError(text)
