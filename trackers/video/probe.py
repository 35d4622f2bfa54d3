"""What a file holds, from its first packets alone and whatever its name."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path

from resources.messages import tr
from trackers.video.container import NotVideo, VideoError, check_file, first_pictures, is_still, open_video
from trackers.video.orientation import Orientation
from trackers.video.presentation import Presentation, presentation_of, presented

MATRIX_MARK = "matrix=1"


@dataclass(frozen=True)
class Probe:
    refusal: str = ""  # why the file is no video, with its name; empty when it is one
    is_media: bool = True  # False for what is neither sound, picture nor playlist, or is damaged beyond telling
    orientation: Orientation = Orientation()  # noqa: RUF009 (frozen)


def probe(path: Path) -> Probe:
    """Remembered for as long as the file stays the same, since a corpus on a share is listed again and again."""
    try:
        status = path.stat()
        return _probe(
            presented(path, Presentation(track=presentation_of(path).track)), status.st_size, status.st_mtime_ns
        )
    except OSError as error:  # not remembered: the cause may pass
        return Probe(tr("{file}: the video cannot be read ({cause})", file=path.name, cause=error.strerror), False)


def check_video(path: Path) -> None:
    """Before a file is linked to a document. A reader alone would also take a still image."""
    check_file(path)
    if refusal := probe(path).refusal:
        raise VideoError(refusal)


@lru_cache(maxsize=8192)
def _probe(path: Path, _size: int, _modified: int) -> Probe:
    try:
        container, stream = open_video(path)
        with container:
            if is_still(path, container):
                raise NotVideo(tr("{file}: this is a still image, not a video", file=path.name))
            return Probe(orientation=Orientation.of(first_pictures(path, container, stream)[0]))
    except VideoError as error:
        if isinstance(error.__cause__, PermissionError | ConnectionError | TimeoutError):
            raise error.__cause__ from None
        return Probe(str(error), isinstance(error, NotVideo))


def picture_mark(video: Path) -> str:
    """Tells apart the pictures that one file can give, for whatever is computed from them and stored.

    Results stored without a mark come from the first track under quarter turns alone. That is all that most files ask
    for, so theirs stay valid; those of a file whose matrix mirrors or tilts do not.
    """
    chosen, orientation = presentation_of(video), probe(video).orientation
    marks = [f"{name}={value}" for name, value in asdict(chosen).items() if value]
    if orientation.flipped or orientation.tilt:
        marks.append(MATRIX_MARK)
    return "".join(f" {mark}" for mark in marks)
