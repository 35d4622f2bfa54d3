"""The small pictures that the colour tracker works on, decoded ahead in a thread and cut into shots."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from resources.messages import UserError, tr
from trackers.hands.settings import Box
from trackers.observation.cuts import CutDetector
from trackers.observation.view import View
from trackers.read_ahead import read_ahead
from trackers.video.reader import Frame, VideoReader

_WORKING_HEIGHT = 160
LEAST_REGION = 16
_BLOCK_MS = 4000


def working_view(size: tuple[int, int], pixel_aspect: float, region: Box | None) -> View:
    """The region to process, shrunk to about 160 rows of square pixels."""
    x, y, width, height = region or (0, 0, *size)
    corner = np.maximum((x, y), 0)
    extent = np.minimum((x + width, y + height), size) - corner
    if region and extent.min() < LEAST_REGION:
        text = tr("The region is too small, or outside the picture ({width}×{height}).")
        raise UserError(text.format(width=size[0], height=size[1]))
    shown = extent * (pixel_aspect, 1)
    zoom = _WORKING_HEIGHT / min(shown[1], 1.3 * shown[0])
    return View(corner, extent, np.maximum(np.rint(shown * zoom), 1), size)


@dataclass(frozen=True)
class Footage:
    """A few seconds of one shot."""

    first_frame: int
    pictures: list[Frame]
    ends_shot: bool

    @property
    def frames(self) -> range:
        return range(self.first_frame, self.first_frame + len(self.pictures))


def block_length(reader: VideoReader) -> int:
    return int(np.clip(_BLOCK_MS * reader.frame_count / reader.duration_ms, 16, 400))


def read_blocks(reader: VideoReader, view: View, start: int, stop: int) -> Generator[Footage]:
    """The frames in [start, stop). Closing the generator ends its thread."""
    length = block_length(reader)
    pending: list[Frame] = []
    cuts = CutDetector()
    # Deep enough for decoding to go on while the kernels load and the signer is looked for.
    batches = read_ahead(map(view.cut, reader.frames(start, stop, round(reader.size[1] * view.zoom[1]))), 4 * length)
    try:
        for picture in batches:
            is_cut = cuts.is_cut(picture)
            if is_cut or len(pending) == length + length // 2:  # the spare half keeps a shot's last block long
                count = len(pending) if is_cut else length
                yield Footage(start, pending[:count], is_cut)
                start, pending = start + count, pending[count:]
            pending.append(picture)
        if pending:
            yield Footage(start, pending, True)
    finally:
        batches.close()
